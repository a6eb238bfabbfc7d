"""The methods that LPA is compared with, as commands."""

from enum import StrEnum
from typing import Annotated

import numpy as np
import typer

from fishports import _checks, length
from fishports.cli import length_plots
from fishports.cli.command import TableFile, command, numbers
from fishports.cli.length_classes import Marks, class_names, class_option, lower_limits
from fishports.cli.length_inputs import Classes
from fishports.cli.length_keys import read_key
from fishports.cli.length_samples import (
    Binning,
    read_frequency,
    read_growth,
)
from fishports.cli.reading import Reader
from fishports.cli.report import Report, column_sheet, matrix_sheet
from fishports.cli.wording import named
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import CATCH, COUNT, STOCK, Axis
from fishports.tables import two_way

Mortality = Annotated[float, typer.Option("--m", help="Natural mortality per year.")]


class Spread(StrEnum):
    free = "free"
    equal = "equal"
    proportional = "proportional"


def register(app: typer.Typer) -> None:
    for name, arguments, method in (
        ("age-length-key", "fish.csv --classes 2", age_length_key),
        ("mixture", "fish.csv --means 20,32,42 --spread proportional", mixture),
        ("separable-vpa", "catch.csv --m 0.2 --full-age 3 --terminal-f 0.5", separable_vpa),
        ("jones", "length_catch.csv --l-inf 75 --k 0.3 --m 0.4", jones),
        (
            "ages-to-lengths",
            "stock.csv --growth abalone_growth.csv --classes 0:90:10",
            ages_to_lengths,
        ),
    ):
        command(app, name, example=f"fishports {name} {arguments}")(method)


def age_length_key(
    read: Reader,
    file: TableFile,
    borrow: Annotated[
        bool, typer.Option("--borrow", help="A class with none aged uses the nearest one's key.")
    ] = False,
    binning: Binning = None,
) -> Report:
    """Age composition from an age-length key.

    TABLE has a row for each length class. One column, headed by a word such as "measured", holds
    the numbers measured. The others, headed by ages (3 or A3), hold the numbers aged. Or it has one
    row for each fish, with the columns length and age, and no age where the fish was not aged.
    """
    classes, ages, measured, aged = read_key(read, file, binning)
    with named(classes):
        found = length.age_length_key(measured, aged, borrow=borrow)
    columns = {"proportion": found.proportions, "se": found.se}
    return Report(
        {"classes": classes, "ages": ages, **vars(found)},
        [column_sheet("Age composition", {"age": ages, **columns, "number": found.numbers})],
        lambda figure: length_plots.key(figure, classes, ages, found, measured > 0),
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
    lengths: Marks = None,
    binning: Binning = None,
) -> Report:
    """Split a length frequency into ages (Hasselblad).

    TABLE has the columns length (a class such as 20-22, or a bare length) and count. List empty
    classes too. Or it has one row for each fish, with its length.
    """
    table = read_frequency(read, file, COUNT.also("catch, 漁獲尾数"), lengths, binning)
    edges = table.edges
    if len(table.counts) < 3:
        raise FishportsError(f"{table.source}: a mixture needs at least 3 length classes")
    found = length.normal_mixture(
        table.counts,
        edges,
        means=numbers("--means", means),
        sds=None if sds is None else numbers("--sds", sds),
        proportions=None if proportions is None else numbers("--proportions", proportions),
        spread=spread.value,
    )
    columns = {"proportion": found.proportions, "mean": found.means, "sd": found.sds}
    test = "" if found.p_value is None else f", p = {found.p_value:.3g}"
    return Report(
        {
            "classes": table.names,
            "counts": table.counts,
            "edges": edges,
            "spread": spread.value,
            **vars(found),
        },
        [column_sheet("Components", {"component": range(1, len(found.means) + 1), **columns})],
        lambda figure: length_plots.mixture(figure, edges, table.counts, found),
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

    TABLE is the catch in numbers, by age and year, with no plus group.
    """
    catch = read.by_year(file, Axis.AGE, CATCH)
    catch.refuse_gaps()
    ages, years = catch.rows, catch.columns
    if order.has_plus_group(ages):
        raise FishportsError(f"{catch.source}: {ages[-1]} is a plus group: leave that age out")
    for i, j in np.argwhere(catch.values == 0)[:1]:
        raise FishportsError(
            f"{catch.source}: age {ages[i]} in {years[j]}: "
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
    lengths: Marks = None,
    binning: Binning = None,
) -> Report:
    """Jones's length cohort analysis, for a steady state.

    TABLE has the columns length (a class such as 6-12, or a bare length) and catch (the yearly
    mean, in numbers). The last class is open. A heading such as midLengths marks midpoints.
    """
    table = read_frequency(
        read, file, CATCH.also(", ".join(["count", *COUNT.aliases])), lengths, binning
    )
    limits = lower_limits(table.edges)
    names = class_names(limits)
    if limits[-1] < l_inf / 4:
        _checks.warn(
            f"the largest class starts at {limits[-1]:g}, far below --l-inf {l_inf:g}: are both in "
            "one unit?"
        )
    with named(names):
        found = length.jones(
            table.counts,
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
        lambda figure: length_plots.jones(figure, names, table.counts, found),
    )


def ages_to_lengths(
    read: Reader,
    file: TableFile,
    growth: Annotated[str, typer.Option(metavar="TABLE", help="Columns: age, mean, sd.")],
    classes: Classes,
) -> Report:
    """Numbers at length from numbers at age.

    TABLE has numbers by age and year. Animals below the first class are left out.
    """
    stock = two_way.years_across(read.two_way(file, Axis.AGE, STOCK), Axis.AGE)
    read.describe(stock, Axis.AGE)
    stock.refuse_gaps()
    at_age = read_growth(read, growth)
    rows = order.find(at_age.source, Axis.AGE, stock.rows, at_age.ages)
    limits, names = class_option(classes)
    result = length.ages_to_lengths(stock.values, at_age.means[rows], at_age.sds[rows], limits)
    left_out = 1 - result.sum() / stock.values.sum() if stock.values.any() else 0
    if left_out > 0.005:
        _checks.warn(f"{left_out:.1%} of the animals are below {limits[0]:g}, and are left out")
    return Report(
        {"classes": names, "years": stock.columns, "stock": result},
        [matrix_sheet("Numbers at length", "class", names, stock.columns, result)],
        lambda figure: length_plots.table(figure, "Number", names, stock.columns, result),
    )
