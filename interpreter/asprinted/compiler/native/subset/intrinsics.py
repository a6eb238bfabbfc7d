"""The built-ins of the subset: those that are an instruction, and those written in the subset."""

import math
from collections.abc import Callable
from typing import Any

from asprinted.compiler.native.wat import BOOL, FLOAT, INT, Types
from asprinted.numeric import formats
from asprinted.numeric.subset import bits_of, from_bits


def _masked(x: float, mask: int) -> float:
    return from_bits(bits_of(x) & mask)


def _frexp(x: float) -> tuple[float, int]:
    """For zero and normal numbers. The period's range has no others."""
    field = bits_of(x) >> 52 & 0x7FF
    exponent = field - 1022 if field else 0
    return from_bits(bits_of(x) - (exponent << 52)), exponent


def _ldexp(x: float, exponent: int) -> float:
    """For exponents within 1022 of zero."""
    return x * from_bits((exponent + 1023) << 52)


def _split_single(x: float) -> tuple[int, int]:
    return bits_of(x) >> 29 & 0x7FFFFF | 1 << 23, (bits_of(x) >> 52 & 0x7FF) - 1022


def _cut(x: float, bits: int) -> float:
    return _masked(x, -(1 << (53 - bits)))


def _abs(n: int) -> int:
    return -n if n < 0 else n


def _min(a: int, b: int) -> int:
    return b if b < a else a


# The float stays in its register, which saves two moves.
_MASK_AS_VECTOR = """local.set $mask:i64
f64x2.splat
local.get $mask:i64
i64x2.splat
v128.and
f64x2.extract_lane 0"""

_Key = tuple[Callable[..., Any], Types]

# By function and the types of its arguments: the instructions, and the type of the result.
INSTRUCTIONS: dict[_Key, tuple[str, str]] = {
    (abs, (FLOAT,)): ("f64.abs", FLOAT),
    (bool, (BOOL,)): ("", BOOL),
    (float, (FLOAT,)): ("", FLOAT),
    (float, (INT,)): ("f64.convert_i64_s", FLOAT),
    (int, (FLOAT,)): ("i64.trunc_sat_f64_s", INT),
    (int, (INT,)): ("", INT),
    (int, (BOOL,)): ("i64.extend_i32_u", INT),
    (int.bit_length, (INT,)): ("i64.clz\ni64.const -1\ni64.mul\ni64.const 64\ni64.add", INT),
    (max, (FLOAT, FLOAT)): ("f64.max", FLOAT),
    (min, (FLOAT, FLOAT)): ("f64.min", FLOAT),
    (math.copysign, (FLOAT, FLOAT)): ("f64.copysign", FLOAT),
    (math.floor, (FLOAT,)): ("f64.floor\ni64.trunc_sat_f64_s", INT),
    (math.sqrt, (FLOAT,)): ("f64.sqrt", FLOAT),
    (_masked, (FLOAT, INT)): (_MASK_AS_VECTOR, FLOAT),
    (bits_of, (FLOAT,)): ("i64.reinterpret_f64", INT),
    (from_bits, (INT,)): ("f64.reinterpret_i64", FLOAT),
}

SUBSTITUTES: dict[_Key, Callable[..., Any]] = {
    (abs, (INT,)): _abs,
    (min, (INT, INT)): _min,
    (math.frexp, (FLOAT,)): _frexp,
    (math.ldexp, (FLOAT, INT)): _ldexp,
    (formats.cut, (FLOAT, INT)): _cut,
    (formats.split_single, (FLOAT,)): _split_single,
}
