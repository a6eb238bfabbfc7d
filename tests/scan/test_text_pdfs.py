"""PDFs with a text layer, which need no OCR."""

import json

import pytest
from PIL import Image

from asprinted.proofread.reading import read_listing
from asprinted.scan import document

LISTING = [
    "10 REM WEIGHT AT AGE",
    "20 W=850:K=.31",
    "30 FOR T=1 TO 3",
    '40   PRINT "AGE  ";T;W*(1-EXP(-K*T))^3',
    "50 NEXT T",
    "60 IF W>0 THEN 80",
    '70 PRINT "NEVER"',
    "80 END",
]
TEXT = "\n".join(LISTING) + "\n"
PROSE = [
    "The growth of the fish was followed for three years, and",
    "120 of them were weighed at the end of each season, so",
    "that a curve could be fitted to the mean of each age.",
    "The program for this is short, and is given in full.",
] * 2
SERIF = "Times-Roman"


def test_prose_in_the_next_column_is_left_out(pdf, cli):
    page = pdf.page()
    for at, (code, prose) in enumerate(zip(LISTING, PROSE, strict=True)):
        page.rows(40, 60 + 11 * at, [code]).rows(310, 60 + 11 * at, [prose], SERIF)
    done = cli("extract", pdf.save(page))
    assert (done.status, done.out, done.err) == (0, TEXT, "")


def test_a_listing_runs_on_over_columns_and_pages(pdf, cli):
    first = pdf.page().rows(200, 20, ["Bulletin of the Fisheries Station, No. 4"], SERIF)
    first.rows(310, 60, [*LISTING[3:6]]).rows(40, 60, PROSE[:2], SERIF).rows(40, 93, LISTING[:3])
    second = pdf.page().rows(40, 20, ["48"], SERIF).rows(40, 60, LISTING[6:])
    path = pdf.save(first.rows(290, 560, ["47"], SERIF), second.rows(40, 93, PROSE, SERIF))
    done = cli("extract", path, "--json")
    result = json.loads(done.out)
    assert result["format"] == 1
    assert [(line["text"], line["page"], line["doubts"]) for line in result["lines"]] == [
        (text, 1 + (at >= 6), []) for at, text in enumerate(LISTING)
    ]


def test_line_numbers_that_come_as_a_column_of_their_own(pdf):
    numbers, statements = zip(*(line.split(" ", 1) for line in LISTING), strict=True)
    path = pdf.save(pdf.page().rows(40 + 6 * 5.4, 60, statements).rows(40, 60, numbers))
    assert read_listing([path]).text == "".join(f"{line[:3]}   {line[3:]}\n" for line in LISTING)


def test_remarks_that_line_up_are_not_a_column(pdf):
    rows = [f"{line:45}' and here is a long remark on it" for line in LISTING[1:]]
    assert read_listing([pdf.save(pdf.page().rows(40, 60, rows))]).text.splitlines() == rows


@pytest.mark.parametrize(("font", "turned"), [(SERIF, False), ("Courier", True)])
def test_proportional_type_and_a_page_on_its_side(pdf, font, turned):
    assert read_listing([pdf.save(pdf.page(turned).rows(40, 60, LISTING, font))]).text == TEXT


def test_rows_that_a_printer_cut_are_joined_with_their_blanks(pdf, typeset):
    lines = [
        '10 PRINT "THE NUMBER OF FISH THAT WERE TAGGED AND RELEASED"',
        '20 PRINT "A HEADING WITH A WIDE GAP           IN IT"',
        "30 IF A=1 OR A=2 OR A=3 OR A=44 THEN 10050 ELSE 20",
        "40 DATA 1000,2000,3000,4000,5000,6000,7000,8000",
        "50 X=1000+2000+3000+4000+5000+6000+7000-80",
        "60 PRINT 1000+2000+3000+4000+5000+600000",
        "10050 END",
    ]
    path = pdf.save(pdf.page().rows(40, 60, typeset.wrapped("\n".join(lines), 40)))
    found = read_listing([path])
    assert found.text.splitlines() == lines
    assert not found.doubtful


def test_rows_that_a_typesetter_broke_are_joined_with_a_blank(pdf):
    rows = [
        "10 IF A=1 AND B=2 AND C=3 THEN",
        "     PRINT A:",
        "     PRINT B",
        '20 PRINT "ALL OF THE',
    ]
    path = pdf.save(pdf.page().rows(40, 60, [*rows, '     FISH"', "30 END"]))
    assert read_listing([path]).text.splitlines() == [
        "10 IF A=1 AND B=2 AND C=3 THEN PRINT A:PRINT B",
        '20 PRINT "ALL OF THE FISH"',
        "30 END",
    ]


