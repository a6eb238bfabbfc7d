"""The tables of `fishports vpa`: the gaps in the catch, pooled ages, and M and weight at age."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from fishports import _checks, cohort
from fishports._checks import Floats
from fishports.cli.reading import Reader, in_unit, span
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import WEIGHT, Axis, Column, M, axis_named, quantity_named
from fishports.labels.parsing import bare_age, listed, parse_all, parse_label, quoted
from fishports.labels.units import unit_of
from fishports.tables import two_way
from fishports.tables.table import TwoWay


def check_gaps(catch: TwoWay, plus_group: bool) -> None:
    """Allow only the ages above a plus group, and the whole of the last year, to be missing."""
    gaps = np.isnan(catch.values)
    no_year = gaps.all(axis=0)
    catch.refuse_gaps(
        "so is the rest of that year, and 0 would mean no fishing. Give its catch, or choose "
        "other years with --years",
        no_year & (np.arange(len(catch.columns)) < max(len(catch.columns) - 1, 1)),
    )
    oldest = np.logical_and.accumulate(gaps[::-1])[::-1]
    catch.refuse_gaps("write 0 only if none was caught", ~oldest)
    oldest &= ~no_year
    catch.refuse_gaps(
        "a year needs at least two ages", oldest & (np.arange(len(gaps)) < 2)[:, None]
    )
    if not plus_group:
        catch.refuse_gaps(
            "if the age before it holds all older fish in that year, say --plus-group", oldest
        )
    for age, years in lower_plus_groups(catch):
        _checks.warn(
            f"{catch.source}: the ages above {age} are missing in {years}, so age {age} is read "
            "as the plus group there"
        )


def lower_plus_groups(catch: TwoWay) -> list[tuple[str, str]]:
    """The age and the years of each run of years that ends below the table's last age."""
    counts = np.isfinite(catch.values).sum(axis=0)
    runs = groupby(zip(counts, catch.columns, strict=True), key=lambda pair: pair[0])
    return [
        (bare_age(catch.rows[count - 1]), span([year for _, year in run]))
        for count, run in runs
        if 0 < count < len(catch.rows)
    ]


def pooled(read: Reader, catch: TwoWay, age: int) -> TwoWay:
    count = order.find(catch.source, Axis.AGE, [str(age)], catch.rows)[0] + 1
    read.say(catch.source, f"ages {span(catch.rows[count - 1 :])} pooled as {age}+")
    return replace(
        catch.take(range(count)),
        values=cohort.pool_ages(catch.values, count),
        rows=(*catch.rows[: count - 1], f"{age}+"),
    )


def at_age(read: Reader, path: str, wanted: Column, catch: TwoWay) -> Floats:
    """A quantity for each age, or for each age and year, of the catch."""
    table = _by_age_or_year(read, path, wanted)
    found = _for_cells(table, catch.rows, catch.columns)
    found.refuse_gaps(where=_needed(found, catch))
    return found.values[:, 0] if table.columns == ("",) else found.values


def weight_at_age(read: Reader, path: str, unpooled: TwoWay, catch: TwoWay) -> Floats:
    """The weight in each cell of `catch`. Pooled ages are averaged in proportion to their catch."""
    table = _by_age_or_year(read, path, WEIGHT)
    oldest = _age(table.rows[-1]) if table.rows != ("",) else 0
    if order.has_plus_group(unpooled.rows) and oldest > _age(unpooled.rows[-1]):
        _checks.warn(
            f"{table.source}: the plus group {unpooled.rows[-1]} gets the weight of its youngest "
            "age, although the table has older ones"
        )
    count = max(len(catch.rows), sum(_age(age) <= oldest for age in unpooled.rows))
    fish = cohort.pool_ages(unpooled.values, count)
    found = _for_cells(table, unpooled.rows[:count], catch.columns)
    found.refuse_gaps(where=_needed(found, replace(catch, values=fish)))
    weight, last = np.broadcast_to(found.values, fish.shape).copy(), len(catch.rows) - 1
    caught = np.nansum(fish[last:], axis=0)
    landed = np.nansum(fish[last:] * weight[last:], axis=0)
    np.divide(landed, caught, out=weight[last], where=caught > 0)
    return weight[: last + 1]


def _by_age_or_year(read: Reader, path: str, wanted: Column) -> TwoWay:
    """Ages by years. Where the values hold for every age, or every year, that label is blank."""
    table = read.two_way(path, Axis.AGE, wanted)
    if not table.form and not any(map(parse_label, table.rows)):
        table = table.transposed()
    if table.form or (len(table.columns) > 1 and any(map(parse_label, table.columns))):
        table = two_way.years_across(table, Axis.AGE)
        table = two_way.by_row(table, Axis.AGE)
        _check_unit(table.source, wanted, "%" * table.unit.percent)
        read.describe(table, Axis.AGE)
        return table
    chosen = read.headings.get(wanted.name)
    fitting = [j for j, text in enumerate(table.columns) if text == chosen]
    fitting = fitting or [j for j, text in enumerate(table.columns) if wanted.matches(text)]
    if len(fitting) != 1 and (len(table.columns) > 1 or quantity_named(table.columns[0])):
        raise FishportsError(
            f"{table.source}: needs a column {quoted(wanted.name)}, but has {listed(table.columns)}"
        )
    table = table.take(columns=fitting or [0])
    heading = table.columns[0]
    _check_unit(table.source, wanted, heading)
    kind = order.axis_of(table.rows) or axis_named(table.corner) or Axis.AGE
    order.refuse_other_axes(table.source, Axis.AGE, table.corner, {kind})
    table = replace(two_way.by_row(table, kind), columns=("",))
    read.say(
        table.source,
        f"{wanted.name} from {quoted(heading)}, for {kind}s {span(table.rows)}",
        in_unit(unit_of(heading)),
    )
    return table.transposed() if kind is Axis.YEAR else table


def _for_cells(table: TwoWay, ages: tuple[str, ...], years: tuple[str, ...]) -> TwoWay:
    """The table's value for each age and year. Its plus group stands for all older ages."""
    rows, columns = [0] * len(ages), [0]
    if table.rows != ("",):
        last = table.rows[-1]
        if order.has_plus_group(table.rows):
            ages = tuple(last if _age(age) > _age(last) else age for age in ages)
        rows = order.find(table.source, Axis.AGE, [f"{_age(age):g}" for age in ages], table.rows)
    if table.columns != ("",):
        columns = order.find(table.source, Axis.YEAR, years, table.columns)
    return table.take(rows, columns)


def _needed(found: TwoWay, catch: TwoWay) -> Any:
    caught = np.isfinite(catch.values)
    return caught if found.values.shape == caught.shape else caught.any(axis=1, keepdims=True)


def _check_unit(source: str, wanted: Column, heading: str) -> None:
    unit = unit_of(heading)
    if wanted == M and (unit.percent or unit.weight or unit.time not in ("", "year")):
        raise FishportsError(
            f"{source}: its heading says {quoted(heading)}, but M is an instantaneous rate per year"
        )


def _age(text: str) -> float:
    return (parse_all([text]) or [])[0].low
