"""Length-based population analysis (LPA), equations (35)-(42).

`catch` is in numbers, classes by years. `transition` is P: a row is the class in year j + 1, a
column the class in year j. `m` is natural mortality per year.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled
from fishports.length import _doubts, _solve
from fishports.length._model import Model

Method = Literal["least-squares", "simplex"]
TopSelectivity = float | Literal["tied"] | None

AXES = {"f": "year", "total_stock": "year", "selectivity": "length"}
AXES |= dict.fromkeys(["fishing", "stock", "expected_catch", "residuals"], "length year")

_MOST_DERIVATIVES = 5_000_000  # cells times unknowns: about 130 classes by 130 years
_OVERFLOW = "the back-calculated stock overflows: M, F or the catch is too large"


@dataclass(frozen=True)
class Population:
    """The model at given rates. Tables are classes by years.

    `f` is by year and `selectivity` by class; `fishing` is their product (36). `stock` is the
    stock at the start of each year (38)-(40), `expected_catch` is (41) and `ss` is (42).
    """

    f: Floats
    selectivity: Floats
    fishing: Floats
    stock: Floats
    total_stock: Floats
    expected_catch: Floats
    residuals: Floats
    ss: float


@dataclass(frozen=True)
class LpaFit(Population):
    """The `Population` of least SS. `warnings` repeats whatever was warned of."""

    converged: bool
    warnings: tuple[str, ...]


@labelled(AXES, catch="length year", transition="length length", f="year", selectivity="length")
def back_calculate(
    catch: ArrayLike, transition: ArrayLike, *, m: float, f: ArrayLike, selectivity: ArrayLike
) -> Population:
    """Equations (36)-(42) at a given f for each year and selectivity for each class."""
    table, p, m = _tables(catch, transition, m)
    yearly = _checks.array("f", f, ndim=1)
    s = _checks.array("selectivity", selectivity, ndim=1)
    if (len(s), len(yearly)) != table.shape:
        raise FishportsError(
            f"catch has {table.shape[0]} classes and {table.shape[1]} years, "
            f"but selectivity has {len(s)} values and f has {len(yearly)}"
        )
    _checks.require("f", yearly, (yearly > 0) | ~table.any(axis=0), "must be above 0 to catch")
    _checks.require("selectivity", s, (s > 0) | ~table.any(axis=1), "must be above 0 to catch")
    rates = np.concatenate([yearly, s])
    with np.errstate(all="ignore"):
        return _population(Model(table, p, m, rates, np.full(len(rates), -1)), np.empty(0))


@labelled(AXES, catch="length year", transition="length length")
def lpa(
    catch: ArrayLike,
    transition: ArrayLike,
    *,
    m: float,
    full_class: int,
    terminal_f: float | None = None,
    top_selectivity: TopSelectivity = None,
    method: Method = "least-squares",
    start_f: float | None = None,
) -> LpaFit:
    """Estimate f by year and selectivity by class by minimising (42), and the stock from them.

    `catch` (classes, years) is in numbers, `transition` has shape (classes, classes), and `m` is
    per year.

    Selectivity is 1 in class `full_class`, which counts from 1 as the paper does. `terminal_f` is
    the last year's f. `top_selectivity` is a number, or "tied" to equal the class below. The paper
    estimates both, but (42) then often has no minimum: a `FishportsWarning` says when the data do
    not determine the fit. The search starts from (35), with F_T = `start_f`, or else `terminal_f`,
    or else 0.5. A class or year that has no catch gets a rate of 0.
    """
    fit = quiet_lpa(catch, transition, m, full_class, terminal_f, top_selectivity, method, start_f)
    for message in fit.warnings:
        _checks.warn(message)
    return fit


def quiet_lpa(
    catch: ArrayLike,
    transition: ArrayLike,
    m: float,
    full_class: int,
    terminal_f: float | None,
    top_selectivity: TopSelectivity,
    method: Method,
    start_f: float | None = None,
) -> LpaFit:
    """`lpa` for callers that run many fits: warnings are only kept in the result."""
    table, p, m = _tables(catch, transition, m)
    _checks.choice("method", method, ("least-squares", "simplex"))
    if terminal_f is not None:
        terminal_f = _checks.number("terminal_f", terminal_f, sign="positive")
    first_f = terminal_f or 0.5
    if start_f is not None:
        first_f = _checks.number("start_f", start_f, sign="positive", at_most=10)
    if not table[:, -1].any():
        raise FishportsError("the last year has no catch, and (38) starts from it: leave it out")

    classes, years = table.shape
    rates, free, tied = _unknowns(table, full_class, terminal_f, top_selectivity)
    slots = np.where(free, np.cumsum(free) - 1, -1)
    if tied:
        rates[-1], slots[-1] = rates[-2], slots[-2]
    places = np.flatnonzero(free).tolist()
    # A very large terminal f is a point on a profile, and no start for the other years.
    start = np.log([min(first_f, 2.0) if k < years else 1.0 for k in places])

    if not places:
        raise FishportsError("nothing is left to estimate: only the last year has a catch")
    names = [
        f"f in year {k + 1}" if k < years else f"the selectivity of class {k - years + 1}"
        for k in places
    ]
    terminal = [int(slots[k]) for k in (years - 1, years + classes - 1) if free[k]]

    model = Model(table, p, m, rates, slots)
    with np.errstate(all="ignore"):
        if not np.isfinite(model.evaluate(start)).all():
            raise FishportsError(_OVERFLOW)
        searches = _solve.searches(model, start, simplex=method == "simplex")
        x, converged = next(searches)
        doubts = _doubts.about_fit(model, x, names, terminal)
        # A poorly determined fit may have several minima, so look from the other start too.
        for other, settled in searches if doubts or not converged else ():
            if _solve.misfit(model, other) < _solve.misfit(model, x) * (1 - 1e-6) - 1e-24:
                x, converged = other, settled
                doubts = _doubts.about_fit(model, x, names, terminal)
        population = _population(model, x)
    doubts = _doubts.about_inputs(table, p) + doubts
    if not converged:
        doubts.append("the search stopped before it converged")
    return LpaFit(**vars(population), converged=converged, warnings=tuple(doubts))


def _unknowns(
    table: Floats, full_class: int, terminal_f: float | None, top: TopSelectivity
) -> tuple[Floats, NDArray[np.bool_], bool]:
    """The rates that are held, which rates are free instead, and whether the top class is tied."""
    classes, years = table.shape
    full = _checks.whole("full_class", full_class, at_least=1, at_most=classes)
    free = np.concatenate([table.any(axis=0), table.any(axis=1)])
    if not free[years + full - 1]:
        raise FishportsError(f"full_class is {full}, but that class has no catch")
    rates = free.astype(np.float64)
    free[years + full - 1] = False
    if terminal_f is not None:
        rates[years - 1], free[years - 1] = terminal_f, False
    if top is None:
        return rates, free, False
    free[-1] = False
    if isinstance(top, str):
        if top != "tied":
            raise FishportsError(f"top_selectivity must be a number or 'tied', but is {top!r}")
        if not rates[-2]:
            raise FishportsError("the top class cannot be tied to a class that has no catch")
        if full == classes:
            free[-2] = False
        return rates, free, True
    rates[-1] = _checks.number("top_selectivity", top, sign="positive")
    if full == classes and rates[-1] != 1:
        raise FishportsError(
            f"full_class is the top class, whose selectivity is then 1, not {rates[-1]:g}"
        )
    return rates, free, False


def _tables(catch: ArrayLike, transition: ArrayLike, m: float) -> tuple[Floats, Floats, float]:
    table = _checks.array("catch", catch, ndim=2)
    p = _checks.array("transition", transition, ndim=2, at_most=1)
    classes, years = table.shape
    if classes < 2 or years < 2:
        raise FishportsError(
            f"catch needs at least 2 classes (rows) and 2 years (columns), but is {classes} "
            f"by {years}"
        )
    if p.shape != (classes, classes):
        raise FishportsError(
            f"catch has {classes} classes (rows), so transition must be {classes} by {classes}, "
            f"but is {p.shape[0]} by {p.shape[1]}"
        )
    if table.size * (classes + years) > _MOST_DERIVATIVES:
        raise FishportsError(
            f"catch is too large at {classes} classes by {years} years: "
            f"cells × (classes + years) may be at most {_MOST_DERIVATIVES:,}"
        )
    return table, p, _checks.number("m", m)


def _population(model: Model, x: Floats) -> Population:
    expected, rates = model.evaluate(x).T, model.rates(x)
    residuals = model.catch.T - expected
    ss = float((residuals * residuals).sum())
    if not np.isfinite(ss):
        raise FishportsError(_OVERFLOW)
    f, s = rates[: model.years], rates[model.years :]
    numbers = model.stock.T
    return Population(f, s, np.outer(s, f), numbers, numbers.sum(axis=0), expected, residuals, ss)
