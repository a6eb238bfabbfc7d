"""Plain binary64 for singles and doubles alike, printed in the dialect's format.

The last bit of EXP, ^ and their kin is the C library's, which native code cannot call.
"""

import math
import sys
from typing import Any

from asprinted.errors import Code
from asprinted.numeric.base import Arithmetic, bad_logarithm, negative_base, negative_root
from asprinted.numeric.binary import Binary
from asprinted.numeric.printing import Digits, cut_digits, rounded_digits
from asprinted.numeric.reading import Decimal
from asprinted.numeric.subset import python_only


class Ieee(Arithmetic):
    zero_d = 0.0
    max_s = max_d = sys.float_info.max

    def __init__(self, period: Binary) -> None:
        super().__init__(period.on_fault)
        self._period = period
        self.style = period.style
        self.generator = period.generator
        self.double_functions = period.double_functions
        self.rnd_known = period.rnd_known

    def float_to_s(self, x: float) -> float:
        return float(x) if abs(x) <= self.max_s else self.fault_s(Code.OVERFLOW, x < 0)

    def add_s(self, a: float, b: float) -> float:
        return self.float_to_s(a + b)

    def sub_s(self, a: float, b: float) -> float:
        return self.float_to_s(a - b)

    def mul_s(self, a: float, b: float) -> float:
        return self.float_to_s(a * b)

    def div_s(self, a: float, b: float) -> float:
        return self.float_to_s(a / b) if b else self.fault_s(Code.DIVISION_BY_ZERO, a < 0)

    @python_only
    def pow_s(self, a: float, b: float) -> float:
        try:
            return math.pow(a, b)
        except OverflowError:
            return self.fault_s(Code.OVERFLOW, a < 0 and b % 2 == 1)
        except ValueError:
            if a:
                raise negative_base() from None
            return self.fault_s(Code.DIVISION_BY_ZERO)

    def sqr_s(self, a: float) -> float:
        if a < 0:
            raise negative_root()
        return math.sqrt(a)

    @python_only
    def exp_s(self, a: float) -> float:
        try:
            return math.exp(a)
        except OverflowError:
            return self.fault_s(Code.OVERFLOW)

    @python_only
    def log_s(self, a: float) -> float:
        if a <= 0:
            raise bad_logarithm()
        return math.log(a)

    @python_only
    def sin_s(self, a: float) -> float:
        return math.sin(a)

    @python_only
    def cos_s(self, a: float) -> float:
        return math.cos(a)

    @python_only
    def tan_s(self, a: float) -> float:
        return math.tan(a)

    @python_only
    def atn_s(self, a: float) -> float:
        return math.atan(a)

    def s_to_d(self, a: float) -> float:
        return float(a)

    add_d, sub_d, mul_d, div_d, pow_d = add_s, sub_s, mul_s, div_s, pow_s
    sqr_d, exp_d, log_d = sqr_s, exp_s, log_s
    sin_d, cos_d, tan_d, atn_d = sin_s, cos_s, tan_s, atn_s
    int_d, fix_d, d_to_i = Arithmetic.int_s, Arithmetic.fix_s, Arithmetic.s_to_i
    d_to_s = d_to_float = s_to_d
    float_to_d = float_to_s

    def i_to_d(self, n: int) -> float:
        return float(n)

    def from_decimal(self, number: Decimal) -> float:
        return self.float_to_s(float(f"0{number.digits}e{number.exponent}"))

    def to_digits(self, kind: str, value: Any) -> Digits:
        top, bottom = value.as_integer_ratio()
        width = self.style.width(kind)
        if self.style.cuts:
            return cut_digits(top, bottom, width, lambda n, power: float(f"{n}e{power}") == value)
        return rounded_digits(top, bottom, width)

    # Files keep the period's bytes, so that a program can read what the original wrote.
    def mks(self, value: float) -> bytes:
        return self._period.mks(self._period.float_to_s(value))

    def mkd(self, value: float) -> bytes:
        return self._period.mkd(self._period.float_to_d(value))

    def cvd(self, raw: bytes) -> float:
        return self._period.d_to_float(self._period.cvd(raw))
