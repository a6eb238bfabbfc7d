"""GW-BASIC's four operations, which round on one extra byte and so are not quite IEEE's.

`difference_single` and `sum_double` follow the original's shifts in whole numbers. Most results
equal the nearest number, so `GwRounding` finds those quickly and asks them about the rest.
Division, and multiplication of doubles, round to nearest with ties to even.
"""

from math import frexp, ldexp, ulp

from asprinted.numeric.binary import EVEN_INLINE, TiesToEven
from asprinted.numeric.formats import (
    SMALLEST,
    SPLIT,
    nearest_even,
    pack_single,
    shorten,
    unpack_single,
)

# Times SHRINK, a number loses between an eighth and a quarter of its 24th place.
SHRINK = 1.0 - 2.0**-26

_IN_RANGE = "(1e-38 < _x < 1e38 or -1e38 < _x < -1e-38 or not _x)"
_NEAREST = "(_n := ((_x := a {} b) - (_c := _x * " + repr(SPLIT) + ")) + _c)"
_EXACT_OR_EVEN = f"({_NEAREST} == _x or _n == (_x - (_c := _c + _c)) + _c) and {_IN_RANGE}"
_CLEAR_OF_TIE = f"{_NEAREST} == (_x * {SHRINK!r} - _c) + _c and {_IN_RANGE}"
_NEAR_IN_SIZE = "-8 < a.bit_length() - b.bit_length() < 8"
INLINE = {
    **EVEN_INLINE,
    "neg_s": "(-a)",
    "neg_d": "(-a or neg_d(a))",
    "add_s": f"((_n if {_EXACT_OR_EVEN.format('+')} else add_s(a, b)) if a else b)",
    "sub_s": f"((_n if {_EXACT_OR_EVEN.format('-')} else sub_s(a, b)) if b else a)",
    "mul_s": f"(_n if {_CLEAR_OF_TIE.format('*')} else mul_s(a, b))",
    "add_d": f"({EVEN_INLINE['add_d']} if {_NEAR_IN_SIZE} else add_d(a, b))",
    "sub_d": f"({EVEN_INLINE['sub_d']} if {_NEAR_IN_SIZE} else sub_d(a, b))",
}


def _shift_bits(n: int, places: int) -> int:
    """Shift right by less than a byte. Bit 5 is sticky: once set, it is set after every step."""
    above = n >> 5
    return (n | ((above | -above) & ((2 << places) - 1)) << 5) >> places


def difference_single(a: float, b: float) -> float:
    """The sum of singles of opposite sign, in which the sticky bit is often lost."""
    if abs(a) < abs(b):
        a, b = b, a
    large, exponent = frexp(abs(a))
    small, gap = frexp(abs(b))
    gap = exponent - gap
    if gap > 24:
        return a
    taken, whole_bytes = int(small * 2.0**32), gap & 24
    if whole_bytes:
        taken = taken >> whole_bytes | (32 if taken & ((32 << whole_bytes) - 1) else 0)
    left = int(large * 2.0**32) - _shift_bits(taken, gap & 7)
    # Three bits beyond the 24th are looked at, after a shift left by one place at most.
    x = ldexp(left & (-32 if left >> 31 else -16), exponent - 32)
    return nearest_even(x if a > 0.0 else -x)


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
            # The original differs only by taking for a tie what is a little more than one, and
            # by ignoring a small number taken from a power of two.
            if a * b > 0.0:
                # A carry loses the sticky bit, which leaves the rule of `mul_s`.
                below = (x * SHRINK - c) + c
                if (
                    below != nearest
                    and (x - below) / (nearest - below) < 0.625
                    and ulp(a) < ulp(x) > ulp(b)
                ):
                    nearest = ((below + nearest) * 0.5 - c) + c
            elif not -8.0 < a / b < -0.125:  # nearer than that, nothing is shifted out
                c += c
                even = (x - c) + c
                if even != nearest and ((x - even) * x > 0.0 or even in (a, b)):
                    nearest = difference_single(a, b)
        if 1e-38 < nearest < 1e38 or -1e38 < nearest < -1e-38:
            return nearest
        return self.ranged_s(nearest)

    def sub_s(self, a: float, b: float) -> float:
        return self.add_s(a, -b) if b else a

    def mul_s(self, a: float, b: float) -> float:
        """Only three bits beyond the 24th are looked at, so from 1/2 up to 5/8 counts as a tie."""
        x = a * b
        c = x * SPLIT
        nearest = (x - c) + c
        below = (x * SHRINK - c) + c
        if below != nearest and (x - below) / (nearest - below) < 0.625:
            nearest = ((below + nearest) * 0.5 - c) + c
        if 1e-38 < nearest < 1e38 or -1e38 < nearest < -1e-38:
            return nearest
        if 0.0 < abs(nearest) < SMALLEST and frexp(a)[1] + frexp(b)[1] == -127:
            # The exponent byte comes out as exactly zero, and the mantissa is left standing.
            return unpack_single(pack_single(nearest))
        return self.ranged_s(nearest)

    def div_s(self, a: float, b: float) -> float:
        if b and (1e-38 < (x := a / b) < 1e38 or -1e38 < x < -1e-38):
            c = x * SPLIT
            return (x - c) + c
        return super().div_s(a, b)

    def add_d(self, a: int, b: int) -> int:
        if not a:
            return b
        total = a + b
        gap = a.bit_length() - b.bit_length()
        if -8 < gap < 8:  # the extra byte holds all that is shifted out
            return self.round_d(total)
        drop = total.bit_length() - 61
        if 0 <= drop < 249:
            # Five bits beyond the 56th show whether the sum is clear of a tie.
            kept = (total >> drop) + 17
            if kept & 30 and gap not in (57, -57):
                return kept >> 5 << (drop + 5)
        return self.ranged_d(sum_double(a, b)) if b else a

    def sub_d(self, a: int, b: int) -> int:
        return self.add_d(a, -b) if b else a
