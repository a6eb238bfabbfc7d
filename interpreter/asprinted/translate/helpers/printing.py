"""PRINT USING, TAB and the printer."""

import decimal
import re
import sys
from typing import Any, TextIO

USING_FIELD = r"\+?(?:(?:\*\*\$?|\$\$|#)[#,]*(?:\.#*)?|\.#+)(?:\^{4})?[+-]?|!|\\ *\\|&"
PRINTER = sys.stderr  # where LPRINT's output goes


def rounded(x: float, decimals: int) -> float:
    """Round a half away from zero, as PRINT USING does. Python rounds it to even."""
    exact = decimal.Context(400, decimal.ROUND_HALF_UP)
    return float(exact.quantize(decimal.Decimal(float(x)), exact.power(10, -decimals)))


def cut(x: float, decimals: int) -> float:
    """Drop the further decimals, as this BASIC's PRINT USING does."""
    exact = decimal.Context(400, decimal.ROUND_DOWN)
    return float(exact.quantize(decimal.Decimal(str(x)), exact.power(10, -decimals)))


def shorten(x: float, decimals: int) -> float:
    return rounded(x, decimals)


def split_format(template: str, fields: str) -> list[str]:
    """The texts and fields of a PRINT USING format, in turn, with a text at each end."""
    parts = [""]
    for field, text in re.findall(f"({fields})|_?(.)", template, re.DOTALL):
        parts[-1] += text
        parts += [field, ""] if field else []
    return parts


def field_format(field: str) -> tuple[str, int, int, str]:
    """The flags, width, decimals and letter of Python's format for a field of digits."""
    before, _, after = field.partition(".")
    flags = "+" * ("+" in field) + "," * ("," in before and "^" not in field)
    if "^" not in field:
        return flags, len(field), after.count("#"), "f"
    places = len(before.rstrip("^+-")) - (field[-1] not in "+-")
    return flags, len(field), max(max(places, 0) + after.count("#") - 1, 0), "E"


def number_field(field: str, value: float) -> str:
    """It starts with a blank even if that makes it too wide, so numbers never run together."""
    flags, width, decimals, letter = field_format(field)
    value = shorten(value, decimals) if letter == "f" else value
    if field[-1] in "+-":
        sign = "-" if value < 0 else field[-1].replace("-", " ")
        shown = f"{abs(value):{flags.lstrip('+')}.{decimals}{letter}}{sign}"
    else:
        shown = f"{value:{flags}.{decimals}{letter}}"
    return f" {shown}".rjust(width)


def using(template: str, *values: Any) -> str:
    """PRINT USING, for a format that an f-string cannot stand for."""
    first, *parts = split_format(template, USING_FIELD)
    text = ""
    for number, value in enumerate(values):
        at = 2 * number % len(parts)
        field = parts[at]
        text += "" if at else first
        if isinstance(value, str):
            whole_string = field in "&@"
            text += value if whole_string else value[: len(field)].ljust(len(field))
        else:
            text += number_field(field, value)
        text += parts[at + 1]
    return text


def type_mismatch() -> str:
    raise TypeError("a field of PRINT USING does not fit its value")


class Screen:
    """Stands in for standard output, and counts its columns for `tab`."""

    column = 0

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream

    def write(self, text: str) -> None:
        _, newline, row = text.rpartition("\n")
        Screen.column = len(row) + (0 if newline else Screen.column)
        self.stream.write(text)

    def flush(self) -> None:
        self.stream.flush()


def tab(column: int) -> None:
    """Move right to a column, counted from 0. If that is passed, start a new row."""
    if column < Screen.column:
        print()
    print(" " * (column - Screen.column), end="")