def test_several_listings_and_a_choice_of_pages(pdf, cli):
    short = ["10 A=2", "20 PRINT A*A", "30 END"]
    pages = [pdf.page().rows(40, 60, PROSE, SERIF).rows(40, 170, rows) for rows in (short, LISTING)]
    path = pdf.save(*pages)
    done = cli("extract", path)
    assert done.out == TEXT
    assert "holds 2 listings" in done.err
    assert "2: pages 2 to 2, 8 lines (printed)" in done.err
    assert cli("extract", path, "--listing", 1).out.splitlines() == short
    assert cli("extract", path, "--pages", 1).out.splitlines() == short


def test_a_misprint_is_kept_and_marked(pdf, cli):
    path = pdf.save(pdf.page().rows(40, 60, ["10 A=2", "20 PRINT (A*A", "30 END"]))
    done = cli("extract", path)
    assert done.out == "10 A=2\n20 PRINT (A*A\n30 END\n"
    assert "in doubt: 1 of 3 lines" in done.err


def test_a_figure_beside_the_listing_does_not_need_ocr(pdf, cli, monkeypatch):
    monkeypatch.setattr(document, "has_ocr", lambda: False)
    figure = pdf.page().picture(Image.new("L", (40, 10))).rows(40, 60, PROSE, SERIF)
    done = cli("extract", pdf.save(pdf.page().rows(40, 60, LISTING), figure))
    assert (done.status, done.out) == (0, TEXT)


def test_a_listing_that_may_go_on_in_a_picture_is_not_passed_as_whole(pdf, cli, monkeypatch):
    monkeypatch.setattr(document, "has_ocr", lambda: False)
    scanned = pdf.page().picture(Image.new("L", (40, 40)))
    done = cli("extract", pdf.save(pdf.page().rows(40, 60, LISTING), scanned))
    assert (done.status, done.out) == (1, TEXT)
    assert "page 2 needs OCR" in done.err


def test_json_of_a_text_joins_its_wrapped_rows(cli, tmp_path, typeset):
    lines = [f'{n}0 PRINT "A LINE THAT IS LONGER THAN FORTY CHARACTERS"' for n in (1, 2, 3)]
    (tmp_path / "paper.txt").write_text("\n".join(typeset.wrapped("\n".join(lines), 40)))
    result = json.loads(cli("extract", "paper.txt", "--json").out)
    assert [line["text"] for line in result["lines"]] == lines


def test_a_page_that_gives_no_lines_in_the_middle_of_a_listing(pdf, cli):
    later = [f"{900 + 10 * at} PRINT {at}" for at in range(4)]
    pages = [pdf.page().rows(40, 60, LISTING[:5]), pdf.page(), pdf.page().rows(40, 60, later)]
    done = cli("extract", pdf.save(*pages))
    assert done.status == 1
    assert "page 2 gave no lines, and line 900 follows line 50" in done.err


def test_the_prose_of_a_long_paper_is_not_kept(pdf):
    prose = pdf.page().rows(40, 60, PROSE * 4, SERIF)
    path = pdf.save(*[prose] * 50, pdf.page().rows(40, 60, LISTING))
    assert len(document.read_document([path]).rows) == 50 + len(LISTING)


def test_a_line_that_has_run_into_the_prose_is_not_lost_quietly(pdf, cli):
    page = pdf.page().rows(40, 60, [f"{PROSE[0]} {LISTING[1]}", *PROSE[2:]])
    done = cli("extract", pdf.save(page.rows(40, 200, [LISTING[0], *LISTING[2:]])))
    assert done.status == 1
    assert "left out what may be a line" in done.err


def test_figures_that_line_up_in_strings_are_not_a_column(pdf):
    table = [
        f'{100 + n} PRINT "{n}1   {n}2   {n}3     {n}4   {n}5   {n}6   {n}7"' for n in range(10, 25)
    ]
    rows = ['10 PRINT "THE BOARD, WITH A NUMBER FOR EACH OF ITS HOLES"', *table]
    assert read_listing([pdf.save(pdf.page().rows(40, 60, rows))]).text.splitlines() == rows


SHOWN = ["10 FOR T=1 TO 2000", "20 NEXT T", "is a loop that only waits for a while"] * 10
ACROSS = [f'PRINT "{PROSE[0]}"'] * 3


@pytest.mark.parametrize(
    ("around", "texts"), [(ACROSS, SHOWN), ([], SHOWN), ([], PROSE[2:4] * 6)], ids=range(3)
)
def test_strings_that_line_up_are_not_a_column(pdf, around, texts):
    statements = [*around, *(f'PRINT "      {text:58}"' for text in texts), *around]
    rows = [f"{500 + 10 * at} {statement}" for at, statement in enumerate(statements)]
    assert read_listing([pdf.save(pdf.page().rows(40, 60, rows))]).text.splitlines() == rows


@pytest.mark.parametrize("columns", [2, 3])
def test_narrow_columns_of_a_listing_are_columns(pdf, columns):
    rows = [f"{100 + 10 * at} A{at % 9}=B*{at}+1" for at in range(30 * columns)]
    page = pdf.page()
    for at in range(columns):
        page.rows(40 + 150 * at, 60, rows[30 * at : 30 * at + 30])
    assert read_listing([pdf.save(page)]).text.splitlines() == rows
