"""GW-BASIC: its rounding and functions, and its conversion to and from decimal digits."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

from asprinted.errors import Code
from asprinted.numeric.formats import (
    HALF,
    ONE,
    SCALE,
    nearest_away,
    pack_double,
    shorten,
    unpack_double,
)
from asprinted.numeric.functions import Microsoft
from asprinted.numeric.gw_rounding import GwRounding
from asprinted.numeric.printing import Digits, Style
from asprinted.numeric.reading import Decimal
from asprinted.numeric.rnd import GwGenerator

_POWERS = tuple(shorten(10**n, 56, even=True) << SCALE for n in range(39))
_TENTH_S = nearest_away(0.1)
_TENTH_D = shorten(ONE // 10, 56, even=True)
_LARGEST_SCALED = 9999999999999999 * ONE + ONE // 4

# The power of ten that brings a number near a million, by its exponent byte: 38 for the first
# 25 bytes, then one less after each run. The original's runs are not quite regular.
_RUNS = "3334334343334344334334334334333433433433433433433433433433433343343341"
_SCALINGS = [38] * 25 + [37 - n for n, run in enumerate(_RUNS) for _ in range(int(run))]


class Gw(GwRounding, Microsoft):
    style = Style(
        single_digits=7,
        currency="$",
        string_ends="\\",
        whole_string="&",
        loses_sign=True,
        val_spoilers=(b"\x1c", b"\x1d", b"\x1f"),
    )
    sequence = GwGenerator
    double_functions = False
    inline: ClassVar[Mapping[str, str]] = {}

    def neg_s(self, a: float) -> float:
        """The sign bit is flipped even on zero, which MKS$ shows."""
        return -a

    def neg_d(self, a: int) -> int:
        if a:
            return -a
        raw = pack_double(a)
        return unpack_double(raw[:6] + bytes([raw[6] ^ 0x80, 0]))

    def polynomial(self, coefficients: tuple[float, ...], x: float) -> float:
        total = coefficients[0]
        for coefficient in coefficients[1:]:
            total = self.add_s(coefficient, self.mul_s(x, total))
        return total

    def _times_ten_to(self, value: int, exponent: int) -> int:
        if not value or exponent < -76:
            return 0
        if exponent > 38:
            return int(self.fault_d(Code.OVERFLOW))
        if exponent >= 0:
            return self.mul_d(value, _POWERS[exponent])
        if exponent < -38:
            value, exponent = self.div_d(value, _POWERS[-38 - exponent]), -38
        return self.div_d(value, _POWERS[-exponent])

    def from_decimal(self, number: Decimal) -> Any:
        """Gather the digits, then scale them in one step, in double precision."""
        value = self.gather_d(number.digits)
        if number.kind == "#":
            return self._times_ten_to(value, number.exponent)
        return self.d_to_s(self._times_ten_to(self.s_to_d(self.d_to_s(value)), number.exponent))

    def to_digits(self, kind: str, value: Any) -> Digits:
        single = kind == "!"
        if single:
            value = self.s_to_d(value)
        exponent = 0
        while power := _SCALINGS[value.bit_length() - 55]:
            value = self._times_ten_to(value, power)
            exponent -= power
            if single:
                value = shorten(value, 24, even=False)
        short = value < _POWERS[6]
        if single:
            x = self.d_to_s(value)
            return Digits(
                exponent - short, partial(self._keep_s, self.mul_s(x, 10.0) if short else x)
            )
        value = self.mul_d(self.mul_d(value, _POWERS[short]), _POWERS[9])
        if value > _LARGEST_SCALED:
            value, exponent = self.mul_d(value, _TENTH_D), exponent + 1
        return Digits(exponent - short - 9, partial(self._keep_d, value))

    def _keep_s(self, x: float, drop: int) -> int:
        for _ in range(drop):
            x = self.mul_s(x, _TENTH_S)
        return int(self.add_s(0.5, x) if x % 1.0 else x)

    def _keep_d(self, value: int, drop: int) -> int:
        for _ in range(drop):
            value = self.mul_d(value, _TENTH_D)
        return self.add_d(HALF, value) >> SCALE
