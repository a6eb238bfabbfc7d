import numpy as np
import pytest

import asprinted
from asprinted.errors import InputError
from asprinted.verify.case.readings import read_reading
from asprinted.verify.listings.readout import PrintStyle, UnreadableError, read_value
from asprinted.verify.results.values import Value, gap

LISTING = """\
10 N=2:DIM A(3,3):T$="X"
20 FOR I=1 TO N:FOR J=1 TO N:A(I,J)=10*I+J:NEXT J,I
30 PRINT "SELF = 9":PRINT "F =";-1.5E-09;"F=";7
40 PRINT "TABLE 1"
50 FOR I=1 TO N:PRINT "AGE";I;A(I,1);-A(I,2):NEXT I
60 PRINT "TOTAL";1;2;3:LPRINT "ON PAPER";8
"""


def read(entry, listing=LISTING, dialect="n88"):
    program = asprinted.loads(listing, dialect=dialect)
    reading = read_reading(entry)
    style = PrintStyle.of(program.text, dialect)
    return read_value(program.run(), reading, style, {"v": np.array([1, 100])})


@pytest.mark.parametrize(
    ("entry", "expected"),
    [
        ("n", 2),
        ("A(2, 1)", 21),
        ("A(0..N-1, 2)", [0, 12]),
        ("A(1..N, 1..N)", [[11, 12], [21, 22]]),
        ({"variable": "A(1..N, 1..N)", "times": "v", "scale": 2}, [2422, 4442]),
        ({"printed": "F = {}"}, [-1.5e-9, 7]),
        ({"printed": "{_} {}", "after": "TABLE", "before": "TOTAL"}, [11, 21]),
        ({"printed": "ON PAPER {}"}, 8),
        ({"printed": "AGE {_} {...}"}, [11, -12, 21, -22]),
    ],
)
def test_reading(entry, expected):
    value = read(entry)
    assert value.numbers.reshape(value.shape).tolist() == expected


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("Q", "no variable Q"),
        ("B(1)", "no array B"),
        ("A(1)", "takes 2 subscripts"),
        ("A(1..N+2, 1)", "needs 1..4, but the DIM is 3"),
        ({"printed": "G = {}"}, "nothing like"),
        ({"printed": "{}", "after": "TABLE 2"}, "did not print 'TABLE 2'"),
    ],
)
def test_what_is_not_there(entry, message):
    with pytest.raises(UnreadableError, match=message):
        read(entry)


@pytest.mark.parametrize(
    ("dialect", "statement", "same", "other"),
    [
        ("n88", "PRINT .5", 0.5000004, 0.5001),
        ("n88", "PRINT 12", 12, 12.01),
        ("n88", 'PRINT USING "#.#";.5', 0.54, 0.56),
        ("n88", 'PRINT USING "###";12', 11.6, 13),
        ("n88", 'PRINT USING "#,###.#";1234.5', 1234.54, 1234.6),
        ("kbasic", 'Print using "#.#";.55', 0.59, 0.49),
        ("kbasic", 'Print using "##.#";-.55', -0.59, -0.49),
    ],
)
def test_a_printed_number_stands_only_for_what_would_print_so(dialect, statement, same, other):
    value = read({"printed": "{}"}, f"10 {statement}", dialect)
    assert gap(value, Value.exact(np.array(same))) == 0
    assert gap(value, Value.exact(np.array(other))) > 0


def test_rows_count_from_either_end_and_skip_blank_ones():
    listing = "10 FOR I=1 TO 5:PRINT I*I:PRINT:NEXT"
    assert read({"printed": "{}", "rows": -2}, listing).numbers.tolist() == [16]
    assert read({"printed": "{}", "rows": [2, -2]}, listing).numbers.tolist() == [4, 9, 16]
    with pytest.raises(UnreadableError, match="printed 5 rows"):
        read({"printed": "{}", "rows": -6}, listing)
    with pytest.raises(InputError, match="counted from 1"):
        read({"printed": "{}", "rows": 0}, listing)
