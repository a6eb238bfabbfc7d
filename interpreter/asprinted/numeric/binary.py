"""What all arithmetics in Microsoft's formats share: the range, conversions and the doubles.

Here each result is the exact one passed through `round_s` or `round_d`. A subclass gives the
rounding rule, and overrides whatever its machine did otherwise.
"""

import math
from abc import abstractmethod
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
    SPLIT,
    UNIT,
    UNITS,
    nearest_even,
    shorten,
)
from asprinted.numeric.rnd import Generator, NecGenerator

_EXP_RANGE = 100 * ONE
_SMALLEST_D = 1 << 55


def inline_singles(rounded: str) -> dict[str, str]:
    """The four operations, given `rounded`, an expression in the unrounded result `_x`."""
    forms = {"neg_s": "(0.0 - a)", "neg_d": "(-a)"}
    for name, operator in ("add_s", "+"), ("sub_s", "-"), ("mul_s", "*"), ("div_s", "/"):
        test = f"1e-38 < (_x := a {operator} b) < 1e38 or -1e38 < _x < -1e-38 or not _x"
        if operator == "/":
            test = f"b and ({test})"
        forms[name] = f"({rounded} if {test} else {name}(a, b))"
    return forms


def inline_doubles(biased: str) -> dict[str, str]:
    """The doubles, given `biased`: the exact `_x`, less one unit if a tie is to go down."""
    forms = {"i_to_d": f"(a << {SCALE})", "s_to_d": f"(a * {UNITS!r}).__trunc__()"}
    for name, operator, scale in ("add_d", "+", 0), ("sub_d", "-", 0), ("mul_d", "*", SCALE):
        test = f"{scale} <= (_n := (_x := a {operator} b).bit_length() - 57) < {scale + 253}"
        rounded = f"(({biased} >> _n) + 1) >> 1 << (_n + {1 - scale})"
        forms[name] = f"({rounded} if {test} else {name}(a, b))"
    # A quotient of doubles is never a tie, so 57 of its bits settle the rounding.
    test = "a and b and 0 <= (_s := 58 + b.bit_length() - a.bit_length()) <= 184"
    rounded = "(((_x := (a << _s) // b) >> (_n := _x.bit_length() - 57)) + 1) >> 1"
    forms["div_d"] = f"({rounded} << (_n + {SCALE + 1} - _s) if {test} else div_d(a, b))"
    return forms


EVEN_INLINE = {
    **inline_singles(f"(_x - (_c := _x * {SPLIT!r})) + _c"),
    **inline_doubles("(_x if _x >> _n & 2 else _x - 1)"),
}


class Binary(Arithmetic):
    sequence: type[Generator] = NecGenerator

    def __init__(self, on_fault: Callable[[int], None]) -> None:
        super().__init__(on_fault)
        self.generator = self.sequence()

    @abstractmethod
    def round_s(self, x: float) -> float:
        """A float as a single."""

    @abstractmethod
    def round_d(self, n: int, shift: int = 0) -> int:
        """n / 2**shift units as a double. An inexact n must be odd and have 58 bits or more."""

    def ranged_s(self, x: float) -> float:
        """A number of 24 bits, held to the range."""
        if -LIMIT < x < LIMIT:
            return x if abs(x) >= SMALLEST else 0.0
        return self.fault_s(Code.OVERFLOW, x < 0)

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
        """Halves go away from zero."""
        drop = a.bit_length() - 25
        if drop < 0:
            return 0.0
        x = math.ldexp((((a if a > 0 else a - 1) >> drop) + 1) >> 1, drop - (SCALE - 1))
        return x if drop < 285 else self.ranged_s(x)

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


class TiesToEven(Binary):
    def round_s(self, x: float) -> float:
        c = x * SPLIT
        x = (x - c) + c
        return x if 1e-38 < x < 1e38 or -1e38 < x < -1e-38 else self.ranged_s(x)

    def round_d(self, n: int, shift: int = 0) -> int:
        drop = n.bit_length() - 57
        if 0 <= drop - shift < 253:
            return (((n if n >> drop & 2 else n - 1) >> drop) + 1) >> 1 << (drop - shift + 1)
        return self.ranged_d(shorten(n, 56, even=True), shift)
