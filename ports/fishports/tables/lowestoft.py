"""Lowestoft VPA files, in which ICES working groups keep their data.

Five lines come first: a title; a sex code and the file's type; the first and last year; the first
and last age; and the data form. Then comes a row for each year, or less, as the form says.
"""

import re
from enum import IntEnum

import numpy as np

from asprinted.textio.cells import MAX_CELLS, Row
from asprinted.textio.numbers import is_number
from fishports import _checks
from fishports.errors import FishportsError
from fishports.labels.headings import CATCH, WEIGHT, Column, M
from fishports.labels.parsing import quoted
from fishports.labels.units import Unit, unit_of
from fishports.tables import numbers
from fishports.tables.source import Source
from fishports.tables.table import TwoWay

_TYPES = {
    1: "total landings",
    2: "catch numbers",
    3: "catch weights",
    4: "stock weights",
    5: "natural mortality",
    6: "maturity",
    7: "the share of F before spawning",
    8: "the share of M before spawning",
    9: "F at the oldest age",
    10: "F in the last year",
}
# The types that suit each quantity, and a title that says so where the type is carelessly set.
_SUITS = {
    CATCH.name: ({2}, r"^(?!.*weight).*(number|canum|lanum)"),
    M.name: ({5}, r"natural mort|natmor"),
    WEIGHT.name: ({3, 4}, r"weight"),
}
_OTHER_PROGRAMS = {"VPA/ADAPT": "VPA/ADAPT", "ASAP VERSION": "ASAP"}


class _Form(IntEnum):
    TABLE = 1
    BY_AGE = 2
    CONSTANT = 3
    BY_YEAR = 5


def read_lowestoft(source: Source, wanted: Column | None) -> TwoWay | None:
    """The file as ages by years, or None if it is not a Lowestoft file."""
    lines = [line for line in map(_words, source.grid.rows[:20]) if line.cells]
    start = next((i for i in range(4) if _is_preamble(lines[i : i + 4])), None)
    if start is None:
        _refuse_related_files(source, lines)
        return None
    if source.part or source.where:
        raise FishportsError(f"{source.name}: a Lowestoft file has no parts to pick")
    title = " ".join(word for line in lines[:start] for word in line.cells)
    codes, years, ages, (code,) = map(_integers, lines[start : start + 4])
    kind = codes[1] if len(codes) > 1 else 0
    form = _form(source, code, lines[start + 3].number, wanted)
    _check_type(source, kind, title, wanted)
    year_count, age_count = years[1] - years[0] + 1, ages[1] - ages[0] + 1
    if year_count * age_count > MAX_CELLS:
        raise FishportsError(f"{source.name}: over the limit of {MAX_CELLS:,} cells")
    height = year_count if form in (_Form.TABLE, _Form.BY_YEAR) else 1
    width = age_count if form in (_Form.TABLE, _Form.BY_AGE) else 1
    below = [_words(row) for row in source.grid.rows if row.number > lines[start + 3].number]
    cells = _cells(source, below, height, width)

    def place(index: int) -> str:
        year, age = divmod(index, width)
        said = [f"year {years[0] + year}"] * (height > 1) + [f"age {ages[0] + age}"] * (width > 1)
        return ", ".join([f"{source.name}: row {cells[index][0]}", *said])

    texts = [text for _, text in cells]
    has_comma = any("," in text for text in texts)
    given = source.decimal or (None if has_comma else "point")
    values = numbers.floats(texts, numbers.decimal_mark(texts, 1, source.grid, place, given), place)
    gaps = np.full(len(texts), None)
    for index in np.flatnonzero(np.isnan(values)).tolist():
        gaps[index] = f"{place(index)}: {numbers.missing(texts[index], source.grid)}"
    shape = age_count, year_count
    return TwoWay(
        values=np.broadcast_to(values.reshape(height, width).T, shape).copy(),
        rows=tuple(map(str, range(ages[0], ages[1] + 1))),
        columns=tuple(map(str, range(years[0], years[1] + 1))),
        source=source.name,
        lines=(lines[start + 2].number,) * age_count,
        gaps=np.broadcast_to(gaps.reshape(height, width).T, shape),
        corner="age",
        unit=Unit(scale=unit_of(title).scale, weight=unit_of(title).weight * (kind in (3, 4))),
        form=f"a Lowestoft file of {_TYPES.get(kind, 'no known type')} (data form {code})",
    )


