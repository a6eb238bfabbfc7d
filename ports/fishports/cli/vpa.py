"""`fishports vpa`."""

from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from fishports import _checks, cohort
from fishports._checks import Floats
from fishports.cli import plots, vpa_tables
from fishports.cli.cohort import Method, MethodOption
from fishports.cli.command import TableFile, command, numbers
from fishports.cli.reading import Reader, in_unit, label_range, span
from fishports.cli.report import Report, Sheet, column_sheet, matrix_sheet
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import CATCH, Axis, M
from fishports.labels.parsing import bare_age
from fishports.tables.table import TwoWay

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HIGH_F = 7.0  # Fewer than one fish in a thousand escapes.
_MOST_NAMED = 10


def register(app: typer.Typer) -> None:
    example = (
        "fishports vpa catch.csv --m 0.2 --terminal-f 0.5 --plus-group --oldest-ratio 1\n"
        "fishports vpa cn.dat --m-table nm.dat --terminal-f 0.5 --plus-age 4 --oldest-ratio 1"
    )
    command(app, "vpa", example=example)(vpa)


def vpa(
    read: Reader,
    file: TableFile,
    terminal_f: Annotated[
        str, typer.Option(metavar="LIST", help="F in the last year: one value, or one an age.")
    ],
    m: Annotated[
        str | None,
        typer.Option(metavar="LIST", help="Natural mortality: one value, or one an age."),
    ] = None,
    m_table: Annotated[
        str | None, typer.Option(metavar="TABLE", help="M by age, by year, or by both.")
    ] = None,
    method: MethodOption = Method.exact,
    oldest_f: Annotated[
        str | None,
        typer.Option(
            metavar="LIST",
            help="F at the oldest age: one value, or one a year. [default: its terminal F]",
        ),
    ] = None,
    oldest_ratio: Annotated[
        float | None, typer.Option(help="Instead: that F over the F of the age before it.")
    ] = None,
    plus_group: Annotated[
        bool | None,
        typer.Option(
            help="The last age also gains its own survivors. [default: no; a label like 3+ warns]"
        ),
    ] = None,
    plus_age: Annotated[
        int | None, typer.Option(metavar="AGE", help="Pool this and older ages as the plus group.")
    ] = None,
    years: Annotated[
        str | None, typer.Option(metavar="FIRST:LAST", help="Use only these years.")
    ] = None,
    mean_f: Annotated[
        str | None,
        typer.Option("--mean-f", "--fbar", metavar="FIRST:LAST", help="Average F over these ages."),
    ] = None,
    weights: Annotated[
        str | None, typer.Option(metavar="TABLE", help="Weight at age, for the biomass.")
    ] = None,
) -> Report:
    """Cohort analysis of catch at age (Ishioka and Kishida).

    TABLE has catches in number by age and year: either way round, long, a Lowestoft file, or
    frasyr's vpa.csv. Lists go from the youngest age and the earliest year. F is given for the last
    year and the oldest age. Where the plus group changes, leave the ages above it blank or NA.
    """
    if (m is None) == (m_table is None):
        raise FishportsError("give natural mortality with either --m or --m-table")
    if plus_age is not None and plus_group is False:
        raise FishportsError("--plus-age makes a plus group, so --no-plus-group cannot apply")
    unpooled = read.by_year(file, Axis.AGE, CATCH, years)
    if plus_group is None and plus_age is None:
        _warn_of_plus_label(unpooled)
        if "Lowestoft" in unpooled.form:
            read.say(unpooled.source, "no plus group, which such a file cannot mark")
    plus_group = bool(plus_group) or plus_age is not None
    vpa_tables.check_gaps(unpooled, plus_group)
    table = unpooled if plus_age is None else vpa_tables.pooled(read, unpooled, plus_age)
    ages = table.rows
    if m_table is not None:
        natural = vpa_tables.at_age(read, m_table, M, table)
    else:
        natural = _checks.each("--m", numbers("--m", m or ""), len(ages), "age")
    if np.nanmax(natural) > _HIGH_F:
        _checks.warn(
            f"M is {np.nanmax(natural):g}, which almost no fish survive; it is no percentage"
        )
    last = _terminal_f(terminal_f, table)
    oldest = None
    if oldest_f is not None:
        given = numbers("--oldest-f", oldest_f)
        oldest = _checks.each("--oldest-f", given, len(table.columns), "year")
    settings: dict[str, Any] = {"method": method.value, "m": natural, "terminal_f": last}
    settings |= {"plus_group": plus_group, "oldest_f": oldest, "oldest_ratio": oldest_ratio}
    result = cohort.vpa(table.values, **settings, ages=ages, years=table.columns)
    restart = "only zero catches follow {}: the terminal F is used there"
    _warn_of_cells(restart, table, result.restarted)
    _warn_of_cells(
        f"F is above {_HIGH_F:g} at {{}}: almost no fish survive", table, result.f > _HIGH_F
    )

    by_year = {"total_stock": np.nansum(result.stock, axis=0)}
    notes = [_oldest_rule(table, plus_group, oldest_ratio)]
    if weights is not None:
        weight = vpa_tables.weight_at_age(read, weights, unpooled, table)
        by_year["biomass"] = np.nansum(result.stock * weight, axis=0)
        notes.append("The biomass is the stock times the weight, each in its table's unit.")
    if mean_f is not None:
        by_year["mean_f"] = _mean_f(table, result.f, mean_f)
        settings["mean_f_ages"] = label_range("--mean-f", mean_f)
        notes.append(f"mean_f is the plain mean over ages {span(settings['mean_f_ages'])}.")
    if result.undetermined.any():
        notes.append("A blank stock is not determined, and is missing from that year's total.")
    data = {**settings, "ages": ages, "years": table.columns, "catch": table.values}
    return _report(table, result, {**data, **vars(result), **by_year}, by_year, notes)


