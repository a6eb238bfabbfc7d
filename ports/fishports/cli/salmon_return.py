"""`fishports salmon-return` and `fishports salmon-ages`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from fishports import _checks, salmon_return
from fishports._checks import Floats
from fishports.cli.command import TableFile, command, numbers
from fishports.cli.plots import BARS
from fishports.cli.reading import Reader, in_unit
from fishports.cli.report import Report, column_sheet
from fishports.cli.salmon_tables import Series, age_composition, read_series
from fishports.cli.wording import named
from fishports.errors import FishportsError
from fishports.labels.dataframes import RETURN_LAG

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
    example = (
        "fishports salmon-return returns.csv --shares .058,.343,.536,.063\n"
        "fishports salmon-return otsuchi.csv --shares .1,.9 --last-return auto"
    )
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
    last_return: Annotated[
        str | None,
        typer.Option(
            metavar="R",
            help="Equation 13, with the simple method: the fish of the last class in the last "
            "return. auto takes the nearest value that leaves no class negative.",
        ),
    ] = None,
) -> Report:
    """Salmon year classes, ages unknown (Akamine et al.).

    TABLE has the columns year, returns and, for return rates, released: the fish released in that
    year. Years before the first return may list releases alone. Units in the headings, such as
    (thousands), count towards the rate.
    """
    series = read_series(read, file, by_class)
    years, returns, t = series.years, series.returns, numbers("--shares", shares)
    if len(t) not in (2, 4):
        raise FishportsError(f"--shares needs values for ages 2,3,4,5 or 3,4, but has {len(t)}")
    if len(t) == 2:
        t = [0, *t, 0]
        method = Method.simple
    if last_return is not None:
        method = Method.simple
    line = None
    if method is Method.simple:
        line = salmon_return.last_return_line(returns, t)
        t = [0, t[1] / (t[1] + t[2]), t[2] / (t[1] + t[2]), 0]
        theta = _last_return(last_return, returns, t)
        classes = salmon_return.simple(returns, t, correct_edges=edges, last_return=theta)
    else:
        classes = salmon_return.estimate(returns, t, correct_edges=edges)
    sensitivity = salmon_return.sensitivity(classes.corrected, t, correct_edges=False)
    columns = {"year_class": years - RETURN_LAG, "year": years, "returns": returns}
    columns |= {"class_returns": classes.returned} | _rates(classes.returned, series)
    sheets = [column_sheet(_title(series), columns)]
    notes = [f"A relative error in the returns can grow {sensitivity.condition:.3g} times."]
    if last_return is not None or (classes.returned < 0).any():
        line = line or salmon_return.last_return_line(returns, t)
        terms = {"year_class": years - RETURN_LAG, "A": line.intercept, "B": line.slope}
        sheets.append(column_sheet("Equation (13): a class is A + B × the last return", terms))
        if last_return is not None:
            notes.append(f"The last return is taken as {classes.corrected[-1]:.7g}.")
        notes += [_remedy(returns, t, line), "Akamine warns that this can merely force a fit."]

    def plot(figure: "Figure") -> None:
        bars, inverse = figure.subplots(1, 2, width_ratios=[3, 2])
        _plot_classes(bars, years, returns, classes.returned)
        size, first, last = abs(sensitivity.inverse).max(), years[0] - 0.5, years[-1] + 0.5
        image = inverse.imshow(
            sensitivity.inverse,
            cmap="RdBu_r",
            vmin=-size,
            vmax=size,
            extent=(first, last, last - RETURN_LAG, first - RETURN_LAG),
        )
        inverse.set(xlabel="Year of return", ylabel="Year class", title="Effect of one more fish")
        inverse.locator_params(integer=True, nbins=5)
        figure.colorbar(image, shrink=0.7)

    extra = {"corrected_returns": classes.corrected, "sensitivity": sensitivity}
    data = {"method": method, "shares": t, **columns, **extra, "last_return_line": line}
    return Report(data, sheets, plot, notes=notes)


def from_ages(read: Reader, file: TableFile, by_class: ByClass = False) -> Report:
    """Salmon year classes, ages known (Akamine et al.).

    TABLE is as for salmon-return, with a further column for each age, such as age2 to age5: each
    year's age composition, as proportions or as fish aged.
    """
    series = read_series(read, file, by_class, aged=True)
    years, returns = series.years, series.returns
    ages, composition = age_composition(series)
    classes = salmon_return.from_age_composition(returns, composition, ages=ages)
    columns: dict[str, Any] = {"year_class": years - RETURN_LAG, "class_returns": classes.returned}
    columns |= {"complete": classes.complete} | _rates(classes.returned, series)
    columns |= {f"share_age{age}": s for age, s in zip(ages, classes.shares.T, strict=True)}
    return Report(
        {**columns, "ages": ages, "by_age": classes.by_age},
        [column_sheet(_title(series), columns)],
        lambda figure: _plot_classes(
            figure.subplots(), years, returns, classes.returned, ~classes.complete
        ),
        notes=["A class that is not complete has returns outside these years."],
    )


def _rates(returned: Floats, series: Series) -> dict[str, Any]:
    if series.released is None:
        return {}
    known, rates = series.released > 0, np.full(len(returned), np.nan)
    if known.any():
        with named([str(year - RETURN_LAG) for year in series.years[known]]):
            released = series.released[known] * series.per_return
            rates[known] = salmon_return.return_rates(returned[known], released)
    return {"released": series.released, "return_rate": rates}


def _title(series: Series) -> str:
    unit = in_unit(series.table.unit("returns"))
    return ", ".join(filter(None, ["Returns by year class (the year of release)", unit]))


def _last_return(text: str | None, returns: Floats, shares: list[float]) -> float | None:
    if text is None:
        return None
    if text.lower() != "auto":
        return _checks.number(
            "--last-return", numbers("--last-return", text)[-1], at_most=returns[-1]
        )
    line = salmon_return.last_return_line(returns, shares)
    if line.feasible is None:
        raise FishportsError(f"--last-return auto: {_remedy(returns, shares, line)}")
    return float(np.clip(returns[-1] * shares[2], *line.feasible))


def _remedy(returns: Floats, shares: list[float], line: salmon_return.LastReturnLine) -> str:
    """What (13) offers against negative classes: another last return, or else other shares."""
    if line.feasible is not None:
        return (
            f"By (13), the simple method leaves no class negative with --last-return from "
            f"{line.feasible[0]:.7g} to {line.feasible[1]:.7g}."
        )
    # At t3 = 0 each class is its own year's return, so this search ends.
    lower = np.arange(int(100 * shares[1] / (shares[1] + shares[2])), -1, -1) / 100
    t3 = next(t for t in lower if salmon_return.last_return_line(returns, [t, 1 - t]).feasible)
    return (
        "By (13), no last return removes the negative classes at these shares. The nearest "
        f"shares that allow it are --shares {t3:g},{1 - t3:g}."
    )


def _plot_classes(
    panel: Any, years: Any, returns: Floats, returned: Floats, partial: Any = False
) -> None:
    colours = np.where(returned < 0, "C3", "C0")
    whole = np.where(partial, np.nan, returned)
    panel.bar(years - RETURN_LAG, whole, color=colours, label="Estimated returns of the class")
    if np.any(partial):
        seen = returned[partial]
        panel.bar(years[partial] - RETURN_LAG, seen, color=BARS, label="Part of the class seen")
    panel.plot(years - RETURN_LAG, returns, "k.-", label="All returns four years later")
    panel.axhline(0, color="grey", linewidth=0.8)
    panel.set(xlabel="Year class", ylabel="Fish", title="Returns by year class")
    panel.locator_params(axis="x", integer=True)
    panel.legend()
