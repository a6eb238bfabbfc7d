"""Doubles in one 64-bit word each.

A word is the exponent byte, then the mantissa without its leading 1, negated for a negative
number. So words compare as their numbers do, and zero is 0. A `mantissa` of 56 bits with an
`exponent` byte stands for mantissa * 2**(exponent - BIAS).
"""

from math import copysign, ldexp

from asprinted.numeric.binary import Binary
from asprinted.numeric.formats import shorten, split_single
from asprinted.numeric.subset import GiveUp

BIAS = 184
# Bits kept below the last place of a sum. The lowest is sticky: it is set if any were lost.
GUARD = 5
_LEADING = 1 << 55
_LOW_HALF = (1 << 28) - 1


def to_word(units: int) -> int:
    """A double as Python holds it (see `formats`), as a word."""
    if not units:
        return 0
    shift = units.bit_length() - 56
    word = (shift << 55) + (abs(units) >> shift)
    return word if units > 0 else -word


def from_word(word: int) -> int:
    if not word:
        return 0
    mantissa, exponent = split(word)
    return (mantissa if word > 0 else -mantissa) << (exponent - 1)


def split(word: int) -> tuple[int, int]:
    """The mantissa and the exponent byte of a word that is not zero."""
    size = abs(word)
    return size & (_LEADING - 1) | _LEADING, size >> 55


def shift_sticky(n: int, places: int) -> int:
    return n >> places | (1 if n & ((1 << places) - 1) else 0)


def _divide_30_bits(rest: int, divisor: int) -> tuple[int, int]:
    """divmod(rest << 30, divisor). Both products may wrap round, but their difference fits."""
    quotient = int(float(rest) * 2.0**30 / float(divisor))
    rest = (rest << 30) - quotient * divisor
    if rest < 0:
        return quotient - 1, rest + divisor
    if rest >= divisor:
        return quotient + 1, rest - divisor
    return quotient, rest


class Words(Binary):
    """The four operations and the conversions."""

    def join(self, size: int, exponent: int, sign: int) -> int:
        """The double nearest to size * 2**(exponent - BIAS), where size is below 2**62."""
        if not size:
            return 0
        size = shorten(size, 56, even=self.doubles_to_even)
        length = size.bit_length()
        exponent += length - 56
        if exponent > 255:
            raise GiveUp
        if exponent < 1:
            return 0
        word = ((exponent - 1) << 55) + (size << (63 - length) >> 7)
        return -word if sign < 0 else word

    def add_d(self, a: int, b: int) -> int:
        large, small = (b, a) if abs(a) < abs(b) else (a, b)
        if not small:
            return large
        mantissa, exponent = split(large)
        addend, small_exponent = split(small)
        addend = shift_sticky(addend << GUARD, min(exponent - small_exponent, 62))
        total = (mantissa << GUARD) + (addend if a ^ b >= 0 else -addend)
        return self.join(total, exponent - GUARD, large)

    def sub_d(self, a: int, b: int) -> int:
        return self.add_d(a, -b)

    def mul_d(self, a: int, b: int) -> int:
        if not a or not b:
            return 0
        x, x_exponent = split(a)
        y, y_exponent = split(b)
        # By halves of 28 bits. The product has up to 112, of which the last 50 become sticky.
        low = (x & _LOW_HALF) * (y & _LOW_HALF)
        middle = (x >> 28) * (y & _LOW_HALF) + (x & _LOW_HALF) * (y >> 28) + (low >> 28)
        product = ((x >> 28) * (y >> 28) << 6) + shift_sticky(middle, 22)
        product |= 1 if low & _LOW_HALF else 0
        return self.join(product, x_exponent + y_exponent + 50 - BIAS, a ^ b)

    def div_d(self, a: int, b: int) -> int:
        if not b:
            raise GiveUp
        if not a:
            return 0
        x, x_exponent = split(a)
        y, y_exponent = split(b)
        high, rest = _divide_30_bits(x, y)
        low, rest = _divide_30_bits(rest, y)
        quotient = high << 30 | low | (1 if rest else 0)
        return self.join(quotient, x_exponent - y_exponent - 60 + BIAS, a ^ b)

    def fix_d(self, a: int) -> int:
        places = BIAS - (abs(a) >> 55)
        if places <= 0:
            return a
        if places > 55:
            return 0
        size = abs(a) >> places << places
        return -size if a < 0 else size

    def int_d(self, a: int) -> int:
        whole = self.fix_d(a)
        # One below a whole number that had a fraction is always exact.
        return Words.add_d(self, whole, self.i_to_d(-1)) if whole > a else whole

    def i_to_d(self, n: int) -> int:
        return self.s_to_d(float(n))

    def s_to_d(self, a: float) -> int:
        if not a:
            return 0
        mantissa, exponent = split_single(a)
        word = ((exponent + 127) << 55) + (mantissa << 32)
        return -word if a < 0.0 else word

    def d_to_s(self, a: int) -> float:
        if not a:
            return 0.0
        mantissa, exponent = split(a)
        size = float(shorten(mantissa, 24, even=self.narrows_to_even))
        return self.ranged_s(copysign(ldexp(size, exponent - BIAS), float(a)))

    def d_to_i(self, a: int) -> int:
        mantissa, exponent = split(a)
        if exponent < 128:  # below a half
            return 0
        if exponent > 143:  # 32768 or more
            raise GiveUp
        size = ((mantissa >> (BIAS - 1 - exponent)) + 1) >> 1
        if size > 32767:
            raise GiveUp
        return -size if a < 0 else size
