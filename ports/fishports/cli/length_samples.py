"""Length frequencies, age-length keys and growth, from a summary or from one row for each fish."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import typer
from numpy.typing import NDArray

from asprinted.textio.numbers import is_number
from fishports import _checks
from fishports._checks import Floats
from fishports.cli.length_classes import MOST_CLASSES, class_edges, class_names, class_option
from fishports.cli.reading import Reader, span
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import AGE, COUNT, LENGTH, YEAR, Axis, Column, axis_named, column
from fishports.labels.parsing import listed, parse_label, quoted
from fishports.labels.units import MILLIMETRES, Mark
from fishports.tables.numbers import is_missing
from fishports.tables.records import Records, header_index
from fishports.tables.two_way import rising

Binning = Annotated[
    str | None,
    typer.Option(
        "--classes",
        metavar="LIST",
        help="For one row a fish: a class width, or lower limits as FIRST:LAST:WIDTH. "
        "[default: a round width]",
    ),
]
_MEAN = column("mean", "mean length, 平均, 平均体長")
_SD = column("sd", "s.d., standard deviation, stdev, std, 標準偏差")
_USUAL_CLASSES = 60  # The default width gives no more than this.
_OLDEST = 500


@dataclass(frozen=True)
class Fish:
    """The rows of a table that have a length. Row i stands for `counts[i]` fish."""

    table: Records
    lengths: Floats
    counts: Floats

    def by_class(self, rows: NDArray[np.intp], size: int, where: Any = True) -> Floats:
        """The fish of the rows `where`, in each of `size` classes. `rows` gives a row's class."""
        return np.bincount(rows, self.counts * where, size).astype(np.float64)


@dataclass(frozen=True)
class Frequency:
    """`counts` in the classes `names`. `edges` has one more entry, and may start or end at inf."""

    source: str
    names: Sequence[str]
    edges: Floats
    counts: Floats


@dataclass(frozen=True)
class Growth:
    """The mean length and its s.d. at each of `ages`. `of_fish`: they come from single fish."""

    source: str
    ages: Sequence[str]
    means: Floats
    sds: Floats
    of_fish: bool

    def successive(self) -> list[int]:
        """The rows in order of age. A sample may skip ages, and its longest run is then used."""
        if not self.of_fish:
            return order.consecutive(self.source, Axis.AGE, self.ages)
        breaks = np.flatnonzero(np.diff([float(age) for age in self.ages]) > 1) + 1
        run: list[int] = max(np.split(np.arange(len(self.ages)), breaks), key=len).tolist()
        if others := [age for row, age in enumerate(self.ages) if row not in run]:
            _checks.warn(
                f"{self.source}: the lines need successive ages, so {listed(others)} are left out"
            )
        return run


def read_frequency(
    read: Reader, path: str, count: Column, mark: Mark | None, classes: str | None
) -> Frequency:
    """A table of classes and their `count`, or of single fish."""
    has_counts = header_index(read.source(path), [LENGTH, count]) is not None
    table = read.records(path, [LENGTH, count] if has_counts else [LENGTH])
    if not has_counts or classes is not None or _numbers_the_fish(table, count):
        fish = single_fish(read, table, count)
        edges, built, rows = into_classes(read, fish, classes)
        return Frequency(table.name, built, edges, fish.by_class(rows, len(built)))
    table.numbers("length")  # This names a cell that is no length.
    texts = table.texts("length")
    repeated = [text for text, times in Counter(texts).items() if times > 1]
    if repeated:
        row = texts.index(repeated[0])
        raise FishportsError(
            f"{table.place(row, 'length')}: {quoted(texts[row])} is listed twice; to add such rows "
            f"up, give --classes, or pick some as in {table.name}:COLUMN=VALUE"
        )
    table = table.take(rising(table.name, texts, table.lines))
    names = table.texts("length")
    edges = class_edges(read, table.name, names, mark or table.unit("length").mark)
    counts = table.numbers(count.name, advice="write 0 if the class is empty")
    return Frequency(table.name, names, edges, counts)


