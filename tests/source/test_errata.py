import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asprinted.errors import InputError
from asprinted.source import errata as e
from asprinted.source.paper import find_listings
from asprinted.source.reader import parse_listing
from asprinted.textio.reading import read_text

CASES = Path(__file__).resolve().parents[2] / "basic_src"
WHY = {"evidence": "Because."}
SCAN = """10 PRlNT “A”；X
20 IF X THEN GOTO
100
30 Else goto 60
4O Y=X*X
50 PRINT "A LONG
WORD"
Page 12
PRINT Y
70 END
"""
ENTRIES = [
    e.Replace(line=10, old='lNT "A"', new='INT "A"', **WHY),
    e.Unwrap(line=20, starts="100", gap=" ", **WHY),
    e.Join(line=30, starts="Else", **WHY),
    e.Renumber(line=40, last=50, to=30, starts="Y=", **WHY),
    e.Number(line=40, old="4O", **WHY),
    e.Unwrap(line=50, starts="WORD", gap=" ", **WHY),
    e.Delete(line=50, starts="Page", **WHY),
    e.Number(line=60, old="", starts="PRINT Y", **WHY),
    e.Insert(line=65, text="STOP", **WHY),
    e.Insert(line=100, text="RETURN", **WHY),
]
CORRECT = """10 PRINT “A”；X
20 IF X THEN GOTO 100
   Else goto 60
30 Y=X*X
40 PRINT "A LONG WORD"
60 PRINT Y
65 STOP
70 END
100 RETURN
"""


def apply(text, *entries):
    return e.apply_errata(text, e.Errata("errata.toml", entries))


def test_every_kind_in_any_order():
    assert apply(SCAN, *ENTRIES) == CORRECT
    assert apply(SCAN, *reversed(ENTRIES)) == CORRECT


def test_a_run_gets_the_same_program_and_the_rows_of_the_scan(write):
    scan = ("A title\n\n" + SCAN).replace("\n", "\r\n").encode("cp932")
    listing = parse_listing(scan, errata=write(e.format_errata(ENTRIES)))
    assert listing.text() == parse_listing(CORRECT).text()
    assert [(line.number, line.row) for line in listing.lines[:4]] == [
        (10, 3),
        (20, 4),
        (30, 7),
        (40, 8),
    ]


def test_a_repaired_quote_shields_its_string_from_normalisation(write):
    path = write(e.format_errata([e.Replace(line=1, old="t (", new="t |(", **WHY)]))
    assert parse_listing("1 Print （Ａ）|", errata=path).text() == "1 Print |（Ａ）|\n"


@pytest.mark.parametrize("entry", ENTRIES)
def test_no_entry_applies_twice(entry):
    with pytest.raises(
        InputError, match=rf"erratum 1 \({entry.kind}, {entry.place}\) does not apply"
    ):
        apply(CORRECT, entry)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (e.Replace(line=15, old="A", new="B", **WHY), "there is no line 15"),
        (e.Replace(line=10, old="Z", new="B", **WHY), "which reads `10 A=A\\+1`"),
        (e.Replace(line=10, old="A", new="B", **WHY), "2 times, not 1"),
        (e.Replace(line=10, old="+", new="+1", **WHY), "already reads"),
        (e.Join(line=10, starts="A", **WHY), "no line above"),
        (e.Renumber(line=10, last=15, to=1, starts="A", **WHY), "no line 15"),
        (e.Renumber(line=10, last=10, to=20, starts="A", **WHY), "two lines the number 20"),
    ],
)
def test_an_entry_that_does_not_fit_says_why(entry, message):
    with pytest.raises(InputError, match=message):
        apply("10 A=A+1\n20 END\n", entry)


def test_replace_can_repeat_and_split_a_line():
    twice = e.Replace(line=10, old="O", new="0", count=2, **WHY)
    split = e.Replace(line=10, old=" 20 ", new="\n20 ", **WHY)
    assert apply("10 A=1OO 20 END", twice, split) == "10 A=100\n20 END"


ENTRY = 'format = 1\n[[erratum]]\nkind = "join"\nline = 10\nstarts = "A"\nevidence = "x"\n'


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "", "starts with `format = 1`"),
        ("format = 1", "format = 2", "format 2 is newer"),
        ("[[erratum]]", "[erratum]", "double brackets"),
        ("[[erratum]]", "[[errata]]", "errata: unknown key; did you mean 'erratum'"),
        ('"join"', '"mend"', r"erratum\[1\].kind: must be one of delete, insert"),
        ("line = 10", 'line = "10"', "line: must be a whole number"),
        ("line = 10", "", "`line` is required"),
        ("starts", "begins", "begins: unknown key; there is line, evidence, starts"),
        ('"x"', '" "', "evidence: must not be empty"),
    ],
)
def test_a_bad_file_is_explained(write, old, new, message):
    with pytest.raises(InputError, match=message):
        e.load_errata(write(ENTRY.replace(old, new)))


@given(st.text(st.characters(codec="ascii") | st.sampled_from("“漢\u2028"), min_size=1))
def test_a_written_file_reads_back(tmp_path, fragment):
    entries = (*ENTRIES, e.Replace(line=1, old=fragment, new="", **WHY))
    (tmp_path / "e.toml").write_text(e.format_errata(entries), "utf-8")
    assert e.load_errata(tmp_path / "e.toml").entries == entries


def test_every_control_code_is_written_as_toml_that_python_reads(write):
    entry = e.Replace(line=1, old="".join(map(chr, range(128))) + "\\e", new="", **WHY)
    assert e.load_errata(write(e.format_errata([entry]))).entries == (entry,)


def test_a_run_without_errata_does_not_import_pydantic(write):
    code = (
        "import sys, asprinted; asprinted.load(sys.argv[1]).run(); print('pydantic' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, write("10 PRINT 1")],
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.endswith("False\n")


def corrected(shared, paper, case):
    scan = find_listings(read_text(shared / "papers" / paper))[0].text
    errata = CASES / case / "errata.toml"
    text = e.apply_errata(scan, errata)
    assert parse_listing(scan, errata=errata).text() == text
    with pytest.raises(InputError, match="does not apply"):
        e.apply_errata(text, errata)
    return {line.number: line.text.strip() for line in parse_listing(text).lines}


def test_kitada_jumps_land_where_the_paper_says(shared):
    lines = corrected(shared, "kitada.txt", "tag_mortality")
    assert list(lines) == list(range(10, 920, 10))
    assert [lines[n].split()[0] for n in (720, 800, 820, 910)] == [
        "Input",
        "End",
        "Print",
        "Return",
    ]
    assert lines[840].startswith("/")
    assert all(text.count("|") % 2 == 0 for text in lines.values())
    assert [len(re.findall(r"\.(#+)", lines[n])[0]) for n in (770, 780, 790)] == [6, 6, 6]


def test_akamine_prints_its_elements(shared):
    lines = corrected(shared, "akamine.txt", "salmon_return")
    assert lines[90] == lines[400]
    assert lines[90].split('"')[1::2] == ["A(", ",", ")="]
