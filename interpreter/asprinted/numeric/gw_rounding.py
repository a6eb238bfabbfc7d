"""GW-BASIC's four operations, which round on one extra byte and so are not quite IEEE's.

`product`, `sum_single` and `sum_double` are the definitions, in whole numbers. Most results
equal the nearest number, so `GwRounding` finds those quickly and asks here about the rest.
"""

from math import frexp, ldexp

from asprinted.numeric.binary import TiesToEven
from asprinted.numeric.formats import SPLIT, nearest_even, shorten

# Times SHRINK, a number loses between an eighth and a quarter of its 24th place.
SHRINK = 1.0 - 2.0**-26


def product(a: float, b: float) -> float:
    """Only three bits beyond the 24th are looked at, so from 1/2 up to 5/8 counts as a tie."""
    fraction, exponent = frexp(a * b)
    return nearest_even(ldexp(int(fraction * 2.0**27), exponent - 27))


def _shift_bits(n: int, places: int) -> int:
    """Shift right by less than a byte. Bit 5 is sticky: once set, it is set after every step."""
    above = n >> 5
    return (n | ((above | -above) & ((2 << places) - 1)) << 5) >> places


def sum_single(a: float, b: float) -> float:
    """The sticky bit is lost after a carry, and often in a subtraction."""
    if abs(a) < abs(b):
        a, b = b, a
    large, exponent = frexp(a)
    small, gap = frexp(b)
    gap = exponent - gap
    if gap > 24:
        return a
    addend, whole_bytes = int(abs(small) * 2.0**32), gap & 24
    if whole_bytes:
        addend = addend >> whole_bytes | (32 if addend & ((32 << whole_bytes) - 1) else 0)
    addend = _shift_bits(addend, gap & 7)
    total = int(abs(large) * 2.0**32) + (addend if large * small > 0.0 else -addend)
    drop = max(total.bit_length() - 27, 0)
    x = nearest_even(ldexp(total >> drop, exponent - 32 + drop))
    return x if a > 0.0 else 0.0 - x


def sum_double(a: int, b: int) -> int:
    """The whole extra byte is looked at, but a shift by a byte forgets most of what it drops."""
    if abs(a) < abs(b):
        a, b = b, a
    length = a.bit_length()
    gap = length - b.bit_length()
    if gap > 56 or not b:
        return a
    addend = abs(b) << 64 >> b.bit_length()
    for _ in range(gap >> 3):
        addend = addend >> 8 | addend & 32
    addend = _shift_bits(addend, gap & 7)
    total = (abs(a) << 64 >> length) + (addend if (a < 0) == (b < 0) else -addend)
    if total >> 64:
        total &= ~1
    total = shorten(total, 56, even=True) << length >> 64
    return total if a > 0 else -total


class GwRounding(TiesToEven):
    def add_s(self, a: float, b: float) -> float:
        # A zero passes the other operand through, stray bytes and all.
        if not a:
            return b
        if not b:
            return a
        x = a + b
        c = x * SPLIT
        nearest = (x - c) + c
        if nearest != x:
            # The original differs only where it takes an even result for the nearest odd one.
            c += c
            even = (x - c) + c
            if even != nearest and ((x - even) * x > 0.0 or even == a or even == b):  # noqa: SIM109
                nearest = sum_single(a, b)
        if 1e-38 < nearest < 1e38 or -1e38 < nearest < -1e-38:
            return nearest
        return self.ranged_s(nearest)

    def sub_s(self, a: float, b: float) -> float:
        return self.add_s(a, -b) if b else a

    def mul_s(self, a: float, b: float) -> float:
        x = a * b
        c = x * SPLIT
        nearest = (x - c) + c
        if (x * SHRINK - c) + c != nearest:
            nearest = product(a, b)
        if 1e-38 < nearest < 1e38 or -1e38 < nearest < -1e-38:
            return nearest
        return self.ranged_s(nearest)

    def add_d(self, a: int, b: int) -> int:
        if not a:
            return b
        total = a + b
        drop = total.bit_length() - 61
        if 0 <= drop < 249:
            # Five bits beyond the 56th show whether the sum is clear of a tie.
            kept = (total >> drop) + 17
            if kept & 30 and a.bit_length() - b.bit_length() not in (57, -57):
                return kept >> 5 << (drop + 5)
        return self.ranged_d(sum_double(a, b)) if b else a

    def sub_d(self, a: int, b: int) -> int:
        return self.add_d(a, -b) if b else a
