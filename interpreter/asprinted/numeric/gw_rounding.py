"""GW-BASIC's four operations, which round on one extra byte and so are not quite IEEE's.

To add, the original shifts the smaller number right, in a register one byte longer than its
mantissa. Bit 5 of that byte is sticky: it is meant to remember what was shifted out. Division,
and multiplication of doubles, round to nearest with ties to even.
"""

from math import copysign, frexp, ldexp

from asprinted.numeric.binary import Binary
from asprinted.numeric.formats import (
    SMALLEST,
    cut,
    nearest_even,
    pack_single,
    shorten,
    split_single,
    unpack_single,
)
from asprinted.numeric.subset import python_only

_STICKY = 32
# A single is rounded on three bits beyond its 24, so from 1/2 up to 5/8 counts as a tie.
_BITS_SEEN = 27


def _shift_bits(register: int, places: int) -> int:
    """Shift right by less than a byte. Once the sticky bit is set, it is set after every step."""
    above = register >> 5
    return (register | ((above | -above) & ((2 << places) - 1)) << 5) >> places


def sum_single(a: float, b: float) -> float:
    """The sum of two numbers that are not zero, whatever its size."""
    large, small = (b, a) if abs(a) < abs(b) else (a, b)
    _, exponent = split_single(large)
    mantissa, small_exponent = split_single(small)
    gap = exponent - small_exponent
    if gap > 24:
        return large
    register, whole_bytes = mantissa << 8, gap & 24
    lost = register & ((_STICKY << whole_bytes) - 1)
    register = register >> whole_bytes | (_STICKY if lost else 0)
    addend = ldexp(float(_shift_bits(register, gap & 7)), exponent - 32)
    return nearest_even(cut(large + copysign(addend, small), _BITS_SEEN))


@python_only
def _just_too_small(product: float, a: float, b: float) -> float:
    """If the exponent byte comes out as exactly zero, the mantissa is left standing."""
    return unpack_single(pack_single(product)) if frexp(a)[1] + frexp(b)[1] == -127 else 0.0


def shifted_double(mantissa: int, gap: int) -> int:
    """The register after 8 to 56 places. A shift by a byte forgets most of what it drops."""
    register = mantissa  # the first byte moves into the extra one
    while gap >= 16:
        register = register >> 8 | register & _STICKY
        gap -= 8
    return _shift_bits(register, gap - 8)


class GwRounding(Binary):
    narrows_to_even = False

    def add_s(self, a: float, b: float) -> float:
        # A zero passes the other operand through, stray bytes and all.
        if not a:
            return b
        if not b:
            return a
        total = a + b
        if nearest_even(total) != total:  # an exact sum needs no register
            total = sum_single(a, b)
        return self.ranged_s(total)

    def sub_s(self, a: float, b: float) -> float:
        return self.add_s(a, -b) if b else a

    def mul_s(self, a: float, b: float) -> float:
        product = nearest_even(cut(a * b, _BITS_SEEN))
        size = abs(product)
        if size < SMALLEST:
            return 0.0 if size < SMALLEST / 2 else _just_too_small(product, a, b)
        return self.ranged_s(product)

    def add_d(self, a: int, b: int) -> int:
        if not a:
            return b
        if not b:
            return a
        large, small = (b, a) if abs(a) < abs(b) else (a, b)
        length = large.bit_length()
        gap = length - small.bit_length()
        if gap < 8:  # the extra byte holds all that is shifted out
            return self.round_d(a + b)
        if gap > 56:
            return large
        addend = shifted_double(abs(small) >> (small.bit_length() - 56), gap)
        total = (abs(large) << 64 >> length) + (addend if (a < 0) == (b < 0) else -addend)
        if total >> 64:  # a carry pushes the last bit out
            total &= ~1
        total = shorten(total, 56, even=True) << length >> 64
        return self.ranged_d(total if large > 0 else -total)

    def sub_d(self, a: int, b: int) -> int:
        return self.add_d(a, -b) if b else a
