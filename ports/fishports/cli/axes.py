"""Put a table's ages and years in order, and refuse gaps and repeats."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from fishports import _checks
from fishports.errors import FishportsError
from fishports.tables import Table, parse_label
from fishports.tables.cells import quoted


def by_year(table: Table) -> Table:
    """The table with its columns as consecutive years, even if the file has them in rows."""
    table = _years_across(table)
    order = consecutive(table.source, "year", table.columns)
    return replace(
        table, values=table.values[:, order], columns=tuple(table.columns[i] for i in order)
    )


def by_row(table: Table, kind: str) -> Table:
    """The table with its rows as consecutive ages, years or periods."""
    order = consecutive(table.source, kind, table.rows, table.lines)
    return replace(
        table,
        values=table.values[order],
        rows=tuple(table.rows[i] for i in order),
        lines=tuple(table.lines[i] for i in order),
    )


def by_age_and_year(table: Table) -> Table:
    """Consecutive ages in rows and years in columns."""
    return by_row(by_year(table), "age")


def consecutive(
    source: str, kind: str, texts: Sequence[str], lines: Sequence[int] = ()
) -> list[int]:
    """The order in which the labels count up by one."""

    def shown(index: int) -> str:
        return quoted(texts[index]) + (f" (row {lines[index]})" if lines else "")

    parsed = [parse_label(text) for text in texts]
    labels = [label for label in parsed if label]
    if len(labels) < len(texts):
        odd = parsed.index(None)
        raise FishportsError(f"{source}: the label {shown(odd)} does not say which {kind} it is")
    order = list(range(len(texts)))
    if len({label.unit for label in labels}) > 1 and kind == "year":
        # Japanese eras (H30, R1) restart the count, and their order cannot be read from it.
        _checks.warn(f"{source}: the years are of mixed kinds, and are taken in the file's order")
        pairs = [(a, b) for a, b in pairwise(order) if labels[a].unit == labels[b].unit]
    elif all((b.low - a.low) % 100 == 1 and a.low < 100 for a, b in pairwise(labels)):
        pairs = []  # In order already, perhaps as 98, 99, 00.
    else:
        order.sort(key=lambda index: labels[index].low)
        pairs = list(pairwise(order))
    for a, b in pairs:
        if labels[b].low - labels[a].low != 1:
            fault = "are the same" if labels[a].low == labels[b].low else "are not consecutive"
            raise FishportsError(
                f"{source}: the {kind}s {shown(a)} and {shown(b)} {fault}; every {kind} is "
                "needed once"
            )
    open_ended = [index for index in order[:-1] if _is_plus(texts[index])]
    if open_ended and not _completed_years(texts):
        raise FishportsError(
            f"{source}: only the last {kind} can be open-ended: {shown(open_ended[0])}"
        )
    return order


def find(source: str, kind: str, wanted: Sequence[str], texts: Sequence[str]) -> list[int]:
    """Where each of the `wanted` labels is among `texts`, going by their numbers."""
    places = {label.low: i for i, label in enumerate(map(parse_label, texts)) if label}
    found = []
    for text in wanted:
        if not (label := parse_label(text)) or label.low not in places:
            raise FishportsError(f"{source}: has no {kind} {quoted(text)}")
        found.append(places[label.low])
    return found


def has_plus_group(ages: Sequence[str]) -> bool:
    return _is_plus(ages[-1]) and not _completed_years(ages)


def _completed_years(ages: Sequence[str]) -> bool:
    """Freshwater biologists write every age as 0+, 1+, 2+."""
    return all(map(_is_plus, ages))


def _is_plus(text: str) -> bool:
    return bool((label := parse_label(text)) and label.plus)


def _years_across(table: Table) -> Table:
    if not _are_years(table.rows) or _are_years(table.columns):
        return table
    _checks.warn(f"{table.source}: the years are in rows, not in columns; read that way round")
    lines = (table.lines[0] - 1,) * len(table.columns)
    return Table(table.values.T, table.columns, table.rows, table.source, lines)


def _are_years(texts: Sequence[str]) -> bool:
    """Lengths in millimetres may look like years, but never like years in succession."""
    lows = sorted(label.low if (label := parse_label(text)) else 0 for text in texts)
    return lows[0] >= 1800 and lows[-1] <= 2200 and lows[-1] - lows[0] < 2 * len(lows)
