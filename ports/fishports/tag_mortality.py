"""Mortality from censored tag recoveries.

Kitada, "A BASIC program for estimating mortality coefficients from censored tag recovery data"
(1987, in Japanese). Start with `pool`, then `estimate`; `bisect` is the paper's own procedure.

`ends` holds the last day x_j of each period and `counts` the recaptures n_j in it, both of shape
(periods,). The first period starts at release, and observation stops at U = `ends[-1]`. Rates are
per day, or per any other unit in which the times are given.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import elementwise, labelled

__all__ = [
    "Estimate",
    "Fit",
    "GoodnessOfFit",
    "Periods",
    "bisect",
    "estimate",
    "has_estimate",
    "pool",
    "survivor_cv",
]

_MAX_PERIODS = 100_000
_SMALLEST_EXPECTED = 5.0


@dataclass(frozen=True)
class Periods:
    """Recaptures by period, as in Table 1. `censored` counts those after the last period."""

    ends: Floats
    counts: Floats
    censored: float


@dataclass(frozen=True)
class Fit:
    """Mean days to death `theta` (5), `expected` counts by period, and the rates (7) and (8).

    `f` and `m` are None when the number released is not given.
    """

    theta: float
    expected: Floats
    z: float
    f: float | None
    m: float | None


@dataclass(frozen=True)
class GoodnessOfFit:
    """Pearson's test, after joining neighbouring periods until each group expects 5 recaptures."""

    chi_square: float
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True)
class Estimate(Fit):
    """A `Fit` with large-sample standard errors. Fewer than three groups allow no test of fit."""

    theta_se: float
    z_se: float
    f_se: float | None
    m_se: float | None
    goodness_of_fit: GoodnessOfFit | None


@labelled(days="row", recaptures="row")
def pool(
    days: ArrayLike,
    recaptures: ArrayLike,
    *,
    until: float | None = None,
    width: float | None = None,
    ends: ArrayLike | None = None,
) -> Periods:
    """Pool raw recoveries into periods of `width` days (default 1), or into periods with `ends`.

    `days` count from release and may be unsorted or repeated; a day left out had no recapture.
    A period holds its last day, and the first also holds day 0 (Table 1). Observation stops at
    `until` (default: the last of `days`), which may cut the last period short.
    """
    day = _checks.array("days", days, ndim=1)
    count = _checks.array("recaptures", recaptures, ndim=1)
    _checks.same_length(days=day, recaptures=count)
    if ends is not None:
        if until is not None or width is not None:
            raise FishportsError("give the periods either by their ends or by width and until")
        edges = _ends(ends)
    else:
        stop = _checks.number("until", day.max() if until is None else until, sign="positive")
        step = _checks.number("width", 1 if width is None else width, sign="positive")
        if stop / step > _MAX_PERIODS:
            raise FishportsError(
                f"{stop:g} days in periods of {step:g} is over the limit of {_MAX_PERIODS:,} "
                "periods; days count from release"
            )
        inner = step * np.arange(1, math.ceil(stop / step * (1 - 1e-12)))
        edges = np.append(inner, stop)
    # 3 * 0.3 is just below 0.9 in binary, yet day 0.9 belongs to the third period.
    period = np.searchsorted(edges * (1 + 1e-12), day)
    totals = np.bincount(period, weights=count, minlength=len(edges) + 1).astype(np.float64)
    return Periods(edges, totals[:-1], float(totals[-1]))


def has_estimate(ends: ArrayLike, counts: ArrayLike) -> bool:
    """Condition (6): whether a maximum-likelihood θ exists."""
    return _obstacle(*_periods(ends, counts)) is None


@labelled({"expected": "row"}, ends="row", counts="row")
def bisect(
    ends: ArrayLike, counts: ArrayLike, *, bracket: ArrayLike, released: float | None = None
) -> Fit:
    """The paper's procedure: halve `bracket` = (G, H) 20 times and keep the last midpoint.

    θ is within (H − G) / 2²⁰ of the root of (5).
    """
    x, n = _solvable(ends, counts)
    limits = _checks.array("bracket", bracket, ndim=1, sign="positive")
    if len(limits) != 2:
        raise FishportsError(f"bracket must be two values of θ, but has {len(limits)}")
    end_with_sign = {np.sign(_score(1 / theta, x, n)): theta for theta in limits.tolist()}
    if 0 in end_with_sign:
        return _fit(end_with_sign[0], x, n, released)
    if len(end_with_sign) == 1:
        side = "above" if -1 in end_with_sign else "below"
        raise FishportsError(f"θ lies {side} the bracket {limits[0]:g} to {limits[1]:g}")
    for _ in range(20):
        theta = (end_with_sign[-1] + end_with_sign[1]) / 2
        sign = np.sign(_score(1 / theta, x, n))
        if sign == 0:
            break
        end_with_sign[sign] = theta
    return _fit(theta, x, n, released)


