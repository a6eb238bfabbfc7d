"""The catch equation for one period, its approximations and its solvers.

Ishioka and Kishida, "Studies on the algorithm for solving the catch equation and its accuracy".
Start with `backward` or `forward`; `fishports.cohort` chains them over periods.

Arguments broadcast, and results have their common shape. Catches and stocks are numbers of fish in
one unit. `f` and `m` are the instantaneous fishing and natural mortality of the whole period.
The `method` is "exact", "pope" (14), "nagai" (8) or the paper's "substitution".
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishports import _baranov, _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import elementwise, labelled

__all__ = [
    "Iterates",
    "Solution",
    "backward",
    "baranov_catch",
    "catch_factor",
    "factor_error",
    "forward",
    "iterates",
    "minimum_stock",
    "nagai_factor",
    "pope_factor",
]

_TOLERANCE = 1e-5  # On f(F, M), in step 8.
_MAX_SUBSTITUTIONS = 1000
_MAX_FISH = 1e200  # Leaves room for exp(M) below overflow.


@dataclass(frozen=True)
class Solution:
    """`f`, with the `stock` N_i before the period and its `survivors` N_(i+1).

    `factor` is the value used for f(F, M) in (3), and `substitutions` counts the passes of step 8.
    """

    f: Floats
    stock: Floats
    survivors: Floats
    factor: Floats
    substitutions: NDArray[np.int64]


@dataclass(frozen=True)
class Iterates:
    """The values f⁽ⁿ⁾ and F⁽ⁿ⁾ along the first axis, starting from Nagai's."""

    factor: Floats
    f: Floats


@elementwise
def baranov_catch(stock: ArrayLike, f: ArrayLike, m: ArrayLike) -> Floats:
    """Equation (1): the catch from `stock`. With a stock of 1 it is K of (19)."""
    n, fishing, natural = _checks.broadcast(
        stock=_checks.array("stock", stock), f=_checks.array("f", f), m=_m(m)
    )
    return n * fishing / _baranov.nagai(fishing + natural)


@elementwise
def catch_factor(f: ArrayLike, m: ArrayLike) -> Floats:
    """Pope's function f(F, M) of (5), with its limit (7) at F = 0."""
    return _baranov.factor(*_rates(f, m))


@elementwise
def pope_factor(m: ArrayLike) -> Floats:
    """Equation (14): f_P = exp(M/2), exact if the whole catch is taken in mid-period."""
    return np.exp(_m(m) / 2)


@elementwise
def nagai_factor(m: ArrayLike) -> Floats:
    """Equation (8): f_N = M / (1 − exp(−M))."""
    return _baranov.nagai(_m(m))


@elementwise
def forward(catch: ArrayLike, stock: ArrayLike, m: ArrayLike, *, method: str = "exact") -> Solution:
    """F and the survivors, from the stock at the start of the period.

    "substitution" is the paper's eleven steps around (17). Like the approximations, it breaks
    down where 1 − f·K ≤ 0, and says so; "exact" solves every catch below the stock.
    """
    c, n, natural = _arguments(catch, "stock", stock, m, method)
    _checks.require("catch", c, c < n, "must be less than the stock")
    k = c / n
    if method != "exact":
        room = 1 - _baranov.factor(k, natural, "pope" if method == "pope" else "nagai") * k
        if (room <= 0).any():
            place, index = _checks.first("catch", room <= 0)
            raise FishportsError(
                f"the {method} method breaks down: {place} is {k[index]:.1%} of the stock, so "
                f"1 − f·K = {room[index]:.3g} has no logarithm; the exact method has a solution"
            )
    f, factor, count = _solve(
        k, natural, method, _baranov.solve_forward, lambda factor: -np.log1p(-factor * k)
    )
    return Solution(f, n.copy()[()], n * np.exp(-f - natural), factor, count)


@elementwise
def backward(
    catch: ArrayLike, survivors: ArrayLike, m: ArrayLike, *, method: str = "exact"
) -> Solution:
    """F and the stock at the start of the period, from the survivors at its end.

    "substitution" iterates (18) as F = +log(1 + f·K′·e^−M); the paper's minus sign is a misprint.
    """
    c, n, natural = _arguments(catch, "survivors", survivors, m, method)
    _checks.require("catch", c, c * 1e-100 < n, "must be less than 1e100 times the survivors")
    k = c / n
    f, factor, count = _solve(
        k,
        natural,
        method,
        _baranov.solve_backward,
        lambda factor: np.log1p(factor * k * np.exp(-natural)),
    )
    return Solution(f, n * np.exp(f + natural), n.copy()[()], factor, count)


