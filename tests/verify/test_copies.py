"""A listing is known by its code, whatever else a copy changes."""

import itertools
import re

import pytest

from asprinted.source import errata as e
from asprinted.verify import load_case, verify_case
from asprinted.verify.engine import update_recorded
from asprinted.verify.originals.papers import Papers
from asprinted.verify.originals.tokens import line_hash
from asprinted.verify.results.report import Status, sha256_of

SCAN = """\
10 /Mean weight of a sample
20 Input |尾数 | ; K
30 If K > 0
Goto 50
40 Else goto 140
60 /Sum
70 For I = l to K
80 Input |体重 | ; W
90 Let S = S+W
100 Next I
110 Input "Print it (Y, N)" ; A$
120 If A$ <> "Y" then End
130 Print 平均は | ; S/K
140 Print using "Total = ###.#" ; S : End
150 Print |魚がいません|
"""
WHY = {"evidence": "Because."}
ERRATA = (
    e.Join(line=40, starts="Else", **WHY),
    e.Renumber(line=60, last=150, to=50, starts="/Sum", **WHY),
    e.Replace(line=70, old="= l to", new="= 1 to", **WHY),
    e.Replace(line=130, old="Print 平", new="Print |平", **WHY),
)
CASE = f"""\
format = 1
title = "Mean weight"

[original]
sha256 = "{sha256_of(SCAN)}"
errata = "errata.toml"
answers = ["{{weights.size}}", "{{weights}}", "Y"]
refuses = ["魚がいません"]
read = {{ mean = {{ printed = "平均は {{}}" }}, total = {{ printed = "Total = {{}}" }} }}

[[examples]]
name = "three"
inputs = {{ weights = [2, 3, 7] }}
paper.mean = {{ value = "4", place = "Text" }}
paper.total = {{ value = "12.0", place = "Text" }}

[[examples]]
name = "none"
original = {{ answers = ["0"] }}
refused = "No fish."
"""


def after(entries):
    return e.apply_errata(SCAN, e.Errata("errata", tuple(entries)))


RIGHT = after(ERRATA)


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    folder = tmp_path_factory.mktemp("case")
    files = {"case.toml": CASE, "errata.toml": e.format_errata(ERRATA), "paper.txt": SCAN}
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    assert update_recorded(load_case(folder), papers=Papers([folder / "paper.txt"]))
    return load_case(folder)


@pytest.fixture
def verified(case, tmp_path):
    def verify(text, encoding="utf-8"):
        (tmp_path / "論文 (1).dat").write_text(text, encoding)
        return verify_case(case, papers=Papers([tmp_path]))

    return verify


def assert_ran(report):
    assert report.problems == ()
    assert report.ok
    assert report.examples[0].runs["original"].status == Status.RAN
    assert report.examples[1].runs["original"].detail == "it printed '魚がいません'"


@pytest.mark.parametrize(
    "change",
    [
        str.upper,
        str.lower,
        lambda text: text.replace(" = ", "=").replace(" ; ", ";").replace("Goto", "Go to"),
        lambda text: re.sub(r"\|.*\|", "|Total = 99 ソ|", text),
        lambda text: text.replace("|", '"'),
        lambda text: text.replace("ません|", "ません」"),
        lambda text: re.sub(r"^ *\d+ /.*\n", "", text, flags=re.MULTILINE),  # One is jumped to.
        lambda text: text.replace("/Sum", "Rem 合計").replace("S+W", "S+W 'add") + "200 /End\n",
        lambda text: text.replace("0\nGoto", "0 : Goto"),
    ],
)
def test_a_copy_with_the_same_code_runs(verified, change):
    assert_ran(verified(change(RIGHT), "cp932"))


@pytest.mark.parametrize("done", [c for n in range(4) for c in itertools.combinations(ERRATA, n)])
def test_a_copy_may_need_any_of_the_errata(verified, done):
    report = verified(after(done).upper().replace("平均は", "MEAN"))
    assert_ran(report)
    assert f"Errata that it needed: {4 - len(done)} of 4." in report.notes[-1]


def test_a_lost_comment_does_not_stop_a_renumbering(verified):
    assert_ran(verified(SCAN.replace("60 /Sum\n", "")))


@pytest.mark.parametrize(
    ("text", "old", "new", "fault"),
    [
        (RIGHT, "S+W", "S-W", "other code in line 80"),
        (SCAN, "S+W", "S-W", "other code in line 90"),
        (SCAN, "goto 140", "goto 130", "other code in line 40"),
        (SCAN, "S/K", "S*K", "other code in line 130"),
        (RIGHT, "###.#", "###.##", "other code in line 130"),
        (RIGHT, '"Y"', '"N"', "other code in line 110"),
        (RIGHT, " 90 Next I\n", "", "it lacks line 90"),
        (SCAN, "100 Next I\n", "", "it lacks line 100"),
        (RIGHT, "80 Let", "75 Let W = 1\n80 Let", "it adds line 75"),
        (RIGHT, "/Sum", "Let S = 1", "other code in line 50"),
    ],
)
def test_other_code_fails_and_names_just_its_lines(verified, text, old, new, fault):
    assert old in text
    report = verified(text.replace(old, new))
    assert not report.ok
    assert [problem.rpartition(": ")[2] for problem in report.problems] == [f"{fault}."]
    assert report.examples[0].runs["original"].status == Status.RECORDED


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ('PRINT "A";X:REM B', '?"other" ; x \' c'),
        ("IF A THEN GOTO 10 ELSE X=0.5", "if a then go to10:else x = .5:"),
        ('LINE INPUT "A";A$', 'LINE INPUT "B";A$'),
        ('PRINT "A', 'PRINT "B"'),
        ("DATA 1, 2,a", "DATA 1,2 ,A"),
        ('PRINT USING " ## ##";A;B;"X"', 'PRINT USING "##   ##";A;B;"Y"'),
    ],
)
def test_lines_with_the_same_code(one, other):
    assert line_hash(one, "n88") == line_hash(other, "n88") != ""


@pytest.mark.parametrize(
    "line",
    [
        'A$="@"',
        'IF A$="@" THEN END',
        'PRINT A$="@"',
        'PRINT "@"<A$',
        'PRINT LEN("@")',
        'PRINT USING "@ #";X',
        'PRINT#1,"@"',
        'PRINT "@1"',
        'OPEN "@" FOR INPUT AS 1',
        'A$=INPUT$(1)+"@"',
        'IF X THEN PRINT "A" ELSE A$="@"',
        "DATA 1,'@",
        "REMAIN=@",
        'PRINT "\'";@',
    ],
)
def test_what_decides_a_result_is_code(line):
    assert line_hash(line.replace("@", "2"), "n88") != line_hash(line.replace("@", "3"), "n88")
    if "@1" not in line:
        assert line_hash(line.replace("@", "A"), "n88") != line_hash(line.replace("@", "B"), "n88")


def test_a_blank_that_separates_tokens_counts():
    assert line_hash("PRINT A B", "n88") != line_hash("PRINT AB", "n88")
    assert line_hash('PRINT USING "# #";A', "n88") != line_hash('PRINT USING "##";A', "n88")


def test_stored_hashes_keep_their_meaning():
    tokens = 'PRINT\n""\n;\nX\n1\n+\n.5\n:\nA\n$\n=\n"Y"'
    assert line_hash('? "x";x1+0.5:a$="y"', "gw") == sha256_of(tokens)[:8]
