"""`fishports biwa-matrix`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from fishports import _checks, biwa_matrix
from fishports._checks import Floats
from fishports.cli.command import TableFile, command
from fishports.cli.plots import by_age_over_time, label_ticks
from fishports.cli.reading import Reader, in_unit
from fishports.cli.report import Report, column_sheet, matrix_sheet
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import AGE, CATCH, STOCK, Axis, column
from fishports.labels.units import Unit
from fishports.tables import Table
from fishports.tables.records import Records
from fishports.tables.table import TwoWay

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEATH = column("death", "d, death rate, 自然死亡率")
_BIRTHS = {
    "biwa": [column("fecundity", "v, 出産係数")],
    "combined": [column("reproduction", "r, 再生産率")],
    "basic": [],
}
_HARVEST = column("harvest", "e, harvest rate, 漁獲率")
_OPTIONAL = [STOCK.also("n, 個体数"), CATCH.also("c"), _HARVEST]


class Kind(StrEnum):
    biwa = "biwa"
    combined = "combined"
    basic = "basic"


def register(app: typer.Typer) -> None:
    example = "fishports biwa-matrix ages.csv --b 12 --years 20"
    command(app, "biwa-matrix", example=example)(project)


def project(
    read: Reader,
    file: TableFile,
    model: Annotated[Kind, typer.Option(help="Equations 9 and 10, 1, or 4.")] = Kind.biwa,
    b: Annotated[
        float | None,
        typer.Option(help="Young from a spawner aged 1. [default: the b that holds it steady]"),
    ] = None,
    years: Annotated[int | None, typer.Option(help="Years to project. [default: 10]")] = None,
    catches: Annotated[
        str | None, typer.Option(metavar="TABLE", help="Catches by age and year to project under.")
    ] = None,
) -> Report:
    """Matrix model of Biwa salmon (Tanaka).

    TABLE has the columns age, death (the fraction dying naturally) and fecundity (for the combined
    model, reproduction). Add stock for a projection, and catch or harvest (a fraction) for fishing.
    """
    records = read.records(file, [AGE, _DEATH, *_BIRTHS[model]], _OPTIONAL)
    table = _by_age(records)
    _check(table, model, b, wants_projection=years is not None or catches is not None)
    death, harvest = table["death"], table.get("harvest", 0.0)
    data: dict[str, Any] = {"model": model, "ages": table.rows}
    notes = []
    if model is Kind.biwa:
        try:
            data["steady_b"] = biwa_matrix.steady_b(death, table["fecundity"], harvest=harvest)
            notes.append(f"b that holds the population steady: {data['steady_b']:.6g}")
        except FishportsError:
            if b is None:
                raise
        data["b"] = data["steady_b"] if b is None else b
        built = biwa_matrix.biwa_model(death, table["fecundity"], data["b"])
    elif model is Kind.combined:
        built = biwa_matrix.combined_model(death, table["reproduction"])
    else:
        built = biwa_matrix.basic_model(death)
    rate = built.growth_rate(harvest)
    stable = built.stable_ages(harvest) if rate > 0 else [float("nan")] * len(death)
    data |= {"matrix": built.matrix(harvest), "growth_rate": rate, "stable_ages": stable}
    notes.insert(0, f"Growth rate: {rate:.6g} a year")
    sheets = [column_sheet("Stable age composition", {"age": table.rows, "share": stable})]

    if "stock" in table:
        fishing = {name: table[name] for name in ("catch", "harvest") if name in table}
        if catches is None:
            result = built.project(table["stock"], years=10 if years is None else years, **fishing)
            labels = [str(year) for year in range(result.stock.shape[1])]
        else:
            if fishing:
                raise FishportsError("with --catches, TABLE must have no catch or harvest column")
            taken = read.by_year(catches, Axis.AGE, CATCH)
            fishing["catch"] = _catches(taken, table) * _in_stocks(records, taken.unit)
            result = built.project(table["stock"], years=years, **fishing)
            labels = [*taken.columns, "next"]
        if "catch" in fishing:
            notes.append("The growth rate, stable ages and steady b are those without the catch.")
        data |= {"years": labels, **vars(result)}
        title = f"Stock at the start of the year {in_unit(records.unit('stock'))}".strip()
        sheets.insert(0, matrix_sheet(title, "age", table.rows, labels, result.stock))

    def plot(figure: "Figure") -> None:
        *before, shares = figure.subplots(1, len(sheets), squeeze=False).flat
        colours = "C0"
        for panel in before:
            colours = by_age_over_time(panel, table.rows, data["stock"])
            label_ticks(panel.xaxis, data["years"])
            panel.set(xlabel="Year", ylabel="Fish", title="Projection")
        shares.bar(range(len(death)), stable, color=colours)
        shares.set(xlabel="Age", ylabel="Share", title=f"Stable ages, λ = {rate:.4g}")
        label_ticks(shares.xaxis, table.rows)

    return Report(data, sheets, plot, notes=notes)


def _by_age(records: Records) -> Table:
    """The columns from age 0 up, with rates as fractions and the catch in the stock's unit."""
    ages = order.consecutive(records.name, Axis.AGE, records.texts("age"), records.lines)
    records = records.take(ages)
    columns = {name: records.numbers(name) for name in records.places}
    for name in columns:
        if records.unit(name).percent:
            columns[name] /= 100
    if "catch" in records and "stock" in records:
        columns["catch"] *= _in_stocks(records, records.unit("catch"))
    values = np.column_stack(list(columns.values()))
    return Table(values, records.texts("age"), tuple(columns), records.name, records.lines)


def _in_stocks(records: Records, catch: Unit) -> float:
    """The unit of the catch, counted in that of the stock."""
    stock = records.unit("stock")
    if (catch.scale is None) != (stock.scale is None) and (catch.scale or stock.scale) != 1:
        unstated = "catch" if catch.scale is None else "stock"
        _checks.warn(f"the {unstated} has no unit in its heading, so is read as single fish")
    return (catch.scale or 1) / (stock.scale or 1)


def _catches(taken: TwoWay, table: Table) -> Floats:
    taken.refuse_gaps("write 0 only if none was caught")
    rows = order.find(taken.source, Axis.AGE, table.rows, taken.rows)
    for row, age in enumerate(taken.rows):
        if row not in rows and taken.values[row].any():
            raise FishportsError(
                f"{taken.source}: has a catch at age {age}, which {table.source} lacks"
            )
    return taken.values[rows]


def _check(table: Table, model: Kind, b: float | None, *, wants_projection: bool) -> None:
    if table["age"][0] != 0:
        raise FishportsError(f"{table.source}: the ages must start at 0, not {table.rows[0]}")
    if order.has_plus_group(table.rows):
        raise FishportsError(
            f'{table.source}: "{table.rows[-1]}" is a plus group, but in this model no fish '
            "outlives the oldest age"
        )
    if b is not None and model is not Kind.biwa:
        raise FishportsError(f"--b belongs to the biwa model, not the {model} one")
    if (wants_projection or "catch" in table) and "stock" not in table:
        raise FishportsError(f'{table.source}: a projection needs a column "stock"')
    for name in ("death", "harvest"):
        for row, value in enumerate(table.get(name, ())):
            if value > 1:
                raise FishportsError(
                    f'{table.source}: row {table.lines[row]}, column "{name}": {value:g} is '
                    "over 1; it is a fraction, not a percentage or an instantaneous rate"
                )
