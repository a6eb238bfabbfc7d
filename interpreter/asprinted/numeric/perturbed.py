"""Seeded random rounding, which shows how many of a result's digits depend on rounding.

An exact result stays exact. Any other goes to the neighbour above or below, with equal chance.
Constants and printing stay the period's, so only the computation varies between seeds.
"""

from math import floor, frexp, ldexp
from random import Random
from typing import Any

from asprinted.numeric.binary import Binary
from asprinted.numeric.formats import UNIT
from asprinted.numeric.printing import Digits
from asprinted.numeric.reading import Decimal


class Perturbed(Binary):
    def __init__(self, period: Binary, seed: int) -> None:
        super().__init__(period.on_fault)
        self._period = period
        self._toss = Random(seed).getrandbits
        self.style = period.style
        self.generator = period.generator
        self.double_functions = period.double_functions
        self.rnd_known = period.rnd_known

    def round_s(self, x: float) -> float:
        fraction, exponent = frexp(x)
        scaled = fraction * 2.0**24
        below = floor(scaled)
        if below != scaled:
            x = ldexp(below + self._toss(1), exponent - 24)
        return x if 1e-38 < abs(x) < 1e38 else self.ranged_s(x)

    def _shorten(self, n: int, bits: int) -> int:
        drop = n.bit_length() - bits
        if drop <= 0 or not n & ((1 << drop) - 1):
            return n
        return ((n >> drop) + self._toss(1)) << drop

    def round_d(self, n: int, shift: int = 0) -> int:
        return self.ranged_d(self._shorten(n, 56), shift)

    def add_s(self, a: float, b: float) -> float:
        x = a + b
        if a and b and x in (a, b):
            # Even binary64 has lost the smaller one, and the sum only looks exact.
            return self.d_to_s(self.s_to_d(a) + self.s_to_d(b))
        return self.round_s(x)

    def sub_s(self, a: float, b: float) -> float:
        return self.add_s(a, -b)

    def d_to_s(self, a: int) -> float:
        return self.ranged_s(self._shorten(a, 24) * UNIT)

    def from_decimal(self, number: Decimal) -> Any:
        self._period.on_fault = self.on_fault
        return self._period.from_decimal(number)

    def to_digits(self, kind: str, value: Any) -> Digits:
        return self._period.to_digits(kind, value)
