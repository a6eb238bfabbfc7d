"""The methods that LPA is compared with, as commands."""

from enum import StrEnum
from typing import Annotated

import numpy as np
import typer

from fishports import _checks, length
from fishports._checks import Floats
from fishports.cli import axes, length_plots, length_tables
from fishports.cli.frame import Reader, TableFile, command, numbers
from fishports.cli.length_inputs import Classes
from fishports.cli.report import Report, column_sheet, matrix_sheet
from fishports.errors import FishportsError
from fishports.tables import Table, parse_label

Mortality = Annotated[float, typer.Option("--m", help="Natural mortality per year.")]


class Spread(StrEnum):
    free = "free"
    equal = "equal"
    proportional = "proportional"


class Marks(StrEnum):
    LOWER = "lower"
    MIDDLE = "middle"
    UPPER = "upper"


def register(app: typer.Typer) -> None:
    for name, arguments, method in (
        ("age-length-key", "key.csv", age_length_key),
        ("mixture", "lengths.csv --means 20,32,40,50,60 --spread proportional", mixture),
        ("separable-vpa", "catch.csv --m 0.2 --full-age 3 --terminal-f 0.5", separable_vpa),
        ("jones", "catch.csv --l-inf 130 --k 0.1 --m 0.28 --terminal-exploitation 0.5", jones),
        ("ages-to-lengths", "stock.csv --growth growth.csv --classes 0:90:10", ages_to_lengths),
    ):
        command(app, name, example=f"fishports {name} {arguments}")(method)


def age_length_key(
    read: Reader,
    file: TableFile,
    borrow: Annotated[
        bool, typer.Option("--borrow", help="A class with none aged uses the nearest one's key.")
    ] = False,
) -> Report:
    """Age composition from an age-length key.

    TABLE has a row for each length class. One column, headed by a word such as "measured", holds
    the numbers measured. The others, headed by ages (3 or A3), hold the numbers aged.
    """
    table = length_tables.ascending(read.table(file, keep_named=True))
    words = [name for name in table.columns if parse_label(name) is None]
    if len(words) != 1:
        raise FishportsError(
            f"{table.source}: one column, of the numbers measured, must be headed by a word and "
            f"the others by ages, but {len(words)} are words: {', '.join(words[:5]) or 'none'}"
        )
    ages = [name for name in table.columns if name != words[0]]
    if not ages:
        raise FishportsError(f"{table.source}: no column is headed by an age")
    aged = np.column_stack([table[age] for age in ages])
    with length_tables.named(table.rows):
        found = length.age_length_key(table[words[0]], aged, borrow=borrow)
    columns = {"proportion": found.proportions, "se": found.se}
    return Report(
        {"classes": table.rows, "ages": ages, **vars(found)},
        [column_sheet("Age composition", {"age": ages, **columns, "number": found.numbers})],
        lambda figure: length_plots.key(figure, table.rows, ages, found),
    )


def mixture(
    read: Reader,
    file: TableFile,
    means: Annotated[str, typer.Option(metavar="LIST", help="A starting mean for each age.")],
    sds: Annotated[str | None, typer.Option(metavar="LIST", help="Starting s.d.s.")] = None,
    proportions: Annotated[
        str | None, typer.Option(metavar="LIST", help="Starting shares.")
    ] = None,
    spread: Annotated[
        Spread, typer.Option(help="Hold the s.d.s equal, or proportional to the means.")
    ] = Spread.free,
    lengths: Annotated[
        Marks | None,
        typer.Option(
            help="What a bare length marks. [default: lower, or upper if the last is inf]"
        ),
    ] = None,
) -> Report:
    """Split a length frequency into ages (Hasselblad).

    TABLE has the columns length (a class such as 20-22, or a bare length) and count. List empty
    classes too.
    """
    aliases = {"length": length_tables.LENGTH, "count": length_tables.COUNT}
    table = length_tables.ascending(
        read.columns(file, list(aliases), aliases=aliases, labels=["length"])
    )
    edges = _edges(table, lengths)
    found = length.normal_mixture(
        table["count"],
        edges,
        means=numbers("--means", means),
        sds=None if sds is None else numbers("--sds", sds),
        proportions=None if proportions is None else numbers("--proportions", proportions),
        spread=spread.value,
    )
    columns = {"proportion": found.proportions, "mean": found.means, "sd": found.sds}
    test = "" if found.p_value is None else f", p = {found.p_value:.3g}"
    return Report(
        {"classes": table.rows, "edges": edges, "spread": spread.value, **vars(found)},
        [column_sheet("Components", {"component": range(1, len(found.means) + 1), **columns})],
        lambda figure: length_plots.mixture(figure, edges, table["count"], found),
        notes=[
            f"Deviance {found.deviance:.3f} on {found.degrees_of_freedom} degrees of freedom{test}."
        ],
    )


