"""N88-BASIC: every operation rounds to nearest, with ties away from zero.

Where it parts from GW-BASIC's algorithms it follows Microsoft's older 8-bit ones. Those are the
ones that give the PC-8801's measured bits: see docs/reference/numbers.md.
"""

from functools import partial
from math import floor, frexp, log2
from typing import Any

from asprinted.numeric import precise
from asprinted.numeric.base import negative_root
from asprinted.numeric.formats import HALF, ONE, SCALE, nearest_away, shorten
from asprinted.numeric.functions import HALF_PI, Microsoft, singles
from asprinted.numeric.printing import Digits, Style
from asprinted.numeric.reading import Decimal
from asprinted.numeric.subset import python_only

# Abramowitz and Stegun, Handbook of Mathematical Functions, 4.4.49, to seven digits.
_ARCTANGENT = singles(
    "4ad73b78 026e847b fec12f7c 74319a7d 843d5a7d c87f917e e4bb4c7e 6caaaa7f 00000081"
)
(_TURNS_PER_RADIAN,) = singles("83f9227e")
_TEN = 10 * ONE
# After this many steps of ten any number has overflowed or vanished.
_MOST_STEPS = 80


def _vanishes(a: float, b: float) -> bool:
    """Whether a ^ b is below 2 ^ -126, for a negative b."""
    return b * frexp(a)[1] < -126.0 and _exponent_of_power(a, b) < -126.0


@python_only
def _exponent_of_power(a: float, b: float) -> float:
    return b * log2(abs(a))


class Nec(Microsoft):
    style = Style(single_digits=6)
    doubles_to_even = False
    narrows_to_even = False
    half_pi_d = shorten(precise.full_turn() >> 2, 56, even=False)
    turns_per_radian_d = shorten(ONE * ONE // precise.full_turn(), 56, even=False)

    def round_s(self, x: float) -> float:
        return self.ranged_s(nearest_away(x))

    def sqr_s(self, a: float) -> float:
        """A power of one half, so not exact even for squares: SQR(169) falls below 13."""
        if a < 0.0:
            raise negative_root()
        return self.exp_s(0.5 * self.log_s(a)) if a else 0.0

    def power(self, a: float, b: float) -> float:
        """Unlike GW-BASIC's, a negative power that vanishes does not overflow on the way."""
        if b < 0.0 and (b % 1.0 or _vanishes(a, b)):
            return self.power_by_logarithm(a, b)
        return super().power(a, b)

    def reduce_angle(self, a: float) -> tuple[int, float]:
        """In single precision, so a large angle keeps few digits."""
        turns = self.mul_s(a, _TURNS_PER_RADIAN) % 1.0
        quadrant, rest = floor(4.0 * turns), turns % 0.25
        return quadrant, 0.25 - rest if quadrant & 1 else rest

    def sine_in(self, quadrant: int, x: float) -> float:
        """The polynomial passes 1 by a last bit at its very top, where nothing is measured."""
        return max(-1.0, min(1.0, super().sine_in(quadrant, x)))

    def cos_s(self, a: float) -> float:
        return self.sin_s(self.add_s(a, HALF_PI))

    def arctangent(self, x: float) -> float:
        return self.odd_polynomial(_ARCTANGENT, x)

    def sin_d(self, a: int) -> int:
        """The angle is first rounded to a double number of turns. What follows is unknown."""
        return self.sine_of_turns(self.mul_d(a, self.turns_per_radian_d))

    def sine_of_turns(self, turns: int) -> int:
        return self.round_d(precise.sine(turns % ONE * precise.full_turn() >> SCALE))

    def cos_d(self, a: int) -> int:
        return self.sin_d(self.add_d(a, self.half_pi_d))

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

    style = Style(single_digits=6, skips_spare_whole_strings=True, val_tidies_radix=True)
    rnd_known = False
