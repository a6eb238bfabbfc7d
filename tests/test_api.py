"""`load`, `loads`, `Program` and `Result`."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import asprinted


def test_the_public_names():
    assert all(hasattr(asprinted, name) for name in asprinted.__all__)
    assert not hasattr(asprinted, "Machine")


def test_variables_come_back_as_python_values():
    result = asprinted.loads('10 DEFINT I:I=2.5:X=.5:D#=1/3#:S$="漢":PRINT Z').run()
    assert [result[name] for name in ("i", "I%", "X!", "S$", "Z")] == [3, 3, 0.5, "漢", 0]
    assert type(result["I"]) is int
    assert result["D#"] == pytest.approx(1 / 3, rel=1e-15)
    assert ("X" in result, "Z" in result) == (True, False)
    with pytest.raises(KeyError, match="no variable Q!"):
        result["Q"]


def test_arrays_keep_the_listings_subscripts():
    result = asprinted.loads('10 OPTION BASE 1:DIM A(2,1),N$(1):A(2,1)=5:N$(1)="x":A=7').run()
    assert result.array("A").tolist() == [[0, 0], [0, 0], [0, 5]]
    assert (result["A"], result.array("N$").tolist()) == (7, ["", "x"])
    with pytest.raises(KeyError, match="use array"):
        result["N$"]


def test_inputs_and_data_take_numbers_text_and_arrays():
    program = asprinted.loads("10 INPUT A:INPUT B,C:INPUT D,E:READ F,G,H#\n20 DATA")
    result = program.run([4, "20,20", np.array([1.5, 1e-30])], data=np.array([[1, 2], [0.1, 4]]))
    assert [result[name] for name in "ABCDFG"] == [4, 20, 20, 1.5, 1, 2]
    assert (result["E"], result["H#"]) == (pytest.approx(1e-30, rel=1e-6), 0.1)
    with pytest.raises(asprinted.InputError, match="finite"):
        program.run([float("nan")])


def test_an_error_is_in_the_result():
    result = asprinted.loads("10 A=1\n20 A=SQR(-A)").run()
    assert (result.status, result.error.code, result.error.line) == ("error", 5, 20)
    assert (result.output, result["A"]) == ("Illegal function call in 20\n", 1)


def test_runs_share_nothing_even_in_threads():
    program = asprinted.loads(
        "10 INPUT N:DIM A(N):DEFINT J\n20 FOR J=1 TO N:A(J)=A(J)+J:S=S+A(J):NEXT:R=RND"
    )
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda n: program.run([n]), range(200, 220)))
    assert [result["S"] for result in results] == [n * (n + 1) / 2 for n in range(200, 220)]
    assert len({result["R"] for result in results}) == 1


def test_a_program_can_be_sent_to_another_process():
    program = asprinted.loads("10 KEY OFF:PRINT 2/3")
    assert (
        program.run().output == pickle.loads(pickle.dumps(program)).run().output == " .6666667 \n"
    )


def test_ieee_arithmetic_is_binary64():
    program = asprinted.loads("10 A=.1+.2")
    assert program.run(arithmetic="ieee")["A"] == 0.1 + 0.2
    assert program.run()["A"] == float(np.float32(0.3))


def test_files_go_to_a_scratch_folder_unless_one_is_given(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = asprinted.loads('10 OPEN "F" FOR OUTPUT AS 1:PRINT #1,"x"')
    assert (program.run().error, list(tmp_path.iterdir())) == (None, [])
    program.run(directory=tmp_path)
    assert (tmp_path / "F").read_bytes() == b"x\r\n"


def test_program_text_stays_text():
    text = "'); import os; ('\\n{a} b c"
    assert asprinted.loads(f'10 A$="{text}"', dialect="gw").run()["A$"] == text


def test_a_line_number_out_of_range_is_refused():
    with pytest.raises(asprinted.InputError, match="end at 65529"):
        asprinted.loads("10 END\n65535 END")


def test_jupyter_gets_a_picture_only_when_something_is_drawn():
    assert asprinted.loads("10 SCREEN 0:PRINT 1").run()._repr_png_() is None
    assert asprinted.loads("10 PSET(1,1)").run()._repr_png_().startswith(b"\x89PNG")


def test_only_line_ends_part_answers_and_numpy_scalars_are_numbers():
    program = asprinted.loads("10 LINE INPUT A$:INPUT B")
    assert program.run("x\fy\r\n2\r\n")["A$"] == "x\fy"
    assert [program.run(["", one])["B"] for one in (np.array(1.0), np.True_)] == [1, 1]
