"""Cells to floats. One decimal mark holds for a whole table, and needs evidence."""

import re
from collections.abc import Callable, Sequence

from fishports import _checks
from fishports.errors import FishportsError
from fishports.tables.cells import Grid, Stored, quoted

MARKS = {"point": ".", "comma": ","}
_PATTERN = 3  # The fewest cells like 1,234 that show how a table writes its numbers.
_JAPANESE = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")
_MISSING = {"", "-", "--", "ー", ".", "...", "?", "na", "n/a", "#n/a", "nan", "null", "none", "nd"}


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


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def decimal_mark(texts: Sequence[str], kinds: int, grid: Grid, place: Callable[[int], str]) -> str:
    """The mark that the cells prove, or else that the kind of file implies.

    Every `kinds`-th cell holds the same quantity, and so is taken to be formatted alike.
    """
    proof: dict[str, list[int]] = {".": [], ",": []}
    doubtful, usual = [], _usual_mark(grid)
    for index, text in enumerate(texts):
        if isinstance(text, Stored) or text.isdigit():
            continue
        point, comma = value(text, "."), value(text, ",")
        if point is not None and comma is not None:
            if point != comma:
                doubtful.append(index)
        elif point is not None or comma is not None:
            proof["." if comma is None else ","].append(index)
    if proof["."] and proof[","]:
        odd, other = (found[0] for found in sorted(proof.values(), key=len))
        raise FishportsError(
            f"{place(odd)}: {quoted(texts[odd])} has a different decimal mark from "
            f"{quoted(texts[other])} in the same table"
        )
    mark = "." if proof["."] else "," if proof[","] else None
    if mark is None and doubtful:
        alike = {index % kinds for index in doubtful}
        whole = [t for i, t in enumerate(texts) if i % kinds in alike and t.isdigit() and t != "0"]
        signs = {"," if "," in texts[index] else "." for index in doubtful}
        # Thousands are separated everywhere or nowhere, so 1,234 beside 5678 is suspect.
        mark = None if "," in signs and any(len(text) > 3 for text in whole) else usual
        if mark is None and len(signs) == 1 and len(doubtful) >= _PATTERN:
            mark, first = _by_pattern(signs.pop(), whole, grid.delimiter), doubtful[0]
            if mark:
                _checks.warn(
                    f"{place(first)}: {quoted(texts[first])} is read as "
                    f"{value(texts[first], mark):g}, going by the other cells; if that is wrong, "
                    f"say --decimal {'comma' if mark == '.' else 'point'}"
                )
    elif mark and usual and mark != usual and len(doubtful) > len(proof[mark]):
        mark = None  # One slip, such as 1,23 for 1,230, must not rescale all the others.
        doubtful = proof["," if usual == "." else "."]
    if mark is None and doubtful:
        raise FishportsError(
            f"{place(doubtful[0])}: {quoted(texts[doubtful[0]])} is ambiguous: its mark may be a "
            "decimal mark or separate thousands; say --decimal point or --decimal comma"
        )
    return mark or "."


def _by_pattern(sign: str, whole: list[str], delimiter: str | None) -> str | None:
    """The decimal mark, where every cell with `sign` has three digits after it."""
    if sign == "," and delimiter == ";":  # Semicolons are there for the sake of decimal commas.
        return None if whole else ","
    # Decimals would not all have three places while the whole numbers stop short of 1000.
    if max(map(len, whole), default=0) in (2, 3):
        return "." if sign == "," else ","
    return None


def _usual_mark(grid: Grid) -> str | None:
    """Comma-separated and Japanese files use a decimal point."""
    japanese = any(_JAPANESE.search("".join(row.cells)) for row in grid.rows[:20])
    return "." if grid.delimiter == "," or (japanese and grid.delimiter != ";") else None
