"""N88-BASIC: every operation rounds to nearest, with ties away from zero.

Where it parts from GW-BASIC's algorithms it follows Microsoft's older 8-bit ones. Those are the
ones that give the PC-8801's measured bits: see docs/reference/numbers.md.
"""

from collections.abc import Mapping
from functools import partial
from math import log2
from typing import Any, ClassVar

from asprinted.numeric import precise
from asprinted.numeric.base import negative_root
from asprinted.numeric.binary import inline_doubles, inline_singles
from asprinted.numeric.formats import HALF, NUDGE, ONE, SCALE, SPLIT, shorten
from asprinted.numeric.functions import HALF_PI, Microsoft, singles
from asprinted.numeric.printing import Digits, Style
from asprinted.numeric.reading import Decimal

# Abramowitz and Stegun, Handbook of Mathematical Functions, 4.4.49, to seven digits.
_ARCTANGENT = singles(
    "4ad73b78 026e847b fec12f7c 74319a7d 843d5a7d c87f917e e4bb4c7e 6caaaa7f 00000081"
)
(_TURNS_PER_RADIAN,) = singles("83f9227e")
_TEN = 10 * ONE
# After this many steps of ten any number has overflowed or vanished.
_MOST_STEPS = 80


class Nec(Microsoft):
    style = Style(single_digits=6)
    inline: ClassVar[Mapping[str, str]] = {
        **inline_singles(f"(_x * {NUDGE!r} - (_c := _x * {SPLIT!r})) + _c"),
        **inline_doubles("(_x if _x > 0 else _x - 1)"),
    }

    def round_s(self, x: float) -> float:
        c = x * SPLIT
        x = (x * NUDGE - c) + c
        return x if 1e-38 < x < 1e38 or -1e38 < x < -1e-38 else self.ranged_s(x)

    def round_d(self, n: int, shift: int = 0) -> int:
        drop = n.bit_length() - 57
        if 0 <= drop - shift < 253:
            return (((n if n > 0 else n - 1) >> drop) + 1) >> 1 << (drop - shift + 1)
        return self.ranged_d(shorten(n, 56, even=False), shift)

    def polynomial(self, coefficients: tuple[float, ...], x: float) -> float:
        total = coefficients[0]
        for coefficient in coefficients[1:]:
            total *= x
            c = total * SPLIT
            total = (total * NUDGE - c) + c + coefficient
            c = total * SPLIT
            total = (total * NUDGE - c) + c
        return total

    def sqr_s(self, a: float) -> float:
        """A power of one half, so not exact even for squares: SQR(169) falls below 13."""
        if a < 0.0:
            raise negative_root()
        return self.exp_s(0.5 * self.log_s(a)) if a else 0.0

    def power(self, a: float, b: float) -> float:
        """Unlike GW-BASIC's, a negative power that vanishes does not overflow on the way."""
        if b < 0.0 and (b % 1.0 or b * log2(abs(a)) < -126.0):
            return self.power_by_logarithm(a, b)
        return super().power(a, b)

    def reduce_angle(self, a: float) -> tuple[int, float]:
        """In single precision, so a large angle keeps few digits."""
        quadrant, rest = divmod(self.mul_s(a, _TURNS_PER_RADIAN) % 1.0, 0.25)
        return int(quadrant), 0.25 - rest if quadrant % 2.0 else rest

    def sine_in(self, quadrant: int, x: float) -> float:
        """The polynomial passes 1 by a last bit at its very top, where nothing is measured."""
        return max(-1.0, min(1.0, super().sine_in(quadrant, x)))

    def cos_s(self, a: float) -> float:
        return self.sin_s(self.add_s(a, HALF_PI))

    def arctangent(self, x: float) -> float:
        return self.odd_polynomial(_ARCTANGENT, x)

    def sin_d(self, a: int) -> int:
        """The angle is first rounded to a double number of turns. What follows is unknown."""
        turn = precise.full_turn()
        turns = self.mul_d(a, self.div_d(ONE, turn))
        return self.round_d(precise.sine(turns % ONE * turn >> SCALE))

    def cos_d(self, a: int) -> int:
        return self.sin_d(self.add_d(a, self.round_d(precise.full_turn() >> 2)))

    def tan_d(self, a: int) -> int:
        return self.div_d(self.sin_d(a), self.cos_d(a))

    def tenth_s(self, x: float) -> float:
        return self.round_s(x / 10.0)

    def tenth_d(self, n: int) -> int:
        return self.div_d(n, _TEN)

    def from_decimal(self, number: Decimal) -> Any:
        """Gather the digits, then scale by ten a step at a time, rounding at every step."""
        value = self.gather_d(number.digits)
        steps = range(min(abs(number.exponent), _MOST_STEPS))
        if number.kind == "#":
            for _ in steps:
                value = self.round_d(value * 10) if number.exponent > 0 else self.tenth_d(value)
            return value
        value = self.d_to_s(value)
        for _ in steps:
            value = self.round_s(value * 10.0) if number.exponent > 0 else self.tenth_s(value)
        return value

    def to_digits(self, kind: str, value: Any) -> Digits:
        """Scale by ten a step at a time until the digits are whole, rounding at every step."""
        exponent = 0
        if kind == "!":
            while value >= 999999.5:
                value, exponent = self.tenth_s(value), exponent + 1
            while value < 99999.95:
                value, exponent = self.round_s(value * 10.0), exponent - 1
            return Digits(exponent, partial(self.keep_s, value))
        while value < 65536 * ONE:
            value, exponent = self.round_d(value * 10**10), exponent - 10
        while value >= 10**16 * ONE - HALF:
            value, exponent = self.tenth_d(value), exponent + 1
        while value < 10**15 * ONE - HALF:
            value, exponent = self.round_d(value * 10), exponent - 1
        return Digits(exponent, partial(self.keep_d, value))


class Nec86(Nec):
    """The PC-9801's last bits are unknown, so it borrows the PC-8801's. Its RND is not the same."""

    rnd_known = False
