"""`asprinted translate`, on a listing and on a case."""

import runpy
import sys

import pytest

from asprinted.cli.main import main
from asprinted.translate.writing import expressions
from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.case.reader import load_case
from asprinted.verify.engine import verify_case
from asprinted.verify.translated.case import translate_case

CHECKED = ["a.bas", "--dialect", "gw", "--input", "in.txt", "-o", "a.py"]
DRIFT = """\
10 INPUT "N";N
20 FOR I=1 TO N:S=S+.1:NEXT
30 IF N<0 THEN 50
40 PRINT "SUM";S:END
50 PRINT "NONE"
"""


@pytest.fixture
def translate(tmp_path, monkeypatch, capsys):
    """Write the files, run the command, and give its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text, encoding="utf-8")
        monkeypatch.setattr(sys, "argv", ["asprinted", "translate", *arguments])
        with pytest.raises(SystemExit) as leaving:
            main()
        return leaving.value.code or 0, *capsys.readouterr()

    return run


def test_a_check_reports_agreement_rounding_and_unreached_lines(translate, tmp_path):
    status, out, err = translate(*CHECKED, a_bas=DRIFT, in_txt="1000\n")
    assert (status, out) == (0, "")
    assert err.splitlines() == [
        "The script agrees with the listing in binary64 on 2 numbers.",
        "The old machine's rounding changes 1 of them. At worst 5 digits agree: "
        "it printed 99.99904 for 100, in `SUM 99.99904`.",
        "The answers never reach line 50: those are not checked.",
    ]
    assert "def main():" in (tmp_path / "a.py").read_text()


def test_a_script_that_prints_another_number_is_not_written(translate, tmp_path, monkeypatch):
    monkeypatch.setitem(expressions.OPERATORS, expressions.Operation.ADD, "-")
    status, _, err = translate(*CHECKED, a_bas=DRIFT, in_txt="3\n")
    assert status == 1
    assert "Number 2 differs. The listing prints .3 in `SUM .3`, and the script -0.3" in err
    assert not (tmp_path / "a.py").exists()


def test_a_script_that_stops_early_fails_its_check(translate):
    status, out, err = translate(
        "a.bas", "--dialect", "gw", "--check", a_bas="10 PRINT 5:PRINT 1/A"
    )
    assert (status, "def main" in out) == (1, True)
    assert "Then the script stops, and the listing goes on: ZeroDivisionError" in err


def test_a_check_with_random_numbers_claims_nothing(translate):
    status, _, err = translate("a.bas", "--dialect", "gw", "--check", a_bas="10 PRINT RND")
    assert (status, "The run uses RND, so this comparison proves nothing." in err) == (0, True)


def test_a_refusal_names_the_line_and_writes_nothing(translate):
    status, out, err = translate("a.bas", "--dialect", "gw", a_bas='10 PRINT 1\n20 CHAIN "B"')
    assert (status, out) == (1, "")
    assert err.startswith("a.bas: line 20: CHAIN cannot be translated: it starts another program\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("a.bas -o a.bas", "a.bas"),
        ("a.bas --example x", "--example is for a case"),
        ("biwa_matrix --cont", "--cont is for a listing"),
        ("biwa_matrix --example x", "there is no example 'x'"),
    ],
)
def test_a_bad_call(translate, arguments, message):
    status, out, err = translate(*arguments.split(), a_bas=DRIFT)
    assert (status, out, message in err) == (2, "", True)


def port_of(case, tmp_path, **options):
    path = tmp_path / "port.py"
    path.write_text(translate_case(case, **options).text, encoding="utf-8")
    return path


def made_case(tmp_path, listing, original, inputs):
    (tmp_path / "a.bas").write_text(listing)
    (tmp_path / "case.toml").write_text(
        f'format = 1\ntitle = "T"\n[original]\nfile = "a.bas"\ndialect = "gw"\n{original}\n'
        f'[[examples]]\nname = "one"\ninputs = {{ {inputs} }}\n'
    )
    path = port_of(load_case(tmp_path), tmp_path)
    text = path.read_text(encoding="utf-8")
    assert "print(" not in text
    assert "input(" not in text
    return runpy.run_path(str(path))["port"], text


def test_a_port_takes_its_inputs_by_name(tmp_path):
    listing = (
        '10 INPUT N:IF N>5 THEN PRINT "TOO MANY":END\n'
        '20 FOR I=1 TO N:INPUT X(I):S=S+X(I):PRINT "RUNNING";I;S:NEXT\n'
        '30 INPUT K:IF K<0 THEN 30\n40 PRINT "MEAN =";K*S/N\n'
        '50 INPUT "AGAIN";A$:IF A$="Y" THEN 10\n'
    )
    original = (
        'answers = ["{x.size}", "{x}", "{lambda}", "N"]\nrefuses = ["TOO MANY"]\n'
        'read = { mean = { printed = "MEAN = {}", scale = 10 }, last = "X(N)", '
        'sums = { printed = "RUNNING {_} {}" } }'
    )
    port, text = made_case(tmp_path, listing, original, "x = [1, 2], lambda = 1")
    assert "= x[i - 1]" in text
    assert port(x=[1, 2, 6], **{"lambda": 2}) == {"mean": 60, "last": 6, "sums": [1, 3, 9]}
    with pytest.raises(ValueError, match="TOO MANY"):
        port(x=[1] * 6, **{"lambda": 2})
    with pytest.raises(ValueError, match="line 30 asks again"):
        port(x=[1], **{"lambda": -1})


def test_a_question_with_several_inputs_takes_them_in_order(tmp_path):
    listing = (
        "10 GOSUB 30:A=V:GOSUB 30:READ P,Q,R:D=A-V+P*Q-R:END\n"
        "20 DATA 7\n25 DATA\n30 INPUT V:RETURN\n"
    )
    original = 'answers = ["{a}", "{b}"]\ndata = ["{c}"]\nread = { d = "D" }'
    port, _ = made_case(tmp_path, listing, original, "a = 1, b = 2, c = [3, 4]")
    assert port(a=10, b=1, c=[2, 5]) == {"d": 18}


def test_a_listing_that_loops_ends_where_its_answers_do(tmp_path):
    listing = '10 T=0:INPUT X:T=X*2:PRINT "Y";T:GOTO 10\n'
    original = 'answers = ["{x}"]\nloops = true\nread = { y = { printed = "Y {}" }, t = "T" }'
    port, _ = made_case(tmp_path, listing, original, "x = 1")
    assert port(x=4) == {"y": 8, "t": 0}


def test_what_was_printed_outlives_clear(tmp_path):
    listing = '10 INPUT X:PRINT "Y";X*2:IF X<0 THEN RUN\n20 CLEAR:END\n'
    original = 'answers = ["{x}"]\nread = { y = { printed = "Y {}" } }'
    port, _ = made_case(tmp_path, listing, original, "x = 1")
    assert port(x=4) == {"y": 8}
    with pytest.raises(ValueError, match="asks again"):
        port(x=-1)


@pytest.mark.parametrize("name", ["biwa_matrix", "catch_equation"])
def test_a_companion_passes_a_sweep_against_its_translation(name, tmp_path):
    case = load_case(builtin_cases()[name])
    report = verify_case(case, port=f"{port_of(case, tmp_path)}:port", sweep=5)
    assert report.ok
    assert any("checks the translation, not the paper's method" in note for note in report.notes)


@pytest.mark.parametrize("name", ["tag_mortality", "salmon_return"])
def test_an_original_passes_a_sweep_against_its_translation(name, tmp_path, shared):
    case, papers = load_case(builtin_cases()[name]), shared / "papers"
    port = port_of(case, tmp_path, papers=papers)
    assert verify_case(case, papers=papers, port=f"{port}:port", sweep=10).ok
