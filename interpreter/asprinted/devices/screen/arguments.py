"""Checks on the arguments of screen statements, with the machine's error numbers."""

from collections.abc import Collection

from asprinted.devices.screen.graphics import Point
from asprinted.devices.screen.shapes import nearest
from asprinted.errors import BasicError, Code

Argument = float | bytes | str | None  # a str is a bare word, such as BF; None was left out


def illegal(detail: str) -> BasicError:
    return BasicError(Code.ILLEGAL_CALL, detail)


def slots(args: tuple[Argument, ...], count: int, statement: str) -> tuple[Argument, ...]:
    """The arguments, with None for each one left off the end."""
    if len(args) > count:
        raise BasicError(Code.SYNTAX, f"too many arguments for {statement}")
    return args + (None,) * (count - len(args))


def number(value: Argument, what: str) -> float:
    if value is None:
        raise BasicError(Code.MISSING_OPERAND, f"{what} is missing")
    if isinstance(value, bytes):
        raise BasicError(Code.TYPE_MISMATCH, f"{what} must be a number")
    if isinstance(value, str):
        raise BasicError(Code.SYNTAX, f"{value} stands where {what} should")
    return value


def integer(value: Argument, low: int, high: int, what: str, default: int | None = None) -> int:
    if value is None and default is not None:
        return default
    value = number(value, what)
    if low <= value <= high:
        return nearest(value)
    if not -32768.5 < value < 32767.5:
        raise BasicError(Code.OVERFLOW, f"{what} is {value:g}")
    if not low <= nearest(value) <= high:
        raise illegal(f"{what} must be {low} to {high}, not {value:g}")
    return nearest(value)


def word(value: Argument, allowed: Collection[str], default: str) -> str:
    if value is None:
        return default
    if not isinstance(value, str) or value not in allowed:
        raise BasicError(Code.SYNTAX, f"expected {' or '.join(allowed)}")
    return value


def point(value: Point) -> Point:
    return number(value[0], "a coordinate"), number(value[1], "a coordinate"), value[2]


def corners(first: Point, second: Point) -> tuple[tuple[float, float], tuple[float, float]]:
    """Two corners of an area, of which the second may be a STEP from the first."""
    (x1, y1, _), (x2, y2, step) = point(first), point(second)
    return (x1, y1), ((x1 + x2, y1 + y2) if step else (x2, y2))
