"""Pick some of a table's rows, as in `fish.csv:sex=F` or `all_data.csv:caa`."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from asprinted.textio.cells import Row
from fishports.errors import FishportsError
from fishports.labels.headings import Axis, Column, axis_named, key, quantity_named
from fishports.labels.parsing import listed, plain, quoted
from fishports.tables.rows import Body
from fishports.tables.source import Source


def selected(source: Source, body: Body, used: Collection[int], wanted: Column | None) -> Body:
    """The rows that the user picked.

    Where a column that is not `used` names each row's quantity, those of `wanted` are picked.
    """
    headings = body.header.cells
    for heading, value in source.where.items():
        columns = [i for i, cell in enumerate(headings) if key(cell) == key(heading)]
        if not columns:
            raise FishportsError(
                f"{source.name}: no column is headed {quoted(heading)}; it has {listed(headings)}"
            )
        body = _with_value(source, body, columns[0], value)
    spare = [i for i in range(len(headings)) if i not in used and not body.holds_numbers(i)]
    if source.part:
        for column in spare:
            if plain(source.part) in map(plain, set(body.texts(column))):
                return _with_value(source, body, column, source.part)
        raise FishportsError(
            f"{source.name}: not a workbook, and no block or row is named {quoted(source.part)}"
        )
    if wanted is None:
        return body
    for column in spare:
        values = list(dict.fromkeys(body.texts(column)))[:100]
        if any(len(value) > 1 and quantity_named(value) for value in values):
            fitting = [value for value in values if wanted.matches(value)]
            if len(fitting) == 1:
                return _with_value(source, body, column, fitting[0])
            if key(headings[column]) not in map(key, source.where):
                raise FishportsError(
                    f"{source.name}: column {quoted(headings[column])} has {listed(values)}; "
                    f"name the rows of {wanted.name}, as in {source.name}:{values[0]}"
                )
    return body


def why_repeated(source: Source, header: Row, pair: Sequence[Row], spare: Sequence[int]) -> str:
    """What to add to a message about two rows that have the same labels."""
    differing = [i for i in spare if pair[0].cell(i) != pair[1].cell(i) and header.cell(i)]
    for column in differing:
        if axis_named(header.cell(column)) is Axis.SEASON:
            heading = quoted(header.cell(column))
            return f"; they differ in {heading}, and steps under a year are not read"
    for column in differing:
        if "." not in pair[0].cell(column) and not quantity_named(header.cell(column)):
            choice = f"{source.name}:{header.cell(column)}={pair[0].cell(column)}"
            return f"; add them up, or pick some rows, as in {choice}"
    return ""


def _with_value(source: Source, body: Body, column: int, value: str) -> Body:
    heading = body.header.cell(column)
    rows = [row for row in body.rows if plain(row.cell(column)) == plain(value)]
    if not rows:
        values = listed(list(dict.fromkeys(body.texts(column))))
        raise FishportsError(
            f"{source.name}: no row has {quoted(value)} under {quoted(heading)}; it has {values}"
        )
    return replace(body, rows=rows, remarks=(*body.remarks, f"only rows with {heading} = {value}"))
