"""What all arithmetics in Microsoft's formats share: the range, conversions and the doubles.

Here each result is the exact one passed through `round_s` or `round_d`, which round to nearest with
ties to even. A subclass overrides whatever its machine did otherwise.
"""

import math
from collections.abc import Callable
from typing import Any

from asprinted.errors import Code
from asprinted.numeric import precise
from asprinted.numeric.base import (
    Arithmetic,
    bad_logarithm,
    integer_overflow,
    negative_base,
    negative_root,
)
from asprinted.numeric.formats import (
    HALF,
    LIMIT,
    LIMIT_D,
    ONE,
    SCALE,
    SMALLEST,
    UNIT,
    UNITS,
    nearest_even,
    shorten,
)
from asprinted.numeric.rnd import Generator, NecGenerator

_EXP_RANGE = 100 * ONE
_SMALLEST_D = 1 << 55


class Binary(Arithmetic):
    sequence: type[Generator] = NecGenerator
    # Where a tie goes, if not away from zero: in a double result, and from a double to a single.
    doubles_to_even = True
    narrows_to_even = True

    def __init__(self, on_fault: Callable[[int], None]) -> None:
        super().__init__(on_fault)
        self.generator = self.sequence()

    def round_s(self, x: float) -> float:
        """A float as a single."""
        return self.ranged_s(nearest_even(x))

    def round_d(self, n: int, shift: int = 0) -> int:
        """n / 2**shift units as a double. An inexact n must be odd and have 58 bits or more."""
        return self.ranged_d(shorten(n, 56, even=self.doubles_to_even), shift)

    def ranged_s(self, x: float) -> float:
        """A number of 24 bits, held to the range."""
        size = abs(x)
        if size >= LIMIT:
            return self.fault_s(Code.OVERFLOW, x < 0.0)
        if size < SMALLEST:
            return 0.0
        return x

    def ranged_d(self, n: int, shift: int = 0) -> int:
        """n / 2**shift units, where n has 56 significant bits, held to the range."""
        size = abs(n) >> shift
        if size >= LIMIT_D:
            return int(self.fault_d(Code.OVERFLOW, n < 0))
        return n >> shift if size >= _SMALLEST_D else 0

    def add_s(self, a: float, b: float) -> float:
        return self.round_s(a + b)

    def sub_s(self, a: float, b: float) -> float:
        return self.round_s(a - b)

    def mul_s(self, a: float, b: float) -> float:
        return self.round_s(a * b)

    def div_s(self, a: float, b: float) -> float:
        return self.round_s(a / b) if b else self.fault_s(Code.DIVISION_BY_ZERO, a < 0)

    def pow_s(self, a: float, b: float) -> float:
        if not a and b < 0:
            return self.fault_s(Code.DIVISION_BY_ZERO)
        if a < 0 and b % 1:
            raise negative_base()
        if a and b * math.log(abs(a)) > 100:
            return self.fault_s(Code.OVERFLOW, a < 0 and b % 2 == 1)
        return self.round_s(math.pow(a, b))

    def sqr_s(self, a: float) -> float:
        if a < 0:
            raise negative_root()
        return self.round_s(math.sqrt(a))

    def exp_s(self, a: float) -> float:
        return self.round_s(math.exp(a)) if a < 100 else self.fault_s(Code.OVERFLOW)

    def log_s(self, a: float) -> float:
        if a <= 0:
            raise bad_logarithm()
        return self.round_s(math.log(a))

    def sin_s(self, a: float) -> float:
        return self.round_s(math.sin(a))

    def cos_s(self, a: float) -> float:
        return self.round_s(math.cos(a))

    def tan_s(self, a: float) -> float:
        return self.round_s(math.tan(a))

    def atn_s(self, a: float) -> float:
        return self.round_s(math.atan(a))

    def add_d(self, a: int, b: int) -> int:
        return self.round_d(a + b)

    def sub_d(self, a: int, b: int) -> int:
        return self.round_d(a - b)

    def mul_d(self, a: int, b: int) -> int:
        return self.round_d(a * b, SCALE)

    def div_d(self, a: int, b: int) -> int:
        if not b:
            return int(self.fault_d(Code.DIVISION_BY_ZERO, a < 0))
        quotient, rest = divmod(a << (SCALE + 4), b)
        return self.round_d(quotient | 1 if rest else quotient, 4)

    def pow_d(self, a: int, b: int) -> int:
        if not b:
            return ONE
        if not a:
            return int(self.fault_d(Code.DIVISION_BY_ZERO)) if b < 0 else 0
        whole, fraction = divmod(b, ONE)
        if a < 0 and fraction:
            raise negative_base()
        if not fraction and abs(whole) <= 64:
            top, bottom = a ** abs(whole), 1 << (SCALE * abs(whole))
            return self.div_d(top, bottom) if whole > 0 else self.div_d(bottom, top)
        if b == HALF:
            return self.sqr_d(a)
        power = b * precise.log(abs(a)) >> SCALE
        n, shift = precise.exp(max(-_EXP_RANGE, min(power, _EXP_RANGE)))
        if shorten(n, 63, even=True) == (exact := shorten(n, 56, even=True)):
            n = exact  # 9 ^ 1.5 is 27, which random rounding must leave alone
        return self.round_d(-n if a < 0 and whole & 1 else n, shift)

    def sqr_d(self, a: int) -> int:
        if a < 0:
            raise negative_root()
        square = a << SCALE
        root = math.isqrt(square)
        return self.round_d(root if root * root == square else root | 1)

    def exp_d(self, a: int) -> int:
        if abs(a) > _EXP_RANGE:
            return int(self.fault_d(Code.OVERFLOW)) if a > 0 else 0
        n, shift = precise.exp(a)
        return self.round_d(n, shift)

    def log_d(self, a: int) -> int:
        if a <= 0:
            raise bad_logarithm()
        return self.round_d(precise.log(a))

    def sin_d(self, a: int) -> int:
        return self.round_d(precise.sine(a))

    def cos_d(self, a: int) -> int:
        return self.round_d(precise.sine(a, 1))

    def tan_d(self, a: int) -> int:
        return self.div_d(precise.sine(a), precise.sine(a, 1))

    def atn_d(self, a: int) -> int:
        return self.round_d(precise.arctangent(a))

    def int_d(self, a: int) -> int:
        return a >> SCALE << SCALE

    def fix_d(self, a: int) -> int:
        return a >> SCALE << SCALE if a >= 0 else -(-a >> SCALE << SCALE)

    def i_to_d(self, n: int) -> int:
        return n << SCALE

    def s_to_d(self, a: float) -> int:
        return int(a * UNITS)

    def d_to_s(self, a: int) -> float:
        return self.ranged_s(shorten(a, 24, even=self.narrows_to_even) * UNIT)

    def d_to_i(self, a: int) -> int:
        n = (a + HALF) >> SCALE if a >= 0 else -((HALF - a) >> SCALE)
        if not -32768 <= n <= 32767:
            raise integer_overflow()
        return n

    def d_to_float(self, a: int) -> float:
        return a * UNIT

    def float_to_s(self, x: float) -> float:
        if not abs(x) < LIMIT:
            return self.fault_s(Code.OVERFLOW, x < 0)
        return self.ranged_s(nearest_even(x))

    def float_to_d(self, x: float) -> int:
        if not abs(x) < LIMIT:
            return int(self.fault_d(Code.OVERFLOW, x < 0))
        return self.ranged_d(int(x * UNITS))

    def gather_d(self, digits: str) -> Any:
        """Digits taken one by one into a double, rounding once it is full."""
        total = int(digits[:16] or 0) << SCALE
        for digit in digits[16:]:
            total = self.add_d(self.mul_d(total, 10 * ONE), int(digit) << SCALE)
        return total
