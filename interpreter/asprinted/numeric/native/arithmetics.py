"""Each arithmetic as native code has it: Python's class, with words for doubles."""

from collections.abc import Callable
from typing import Any, NoReturn

from asprinted.numeric.base import Arithmetic
from asprinted.numeric.binary import Binary
from asprinted.numeric.choice import make_arithmetic
from asprinted.numeric.formats import nearest_even
from asprinted.numeric.gw import Gw
from asprinted.numeric.gw_rounding import shifted_double, sum_single
from asprinted.numeric.kbasic import Kbasic
from asprinted.numeric.native import functions
from asprinted.numeric.native.functions import TURN, WordFunctions, to_pair
from asprinted.numeric.native.pairs import divide
from asprinted.numeric.native.words import GUARD, Words, shift_sticky, split, to_word
from asprinted.numeric.nec import Nec
from asprinted.numeric.subset import GiveUp, bits_of

# Any C library's functions are good to this, and so is the high float of ours.
_LIBRARY_ERROR = 2.0**-42


class _Native(WordFunctions):
    def faulting_once(self, compute: Callable[..., Any], *arguments: Any) -> Any:
        return compute(*arguments)  # native code gives up at the first fault


class NativeNec(Nec, _Native):
    half_pi_d = to_word(Nec.half_pi_d)
    turns_per_radian_d = to_word(Nec.turns_per_radian_d)

    def sine_of_turns(self, turns: int) -> int:
        return self.nearest(functions.sine(to_pair(turns), 0))


def _needs_register(total: float) -> bool:
    """Whether GW-BASIC's sum may not be the single nearest to the exact one. One in seven may."""
    bits = bits_of(total)
    mantissa = bits >> 29 & 0x7FFFFF
    # Above an even single, from 1/2 to 3/4 of a last place may count as a tie.
    like_a_tie = (bits - 1) >> 27 & 0b111 == 0b010
    # So may the last quarter, if a small number has brought the sum below a power of two.
    like_a_tie_below_power = bits >> 27 & 0b111 == 0b011 and mantissa >> 21 == 0b11
    # A very small one is ignored, which shows only just below a power of two.
    return like_a_tie or like_a_tie_below_power or mantissa == 0x7FFFFF


class NativeGw(Gw, _Native):
    turns_per_radian_d = to_word(Gw.turns_per_radian_d)

    def add_s(self, a: float, b: float) -> float:
        if not a:
            return b
        total = a + b
        nearest = nearest_even(total)
        if _needs_register(total) and b:
            nearest = sum_single(a, b)
        return self.ranged_s(nearest)

    def add_d(self, a: int, b: int) -> int:
        """`GwRounding.add_d`, with the last three bits of its register made one."""
        large, small = (b, a) if abs(a) < abs(b) else (a, b)
        mantissa, exponent = split(large)
        addend, small_exponent = split(small)
        gap = exponent - small_exponent
        if gap < 8 or not small:
            return Words.add_d(self, a, b)
        if gap > 56:
            return large
        addend = shifted_double(addend, gap)
        if a ^ b >= 0 and (mantissa + (addend >> 8)) >> 56:  # a carry pushes the last bit out
            addend &= ~1
        addend = shift_sticky(addend, 8 - GUARD)
        total = (mantissa << GUARD) + (addend if a ^ b >= 0 else -addend)
        return self.join(total, exponent - GUARD, large)


class NativeKbasic(Kbasic, _Native):
    """Python rounds the C library's result to a single. We give up where ours could differ."""

    def _single(self, x: float, angle: float = 0.0) -> float:
        error = abs(x) * _LIBRARY_ERROR + abs(angle) * functions.ANGLE_ERROR * (1.0 + x * x)
        if nearest_even(x - error) != nearest_even(x + error):
            raise GiveUp
        return self.round_s(x)

    def pow_s(self, a: float, b: float) -> float:
        return self._single(functions.power((a, 0.0), (b, 0.0))[0])

    def exp_s(self, a: float) -> float:
        return 0.0 if a < -100.0 else self._single(functions.exp((a, 0.0))[0])

    def log_s(self, a: float) -> float:
        return self._single(functions.log((a, 0.0))[0])

    def sin_s(self, a: float) -> float:
        return self._single(functions.sine(divide((a, 0.0), TURN), 0)[0], a)

    def cos_s(self, a: float) -> float:
        return self._single(functions.sine(divide((a, 0.0), TURN), 1)[0], a)

    def tan_s(self, a: float) -> float:
        return self._single(functions.tangent((a, 0.0))[0], a)

    def atn_s(self, a: float) -> float:
        return self._single(functions.arctangent((a, 0.0))[0])


_PERIODS: dict[type[Binary], type[Binary]] = {Nec: NativeNec, Gw: NativeGw, Kbasic: NativeKbasic}


def _give_up(code: int) -> NoReturn:
    raise GiveUp


def native_arithmetic(dialect: str, mode: str) -> Arithmetic:
    """The object whose methods are compiled, for the mode "period" or "ieee"."""
    python = make_arithmetic(dialect, mode, on_fault=_give_up)
    for period, native in _PERIODS.items():
        if isinstance(python, period):
            return native(_give_up)
    return python
