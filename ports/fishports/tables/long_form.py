"""Long tables: a row for each year and age (or length), with its value."""

from dataclasses import replace

import numpy as np

from asprinted.textio.cells import MAX_CELLS
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.headings import (
    AGE,
    CATCH,
    COUNT,
    LENGTH,
    YEAR,
    Axis,
    Column,
    Holds,
    axis_named,
    quantity_named,
)
from fishports.labels.order import label_numbers
from fishports.labels.parsing import Label, listed, parse_label, quoted, with_plus_named
from fishports.tables.records import Records, header_index, read_records
from fishports.tables.selection import why_repeated
from fishports.tables.source import Source
from fishports.tables.table import TwoWay

_ANY_VALUE = "value, values, val, data, obs, 値"


def long_key(source: Source, kind: Axis) -> Column | None:
    """The column of ages or lengths, if the table has one beside a column of years."""
    preferred = (LENGTH, AGE) if kind is Axis.LENGTH else (AGE, LENGTH)
    return next((classes for classes in preferred if is_long(source, YEAR, classes)), None)


def is_long(source: Source, first: Column, second: Column) -> bool:
    """Whether both head columns. In a wide table they may stand above or beside the labels."""
    rows = source.grid.rows[:30]
    index = header_index(replace(source, grid=replace(source.grid, rows=rows)), [first, second])
    if index is None or index + 1 == len(rows):
        return False
    header, below = rows[index : index + 2]
    beside = [cell for cell in header.cells if not axis_named(cell)]
    labels = [label for label in map(parse_label, beside) if label]
    if len(labels) > 1 and 2 * len(labels) > len(beside):
        return False
    ends_in_axis = axis_named(header.cells[-1]) is not None
    return not (ends_in_axis and len(below.cells) > len(header.cells) and not below.cells[0])


def read_long(source: Source, classes: Column, wanted: Column | None) -> TwoWay:
    """The table as ages or lengths by years. A pair that has no row is a gap."""
    records = _with_values(source, classes, wanted)
    year_of, years = _distinct(records, YEAR.name)
    class_of, labels = _distinct(records, classes.name)
    if len(years) * len(labels) > MAX_CELLS:
        raise FishportsError(f"{source.name}: over the limit of {MAX_CELLS:,} cells")
    name = list(records.places)[-1]
    values, rows = (
        np.full((len(labels), len(years)), np.nan),
        np.full((len(labels), len(years)), -1),
    )
    for row, number in enumerate(records.numbers(name, blanks=True)):
        cell = class_of[row], year_of[row]
        if rows[cell] >= 0:
            pair = [records.body.rows[rows[cell]], records.body.rows[row]]
            raise FishportsError(
                f"{source.name}: rows {pair[0].number} and {pair[1].number} are both "
                f"{classes.name} {labels[cell[0]]} in {years[cell[1]]}"
                + why_repeated(source, records.body.header, pair, list(records.unused()))
            )
        values[cell], rows[cell] = number, row
    gaps = np.full(values.shape, None)
    for i, j in np.argwhere(np.isnan(values)):
        absent = f"{source.name}: no row has {classes.name} {labels[i]} in {years[j]}"
        gaps[i, j] = absent if rows[i, j] < 0 else records.gap(rows[i, j], name)
    _check_open_ends(records, classes.name, class_of, year_of, values)
    unused = [f"not used: {listed(list(records.unused().values()))}"] * bool(records.unused())
    lines = records.lines
    return TwoWay(
        values=values,
        rows=labels,
        columns=years,
        source=source.name,
        lines=tuple(lines[row] for row in rows.max(axis=1)),
        gaps=gaps,
        corner=records.heading(classes.name),
        unit=records.unit(name),
        form=f"a long table with its values under {quoted(records.heading(name))}",
        remarks=(*records.body.remarks, *unused),
    )


def _with_values(source: Source, classes: Column, wanted: Column | None) -> Records:
    """The records, whose third column is the one named for the quantity, or else the only one."""
    quantity = wanted or CATCH
    records = read_records(source, [YEAR, classes], [quantity], quantity if wanted else None)
    if quantity.name in records:
        return records
    numeric = {i: text for i, text in records.unused().items() if records.body.holds_numbers(i)}
    general = quantity.also(_ANY_VALUE)
    if quantity.holds is Holds.FISH:
        general = general.also(", ".join([COUNT.name, *COUNT.aliases]))
    fitting = [i for i, heading in numeric.items() if general.matches(heading)]
    if not fitting and len(numeric) == 1:
        others = [heading for heading in numeric.values() if axis_named(heading)]
        others += [heading for heading in numeric.values() if wanted and quantity_named(heading)]
        fitting = [] if others else list(numeric)
    if len(fitting) != 1:
        has = f"its other numbers are under {listed(list(numeric.values()))}"
        raise FishportsError(
            f"{source.name}: a long table of year and {classes.name} needs one column of "
            f"{quantity.name}, but "
            + (f"{has}; say --column {quantity.name}=HEADING" if numeric else "it has no numbers")
        )
    return records.having({quantity: fitting[0]})


def _distinct(records: Records, name: str) -> tuple[list[int], tuple[str, ...]]:
    """Each row's position among the different labels of a column, and those labels in order."""
    texts = records.texts(name)
    parsed = {text: parse_label(text) for text in dict.fromkeys(texts)}
    labels: dict[str, Label] = {text: label for text, label in parsed.items() if label}
    shown = {text: text for text in parsed}
    for text in [text for text in parsed if text not in labels]:
        highest = max(labels, key=lambda other: labels[other].low, default="")
        shown[text] = with_plus_named([highest, text])[-1]
        label = parse_label(shown[text])
        if label is None:
            place = records.place(texts.index(text), name)
            raise FishportsError(f"{place}: {quoted(text)} does not say which {name} it is")
        labels[text] = label
    numbers = dict(zip(labels, label_numbers(name, list(labels.values())), strict=True))
    # Where "3" and "3+" both occur, the plus group changes, and the row goes by the plain label.
    names: dict[float, str] = {}
    for text in sorted(labels, key=lambda text: (numbers[text], labels[text].plus)):
        names.setdefault(numbers[text], shown[text])
    positions = {number: index for index, number in enumerate(names)}
    return [positions[numbers[text]] for text in texts], tuple(names.values())


def _check_open_ends(
    records: Records, name: str, class_of: list[int], year_of: list[int], values: Floats
) -> None:
    texts = records.texts(name)
    open_ended = {text for text in set(texts) if (label := parse_label(text)) and label.plus}
    if open_ended == set(texts):  # 0+, 1+, 2+ are single ages.
        return
    for row, text in enumerate(texts):
        if text in open_ended and not np.isnan(values[class_of[row] + 1 :, year_of[row]]).all():
            raise FishportsError(
                f"{records.place(row, name)}: {quoted(text)} is open-ended, but its year has a "
                f"higher {name} too"
            )
