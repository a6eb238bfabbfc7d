"""Text as OCR and `pdftotext` leave it: damaged, in columns, and out of order."""

import textwrap
from itertools import zip_longest

import pytest

from asprinted.source.paper import find_listings
from asprinted.textio.reading import read_text

LINES = """\
100 REM MEAN WEIGHT
110 INPUT "FISH";N
120 FOR I=1 TO N
130 READ W:T=T+W
140 NEXT I
150 IF N=0 THEN 180
160 PRINT "MEAN     WEIGHT";T/N
170 GOTO 110
180 END
190 DATA 3,4,5""".splitlines()
OTHER = ["10 INPUT L", "20 W=.01*L^3", "30 PRINT W", "40 GOTO 10"]
ENGLISH = textwrap.wrap(
    "The fish were weighed on deck within an hour of the haul, and 12 of the 90 were put aside "
    "for ageing. Their mean weight is given by the program in the appendix. " * 3,
    40,
)
JAPANESE = textwrap.wrap("魚は船上で測定し，90尾のうち12尾を年齢査定に用いた。" * 9, 18)


def beside(*columns, width=46):
    rows = zip_longest(*columns, fillvalue="")
    return "".join("".join(part.ljust(width) for part in row).rstrip() + "\n" for row in rows)


def only(text):
    (found,) = find_listings(text)
    assert found.problems == ()
    return found.text.splitlines()


@pytest.mark.parametrize("prose", [ENGLISH, JAPANESE])
def test_prose_in_the_other_column_is_left_out(prose):
    assert only(beside(LINES, prose)) == LINES
    assert only(beside(prose, LINES)) == LINES
    assert only(beside(prose, LINES, prose)) == LINES
    assert only(beside(prose + LINES[:4], LINES[4:] + prose)) == LINES


def test_columns_may_be_aligned_by_cells_or_by_tabs():
    rows = list(zip(JAPANESE, LINES, strict=False))
    by_cells = [a + " " * (44 - len(a.encode("cp932"))) + b for a, b in rows]
    assert only("\n".join(by_cells)) == LINES
    assert only("\n".join(f"{b}\t{a}" for a, b in zip(ENGLISH, LINES, strict=False))) == LINES


@pytest.mark.parametrize("page_break", ["\f", "", " " * 40 + "- 7 -\n"])
def test_a_listing_runs_down_both_columns_of_each_page(page_break):
    lines = [f"{number} X=X+{number}" for number in range(10, 170, 10)]
    assert (
        only(beside(lines[:4], lines[4:8]) + page_break + beside(lines[8:12], lines[12:])) == lines
    )


def test_two_listings_side_by_side():
    found = find_listings(beside(LINES, OTHER))
    assert [each.text.splitlines() for each in found] == [LINES, OTHER]
    assert found[1].rows == (1, 2, 3, 4)


def test_aligned_comments_and_strings_are_no_column():
    lines = [
        "10 INPUT N              ' how many of the fish were weighed",
        "20 T=0                  :REM the sum of all the weights",
        '30 PRINT "1 INPUT DATA   2 PRINT RESULTS"',
        '40 PRINT "3 LOAD DATA    4 END"',
        "50 REM                  1 READ the data from a file",
        "60 REM                  2 PRINT the table on paper",
    ]
    assert only("\n".join(lines)) == lines


@pytest.mark.parametrize(
    ("printed", "read"),
    [
        ("150 IF N=0 THEN 180", "155 1F N=0 THEN 180"),
        ("130 READ W:T=T+W", "133 T=1NT(T*10)/10"),
        ("130 READ W:T=T+W", "13@ READ W:T=T+W"),
        ("130 READ W:T=T+W", "1 30 READ W:T=T+W"),
        ("130 READ W:T=T+W", "- 130 READ W:T=T+W"),
        ("130 READ W:T=T+W", "730 T«T*W"),
        ("140 NEXT I", "40 NEXT I"),
        ("100 REM MEAN WEIGHT", "]00 CLS:N=0"),
        ("100 REM MEAN WEIGHT", "98 C1S:N=0"),
        ("190 DATA 3,4,5", "192 PR1NT T:N=0"),
    ],
)
def test_a_damaged_line_is_kept(printed, read):
    lines = [read if line == printed else line for line in LINES]
    assert only("\n".join([*ENGLISH, *lines, *ENGLISH])) == lines


def test_numbers_read_as_a_column_go_back_to_their_statements():
    numbers, statements = zip(*(line.split(" ", 1) for line in LINES), strict=True)
    assert only("\n".join([*numbers, "", *statements])) == LINES
    assert only("\n".join(line.replace(" ", "\n", 1) for line in LINES)) == LINES


def test_columns_read_in_the_wrong_order_are_put_together():
    assert only("\n".join([*LINES[5:], *ENGLISH, *LINES[:5]])) == LINES


def test_a_caption_parts_listings_whose_numbers_go_on():
    first = [*OTHER[:3], "40 END"]
    found = find_listings("\n".join([*first, "Program 2. The mean weight.", *LINES]))
    assert [each.text.splitlines() for each in found] == [first, LINES]


@pytest.mark.parametrize(
    ("rows", "problem"),
    [
        ([f"{a} {b}" for a, b in zip(LINES, ENGLISH, strict=False)], "two columns"),
        ([*LINES[:3], f"{ENGLISH[0]} {LINES[3]}", *LINES[4:]], "two columns"),
        ([f"{a} {b}" for a, b in zip(LINES[:5], LINES[5:], strict=True)], "two columns"),
        ([*LINES[:3], "130", "140", "150", "160", "READ W", "NEXT I", "PRINT T"], "stand apart"),
        ([*LINES[:3], "135 7 4", *LINES[3:]], "may be code, in row 4"),
        ([*LINES[:8], '180 PRINT "AGE', "CATCH", 'STOCK"'], "may be code, in row 11"),
        (["90 REM SEE THE MANUAL OF THE CALCULATOR,", "p. 12", *LINES], "may be code, in row 2"),
        ([*LINES, ENGLISH[0], 'PRINT "SUM";T'], "may be code, in row 12"),
    ],
)
def test_what_cannot_be_sorted_out_is_a_problem(rows, problem):
    found = max(find_listings("\n".join(rows)), key=lambda each: each.lines)
    assert problem in " ".join(found.problems)


def test_a_last_line_on_the_next_page_is_kept():
    lines = [*LINES, "9999 CLS:END"]
    assert only("\n".join([*lines[:-1], *ENGLISH, lines[-1]])) == lines


def test_a_page_break_is_no_problem():
    rows = [*LINES[:4], "", "- 85 -", "\f86   Bull. Fish. Res. Lab.", "", *LINES[4:]]
    assert only("\n".join(rows)) == LINES


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("faults/ocr/dropped_lines.txt", 12),
        ("faults/ocr/pdftotext_layout.txt", 6),
        ("papers/kitada.txt", 102),
        ("papers/akamine.txt", 42),
    ],
)
def test_shared_texts(shared, name, lines):
    rows = only(read_text(shared / name))
    assert len(rows) == lines
    assert " the " not in " ".join(rows)
