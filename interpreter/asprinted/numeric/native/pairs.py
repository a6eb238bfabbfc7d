"""Numbers of about 104 bits, each the sum of a high and a low float.

The steps are those of Dekker, "A floating-point technique for extending the available precision".
"""

from math import sqrt

from asprinted.numeric.formats import UNIT, UNITS

Pair = tuple[float, float]


def from_units(units: int) -> Pair:
    """A number of `precise` as a pair. Python works these out, when compiling."""
    high = units * UNIT
    return high, (units - int(high * UNITS)) * UNIT


def exact_sum(a: float, b: float) -> Pair:
    high = a + b
    part_of_b = high - a
    return high, (a - (high - part_of_b)) + (b - part_of_b)


def _tidy(large: float, small: float) -> Pair:
    high = large + small
    return high, small - (high - large)


def _halves(a: float) -> Pair:
    spread = a * (2.0**27 + 1.0)
    high = spread - (spread - a)
    return high, a - high


def _exact_product(a: float, b: float) -> Pair:
    high = a * b
    a_high, a_low = _halves(a)
    b_high, b_low = _halves(b)
    return high, (a_high * b_high - high + a_high * b_low + a_low * b_high) + a_low * b_low


def scale(a: Pair, power_of_two: float) -> Pair:
    return a[0] * power_of_two, a[1] * power_of_two


def add(a: Pair, b: Pair) -> Pair:
    high, low = exact_sum(a[0], b[0])
    return exact_sum(high, low + (a[1] + b[1]))


def multiply(a: Pair, b: Pair) -> Pair:
    high, low = _exact_product(a[0], b[0])
    return _tidy(high, low + (a[0] * b[1] + a[1] * b[0]))


def divide(a: Pair, b: Pair) -> Pair:
    guess = a[0] / b[0]
    return _tidy(guess, add(a, multiply(b, (-guess, 0.0)))[0] / b[0])


def root(a: Pair) -> Pair:
    """The square root of a positive number."""
    guess = sqrt(a[0])
    return _tidy(guess, add(a, _exact_product(guess, -guess))[0] / (guess + guess))
