"""Microsoft Binary Format: its range, its bytes, and how its numbers are held in Python.

A single is a float with 24 significant bits. A double has 56, which no float can hold, so it is
an int that counts units of 2**-183, the last place of the smallest double. Sums of doubles are
then exact, and comparison needs no help.
"""

from math import copysign, fmod, frexp, ldexp, ulp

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


class StraySingle(float):
    """A zero that keeps the mantissa bytes it came with, for MKS$ to show."""

    raw: bytes


class StrayDouble(int):
    """The same for MKD$."""

    raw: bytes


STRAYS = frozenset({StraySingle, StrayDouble})


def nearest_even(x: float) -> float:
    """x rounded to 24 bits, ties to even, whatever its size. It is never -0.0."""
    # The subtraction rounds at the last place of `shifted`, which is the 24th place of x.
    shifted = x * 2.0**29
    return (x - shifted) + shifted


def nearest_away(x: float) -> float:
    """The same with ties away from zero, for a sum, product or quotient of singles."""
    # One more last bit moves a tie just past half way. It moves nothing else that far, because
    # such a result that is near a tie has at most 50 bits.
    shifted = x * 2.0**29
    return (x * (1.0 + 2.0**-52) - shifted) + shifted


def cut(x: float, bits: int) -> float:
    """x with all but its first `bits` bits dropped."""
    return x - fmod(x, ldexp(ulp(x), 53 - bits))


def shorten(n: int, bits: int, *, even: bool) -> int:
    """n rounded to `bits` significant bits, ties to even or away from zero."""
    size = abs(n)
    drop = size.bit_length() - bits
    if drop <= 0:
        return n
    half = 1 << (drop - 1)
    if even:
        half -= ~(size >> drop) & 1  # half way above an even number is not enough
    size = (size + half) >> drop << drop
    return -size if n < 0 else size


def split_single(x: float) -> tuple[int, int]:
    """The 24 bits of a single that is not zero, and its exponent as `frexp` gives it."""
    fraction, exponent = frexp(x)
    return int(abs(fraction) * 2.0**24), exponent


def single_fields(x: float) -> tuple[int, int]:
    """A single's mantissa as stored, with the sign in its top bit, and its exponent byte."""
    if not x:
        return 0, 0
    mantissa, exponent = split_single(x)
    return mantissa - (0 if x < 0.0 else 1 << 23), exponent + 128


def pack_single(x: float) -> bytes:
    if not x:
        if isinstance(x, StraySingle):
            return x.raw
        return b"\0\0\x80\0" if copysign(1.0, x) < 0 else bytes(4)
    mantissa, exponent = single_fields(x)
    return mantissa.to_bytes(3, "little") + bytes([exponent])


def pack_double(n: int) -> bytes:
    if not n:
        return n.raw if isinstance(n, StrayDouble) else bytes(8)
    length = n.bit_length()
    mantissa = (abs(n) >> (length - 56)) - (0 if n < 0 else 1 << 55)
    return mantissa.to_bytes(7, "little") + bytes([length - 55])


def unpack_single(raw: bytes) -> float:
    if not any(raw):
        return 0.0
    if not raw[3]:
        zero = StraySingle()
        zero.raw = raw
        return zero
    x = ldexp(int.from_bytes(raw[:3], "little") | 1 << 23, raw[3] - 152)
    return -x if raw[2] & 0x80 else x


def unpack_double(raw: bytes) -> int:
    if not any(raw):
        return 0
    if not raw[7]:
        zero = StrayDouble()
        zero.raw = raw
        return zero
    n = (int.from_bytes(raw[:7], "little") | 1 << 55) << (raw[7] - 1)
    return -n if raw[6] & 0x80 else n