def _words(row: Row) -> Row:
    """A line's values, which blanks, tabs or commas may separate, without its comment."""
    words = " ".join(row.cells).partition("#")[0].split()
    if len(words) == 1 and not re.fullmatch(r"0,\d+", words[0]):
        words = words[0].split(",")
    return Row(row.number, [word.strip(",;") for word in words if word.strip(",;")])


def _integers(line: Row) -> list[int]:
    """The whole numbers that start a line. Words after them are a comment."""
    found = []
    for word in line.cells:
        if not is_number(word):
            break
        if not (word.isascii() and word.isdigit() and len(word) < 6):
            return []
        found.append(int(word))
    return found


def _is_preamble(lines: list[Row]) -> bool:
    found = list(map(_integers, lines))
    if list(map(len, found)) not in ([2, 2, 2, 1], [1, 2, 2, 1]):
        return False
    codes, years, ages, _ = found
    return codes[0] < 10 and years[0] <= years[1] and ages[0] <= ages[1] < 200


def _refuse_related_files(source: Source, lines: list[Row]) -> None:
    top = " ".join(cell for row in source.grid.rows[:2] for cell in row.cells)
    for sign, program in _OTHER_PROGRAMS.items():
        if top.lstrip("# ").startswith(sign):
            raise FishportsError(
                f"{source.name}: an input file of {program}, which is not read; save its catch at "
                "age as a table"
            )
    for count, name, after in zip(lines[:2], lines[1:], lines[2:], strict=False):
        if len(count.cells) != 1 or not _integers(count) or is_number(name.cells[0]):
            continue
        if 100 < _integers(count)[0] < 200 and len(_integers(after)) == 2:
            raise FishportsError(f"{source.name}: a Lowestoft tuning file, which is not read")
        if all(re.search(r"\.[a-zA-Z]\w*$", line.cells[-1]) for line in (name, after)):
            raise FishportsError(
                f"{source.name}: a Lowestoft index of other files; give one of those files itself"
            )


def _form(source: Source, code: int, line: int, wanted: Column | None) -> _Form:
    if code not in list(_Form):
        raise FishportsError(
            f"{source.name}: row {line}: the Lowestoft data form {code} is not read; the forms are "
            "1 (years by ages), 2 (one row of ages), 3 (one value) and 5 (one value a year)"
        )
    if wanted == CATCH and code != _Form.TABLE:
        raise FishportsError(
            f"{source.name}: row {line}: the Lowestoft data form is {code}, so this is not a catch "
            "for each age and year (form 1)"
        )
    return _Form(code)


def _check_type(source: Source, kind: int, title: str, wanted: Column | None) -> None:
    if wanted is None or wanted.name not in _SUITS:
        return
    kinds, titled = _SUITS[wanted.name]
    if kind in (0, *kinds):
        return
    fault = (
        f"{source.name}: the Lowestoft type is {kind} ({_TYPES.get(kind, 'unknown')}), but "
        f"{_TYPES[min(kinds)]} is type {min(kinds)}"
    )
    if kind in _TYPES and not re.search(titled, title, re.IGNORECASE):
        raise FishportsError(f"{fault}; give that file, or correct the type")
    _checks.warn(f"{fault}; the file {quoted(title)} is used all the same")


def _cells(source: Source, lines: list[Row], height: int, width: int) -> list[tuple[int, str]]:
    """Each value with its line. A year starts on a new line, and may go on over several."""
    lines = [line for line in lines if line.cells]
    while lines and not any(is_number(w) or numbers.is_missing(w) for w in lines[-1].cells[:1]):
        lines.pop()
    cells: list[tuple[int, str]] = []
    for line in lines:
        room = width - len(cells) % width
        if len(cells) == height * width:
            raise FishportsError(
                f"{source.name}: row {line.number}: more values than the {height} by {width} that "
                "the years, ages and data form at the top call for"
            )
        if len(line.cells) > room and width > 1:
            short = room < width
            raise FishportsError(
                f"{source.name}: row {cells[-1][0] if short else line.number}: "
                f"{width - room if short else len(line.cells)} values, but the ages at the top "
                f"call for {width}"
            )
        cells += [(line.number, word) for word in line.cells]
    if len(cells) != height * width:
        raise FishportsError(
            f"{source.name}: {len(cells)} values, but the years, ages and data form at the top "
            f"call for {height} by {width}"
        )
    return cells
