"""OCR of small pages, from the pixels to the listing."""

import json
import tracemalloc

import numpy as np
import pytest
from PIL import Image, ImageDraw

from asprinted.proofread.reading import read_listing
from asprinted.scan.document import read_document

LISTING = """\
10 REM MEAN LENGTH OF 80 FISH
20 DIM L(10):S0=0
30 FOR I=1 TO 3:READ L(I):S0=S0+L(I)^2:NEXT I
40 IF S0<>0 THEN PRINT "ROOT OF THE MEAN SQUARE  ";SQR(S0/3)
50 PRINT "**********";-(I-1)
60 DATA 10.5,18,106
70 END
"""
SHORT = ["10 A=12", "20 PRINT A*3", "30 GOTO 50", "40 PRINT A", "50 END"]


def small_page(typeset, rows=SHORT, **how):
    return typeset.scanned(typeset.draw([rows], width=16), **how)


@pytest.mark.parametrize(("name", "photo"), [("page.pdf", False), ("page.jpg", True)])
def test_a_wrapped_listing_between_paragraphs(typeset, tmp_path, name, photo):
    typeset.page_of(LISTING, width=40, photo=photo).save(tmp_path / name, dpi=(300, 300))
    found = read_listing([tmp_path / name])
    assert found.text == LISTING
    assert len(found.doubtful) < len(found.lines) / 2
    assert not found.problems


def test_a_proportional_typeface(typeset, tmp_path):
    typeset.page_of(LISTING, typeset.SERIF, 64).save(tmp_path / "page.png")
    assert read_listing([tmp_path / "page.png"]).text.split() == LISTING.split()


def test_two_columns_with_japanese(typeset, tmp_path):
    prose = [
        (typeset.JAPANESE, row)
        for row in ("この方法を1983年の標本に", "適用し，結果を表に示した。")
    ]
    lines = ["10 REM 成長の計算", '20 INPUT "体長を入力してください。";L', *SHORT[2:], "60 RETURN"]
    left = [*prose, "", lines[0], '20 INPUT "体長を入力してくだ']
    right = ['さい。";L', *lines[2:], "", *prose]
    typeset.scanned(typeset.draw([left, right], width=28)).save(tmp_path / "page.png")
    assert read_listing([tmp_path / "page.png"]).text.splitlines() == lines


@pytest.mark.parametrize("form", ["upside down", "on its side", "16 bits", "clear paper", "askew"])
def test_pictures_as_people_save_them(typeset, tmp_path, form):
    page = small_page(typeset, skew=9 if form == "askew" else 0)
    if form == "16 bits":
        page = Image.fromarray(np.asarray(page).astype(np.uint16) * 257)
    elif form == "clear paper":
        page = Image.merge("LA", [page.point(lambda _: 0), page.point(lambda grey: 255 - grey)])
    elif form != "askew":
        page = page.rotate(180 if form == "upside down" else 90, expand=True)
    page.save(tmp_path / "page.png")
    assert read_listing([tmp_path / "page.png"]).text.splitlines() == SHORT


def test_several_files_and_the_pages_of_a_tiff_make_one_listing(typeset, cli, tmp_path):
    lines = [f"{10 * n} PRINT {n}*A" for n in range(1, 10)]
    first, second, third = (small_page(typeset, lines[at : at + 3]) for at in (0, 3, 6))
    first.save(tmp_path / "a.tif", save_all=True, append_images=[second])
    third.save(tmp_path / "b.png")
    done = cli("extract", "a.tif", "b.png", "--json")
    found = json.loads(done.out)["lines"]
    assert [line["text"] for line in found] == lines
    assert [(line["file"], line["page"]) for line in found[::3]] == [
        ("a.tif", 1),
        ("a.tif", 2),
        ("b.png", 1),
    ]
    assert "reading page 3 of 3" in done.err


def test_a_hidden_layer_is_not_taken_for_the_truth(typeset, pdf):
    wrong = [line.replace("12", "17") for line in SHORT]
    path = pdf.save(pdf.page().picture(small_page(typeset)).rows(40, 60, wrong, hidden=True))
    found = read_listing([path])
    assert found.text.splitlines() == SHORT
    assert "10 A=17" in found.lines[0].readings(50)


def test_a_blotted_digit_in_a_constant_is_marked(typeset, tmp_path):
    rows = ["10 A=1383", "20 B=8330+A", "30 PRINT A*B-38", "40 END"]
    page = typeset.draw([rows], width=16)
    ink = np.argwhere(np.asarray(page)[:268] < 128)  # of the first row
    (top, _), (bottom, right) = ink.min(axis=0), ink.max(axis=0)
    ImageDraw.Draw(page).ellipse((right - 36, top + 4, right - 8, bottom - 12), fill=0)
    typeset.scanned(page).save(tmp_path / "page.png")
    found = read_listing([tmp_path / "page.png"])
    assert 8 in [doubt.start for doubt in found.lines[0].doubts]
    assert not found.lines[-1].doubts


def test_no_page_is_kept_in_memory(typeset, tmp_path):
    page = small_page(typeset, SHORT[:3])
    page.save(tmp_path / "pages.tif", save_all=True, append_images=[page] * 2)
    read_document([tmp_path / "pages.tif"], "1")
    tracemalloc.start()
    document = read_document([tmp_path / "pages.tif"])
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(document.rows) == 9
    assert kept < 2 * page.width * page.height


def test_the_last_line_may_end_at_the_top_of_a_page_of_prose(typeset, tmp_path):
    lines = [
        "10 READ A,B,C,D,E,F,G,H,I,J,K,L",
        "20 PRINT A",
        "30 DATA 1,2,3,4,5,6,7,8,9,10,11,12345",
    ]
    *rows, rest = typeset.wrapped("\n".join(lines), 28)
    for name, page in (("a.png", rows), ("b.png", [rest, "", *typeset.prose(30)])):
        typeset.scanned(typeset.draw([page], width=28)).save(tmp_path / name)
    assert read_listing([tmp_path / "a.png", tmp_path / "b.png"]).text.splitlines() == lines


def test_half_width_kana(typeset, tmp_path):
    lines = ["10 REM ｾｲﾁｮｳ ﾉ ｹｲｻﾝ", '20 INPUT "ﾃﾞｰﾀ ﾉ ｶｽﾞ";N', "30 PRINT N", "40 END"]
    typeset.scanned(typeset.draw([lines], width=28)).save(tmp_path / "page.png")
    assert read_listing([tmp_path / "page.png"]).text.splitlines() == lines


def test_a_page_that_curls(typeset, tmp_path):
    lines = [f"{n}0 PRINT TAB({n});MASS*LENGTH+GIRTH*DEPTH-{n}*HEIGHT" for n in range(1, 7)]
    flat = np.asarray(typeset.scanned(typeset.draw([lines], width=46), skew=0))
    across = np.linspace(0, 1, flat.shape[1])
    bent = [np.roll(column, round(50 * x**4)) for column, x in zip(flat.T, across, strict=True)]
    Image.fromarray(np.array(bent).T).save(tmp_path / "page.png")
    assert read_listing([tmp_path / "page.png"]).text.splitlines() == lines
