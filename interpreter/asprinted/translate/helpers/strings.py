"""BASIC's functions on strings."""

import decimal
import re
from typing import Any

from asprinted.translate.helpers.numbers import index


def mid(text: Any, start: int, length: int = 255) -> Any:
    """Part of a string, whose characters count from 1."""
    if start < 1 or length < 0:
        raise ValueError(f"no part starts at {start} and is {length} long")
    return text[start - 1 : start - 1 + length]


def right(text: Any, length: int) -> Any:
    return text[max(len(text) - index(length), 0) :]


def position(text: Any, wanted: Any, start: int = 1) -> int:
    """Where `wanted` stands in a string, counted from 1. 0 if nowhere."""
    return int(text.find(wanted, index(start - 1))) + 1 if start <= len(text) else 0


def overwrite(text: str, start: int, length: int, new: str) -> str:
    """The string with some characters replaced. It keeps its length."""
    if not 1 <= start <= len(text):
        raise ValueError(f"the string has no character {start}")
    new = new[: min(length, len(text) - start + 1)]
    return text[: start - 1] + new + text[start - 1 + len(new) :]


def left_set(old: str, text: str) -> str:
    return text[: len(old)].ljust(len(old))


def right_set(old: str, text: str) -> str:
    return text[: len(old)].rjust(len(old))


def leading_number(text: str) -> float:
    """The number that a string starts with, or 0. Blanks do not count."""
    text = re.sub(r"\s", "", text.upper())
    if found := re.match(r"&H([0-9A-F]*)|&O?([0-7]*)", text):
        bits = int(found[1] or "0", 16) + int(found[2] or "0", 8)
        return bits - 65536.0 * (bits > 32767)
    found = re.match(r"([-+]?)([0-9]*\.?[0-9]*)(?:[ED]([-+]?[0-9]+))?", text)
    return float(f"{found[1]}0{found[2]}e{found[3] or 0}") if found else 0.0


def number_text(x: float, digits: int, *, cut: bool = False) -> str:
    """A number as BASIC wrote it: a blank for a plus sign, and no 0 before the point."""
    rounding = decimal.ROUND_DOWN if cut else decimal.ROUND_HALF_UP
    exact = decimal.Decimal(str(x) if cut else float(x))
    size = decimal.Context(digits, rounding).abs(exact).normalize()
    text = f"{size:f}".lstrip("0") or "0"
    if size.adjusted() >= digits or len(text.partition(".")[2]) > max(digits, 7):
        letter = "D" if digits > 7 else "E"
        text = f"{size.scaleb(-size.adjusted()):f}{letter}{size.adjusted():+03d}"
    return ("-" if x < 0 else " ") + text
