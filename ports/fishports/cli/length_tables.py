"""Length classes in users' tables: their order, their limits, and their names in messages."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fishports import _checks
from fishports._checks import Floats
from fishports.cli.frame import Reader, numbers
from fishports.errors import FishportsError
from fishports.tables import Label, Table, parse_label

LENGTH = ["len", "class", "length class", "size", "size class", "体長", "体長階級", "殻長", "階級"]
COUNT = ["counts", "freq", "frequency", "number", "numbers", "n", "尾数", "個体数", "度数"]
AT_AGE = {
    "age": ["年齢"],
    "mean": ["mean length", "平均", "平均体長"],
    "sd": ["s.d.", "standard deviation", "標準偏差"],
}
_MOST_CLASSES = 2000


def labels(texts: Sequence[str]) -> list[Label] | None:
    """The numbers in every label, or None if any has none."""
    parsed = [label for text in texts if (label := parse_label(text))]
    return parsed if len(parsed) == len(texts) else None


def ascending(table: Table) -> Table:
    """The rows from smallest to largest. Rows with mere names keep the file's order."""
    if (parsed := labels(table.rows)) is None or len({label.unit for label in parsed}) > 1:
        return table
    order = sorted(range(len(parsed)), key=lambda i: parsed[i].low)
    for a, b in pairwise(order):
        if parsed[a] == parsed[b]:
            raise FishportsError(
                f"{table.source}: rows {table.lines[a]} and {table.lines[b]} are both "
                f"{table.rows[a]!r}"
            )
    rows, lines = tuple(table.rows[i] for i in order), tuple(table.lines[i] for i in order)
    return replace(table, values=table.values[order], rows=rows, lines=lines)


def lower_limits(table: Table) -> Floats:
    """The lower limit of each row's class, from labels such as `100-105`, `140+` or `100`."""
    lows = []
    for text, line in zip(table.rows, table.lines, strict=True):
        if (label := parse_label(text)) is None:
            raise FishportsError(
                f"{table.source}: row {line}: {text!r} is not a length class such as 100-105"
            )
        lows.append(label)
    for i, (a, b) in enumerate(pairwise(lows)):
        # 100-104 may be followed by 105-109.
        if a.plus or (a.high is not None and not 0 <= b.low - a.high <= 1):
            raise FishportsError(
                f"{table.source}: class {table.rows[i]} is followed by {table.rows[i + 1]}; "
                "the classes must join, so list an empty one with 0"
            )
    return np.array([label.low for label in lows])


def class_option(text: str) -> tuple[Floats, list[str]]:
    """The lower limits in --classes, and a label for each class."""
    if ":" not in text:
        lows = np.array(numbers("--classes", text))
    else:
        parts = numbers("--classes", text.replace(":", ","))
        steps = (parts[1] - parts[0]) / parts[2] if len(parts) == 3 and parts[2] > 0 else 0
        if not 1 <= steps < _MOST_CLASSES or abs(steps - round(steps)) > 1e-9:
            raise FishportsError(
                f"--classes {text}: give FIRST:LAST:WIDTH, as in 100:140:5, with LAST a whole "
                f"number of widths above FIRST and at most {_MOST_CLASSES} classes"
            )
        lows = np.round(parts[0] + parts[2] * np.arange(round(steps) + 1), 10)
    return lows, class_names(lows)


def class_names(lows: Floats) -> list[str]:
    return [f"{a:g}-{b:g}" for a, b in pairwise(lows)] + [f"{lows[-1]:g}+"]


def read_transition(read: Reader, path: str, catch: Table) -> Floats:
    """P, with its rows and columns in the order of the catch table's classes."""
    table = read.square(path, catch.rows)
    size = len(catch.rows)
    if table.values.shape != (size, size):
        raise FishportsError(
            f"{table.source} has {len(table.rows)} rows and {len(table.columns)} columns of "
            f"numbers, but needs one of each for the {size} classes of {catch.source}"
        )
    for i, j in np.argwhere(table.values > 1)[:1]:
        raise FishportsError(
            f"{table.source}: row {table.lines[i]}, column {table.columns[j]!r}: "
            f"{table.values[i, j]:g} is not a probability"
        )
    rows = _matching(table.rows, catch, f"{table.source}: the rows")
    columns = _matching(table.columns, catch, f"{table.source}: the columns")
    return table.values[np.ix_(rows, columns)]


def _matching(texts: Sequence[str], catch: Table, place: str) -> list[int]:
    if set(texts) == set(catch.rows):
        return [texts.index(row) for row in catch.rows]
    own, wanted = labels(texts), labels(catch.rows)
    if own is None or wanted is None:
        return list(range(len(texts)))
    order = sorted(range(len(own)), key=lambda i: own[i].low)
    lows = np.array([[own[i].low for i in order], [label.low for label in wanted]])
    # The same classes may go by their ranks, midpoints or upper limits, or in another unit.
    ranks = ((lows[:, 0] <= 1) & (np.diff(lows) == 1).all(axis=1)).any()
    ranges = own[order[0]].high is not None and wanted[0].high is not None
    near = abs(lows[0] - lows[1]).max() <= (0 if ranges else np.diff(lows[1]).max(initial=0))
    scaled = any(np.allclose(lows[0], lows[1] * unit) for unit in (0.1, 10))
    if not (ranks or near or scaled):
        _checks.warn(
            f"{place} run from {texts[order[0]]} to {texts[order[-1]]}, but the classes of "
            f"{catch.source} from {catch.rows[0]} to {catch.rows[-1]}; they are matched in order"
        )
    return order


@contextmanager
def named(classes: Sequence[str], years: Sequence[str] = ()) -> Iterator[None]:
    """Put the user's labels into the library's messages, which count classes and years from 1."""

    def label(match: re.Match[str]) -> str:
        names, index = classes if match[1] == "class" else years, int(match[2]) - 1
        return f"{match[1]} {names[index]}" if 0 <= index < len(names) else match[0]

    def reword(message: object) -> str:
        return re.sub(r"\b(class|year) (\d+)\b", label, str(message))

    with warnings.catch_warnings(record=True) as caught:
        try:
            yield
        except FishportsError as error:
            raise FishportsError(reword(error)) from None
    for warning in caught:
        _checks.warn(reword(warning.message))
