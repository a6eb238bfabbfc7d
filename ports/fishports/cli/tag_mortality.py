"""`fishports tag-mortality` and `fishports survivor-cv`."""

from typing import TYPE_CHECKING, Annotated

import numpy as np
import typer

from fishports import _checks, tag_mortality
from fishports._checks import Floats
from fishports.cli.frame import Reader, TableFile, command, numbers
from fishports.cli.report import Report, Sheet, column_sheet, matrix_sheet
from fishports.errors import FishportsError
from fishports.tables import Table, parse_label
from fishports.tables.cells import quoted
from fishports.tables.numbers import is_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ALIASES = {
    "day": [
        "days",
        "days at liberty",
        "days at large",
        "days after release",
        "days since release",
        "time",
        "経過日数",
        "日数",
        "日",
    ],
    "recaptures": [
        *("recapture", "recaptured", "recoveries", "recovered", "count", "counts"),
        *("再捕尾数", "再捕数", "再捕"),
    ],
}
_DAY_WORDS = {"", "d", "day", "days", "日", "日目", "日後"}
_QUANTITIES = {"theta": "theta (days)", "f": "F (per day)", "m": "M (per day)", "z": "Z (per day)"}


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
) -> Report:
    """F, M and Z from tag recoveries (Kitada).

    TABLE has the columns day (since release) and recaptures. Days may be unsorted, repeated or
    left out, or be periods such as 1-20.
    """
    table = read.columns(file, ["day", "recaptures"], aliases=_ALIASES, labels=["day"])
    first, last = _spans(table, until)
    days = np.unique(last[~np.isinf(last)])
    pooled |= bool((first < last)[~np.isinf(last)].any()) and width is None and ends is None
    if pooled + (width is not None) + (ends is not None) > 1:
        raise FishportsError("give only one of --bin, --ends and --pooled")
    if width is not None:
        _checks.number("--bin", width, sign="positive")
    edges = days[days > 0].tolist() if pooled else None if ends is None else numbers("--ends", ends)
    if edges is not None and until is not None:
        if until not in edges:
            raise FishportsError(f"--until {until:g} is not the last day of a period")
        edges, until = edges[: edges.index(until) + 1], None
    if (
        edges is None
        and width is None
        and len(days) > 1
        and days[0] > 1
        and np.all(np.diff(days) == days[0])
    ):
        _checks.warn(
            f"each row is read as one day; if it stands for {days[0]:g} days, say --pooled"
        )
    periods = tag_mortality.pool(
        np.where(np.isinf(last), 2 * first + 1, last),
        table["recaptures"],
        until=until,
        width=width,
        ends=edges,
    )
    for row in np.flatnonzero(first < last):
        if (cuts := periods.ends[(first[row] < periods.ends) & (periods.ends < last[row])]).size:
            raise FishportsError(
                f"{table.source}: row {table.lines[row]}: days {table.rows[row]} cannot be split "
                f"at day {cuts[0]:g}, where a period ends"
            )
    if bracket is None:
        fit: tag_mortality.Fit = tag_mortality.estimate(
            periods.ends, periods.counts, released=released
        )
    else:
        limits = numbers("--bracket", bracket)
        fit = tag_mortality.bisect(periods.ends, periods.counts, bracket=limits, released=released)

    found = vars(fit)
    estimates = [
        [label, *("" if v is None else f"{v:#.6g}" for v in (found[name], found.get(f"{name}_se")))]
        for name, label in _QUANTITIES.items()
        if found[name] is not None
    ]
    by_period = column_sheet(
        "Recaptures by period",
        {"last day": periods.ends, "observed": periods.counts, "expected": fit.expected},
    )
    return Report(
        data={"released": released, **found, **vars(periods)},
        sheets=[Sheet("Estimates", ["", "estimate", "std. error"], estimates), by_period],
        csv=Sheet(
            "",
            ["quantity", "last_day", "observed", "estimate", "standard_error"],
            [[name, None, None, found[name], found.get(f"{name}_se")] for name in _QUANTITIES]
            + [["recaptures", *row, None] for row in by_period.rows],
        ),
        notes=_notes(periods, fit),
        plot=lambda figure: _plot_fit(figure, periods, fit),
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
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.legend(title=f"Z = {z:g} per day")

    rows = [f"{size:.15g}" for size in sizes]
    sheet = matrix_sheet("Coefficient of variation", "released", rows, labels, cv)
    return Report({"released": sizes, "z": z, "days": times, "cv": cv}, [sheet], plot)


def _spans(table: Table, until: float | None) -> tuple[Floats, Floats]:
    """Each row's recaptures fell after the first of these days and up to the second."""
    first, last = table["day"].copy(), table["day"].copy()
    places = [f'{table.source}: row {line}, column "day"' for line in table.lines]
    for row, text in enumerate(table.rows):
        if is_number(text) or not (label := parse_label(text)):
            continue
        backward = label.high is not None and label.high < label.low
        if label.unit not in _DAY_WORDS or backward or "/" in text or np.isinf(label.low):
            raise FishportsError(f"{places[row]}: {quoted(text)} is not a number of days")
        if label.plus and (until is None or label.low < until):
            raise FishportsError(
                f"{places[row]}: {quoted(text)} has no last day; give --until {label.low:g} or less"
            )
        last[row] = np.inf if label.plus else label.high or label.low
    if (first < last)[~np.isinf(last)].any():
        reached = 0.0
        for row in np.lexsort((last, first)):
            if not 0 <= first[row] - reached <= 1:  # 1-20 may be followed by 20-40 or by 21-40.
                raise FishportsError(
                    f"{places[row]}: {quoted(table.rows[row])} does not follow on from day "
                    f"{reached:g}; periods must join, so list an empty one with 0"
                )
            first[row], reached = reached, last[row]
    return first, last


def _notes(periods: tag_mortality.Periods, fit: tag_mortality.Fit) -> list[str]:
    notes = [
        f"Used {periods.counts.sum():g} recaptures up to day {periods.ends[-1]:g}; "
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


def _plot_fit(figure: "Figure", periods: tag_mortality.Periods, fit: tag_mortality.Fit) -> None:
    counts, residuals = figure.subplots(1, 2, width_ratios=[3, 2])
    edges = np.append(0, periods.ends)
    middles = edges[:-1] + np.diff(edges) / 2
    counts.stairs(periods.counts, edges, fill=True, color="#a9c6e2", label="Observed")
    style = "o-" if len(middles) <= 40 else "-"
    counts.plot(
        middles, fit.expected, style, color="C3", label=f"Expected, θ = {fit.theta:.4g} days"
    )
    counts.set(xlabel="Days since release", ylabel="Recaptures in the period", title="Fit")
    counts.legend()
    residuals.axhline(0, color="grey", linewidth=0.8)
    residuals.plot(
        middles, (periods.counts - fit.expected) / np.sqrt(fit.expected), "o", markersize=4
    )
    residuals.set(xlabel="Days since release", ylabel="Pearson residual", title="Residuals")
