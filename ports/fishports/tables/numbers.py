"""Cells to floats. One decimal mark holds for a whole table, and needs evidence."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from asprinted.textio.cells import Grid, Stored
from asprinted.textio.numbers import is_number, value
from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.parsing import quoted

Place = Callable[[int], str]

_MARKS = {"point": ".", "comma": ","}
_LARGEST = 1e100  # Products of a few such numbers do not overflow.
_PATTERN = 3  # The fewest cells like 1,234 that show how a table writes its numbers.
_JAPANESE = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")
_MISSING = {"", "-", "--", "ー", ".", "...", "?", "na", "n/a", "#n/a", "nan", "null", "none", "nd"}


def floats(texts: Sequence[str], mark: str, place: Place) -> Floats:
    """The cells as numbers from 0 up, with NaN where one is missing. `place` names a cell."""
    values = np.full(len(texts), np.nan)
    for index, text in enumerate(texts):
        number = value(text, mark)
        if number is None and is_missing(text):
            continue
        if number is None and is_number(text.strip("†‡ ")) and not is_number(text):
            _checks.warn(f"{place(index)}: the footnote mark in {quoted(text)} is ignored")
            number = value(text.strip("†‡ "), mark)
        if number is None or not 0 <= number <= _LARGEST:
            raise FishportsError(f"{place(index)}: {quoted(text)} is {_fault(text, number)}")
        values[index] = abs(number)
    return values


def missing(text: str, grid: Grid) -> str:
    """What to say of a cell that is needed and holds no value."""
    if text:
        return f"the value is missing ({quoted(text)})"
    if grid.delimiter is None:
        return "the value is missing, or is a formula never calculated"
    return "the value is missing"


def is_missing(text: str) -> bool:
    return text.casefold() in _MISSING


def decimal_mark(
    texts: Sequence[str], kinds: int, grid: Grid, place: Place, given: str | None
) -> str:
    """The mark that is `given`, or that the cells prove, or else that the kind of file implies.

    Every `kinds`-th cell holds the same quantity, and so is taken to be formatted alike.
    """
    if given is not None:
        _checks.choice("decimal", given, tuple(_MARKS))
        return _MARKS[given]
    texts = [text if isinstance(text, Stored) else text.strip("†‡ ") for text in texts]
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


def _fault(text: str, number: float | None) -> str:
    if number is not None:
        return "negative" if number < 0 else "too large"
    return "not a number with the decimal mark given" if is_number(text) else "not a number"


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
