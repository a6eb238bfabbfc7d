"""`fishports catch-equation` and `fishports catch-errors`."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from fishports import _baranov, _checks, catch_equation
from fishports.cli.command import command, numbers
from fishports.cli.report import Report, Sheet, column_sheet
from fishports.errors import FishportsError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_APPROXIMATIONS: dict[str, dict[str, Any]] = {
    "pope": {"method": "pope"},
    "nagai": {"method": "nagai"},
} | {f"substitution_{n}": {"method": "substitution", "substitutions": n} for n in (1, 2, 3, 4)}
_MOST_VALUES = 300


def register(app: typer.Typer) -> None:
    example = "fishports catch-equation --catch 400 --stock 1000 --m 0.3"
    command(app, "catch-equation", example=example)(solve)
    example = "fishports catch-errors --f 1.2,1.9 --m 0.3,1 --plot maps.png"
    command(app, "catch-errors", example=example)(errors)


def solve(
    catch: Annotated[float, typer.Option(help="Fish caught in the period.")],
    m: Annotated[float, typer.Option(help="Natural mortality in the period.")],
    stock: Annotated[float | None, typer.Option(help="Fish at the start: solve forward.")] = None,
    survivors: Annotated[
        float | None, typer.Option(help="Fish at the end: solve backward.")
    ] = None,
) -> Report:
    """F for one period, by every method (Ishioka and Kishida)."""
    solver: Callable[..., catch_equation.Solution]
    if stock is not None and survivors is None:
        solver, fish = catch_equation.forward, stock
    elif survivors is not None and stock is None:
        solver, fish = catch_equation.backward, survivors
    else:
        raise FishportsError("give either --stock or --survivors")
    exact = solver(catch, fish, m)
    found: dict[str, catch_equation.Solution | None] = {"exact": exact}
    for method in _baranov.METHODS[1:]:
        try:
            found[method] = solver(catch, fish, m, method=method)
        except FishportsError as error:
            found[method] = None
            _checks.warn(str(error))
    header = list(vars(exact))
    rows = [[name, *(getattr(step, key, None) for key in header)] for name, step in found.items()]
    return Report(
        {"catch": catch, "m": m, **found},
        [Sheet("", ["method", *header], rows, [None, 6, None, None, 6, 0])],
        lambda figure: _draw_factor(
            figure.subplots(), m, max(4, 1.2 * float(exact.f)), float(exact.f)
        ),
    )


def errors(
    f: Annotated[str, typer.Option(metavar="LIST", help="True values of F.")] = "0.5,1,1.5,2,3",
    m: Annotated[str, typer.Option(metavar="LIST", help="Values of M.")] = "0.1,0.3,0.5,1",
) -> Report:
    """Errors of the approximations (Ishioka and Kishida).

    Gives the error of f(F, M), in per cent, for Pope's and Nagai's formulae and after one to four
    forward substitutions. The plot redraws the paper's Figs. 1 to 4.
    """
    fs, ms = numbers("--f", f), numbers("--m", m)
    if max(len(fs), len(ms)) > _MOST_VALUES:
        raise FishportsError(f"--f and --m take at most {_MOST_VALUES} values each")
    fishing, natural = (grid.ravel() for grid in np.meshgrid(fs, ms))
    columns = {"f": fishing, "m": natural, "factor": catch_equation.catch_factor(fishing, natural)}
    for name, options in _APPROXIMATIONS.items():
        columns[name] = catch_equation.factor_error(fishing, natural, **options)
    sheet = column_sheet("f(F, M), and its error in per cent", columns)
    return Report(
        columns,
        [Sheet(sheet.title, sheet.header, sheet.rows, 3)],
        _draw_figures,
        notes=["A blank is where forward substitution breaks down."],
    )


def _draw_figures(figure: "Figure") -> None:
    figure.set_size_inches(11, 8.5)
    first, second, third, fourth = figure.subplots(2, 2).flat
    _draw_factor(first, 0.35, 4)
    first.set_title("Fig. 1: f(F, M) and its approximations, M = 0.35")
    _draw_map(second, ["pope", "nagai"], 4)
    second.plot([0, 1.2, 1.2], [0.3, 0.3, 0], "k:", label="Pope's stated range")
    second.set_title("Fig. 2: under 4% error below each curve")
    _draw_convergence(third)
    _draw_map(fourth, list(_APPROXIMATIONS)[:-1], 1)
    fourth.set_title("Fig. 4: under 1% error below each curve")
    for panel in (second, fourth):
        panel.legend(loc="upper right", frameon=True, framealpha=0.9)


def _draw_factor(axes: Any, m: float, largest: float, solution: float | None = None) -> None:
    f = np.linspace(0, largest, 200)
    axes.axhline(catch_equation.pope_factor(m), color="C0", linestyle="--", label="Pope")
    axes.axhline(catch_equation.nagai_factor(m), color="C1", linestyle="--", label="Nagai")
    axes.plot(f, catch_equation.catch_factor(f, m), "k", label="Exact")
    if solution is not None:
        axes.plot(solution, catch_equation.catch_factor(solution, m), "ko", label="This period")
    axes.set(xlabel="F", ylabel="f(F, M)", xlim=(0, largest))
    axes.legend(loc="lower left")


def _draw_map(axes: Any, names: list[str], limit: float) -> None:
    f, m = np.meshgrid(np.linspace(0, 4, 400), np.linspace(0, 1.5, 300))
    for index, name in enumerate(names):
        error = abs(catch_equation.factor_error(f, m, **_APPROXIMATIONS[name]))
        axes.contour(f, m, np.nan_to_num(error, nan=2 * limit), [limit], colors=f"C{index}")
        axes.plot([], [], f"C{index}", label=name.replace("_", " ").capitalize())
    if np.isnan(error).any():
        axes.contourf(f, m, np.isnan(error), [0.5, 1.5], colors="0.85")
        axes.fill([], [], color="0.85", label="Breaks down")
    axes.set(xlabel="F", ylabel="M")


def _draw_convergence(axes: Any) -> None:
    m, guesses = 1.0, np.linspace(0, 4, 200)
    axes.plot(guesses, guesses, color="0.6", linewidth=0.8)
    for f in (0.5, 1.0, 1.5, 1.9):
        k = catch_equation.baranov_catch(1, f, m)
        improved = -np.log1p(-k * catch_equation.catch_factor(guesses, m))  # (17)
        axes.plot(guesses, improved, label=f"F = {f}")
    path = np.repeat(np.append(0, catch_equation.iterates(1.5, m).f), 2)
    axes.plot(path[1:-1], path[2:], "k:", label="Path to F = 1.5")
    axes.set(xlabel="F(n)", ylabel="F(n + 1)", xlim=(0, 4), ylim=(0, 4))
    axes.set_title("Fig. 3: successive substitution, M = 1")
    axes.legend(loc="upper center")
