"""The language, as tables.

`values.tsv` gives what PRINT shows for a list, and `errors.tsv` the ERR of a statement. Each table
in `programs/` has a `source` and its `output`, and may have `input`, `printer`, `warnings`,
`status`, the `files` it starts with and the files `left` at the end. A row names its dialects, and
one that names none is run in all four. Blanks at the ends of rows are not compared.
"""

import tomllib
from datetime import datetime
from pathlib import Path

import pytest

import asprinted

HERE = Path(__file__).parent
ALL = "n88 n88-86 kbasic gw"
GROUPS = {"all": ALL, "nec": "n88 n88-86", "japanese": "n88 n88-86 kbasic"}
KEYS = {"dialects", "source", "input", "output", "printer", "warnings", "status", "files", "left"}
CLOCK = datetime(1987, 5, 9, 13, 4, 5)


def dialects(names):
    return [dialect for name in names.split() for dialect in GROUPS.get(name, name).split()]


def rows(name):
    lines = (HERE / name).read_text("utf-8").splitlines()
    cells = [line.split("\t") for line in lines if line and not line.startswith("#")]
    return [(dialect, *rest) for names, *rest in cells for dialect in dialects(names)]


def programs():
    for path in sorted(HERE.glob("programs/*.toml")):
        for title, case in tomllib.loads(path.read_text("utf-8")).items():
            for dialect in dialects(case.get("dialects", "all")):
                yield pytest.param(dialect, case, id=f"{path.stem}: {title} ({dialect})")


def trimmed(text):
    return [line.rstrip() for line in text.rstrip().splitlines()]


@pytest.mark.parametrize(("dialect", "items", "shown"), rows("values.tsv"))
def test_value(dialect, items, shown):
    result = asprinted.loads(f"10 PRINT {items}", dialect=dialect).run()
    assert result.error is None
    assert result.output.strip() == shown


@pytest.mark.parametrize(("dialect", "statement", "code"), rows("errors.tsv"))
def test_error(dialect, statement, code):
    source = f"10 ON ERROR GOTO 30\n20 {statement}\n25 END\n30 E=ERR:L=ERL:END"
    result = asprinted.loads(source, dialect=dialect).run()
    assert "E" in result, result
    assert (result["E"], result["L"]) == (int(code), 20)


@pytest.mark.parametrize(("dialect", "case"), list(programs()))
def test_program(dialect, case, tmp_path_factory):
    assert set(case) <= KEYS
    folder = tmp_path_factory.mktemp("disk") if {"files", "left"} & set(case) else None
    for name, text in case.get("files", {}).items():
        (folder / name).write_bytes(text.encode("latin-1"))
    program = asprinted.loads(case["source"], dialect=dialect)
    result = program.run(case.get("input", ()), directory=folder, clock=CLOCK, timeout=20)
    assert trimmed(result.output) == trimmed(case["output"])
    assert result.status == case.get("status", "ended")
    assert trimmed(result.printer) == trimmed(case.get("printer", ""))
    if "warnings" in case:
        assert len(result.warnings) == len(case["warnings"])
        assert all(map(str.startswith, result.warnings, case["warnings"]))
    if "left" in case:
        left = {path.name: path.read_bytes().decode("latin-1") for path in folder.iterdir()}
        assert left == case["left"]