def iterates(f: ArrayLike, m: ArrayLike, *, substitutions: int = 4) -> Iterates:
    """Fig. 3: forward substitution closing in on a true `f`. NaN where it breaks down."""
    fishing, natural = _rates(f, m)
    count = _checks.whole("substitutions", substitutions, at_most=_MAX_SUBSTITUTIONS)
    k = fishing / _baranov.nagai(fishing + natural)
    factor = _baranov.nagai(natural)
    k = np.where(factor * k < 1, k, np.nan)
    factors, estimates = [], []
    for _ in range(count + 1):
        factors.append(factor)
        estimates.append(-np.log1p(-factor * k))
        factor = _baranov.factor(estimates[-1], natural)
    return Iterates(np.array(factors), np.array(estimates))


@elementwise
def factor_error(f: ArrayLike, m: ArrayLike, *, method: str, substitutions: int = 1) -> Floats:
    """Equations (15) and (16): the error of an approximate f(F, M), in per cent.

    Over a grid of `f` and `m` this is the map of Fig. 2 or Fig. 4. For "substitution" it is the
    error after `substitutions` forward passes, and NaN where the method breaks down.
    """
    _checks.choice("method", method, _baranov.METHODS[1:])
    fishing, natural = _rates(f, m)
    if method == "substitution":
        value = iterates(fishing, natural, substitutions=substitutions).factor[-1]
    else:
        value = _baranov.factor(fishing, natural, method)
    error: Floats = 100 * (value / _baranov.factor(fishing, natural) - 1)
    return error


@labelled("row", catch="row column", m="row column", factor="row column")
def minimum_stock(catch: ArrayLike, m: ArrayLike, *, factor: ArrayLike | None = None) -> Floats:
    """Equation (21): H_m, the part of the first stock that the catches account for.

    Periods run along the last axis. `factor` is each period's f(F, M), by default Nagai's, which
    needs no F. By (20), the first stock is H_m + the last survivors × exp(ΣM).
    """
    c, natural, weight = _checks.broadcast(
        catch=np.atleast_1d(_checks.array("catch", catch)),
        m=_m(m),
        factor=nagai_factor(m) if factor is None else _checks.array("factor", factor),
    )
    total: Floats = (weight * c * np.exp(np.cumsum(natural, axis=-1) - natural)).sum(axis=-1)
    return total


def _m(m: ArrayLike) -> Floats:
    return _checks.array("m", m, at_most=_baranov.MAX_M)


def _rates(f: ArrayLike, m: ArrayLike) -> tuple[Floats, Floats]:
    fishing, natural = _checks.broadcast(f=_checks.array("f", f), m=_m(m))
    return fishing, natural


def _arguments(
    catch: ArrayLike, name: str, fish: ArrayLike, m: ArrayLike, method: str
) -> tuple[Floats, ...]:
    _checks.choice("method", method, _baranov.METHODS)
    number = {name: _checks.array(name, fish, sign="positive", at_most=_MAX_FISH)}
    caught = _checks.array("catch", catch, at_most=_MAX_FISH)
    return _checks.broadcast(catch=caught, **number, m=_m(m))


def _solve(
    k: Floats,
    m: Floats,
    method: str,
    exact: Callable[[Floats, Floats], Floats],
    f_from: Callable[[Floats], Floats],
) -> tuple[Floats, Floats, NDArray[np.int64]]:
    count = np.zeros(k.shape, dtype=np.int64)
    if method == "exact":
        f = exact(k, m)[()]
        return f, _baranov.factor(f, m), count[()]
    factor = _baranov.factor(k, m, "pope" if method == "pope" else "nagai")  # Step 4.
    # Steps 1 and 3 skip the loop. Each cell stops by itself, as it would alone.
    active = (k > 0) & (m > 0) & (method == "substitution")
    while active.any():
        if count.max() == _MAX_SUBSTITUTIONS:
            place = _checks.first("catch", active)[0]
            raise FishportsError(
                f"substitution does not converge for {place}; use the exact method"
            )
        better = np.where(active, _baranov.factor(f_from(factor), m), factor)
        count += active
        active, factor = abs(better - factor) >= _TOLERANCE, better
    return f_from(factor), factor[()], count[()]
