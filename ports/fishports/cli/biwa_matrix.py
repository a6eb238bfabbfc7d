"""`fishports biwa-matrix`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fishports import biwa_matrix
from fishports.cli import axes
from fishports.cli.frame import Reader, TableFile, command
from fishports.cli.plots import by_age_over_time, label_ticks
from fishports.cli.report import Report, column_sheet, matrix_sheet
from fishports.errors import FishportsError
from fishports.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALIASES = {
    "age": ["ages", "年齢"],
    "death": ["d", "death rate", "自然死亡率"],
    "fecundity": ["v", "出産係数"],
    "reproduction": ["r", "再生産率"],
    "stock": ["n", "個体数", "資源尾数"],
    "catch": ["c", "catches", "漁獲尾数"],
    "harvest": ["e", "harvest rate", "漁獲率"],
}
_BIRTHS = {"biwa": ["fecundity"], "combined": ["reproduction"], "basic": []}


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
    table = read.columns(
        file,
        ["age", "death", *_BIRTHS[model]],
        optional=["stock", "catch", "harvest"],
        aliases=_ALIASES,
        labels=["age"],
    )
    table = axes.by_row(table, "age")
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
            taken = axes.by_age_and_year(read.table(catches))
            fishing["catch"] = taken.values[axes.find(taken.source, "age", table.rows, taken.rows)]
            result = built.project(table["stock"], years=years, **fishing)
            labels = [*taken.columns, "next"]
        if "catch" in fishing:
            notes.append("The growth rate, stable ages and steady b are those without the catch.")
        data |= {"years": labels, **vars(result)}
        title = "Stock at the start of the year"
        sheets.insert(0, matrix_sheet(title, "age", table.rows, labels, result.stock))

    def plot(figure: "Figure") -> None:
        *before, shares = figure.subplots(1, len(sheets), squeeze=False).flat
        colours = "C0"
        for panel in before:
            colours = by_age_over_time(panel, table.rows, data["years"], data["stock"])
            panel.set(ylabel="Fish", title="Projection")
        shares.bar(range(len(death)), stable, color=colours)
        shares.set(xlabel="Age", ylabel="Share", title=f"Stable ages, λ = {rate:.4g}")
        label_ticks(shares, table.rows)

    return Report(data, sheets, plot, notes=notes)


def _check(table: Table, model: Kind, b: float | None, *, wants_projection: bool) -> None:
    if table["age"][0] != 0:
        raise FishportsError(f"{table.source}: the ages must start at 0, not {table.rows[0]}")
    if axes.has_plus_group(table.rows):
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
