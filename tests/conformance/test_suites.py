"""Public suites whose results come from the original interpreters."""

import os
import tomllib
from pathlib import Path

import pytest

import asprinted

HERE = Path(__file__).parent
SUITES = Path(os.environ.get("ASPRINTED_SHARED") or HERE.parents[2] / "shared", "conformance")
MISSES = tomllib.loads((HERE / "known_misses.toml").read_text("utf-8"))
ABSENT = [pytest.param(None, marks=pytest.mark.skip("needs the suites in ../shared/conformance"))]


@pytest.fixture(autouse=True, params=["off", "always"])
def _native(request, monkeypatch):
    """Each suite runs in Python alone, and again as native code from the first statement."""
    monkeypatch.setenv("ASPRINTED_NATIVE", request.param)


def files(pattern):
    return [pytest.param(path, id=path.stem) for path in sorted(SUITES.glob(pattern))] or ABSENT


def rows(name, skip=1):
    path = SUITES / name
    lines = path.read_text("utf-8").splitlines()[skip:] if path.exists() else []
    return [pytest.param(line.split("\t"), id=line.split("\t")[0]) for line in lines] or ABSENT


def trimmed(text):
    return [line.rstrip() for line in text.rstrip().splitlines()]


def written_and_expected(case, folder):
    for file in case.iterdir():
        if file.is_file():
            (folder / file.name).write_bytes(file.read_bytes())
    asprinted.load(folder / "TEST.BAS", dialect="gw").run(directory=folder, timeout=60)
    made = {file.name.upper(): file.read_bytes() for file in folder.iterdir()}
    expected = {file.name.upper(): file.read_bytes() for file in (case / "expected").iterdir()}
    assert expected
    return {name: made.get(name) for name in expected}, expected


@pytest.mark.parametrize("case", files("gw/*"))
def test_gw_case(case, tmp_path, request):
    if case.name in MISSES:
        request.applymarker(
            pytest.mark.xfail(reason=MISSES[case.name], raises=AssertionError, strict=True)
        )
    written, expected = written_and_expected(case, tmp_path)
    assert written == expected


def test_the_cut_off_case_matches_as_far_as_it_goes(shared, tmp_path):
    written, expected = written_and_expected(shared / "conformance/gw/ROUNDING", tmp_path)
    assert len(expected["OUTPUT"]) == 512
    assert written["OUTPUT"][:512] == expected["OUTPUT"]


@pytest.mark.parametrize("verdict", rows("nbs/verdicts.tsv"))
def test_nbs_program(verdict):
    name, passes, fails = verdict
    result = asprinted.load(SUITES / "nbs" / name, dialect="gw").run(timeout=120)
    assert result.error is None
    assert (result.output.count("PASS"), result.output.count("FAIL")) == (int(passes), int(fails))


@pytest.mark.parametrize("listing", files("pc88/*.bas"))
def test_pc88_program(listing):
    result = asprinted.load(listing, dialect="n88").run(["5,3"])
    assert trimmed(result.output) == trimmed(listing.with_suffix(".screen.txt").read_text("utf-8"))


@pytest.mark.parametrize("row", rows("pc88/one_liners.tsv"))
def test_pc88_one_liner(row):
    statement, screen = row
    assert trimmed(asprinted.loads(f"10 {statement}", dialect="n88").run().output) == [screen]


@pytest.mark.parametrize("row", rows("pc88_values.tsv", skip=0))
def test_pc88_value(row):
    expression, shown = row
    program = asprinted.loads(f"10 PRINT CDBL({expression})", dialect="n88")
    assert program.run().output.strip() == shown


def test_the_pc98_miscounts_the_primes(shared):
    """An emulated PC-98 counted 1233 primes below 10,000 (tamaneko BBS, post 11176)."""
    program = asprinted.load(shared / "faults/listings/primes98.bas", dialect="n88-86")
    assert program.run().output.split()[-1] == "1233"
    assert program.run(arithmetic="ieee").output.split() == ["1229"]
