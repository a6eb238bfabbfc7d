import json
from pathlib import Path

import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

from asprinted.proofread import reading
from asprinted.proofread.result import Doubt, ScannedLine, ScannedListing

CASES = Path(__file__).parents[2] / "basic_src"
SCAN = '10 INPUT N0\n20 PR1NT "N=;N0\n30 IF NO>2\nTHEN 10\n'


def write(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def places(result):
    (file,) = json.loads(result.out)["files"]
    return [(each["line"], each["code"]) for each in file["findings"]]


def test_a_message_has_its_place_an_excerpt_and_the_proposal(cli):
    result = cli("check", write("a.bas", "A title\n\n 10 PRINT 1\n 20 G0TO 10\n"))
    assert result.status == 1
    message, *rest = result.out.splitlines()
    assert message.startswith("a.bas:4:10: error in line 20: ")
    assert rest == [
        "    20 G0TO 10",
        "            ^",
        "    proposal: `G0TO` becomes `GOTO` (strong evidence)",
        "a.bas: 1 error, 0 warnings",
    ]


def test_warnings_alone_pass(cli):
    result = cli("check", write("a.bas", "10 PRINT X\n"))
    assert (result.status, result.out.count("warning in line 10")) == (0, 1)


def test_an_unreadable_file_does_not_stop_the_others(cli):
    result = cli("check", "none.bas", write("a.bas", "10 GOTO 99\n"), "--json")
    missing, checked = json.loads(result.out)["files"]
    assert result.status == 2
    assert missing["failure"] in result.err
    assert checked["findings"] == [
        {
            "row": 1,
            "column": 9,
            "line": 10,
            "severity": "error",
            "code": "missing-line",
            "message": "there is no line 99",
            "excerpt": "10 GOTO 99\n        ^",
            "repair": None,
            "confidence": None,
        }
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "shift-jis", "euc-jp"])
def test_suggestions_apply_and_leave_the_listing_alone(cli, encoding):
    text = SCAN.replace("N=", "標識の数＝").replace("IF NO", "ＩＦ ＮＯ").replace("\n", "\r\n")
    assert cli("check", write("a.bas", text, encoding), "--suggest", "e.toml").status == 1
    assert Path("a.bas").read_bytes() == text.encode(encoding)
    errata = Path("e.toml").read_text(encoding="utf-8")
    assert errata.count("Unreviewed proposal") == errata.count("[[erratum]]") == 3
    assert places(cli("check", "a.bas", "--errata", "e.toml", "--json")) == []


def test_suggestions_follow_the_given_errata_in_the_numbers_of_the_scan(cli):
    entry = 'kind="renumber"\nline=30\nlast=30\nto=130\nstarts="IF"\nevidence="The page."'
    given = write("given.toml", f"format=1\n[[erratum]]\n{entry}\n")
    cli("check", write("a.bas", SCAN), "--errata", given, "--suggest", "e.toml")
    assert places(cli("check", "a.bas", "--errata", "e.toml", "--json")) == []
    assert "The page." in Path("e.toml").read_text(encoding="utf-8")


def test_suggest_writes_over_neither_the_listing_nor_reviewed_errata(cli):
    write("a.bas", SCAN)
    reviewed = write("e.toml", (CASES / "tag_mortality/errata.toml").read_text(encoding="utf-8"))
    for target in ("a.bas", reviewed):
        before = Path(target).read_bytes()
        assert cli("check", "a.bas", "--suggest", target).status == 2
        assert Path(target).read_bytes() == before
    assert cli("check", "a.bas", "a.bas", "--suggest", "new.toml").status == 2


def test_a_proposal_that_cannot_apply_is_left_out(cli):
    text = "PRINT 2\nPRINT 3\nPRINT 4\nPRINT 5\nPRINT 6\nPR1NT 7\n"  # errata need line numbers
    result = cli("check", write("a.bas", text), "--suggest", "e.toml")
    assert "left out 1" in result.err
    assert "[[erratum]]" not in Path("e.toml").read_text(encoding="utf-8")


def test_one_odd_number_is_no_sign_of_k_basic(cli):
    result = cli("check", write("a.bas", "10 PRINT 2.5E-9#\n"), "--dialect", "gw")
    assert "kbasic" not in result.err


def test_a_pdf_is_checked_and_its_errata_apply(cli):
    figure = Figure()
    for at, row in enumerate(["10 INPUT N", "20 PRINT N*2", "30 G0TO 10", "40 END"]):
        figure.text(0.1, 0.8 - 0.04 * at, row, family="monospace")
    with rc_context({"pdf.fonttype": 42}):
        figure.savefig("a.pdf")
    assert (30, "syntax") in places(cli("check", "a.pdf", "--json", "--suggest", "e.toml"))
    assert cli("check", "a.pdf", "--pages", "1", "--errata", "e.toml").status == 0


def test_pictures_are_one_listing_whose_doubts_and_gaps_are_findings(cli, monkeypatch):
    doubt = Doubt(5, 6, ("3",), "`8` may be `3`")
    lines = (ScannedLine("10 N=8", 1, (doubt,)), ScannedLine("20 PRINT N", 2))
    scan = ScannedListing("1.png", lines, problems=("a row was left out",))
    monkeypatch.setattr(reading, "read_listing", lambda *_, **__: scan)
    for name in ("1.png", "2.png"):
        Path(name).write_bytes(b"\x89PNG\r\n\x1a\n")
    result = cli("check", "1.png", "2.png")
    assert result.status == 1
    assert "error in line 10: a row was left out [scan-incomplete]" in result.out
    assert "1.png:1:6: warning in line 10: on page 1, `8` may be `3` [scan-doubt]" in result.out


@pytest.mark.parametrize("listing", sorted(CASES.glob("*/*.bas")), ids=lambda p: p.parent.name)
def test_our_companions_have_no_error(cli, listing):
    assert cli("check", listing).status == 0


def test_kitada_as_scanned_and_corrected(cli, shared):
    paper, errata = shared / "papers/kitada.txt", CASES / "tag_mortality/errata.toml"
    write("k.bas", cli("extract", paper).out)
    found = places(cli("check", "k.bas", "--json", "--suggest", "e.toml"))
    assert {(80, "syntax"), (720, "numbered-continuation"), (330, "gosub-never-returns")} < {*found}
    assert places(cli("check", "k.bas", "--errata", errata, "--json")) == []
    # Only the paper's results can tell that the formats lost a digit.
    reviewed = cli("extract", paper, "--errata", errata).out.replace('.######"', '.#####"')
    assert cli("extract", paper, "--errata", "e.toml").out == reviewed


def test_akamine_as_scanned_and_corrected(cli, shared):
    write("a.bas", cli("extract", shared / "papers/akamine.txt").out)
    assert places(cli("check", "a.bas", "--json")) == [
        (90, "quote"),
        (400, "quote"),
        (500, "no-data"),
    ]
    errata = CASES / "salmon_return/errata.toml"
    assert places(cli("check", "a.bas", "--errata", errata, "--json")) == [(500, "no-data")]
    cli("check", "a.bas", "--suggest", "e.toml")
    proposed, reviewed = (cli("extract", "a.bas", "--errata", e).out for e in ("e.toml", errata))
    assert proposed == reviewed
