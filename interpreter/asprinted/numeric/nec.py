"""N88-BASIC: every operation rounds to nearest, with ties away from zero."""

from collections.abc import Mapping
from typing import Any, ClassVar

from asprinted.numeric.binary import inline_form
from asprinted.numeric.formats import NUDGE, ONE, SPLIT, nearest_away, shorten
from asprinted.numeric.functions import Microsoft
from asprinted.numeric.printing import Digits, Style, rounded_digits
from asprinted.numeric.reading import Decimal

_ROUNDED = f"(_x * {NUDGE!r} - (_c := _x * {SPLIT!r})) + _c"
_TENTH = nearest_away(0.1)
# After this many steps of ten any number has overflowed or vanished.
_MOST_STEPS = 80


class Nec(Microsoft):
    style = Style(single_digits=6)
    inline: ClassVar[Mapping[str, str]] = {
        "add_s": inline_form("add_s", "a + b", _ROUNDED),
        "sub_s": inline_form("sub_s", "a - b", _ROUNDED),
        "mul_s": inline_form("mul_s", "a * b", _ROUNDED),
        "div_s": inline_form("div_s", "a / b", _ROUNDED, guard="b"),
    }

    def round_s(self, x: float) -> float:
        c = x * SPLIT
        x = (x * NUDGE - c) + c
        return x if 1e-38 < x < 1e38 or -1e38 < x < -1e-38 else self.ranged_s(x)

    def round_d(self, n: int, shift: int = 0) -> int:
        drop = n.bit_length() - 56
        if 0 <= drop - shift < 254 and drop > 0:
            if n > 0:
                return ((n >> (drop - 1)) + 1) >> 1 << (drop - shift)
            return -(((-n >> (drop - 1)) + 1) >> 1) << (drop - shift)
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

    def from_decimal(self, number: Decimal) -> Any:
        """Gather the digits, then scale by ten a step at a time, rounding at every step."""
        value = self.gather_d(number.digits)
        steps = range(min(abs(number.exponent), _MOST_STEPS))
        if number.kind == "#":
            step = self.mul_d if number.exponent > 0 else self.div_d
            for _ in steps:
                value = step(value, 10 * ONE)
            return value
        value = self.d_to_s(value)
        for _ in steps:
            value = self.mul_s(value, 10.0 if number.exponent > 0 else _TENTH)
        return value

    def to_digits(self, kind: str, value: Any) -> Digits:
        ratio = (value, ONE) if kind == "#" else value.as_integer_ratio()
        return rounded_digits(ratio[0], ratio[1], self.style.width(kind))


class Nec86(Nec):
    """The PC-9801's last bits are unknown, so it borrows the PC-8801's. Its RND is not the same."""

    rnd_known = False
