"""Cells to floats. One decimal mark holds for a whole table, and is never guessed."""

import re
from collections.abc import Callable, Sequence

from fishports.errors import FishportsError
from fishports.tables.cells import Stored, quoted

MARKS = {"point": ".", "comma": ","}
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


def decimal_mark(texts: Sequence[str], usual: str | None, place: Callable[[int], str]) -> str:
    """The mark that the cells prove. `usual` is the one that the kind of file implies, if any."""
    proof: dict[str, list[int]] = {".": [], ",": []}
    doubtful = []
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
        # Thousands are separated everywhere or nowhere, so 1,234 beside 5678 is suspect.
        unseparated = any(len(t) > 3 and t.isdigit() for t in texts)
        mark = None if unseparated and any("," in texts[i] for i in doubtful) else usual
    elif mark and usual and mark != usual and len(doubtful) > len(proof[mark]):
        mark = None  # One slip, such as 1,23 for 1,230, must not rescale all the others.
        doubtful = proof["," if usual == "." else "."]
    if mark is None and doubtful:
        raise FishportsError(
            f"{place(doubtful[0])}: {quoted(texts[doubtful[0]])} is ambiguous: its mark may be a "
            "decimal mark or separate thousands; say --decimal point or --decimal comma"
        )
    return mark or "."
