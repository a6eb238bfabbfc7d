"""Operations on numbers beyond the arithmetic's own: checks, and values tagged with their type."""

from collections.abc import Callable
from typing import Any

from asprinted.compiler.ir import Kind
from asprinted.compiler.methods import CONVERSION_METHODS
from asprinted.dialects import Dialect
from asprinted.errors import BasicError, Code
from asprinted.numeric.base import Arithmetic

Tagged = tuple[str, Any]  # a type's mark, and a value of that type
_EVERY_BYTE: dict[float, int] = {byte: byte for byte in range(256)}


class Bytes(dict[float, int]):
    """A number as a byte. The whole ones are at hand, and any other is rounded and checked."""

    def __init__(self, arithmetic: Arithmetic) -> None:
        super().__init__(_EVERY_BYTE)
        self._arithmetic = arithmetic

    def __missing__(self, number: float) -> int:
        value = self._arithmetic.s_to_i(number)
        if not 0 <= value <= 255:
            raise BasicError(Code.ILLEGAL_CALL, f"{value} is not between 0 and 255")
        return value


def check_not_negative(value: int) -> int:
    if value < 0:
        raise BasicError(Code.ILLEGAL_CALL, f"{value} is negative")
    return value


def check_size(size: int) -> int:
    if not size:
        raise BasicError(Code.ILLEGAL_CALL, "a size cannot be 0")
    return size


def tag_whole(value: int) -> Tagged:
    """A sum or product of integers is an integer while it fits."""
    return ("%", value) if -32768 <= value <= 32767 else ("!", float(value))


class Numbers:
    def __init__(self, arithmetic: Arithmetic, dialect: Dialect) -> None:
        self.arithmetic = arithmetic
        self._dialect = dialect
        self._conversions: dict[tuple[str, str], Callable[[Any], Any]] = {
            kinds: getattr(arithmetic, method) for kinds, method in CONVERSION_METHODS.items()
        }
        self._conversions[Kind.INTEGER, Kind.SINGLE] = float

    def quotient(self, a: int, b: int) -> float:
        if not b:
            return self.arithmetic.fault_s(Code.DIVISION_BY_ZERO, a < 0)
        return float(int(a / b))

    def remainder(self, a: int, b: int) -> float:
        if not b:
            return self.arithmetic.fault_s(Code.DIVISION_BY_ZERO, a < 0)
        return float(a - b * int(a / b))

    def word(self, value: float) -> int:
        """A number that may be read as signed or unsigned 16 bits."""
        if not -32768.5 < value < 65535.5:
            raise BasicError(self._dialect.outside_word, f"{value:g} needs over 16 bits")
        if value >= 32767.5:
            return int(value + 0.5) - 65536
        return self.arithmetic.s_to_i(value)

    def text(self, number: Tagged) -> bytes:
        return self.arithmetic.format(*number)

    def convert(self, number: Tagged, mark: str) -> Any:
        have, value = number
        return value if have == mark else self._conversions[have, mark](value)

    def calculate(
        self, single: Callable[..., Any], double: Callable[..., Any], *numbers: Tagged
    ) -> Tagged:
        """An operation in the wider of its operands' types."""
        if any(mark == "#" for mark, _ in numbers):
            return "#", double(*[self.convert(number, "#") for number in numbers])
        return "!", single(*[self.convert(number, "!") for number in numbers])
