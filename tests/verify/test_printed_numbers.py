"""A command's output, as R, Fortran and C print it."""

import math

import pytest

from asprinted.verify.ports.printed import read_output
from asprinted.verify.results.report import Status


def read(text, size=None):
    return read_output(text, ["x", "x2"]).with_sizes({"x": size})


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        (" x   1.5000000000000000        2.50000000E-03", [1.5, 0.0025]),
        ("x 1.0D+00 -.25d-2 1.5Q1 0.1234-100 5.", [1, -0.0025, 15, 0.1234e-100, 5]),
        ("x 3*1.5, 2", [1.5, 1.5, 1.5, 2]),
        ("x Inf -Infinity +Inf TRUE F", [math.inf, -math.inf, math.inf, 1, 0]),
        ("x = 1e+05", [1e5]),
        ('[1] "x 4 5"', [4, 5]),
        ("x 1 2\nx 3 4", [1, 2, 3, 4]),
        ("x\n[1] 1 2\n[3] 3", [1, 2, 3]),
        ("x\n     [,1] [,2]\n[1,]    1    2\n[2,]    3    4", [1, 2, 3, 4]),
        ("x is next\nx2 7\nxx 8\nx 9\nx was that\n10", [9]),
    ],
)
def test_numbers(text, numbers):
    assert read(text).values["x"].numbers.tolist() == numbers


def test_missing_values_are_not_numbers():
    assert all(map(math.isnan, read("x NA NaN -nan").values["x"].numbers))


@pytest.mark.parametrize(("size", "numbers"), [(2, [1, 2]), (5, [1, 2, 3, 4, 5]), (3, [1, 2])])
def test_bare_rows_continue_a_line_only_if_they_complete_it(size, numbers):
    assert read(" x 1 2\n 3 4\n 5\n\n 6", size).values["x"].numbers.tolist() == numbers


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x 1.5 ******", "too wide for its format"),
        ("x 1\nx 1.0-2.0", "'1.0-2.0' is not a number"),
        ("x 999999999*1", "more than 250,000 numbers"),
        ("x twelve", "'twelve' is not a number"),
        ("X 1", "write 'X' as 'x'"),
        ("x", "give the values after the name"),
        ("", "no name at all"),
    ],
)
def test_what_cannot_be_read_is_named(text, said):
    outcome = read(text)
    assert "x" not in outcome.values
    assert said in outcome.unread["x"]


def test_few_printed_digits_buy_no_tolerance():
    assert read("x 0 8 776.8698").values["x"].slack == pytest.approx([0, 5e-6, 5e-5])


def test_a_refusal_outweighs_any_number():
    run = read("x 1\n refused  Z is   negative\nx2 3").run
    assert (run.status, run.detail) == (Status.REFUSED, "Z is negative")
