"""The back-calculation behind `cohort.vpa`, on checked arrays of ages by years."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishports import _baranov, _checks, catch_equation
from fishports._checks import Floats
from fishports.errors import FishportsError

Flags = NDArray[np.bool_]

_BALANCED = 1e-6  # A relative difference below this is rounding.


@dataclass(frozen=True)
class Problem:
    """`oldest[j]` is the row of year j's oldest age; `catch` and `m` are 0 below it.

    `last` is the last year with a catch, and `terminal_f` its F at each age. In earlier years the
    oldest F is set by `ratio`, or else by `oldest_f`.
    """

    catch: Floats
    m: Floats
    oldest: Sequence[int]
    last: int
    terminal_f: Floats
    oldest_f: Floats | None
    ratio: float | None
    plus_group: bool
    method: str
    ages: Sequence[str]
    years: Sequence[str]

    def first_joined(self, year: int) -> int:
        """The first age that has no cohort of its own in the next year."""
        if not self.plus_group:
            return self.oldest[year]
        return min(self.oldest[year], self.oldest[year + 1]) - 1


def back_calculate(problem: Problem) -> tuple[Floats, Floats, Flags]:
    """The stock, F, and the cells that had to start again from the terminal F.

    A stock of 0 stands for "not determined".
    """
    catch, m = problem.catch, problem.m
    stock, f, restarted = np.zeros_like(catch), np.zeros_like(catch), np.zeros(catch.shape, bool)
    for year in range(problem.last, -1, -1):
        f[:, year] = problem.terminal_f
        if year < problem.last:
            restarted[:, year] = _link_to_next_year(problem, year, stock, f)
        elif problem.oldest_f is not None and year < catch.shape[1] - 1:
            f[problem.first_joined(year) :, year] = problem.oldest_f[year]
        caught = catch[:, year] > 0
        start = caught & (stock[:, year] == 0)
        for age in np.flatnonzero(start & (f[:, year] == 0)).tolist():
            raise FishportsError(
                f"the F given for age {problem.ages[age]} in {problem.years[year]} is 0, but its "
                f"catch is {catch[age, year]:g}"
            )
        stock[start, year] = _baranov.stock(
            catch[start, year], f[start, year], m[start, year], problem.method
        )
        f[~caught, year] = 0
    if not np.isfinite(stock).all():
        raise FishportsError("the stock overflows: M is too large or the terminal F too small")
    return stock, f, restarted & (catch > 0)


def project_gaps(problem: Problem, stock: Floats, f: Floats) -> None:
    """Fill in what follows a cohort's last catch, where only natural deaths thin it."""
    for year in range(1, stock.shape[1]):
        alive = _alive(problem, stock, f, year - 1)
        oldest = problem.oldest[year]
        aged = np.append(0, alive[:-1])
        if problem.plus_group:
            aged[oldest] = alive[oldest - 1 :].sum()
        aged[oldest + 1 :] = 0
        if oldest > problem.oldest[year - 1] + 1:  # Nothing says how the old group splits.
            aged[problem.oldest[year - 1] + 1 :] = 0
        stock[:, year] = np.where(stock[:, year] > 0, stock[:, year], aged)


def fish_lost(problem: Problem, stock: Floats, f: Floats) -> Floats:
    """For each year, the survivors that are missing from the next year's plus group."""
    lost = np.zeros(stock.shape[1])
    if not problem.plus_group:
        return lost
    for year in range(problem.last):
        first = problem.first_joined(year)
        due, found = (
            _alive(problem, stock, f, year)[first:].sum(),
            stock[first + 1 :, year + 1].sum(),
        )
        all_known = stock[first : problem.oldest[year] + 1, year].all()
        if abs(due - found) > _BALANCED * max(due, found) and (all_known or due > found):
            lost[year] = due - found
    return lost


def warn_of_imbalance(problem: Problem, lost: Floats) -> None:
    def change(year: int) -> str:
        fish = f"{abs(lost[year]):.{0 if abs(lost[year]) >= 10 else 3}f}"
        verb = "vanish" if lost[year] > 0 else "appear"
        return f"{fish} fish {verb} from {problem.years[year]} to {problem.years[year + 1]}"

    years = np.flatnonzero(lost).tolist()
    if years and problem.ratio is None:
        _checks.warn(
            f"with its F given, the plus group does not balance in {len(years)} year(s); at worst "
            f"{change(int(abs(lost).argmax()))}. Give the oldest F as a ratio instead"
        )
    elif years:
        _checks.warn(
            f"the plus group does not balance: {', '.join(map(change, years))}. A zero catch among "
            "the oldest ages breaks the link between years; pool the old ages to avoid it"
        )


def _link_to_next_year(problem: Problem, year: int, stock: Floats, f: Floats) -> Flags:
    """Set the stock and F that follow from the next year. Returns the ages where none does."""
    catch, m = problem.catch[:, year], problem.m[:, year]
    first, oldest = problem.first_joined(year), problem.oldest[year]
    later = np.append(stock[1 : first + 1, year + 1], np.zeros(len(catch) - first))
    linked = later > 0
    if linked.any():
        step = catch_equation.backward(
            catch[linked], later[linked], m[linked], method=problem.method
        )
        stock[linked, year], f[linked, year] = step.stock, step.f

    group = slice(first, oldest + 1)
    joined = stock[first + 1 :, year + 1].sum()
    if problem.ratio is None:
        default = problem.terminal_f[problem.oldest[problem.last]]
        f[group, year] = default if problem.oldest_f is None else problem.oldest_f[year]
        linked[group] = True
    elif problem.plus_group and joined > 0 and catch[group].any():
        f[group, year] = _shared_f(catch[group], m[group], joined, problem.ratio, problem.method)
        linked[group] = True
    elif not problem.plus_group and linked[oldest - 1] and f[oldest - 1, year] > 0:
        f[oldest, year] = problem.ratio * f[oldest - 1, year]
        linked[oldest] = True
    return ~linked


def _shared_f(catch: Floats, m: Floats, target: float, ratio: float, method: str) -> Floats:
    """One F for these ages, times `ratio` at the last, at which `target` of them survive."""
    from scipy.optimize import brentq

    scale: Floats = np.append(np.ones(len(catch) - 1), ratio)

    def surplus(log_f: float) -> float:
        f = np.exp(log_f) * scale
        return float((_baranov.stock(catch, f, m, method) * np.exp(-f - m)).sum() / target - 1)

    with np.errstate(over="ignore"):
        if not surplus(-100) > 0 > surplus(10):
            raise FishportsError("no F links the plus group to the year before: check its catches")
        root = float(brentq(surplus, -100, 10, xtol=1e-15, maxiter=1000))
    return math.exp(root) * scale


def _alive(problem: Problem, stock: Floats, f: Floats, year: int) -> Floats:
    alive: Floats = stock[:, year] * np.exp(-f[:, year] - problem.m[:, year])
    return alive
