"""GW-BASIC: its rounding and functions, and its conversion to and from decimal digits."""

from functools import partial
from typing import Any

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
from asprinted.numeric.gw_rounding import GwRounding
from asprinted.numeric.printing import Digits, Style
from asprinted.numeric.reading import Decimal
from asprinted.numeric.rnd import GwGenerator
from asprinted.numeric.subset import python_only

ARCTANGENT = singles("6235837e 50244c7e 79a9aa7f 00000081")  # Hart 4940
_ROOT3, _SIXTH_PI, _TAN_TWELFTH_PI = singles("d7b35d81 920a0680 a230097f")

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
        gw_layout=True,
        val_spoilers=(b"\x1c", b"\x1d", b"\x1f"),
    )
    sequence = GwGenerator
    double_functions = False
    turns_per_radian_d = unpack_double(bytes.fromhex("0b444e6e83f9227e"))

    def neg_s(self, a: float) -> float:
        """The sign bit is flipped even on zero, which MKS$ shows."""
        return -a

    def neg_d(self, a: int) -> int:
        return -a if a else self._negated_zero(a)

    @python_only
    def _negated_zero(self, zero: int) -> int:
        raw = pack_double(zero)
        return unpack_double(raw[:6] + bytes([raw[6] ^ 0x80, 0]))

    def _turns(self, a: float) -> int:
        """What a positive angle has beyond whole turns, in double precision."""
        turns = self.mul_d(self.s_to_d(a), self.turns_per_radian_d)
        return self.sub_d(turns, self.int_d(turns))

    def _fold(self, turns: int) -> tuple[int, float]:
        quadrant = self.d_to_i(self.int_d(self.mul_d(turns, self.i_to_d(4))))
        nearest_zero = self.s_to_d(((quadrant + 1) >> 1) * 0.5)
        return quadrant, self.d_to_s(abs(self.sub_d(turns, nearest_zero)))

    def reduce_angle(self, a: float) -> tuple[int, float]:
        return self._fold(self._turns(a))

    def cos_s(self, a: float) -> float:
        quadrant, turns = self._fold(self.add_d(self.s_to_d(0.25), self._turns(abs(a))))
        return self.sine_in(quadrant, turns)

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