def _report(
    table: TwoWay,
    result: cohort.VirtualPopulation,
    data: dict[str, Any],
    by_year: dict[str, Floats],
    notes: list[str],
) -> Report:
    ages, years = table.rows, table.columns
    stock = np.where(result.undetermined, np.nan, result.stock)
    title = ", ".join(filter(None, ["Stock at the start of the year", in_unit(table.unit)]))
    sheets = [
        matrix_sheet(title, "age", [*ages, "total"], years, [*stock, by_year["total_stock"]]),
        matrix_sheet("Fishing mortality F", "age", ages, years, result.f, 4),
    ]
    more = {name: values for name, values in by_year.items() if name != "total_stock"}
    if more:
        sheets.append(column_sheet("By year", {"year": years, **by_year}))
    cells = [
        [ages[i], years[j], table.values[i, j], stock[i, j], result.f[i, j]]
        + [values[j] for values in more.values()]
        for i, j in np.ndindex(stock.shape)
    ]
    header = ["age", "year", "catch", "stock", "f", *(f"year_{name}" for name in more)]

    def plot(figure: "Figure") -> None:
        figure.set_size_inches(10, 6.5 + 1.8 * len(more))
        heights = [3, 3, *[1.6] * len(more)]
        fish, rates, *others = figure.subplots(len(heights), sharex=True, height_ratios=heights)
        plots.by_age_over_time(fish, ages, stock, partial=result.undetermined.any(axis=0))
        fish.set(ylabel="Fish", title=title)
        fished = (table.values > 0).any(axis=0)
        plots.rates_by_age(rates, ages, np.where(result.undetermined | ~fished, np.nan, result.f))
        for panel, (name, values) in zip(others, more.items(), strict=True):
            known = fished if name == "mean_f" else ~result.undetermined.any(axis=0)
            panel.plot(np.where(known, values, np.nan), ".-")
            label = f"Mean F, ages {span(data['mean_f_ages'])}" if name == "mean_f" else "Biomass"
            panel.set(ylabel=label, ylim=(0, None))
        plots.label_ticks([rates, *others][-1].xaxis, years, 13)

    return Report(data, sheets, plot, Sheet("", header, cells), notes)


def _terminal_f(text: str, table: TwoWay) -> Floats:
    """One value for each age. The last year may have a lower plus group than the table."""
    given = numbers("--terminal-f", text)
    fished = np.flatnonzero((table.values > 0).any(axis=0))
    if fished.size and len(given) == np.isfinite(table.values[:, fished[-1]]).sum():
        given += given[-1:] * (len(table.rows) - len(given))
    return _checks.each("--terminal-f", given, len(table.rows), "age")


def _mean_f(table: TwoWay, f: Floats, ages: str) -> Floats:
    """An age above its year's plus group has the F of that group."""
    first, last = order.find(
        "--mean-f: the table", Axis.AGE, label_range("--mean-f", ages), table.rows
    )
    if first > last:
        raise FishportsError(f"--mean-f {ages}: the first age is above the last")
    oldest = np.maximum(np.isfinite(f).sum(axis=0) - 1, 0)
    rows = np.minimum(np.arange(first, last + 1)[:, None], oldest)
    mean: Floats = np.take_along_axis(f, rows, axis=0).mean(axis=0)
    return mean


def _oldest_rule(table: TwoWay, plus_group: bool, ratio: float | None) -> str:
    before, oldest = map(bare_age, table.rows[-2:])
    if vpa_tables.lower_plus_groups(table):
        if ratio is None:
            return "Each year's last age is a plus group. F is given there and at the age before."
        return (
            f"Each year's last age is a plus group, with {ratio:g} times the F of the age before."
        )
    if ratio is not None:
        given = f"F at age {oldest} is {ratio:g} times F at age {before}."
    elif plus_group:
        given = f"F is given at ages {before} and {oldest}; --oldest-ratio 1 estimates it instead."
    else:
        given = f"F is given at age {oldest}."
    return f"Age {oldest} is a plus group. {given}" if plus_group else given


def _warn_of_plus_label(table: TwoWay) -> None:
    if order.has_plus_group(table.rows):
        _checks.warn(
            f"age {bare_age(table.rows[-1])} is taken as the oldest single age, which overstates "
            "the younger ages if many of its fish are older; say --plus-group --oldest-ratio 1 "
            "to model them, or --no-plus-group"
        )


def _warn_of_cells(message: str, table: TwoWay, where: Any) -> None:
    cells = [f"age {bare_age(table.rows[i])} in {table.columns[j]}" for i, j in np.argwhere(where)]
    if cells:
        more = f" and {len(cells) - _MOST_NAMED} more" if len(cells) > _MOST_NAMED else ""
        _checks.warn(message.format(", ".join(cells[:_MOST_NAMED]) + more))
