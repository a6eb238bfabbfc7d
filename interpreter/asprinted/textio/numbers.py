"""A cell as a number, with either decimal mark and with or without thousands separators."""

import re

from asprinted.textio.cells import Stored


def _pattern(mark: str, separator: str) -> re.Pattern[str]:
    # Groups of three, or the Indian 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}([{separator} '’_])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    body = rf"(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[+-]?(?:{body})(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def value(text: str, mark: str) -> float | None:
    """`text` as a number with that decimal mark, or None."""
    if isinstance(text, Stored) or (text.isascii() and text.isdigit()):
        return float(text)
    text = text.removeprefix("'")  # A spreadsheet's sign for "keep as text".
    if text[:1] in ("△", "▲"):  # The minus sign of Japanese statistics.
        text = "-" + text[1:].lstrip()
    if not _PATTERNS[mark].fullmatch(text):
        return None
    digits = re.sub(rf"[^\deE+{mark}-]", "", text).replace(mark, ".")
    return float(digits) if digits.count(".") <= 1 else None


def is_number(text: str) -> bool:
    return value(text, ".") is not None or value(text, ",") is not None
