"""K-BASIC, as assumed: correctly rounded arithmetic and functions, and printing that cuts."""

from typing import Any

from asprinted.numeric.binary import Binary
from asprinted.numeric.formats import ONE, SCALE, UNIT, shorten
from asprinted.numeric.printing import Digits, Style, cut_digits
from asprinted.numeric.reading import Decimal

_GUARD = 4


def _nearest(kind: str, digits: int, exponent: int) -> int:
    """digits * 10**exponent, correctly rounded, in units of 2**-(183 + _GUARD)."""
    top, bottom = digits * 10 ** max(exponent, 0), 10 ** max(-exponent, 0)
    quotient, rest = divmod(top << (SCALE + _GUARD), bottom)
    return shorten(quotient | bool(rest), 56 if kind == "#" else 24, even=True)


class Kbasic(Binary):
    style = Style(single_digits=6, cuts=True)
    rnd_known = False

    def from_decimal(self, number: Decimal) -> Any:
        exponent = max(-500, min(number.exponent, 40))
        units = _nearest(number.kind, int(number.digits or 0), exponent)
        if number.kind == "#":
            return self.ranged_d(units, _GUARD)
        return self.ranged_s(min(units >> _GUARD, ONE << 128) * UNIT)

    def to_digits(self, kind: str, value: Any) -> Digits:
        units = value if kind == "#" else self.s_to_d(value)

        def stored_as(digits: int, exponent: int) -> bool:
            return bool(_nearest(kind, digits, exponent) == units << _GUARD)

        return cut_digits(units, ONE, self.style.width(kind), stored_as)
