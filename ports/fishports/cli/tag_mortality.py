"""`fishports tag-mortality` and `fishports survivor-cv`."""

import re
from typing import TYPE_CHECKING, Annotated

import numpy as np
import typer

from fishports import _checks, tag_mortality
from fishports.cli import plots
from fishports.cli.command import TableFile, command, numbers
from fishports.cli.reading import Reader
from fishports.cli.recaptures import Recaptures, read_recaptures
from fishports.cli.report import Report, Sheet, column_sheet, matrix_sheet
from fishports.cli.wording import reworded
from fishports.errors import FishportsError

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def register(app: typer.Typer) -> None:
    example = "fishports tag-mortality recaptures.csv --released 1340 --until 80 --bin 20"
    command(app, "tag-mortality", example=example)(estimate)
    example = "fishports survivor-cv --released 1000,10000 --z 0.003 --days 50,200,300"
    command(app, "survivor-cv", example=example)(survivor_cv)


def estimate(
    read: Reader,
    file: TableFile,
    released: Annotated[
        float | None, typer.Option(help="Tagged fish released; needed for F and M.")
    ] = None,
    until: Annotated[
        float | None, typer.Option(help="Ignore later recaptures. [default: the last day listed]")
    ] = None,
    width: Annotated[
        float | None, typer.Option("--bin", help="Days in a period. [default: 1]")
    ] = None,
    ends: Annotated[
        str | None, typer.Option(metavar="LIST", help="The last day of each unequal period.")
    ] = None,
    pooled: Annotated[
        bool, typer.Option("--pooled", help="Each row is already a period, ending on its day.")
    ] = False,
    bracket: Annotated[
        str | None,
        typer.Option(metavar="G,H", help="Bisect this range of theta, as the paper does."),
    ] = None,
    release_date: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Needed if TABLE has dates.")
    ] = None,
) -> Report:
    """F, M and Z from tag recoveries (Kitada).

    TABLE has the columns day (since release) and recaptures. Days may be unsorted, repeated or
    left out, or be periods such as 1-20. Under a heading such as "Time (months)", the options
    and the rates are in that unit. A column date, or year, month and day, needs --release-date.
    """
    recaptures = read_recaptures(read, file, release_date, until)
    unit = recaptures.unit
    with reworded(lambda message: re.sub(r"\bday(?=s?\b)", unit, message)):
        periods = _pool(recaptures, until, width, ends, pooled)
        if bracket is None:
            fit: tag_mortality.Fit = tag_mortality.estimate(
                periods.ends, periods.counts, released=released
            )
        else:
            limits = numbers("--bracket", bracket)
            fit = tag_mortality.bisect(
                periods.ends, periods.counts, bracket=limits, released=released
            )

    labels = {"theta": f"theta ({unit}s)"} | {
        rate: f"{rate.upper()} (per {unit})" for rate in "fmz"
    }
    found = vars(fit)
    estimates = [
        [label, *("" if v is None else f"{v:#.6g}" for v in (found[name], found.get(f"{name}_se")))]
        for name, label in labels.items()
        if found[name] is not None
    ]
    by_period = column_sheet(
        "Recaptures by period",
        {f"last {unit}": periods.ends, "observed": periods.counts, "expected": fit.expected},
    )
    return Report(
        data={"released": released, **found, **vars(periods), "time_unit": unit},
        sheets=[Sheet("Estimates", ["", "estimate", "std. error"], estimates), by_period],
        csv=Sheet(
            "",
            ["quantity", f"last_{unit}", "observed", "estimate", "standard_error"],
            [[name, None, None, found[name], found.get(f"{name}_se")] for name in labels]
            + [["recaptures", *row, None] for row in by_period.rows],
        ),
        notes=_notes(periods, fit, unit),
        plot=lambda figure: _plot_fit(figure, periods, fit, unit),
    )


