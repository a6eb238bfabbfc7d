"""Elementary functions of pairs, and the rounding that makes them give Python's bits.

Python rounds an approximation that is good to about 70 bits: see `precise`. Ours is another that
is as good. Both round to the same number unless it lies very near a tie, and then we give up.
That happens about once in a thousand calls. The method is Ziv's, "Fast evaluation of elementary
mathematical functions with correctly rounded last bit".
"""

from collections.abc import Callable, Sequence
from math import factorial, floor, frexp, ldexp
from typing import Any

from asprinted.numeric import precise
from asprinted.numeric.formats import ONE, shorten
from asprinted.numeric.native.pairs import Pair, add, divide, from_units, multiply, root, scale
from asprinted.numeric.native.words import BIAS, Words, split
from asprinted.numeric.subset import GiveUp

# Bounds on how far the two approximations can be apart: over the result's size, over the size of
# an angle before it is reduced, and for the last places of Python's fixed point.
ERROR = 2.0**-67
ANGLE_ERROR = 2.0**-100
_FIXED_POINT_ERROR = 2.0**-170

TURN = from_units(precise.full_turn())
_LN2 = from_units(precise.LN2)
_SINE_TERMS = tuple(from_units((-1) ** n * ONE // factorial(2 * n + 1)) for n in range(12))
_COSINE_TERMS = tuple(from_units((-1) ** n * ONE // factorial(2 * n)) for n in range(12))
_ARCTANGENT_TERMS = tuple(from_units((-1) ** n * ONE // (2 * n + 1)) for n in range(12))


class _Table(Sequence[Pair]):
    """Values of `precise`, worked out only if some program needs them."""

    def __init__(self, length: int, units: Callable[[int], int]) -> None:
        self._indexes = range(length)
        self._units = units

    def __len__(self) -> int:
        return len(self._indexes)

    def __getitem__(self, index: Any) -> Any:
        return from_units(self._units(self._indexes[index]))


_EXP_STEPS = _Table(256, precise.exp_step)
_LOG_STEPS = _Table(257, lambda j: precise.log_step(j + 256))


def exp(x: Pair) -> Pair:
    if abs(x[0]) > 100.0:
        raise GiveUp
    steps = floor(x[0] * (256.0 / _LN2[0]) + 0.5)
    rest = add(x, multiply(_LN2, (steps / -256.0, 0.0)))
    near = add(add(rest, (precise.exp_tail(rest[0]), 0.0)), (1.0, 0.0))
    return scale(multiply(_EXP_STEPS[steps & 255], near), ldexp(1.0, steps >> 8))


def log(x: Pair) -> Pair:
    if x[0] <= 0.0:
        raise GiveUp
    fraction, exponent = frexp(x[0])
    j = floor(fraction * 512.0 + 0.5)
    step = ldexp(float(j), exponent - 9)
    small = divide(add(x, (-step, 0.0)), (step, 0.0))
    near = add(add(small, scale(multiply(small, small), -0.5)), (precise.log_tail(small[0]), 0.0))
    # Just below 1 the first two terms cancel exactly, so they are added first.
    return add(add(multiply(_LN2, (exponent - 1.0, 0.0)), _LOG_STEPS[j - 256]), near)


def _series(terms: tuple[Pair, ...], x: Pair) -> Pair:
    """A polynomial in the square of x. Only its first five terms need more than a float."""
    square = multiply(x, x)
    tail = 0.0
    for term in terms[:4:-1]:
        tail = tail * square[0] + term[0]
    total = tail, 0.0
    for term in terms[4::-1]:
        total = add(multiply(total, square), term)
    return total


def sine(turns: Pair, quarters: int) -> Pair:
    """The sine of an angle in turns, plus some quarter turns."""
    if abs(turns[0]) > 2.0**40:
        raise GiveUp
    whole = floor(turns[0] * 4.0 + 0.5)
    x = multiply(add(turns, (whole * -0.25, 0.0)), TURN)
    quarters += whole
    value = _series(_COSINE_TERMS, x) if quarters & 1 else multiply(x, _series(_SINE_TERMS, x))
    return scale(value, -1.0 if quarters & 2 else 1.0)


def tangent(angle: Pair) -> Pair:
    turns = divide(angle, TURN)
    cosine = sine(turns, 1)
    if not cosine[0]:
        raise GiveUp
    return divide(sine(turns, 0), cosine)


def arctangent(x: Pair) -> Pair:
    factor = 1.0
    while abs(x[0]) > 2.0**-4:  # halve the angle
        x = divide(x, add(root(add(multiply(x, x), (1.0, 0.0))), (1.0, 0.0)))
        factor *= 2.0
    return scale(multiply(x, _series(_ARCTANGENT_TERMS, x)), factor)


def power(a: Pair, b: Pair) -> tuple[float, float, float]:
    """a ** b, and its error over its size, which grows with the logarithm."""
    whole = not b[1] and not b[0] % 1.0
    if not b[0]:
        return 1.0, 0.0, ERROR
    if not a[0] and b[0] > 0.0:
        return 0.0, 0.0, ERROR
    if whole and abs(b[0]) * (abs(frexp(a[0])[1]) + 1) < 400.0 and a[0]:
        high, low = _whole_power(a, int(b[0]))
        return high, low, ERROR
    if a[0] < 0.0 and not whole:
        raise GiveUp
    logarithm = multiply(b, log(scale(a, -1.0 if a[0] < 0.0 else 1.0)))
    high, low = scale(exp(logarithm), -1.0 if a[0] < 0.0 and b[0] % 2.0 else 1.0)
    return high, low, ERROR * (1.0 + abs(logarithm[0]))


def _whole_power(a: Pair, n: int) -> Pair:
    result = 1.0, 0.0
    rest = abs(n)
    while rest:
        if rest & 1:
            result = multiply(result, a)
        a = multiply(a, a)
        rest >>= 1
    return divide((1.0, 0.0), result) if n < 0 else result


def to_pair(word: int) -> Pair:
    if not word:
        return 0.0, 0.0
    mantissa, exponent = split(word)
    high = float(mantissa)
    unit = ldexp(-1.0 if word < 0 else 1.0, exponent - BIAS)
    return high * unit, float(mantissa - int(high)) * unit


class WordFunctions(Words):
    """The functions of doubles."""

    def settle(self, x: Pair, error: float) -> int:
        """The double that every number within `error` of x rounds to."""
        error += _FIXED_POINT_ERROR
        if abs(x[0]) + error < 2.0**-129:
            return 0
        if error > abs(x[0]) * 2.0**-58:
            raise GiveUp
        exponent = frexp(x[0])[1]
        sign = -1 if x[0] < 0.0 else 1
        high, low = scale(x, ldexp(float(sign), 61 - exponent))
        error = ldexp(error, 61 - exponent)
        least = shorten((int(high) + floor(low - error)) | 1, 56, even=True)
        if least != shorten((int(high) + floor(low + error)) | 1, 56, even=True):
            raise GiveUp
        return self.join(least, exponent - 61 + BIAS, sign)

    def nearest(self, x: Pair) -> int:
        return self.settle(x, abs(x[0]) * ERROR)

    def sqr_d(self, a: int) -> int:
        if a < 0:
            raise GiveUp
        return self.nearest(root(to_pair(a))) if a else 0

    def exp_d(self, a: int) -> int:
        x = to_pair(a)
        return 0 if x[0] < -100.0 else self.nearest(exp(x))

    def log_d(self, a: int) -> int:
        return self.nearest(log(to_pair(a)))

    def pow_d(self, a: int, b: int) -> int:
        high, low, error = power(to_pair(a), to_pair(b))
        return self.settle((high, low), abs(high) * error)

    def _sine(self, a: int, quarters: int) -> int:
        angle = to_pair(a)
        x = sine(divide(angle, TURN), quarters)
        return self.settle(x, abs(x[0]) * ERROR + abs(angle[0]) * ANGLE_ERROR)

    def sin_d(self, a: int) -> int:
        return self._sine(a, 0)

    def cos_d(self, a: int) -> int:
        return self._sine(a, 1)

    def tan_d(self, a: int) -> int:
        angle = to_pair(a)
        x = tangent(angle)
        slope = 1.0 + x[0] * x[0]
        return self.settle(x, abs(x[0]) * 2.0 * ERROR + abs(angle[0]) * ANGLE_ERROR * slope)

    def atn_d(self, a: int) -> int:
        return self.nearest(arctangent(to_pair(a)))
