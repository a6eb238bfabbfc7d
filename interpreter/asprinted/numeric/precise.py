"""Elementary functions in fixed point, on ints that count units of 2**-183.

They are good to 70 bits or more, so rounding them to 56 gives the nearest double in all but
about one case in 20,000. They use no C library, so every machine gives the same bits.
"""

from functools import cache
from math import isqrt

from asprinted.numeric.formats import ONE, SCALE, UNIT, UNITS

# Reducing an angle as large as 2**127 needs this many places of pi.
_WIDE = 2 * SCALE + 64


def _odd_series(x: int, sign: int, scale: int) -> int:
    """atan (sign -1) or atanh (sign 1) of a small positive x."""
    square = x * x >> scale
    total, n, factor = 0, 1, 1
    while x:
        total += factor * (x // n)
        x = x * square >> scale
        n += 2
        factor *= sign
    return total


@cache
def _half_pi() -> int:
    one = 1 << _WIDE
    return 8 * _odd_series(one // 5, -1, _WIDE) - 2 * _odd_series(one // 239, -1, _WIDE)


def full_turn() -> int:
    """2 * pi"""
    return _half_pi() >> (_WIDE - SCALE - 2)


@cache
def log_step(j: int) -> int:
    """log(j / 256)"""
    return 2 * _odd_series(ONE * (j - 256) // (j + 256), 1, SCALE)


LN2 = log_step(512)
_EXP_STEP = LN2 >> 8
_STEPS_PER_UNIT = 1 / _EXP_STEP


@cache
def exp_step(j: int) -> int:
    """2 ** (j / 256)"""
    x = j * _EXP_STEP
    total, term, n = 0, ONE, 0
    while term:
        total += term
        n += 1
        term = (term * x >> SCALE) // n
    return total


def exp_tail(r: float) -> float:
    """exp(r) - 1 - r. It is below 2**-20, so a float is good enough."""
    return r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)))))


def log_tail(u: float) -> float:
    """log(1 + u) - u + u*u/2, likewise."""
    return u * u * u * (1 / 3 - u * (1 / 4 - u * (1 / 5 - u * (1 / 6 - u * (1 / 7 - u / 8)))))


def exp(x: int) -> tuple[int, int]:
    """e**x as n and k, where n / 2**k counts the units. Needs |x| below about 120."""
    steps = round(x * _STEPS_PER_UNIT)
    rest = x - steps * _EXP_STEP
    tail = exp_tail(rest * UNIT)
    return exp_step(steps & 255) * (ONE + rest + int(tail * UNITS)), SCALE - (steps >> 8)


def log(x: int) -> int:
    """The logarithm of a positive x."""
    length = x.bit_length()
    j = ((x >> (length - 10)) + 1) >> 1
    small = ((x << (SCALE + 9)) >> length) // j - ONE
    tail = log_tail(small * UNIT)
    near = small - (small * small >> (SCALE + 1)) + int(tail * UNITS)
    return (length - SCALE - 1) * LN2 + log_step(j) + near


def sine(x: int, quarters: int = 0) -> int:
    """sin(x + quarters * pi/2)"""
    quarter = _half_pi()
    turns, rest = divmod((x << (_WIDE - SCALE)) + (quarter >> 1), quarter)
    rest = (rest - (quarter >> 1)) >> (_WIDE - SCALE)
    turns += quarters
    square = rest * rest >> SCALE
    term, n = (ONE, 0) if turns & 1 else (rest, 1)
    negligible = abs(term) >> 80
    total = 0
    while abs(term) > negligible + 1:
        total += term
        term = -((term * square >> SCALE) // ((n + 1) * (n + 2)))
        n += 2
    return -total if turns & 2 else total


def arctangent(x: int) -> int:
    if x < 0:
        return -arctangent(-x)
    if x < ONE >> 4:
        return _odd_series(x, -1, SCALE)
    return 2 * arctangent((x << SCALE) // (ONE + isqrt(ONE * ONE + x * x)))
