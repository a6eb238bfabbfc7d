"""`fishports salmon-return` and `fishports salmon-ages`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from fishports import _checks, salmon_return
from fishports._checks import Floats
from fishports.cli import axes
from fishports.cli.frame import Reader, TableFile, command, numbers
from fishports.cli.report import Report, column_sheet
from fishports.errors import FishportsError
from fishports.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LAG = 4  # A year's return is set against the class released this many years before.
_AGES = ["age2", "age3", "age4", "age5"]
_ALIASES = {
    "year": ["years", "return year", "年", "年度", "回帰年"],
    "returns": ["return", "returned", "回帰尾数", "回帰数", "回帰", "来遊数"],
    "released": ["release", "releases", "放流尾数", "放流数", "放流"],
} | {name: [name[-1], f"{name[-1]}歳", f"{name[-1]}年魚"] for name in _AGES}

ByClass = Annotated[
    bool,
    typer.Option(
        "--released-by-class",
        help="A row's released is that of four years before, the class that returns at age 4.",
    ),
]


class Method(StrEnum):
    banded = "banded"
    simple = "simple"


def register(app: typer.Typer) -> None:
    example = "fishports salmon-return returns.csv --shares .058,.343,.536,.063"
    command(app, "salmon-return", example=example)(from_shares)
    command(app, "salmon-ages", example="fishports salmon-ages aged_returns.csv")(from_ages)


def from_shares(
    read: Reader,
    file: TableFile,
    shares: Annotated[
        str,
        typer.Option(
            metavar="LIST", help="The parts of a class that return at ages 2,3,4,5, or at 3,4."
        ),
    ],
    method: Annotated[Method, typer.Option(help="simple uses only ages 3 and 4.")] = Method.banded,
    edges: Annotated[
        bool, typer.Option(help="Take other classes' fish out of the first and last returns.")
    ] = True,
    by_class: ByClass = False,
) -> Report:
    """Salmon year classes, ages unknown (Akamine et al.).

    TABLE has the columns year, returns and, for return rates, released: the fish released in that
    year. Years before the first return may list releases alone.
    """
    years, returns, released, _ = _series(read, file, [], by_class)
    t = numbers("--shares", shares)
    if len(t) not in (2, 4):
        raise FishportsError(f"--shares needs values for ages 2,3,4,5 or 3,4, but has {len(t)}")
    if len(t) == 2:
        method, t = Method.simple, [0, *t, 0]
    if method is Method.simple:
        classes = salmon_return.simple(returns, t, correct_edges=edges)
        t = [0, t[1] / (t[1] + t[2]), t[2] / (t[1] + t[2]), 0]
    else:
        classes = salmon_return.estimate(returns, t, correct_edges=edges)
    sensitivity = salmon_return.sensitivity(returns, t, correct_edges=edges)
    columns = {"year_class": years - _LAG, "year": years, "returns": returns}
    columns |= {"class_returns": classes.returned} | _rates(classes.returned, released)

    def plot(figure: "Figure") -> None:
        bars, inverse = figure.subplots(1, 2, width_ratios=[3, 2])
        _plot_classes(bars, years, returns, classes.returned)
        size, first, last = abs(sensitivity.inverse).max(), years[0] - 0.5, years[-1] + 0.5
        image = inverse.imshow(
            sensitivity.inverse,
            cmap="RdBu_r",
            vmin=-size,
            vmax=size,
            extent=(first, last, last - _LAG, first - _LAG),
        )
        inverse.set(xlabel="Year of return", ylabel="Year class", title="Effect of one more fish")
        inverse.locator_params(integer=True, nbins=5)
        figure.colorbar(image, shrink=0.7)

    extra = {"corrected_returns": classes.corrected, "sensitivity": sensitivity}
    return Report(
        {"method": method, "shares": t, **columns, **extra},
        [column_sheet("Returns by year class (the year of release)", columns)],
        plot,
        notes=[f"A relative error in the returns can grow {sensitivity.condition:.3g} times."],
    )


def from_ages(read: Reader, file: TableFile, by_class: ByClass = False) -> Report:
    """Salmon year classes, ages known (Akamine et al.).

    TABLE is as for salmon-return, with the further columns age2, age3, age4 and age5: each year's
    age composition, as proportions or as fish aged.
    """
    years, returns, released, composition = _series(read, file, _AGES, by_class)
    classes = salmon_return.from_age_composition(returns, composition)
    columns = {"year_class": years - _LAG, "class_returns": classes.returned}
    columns |= {"complete": classes.complete} | _rates(classes.returned, released)
    columns |= {f"share_{age}": share for age, share in zip(_AGES, classes.shares.T, strict=True)}
    return Report(
        {**columns, "by_age": classes.by_age},
        [column_sheet("Returns by year class (the year of release)", columns)],
        lambda figure: _plot_classes(figure.subplots(), years, returns, classes.returned),
        notes=["A class that is not complete has returns outside these years."],
    )


def _series(
    read: Reader, file: str, more: list[str], by_class: bool
) -> tuple[Any, Floats, Floats | None, Floats]:
    """The years with returns, in order; their returns; each class's release; the `more` columns."""
    table = read.columns(
        file,
        ["year", "returns", *more],
        optional=["released"],
        aliases=_ALIASES,
        blanks=["returns", "released", *more],
        labels=["year"],
    )
    order = _year_order(table)
    years = int(table["year"][order[0]]) + np.arange(len(order))
    returns = table["returns"][order]
    released = table["released"][order] if "released" in table else np.full(len(years), np.nan)
    # Only the years in which no release of the table has come of age may lack a return.
    waiting = 0
    while waiting < min(_LAG, len(years)) and np.isnan(returns[waiting]) and released[waiting] >= 0:
        waiting += 1
    kept = order[0 if by_class else waiting :]
    for name in ["returns", *more]:
        for row in kept[np.isnan(table[name][kept])]:
            raise FishportsError(
                f'{table.source}: row {table.lines[row]} ("{table.rows[row]}"), column "{name}": '
                "the value is missing; write 0 if it is zero"
            )
    if 0 < waiting < _LAG:
        _checks.warn(
            f'{table.source}: row {table.lines[order[waiting - 1]]}, column "returns": missing, '
            f"so the returns are taken to start in year {years[0] + waiting}"
        )
    if "released" in table:
        if not by_class:
            released = np.append(np.full(_LAG, np.nan), released)[waiting : len(years)]
        _warn_of_unknown(years[waiting:][~(released > 0)] - _LAG, by_class)
    return (
        years[waiting:],
        returns[waiting:],
        released if "released" in table else None,
        table.values[kept, 2 : 2 + len(more)],
    )