def separable_vpa(
    read: Reader,
    file: TableFile,
    m: Mortality,
    full_age: Annotated[int, typer.Option(help="The row whose selectivity is 1, counted from 1.")],
    terminal_f: Annotated[float, typer.Option(help="The last year's f.")],
    top_selectivity: Annotated[float, typer.Option(help="The oldest age's selectivity.")] = 1.0,
) -> Report:
    """Separable VPA of catch at age (Pope and Shepherd).

    TABLE is the catch in numbers, with ages in rows and years in columns, and no plus group.
    """
    catch = axes.by_age_and_year(read.table(file))
    ages, years = catch.rows, catch.columns
    if (oldest := parse_label(ages[-1])) and oldest.plus:
        raise FishportsError(f"{catch.source}: {ages[-1]} is a plus group: leave that row out")
    for i, j in np.argwhere(catch.values == 0)[:1]:
        raise FishportsError(
            f"{catch.source}: row {catch.lines[i]} (age {ages[i]}), year {years[j]}: "
            "the catch is 0, and the method takes its logarithm"
        )
    found = length.separable_vpa(
        catch.values, m=m, full_age=full_age, terminal_f=terminal_f, top_selectivity=top_selectivity
    )
    return Report(
        {"ages": ages, "years": years, "m": m, **vars(found)},
        [
            matrix_sheet("Stock at the start of the year", "age", ages, years, found.stock),
            matrix_sheet("Fishing mortality at the full age", "year", ["f"], years, [found.f]),
            column_sheet("Selectivity", {"age": ages, "s": found.selectivity}),
        ],
        lambda figure: length_plots.fit(figure, "Age", catch, found),
        notes=[f"Sum of squares of the log catch ratios: {found.ss:.8g}"],
    )


def jones(
    read: Reader,
    file: TableFile,
    l_inf: Annotated[float, typer.Option(help="The asymptotic length.")],
    k: Annotated[float, typer.Option(help="The growth coefficient per year.")],
    m: Mortality,
    terminal_exploitation: Annotated[float, typer.Option(help="F/Z in the top class.")] = 0.5,
) -> Report:
    """Jones's length cohort analysis, for a steady state.

    TABLE has the columns length (a class such as 6-12, or its lower limit) and catch (the yearly
    mean, in numbers). The last class is open.
    """
    aliases = {
        "length": [*length_tables.LENGTH, "lower", "lower limit", "lower_cm", "lower_mm"],
        "catch": [*length_tables.COUNT, "count", "catch_thousands", "漁獲尾数"],
    }
    table = length_tables.ascending(
        read.columns(file, list(aliases), aliases=aliases, labels=["length"])
    )
    limits = length_tables.lower_limits(table)
    names = length_tables.class_names(limits)
    with length_tables.named(names):
        found = length.jones(
            table["catch"],
            limits,
            l_inf=l_inf,
            k=k,
            m=m,
            terminal_exploitation=terminal_exploitation,
        )
    columns = {"reaching": found.stock, "standing": found.mean_stock}
    columns |= {"F/Z": found.exploitation, "F": found.f, "Z": found.z}
    return Report(
        {"classes": names, **vars(found)},
        [column_sheet("Length cohort analysis", {"class": names, **columns})],
        lambda figure: length_plots.jones(figure, names, table["catch"], found),
    )


def ages_to_lengths(
    read: Reader,
    file: TableFile,
    growth: Annotated[str, typer.Option(metavar="TABLE", help="Columns: age, mean, sd.")],
    classes: Classes,
) -> Report:
    """Numbers at length from numbers at age.

    TABLE has ages in rows and years in columns. Animals below the first class are left out.
    """
    stock = read.table(file)
    at_age = read.columns(
        growth, list(length_tables.AT_AGE), aliases=length_tables.AT_AGE, labels=["age"]
    )
    rows = []
    for age in stock.rows:
        label = parse_label(age)
        found = np.flatnonzero(at_age["age"] == (label.low if label else np.nan))
        if len(found) != 1:
            raise FishportsError(
                f"{at_age.source} needs one row for age {age}, but has {len(found)}"
            )
        rows.append(found[0])
    limits, names = length_tables.class_option(classes)
    result = length.ages_to_lengths(stock.values, at_age["mean"][rows], at_age["sd"][rows], limits)
    return Report(
        {"classes": names, "years": stock.columns, "stock": result},
        [matrix_sheet("Numbers at length", "class", names, stock.columns, result)],
        lambda figure: length_plots.table(figure, "Number", names, stock.columns, result),
    )


def _edges(table: Table, marks: Marks | None) -> Floats:
    values = length_tables.lower_limits(table)
    if len(values) < 3:
        raise FishportsError(f"{table.source}: a mixture needs at least 3 length classes")
    first, last = parse_label(table.rows[0]), parse_label(table.rows[-1])
    assert first is not None
    assert last is not None
    marks = marks or (Marks.UPPER if np.isinf(values[-1]) else Marks.LOWER)
    if first.high is not None:
        marks = Marks.LOWER
    widths = np.diff(values[np.isfinite(values)])
    if first.high is None and widths.max() > 1.5 * widths.min():
        _checks.warn(
            f"{table.source}: the step after {table.rows[widths.argmax()]} is read as one class "
            f"{widths.max():g} wide; if empty classes were left out, list them with 0"
        )
    if marks is Marks.UPPER:
        return np.append(-np.inf, values)
    if np.isinf(values[-1]):
        raise FishportsError(f"{table.source}: only an upper limit can be inf")
    steps = np.diff(values)
    edges = np.append(values, np.inf if last.plus else values[-1] + steps[-1])
    if marks is Marks.MIDDLE:
        edges -= np.concatenate([steps[:1], steps, steps[-1:]]) / 2
    elif first.high is not None and last.high is not None:
        edges[-1] = last.high + values[1] - first.high  # 105-109 ends at 110, as 100-104 did
    return edges
