"""A port in a spreadsheet. The guide's harvest.xlsx was calculated by LibreOffice Calc."""

import csv
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from asprinted.errors import InputError, LimitError
from asprinted.verify import load_case, verify_case
from asprinted.verify.ports import sheet_writing
from asprinted.verify.ports.spreadsheet import SpreadsheetPort

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "harvest"
M, F1, CATCH1, LEFT, REFUSED = 3, 4, 8, 12, 13


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(EXAMPLE, tmp_path / "harvest"))


def cells_of(name):
    rows = openpyxl.load_workbook(name, data_only=True).active.values
    return [["" if cell is None else cell for cell in row] for row in rows]


@pytest.fixture
def rows():
    return cells_of("harvest.xlsx")


def verified(rows, delimiter=",", sweep=20, **options):
    with open("results.csv", "w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return verify_case(load_case("."), port="results.csv", sweep=sweep, **options)


def test_the_example_passes_and_a_planted_fault_fails(rows):
    report = verify_case(load_case("."), port="harvest.xlsx", sweep=20)
    assert report.ok
    assert (report.sweeps[0].compared, report.sweeps[0].both_refused) == (16, 4)
    book = openpyxl.load_workbook("harvest.xlsx", data_only=True)
    book.active.cell(4, LEFT + 1).value *= 1.0001
    book.save("faulty.xlsx")
    (sweep,) = verify_case(load_case("."), port="faulty.xlsx", sweep=20).sweeps
    assert (sweep.ok, sweep.disagreed, sweep.small_failure.inputs["m"]) == (False, 1, rows[3][M])


def test_the_written_sheets_have_the_inputs_and_no_result(command_line, rows):
    for name in ("new.xlsx", "new.csv"):
        assert command_line("verify", ".", "--sweep", 20, "--write-inputs", name).status == 0
        assert verify_case(load_case("."), port=name, sweep=20).sweeps[0].disagreed == 20
    blank = [rows[0], *([*row[:CATCH1], *[""] * 6] for row in rows[1:])]
    assert cells_of("new.xlsx") == blank
    with open("new.csv", encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [list(map(str, row)) for row in blank]


@pytest.mark.parametrize(
    ("name", "said"), [("harvest.xlsx", "may hold your work"), ("a.txt", "must end in .csv")]
)
def test_inputs_are_written_only_to_a_new_sheet(command_line, name, said):
    done = command_line("verify", ".", "--write-inputs", name)
    assert done.status == 2
    assert said in done.err


def test_rows_and_columns_may_move_and_gain_others(rows):
    moved = [[*reversed(row), "my note"] for row in (rows[0], *reversed(rows[1:]))]
    european = [[f"{c:.7g}".replace(".", ",") if type(c) is float else c for c in r] for r in moved]
    assert verified([["A title"], *european], ";").ok


@pytest.mark.parametrize(
    ("column", "value", "said"),
    [
        (LEFT, "", "row 7 has no result left"),
        (LEFT, "n/a", 'row 7: result left is "n/a", not a number'),
        (LEFT, "#DIV/0!", "port nan"),
        (LEFT, 0, "port 0"),
        (CATCH1, "", "row 7: result catch[1] is empty"),
        (REFUSED, "I would rather not", "I would rather not"),
    ],
)
def test_a_row_that_is_not_filled_in_fails(rows, column, value, said):
    rows[6][column] = value
    (sweep,) = verified(rows).sweeps
    assert not sweep.ok
    assert said in sweep.failures[0].message


def test_an_empty_row_is_no_refusal(rows):
    assert rows[2][REFUSED]
    rows[2][CATCH1:] = []
    assert verified(rows).sweeps[0].disagreed == 1


def test_results_that_were_sorted_alone_fail(rows):
    rows[3][CATCH1:], rows[6][CATCH1:] = rows[6][CATCH1:], rows[3][CATCH1:]
    assert verified(rows).sweeps[0].disagreed == 2


@pytest.mark.parametrize(
    ("change", "options", "said"),
    [
        (lambda rows: None, {"seed": 1}, "has no row for stock = 1000"),
        (lambda rows: None, {"sweep": 21}, "has no row for"),
        (lambda rows: rows.pop(), {}, "has no row for"),
        (lambda rows: rows[3].__setitem__(F1, 0.5), {}, r"row 4: f\[1\] should be"),
        (lambda rows: rows.append(rows[3][:LEFT]), {}, "rows 4 and 23 differ"),
        (lambda rows: rows[0].append("result left"), {}, "two columns are headed result left"),
        (lambda rows: rows.pop(0), {}, "no column 'input id'"),
    ],
)
def test_a_stale_or_altered_sheet_is_refused(rows, change, options, said):
    change(rows)
    with pytest.raises(InputError, match=said):
        verified(rows, **options)


def test_rows_that_were_not_checked_are_counted(rows):
    assert verified(rows, sweep=0).notes[0].startswith("20 of the rows in results.csv were not")


def test_text_stays_text_and_a_matrix_keeps_its_shape():
    inputs = {"name": "=1+1", "a": np.array([[1, 2, 3], [4, 5, 6]])}
    questions = [sheet_writing.Question("@one", inputs, {"a": (3, 2)})]
    assert b"'@one,'=1+1," in sheet_writing.csv_bytes(questions)
    Path("s.xlsx").write_bytes(sheet_writing.xlsx_bytes(questions))
    book = openpyxl.load_workbook("s.xlsx")
    assert book.active["C2"].data_type == "s"
    for number in range(6):
        book.active.cell(2, 10 + number, number)
    book.save("s.xlsx")
    result = SpreadsheetPort("s.xlsx").run(inputs, ["a"]).values["a"]
    assert (result.shape, list(result.numbers)) == ((3, 2), [0, 1, 2, 3, 4, 5])


def test_a_sheet_too_large_to_read_back_is_not_written():
    with pytest.raises(LimitError, match="smaller --sweep"):
        sheet_writing.csv_bytes([sheet_writing.Question("", {"x": np.zeros(20_000)}, {})])
