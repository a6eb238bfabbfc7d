"""The table of the salmon commands: returns and releases by year, and the ages of the returns."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from asprinted.textio.numbers import is_number
from fishports import _checks
from fishports._checks import Floats
from fishports.cli.reading import Reader
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.dataframes import RETURN_LAG
from fishports.labels.headings import BRACKETED, COUNT, YEAR, Axis, Holds, column, key
from fishports.labels.parsing import listed, parse_all, parse_label, quoted
from fishports.labels.units import scale_name, unit_of
from fishports.tables.records import Records, read_records

_YEAR = YEAR.also("return year, 回帰年, 回帰年度, 来遊年, 来遊年度")
_RETURNS = column(
    "returns",
    "return, returned, adult returns, adults returned, 回帰尾数, 回帰数, 回帰, 来遊数, 来遊尾数",
    Holds.FISH,
)
_RELEASED = column(
    "released",
    "release, releases, fry released, smolts released, 放流尾数, 放流数, 放流",
    Holds.FISH,
)
_OF_NO_AGE = re.compile(r"\d|age|old|young|other|unk|undet|jack|rest|plus|歳|年魚|齢|不明|その他")
_SAMPLE_SIZE = COUNT.also("total, sum, aged, sample, sample size, sampled, 計, 合計, 標本数")
_OLDEST = 30
_SUBJECTS = re.compile("(return|回帰|来遊)|releas|放流", re.IGNORECASE)


@dataclass(frozen=True)
class Series:
    """The consecutive `years` with `returns`, and what was `released` four years before each.

    Both are in the file's units, and `per_return` is the size of one release in units of returns.
    `table` has the rows of these years.
    """

    years: NDArray[np.int_]
    returns: Floats
    released: Floats | None
    per_return: float
    table: Records


def read_series(read: Reader, path: str, by_class: bool, *, aged: bool = False) -> Series:
    table = read_records(read.source(path), [_YEAR, _RETURNS], [_RELEASED])
    if aged:
        table = _with_ages(table)
    read.accept(table)
    # Our own --csv pairs each return with its class's release.
    by_class |= "class_returns" in table.unused().values()
    table = table.take(order.consecutive(table.name, Axis.YEAR, table.texts("year"), table.lines))
    first = order.label_numbers(Axis.YEAR, parse_all(table.texts("year")) or [])[0]
    if first % 1 or first > 1e6:
        raise FishportsError(
            f"{table.place(0, 'year')}: {quoted(table.texts('year')[0])} is not a year"
        )
    years = int(first) + np.arange(len(table))
    read.say(table.name, f"years {years[0]} to {years[-1]}")
    if "released" not in table:
        return Series(years, table.numbers("returns"), None, 1, table)

    released = table.numbers("released", blanks=True)
    waiting = 0 if by_class else _years_without_returns(table, released, years)
    if not by_class:
        released = np.append(np.full(RETURN_LAG, np.nan), released)[waiting : len(years)]
    table, years = table.take(range(waiting, len(table))), years[waiting:]
    returns = table.numbers("returns")
    _warn_of_unknown(years[~(released > 0)] - RETURN_LAG, by_class)
    return Series(years, returns, released, _per_return(read, table), table)


def age_composition(series: Series) -> tuple[list[int], Floats]:
    """The ages, and each year's fish or share at each."""
    table = series.table
    names = [name for name in table.places if name.startswith("age")]
    advice = "write 0 only if no fish of that age returned"
    composition = np.column_stack([table.numbers(name, advice=advice) for name in names])
    totals = composition.sum(axis=1)
    in_per_cent = any(table.unit(name).percent for name in names)
    if in_per_cent or (totals.max() < 1.05 and (composition % 1).any()):
        whole = 100 if in_per_cent else 1
        for row in np.flatnonzero((abs(totals / whole - 1) > 0.025) & (series.returns > 0))[:1]:
            raise FishportsError(
                f"{table.name}: row {table.lines[row]}: the ages add up to {totals[row]:g}, not "
                f"{whole}; give every age its column"
            )
    for row in np.flatnonzero((totals == 0) & (series.returns > 0))[:1]:
        raise FishportsError(f"{table.name}: row {table.lines[row]}: has returns, but none aged")
    return [int(name.removeprefix("age")) for name in names], composition