def survivor_cv(
    released: Annotated[str, typer.Option(metavar="LIST", help="Numbers of fish released.")],
    z: Annotated[float, typer.Option(help="Total mortality per day.")],
    days: Annotated[str, typer.Option(metavar="LIST", help="Days since release.")],
) -> Report:
    """Chance variation in the survivors of a release (Kitada).

    Gives the coefficient of variation of equation 9, for choosing how many fish to tag.
    """
    sizes, times = np.array(numbers("--released", released)), numbers("--days", days)
    cv = tag_mortality.survivor_cv(sizes[:, None], z, times)
    labels = [f"day {time:g}" for time in times]

    def plot(figure: "Figure") -> None:
        axes, order = figure.subplots(), np.argsort(sizes)
        axes.plot(sizes[order], 100 * cv[order], "o-", label=labels)
        axes.set(xscale="log", xlabel="Fish released", ylabel="CV of survivors (%)", ylim=(0, None))
        plots.plain_numbers(axes.xaxis)
        axes.legend(title=f"Z = {z:g} per day")

    rows = [f"{size:.15g}" for size in sizes]
    sheet = matrix_sheet("Coefficient of variation", "released", rows, labels, cv)
    return Report({"released": sizes, "z": z, "days": times, "cv": cv}, [sheet], plot)


def _pool(
    recaptures: Recaptures, until: float | None, width: float | None, ends: str | None, pooled: bool
) -> tag_mortality.Periods:
    first, last = recaptures.first, recaptures.last
    closed = np.isfinite(last)
    days = np.unique(last[closed])
    pooled |= bool((first < last)[closed].any()) and width is None and ends is None
    if pooled + (width is not None) + (ends is not None) > 1:
        raise FishportsError("give only one of --bin, --ends and --pooled")
    edges = None
    if width is not None:
        _checks.number("--bin", width, sign="positive")
    elif ends is not None:
        edges = numbers("--ends", ends)
    elif pooled:
        edges = days[days > 0].tolist()
    elif len(days) > 1 and days[0] != 1 and np.allclose(np.diff(days), days[0]):
        _checks.warn(f"a period is one day; if each row stands for {days[0]:g} days, say --pooled")
    if edges is not None and until is not None:
        if until not in edges:
            raise FishportsError(f"--until {until:g} is not the last day of a period")
        edges, until = edges[: edges.index(until) + 1], None
    times = np.where(closed, last, 2 * first + 1)
    periods = tag_mortality.pool(times, recaptures.counts, until=until, width=width, ends=edges)
    for row in np.flatnonzero(first < last).tolist():
        for cut in periods.ends[(first[row] < periods.ends) & (periods.ends < last[row])][:1]:
            table = recaptures.table
            raise FishportsError(
                f"{table.name}: row {table.lines[row]}: days {table.texts('day')[row]} cannot be "
                f"split at day {cut:g}, where a period ends"
            )
    return periods


def _notes(periods: tag_mortality.Periods, fit: tag_mortality.Fit, unit: str) -> list[str]:
    notes = [
        f"Used {periods.counts.sum():g} recaptures up to {unit} {periods.ends[-1]:g}; "
        f"left out {periods.censored:g} later ones."
    ]
    if isinstance(fit, tag_mortality.Estimate):
        test = fit.goodness_of_fit
        notes.append(
            "Too few recaptures or periods for a test of fit."
            if test is None
            else f"Test of constant mortality: chi-square {test.chi_square:.3f} on "
            f"{test.degrees_of_freedom} degrees of freedom, p = {test.p_value:.3g}."
        )
        if test is not None and test.p_value < 0.05:
            _checks.warn("constant mortality fits poorly (p < 0.05); try an earlier --until")
    if fit.f is None:
        notes.append("Give --released for F and M.")
    return notes


def _plot_fit(
    figure: "Figure", periods: tag_mortality.Periods, fit: tag_mortality.Fit, unit: str
) -> None:
    counts, residuals = figure.subplots(1, 2, width_ratios=[3, 2])
    edges = np.append(0, periods.ends)
    middles = edges[:-1] + np.diff(edges) / 2
    counts.stairs(
        periods.counts, edges, fill=True, color=plots.BARS, linewidth=0.8, label="Observed"
    )
    style = "o-" if len(middles) <= 40 else "-"
    label = f"Expected, θ = {fit.theta:.4g} {unit}s"
    counts.plot(middles, fit.expected, style, color="C3", label=label)
    counts.set(ylabel="Recaptures in the period", title="Fit")
    counts.legend()
    plots.residuals(residuals, middles, periods.counts, fit.expected)
    for panel in (counts, residuals):
        panel.set_xlabel(f"{unit.capitalize()}s since release")