def _year_order(table: Table) -> Any:
    years = table["year"]
    for row in np.flatnonzero((years != np.floor(years)) | (years > 1e6)):
        raise FishportsError(
            f'{table.source}: row {table.lines[row]}: "{table.rows[row]}" is not a year'
        )
    return np.array(axes.consecutive(table.source, "year", table.rows, table.lines))


def _warn_of_unknown(classes: Any, by_class: bool) -> None:
    if len(classes):
        reading = (
            "; released is read as the fish released in the row's own year "
            "(else say --released-by-class)"
        )
        _checks.warn(
            f"no release is given for year class {', '.join(map(str, classes))}, so there is no "
            f"return rate{reading * (not by_class)}"
        )


def _rates(returned: Floats, released: Floats | None) -> dict[str, Any]:
    if released is None:
        return {}
    known, rates = released > 0, np.full(len(returned), np.nan)
    if known.any():
        rates[known] = salmon_return.return_rates(returned[known], released[known])
    return {"released": released, "return_rate": rates}


def _plot_classes(panel: Any, years: Any, returns: Floats, returned: Floats) -> None:
    colours = np.where(returned < 0, "C3", "C0")
    panel.bar(years - _LAG, returned, color=colours, label="Estimated returns of the class")
    panel.plot(years - _LAG, returns, "k.-", label="All returns four years later")
    panel.axhline(0, color="grey", linewidth=0.8)
    panel.set(xlabel="Year class", ylabel="Fish", title="Returns by year class")
    panel.locator_params(axis="x", integer=True)
    panel.legend()
