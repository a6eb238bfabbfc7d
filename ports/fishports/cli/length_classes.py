"""Length classes in users' tables and options: their limits, their names, and their order."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated

import numpy as np
import typer

from fishports import _checks
from fishports._checks import Floats
from fishports.cli.command import numbers
from fishports.cli.reading import Reader, span
from fishports.errors import FishportsError
from fishports.labels.parsing import Label, parse_all, parse_label, quoted
from fishports.labels.units import Mark
from fishports.tables import Table
from fishports.tables.wide_form import read_square

Marks = Annotated[
    Mark | None,
    typer.Option(help="What a bare length marks. [default: what its heading says, or lower]"),
]
MOST_CLASSES = 2000


def class_edges(read: Reader, source: str, texts: Sequence[str], stated: Mark | None) -> Floats:
    """The limits of rising classes: one more than `texts`. The first may be -inf, the last inf.

    Labels such as `100-105` state their limits. A bare length is as `stated`, or a lower limit.
    """
    labels = _class_labels(source, texts)
    values = np.array([label.low for label in labels])
    if labels[0].high is not None:
        last, end = labels[-1], 2 * values[-1] - values[-2]
        if last.high is not None:
            end = last.high + values[1] - labels[0].high  # 105-109 ends at 110, as 100-104 did.
        return np.append(values, np.inf if last.plus else end)
    mark = stated or (Mark.UPPER if np.isinf(values[-1]) else Mark.LOWER)
    read.say(source, f"lengths are {'midpoints' if mark is Mark.MIDDLE else f'{mark} limits'}")
    if np.isinf(values[-1]) and mark is not Mark.UPPER:
        raise FishportsError(f"{source}: only an upper limit can be inf")
    steps = np.diff(values[np.isfinite(values)])
    if mark is not Mark.MIDDLE and steps.max() > 1.5 * steps.min():
        _checks.warn(
            f"{source}: the step after {texts[steps.argmax()]} is read as one class "
            f"{steps.max():g} wide; if empty classes were left out, list them with 0"
        )
    if mark is Mark.UPPER:
        return np.append(-np.inf, values)
    if mark is Mark.MIDDLE:
        return _around_midpoints(source, texts, values, labels[-1].plus)
    if stated is None and np.allclose(values % steps[0], steps[0] / 2) and not labels[-1].plus:
        _checks.warn(
            f"{source}: {span(texts)} are read as lower limits, but may be midpoints; say "
            "--lengths middle or --lengths lower"
        )
    return np.append(values, np.inf if labels[-1].plus else values[-1] + steps[-1])


def lower_limits(edges: Floats) -> Floats:
    """For methods whose first class is closed: an open one is as wide as the next."""
    limits = edges[:-1].copy()
    if np.isinf(limits[0]):
        limits[0] = 2 * edges[1] - edges[2]
    return np.maximum(limits, 0)


def class_option(text: str) -> tuple[Floats, list[str]]:
    """The lower limits in --classes, and a label for each class."""
    if ":" not in text:
        lows = np.array(numbers("--classes", text))
    else:
        parts = numbers("--classes", text.replace(":", ","))
        steps = (parts[1] - parts[0]) / parts[2] if len(parts) == 3 and parts[2] > 0 else 0
        if not 1 <= steps < MOST_CLASSES or abs(steps - round(steps)) > 1e-9:
            raise FishportsError(
                f"--classes {text}: give FIRST:LAST:WIDTH, as in 100:140:5, with LAST a whole "
                f"number of widths above FIRST and at most {MOST_CLASSES} classes"
            )
        lows = np.round(parts[0] + parts[2] * np.arange(round(steps) + 1), 10)
    return lows, class_names(lows)


def class_names(lows: Floats) -> list[str]:
    return [f"{a:g}-{b:g}" for a, b in pairwise(lows)] + [f"{lows[-1]:g}+"]


def read_transition(read: Reader, path: str, catch: Table) -> Floats:
    """P, with its rows and columns in the order of the catch table's classes."""
    table = read_square(read.source(path), catch.rows)
    table.refuse_gaps("write 0 if no animal moves so")
    size = len(catch.rows)
    if table.values.shape != (size, size):
        raise FishportsError(
            f"{table.source} has {len(table.rows)} rows and {len(table.columns)} columns of "
            f"numbers, but needs one of each for the {size} classes of {catch.source}"
        )
    values = table.values / 100 if table.unit.percent else table.values
    for i, j in np.argwhere(values > 1)[:1]:
        raise FishportsError(
            f"{table.source}: row {table.lines[i]}, column {table.columns[j]!r}: "
            f"{table.values[i, j]:g} is not a probability"
        )
    rows = _matching(table.rows, catch, f"{table.source}: the rows")
    columns = _matching(table.columns, catch, f"{table.source}: the columns")
    way = "this year's class in rows and last year's in columns"
    if table.corner.casefold().startswith(("from", "前年")):
        values, rows, columns = values.T, columns, rows
        way = "last year's class in rows and this year's in columns"
    read.say(table.source, way, "in per cent" * table.unit.percent, *table.remarks)
    return values[np.ix_(rows, columns)]


def _class_labels(source: str, texts: Sequence[str]) -> list[Label]:
    labels = parse_all(texts)
    if labels is None:
        odd = next(text for text in texts if parse_label(text) is None)
        raise FishportsError(f"{source}: {quoted(odd)} is not a length class such as 100-105")
    if sum(np.isfinite(label.low) for label in labels) < 2:
        raise FishportsError(f"{source}: needs at least 2 length classes")
    for i, (a, b) in enumerate(pairwise(labels)):
        # 100-104 may be followed by 105-109.
        if a.plus or (a.high is not None and not 0 <= b.low - a.high <= 1):
            raise FishportsError(
                f"{source}: class {texts[i]} is followed by {texts[i + 1]}; "
                "the classes must join, so list an empty one with 0"
            )
    return labels


def _around_midpoints(source: str, texts: Sequence[str], values: Floats, open_top: bool) -> Floats:
    steps = np.diff(values)
    # A class that is left out would widen its neighbours.
    if steps.max() > 1.25 * steps.min():
        raise FishportsError(
            f"{source}: the midpoints are uneven after {texts[int(steps.argmax())]}, so "
            "their limits are not known; list empty classes with 0, or give limits as 10-15"
        )
    edges = np.append(values, np.inf if open_top else values[-1] + steps[-1])
    edges -= np.concatenate([steps[:1], steps, steps[-1:]]) / 2
    return edges


def _matching(texts: Sequence[str], catch: Table, place: str) -> list[int]:
    if set(texts) == set(catch.rows):
        return [texts.index(row) for row in catch.rows]
    own, wanted = parse_all(texts), parse_all(catch.rows)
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
