"""The line hashes settle what a scan leaves unclear, and nothing else."""

import pytest

import asprinted
from asprinted.proofread.result import Choice, Doubt, ScannedLine, ScannedListing
from asprinted.verify.originals.code import Code, hashes_of, lines_of
from asprinted.verify.originals.doubts import settle
from asprinted.verify.originals.wording import Wording

RIGHT = '10 PRINT "N=";N\n20 A(I)=18-B\n30 PRINT\n'
CODE = Code.of(RIGHT.replace("18", "1B"), RIGHT, "n88", "")


def settled(text, *, doubts=(), choices=()):
    """The listing with `text` for its second line."""
    first, _, last = (ScannedLine(row, 1) for row in RIGHT.splitlines())
    line = ScannedLine(text, 1, tuple(doubts), choices=tuple(choices))
    return settle(ScannedListing("scan", (first, line, last)), CODE)


def test_two_doubts_of_one_line_are_settled_and_listed():
    doubts = [Doubt(1, 2, ("8", "0"), ""), Doubt(9, 10, ("6", "8"), "")]
    result = settled("2@ A(I)=13-B", doubts=doubts)
    assert result == (RIGHT, ["line 20, `@` as `0` and `3` as `8`"])


@pytest.mark.parametrize(("cost", "changed"), [(3, True), (6, False)])
def test_a_glyph_is_read_anew_only_if_it_is_unclear(cost, changed):
    result = settled("20 A(I)=18+B", choices=[Choice(cost, 10, 11, "-")])
    assert (result.text == RIGHT, bool(result.changes)) == (changed, changed)


def test_a_doubt_does_not_open_the_rest_of_its_line():
    doubt, sign = Doubt(9, 10, ("8",), ""), Choice(6, 10, 11, "-")
    assert settled("20 A(I)=13+B", doubts=[doubt], choices=[sign]).changes == []


@pytest.mark.parametrize(("glyph", "changed"), [("l", True), ("1", False)])
def test_a_small_l_may_be_an_i_but_a_one_may_not(glyph, changed):
    assert bool(settled(f"20 A({glyph})=18-B").changes) == changed


def test_a_line_may_be_settled_to_the_misprint_that_an_erratum_corrects():
    assert "1B-B" in settled("20 A(I)=1B-8", doubts=[Doubt(11, 12, ("B",), "")]).text


def test_an_added_line_does_not_pass_as_a_second_copy_of_another():
    assert settled("38 PRINT", doubts=[Doubt(1, 2, ("0",), "")]).changes == []


@pytest.mark.parametrize(
    ("right", "read", "changed"),
    [
        ("10 If A then B=1 Else B=2", "10 If A then B=1 EIse B=2", True),
        ("10 B=l+1", "10 B=I+1", False),
    ],
)
def test_a_capital_i_may_be_an_l_only_inside_a_word(right, read, changed):
    code = Code.of(right, right, "n88", "")
    result = settle(ScannedListing("scan", (ScannedLine(read, 1),)), code)
    assert (result.text == f"{right}\n") == changed


@pytest.mark.parametrize("comment", ["REM.入力", "REM..", "REM#1", "rem!"])
def test_a_comment_that_the_hash_ignores_cannot_stop_the_run(comment):
    copy = f'10 {comment}\n20 PRINT "REM.":{comment}\n'
    right = '10 REM\n20 PRINT "REM."\n'
    lines = lines_of(copy, "n88")
    assert hashes_of(lines, "n88") == hashes_of(lines_of(right, "n88"), "n88")
    restored = Wording.of(lines_of(right, "n88"), "n88", ()).restore(lines, "n88")
    result = asprinted.loads("\n".join(f"{n} {text}" for n, text in restored.items())).run()
    assert (result.status, result.output) == ("ended", "REM.\n")
