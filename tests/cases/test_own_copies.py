"""The two printed listings, as other people would type or scan them. These need the papers."""

import itertools
import re
from contextlib import suppress

import pytest

from asprinted.errors import InputError
from asprinted.source.errata import Errata, apply_errata, load_errata
from asprinted.source.paper import find_listings
from asprinted.textio.reading import read_text
from asprinted.verify import load_case, verify_case
from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.originals.fitting import fit_errata
from asprinted.verify.originals.papers import Papers
from asprinted.verify.originals.stand_in import load_recorded
from asprinted.verify.results.report import Status

PAPERS = {"tag_mortality": "kitada.txt", "salmon_return": "akamine.txt"}
COMMENT_LINE = re.compile(r"^( *\d+ +(?:/|REM)).*\n", re.MULTILINE)


def errata_of(name):
    return load_errata(builtin_cases()[name] / "errata.toml")


def scanned(shared, name):
    return find_listings(read_text(shared / "papers" / PAPERS[name]))[0].text


def reworded(text):
    text = COMMENT_LINE.sub(r"\1 NOTE 1: F = 2\n", text)
    text = re.sub(r"\|[^|\n]*\|", "|F = 1 2 3 ソ表|", text)
    text = re.sub(r'" +([FMZ]) ="', r'"rate \1:"', text)
    return text.replace('"N="', '"ORDER"').replace('"A("', '"B["').replace('")="', '"] IS"')


FORMS = {
    "upper case in Shift-JIS": lambda text: text.upper().encode("cp932"),
    "lower case": lambda text: text.lower().encode(),
    "reworded": lambda text: reworded(text).encode(),
    "without comments": lambda text: COMMENT_LINE.sub("", text).encode(),
}


def verified(name, content, folder):
    (folder / "my copy").write_bytes(content)
    return verify_case(load_case(builtin_cases()[name]), papers=Papers([folder]))


@pytest.mark.parametrize(
    ("form", "corrected"),
    [
        ("upper case in Shift-JIS", True),
        ("lower case", False),
        ("reworded", True),
        ("reworded", False),
        ("without comments", False),
    ],
)
@pytest.mark.parametrize("name", PAPERS)
def test_a_copy_with_the_same_code_runs(shared, tmp_path, name, corrected, form):
    text = scanned(shared, name)
    text = apply_errata(text, errata_of(name)) if corrected else text
    report = verified(name, FORMS[form](text), tmp_path)
    assert report.problems == ()
    assert report.ok
    assert report.examples[0].runs["original"].status == Status.RAN


def test_a_copy_may_need_any_of_the_errata(shared):
    scan, entries = scanned(shared, "tag_mortality"), errata_of("tag_mortality").entries
    code, tried = load_recorded(builtin_cases()["tag_mortality"]).code, 0
    for size in (1, 4, 7):
        for done in list(itertools.combinations(entries, size))[:: 4 if size == 4 else 1]:
            with suppress(InputError):  # Some subsets give two lines one number.
                copy = apply_errata(scan, Errata("", done)).upper()
                fitted, tried = fit_errata(copy, entries, code), tried + 1
                assert (fitted.wrong, len(fitted.applied)) == ([], len(entries) - size)
    assert tried > 15


@pytest.mark.parametrize(
    ("name", "corrected", "line", "old", "new"),
    [
        ("tag_mortality", True, 760, "-", "+"),
        ("tag_mortality", False, 780, "-", "+"),
        ("tag_mortality", False, 720, "800", "810"),
        ("tag_mortality", True, 770, "#.", "##."),
        ("tag_mortality", True, 710, '"Y"', '"N"'),
        ("salmon_return", False, 170, "-", "+"),
    ],
)
def test_one_change_names_its_line_alone(shared, tmp_path, name, corrected, line, old, new):
    text = scanned(shared, name)
    text = apply_errata(text, errata_of(name)) if corrected else text
    row = re.search(rf"^ *{line} .*", text, re.MULTILINE)[0]
    report = verified(name, text.replace(row, row.replace(old, new, 1)).encode(), tmp_path)
    assert not report.ok
    assert [re.findall(r"\d+", problem) for problem in report.problems] == [[str(line)]]
