"""Salmon return rates when the ages of the returning fish are unknown.

Akamine, Nose and Shimizu, "A method of estimating salmon returning rate when the age
compositions of returned groups are unknown". Start with `estimate`.

`returns` holds n consecutive years, R_5 to R_(n+4). Results hold n year classes, C_1 to C_n, in
the unit of the returns: element i is the class released four years before `returns[i]`. `shares`
are (t2, t3, t4, t5), the parts of a class that return at ages 2 to 5: one set for all, or shape
(n, 4) for a set a class.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import RETURN_LAG, labelled
from fishports.labels.parsing import parse_all

__all__ = [
    "AgedClasses",
    "LastReturnLine",
    "Sensitivity",
    "YearClasses",
    "estimate",
    "from_age_composition",
    "inverse",
    "last_return_line",
    "return_rates",
    "sensitivity",
    "share_matrix",
    "simple",
]

_AGES = (2, 3, 4, 5)
_SUM_TOLERANCE = 0.02  # Four shares, each rounded to two decimals.
_MAX_YEARS = 2000
_AGED_AXES = dict.fromkeys(["returned", "by_age", "shares", "complete"], "year_class age")


@dataclass(frozen=True)
class YearClasses:
    """`returned`, the fish C_i of each class, solved from `corrected`, the right side r of (2)."""

    returned: Floats
    corrected: Floats


@dataclass(frozen=True)
class AgedClasses:
    """The result of (4) and (5), a row a class.

    `by_age` (n, ages) is NaN where that return falls outside the data. For such a class `complete`
    is false, `returned` is the part seen (C*), and `shares` is NaN.
    """

    returned: Floats
    by_age: Floats
    shares: Floats
    complete: NDArray[np.bool_]


@dataclass(frozen=True)
class LastReturnLine:
    """Equation (13): C_i = `intercept[i]` + `slope[i]` × θ, where θ is the last return R*.

    `feasible` is the range of θ within 0..R that leaves no class negative, or None.
    """

    intercept: Floats
    slope: Floats
    feasible: tuple[float, float] | None


@dataclass(frozen=True)
class Sensitivity:
    """How the estimates answer to their inputs.

    `inverse[i, j]` is the change in class i for one more fish in corrected return j.
    `to_shares[i, k]` is the derivative of class i by the share of age k + 2, with r and the
    other shares held. `condition` is the matrix's condition number in the 1-norm.
    """

    inverse: Floats
    to_shares: Floats
    condition: float


@labelled({"returned": "year_class", "corrected": "year"}, returns="year")
def estimate(returns: ArrayLike, shares: ArrayLike, *, correct_edges: bool = True) -> YearClasses:
    """Solve (2) by the banded elimination (6)–(9).

    The first return and the last two include fish of classes outside the series.
    `correct_edges` removes them as in Table 2: × (1 − t5), × (1 − t2) and × (t4 + t5).
    Negative estimates are kept, as in the paper, with a warning.
    """
    r = _returns(returns)
    return _solve(r, _shares(shares, len(r)), correct_edges, None)


@labelled({"returned": "year_class", "corrected": "year"}, returns="year")
def simple(
    returns: ArrayLike,
    shares: ArrayLike,
    *,
    correct_edges: bool = True,
    last_return: float | None = None,
) -> YearClasses:
    """The simple method (10)–(11), in which all fish return at ages 3 and 4.

    `shares` is (t3, t4), or all four, from which t3 and t4 are scaled to sum to 1. The edge
    correction is the last return × t4, unless `last_return` gives θ of (13), in fish.
    """
    r = _returns(returns)
    return _solve(r, np.tile(_two_shares(shares), (len(r), 1)), correct_edges, last_return)


@labelled({"intercept": "year_class", "slope": "year_class"}, returns="year")
def last_return_line(returns: ArrayLike, shares: ArrayLike) -> LastReturnLine:
    """Equation (13): the simple method's estimates as straight lines in the last return.

    A_i is R_(i+4)/t4 − Q·A_(i+1), which follows from (11); the paper divides both terms by t4.
    """
    r, t = _returns(returns), _two_shares(shares)
    intercept = _eliminate(np.append(r[:-1], 0), np.tile(t, (len(r), 1)))
    slope = (-t[1] / t[2]) ** np.arange(len(r) - 1, -1, -1) / t[2]
    low = np.max(-intercept[slope > 0] / slope[slope > 0], initial=0)
    high = np.min(-intercept[slope < 0] / slope[slope < 0], initial=r[-1])
    possible = low <= high and (intercept[slope == 0] >= 0).all()
    return LastReturnLine(intercept, slope, (abs(float(low)), float(high)) if possible else None)


@labelled(_AGED_AXES, ["age"], returns="year", composition="year age")
def from_age_composition(
    returns: ArrayLike, composition: ArrayLike, *, ages: Sequence[int | str] = _AGES
) -> AgedClasses:
    """Equations (4) and (5), for returns whose ages are known.

    `composition` (n, ages) gives each year's return by age, as proportions or as counts. `ages`
    names its columns: the paper has 2 to 5.
    """
    r = _returns(returns)
    aged = _checks.array("composition", composition, ndim=2)
    numbers = [label.low for label in parse_all([str(age) for age in ages]) or []]
    if not numbers or len(set(numbers)) < len(numbers) or any(age % 1 for age in numbers):
        raise FishportsError(f"ages must be different whole numbers, but are {list(ages)}")
    if aged.shape != (len(r), len(numbers)):
        raise FishportsError(
            f"composition must have a row for each of {len(r)} returns and a column for each of "
            f"ages {ages[0]} to {ages[-1]}, but has shape {aged.shape}"
        )
    totals = aged.sum(axis=1)
    _checks.require("composition", totals, (totals > 0) | (r == 0), "must sum to more than 0")
    fish = aged * (r / np.where(totals > 0, totals, 1))[:, None]
    rows = np.arange(len(r))[:, None] + np.array(numbers, dtype=int) - RETURN_LAG
    seen = (rows >= 0) & (rows < len(r))
    by_age = np.where(seen, np.take_along_axis(fish, np.where(seen, rows, 0), axis=0), np.nan)
    whole = by_age.sum(axis=1)
    shares = by_age / np.where(whole > 0, whole, np.nan)[:, None]
    return AgedClasses(np.nansum(by_age, axis=1), by_age, shares, ~np.isnan(whole))


@labelled("year", returned="year", released="year")
def return_rates(returned: ArrayLike, released: ArrayLike) -> Floats:
    """P_i = C_i / E_i for each year class, as a fraction. Both have shape (n,) and one unit."""
    c = _checks.array("returned", returned, ndim=1, sign="any")
    e = _checks.array("released", released, ndim=1, sign="positive")
    _checks.same_length(returned=c, released=e)
    if (impossible := c > e).any():
        first = impossible.argmax()
        _checks.warn(
            f"the return rate is above 1 in {impossible.sum()} year class(es), and is "
            f"{c[first] / e[first]:.4g} in class {first + 1}: more fish return than were released; "
            "are both in the same unit?"
        )
    return c / e


def share_matrix(shares: ArrayLike, years: int) -> Floats:
    """The matrix T of (2), or T4 of (3): returns in rows, year classes in columns."""
    return _matrix(_shares(shares, _checks.whole("years", years, at_least=1, at_most=_MAX_YEARS)))


@labelled("column row", matrix="row column")
def inverse(matrix: ArrayLike) -> Floats:
    """Invert as the paper's program does: in one array, without pivoting.

    The work is done on a copy. It suits matrices like T, whose diagonal is large.
    """
    a = _checks.array("matrix", matrix, ndim=2, sign="any")
    n = len(a)
    if a.shape != (n, n):
        raise FishportsError(f"matrix must be square, but has shape {a.shape}")
    # Each cleared element's place is reused for the element of the inverse that it creates.
    for j in range(n):
        _check_pivot(a[j, j], j)
        factors = a[j + 1 :, j] / a[j, j]
        a[j + 1 :] -= np.outer(factors, a[j])
        a[j + 1 :, j] = -factors
    pivots = a.diagonal().copy()
    np.fill_diagonal(a, 1)
    a /= pivots[:, None]
    for j in range(1, n):
        factors = a[:j, j].copy()
        a[:j, j] = 0
        a[:j] -= np.outer(factors, a[j])
    return a


@labelled({"inverse": "year_class year", "to_shares": "year_class share"}, returns="year")
def sensitivity(
    returns: ArrayLike, shares: ArrayLike, *, correct_edges: bool = True
) -> Sensitivity:
    """What the inverse shows: c = T⁻¹r, so a change ΔT moves the estimates by −T⁻¹ ΔT c."""
    r = _returns(returns)
    t = _shares(shares, len(r))
    c = _eliminate(_corrected(r, t) if correct_edges else r, t)
    matrix = _matrix(t)
    try:
        t_inverse = np.linalg.inv(matrix).astype(np.float64)
    except np.linalg.LinAlgError:
        raise FishportsError("these shares make the matrix singular") from None
    moved = np.column_stack([np.eye(len(r), k=4 - age) @ c for age in _AGES])
    condition = np.linalg.norm(matrix, 1) * np.linalg.norm(t_inverse, 1)
    return Sensitivity(t_inverse, -t_inverse @ moved, float(condition))


def _returns(returns: ArrayLike) -> Floats:
    r = _checks.array("returns", returns, ndim=1)
    if not 3 <= len(r) <= _MAX_YEARS:
        raise FishportsError(f"returns must cover 3 to {_MAX_YEARS} years, but covers {len(r)}")
    return r


def _shares(shares: ArrayLike, years: int) -> Floats:
    t = _checks.array("shares", shares, ndim=(1, 2))
    if t.shape not in ((4,), (years, 4)):
        raise FishportsError(
            "shares must be four values, for ages 2, 3, 4 and 5, or four for each of "
            f"{years} year classes, but has shape {t.shape}"
        )
    totals = t.sum(axis=-1)
    _checks.require(
        "the sum of the shares", totals, abs(totals - 1) <= _SUM_TOLERANCE + 1e-12, "must be 1"
    )
    return np.broadcast_to(t, (years, 4))


def _two_shares(shares: ArrayLike) -> Floats:
    t = _checks.array("shares", shares, ndim=1)
    if len(t) not in (2, 4):
        raise FishportsError(f"shares must be (t3, t4) or (t2, t3, t4, t5), but has {len(t)}")
    t3, t4 = _shares(np.pad(t, 1) if len(t) == 2 else t, 1)[0, 1:3]
    if t4 == 0:
        raise FishportsError("the share of age 4 must be greater than 0")
    return np.array([0, t3, t4, 0] if len(t) == 2 else [0, t3 / (t3 + t4), t4 / (t3 + t4), 0])


def _matrix(t: Floats) -> Floats:
    bands = [np.eye(len(t), k=4 - age) * t[:, k] for k, age in enumerate(_AGES)]
    return np.asarray(sum(bands), dtype=np.float64)


def _corrected(r: Floats, t: Floats) -> Floats:
    corrected = r.copy()
    corrected[0] *= 1 - t[0, 3]
    corrected[-2] *= 1 - t[-1, 0]
    corrected[-1] *= t[-1, 2] + t[-1, 3]
    return corrected


def _check_pivot(pivot: float, row: int) -> None:
    if pivot == 0:
        raise FishportsError(
            f"elimination meets a zero on the diagonal in row {row + 1}; the method does not "
            "exchange rows, and needs the largest values (the share of age 4) on the diagonal"
        )


def _eliminate(r: Floats, t: Floats) -> Floats:
    n = len(r)
    t2, t3, t4, t5 = np.pad(t, ((0, 2), (0, 0))).T.tolist()
    right, c = r.tolist(), [0.0] * (n + 2)
    _check_pivot(t4[0], 0)
    for i in range(1, n):  # (7)
        p = t5[i - 1] / t4[i - 1]
        t4[i] -= p * t3[i]
        t3[i + 1] -= p * t2[i + 1]
        right[i] -= p * right[i - 1]
        _check_pivot(t4[i], i)
    for i in reversed(range(n)):  # (9)
        c[i] = (right[i] - t3[i + 1] * c[i + 1] - t2[i + 2] * c[i + 2]) / t4[i]
    if not np.isfinite(c).all():
        raise FishportsError("the estimates overflow: the share of age 4 is too small")
    return np.array(c[:n])


def _solve(r: Floats, t: Floats, correct_edges: bool, last: float | None) -> YearClasses:
    corrected = _corrected(r, t) if correct_edges else r
    if last is not None:
        corrected[-1] = _checks.number("last_return", last, at_most=r[-1])
    returned = _eliminate(corrected, t)
    if last is not None:  # At the end of its range, θ makes a class 0 but for rounding.
        returned[abs(returned) < 1e-9 * r.max()] = 0
    if t.mean(axis=0).argmax() != 2:
        _checks.warn(
            "age 4 does not have the largest share, so errors grow from one year class to the "
            "next and the estimates are unstable"
        )
    if negative := int((returned < 0).sum()):
        _checks.warn(
            f"{negative} of {len(r)} year classes are estimated below zero: the shares do not "
            "hold in every year. The values are kept as computed"
        )
    return YearClasses(returned, corrected)