def single_fish(read: Reader, table: Records, count: Column = COUNT) -> Fish:
    """Rows with no length are left out."""
    for row, text in enumerate(table.texts("length")):
        label = parse_label(text)
        if label and not is_number(text) and (label.plus or label.high is not None):
            raise FishportsError(
                f"{table.place(row, 'length')}: {quoted(text)} is a class, not one fish's length; "
                f"a table of classes needs a column {quoted(count.name)}, and no --classes"
            )
    lengths = table.numbers("length", blanks=True)
    measured = np.flatnonzero(lengths > 0)
    if not measured.size:
        raise FishportsError(f"{table.name}: no row has a length")
    if len(measured) < len(table):
        first = table.lines[int(np.argmin(lengths > 0))]
        _checks.warn(
            f"{table.name}: {len(table) - len(measured)} row(s), such as row {first}, have no "
            "length and are left out"
        )
    table, lengths = table.take(measured.tolist()), lengths[measured]
    if count.name in table and _numbers_the_fish(table, count):
        _checks.warn(
            f"{table.name}: column {quoted(table.heading(count.name))} counts up, so is read as "
            "the serial number of one fish"
        )
    elif count.name in table:
        return Fish(table, lengths, table.numbers(count.name))
    _refuse_unnamed_counts(table, lengths, count)
    read.say(table.name, "one row for each fish")
    return Fish(table, lengths, np.ones(len(lengths)))


def into_classes(
    read: Reader, fish: Fish, classes: str | None
) -> tuple[Floats, list[str], NDArray[np.intp]]:
    """The classes' edges and names, and the class of each row. A class holds its lower limit."""
    lows = np.empty(0) if classes is None else class_option(classes)[0]
    if len(lows) > 1:
        _checks.require("--classes", lows, np.append(True, np.diff(lows) > 0), "must rise")
        for row in np.flatnonzero(fish.lengths < lows[0])[:1].tolist():
            raise FishportsError(
                f"{fish.table.place(row, 'length')}: {fish.lengths[row]:g} is below the first "
                f"class; start --classes at {fish.lengths.min():g} or less"
            )
        edges, names = np.append(lows, np.inf), class_names(lows)
    else:
        width = _round_width(fish.lengths) if classes is None else lows[0]
        if not width > 0 or np.ptp(fish.lengths) / width > MOST_CLASSES:
            raise FishportsError(f"--classes {classes}: must give 1 to {MOST_CLASSES} classes")
        first, last = np.floor(np.array([fish.lengths.min(), fish.lengths.max()]) / width + 1e-9)
        edges = np.round(width * np.arange(first, last + 2), 10)
        names = class_names(edges)[:-1]
    read.say(fish.table.name, f"{fish.counts.sum():g} fish in classes {span(names)}")
    rows = np.searchsorted(edges[:-1], fish.lengths, side="right") - 1
    return edges, names, np.maximum(rows, 0)


def in_given_classes(table: Records) -> tuple[Fish, list[str], NDArray[np.intp]]:
    """For counts whose lengths are classes already: their names, and the class of each row."""
    lengths, texts = table.numbers("length"), table.texts("length")
    _, firsts, rows = np.unique(lengths, return_index=True, return_inverse=True)
    return Fish(table, lengths, table.numbers(COUNT.name)), [texts[i] for i in firsts], rows


def whole_ages(table: Records) -> Floats:
    """Each row's age, or NaN where the fish was not aged."""
    ages = table.numbers("age", blanks=True)
    texts = table.texts("age")
    labels = {text: parse_label(text) for text in set(texts) if not is_missing(text)}
    open_ended = {text for text, label in labels.items() if label and (label.plus or label.high)}
    for row, age in enumerate(ages.tolist()):
        if age % 1 > 0 or age > _OLDEST:
            raise FishportsError(
                f"{table.place(row, 'age')}: {quoted(texts[row])} is not an age in whole years; "
                "steps under a year are not read"
            )
    if open_ended and len(open_ended) < len(labels):
        _checks.warn(f"{table.name}: age {listed(sorted(open_ended))} is read as its lowest age")
    if np.isnan(ages).all():
        raise FishportsError(f"{table.name}: no fish has an age")
    return ages


def counts_by_year(read: Reader, path: str, classes: str | None) -> tuple[Frequency, list[str]]:
    """From one row a fish: a `Frequency` whose counts are classes by years, and those years."""
    fish = single_fish(read, read.records(path, [YEAR, LENGTH], [COUNT]))
    fish.table.numbers("year")  # This names a cell that is no year.
    texts = fish.table.texts("year")
    years = list(dict.fromkeys(texts))
    years = [years[j] for j in order.consecutive(fish.table.name, Axis.YEAR, years)]
    edges, names, rows = into_classes(read, fish, classes)
    caught = np.array(texts)
    counts = np.column_stack([fish.by_class(rows, len(names), caught == year) for year in years])
    return Frequency(fish.table.name, names, edges, counts), years


