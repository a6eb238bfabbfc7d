import html
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest

SCRIPT = "</pre><script>document.title=1</script>"
PICTURE = '\n[[pictures]]\ntitle = "A \\" onload=\\"ring"\nfile = "ring.bas"\ndialect = "n88"\n'

# Shows pages in frames, since a headless window cannot be as narrow as a phone.
HARNESS = """<!DOCTYPE html><meta charset="utf-8">%s<pre id="found"></pre><script>
onload = () => {
  const found = [...document.querySelectorAll("iframe")].map(frame => {
    const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
    const top = page.querySelector(".outcome").getBoundingClientRect().bottom;
    all("details").forEach(details => details.open = true);
    const rows = cell => {
      const range = page.createRange();
      range.selectNodeContents(cell);
      return range.getClientRects().length;
    };
    return {
      width: frame.clientWidth, top, title: page.title, scripts: page.scripts.length,
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      broken: all(".number").filter(cell => rows(cell) > 1).length,
      images: all("img").map(image => image.naturalWidth > 0),
      screen: page.querySelector(".screen").innerText,
    };
  });
  document.getElementById("found").textContent = JSON.stringify(found);
};
</script>"""


class Page(HTMLParser):
    def __init__(self, name):
        super().__init__()
        self.source = Path(name).read_text("utf-8")
        self.tags, self.attributes, self.pieces = [], [], []
        self.feed(re.sub(r"<style>.*</style>", "", self.source, flags=re.DOTALL))
        self.text = " ".join("".join(self.pieces).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes
        self.pieces.append("" if tag == "mark" else " ")

    def handle_data(self, data):
        self.pieces.append(data)


@pytest.fixture
def hostile(verify, edit):
    """The page of a failing case with markup in every text, long numbers and a picture."""
    edit(
        "stock/stock.bas", "50 PRINT", f'45 PRINT "{SCRIPT}":PRINT "資源";STRING$(70,45)\n50 PRINT'
    )
    edit("stock/errata.toml", "No variable", SCRIPT)
    for words in ("A dwindling", "A made-up", "Survival is", "halving", "Table"):
        edit("stock/case.toml", words, SCRIPT)
    edit("stock/case.toml", "= 1000", "= -1.234567e-20")
    edit("stock/case.toml", "[[sweeps]]", f"{PICTURE}[[sweeps]]")
    edit(
        "stock/port.py", "    alive =", f"    __import__('warnings').warn('{SCRIPT}')\n    alive ="
    )
    Path("stock/ring.bas").write_text("10 CIRCLE(320,100),80\n")
    assert verify("--html", "page.html").status == 1
    return Page("page.html")


def test_the_page_tells_it_all_with_verdicts_first(verify):
    assert verify("--html", "page.html").status == 0
    page = Page("page.html")
    wanted = [
        "Passed: nothing differs",
        "1 × reproduced",
        "paper original port",
        "[4] 62.5 62.5 62.5",
        "40 FOR I=l TO 5:A(I)=A(I-1)*S:NEXT I 40 FOR I=1 TO 5:A(I)=A(I-1)*S:NEXT I",
        "Evidence: No variable L is set.",
        "STOCK? 1000 SURVIVAL? 0.5 DEATHS = 968.75",
        "each witness minus the port",
        "Survival is constant.",
        "A made-up paper.",
    ]
    places = [page.text.index(words) for words in wanted]
    assert places == sorted(places)
    assert "<mark>l</mark>" in page.source
    verify("--html", "again.html")
    assert Path("again.html").read_bytes() == Path("page.html").read_bytes()


def test_a_failure_and_the_changes_come_before_the_tables(verify, edit):
    verify("--record", "r.json")
    edit("stock/port.py", "stock - alive[-1]", "970")
    assert verify("--html", "page.html", "--against", "r.json", "--sweep", 3).status == 1
    top, rest = Page("page.html").text.split("Witnesses side by side")
    assert "Failed: stock." in top
    assert "deaths: original 968.75, port 970: 3 digits agree" in top
    assert "was 968.75, now 970" in top
    assert "3 disagree A small failing input" in rest


def test_a_case_that_compares_nothing_does_not_say_passed(verify, edit):
    os.remove("stock/port.py")
    edit("stock/case.toml", "paper.alive", "#")
    verify("--html", "page.html")
    assert "Nothing was compared" in Page("page.html").text
    assert "Passed" not in Page("page.html").text


def test_without_the_paper_errata_show_their_fragments(verify, monkeypatch):
    monkeypatch.setattr("asprinted.cli.verify.paper_folders", lambda given: [])
    monkeypatch.setattr("asprinted.verify.archive.page.witness_plots", lambda case: [])  # Slow.
    assert verify("--html", "page.html", case="tag_mortality").status == 0
    page = Page("page.html")
    assert "Line 80 Print 期 Print |期" in page.text
    assert "80.9614*" in page.text
    assert "Paper not found: put your copy in basic_src/papers/" in page.text


def test_the_page_needs_nothing_else_and_keeps_text_as_text(hostile):
    assert not {"script", "link", "iframe", "object"} & set(hostile.tags)
    assert not [name for name, _ in hostile.attributes if name.startswith("on")]
    links = [value for name, value in hostile.attributes if name in ("src", "href")]
    assert {link[:5] for link in [*links, *re.findall(r"url\((.*?)\)", hostile.source)]} == {
        "data:",
        "#case",
    }
    assert "font/woff" in hostile.source
    assert hostile.text.count(SCRIPT) > 8


def test_in_chromium_at_phone_and_desktop_widths(hostile, tmp_path):
    names = ("chromium", "chromium-browser", "google-chrome", "chrome")
    browser = next(filter(None, map(shutil.which, names)), None)
    if not browser:
        pytest.skip("needs Chromium on PATH")
    # Without its policy too, to show that escaping alone keeps the script from running.
    bare = re.sub('<meta http-equiv="Content-Security-Policy".*', "", hostile.source)
    frames = [(320, hostile.source), (375, bare), (1280, hostile.source)]
    tags = (f'<iframe width={w} height=640 srcdoc="{html.escape(s)}"></iframe>' for w, s in frames)
    (tmp_path / "harness.html").write_text(HARNESS % "".join(tags), "utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [
        browser,
        *(f"--{flag}" for flag in flags.split()),
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path / 'profile'}",
        (tmp_path / "harness.html").as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    found = json.loads(html.unescape(re.search('<pre id="found">(.*?)</pre>', dom.stdout)[1]))
    assert [view["width"] for view in found] == [320, 375, 1280]
    for view in found:
        assert (view["scripts"], view["title"]) == (0, f"{SCRIPT} stock")
        assert SCRIPT in view["screen"]
        assert (view["overflow"], view["broken"]) == (0, 0)
        assert view["images"] == [True, True]
        assert view["top"] < 640


def test_a_sweeps_badge_counts_every_input(verify, edit):
    edit(
        "stock/port.py",
        "    alive =",
        "    if stock != 1000 or survival != 0.5:\n        raise ValueError('no')\n    alive =",
    )
    assert verify("--html", "page.html", "--sweep", 4).status == 1
    top = Page("page.html").text.split("Witnesses side by side")[0]
    assert "0 of 4 agree" in top
    assert "only the port refused: no" in top
