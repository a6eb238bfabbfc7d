"""Tables with one set of labels in the header, and the other in a column."""

import re
from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from asprinted.textio.cells import MAX_CELLS, Row
from asprinted.textio.numbers import value
from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.headings import (
    BRACKETED,
    Column,
    axis_named,
    is_total,
    key,
    quantity_named,
)
from fishports.labels.parsing import listed, parse_label, quoted, with_plus_named
from fishports.labels.units import Unit, unit_of
from fishports.tables import layout, numbers
from fishports.tables.rows import (
    Body,
    counts_rows,
    refuse_cells_without_heading,
    under_their_headings,
)
from fishports.tables.selection import selected, why_repeated
from fishports.tables.source import Source
from fishports.tables.table import TwoWay

# What assessment tables list beside their numbers at age. None of these can be an age or a year.
_BESIDE = re.compile(r"weight|sop|effort|tons|landings|yield|cpue|重|漁獲量|努力量")
_MOST_OFF = 0.02  # Rounded cells may miss their total by this much.


class Named(Enum):
    """What to do with a column of numbers under a mere name, among numbered columns."""

    KEEP = auto()
    LEAVE_OUT = auto()
    REFUSE = auto()


def read_wide(source: Source, wanted: Column | None, named: Named) -> TwoWay:
    source = replace(source, grid=under_their_headings(source.grid))
    body, left = layout.labelled_block(source.grid)
    if len(body.rows) * len(body.header.cells) > MAX_CELLS:  # Short rows hide this from the grid.
        raise FishportsError(f"{source.name}: over the limit of {MAX_CELLS:,} cells")
    headed = [i for i in range(len(body.header.cells)) if _is_headed(source, body, left, i)]
    totals = [i for i in headed if is_total(body.header.cells[i])]
    columns = [i for i in headed if i not in totals]
    headings = dict(
        zip(columns, with_plus_named([body.header.cells[i] for i in columns]), strict=True)
    )
    names = [
        i for i in columns if not (parse_label(headings[i]) or re.search(r"\d", key(headings[i])))
    ]
    refuse_cells_without_heading(source.grid, body, even_text=source.grid.delimiter == ",")
    if not columns:
        raise FishportsError(f"{source.name}: no data under the header in row {body.header.number}")
    body = selected(source, body, [left, *(i for i in columns if i not in names)], wanted)
    if named is Named.REFUSE:
        body = _without_other_rows(source, body, left)
    labels = _row_labels(source, body, left, names)
    left_out = _left_out(source, body, left, names, len(columns), named)
    columns = [i for i in columns if i not in left_out]
    _check_distinct(source, [headings[i] for i in columns], columns)
    table = _table(source, body, columns, labels, [headings[i] for i in columns])
    _warn_of_title(source, body, wanted)
    if named is not Named.KEEP:
        _warn_of_totals(source, body, columns, totals, table.values)
    unused = [body.header.cells[i] for i in sorted([*totals, *left_out])]
    return replace(
        table,
        corner=_corner(body, left),
        unit=_unit(source, body, left, columns),
        remarks=(*body.remarks, *[f"not used: {listed(unused)}"] * bool(unused)),
    )


def read_square(source: Source, labels: Sequence[str]) -> TwoWay:
    """A matrix of proportions, which takes `labels` where the file has none."""
    size = len(labels)
    above, rows = source.grid.rows[:-size], source.grid.rows[-size:]
    values = [value(text.replace(",", "."), ".") for row in rows for text in row.cells]
    bare = [len(row.cells) for row in rows] == [size] * size and all((v or 0) <= 1 for v in values)
    if bare and above and len(above[-1].cells) == size:
        bare, labels = all(map(parse_label, above[-1].cells)), above[-1].cells
    elif any(len(row.cells) >= size for row in above):
        bare = False
    if not bare:
        return read_wide(source, None, Named.REFUSE)
    _checks.warn(f"{source.name}: the rows have no labels, so are {labels[0]} to {labels[-1]}")
    body = Body(Row(0, list(labels)), rows, Row(0, []), [])
    return _table(source, body, range(size), labels, labels)


def _is_headed(source: Source, body: Body, left: int, column: int) -> bool:
    if column == left or body.header.cells[column]:
        return column != left
    is_index = column < left and any(counts_rows(body.rows, column, start=n) for n in (0, 1))
    is_before_table = column < left and not any(body.header.cells[:left])
    if any(body.texts(column)) and not (is_index or is_before_table):
        raise FishportsError(
            f"{source.name}: row {body.header.number}, column {column + 1}: no heading"
        )
    return False


def _without_other_rows(source: Source, body: Body, left: int) -> Body:
    """VPA programs print the landed weight and its check under the ages."""
    labels = body.texts(left)
    others = [text for text in labels if _BESIDE.search(key(text)) and not parse_label(text)]
    if not others or not any(map(parse_label, labels)):
        return body
    _checks.warn(f"{source.name}: left out, as not a year or a class: row {listed(others)}")
    return replace(body, rows=[row for row in body.rows if row.cell(left) not in others])


def _row_labels(source: Source, body: Body, left: int, names: list[int]) -> tuple[str, ...]:
    seen: dict[str, Row] = {}
    for row in body.rows:
        label = row.cell(left)
        if numbers.is_missing(label):
            raise FishportsError(f"{source.name}: row {row.number}, column {left + 1}: no label")
        first = seen.setdefault(label, row)
        if first is not row:
            raise FishportsError(
                f"{source.name}: rows {first.number} and {row.number} are both labelled "
                + quoted(label)
                + why_repeated(source, body.header, [first, row], names)
            )
    return with_plus_named(list(seen))


