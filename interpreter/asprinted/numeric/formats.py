"""Microsoft Binary Format: its range, its bytes, and how its numbers are held in Python.

A single is a float with 24 significant bits. A double has 56, which no float can hold, so it is
an int that counts units of 2**-183, the last place of the smallest double. Sums of doubles are
then exact, and comparison needs no help.
"""

from math import copysign, frexp, ldexp

SCALE = 183
ONE = 1 << SCALE
HALF = ONE >> 1
UNIT = 2.0**-SCALE
UNITS = 2.0**SCALE

SMALLEST = 2.0**-128
LIMIT = 2.0**127
MAX_SINGLE = LIMIT - 2.0**103
LIMIT_D = ONE << 127
MAX_DOUBLE = LIMIT_D - (LIMIT_D >> 56)

# With c = x * SPLIT, (x - c) + c is x rounded to 24 bits, ties to even, and never -0.0: the
# subtraction rounds at the last place of c, which is the 24th place of x.
SPLIT = 2.0**29
# Times NUDGE, a tie moves just past half way. Nothing else does, because a sum or product of
# singles that is near a tie has at most 50 bits.
NUDGE = 1.0 + 2.0**-52


class StraySingle(float):
    """A zero that keeps the mantissa bytes it came with, for MKS$ to show."""

    raw: bytes


class StrayDouble(int):
    """The same for MKD$."""

    raw: bytes


def nearest_even(x: float) -> float:
    """x rounded to 24 bits, ties to even, whatever its size."""
    c = x * SPLIT
    return (x - c) + c


def nearest_away(x: float) -> float:
    """x rounded to 24 bits, ties away from zero, whatever its size."""
    fraction, exponent = frexp(x)
    return ldexp(int(fraction * 2.0**24 + copysign(0.5, x)), exponent - 24)


def shorten(n: int, bits: int, *, even: bool) -> int:
    """n rounded to `bits` significant bits, ties to even or away from zero."""
    if n < 0:
        return -shorten(-n, bits, even=even)
    drop = n.bit_length() - bits
    if drop <= 0:
        return n
    half = 1 << (drop - 1)
    if even and not n >> drop & 1:
        half -= 1
    return (n + half) >> drop << drop


def _pack(negative: bool, mantissa: int, exponent: int, size: int) -> bytes:
    hidden = 1 << (8 * size - 9)
    stored = mantissa if negative else mantissa - hidden
    return stored.to_bytes(size - 1, "little") + bytes([exponent + 128])


def pack_single(x: float) -> bytes:
    if not x:
        if isinstance(x, StraySingle):
            return x.raw
        return b"\0\0\x80\0" if copysign(1.0, x) < 0 else bytes(4)
    fraction, exponent = frexp(abs(x))
    return _pack(x < 0, int(fraction * 2.0**24), exponent, 4)


def pack_double(n: int) -> bytes:
    if not n:
        return n.raw if isinstance(n, StrayDouble) else bytes(8)
    length = n.bit_length()
    return _pack(n < 0, abs(n) >> (length - 56), length - SCALE, 8)


def unpack_single(raw: bytes) -> float:
    if not raw[3]:
        zero = StraySingle()
        zero.raw = raw
        return zero
    x = ldexp(int.from_bytes(raw[:3], "little") | 1 << 23, raw[3] - 152)
    return -x if raw[2] & 0x80 else x


def unpack_double(raw: bytes) -> int:
    if not raw[7]:
        zero = StrayDouble()
        zero.raw = raw
        return zero
    n = (int.from_bytes(raw[:7], "little") | 1 << 55) << (raw[7] - 1)
    return -n if raw[6] & 0x80 else n
