"""`fishports vpa` and `fishports cohort`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from fishports import _checks, cohort
from fishports._checks import Floats
from fishports.cli import axes
from fishports.cli.frame import Reader, TableFile, command, numbers
from fishports.cli.plots import by_age_over_time, label_ticks
from fishports.cli.report import Report, Sheet, column_sheet, matrix_sheet
from fishports.errors import FishportsError
from fishports.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALIASES = {
    "catch": ["catches", "漁獲尾数", "漁獲"],
    "age": ["年齢"],
    "year": ["年", "年度"],
    "duration": ["durations", "期間長"],
    "m": ["natural mortality", "自然死亡係数"],
}


class Method(StrEnum):
    exact = "exact"
    pope = "pope"
    nagai = "nagai"
    substitution = "substitution"


MethodOption = Annotated[Method, typer.Option(help="How the catch equation is solved.")]


def register(app: typer.Typer) -> None:
    example = (
        "fishports vpa catch.csv --m 0.2 --terminal-f 0.5 --method exact\n"
        "fishports vpa catch.csv --m 0.5 --terminal-f .6,1.2,1.3,1.3 --plus-group --oldest-ratio 1"
    )
    command(app, "vpa", example=example)(vpa)
    command(app, "cohort", example="fishports cohort cohort.csv --m 0.2 --terminal-f 0.5")(single)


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
        str | None, typer.Option(metavar="TABLE", help="M by age, or by age and year.")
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
            help="The last row also gains its own survivors. [default: no; a label like 3+ warns]"
        ),
    ] = None,
) -> Report:
    """Cohort analysis of catch at age (Ishioka and Kishida).

    TABLE has catches in number, with ages in rows and years in columns. Lists go from the
    youngest age and the earliest year. F is given for the last year and the oldest age.
    """
    table = axes.by_age_and_year(read.table(file))
    if plus_group is None and axes.has_plus_group(table.rows):
        _checks.warn(
            f"age {table.rows[-1]} is taken as the oldest single age, which overstates the younger "
            "ages if many of its fish are older; say --plus-group --oldest-ratio 1 to model them, "
            "or --no-plus-group"
        )
    plus_group = bool(plus_group)
    if m is not None and m_table is None:
        natural = _checks.each("--m", numbers("--m", m), len(table.rows), "age")
    elif m_table is not None and m is None:
        natural = _m_from_table(read.table(m_table), table)
    else:
        raise FishportsError("give natural mortality with either --m or --m-table")
    last = _checks.each("--terminal-f", numbers("--terminal-f", terminal_f), len(table.rows), "age")
    oldest = None
    if oldest_f is not None:
        oldest = _checks.each(
            "--oldest-f", numbers("--oldest-f", oldest_f), len(table.columns), "year"
        )
    result = cohort.vpa(
        table.values,
        natural,
        last,
        oldest_f=oldest,
        oldest_ratio=oldest_ratio,
        plus_group=plus_group,
        method=method.value,
    )

    _warn_of_restarts(table, result)
    ages, years, total = table.rows, table.columns, result.stock.sum(axis=0)
    settings = {"method": method, "m": natural, "terminal_f": last, "plus_group": plus_group}
    settings |= {"oldest_f": oldest, "oldest_ratio": oldest_ratio}
    stock = [*result.stock, total]
    cells = [
        [ages[i], years[j], table.values[i, j], result.stock[i, j], result.f[i, j]]
        for i, j in np.ndindex(table.values.shape)
    ]
    return Report(
        data={**settings, "ages": ages, "years": years, **vars(result), "total_stock": total},
        sheets=[
            matrix_sheet("Stock at the start of the year", "age", [*ages, "total"], years, stock),
            matrix_sheet("Fishing mortality F", "age", ages, years, result.f, 4),
        ],
        csv=Sheet("", ["age", "year", "catch", "stock", "f"], cells),
        notes=[_oldest_rule(table, plus_group, oldest_ratio)],
        plot=lambda figure: _plot_vpa(figure, table, result),
    )


def single(
    read: Reader,
    file: TableFile,
    m: Annotated[
        float | None, typer.Option(help="Natural mortality, unless TABLE has a column m.")
    ] = None,
    terminal_f: Annotated[float | None, typer.Option(help="Work back from the last F.")] = None,
    survivors: Annotated[
        float | None, typer.Option(help="Work back from the fish left at the end.")
    ] = None,
    initial: Annotated[float | None, typer.Option(help="Work forward from this stock.")] = None,
    method: MethodOption = Method.exact,
) -> Report:
    """One cohort, and its minimum stock (Ishioka and Kishida).

    TABLE has a row a period, with the column catch and optionally m and duration; rates are per
    unit of duration. Without duration, a column age or year puts the rows in order.
    """
    if [terminal_f, survivors, initial].count(None) != 2:
        raise FishportsError("give one of --terminal-f, --survivors and --initial")
    clocks = ["age", "year"]
    table = read.columns(
        file, ["catch"], optional=[*clocks, "m", "duration"], aliases=_ALIASES, labels=clocks
    )
    labels = tuple(str(period + 1) for period in range(len(table.rows)))
    if clock := next((name for name in clocks if name in table), None):
        table = table if "duration" in table else axes.by_row(table, clock)
        labels = table.rows
    if (m is None) != ("m" in table):
        raise FishportsError("give natural mortality with either --m or a column m")
    catch, natural = table["catch"], table["m"] if m is None else m
    options: dict[str, Any] = {"method": method.value}
    options["durations"] = table.get("duration", 1.0)
    if initial is not None:
        result = cohort.forward(catch, natural, initial=initial, **options)
    else:
        result = cohort.backward(
            catch, natural, terminal_f=terminal_f, survivors=survivors, **options
        )

    def plot(figure: "Figure") -> None:
        fish, rates = figure.subplots(1, 2)
        fish.plot(result.stock, "o-", label="Stock at the start")
        fish.bar(range(len(catch)), catch, color="#a9c6e2", label="Catch")
        fish.set(xlabel="Period", ylabel="Fish")
        fish.legend()
        rates.plot(result.f, "o-")
        rates.set(
            xlabel="Period", ylabel="Fishing mortality F", ylim=(0, 1.1 * result.f.max() or 1)
        )
        for panel in (fish, rates):
            label_ticks(panel, labels)

    columns = {"period": labels, "catch": catch, "stock": result.stock, "f": result.f}
    return Report(
        {**options, "m": natural, "periods": labels, **vars(result)},
        [column_sheet("The cohort", columns | {"factor": result.factor})],
        plot,
        notes=[f"Survivors: {result.survivors:.6g}", f"Minimum stock: {result.minimum_stock:.6g}"],
    )


def _m_from_table(natural: Table, catch: Table) -> Floats:
    by_year = len(natural.columns) > 1
    natural = axes.by_age_and_year(natural) if by_year else axes.by_row(natural, "age")
    values = natural.values[axes.find(natural.source, "age", catch.rows, natural.rows)]
    if by_year:
        return values[:, axes.find(natural.source, "year", catch.columns, natural.columns)]
    return values[:, 0]


def _oldest_rule(table: Table, plus_group: bool, ratio: float | None) -> str:
    before, oldest = table.rows[-2:]
    if ratio is not None:
        given = f"F at age {oldest} is {ratio:g} times F at age {before}."
    elif plus_group:
        given = f"F is given at ages {before} and {oldest}; --oldest-ratio 1 estimates it instead."
    else:
        given = f"F is given at age {oldest}."
    return f"Age {oldest} is a plus group. " * plus_group + given


def _warn_of_restarts(table: Table, result: cohort.VirtualPopulation) -> None:
    cells = [f"age {table.rows[i]} in {table.columns[j]}" for i, j in np.argwhere(result.restarted)]
    if cells:
        more = f" and {len(cells) - 10} more" * (len(cells) > 10)
        _checks.warn(
            f"only zero catches follow {', '.join(cells[:10])}{more}: the terminal F is used there"
        )


def _plot_vpa(figure: "Figure", table: Table, result: cohort.VirtualPopulation) -> None:
    stock, rates = figure.subplots(1, 2)
    colours = by_age_over_time(stock, table.rows, table.columns, result.stock)
    stock.set(ylabel="Fish", title="Stock at the start of the year")
    for line, colour in zip(result.f, colours, strict=True):
        rates.plot(line, ".-", color=colour)
    rates.set(xlabel="Year", ylabel="F", title="Fishing mortality", ylim=(0, None))
    label_ticks(rates, table.columns)