@labelled({"expected": "row"}, ends="row", counts="row")
def estimate(ends: ArrayLike, counts: ArrayLike, *, released: float | None = None) -> Estimate:
    """Solve (5) to full precision with no bracket, and add standard errors and a test of fit.

    The errors come from the observed information of (4) and, for F and M, from the binomial
    variance of the total recaptured, by the delta method. They assume independent fish.
    """
    from scipy.optimize import brentq

    x, n = _solvable(ends, counts)
    until, total = float(x[-1]), float(n.sum())
    high = 1 / until
    while _score(high, x, n) > 0:  # (6) makes the score positive at Z = 0 and negative far out.
        high *= 2
    z = brentq(_score, 0, high, args=(x, n), xtol=1e-300, rtol=1e-15, maxiter=1000)
    if z * until < 1e-12:
        raise FishportsError("the recaptures decline too little over time to estimate θ")
    fit = _fit(1 / z, x, n, released)

    widths = np.diff(x, prepend=0)
    information = total * until**2 * _slope(z * until) - n @ (widths**2 * _slope(z * widths))
    z_se = 1 / math.sqrt(information)
    f_se = m_se = None
    if fit.f is not None and released is not None:
        from_total = fit.f * math.sqrt((1 - total / float(released)) / total)
        df_dz = -fit.f * until * float(_excess(z * until))
        f_se = math.hypot(from_total, df_dz * z_se)
        m_se = math.hypot(from_total, (1 - df_dz) * z_se)
    return Estimate(
        **vars(fit),
        theta_se=z_se / z**2,
        z_se=z_se,
        f_se=f_se,
        m_se=m_se,
        goodness_of_fit=_pearson(n, fit.expected),
    )


@elementwise
def survivor_cv(released: ArrayLike, z: ArrayLike, days: ArrayLike) -> Floats:
    """Equation (9): the coefficient of variation of the survivors N(t). Arguments broadcast."""
    number, rate, time = _checks.broadcast(
        released=_checks.array("released", released, sign="positive"),
        z=_checks.array("z", z),
        days=_checks.array("days", days),
    )
    return np.sqrt(np.expm1(rate * time) / number)


def _ends(ends: ArrayLike) -> Floats:
    x = _checks.array("ends", ends, ndim=1, sign="positive", at_most=1e100)
    _checks.require("ends", x, np.diff(x, prepend=0) > 0, "must be later than the end before it")
    return x


def _periods(ends: ArrayLike, counts: ArrayLike) -> tuple[Floats, Floats]:
    x, n = _ends(ends), _checks.array("counts", counts, ndim=1, at_most=1e100)
    _checks.same_length(ends=x, counts=n)
    return x, n


def _obstacle(x: Floats, n: Floats) -> str | None:
    """Which part of (6) fails, if any."""
    if not n.any():
        return f"there is no recapture up to day {x[-1]:g}"
    if not n[1:].any():
        return "every recapture is in the first period; use shorter periods"
    twice_days = n @ (2 * x - np.diff(x, prepend=0))
    if twice_days >= n.sum() * x[-1]:
        return (
            f"the recaptures do not decline: their mean day, {twice_days / n.sum() / 2:g}, "
            f"is not in the first half of the {x[-1]:g} days"
        )
    return None


def _solvable(ends: ArrayLike, counts: ArrayLike) -> tuple[Floats, Floats]:
    x, n = _periods(ends, counts)
    if obstacle := _obstacle(x, n):
        raise FishportsError(f"no estimate exists (Kitada's condition 6): {obstacle}")
    return x, n


def _excess(u: Floats | float) -> Floats:
    """1/(eᵘ − 1) − 1/u. The 1/u terms cancel in (5), and leaving them out keeps its digits."""
    small, large = np.minimum(u, 0.1) ** 2, np.maximum(u, 0.1)
    series = -0.5 + np.sqrt(small) / 12 * (1 - small / 60 * (1 - small / 42 * (1 - small / 40)))
    direct: Floats = np.exp(-large) / -np.expm1(-large) - 1 / large
    return np.where(np.less(u, 0.1), series, direct)


def _slope(u: Floats | float) -> Floats:
    """The derivative of `_excess`."""
    small, large = np.minimum(u, 0.1) ** 2, np.maximum(u, 0.1)
    series = 1 / 12 - small / 240 + small**2 / 6048 - small**3 / 172800
    direct: Floats = large**-2 - np.exp(-large) / np.expm1(-large) ** 2
    return np.where(np.less(u, 0.1), series, direct)


def _score(z: float, x: Floats, n: Floats) -> float:
    """The left side of (5) at θ = 1/z."""
    widths = np.diff(x, prepend=0)
    within = n @ (widths * _excess(z * widths))
    return float(within - n.sum() * x[-1] * _excess(z * x[-1]) - n[1:] @ x[:-1])


def _fit(theta: float, x: Floats, n: Floats, released: float | None) -> Fit:
    total, widths = float(n.sum()), np.diff(x, prepend=0)
    dead = -math.expm1(-x[-1] / theta)
    expected = total * np.exp((widths - x) / theta) * -np.expm1(-widths / theta) / dead  # (2), (3)
    if released is None:
        return Fit(theta, expected, 1 / theta, None, None)
    tagged = _checks.number("released", released, sign="positive")
    if tagged < total:
        raise FishportsError(f"{total:g} fish were recaptured, but only {tagged:g} released")
    f = total / (tagged * theta * dead)
    if f > 1 / theta:
        _checks.warn(
            "M is negative: more fish were recaptured than the decline in recaptures allows, "
            "so mortality was probably not constant"
        )
    return Fit(theta, expected, 1 / theta, f, 1 / theta - f)


def _pearson(observed: Floats, expected: Floats) -> GoodnessOfFit | None:
    from scipy.special import chdtrc

    starts, filled = [0], 0.0
    for period, value in enumerate(expected.tolist(), start=1):
        filled += value
        if filled >= _SMALLEST_EXPECTED:
            starts.append(period)
            filled = 0.0
    starts.pop()  # What is left over joins the last full group.
    freedom = len(starts) - 2
    if freedom < 1:
        return None
    seen, due = np.add.reduceat(observed, starts), np.add.reduceat(expected, starts)
    chi_square = float(((seen - due) ** 2 / due).sum())
    return GoodnessOfFit(chi_square, freedom, float(chdtrc(freedom, chi_square)))
