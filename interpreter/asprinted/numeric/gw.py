"""GW-BASIC: its rounding and functions, and its conversion to and from decimal digits."""

from collections.abc import Mapping
from functools import partial
from typing import Any, ClassVar

from asprinted.errors import Code
from asprinted.numeric.formats import (
    ONE,
    SCALE,
    nearest_away,
    pack_double,
    shorten,
    unpack_double,
)
from asprinted.numeric.functions import Microsoft, singles
from asprinted.numeric.gw_horner import GwHorner
from asprinted.numeric.gw_rounding import INLINE
from asprinted.numeric.printing import Digits, Style
from asprinted.numeric.reading import Decimal
from asprinted.numeric.rnd import GwGenerator

ARCTANGENT = singles("6235837e 50244c7e 79a9aa7f 00000081")  # Hart 4940
_ROOT3, _SIXTH_PI, _TAN_TWELFTH_PI = singles("d7b35d81 920a0680 a230097f")
_TURNS_PER_RADIAN = unpack_double(bytes.fromhex("0b444e6e83f9227e"))
_QUARTER = ONE >> 2

_POWERS = tuple(shorten(10**n, 56, even=True) << SCALE for n in range(39))
_TENTH_S = nearest_away(0.1)
_TENTH_D = shorten(ONE // 10, 56, even=True)
_LARGEST_SCALED = 9999999999999999 * ONE + ONE // 4

# The power of ten that brings a number near a million, by its exponent byte: 38 for the first
# 25 bytes, then one less after each run. The original's runs are not quite regular.
_RUNS = "3334334343334344334334334334333433433433433433433433433433433343343341"
_SCALINGS = [38] * 25 + [37 - n for n, run in enumerate(_RUNS) for _ in range(int(run))]


class Gw(GwHorner, Microsoft):
    style = Style(
        single_digits=7,
        currency="$",
        string_ends="\\",
        whole_string="&",
        gw_layout=True,
        val_spoilers=(b"\x1c", b"\x1d", b"\x1f"),
    )
    sequence = GwGenerator
    double_functions = False
    inline: ClassVar[Mapping[str, str]] = INLINE

    def neg_s(self, a: float) -> float:
        """The sign bit is flipped even on zero, which MKS$ shows."""
        return -a

    def neg_d(self, a: int) -> int:
        if a:
            return -a
        raw = pack_double(a)
        return unpack_double(raw[:6] + bytes([raw[6] ^ 0x80, 0]))

    def _turns(self, a: float) -> int:
        return self.mul_d(self.s_to_d(a), _TURNS_PER_RADIAN) & (ONE - 1)

    def _fold(self, turns: int) -> tuple[int, float]:
        quadrant, rest = turns >> (SCALE - 2), turns & (_QUARTER - 1)
        return quadrant, self.d_to_s(_QUARTER - rest if quadrant & 1 else rest)

    def reduce_angle(self, a: float) -> tuple[int, float]:
        return self._fold(self._turns(a))

    def cos_s(self, a: float) -> float:
        return self.sine_in(*self._fold(self.add_d(_QUARTER, self._turns(abs(a)))))

    def arctangent(self, x: float) -> float:
        if x < _TAN_TWELFTH_PI:
            return self.odd_polynomial(ARCTANGENT, x)
        x = self.div_s(self.add_s(-1.0, self.mul_s(x, _ROOT3)), self.add_s(_ROOT3, x))
        return self.add_s(_SIXTH_PI, self.odd_polynomial(ARCTANGENT, x))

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
                exponent - short, partial(self.keep_s, self.mul_s(x, 10.0) if short else x)
            )
        value = self.mul_d(self.mul_d(value, _POWERS[short]), _POWERS[9])
        if value > _LARGEST_SCALED:
            value, exponent = self.tenth_d(value), exponent + 1
        return Digits(exponent - short - 9, partial(self.keep_d, value))

    def tenth_s(self, x: float) -> float:
        return self.mul_s(x, _TENTH_S)

    def tenth_d(self, n: int) -> int:
        return self.mul_d(n, _TENTH_D)
