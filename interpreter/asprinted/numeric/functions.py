"""What N88-BASIC and GW-BASIC have in common: Microsoft's EXP, LOG, ^ and sine polynomial.

The steps and coefficients are those of GW-BASIC's MATH1.ASM and MATH2.ASM, which take the
approximations from Hart and others, Computer Approximations. Each step has the subclass's rounding.
"""

from abc import abstractmethod
from math import floor, frexp, ldexp

from asprinted.errors import Code
from asprinted.numeric.base import bad_logarithm, negative_base
from asprinted.numeric.binary import Binary
from asprinted.numeric.formats import HALF, SCALE, unpack_single


def singles(text: str) -> tuple[float, ...]:
    """Constants from their MKS$ bytes. Coefficients run from the highest power down."""
    return tuple(unpack_single(bytes.fromhex(word)) for word in text.split())


POWER_OF_TWO = singles("7c885974 e0972677 c41d1e7a 5e50637c 1afe757e 18723180 00000081")  # 1302
LOG_ABOVE = singles("9af71983 24634383 75cd8d84 a97f8382")  # Hart 2524
LOG_BELOW = singles("00000081 e2b04d83 0a721183 f404357f")
SINE = singles("fbd71e86 65269987 58342387 e15da586 db0f4983")  # Hart 3341
_LN2, _LOG2_E, _TWO_PI, HALF_PI = singles("18723180 3baa3881 db0f4983 db0f4981")


class Microsoft(Binary):
    def polynomial(self, coefficients: tuple[float, ...], x: float) -> float:
        """Horner's rule."""
        total = coefficients[0]
        for coefficient in coefficients[1:]:
            total = self.add_s(coefficient, self.mul_s(x, total))
        return total

    def odd_polynomial(self, coefficients: tuple[float, ...], x: float) -> float:
        return self.mul_s(x, self.polynomial(coefficients, self.mul_s(x, x)))

    def exp_s(self, a: float) -> float:
        y = self.mul_s(_LOG2_E, a)
        if not -128.0 < y < 127.0:
            return self.fault_s(Code.OVERFLOW) if y > 0 else 0.0
        if -(2.0**-25) < y < 2.0**-25:
            return 1.0
        whole = floor(y)
        # Only between -1 and 0 can the fraction need more bits than y has.
        fraction = self.add_s(y, 1.0) if whole == -1 else y - whole
        return self.ranged_s(ldexp(self.polynomial(POWER_OF_TWO, fraction), whole))

    def log_s(self, a: float) -> float:
        if a <= 0.0:
            raise bad_logarithm()
        if a == 1.0:
            return 0.0
        x, exponent = frexp(a)
        log2 = self.div_s(self.polynomial(LOG_ABOVE, x), self.polynomial(LOG_BELOW, x))
        return self.mul_s(_LN2, self.add_s(log2, float(exponent)))

    def pow_s(self, a: float, b: float) -> float:
        if not b:
            return 1.0
        if not a:
            return self.fault_s(Code.DIVISION_BY_ZERO) if b < 0 else 0.0
        if a < 0.0 and (b % 1.0 or abs(b) >= 2.0**24):
            raise negative_base()
        return float(self.faulting_once(self.power, a, b))

    def power_by_logarithm(self, a: float, b: float) -> float:
        x = self.exp_s(self.mul_s(b, self.log_s(abs(a))))
        return self.neg_s(x) if a < 0.0 and b % 2 else x

    def power(self, a: float, b: float) -> float:
        """A negative power is a reciprocal."""
        x = self._positive_power(a, abs(b))
        if b > 0.0:
            return x
        if x:
            return self.div_s(1.0, x)
        return self.fault_s(Code.OVERFLOW, a < 0 and b % 2 == 1)

    def _positive_power(self, a: float, b: float) -> float:
        """A whole power is found by repeated squaring."""
        if b % 1.0 or b >= 32768.0:
            return self.power_by_logarithm(a, b)
        n = int(b)
        x = a if n & 1 else 1.0
        while n > 1:
            n >>= 1
            a = self.mul_s(a, a)
            if n & 1:
                x = self.mul_s(a, x)
        return x

    @abstractmethod
    def reduce_angle(self, a: float) -> tuple[int, float]:
        """A positive angle's quadrant, and its distance in turns from a zero of the sine."""

    def sine_in(self, quadrant: int, x: float) -> float:
        x = self.mul_s(_TWO_PI, x) if x < 2.0**-13 else self.odd_polynomial(SINE, x)
        return 0.0 - x if quadrant & 2 else x

    def sin_s(self, a: float) -> float:
        if abs(a) < 2.0**-10:
            return a
        quadrant, turns = self.reduce_angle(abs(a))
        x = self.sine_in(quadrant, turns)
        return x if a > 0.0 else 0.0 - x

    def tan_s(self, a: float) -> float:
        return self.div_s(self.sin_s(a), self.cos_s(a))

    @abstractmethod
    def arctangent(self, x: float) -> float:
        """ATN from 0 to 1."""

    def atn_s(self, a: float) -> float:
        x = abs(a)
        if x < 1.0:
            x = self.arctangent(x)
        else:
            x = self.sub_s(HALF_PI, self.arctangent(self.div_s(1.0, x)))
        return -x if a < 0.0 else x

    @abstractmethod
    def tenth_s(self, x: float) -> float: ...
    @abstractmethod
    def tenth_d(self, n: int) -> int: ...

    def keep_s(self, x: float, drop: int) -> int:
        """`Digits.keep` as the originals do it, rounding again for each digit that they drop."""
        for _ in range(drop):
            x = self.tenth_s(x)
        return int(self.add_s(0.5, x) if x % 1.0 else x)

    def keep_d(self, n: int, drop: int) -> int:
        for _ in range(drop):
            n = self.tenth_d(n)
        return self.add_d(HALF, n) >> SCALE
