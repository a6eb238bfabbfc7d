import math
import sys
from types import SimpleNamespace

import pytest

from asprinted.verify.case import catalog
from asprinted.verify.case.reader import load_case

DECAY_LISTING = """\
10 INPUT "STOCK";N
20 INPUT "Z";Z
30 INPUT "YEARS";T
40 IF Z<0 THEN PRINT "Z CANNOT BE NEGATIVE":END
50 DIM S(T)
60 FOR I=0 TO T:S(I)=N*EXP(-Z*I):NEXT I
70 PRINT "DEATHS =";N-S(T)
"""

DECAY_CASE = """\
format = 1
title = "Survivors"

[original]
file = "decay.bas"
dialect = "n88"
answers = ["{stock}", "{z}", "{years}"]
refuses = ["CANNOT BE NEGATIVE"]

[original.read]
survivors = "S(1..T)"
deaths = { printed = "DEATHS = {}" }

[[sweeps]]
like = "one"
inputs = { z = { real = [0.05, 2] }, years = { integer = [1, 20] } }

[[examples]]
name = "one"
inputs = { stock = 1000, z = 0.3, years = 3 }
paper.survivors = { value = ["740.8", "548.8", "406.6"], place = "Table 1" }
"""

DECAY_ERRATA = """\
format = 1
erratum = [{ kind = 'replace', line = 60, old = '=O', new = '=0', evidence = 'e' }]
"""


def decay_port(stock, z, years):
    if z < 0:
        raise ValueError("z is negative")
    survivors = [stock * math.exp(-z * year) for year in range(1, years + 1)]
    return {"survivors": survivors, "deaths": stock - survivors[-1]}


@pytest.fixture(autouse=True)
def no_papers_of_the_user(monkeypatch):
    monkeypatch.delenv(catalog.PAPERS_VARIABLE, raising=False)
    monkeypatch.setattr(catalog, "default_paper_folders", list)


@pytest.fixture
def decay(tmp_path):
    """A small case. `load` takes (old, new) edits of its file, more text for it, and more files."""
    folder = tmp_path / "decay"
    folder.mkdir()

    def write(*edits, more="", files=()):
        text = DECAY_CASE
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        contents = {"decay.bas": DECAY_LISTING, "case.toml": text + more, **dict(files)}
        for name, content in contents.items():
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    return SimpleNamespace(
        folder=folder,
        write=write,
        load=lambda *edits, **options: load_case(write(*edits, **options)),
        port=decay_port,
        listing=DECAY_LISTING,
        scan=DECAY_LISTING.replace("I=0", "I=O"),
        errata=DECAY_ERRATA,
    )


@pytest.fixture
def command_line(monkeypatch, capsys):
    """Run `asprinted` in this process."""
    from asprinted.cli.main import main

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["asprinted", *map(str, arguments)])
        try:
            status = main() or 0
        except SystemExit as ending:
            status = ending.code or 0
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
