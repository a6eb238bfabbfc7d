"""The part of Python that the native back end can compile, and the mark for what it cannot.

The rules of arithmetic are written once. Python runs them as they stand, and
`compiler.native.subset` compiles the same source to WebAssembly. So a method that a program can
call on numbers, and all that it calls, must keep to this:

- Values are floats, ints, bools and flat tuples of them. A name keeps one type.
- Anything else (`self`, a function, a table of constants) must be known when compiling.
- Statements are assignment, `if`, `while`, `for` over constants, `return` and `raise`.
- Ints fit 64 bits, and shifts are by less than 64. Only a power of two divides with `//` or `%`,
  unless both sides are ints that are not negative.
- The built-ins are those in `compiler.native.subset.intrinsics`. No function calls itself.

Native code reports nothing. Where it meets `raise` or a `python_only` function it gives up, and
Python runs the whole statement again.
"""

import struct
from collections.abc import Callable
from typing import Any, TypeVar

_F = TypeVar("_F", bound=Callable[..., Any])

PYTHON_ONLY: set[Callable[..., Any]] = set()


class GiveUp(Exception):
    """Raised by source that only native code runs, for a case that it leaves to Python."""


def python_only(function: _F) -> _F:
    PYTHON_ONLY.add(function)
    return function


def bits_of(x: float) -> int:
    """The sign, 11 bits of exponent and 52 of mantissa. In native code this costs nothing."""
    return int(struct.unpack("<q", struct.pack("<d", x))[0])


def from_bits(n: int) -> float:
    return float(struct.unpack("<d", struct.pack("<q", n))[0])
