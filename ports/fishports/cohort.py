"""Cohort analysis on Ishioka and Kishida's equations (1)–(5).

Start with `vpa` for a catch-at-age table, or `backward` and `forward` for a single cohort. The
`method` is as in `fishports.catch_equation`.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishports import _baranov, _checks, catch_equation
from fishports._checks import Floats
from fishports.errors import FishportsError

__all__ = ["Cohort", "VirtualPopulation", "backward", "forward", "vpa"]


@dataclass(frozen=True)
class Cohort:
    """The `stock` at the start of each period, and the `survivors` of the last.

    `f` is per unit of time, `factor` is f(F, M), and `minimum_stock` is H_m of (21).
    """

    stock: Floats
    survivors: float
    f: Floats
    factor: Floats
    minimum_stock: float


@dataclass(frozen=True)
class VirtualPopulation:
    """The `stock` at the start of each year and `f`, with ages in rows and years in columns.

    `restarted` marks each cohort's last catch where only zeros follow it (see `vpa`).
    """

    stock: Floats
    f: Floats
    restarted: NDArray[np.bool_]


def forward(
    catch: ArrayLike,
    m: ArrayLike,
    *,
    initial: float,
    durations: ArrayLike = 1.0,
    method: str = "exact",
) -> Cohort:
    """Follow one cohort from its `initial` number through a `catch` for each period.

    `m` is per unit of time, one value or one a period. Periods may have unequal `durations`:
    each is solved with its accumulated M, and its F divided by its length, as the paper advises.
    """
    c, natural, time = _periods(catch, m, durations, method)
    fish = _checks.number("initial", initial, sign="positive")
    steps = []
    for period in range(len(c)):
        try:
            steps.append(catch_equation.forward(c[period], fish, natural[period], method=method))
        except FishportsError as error:
            raise FishportsError(
                f"period {period + 1}, with {fish:.6g} fish left: {error}"
            ) from None
        fish = float(steps[-1].survivors)
    return _cohort(c, natural, time, steps)


def backward(
    catch: ArrayLike,
    m: ArrayLike,
    *,
    terminal_f: float | None = None,
    survivors: float | None = None,
    durations: ArrayLike = 1.0,
    method: str = "exact",
) -> Cohort:
    """Work one cohort back from the F of its last period or from the `survivors` of that period.

    Other arguments are as in `forward`.
    """
    c, natural, time = _periods(catch, m, durations, method)
    if terminal_f is not None and survivors is None:
        if c[-1] == 0:
            raise FishportsError(
                "the last catch is 0, so a terminal F gives no stock; leave that period out or "
                "give the survivors"
            )
        last_f = _given_f("terminal_f", terminal_f, 1, "period")[0] * time[-1]
        _checks.number("terminal_f", last_f, sign="positive", at_most=_baranov.MAX_M)
        fish = float(_survivors(c[-1], last_f, natural[-1], method))
    elif survivors is not None and terminal_f is None:
        fish = _checks.number("survivors", survivors, sign="positive")
    else:
        raise FishportsError("give either the terminal F or the survivors")
    steps = []
    for period in reversed(range(len(c))):
        steps.append(catch_equation.backward(c[period], fish, natural[period], method=method))
        fish = float(steps[-1].stock)
    return _cohort(c, natural, time, steps[::-1])


def vpa(
    catch: ArrayLike,
    m: ArrayLike,
    terminal_f: ArrayLike,
    *,
    oldest_f: ArrayLike | None = None,
    oldest_ratio: float | None = None,
    plus_group: bool = False,
    method: str = "exact",
) -> VirtualPopulation:
    """Back-calculate a `catch` table with consecutive ages in rows and years in columns.

    `m` is one value, one for each age, or a table. `terminal_f` is the last year's F, one value
    or one for each age. In earlier years the oldest age's F is `oldest_f` (one value or one a
    year; default: its terminal F), or else `oldest_ratio` × the F of the age before it.

    With `plus_group` the last row holds all older fish. Under `oldest_ratio` the survivors of the
    last two rows then make up the next year's plus group (a ratio of 1 is the usual choice in
    Japanese assessments); otherwise `oldest_f` applies to both rows.

    A zero catch says nothing about the stock, whatever F is assumed. A cohort that ends in zeros
    is therefore worked back from its last catch, at that age's terminal F, with a warning.
    """
    _checks.choice("method", method, _baranov.METHODS)
    c = _checks.array("catch", catch, ndim=2, at_most=1e100)
    ages, years = c.shape
    if ages < 2:
        raise FishportsError("catch needs at least two ages (rows)")
    natural = _m_table(m, c.shape)
    last_year = _given_f("terminal_f", terminal_f, ages, "age")
    if oldest_f is not None and oldest_ratio is not None:
        raise FishportsError("give the oldest age's F either as a value or as a ratio")
    oldest = _given_f("oldest_f", last_year[-1] if oldest_f is None else oldest_f, years, "year")
    ratio = (
        None
        if oldest_ratio is None
        else _checks.number("oldest_ratio", oldest_ratio, sign="positive", at_most=100)
    )

    # A stock of 0 stands for "not determined" until the zeros are filled in at the end.
    n, f, restarted = np.zeros_like(c), np.zeros_like(c), np.zeros(c.shape, dtype=bool)
    chained = ages - 2 if plus_group else ages - 1
    for year in reversed(range(years)):
        given, solved = last_year.copy(), np.zeros(ages, dtype=bool)
        if year < years - 1:
            later = np.append(n[1 : chained + 1, year + 1], np.zeros(ages - chained))
            solved = later > 0
            if solved.any():
                step = catch_equation.backward(
                    c[solved, year], later[solved], natural[solved, year], method=method
                )
                n[solved, year], given[solved] = step.stock, step.f
            restarted[:chained, year] = ~solved[:chained]
            if ratio is None:
                given[chained:] = oldest[year]
            elif plus_group and n[-1, year + 1] > 0 and c[-2:, year].any():
                given[-2:] = _plus_f(
                    c[-2:, year], natural[-2:, year], n[-1, year + 1], ratio, method
                )
            elif not plus_group and solved[-2] and given[-2] > 0:
                given[-1] = ratio * given[-2]
            else:
                restarted[chained:, year] = True
        start = ~solved & (c[:, year] > 0)
        for age in np.flatnonzero(start & (given == 0)):
            raise FishportsError(
                f"the F given for age row {age + 1} in year column {year + 1} is 0, but its catch "
                f"is {c[age, year]:g}"
            )
        n[start, year] = _baranov.stock(c[start, year], given[start], natural[start, year], method)
        f[:, year] = np.where(c[:, year] > 0, given, 0)
    if not np.isfinite(n).all():
        raise FishportsError("the stock overflows: M is too large or the terminal F too small")
    restarted &= c > 0
    _fill_zeros(n, f, natural, plus_group)
    return VirtualPopulation(n, f, restarted)


def _periods(
    catch: ArrayLike, m: ArrayLike, durations: ArrayLike, method: str
) -> tuple[Floats, Floats, Floats]:
    _checks.choice("method", method, _baranov.METHODS)
    c = _checks.array("catch", catch, ndim=1)
    time = _checks.each("durations", durations, len(c), "period", sign="positive")
    natural = _checks.each("m", m, len(c), "period") * time
    return c, _checks.array("m × duration", natural, at_most=_baranov.MAX_M), time


def _cohort(c: Floats, m: Floats, time: Floats, steps: list[catch_equation.Solution]) -> Cohort:
    factor = np.array([step.factor for step in steps])
    return Cohort(
        stock=np.array([step.stock for step in steps]),
        survivors=float(steps[-1].survivors),
        f=np.array([step.f for step in steps]) / time,
        factor=factor,
        minimum_stock=float(catch_equation.minimum_stock(c, m, factor=factor)),
    )


def _given_f(name: str, value: ArrayLike, count: int, kind: str) -> Floats:
    return _checks.each(name, value, count, kind, at_most=_baranov.MAX_M)


def _m_table(m: ArrayLike, shape: tuple[int, ...]) -> Floats:
    values = _checks.array("m", m, ndim=(0, 1, 2), at_most=_baranov.MAX_M)
    if values.ndim < 2:
        values = _checks.each("m", values, shape[0], "age")[:, None]
    elif values.shape not in (shape, (shape[0], 1), (1, shape[1])):
        raise FishportsError(f"m has shape {values.shape}, but catch has shape {shape}")
    return np.broadcast_to(values, shape)


def _survivors(c: Floats, f: Floats, m: Floats, method: str) -> Floats:
    return _baranov.stock(c, f, m, method) * np.exp(-f - m)


def _plus_f(c: Floats, m: Floats, target: float, ratio: float, method: str) -> Floats:
    """The F of the last two rows, in `ratio`, at which their survivors number `target`."""
    from scipy.optimize import brentq

    scale: Floats = np.array([1, ratio])

    def surplus(log_f: float) -> float:
        return float(_survivors(c, np.exp(log_f) * scale, m, method).sum() / target - 1)

    with np.errstate(over="ignore"):
        if not surplus(-100) > 0 > surplus(10):
            raise FishportsError("no F links the plus group to the year before: check its catches")
        root = float(brentq(surplus, -100, 10, xtol=1e-15, maxiter=1000))
    return np.array([math.exp(root), ratio * math.exp(root)])


def _fill_zeros(n: Floats, f: Floats, m: Floats, plus_group: bool) -> None:
    """After a cohort's last catch, only natural deaths thin it."""
    undetermined = n == 0
    for year in range(1, n.shape[1]):
        alive = n[:, year - 1] * np.exp(-f[:, year - 1] - m[:, year - 1])
        aged = np.append(0, alive[:-1])
        aged[-1] += alive[-1] * plus_group
        n[:, year] = np.where(n[:, year] > 0, n[:, year], aged)
    if projected := int((undetermined & (n > 0)).sum()):
        _checks.warn(
            f"a zero catch cannot start the back-calculation: {projected} such cell(s) are "
            "projected from their cohort's last catch, which rests on a given F",
            depth=2,
        )
    if unknown := int((n == 0).sum()):
        _checks.warn(
            f"{unknown} cell(s) belong to cohorts that were never caught: their stock is not "
            "determined, and is shown as 0",
            depth=2,
        )
