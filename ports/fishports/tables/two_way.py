"""Any form of a table that is labelled both ways, and its ages and years put in order."""

from dataclasses import replace
from itertools import pairwise

from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import CATCH, Axis, Column, axis_named
from fishports.labels.parsing import parse_all, parse_label, quoted
from fishports.tables.blocks import chosen_block
from fishports.tables.long_form import long_key, read_long
from fishports.tables.lowestoft import read_lowestoft
from fishports.tables.source import Source
from fishports.tables.table import TwoWay
from fishports.tables.wide_form import Named, read_wide


def read_two_way(
    source: Source, kind: Axis, wanted: Column | None, named: Named = Named.REFUSE
) -> TwoWay:
    """The table of the quantity `wanted`. A long one is by `kind` if it has ages and lengths."""
    table = read_lowestoft(source, wanted)
    if table is not None:
        return table
    source = chosen_block(source, wanted or CATCH)
    classes = long_key(source, kind)
    if classes is not None:
        return read_long(source, classes, wanted)
    return read_wide(source, wanted, named)


def years_across(table: TwoWay, kind: Axis) -> TwoWay:
    """The table with its ages or lengths in rows, and a remark on how the file has them."""
    if table.form:
        order.refuse_other_axes(table.source, kind, table.corner, {axis_named(table.corner)})
        return table
    turned = order.years_in_rows(table.source, kind, table.corner, table.rows, table.columns)
    # From here on the corner is the heading of the ages or lengths.
    if axis_named(table.corner) in (Axis.YEAR, Axis.SEASON):
        table = replace(table, corner=table.corner.partition("/")[2])
    if turned:
        return replace(table.transposed(), form=f"years in rows and {kind}s in columns")
    return replace(table, form=f"{kind}s in rows and years in columns")


def by_year(table: TwoWay, kind: Axis) -> TwoWay:
    """Consecutive years in columns, and consecutive ages or rising lengths in rows."""
    table = years_across(table, kind)
    table = table.take(columns=order.consecutive(table.source, Axis.YEAR, table.columns))
    return by_row(table, kind)


def by_row(table: TwoWay, kind: Axis) -> TwoWay:
    if kind is Axis.LENGTH:
        return table.take(rising(table.source, table.rows, table.lines))
    return table.take(order.consecutive(table.source, kind, table.rows, table.lines))


def rising(source: str, texts: tuple[str, ...], lines: tuple[int, ...]) -> list[int]:
    """The order of length classes from the smallest. Mere names keep the file's order."""
    labels = parse_all(texts)
    if labels is None:
        for text, line in zip(texts, lines, strict=True):
            if not any(map(str.isdigit, text)) and any(map(parse_label, texts)):
                raise FishportsError(
                    f"{source}: row {line}: {quoted(text)} is not a length class such as 100-105"
                )
        return list(range(len(texts)))
    units = {label.unit for label in labels} - {""}
    if len(units) > 1:
        if units <= {"mm", "cm"}:
            raise FishportsError(f"{source}: some classes are in mm and some in cm; use one unit")
        return list(range(len(texts)))
    rows = sorted(range(len(labels)), key=lambda i: labels[i].low)
    for a, b in pairwise(rows):
        if labels[a].low == labels[b].low:
            raise FishportsError(
                f"{source}: rows {lines[a]} and {lines[b]} are both {quoted(texts[a])}"
            )
    return rows
