import textwrap

import pytest

from asprinted.cli import extract
from asprinted.errors import InputError
from asprinted.source.paper import choose_listing, find_listings
from asprinted.textio.reading import read_text

LISTING = """10 /成長曲線
20 Input |年齢の数| ; K
30 Print
   Print
40 Print 体長を入力|
50 For I = 1 to K
6O Input L(I)
70 If L(I) > 0 then
   Let S = S+L(I)
   Goto 90
80 PRlNT "Too short"
90 Next I
100 DATA 1.5,2.5,
3.5,4.5
110 Print "The mean of all
the lengths is" ; S/K
120 If S > 0 then goto 130
Else goto 20
130 End
"""
ABOVE = """Growth of a fish

1 Introduction
20 fish were measured in 1987. For each one, line 50 reads a length.
1 L = 12.5
Table 1
10\t20\t30
Appendix
"""
BELOW = "\nIf the fit is poor, run it again.\nK = 0.25\n140 Smith, J. (1980) Growth. 12: 1-9.\n"
BREAKS = [
    "```\n\n```",
    "\n- 85 -\n\n86 Bull. Fish. Res. Lab. No. 12\n",
    "75\n\f76 山田: 成長の推定",
    "Input data are read as follows.\nFor each age the loop runs once.\nhttps://example.org/1",
    "付表 (つづき)\n\n10 20 30\n---\nAppendix (continued)",
]


def extract_listing(text):
    return choose_listing(find_listings(text), "the text").text


@pytest.mark.parametrize("fence", ["", "```\n", "~~~basic\n", "<pre>\n"])
def test_a_listing_between_paragraphs(fence):
    assert extract_listing(ABOVE + fence + LISTING + fence + BELOW) == LISTING


@pytest.mark.parametrize("fence", ["", "```\n"])
@pytest.mark.parametrize("page_break", BREAKS)
def test_a_page_may_end_at_any_row(page_break, fence):
    rows = LISTING.splitlines(keepends=True)
    for at in range(1, len(rows)):
        body = "".join([*rows[:at], page_break, "\n", *rows[at:]])
        assert extract_listing(ABOVE + fence + body + fence + BELOW) == LISTING, at


@pytest.mark.parametrize(
    "layout",
    [
        str,
        lambda text: text.replace("\n", "  \r\n\r\n"),
        lambda text: text.replace("\n", "\r") + "\x1a",
        lambda text: "\ufeff    " + text.replace("\n", "\n    "),
    ],
)
def test_layout_does_not_change_the_result(layout):
    assert extract_listing(layout(LISTING)) == LISTING


def test_a_misread_number_does_not_split_a_listing():
    for misread in ("10 Next I", "900 Next I"):
        listing = LISTING.replace("90 Next I", misread)
        assert extract_listing(ABOVE + listing + BELOW) == listing


def test_rows_cut_at_the_edge_of_the_paper_are_kept():
    line = "20 REM " + "the printer cut this remark in two " * 3
    listing = f"10 A=1\n{line[:80]}\n{line[80:].strip()}\n30 END\n"
    assert extract_listing(ABOVE + listing + BELOW) == listing


def test_rows_that_fill_the_width_by_chance_take_in_no_page():
    first, last = f'10 PRINT "{"A" * 69}"\n', f"20 '{'-' * 76}\n"
    assert extract_listing(f"{first}606\n{last}The results follow.\n") == first + last


LONG = """10 REM YIELD PER RECRUIT BY THE METHOD OF BEVERTON AND HOLT, AS IN EQUATION (4)
20 INPUT "Give the three growth parameters, with commas between them";W,K,T0
30 IF W<0 OR K<0 THEN PRINT "No fish grows like that, so try again":GOTO 20
40 Y=W*EXP(-M*(TC-TR))*(1/Z-3*EXP(-K*(TC-T0))/(Z+K)+3*EXP(-2*K*(TC-T0))/(Z+2*K))
50 PRINT Y ' the yield is in grams for each fish that reaches the age of entry
60 DATA North Sea plaice, North Sea haddock, Irish Sea sole, Celtic Sea whiting
65 PRINT USING "### ######.## ######.## ######.## ######.## ######.## ######.## #.#";Y
70 END
"""


@pytest.mark.parametrize("hang", ["", "    "])
@pytest.mark.parametrize("width", [40, 50, 60, 70])
def test_lines_wrapped_at_a_blank_are_kept_whole(width, hang):
    options = {"subsequent_indent": hang, "break_long_words": False, "break_on_hyphens": False}
    lines = [textwrap.fill(line, width, **options) + "\n" for line in LONG.splitlines()]
    listing = "".join(lines)
    assert extract_listing(listing) == listing
    for at in range(1, len(lines)):
        body = "".join([*lines[:at], BREAKS[1], *lines[at:]])
        assert extract_listing(ABOVE + body + BELOW) == listing, at


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp932", "euc_jp"])
def test_the_command_prints_the_longest_and_names_the_others(write, capsys, encoding):
    short = "10 PRINT 1\n20 END\n"
    paper = write(f"{ABOVE}{short}The second program:\n{LISTING}{BELOW}".encode(encoding))
    extract.command(paper)
    out, err = capsys.readouterr()
    assert out == LISTING
    assert "holds 2 listings" in err
    extract.command(paper, listing=1)
    assert capsys.readouterr().out == short
    with pytest.raises(InputError, match="no listing 3"):
        extract.command(paper, listing=3)


def test_rows_left_out_of_the_middle_are_reported(write, capsys):
    extract.command(write("10 A=1\n- 7 -\n20 END\n"))
    assert ":2: left out, as it is not part of the listing: - 7 -" in capsys.readouterr().err


def test_a_paper_without_a_listing():
    with pytest.raises(InputError, match="no BASIC listing"):
        extract_listing(ABOVE + BELOW)


@pytest.mark.parametrize(
    ("name", "rows"),
    [("kitada", [102]), ("akamine", [42]), ("ishioka", []), ("matsuishi", []), ("tanaka", [])],
)
def test_the_five_papers(shared, name, rows):
    text = read_text(shared / "papers" / f"{name}.txt")
    found = [listing.text for listing in find_listings(text)]
    assert [listing.count("\n") for listing in found] == rows
    assert [listing.text for listing in find_listings(text.replace("```", ""))] == found
    assert [extract_listing(listing) for listing in found] == found