def _with_ages(table: Records) -> Records:
    """Every column of an age is used. One left out would be shared among the other ages."""
    ages = {}
    for index, heading in table.unused().items():
        label = parse_label(heading)
        if label and order.is_age(label) and label.low <= _OLDEST and not label.high:
            ages[index] = heading
        elif _OF_NO_AGE.search(key(heading)) and _holds_fish(table, index):
            raise FishportsError(
                f"{table.name}: column {quoted(heading)} holds fish of no single age, which "
                "cannot be given to a year class; add them to an age, or delete the column"
            )
        elif _holds_fish(table, index) and not _SAMPLE_SIZE.matches(heading):
            _checks.warn(f"{table.name}: column {quoted(heading)} is not an age, and is not used")
    if len(ages) < 2:
        raise FishportsError(
            f"{table.name}: needs a column for each age, such as age2 to age5, but has "
            + listed(table.body.header.cells)
        )
    indices, headings = list(ages), list(ages.values())
    rising = order.consecutive(table.name, Axis.AGE, headings)
    units = [unit_of(table.body.heading(index)) for index in indices]
    if len({unit.scale for unit in units} - {None}) > 1:
        raise FishportsError(f"{table.name}: {listed(headings)} are in different units; use one")
    if order.has_plus_group([headings[i] for i in rising]):
        oldest = quoted(headings[rising[-1]])
        _checks.warn(f"{table.name}: all fish under {oldest} are taken to be of its youngest age")
    labels = parse_all(headings) or []
    if labels[0].low % 1:
        raise FishportsError(f"{table.name}: the ages {listed(headings)} are not whole years")
    return table.having({column(f"age{labels[i].low:g}"): indices[i] for i in rising})


def _holds_fish(table: Records, index: int) -> bool:
    is_mean = re.search("mean|average|平均", key(table.body.header.cell(index)))
    return not is_mean and any(is_number(t) and t.strip("0.") for t in table.body.texts(index))


def _years_without_returns(table: Records, released: Floats, years: NDArray[np.int_]) -> int:
    """Only the years in which no release of the table has come of age may lack a return."""
    only_released = np.isnan(table.numbers("returns", blanks=True)) & (released >= 0)
    waiting = int(np.logical_and.accumulate(only_released[:-1][:RETURN_LAG]).sum())
    if 0 < waiting < RETURN_LAG:
        _checks.warn(
            f"{table.gap(waiting - 1, 'returns')}, so the returns are taken to start in year "
            f"{years[waiting]}"
        )
    return waiting


def _per_return(read: Reader, table: Records) -> float:
    names = ["returns", "released"]
    scales = _noted_scales(table)
    for name in names:
        heading, unit = table.heading(name), table.unit(name)
        if unit.scale:
            scales[name] = unit.scale
        if unit.weight or unit.percent:
            raise FishportsError(
                f"{table.name}: column {quoted(heading)} is not a number of fish, so gives no "
                "return rate"
            )
        doubts = BRACKETED.findall(heading) + table.body.unit_notes()
        if name not in scales and doubts:
            _checks.warn(
                f"{table.name}: {name} is read as single fish, in spite of "
                f'{quoted(doubts[0], 80)}; give a unit in the heading, as in "{name} (thousands)"'
            )
    returns, released = (scales.get(name, 1) for name in names)
    if returns != 1 or released != 1:
        read.say(
            table.name, f"returns in {scale_name(returns)}, released in {scale_name(released)}"
        )
    return released / returns


def _noted_scales(table: Records) -> dict[str, float]:
    """The units in a note such as "releases in millions, returns in thousands"."""
    text, scales = " ".join(table.body.unit_notes()), {}
    subjects = list(_SUBJECTS.finditer(text))
    ends = [subject.start() for subject in subjects[1:]] + [len(text)]
    for subject, end in zip(subjects, ends, strict=False):
        if scale := unit_of(text[subject.end() : end].strip(" ,;.、。")).scale:
            scales["returns" if subject[1] else "released"] = scale
    return scales if len(scales) == 2 else {}


def _warn_of_unknown(classes: NDArray[np.int_], by_class: bool) -> None:
    if len(classes):
        reading = (
            "; released is read as the fish released in the row's own year "
            "(else say --released-by-class)"
        )
        _checks.warn(
            f"no release is given for year class {', '.join(map(str, classes))}, so there is no "
            f"return rate{reading * (not by_class)}"
        )
