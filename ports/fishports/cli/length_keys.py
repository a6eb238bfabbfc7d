"""The table of `fishports age-length-key`: classes by ages, or one row for each fish."""

from collections.abc import Sequence

import numpy as np

from fishports import _checks
from fishports._checks import Floats
from fishports.cli.length_samples import (
    in_given_classes,
    into_classes,
    single_fish,
    whole_ages,
)
from fishports.cli.reading import Reader, span
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import AGE, COUNT, LENGTH, Axis, axis_named
from fishports.labels.parsing import parse_label, quoted
from fishports.tables import two_way
from fishports.tables.long_form import is_long
from fishports.tables.records import header_index
from fishports.tables.source import Source
from fishports.tables.wide_form import Named, read_wide

Key = tuple[Sequence[str], Sequence[str], Floats, Floats]  # classes, ages, measured, aged

_MEASURED = COUNT.also("measured, nl, sampled, lengths, lf, 測定尾数, 測定数, 測定")


def read_key(read: Reader, file: str, binning: str | None) -> Key:
    if _lists_fish(read.source(file)):
        return _key_of_fish(read, file, binning)
    if binning is not None:
        raise FishportsError("--classes needs a table with the columns length and age")
    return _key_of_classes(read, file)


def _lists_fish(source: Source) -> bool:
    """A table of classes has ages in its header, or the lengths if it is the other way round."""
    index = header_index(source, [LENGTH])
    if index is None or is_long(source, LENGTH, AGE):
        return index is not None
    header, *below = source.grid.rows[index : index + 2]
    spans = any(not row.cells[0] for row in below)
    return not spans and all(axis_named(cell) or not parse_label(cell) for cell in header.cells)


def _key_of_classes(read: Reader, file: str) -> Key:
    table = read_wide(read.source(file), None, Named.KEEP)
    form = "lengths in rows and ages in columns"
    if Axis.AGE in (axis_named(table.corner), order.axis_of(table.rows)) and not all(
        map(parse_label, table.rows)
    ):
        table, form = table.transposed(), "ages in rows and lengths in columns"
    table = two_way.by_row(table, Axis.LENGTH)
    words = [name for name in table.columns if parse_label(name) is None]
    if len(words) != 1:
        raise FishportsError(
            f"{table.source}: one column, of the numbers measured, must be headed by a word and "
            f"the others by ages, but {len(words)} are words: {', '.join(words[:5]) or 'none'}"
        )
    ages = [name for name in table.columns if name != words[0]]
    if not ages:
        raise FishportsError(f"{table.source}: no column is headed by an age")
    table.refuse_gaps("write 0 if there were none")
    spans = f"lengths {span(table.rows)}, ages {span(ages)}"
    read.say(table.source, form, spans, f"numbers measured from {quoted(words[0])}", *table.remarks)
    if not _MEASURED.matches(words[0]):
        _checks.warn(
            f"{table.source}: {quoted(words[0])} is read as all fish measured, aged or not"
        )
    aged = np.column_stack([table[age] for age in ages])
    if (aged % 1).any() or table.unit.percent:
        _checks.warn(f"{table.source}: the standard errors need the numbers aged, not their shares")
    return table.rows, ages, table[words[0]], aged


def _is_class(text: str) -> bool:
    label = parse_label(text)
    return label is not None and (label.plus or label.high is not None)


def _key_of_fish(read: Reader, file: str, binning: str | None) -> Key:
    table = read.records(file, [LENGTH, AGE], [COUNT])
    if COUNT.name in table and binning is None and any(map(_is_class, table.texts("length"))):
        fish, classes, rows = in_given_classes(table)
    else:
        fish = single_fish(read, table)
        _, classes, rows = into_classes(read, fish, binning)
    at = whole_ages(fish.table)
    ages = np.unique(at[~np.isnan(at)])
    aged = np.column_stack([fish.by_class(rows, len(classes), at == age) for age in ages])
    read.say(fish.table.name, f"{aged.sum():g} aged")
    return classes, [f"{age:g}" for age in ages], fish.by_class(rows, len(classes)), aged
