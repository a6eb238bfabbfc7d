"""Stops, quotes, dust and rules: what OCR is least sure of, from the pixels to the listing."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import ImageDraw

from asprinted.proofread.reading import read_listing
from asprinted.scan.strokes import classes_of

STOPS = [
    '10 PRINT "ENTER THE AGE OF A FISH."',
    "20 INPUT A:B=1.5:C=2.25:D=0.5",
    "30 DATA 4,14,24,34,44,54",
    "40 PRINT A*B+C*D:E=3.75:END",
]


@pytest.fixture
def read(typeset, tmp_path):
    def read(page):
        typeset.scanned(page, skew=0.4).save(tmp_path / "page.png")
        return read_listing([tmp_path / "page.png"])

    return read


def blot(typeset, page, row, column, height, radius, ink=0):
    x, y = typeset.place(row, column, height)
    ImageDraw.Draw(page).ellipse((x - radius, y - radius, x + radius, y + radius), fill=ink)


def test_wrapped_rows_that_have_no_letter(typeset, read):
    lines = [
        '10 PRINT "THE WEIGHT IN GRAMS IS";',
        '20 PRINT "THAT IS ALL FOR A WEEK."',
        "30 FOR I=1 TO 20:PRINT I*20:NEXT:",
        '40 PRINT "LENGTH..........................."',
        "50 PRINT SQR(ABS(WEIGHT-LENGTH*3))",
        "60 END",
    ]
    rows = typeset.wrapped("\n".join(lines), 32)
    assert {'";', '."', ":", "))"} <= set(rows)
    assert read(typeset.draw([rows], width=32)).text.splitlines() == lines


def test_a_stop_alone_in_the_last_cell_of_a_row(typeset, read):
    lines = [
        *STOPS[:3],
        '40 PRINT "The weight in grams is not known"',
        '50 PRINT "Age                  ..... years"',
        '60 PRINT "The length of the fish is known"',
    ]
    rows = typeset.wrapped("\n".join(lines), 32)
    assert rows[-4].endswith("  .")
    assert read(typeset.draw([rows], width=32)).text.splitlines() == lines


@pytest.mark.parametrize(
    ("row", "column", "height"),
    [(0, 15, 0.1), (1, 2, 0.5), (2, 11, 1.15), (2, 30, -0.4), (3, -1.5, 0.1)],
    ids=["between words", "after a number", "over a digit", "between rows", "in the margin"],
)
def test_dust_is_not_print(typeset, read, row, column, height):
    page = typeset.draw([STOPS], width=36)
    blot(typeset, page, row, column, height, 3.2)
    assert read(page).text.splitlines() == STOPS


def test_a_worn_decimal_point_is_not_taken_for_dust(typeset, read):
    page = typeset.draw([STOPS], width=36)
    blot(typeset, page, 1, 20, 0.1, 12, ink=255)
    blot(typeset, page, 1, 20, 0.1, 3.2)
    assert read(page).text.splitlines() == STOPS


def test_a_speck_that_may_be_a_leading_point_is_marked(typeset, read):
    page = typeset.draw([[*STOPS[:3], "40 PRINT A*B+C*D:E= 75:END"]], width=36)
    blot(typeset, page, 3, 19, 0.1, 3.2)
    assert [(doubt.start, doubt.alternatives) for doubt in read(page).lines[3].doubts] == [
        (19, (".",))
    ]


def test_rules_of_stars(typeset, read):
    lines = ["10 '" + "*" * 50, "20 '*" + " *" * 24, "30 '" + "*" * 50, "40 PRINT 2*3", "50 END"]
    rows = [*typeset.prose(40)[:2], *typeset.wrapped("\n".join(lines), 34)]
    assert read(typeset.draw([rows], width=34)).text.splitlines() == lines


@pytest.mark.parametrize("face", ["SERIF", "SANS"])
def test_narrow_signs_side_by_side_in_proportional_type(typeset, read, face):
    lines = [
        '10 PRINT "THAT IS RIGHT."',
        '20 A$="":PRINT "AT";A;",";B;:GOTO 40',
        "30 F=LOG(1+W*EXP(-M)):RETURN",
        '40 PRINT "WAIT......";I:END',
    ]
    assert read(typeset.draw([lines], getattr(typeset, face), 36)).text.splitlines() == lines


def test_a_blank_that_starts_a_wrapped_row_of_proportional_type(typeset, read):
    lines = [
        '10 PRINT "THE WEIGHT IN GRAMS IS NOT KNOWN"',
        '20 PRINT "THE AGE OF THE FISH IS NOT KNOWN"',
        '30 PRINT "THE LENGTH IN METRES HAS BEEN READ"',
        "40 END",
    ]
    rows = typeset.wrapped("\n".join(lines), 32)
    assert read(typeset.draw([rows], typeset.SANS, 36)).text.splitlines() == lines


@given(st.integers(0, 99), st.integers(1, 40), st.integers(1, 40))
def test_strokes_that_differ_by_a_fifteenth_are_two_classes(seed, short, tall):
    random = np.random.default_rng(seed)
    lengths = np.repeat([0.93, 1.0, np.nan], [short, tall, 1])
    means, _ = classes_of(lengths + random.uniform(-0.009, 0.009, len(lengths)), 0.01)
    np.testing.assert_allclose(means, lengths, atol=0.009)
    assert len(set(means[:-1])) == 2