def _left_out(
    source: Source, body: Body, left: int, names: list[int], count: int, named: Named
) -> list[int]:
    """Of the columns under `names`, those that are not part of the table."""
    if len(names) == count:
        return [
            i for i in names if not body.holds_numbers(i) and any(map(body.holds_numbers, names))
        ]
    numeric = [i for i in names if body.holds_numbers(i)]
    if named is Named.KEEP or (named is Named.LEAVE_OUT and 2 * len(numeric) > count):
        return [i for i in names if i not in numeric]
    for column in numeric if named is Named.REFUSE else ():
        heading = body.header.cells[column]
        is_constant = len(set(body.texts(column))) == 1
        is_index = column < left and (is_constant or counts_rows(body.rows, column, start=1))
        is_picked = key(heading) in map(key, source.where)
        if not (_BESIDE.search(key(heading)) or is_index or is_picked):
            raise FishportsError(
                f"{source.name}: column {column + 1}, {quoted(heading)}, holds numbers but is not "
                "an age, a length or a year; label it as one, or delete it"
            )
    if numeric:
        headings = listed([body.header.cells[i] for i in numeric])
        _checks.warn(f"{source.name}: left out, as not a year or a class: column {headings}")
    return names


def _check_distinct(source: Source, headings: list[str], columns: list[int]) -> None:
    seen: dict[str, int] = {}
    for heading, column in zip(headings, columns, strict=True):
        if seen.setdefault(heading, column) != column:
            raise FishportsError(
                f"{source.name}: columns {seen[heading] + 1} and {column + 1} are both labelled "
                + quoted(heading)
            )


def _table(
    source: Source,
    body: Body,
    columns: Sequence[int],
    labels: Sequence[str],
    headings: Sequence[str],
) -> TwoWay:
    texts = [row.cell(column) for row in body.rows for column in columns]

    def place(index: int) -> str:
        i, j = divmod(index, len(columns))
        return (
            f"{source.name}: row {body.rows[i].number} ({quoted(labels[i])}), "
            f"column {columns[j] + 1} ({quoted(headings[j])})"
        )

    mark = numbers.decimal_mark(texts, 1, source.grid, place, source.decimal)
    values, gaps = numbers.floats(texts, mark, place), np.full(len(texts), None)
    for index in np.flatnonzero(np.isnan(values)).tolist():
        gaps[index] = f"{place(index)}: {numbers.missing(texts[index], source.grid)}"
    shape, lines = (len(labels), len(columns)), tuple(row.number for row in body.rows)
    return TwoWay(
        values.reshape(shape),
        tuple(labels),
        tuple(headings),
        source.name,
        lines,
        gaps.reshape(shape),
        corner="",
        unit=Unit(),
    )


def _corner(body: Body, left: int) -> str:
    """pandas prints the name of the rows on a line of its own, under the name of the columns."""
    header = body.header
    rows_named = [note for note in body.notes[-1:] if axis_named(note)]
    if rows_named and body.rows[0].number == header.number + 2:
        return rows_named[0]
    return body.heading(left)


def _unit(source: Source, body: Body, left: int, columns: list[int]) -> Unit:
    """The one unit of all the numbers, from their labels, the corner or a title."""
    labels = [body.heading(i) for i in columns] + body.texts(left)
    stated = {text: unit_of(text) for text in labels if BRACKETED.search(text)}
    scaled = {unit.scale: text for text, unit in stated.items() if unit.scale}
    if len(scaled) > 1:
        raise FishportsError(
            f"{source.name}: {listed(list(scaled.values()))} are in different units; use one"
        )
    notes = [*stated, body.heading(left), *body.notes]
    units = [unit_of(text) for note in notes for text in _unit_parts(note)]
    return Unit(
        scale=next((unit.scale for unit in units if unit.scale), None),
        percent=any(unit.percent for unit in units),
        weight=next((unit.weight for unit in units if unit.weight), ""),
        derived=next((unit.derived for unit in units if unit.derived), ""),
    )


def _unit_parts(note: str) -> list[str]:
    """A title gives its unit in brackets, or after "in" or "unit"."""
    return BRACKETED.findall(note) + re.findall(r"(?i)(?:単位|\bunits?\b|\bin\b).*", note)


def _warn_of_title(source: Source, body: Body, wanted: Column | None) -> None:
    for note in body.notes if wanted and not any(map(wanted.matches, body.notes)) else ():
        if wanted and len(note) > 1 and quantity_named(note):
            _checks.warn(f"{source.name}: is titled {quoted(note)}, but is read as {wanted.name}")


def _warn_of_totals(
    source: Source, body: Body, columns: list[int], totals: list[int], values: Floats
) -> None:
    """A total that is too large shows that some of the fish are in no cell."""
    sums = [
        (body.header.cells[column], row, column, line)
        for column in totals
        for row, line in zip(body.rows, values, strict=True)
    ] + [
        (next(filter(None, row.cells)), row, column, line)
        for row in body.totals
        for column, line in zip(columns, values.T, strict=True)
    ]
    for name, row, column, line in sums:
        if re.search("mean|average|平均", key(name)):
            continue
        readings = [value(row.cell(column), mark) for mark in ".,"]
        found = np.nansum(line)
        if min(filter(None, readings), default=0) > (1 + _MOST_OFF) * found + len(line) / 2:
            _checks.warn(
                f"{source.name}: row {row.number}, column {column + 1}: the {quoted(name)} is "
                f"{row.cell(column)}, but the cells add up to {found:g}; only they are used"
            )
            return
