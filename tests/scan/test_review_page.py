"""The review page, in a real browser."""

import shutil

import pytest

from asprinted.proofread.corrected import with_errata
from asprinted.proofread.result import Doubt, ScannedLine, ScannedListing
from asprinted.proofread.review import review_page


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    installed = next(filter(None, map(shutil.which, ("chromium", "google-chrome"))), None)
    with api.sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=installed)
        except api.Error:
            pytest.skip("needs Chromium: install it, or run `playwright install chromium`")
        yield browser
        browser.close()


@pytest.fixture
def tab(browser):
    page = browser.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith("http") and faults.append(request))
    yield page
    page.close()
    assert faults == []


def show(tab, tmp_path, *lines):
    lines = [ScannedLine(line, 1) if isinstance(line, str) else line for line in lines]
    listing = ScannedListing("page.png", tuple(lines))
    (tmp_path / "review.html").write_text(review_page(listing), encoding="utf-8")
    tab.goto((tmp_path / "review.html").as_uri())
    return listing


def save(tab, tmp_path):
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Save errata").click()
    download.value.save_as(tmp_path / "saved.toml")
    return tmp_path / "saved.toml"


def test_correct_a_character_save_and_run(tab, cli, typeset, tmp_path):
    rows = ["10 N=250", "20 M=N*3", "30 PRINT M", "40 END"]
    typeset.scanned(typeset.draw([rows], width=20)).save(tmp_path / "page.png")
    assert cli("extract", "page.png", "--review", "review.html").out.splitlines() == rows
    tab.goto((tmp_path / "review.html").as_uri())
    assert tab.locator("img").evaluate_all("all => all.map(i => i.naturalHeight)") == [48] * 4
    tab.get_by_label("Text of line 20").press("End")
    tab.keyboard.press("Backspace")
    tab.keyboard.type("8")
    done = cli("run", "page.png", "--dialect", "gw", "--errata", save(tab, tmp_path))
    assert (done.status, done.out) == (0, " 2000 \n")


def test_doubts_come_first_and_offer_their_alternatives(tab, tmp_path):
    doubts = (Doubt(5, 6, ("",), "`8` may be nothing"), Doubt(8, 9, ("8",), "`3` may be `8`"))
    listing = show(tab, tmp_path, "10 A=1", ScannedLine("20 B=83+3", 1, doubts))
    assert tab.locator(".row").first.input_value() == "20 B=83+3"
    tab.get_by_role("button", name="Use nothing").click()
    tab.get_by_role("button", name="Use 8").click()
    corrected = with_errata(listing, save(tab, tmp_path))
    assert corrected.text == "10 A=1\n20 B=3+8\n"
    assert not corrected.doubtful


def test_every_kind_of_edit_becomes_errata_that_apply(tab, tmp_path):
    edits = {
        "10 A=1:A=1:A=1": "10 A=1:A=7:A=1",
        "2O PRINT A": "20 PRINT A;",
        "40 PRINT A;": "30 PRINT B;",
        "40 PRINT A+1": "40 PRINT A+2",
        '50 PRINT "C:\\X\'魚"': '50 PRINT "C:\\Y\'鮭"',
        "60 JOURNAL OF FISH": "",
        "70 GOTO 1": "70 GOTO 10",
    }
    listing = show(tab, tmp_path, *edits)
    for at, text in enumerate(edits.values()):
        tab.locator(".row").nth(at).fill(text)
    tab.get_by_label("Missing lines").fill("80 END")
    corrected = with_errata(listing, save(tab, tmp_path))
    assert corrected.text.splitlines() == [*filter(None, edits.values()), "80 END"]


def test_a_line_without_its_number_is_not_saved(tab, tmp_path):
    show(tab, tmp_path, "10 A=1")
    tab.locator(".row").fill("A=1")
    tab.get_by_role("button", name="Save errata").click()
    assert "must start with a number" in tab.get_by_role("status").inner_text()


def test_text_from_the_page_stays_text(tab, tmp_path):
    text = '10 PRINT "</textarea><b id=x>{{ 1+1 }}&amp;</script>"'
    show(
        tab,
        tmp_path,
        ScannedLine(text, 1, (Doubt(0, 1, ('"><b id=x>',), "`<b id=x>`"),), "<b id=x>"),
    )
    assert tab.locator(".row").input_value() == text
    assert tab.locator("#x").count() == 0


def test_a_text_pdf_has_pictures_too(tab, pdf, cli, tmp_path):
    path = pdf.save(pdf.page(turned=True).rows(40, 60, ["10 A=2", "20 PRINT A*A", "30 END"]))
    cli("extract", path, "--review", "review.html")
    tab.goto((tmp_path / "review.html").as_uri())
    sizes = tab.locator("img").evaluate_all("all => all.map(i => i.naturalWidth / i.naturalHeight)")
    assert sizes[1] > sizes[0] > 2
