"""Pope and Shepherd's separable VPA for catch-at-age, equations (3)-(22).

The limits printed in (13), (14), (19) and (21) are muddled. Here a year's residuals are summed over
ages and an age's over years, (19) sums Z over the cohort's earlier ages, and (21) is the mean over
the cells in which the cohort is seen.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled

_STEPS = 30  # the paper's "10 to 30 times"
_MOST_CELLS = 20_000
_AXES = {"f": "year", "selectivity": "age"}
_AXES |= dict.fromkeys(["fishing", "stock", "expected_catch", "residuals"], "age year")


@dataclass(frozen=True)
class SeparableFit:
    """`f` by year, `selectivity` by age, and tables of ages by years.

    `residuals` (9) has one age and one year fewer, and `ss` is the sum of their squares.
    """

    f: Floats
    selectivity: Floats
    fishing: Floats
    stock: Floats
    expected_catch: Floats
    residuals: Floats
    ss: float


@labelled(_AXES, catch="age year")
def separable_vpa(
    catch: ArrayLike, *, m: float, full_age: int, terminal_f: float, top_selectivity: float = 1.0
) -> SeparableFit:
    """Solve (10)-(12) for F = f·s, then find each cohort's size by (21).

    `catch` (ages, years) is in numbers, with no plus group, and `m` is per year. Selectivity is 1
    in row `full_age`, counted from 1, and `top_selectivity` at the oldest age. `terminal_f`
    is the last year's f.
    """
    table = _checks.array("catch", catch, ndim=2)
    _checks.require("catch", table, table > 0, "must be above 0, as (4) takes its logarithm")
    ages, years = table.shape
    if ages < 2 or years < 2 or table.size > _MOST_CELLS:
        raise FishportsError(
            f"catch needs at least 2 ages (rows) and 2 years (columns) and at most "
            f"{_MOST_CELLS:,} cells, but is {ages} by {years}"
        )
    m = _checks.number("m", m)
    full = _checks.whole("full_age", full_age, at_least=1) - 1
    if full >= ages - 1:
        raise FishportsError(f"full_age must be a row before the oldest, 1 to {ages - 1}")
    f = np.full(years, _checks.number("terminal_f", terminal_f, sign="positive"))
    s = np.ones(ages)
    s[-1] = _checks.number("top_selectivity", top_selectivity, sign="positive")
    observed = np.log(table[1:, 1:] / table[:-1, :-1])

    def residuals() -> Floats:
        fishing = np.outer(s, f)
        share = _log_share(fishing, m)
        return share[1:, 1:] - share[:-1, :-1] - fishing[:-1, :-1] - m - observed

    # The paper's steps (13)-(15), at half length so that they cannot overshoot.
    for _ in range(_STEPS):
        f[:-1] *= np.exp(np.clip(residuals().mean(axis=0) / 2 / (1 + f[:-1]), -1, 1))
        s[:-1] *= np.exp(np.clip(residuals().mean(axis=1) / 2 / (1 + f.mean()), -1, 1))
        s[:-1] /= s[full]

    # They converge slowly on a long table, so the equations are then solved directly.
    free = np.delete(np.arange(ages - 1), full)

    def sums(x: Floats) -> Floats:
        f[:-1], s[free] = np.exp(x[: years - 1]), np.exp(x[years - 1 :])
        table = residuals()
        return np.concatenate([table.sum(axis=0), table.sum(axis=1)])

    start = np.clip(np.log(np.concatenate([f[:-1], s[free]])), -24, 4)
    solved = scipy.optimize.least_squares(
        sums, start, bounds=(-25, 5), ftol=None, gtol=1e-15, xtol=1e-14
    )
    if abs(sums(solved.x)).max() > 1e-7:
        raise FishportsError(
            "equations (10) and (11) have no solution with positive F: the catches of a cohort "
            f"may fall more slowly than M = {m:g} allows, or the terminal values do not suit them"
        )

    fishing = np.outer(s, f)
    share, numbers = _log_share(fishing, m), np.empty_like(table)
    for offset in range(1 - ages, years):
        rows = np.arange(max(0, -offset), min(ages, years - offset))
        cohort = rows, rows + offset
        z = fishing[cohort] + m
        survival = z - np.cumsum(z)
        first = np.mean(np.log(table[cohort]) - share[cohort] - survival)  # (21)
        numbers[cohort] = np.exp(first + survival)  # (22)
    left = residuals()
    return SeparableFit(
        f, s, fishing, numbers, numbers * np.exp(share), left, float((left**2).sum())
    )


def _log_share(fishing: Floats, m: float) -> Floats:
    """The logarithm of the share of a cohort that is caught in the year, from (5)."""
    z = fishing + m
    share: Floats = np.log(-np.expm1(-z) * fishing / z)
    return share