def read_growth(read: Reader, path: str) -> Growth:
    """A table of mean lengths at age, or of single fish."""
    source = read.source(path)
    is_summary = any(header_index(source, [AGE, named]) is not None for named in (_MEAN, _SD))
    if not is_summary and header_index(source, [LENGTH]) is not None:
        return _growth_of_fish(read, read.records(path, [AGE, LENGTH], [COUNT]))
    table = read.records(path, [AGE, _MEAN.also("length, 体長"), _SD])
    means, sds = table.numbers("mean"), table.numbers("sd")
    mean_unit, sd_unit = table.unit("mean"), table.unit("sd")
    if sd_unit.percent:
        sds = sds / 100 * means
    elif mean_unit.length and sd_unit.length:
        sds = sds * (MILLIMETRES[sd_unit.length] / MILLIMETRES[mean_unit.length])
    return Growth(table.name, table.texts("age"), means, sds, of_fish=False)


def _growth_of_fish(read: Reader, table: Records) -> Growth:
    fish = single_fish(read, table)
    at = whole_ages(fish.table)
    ages, means, sds, lone = [], [], [], []
    for age in np.unique(at[~np.isnan(at)]):
        lengths, counts = fish.lengths[at == age], fish.counts[at == age]
        if counts.sum() < 2:
            lone.append(f"{age:g}")
            continue
        ages.append(f"{age:g}")
        means.append(np.average(lengths, weights=counts))
        sds.append(math.sqrt(counts @ (lengths - means[-1]) ** 2 / (counts.sum() - 1)))
    if not ages:
        raise FishportsError(
            f"{table.name}: no age has two fish, so there is no s.d.; a table of mean lengths "
            "needs the columns age, mean and sd"
        )
    if lone:
        _checks.warn(f"{table.name}: age {listed(lone)} has one fish and no s.d., so is left out")
    read.say(table.name, f"{fish.counts[~np.isnan(at)].sum():g} fish aged {span(ages)}")
    return Growth(table.name, ages, np.array(means), np.array(sds), of_fish=True)


def _numbers_the_fish(table: Records, count: Column) -> bool:
    """A column "number" that runs 1, 2, 3 beside lengths that do not rise holds no counts."""
    steps = np.diff(table.numbers(count.name, blanks=True))
    rises = (np.diff(table.numbers("length", blanks=True)) > 0).all()
    return bool(steps.size > 3 and (steps > 0).all() and np.median(steps) == 1 and not rises)


def _refuse_unnamed_counts(table: Records, lengths: Floats, count: Column) -> None:
    """Evenly spaced lengths, each listed once in each group, are classes and not single fish."""
    unused, body = table.unused(), table.body
    numeric = [i for i in unused if body.holds_numbers(i) and not axis_named(unused[i])]
    others = [i for i in (*table.places.values(), *unused) if i != table.places["length"]]
    columns = [body.texts(i) for i in others if i not in numeric]
    keys = [texts for texts in columns if len(set(texts)) < len(table)]
    groups = set(zip(*keys, strict=True))
    steps = np.diff(np.unique(lengths))
    is_even = steps.size > 0 and np.isclose(steps, np.median(steps)).mean() > 0.6
    is_full = 3 * len(table) > (steps.size + 1) * len(groups)
    rows = set(zip(table.texts("length"), *keys, strict=True))
    is_ladder = steps.size > 2 and np.allclose(steps, steps[0])
    has_sign = table.unit("length").mark or (numeric and is_even) or is_ladder
    if has_sign and is_full and len(rows) == len(table):
        hint = f"; if one of {listed([unused[i] for i in numeric])} is meant, say --column "
        raise FishportsError(
            f"{table.name}: no column is headed {quoted(count.name)}, and the rows look like "
            "classes, not single fish" + f"{hint}{count.name}=HEADING" * bool(numeric)
        )


def _round_width(lengths: Floats) -> float:
    """1, 2 or 5 times a power of ten, and no finer than the lengths were measured."""
    steps = np.diff(np.unique(lengths))
    least = max(np.ptp(lengths) / _USUAL_CLASSES, steps.min()) if steps.size else 1
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * n for n in (1, 2, 5, 10) if power * n >= least * (1 - 1e-9))
