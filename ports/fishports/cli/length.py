"""`fishports lpa`, `lpa-profile` and `lpa-retro`. `register` adds all of Matsuishi's methods."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fishports import length
from fishports._checks import Floats
from fishports.cli import length_ages, length_inputs, length_plots, length_study
from fishports.cli.command import TableFile, command, numbers
from fishports.cli.length_classes import read_transition
from fishports.cli.reading import Reader
from fishports.cli.report import Report, column_sheet, matrix_sheet
from fishports.cli.wording import named
from fishports.errors import FishportsError
from fishports.labels.headings import CATCH, Axis
from fishports.tables import Table

if TYPE_CHECKING:
    from fishports.length.population import TopSelectivity


class Search(StrEnum):
    least_squares = "least-squares"
    simplex = "simplex"


Transition = Annotated[
    str,
    typer.Option(metavar="TABLE", help="P: rows are the class in year j + 1, columns in year j."),
]
Mortality = Annotated[float, typer.Option("--m", help="Natural mortality per year.")]
FullClass = Annotated[int, typer.Option(help="The class whose selectivity is 1, counted from 1.")]
Top = Annotated[
    str,
    typer.Option(
        metavar="S", help="The top class's selectivity: a number, tied (to the one below) or free."
    ),
]
Method = Annotated[Search, typer.Option(help="The paper's search is the simplex.")]


def register(app: typer.Typer) -> None:
    data = "abalone.csv --transition abalone_p.csv --m 0.102 --full-class 4"
    terminal = "--terminal-f 1.109 --top-selectivity 0.904"
    command(app, "lpa", example=f"fishports lpa {data} {terminal}")(lpa)
    command(app, "lpa-profile", example=f"fishports lpa-profile {data} --plot profile.png")(profile)
    command(app, "lpa-retro", example=f"fishports lpa-retro {data} {terminal}")(retrospective)
    for module in (length_study, length_inputs, length_ages):
        module.register(app)


def lpa(
    read: Reader,
    file: TableFile,
    transition: Transition,
    m: Mortality,
    full_class: FullClass,
    terminal_f: Annotated[
        float | None, typer.Option(help="The last year's f. [default: estimated]")
    ] = None,
    top_selectivity: Top = "free",
    method: Method = Search.least_squares,
    start_f: Annotated[
        float | None, typer.Option(help="The f to start from. [default: the terminal f, or 0.5]")
    ] = None,
) -> Report:
    """Stock at length from catch at length (Matsuishi's LPA).

    TABLE is the catch in numbers, with length classes in rows and years in columns. The data
    seldom determine the terminal f or the top selectivity: give both, and see lpa-profile.
    """
    catch, p, options = _problem(read, file, transition, m, full_class, top_selectivity, method)
    classes, years = catch.rows, catch.columns
    with named(classes, years):
        fit = length.lpa(catch.values, p, terminal_f=terminal_f, start_f=start_f, **options)
    return Report(
        {"classes": classes, "years": years, **options, "terminal_f": terminal_f, **vars(fit)},
        [
            matrix_sheet(
                "Stock at the start of the year",
                "class",
                [*classes, "total"],
                years,
                [*fit.stock, fit.total_stock],
            ),
            matrix_sheet("Fishing mortality in the full class", "year", ["f"], years, [fit.f]),
            column_sheet("Selectivity", {"class": classes, "s": fit.selectivity}),
        ],
        lambda figure: length_plots.fit(figure, "Length class", catch, fit),
        matrix_sheet("", "class", classes, years, fit.stock),
        [f"Sum of squares: {fit.ss:.8g}"],
    )


def profile(
    read: Reader,
    file: TableFile,
    transition: Transition,
    m: Mortality,
    full_class: FullClass,
    terminal_f: Annotated[
        str | None, typer.Option(metavar="LIST", help="The values to try. [default: 0.05 to 5]")
    ] = None,
    top_selectivity: Top = "tied",
    method: Method = Search.least_squares,
) -> Report:
    """LPA at each of a range of terminal f.

    The years whose stock hardly moves along the profile are those that the data determine.
    """
    catch, p, options = _problem(read, file, transition, m, full_class, top_selectivity, method)
    values = None if terminal_f is None else sorted(numbers("--terminal-f", terminal_f))
    with named(catch.rows, catch.columns):
        found = length.profile(catch.values, p, terminal_f=values, **options)
    columns = {"terminal f": found.terminal_f, "SS": found.ss}
    columns |= dict(zip(catch.columns, found.total_stock.T, strict=True))
    return Report(
        {"classes": catch.rows, "years": catch.columns, **options, **vars(found)},
        [column_sheet("Sum of squares, and the total stock in each year", columns)],
        lambda figure: length_plots.profile(figure, catch.columns, found),
    )


def retrospective(
    read: Reader,
    file: TableFile,
    transition: Transition,
    m: Mortality,
    full_class: FullClass,
    peels: Annotated[int, typer.Option(help="The most years to leave out.")] = 4,
    terminal_f: Annotated[
        str | None,
        typer.Option(
            metavar="LIST",
            help="One value for all fits, or one each from the longest. [default: estimated]",
        ),
    ] = None,
    top_selectivity: Top = "free",
    method: Method = Search.least_squares,
) -> Report:
    """LPA again and again, leaving out the latest years."""
    catch, p, options = _problem(read, file, transition, m, full_class, top_selectivity, method)
    classes, years = catch.rows, catch.columns
    values = None if terminal_f is None else numbers("--terminal-f", terminal_f)
    with named(classes, years):
        found = length.retrospective(catch.values, p, peels=peels, terminal_f=values, **options)
    ends = [years[len(fit.f) - 1] for fit in found.fits]
    totals = [[*fit.total_stock, *[None] * k] for k, fit in enumerate(found.fits)]
    rates = [[*fit.f, *[None] * k] for k, fit in enumerate(found.fits)]
    return Report(
        {"classes": classes, "years": years, **options, "terminal_f": values, **vars(found)},
        [
            matrix_sheet("Total stock", "data to", ends, years, totals),
            matrix_sheet("Fishing mortality in the full class", "data to", ends, years, rates),
        ],
        lambda figure: length_plots.retrospective(figure, classes, years, found),
        notes=[f"Mohn's rho for the total stock: {found.mohns_rho:+.4f}"],
    )


def _problem(
    read: Reader, file: str, transition: str, m: float, full_class: int, top: str, method: Search
) -> tuple[Table, Floats, dict[str, Any]]:
    catch = read.by_year(file, Axis.LENGTH, CATCH)
    catch.refuse_gaps("write 0 only if none was caught")
    p = read_transition(read, transition, catch)
    options = {"m": m, "full_class": full_class, "top_selectivity": _top(top)}
    return catch, p, {**options, "method": method.value}


def _top(text: str) -> "TopSelectivity":
    if text.lower() in ("free", "tied"):
        return "tied" if text.lower() == "tied" else None
    try:
        return float(text)
    except ValueError:
        raise FishportsError(f"--top-selectivity: {text!r} is not a number, tied or free") from None
