"""Cohort analysis on Ishioka and Kishida's equations (1)–(5).

Start with `vpa` for a catch-at-age table, or `backward` and `forward` for a single cohort. The
`method` is as in `fishports.catch_equation`. Catches are in numbers, and stocks come in the same
unit. M and F are instantaneous rates.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishports import _baranov, _checks, _vpa, catch_equation
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled
from fishports.labels.parsing import bare_age

__all__ = ["Cohort", "VirtualPopulation", "backward", "forward", "pool_ages", "vpa"]

_BY_PERIOD = dict.fromkeys(["stock", "f", "factor"], "period")
_BY_CELL = dict.fromkeys(["stock", "f", "restarted", "undetermined"], "age year")


@dataclass(frozen=True)
class Cohort:
    """The `stock` (periods,) at the start of each period, and the `survivors` of the last.

    `f` is per unit of time, `factor` is f(F, M), and `minimum_stock` is H_m of (21).
    """

    stock: Floats
    survivors: float
    f: Floats
    factor: Floats
    minimum_stock: float


@dataclass(frozen=True)
class VirtualPopulation:
    """The `stock` at the start of each year and `f` per year, both of shape (ages, years).

    Both are NaN at ages above that year's plus group. `undetermined` marks cells of cohorts that
    were never caught, whose stock is given as 0. `restarted` marks each cohort's last catch where
    only zeros follow it. `lost` (years,) counts each year's survivors that are missing from the
    next year's plus group: it is 0 where the group balances, and negative where fish appear.
    """

    stock: Floats
    f: Floats
    restarted: NDArray[np.bool_]
    undetermined: NDArray[np.bool_] = field(default_factory=lambda: np.zeros((0, 0), bool))
    lost: Floats = field(default_factory=lambda: np.zeros(0))


@labelled(_BY_PERIOD, catch="period", m="period", durations="period")
def forward(
    catch: ArrayLike,
    m: ArrayLike,
    *,
    initial: float,
    durations: ArrayLike = 1.0,
    method: str = "exact",
) -> Cohort:
    """Follow one cohort from its `initial` number through a `catch` of shape (periods,).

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


@labelled(_BY_PERIOD, catch="period", m="period", durations="period")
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
        fish = float(
            _baranov.stock(c[-1], last_f, natural[-1], method) * np.exp(-last_f - natural[-1])
        )
    elif survivors is not None and terminal_f is None:
        fish = _checks.number("survivors", survivors, sign="positive")
    else:
        raise FishportsError("give either the terminal F or the survivors")
    steps = []
    for period in reversed(range(len(c))):
        steps.append(catch_equation.backward(c[period], fish, natural[period], method=method))
        fish = float(steps[-1].stock)
    return _cohort(c, natural, time, steps[::-1])


@labelled(
    _BY_CELL | {"lost": "year"},
    ["age", "year"],
    catch="age year",
    m="age year",
    terminal_f="age",
    oldest_f="year",
)
def vpa(
    catch: ArrayLike,
    m: ArrayLike,
    terminal_f: ArrayLike,
    *,
    oldest_f: ArrayLike | None = None,
    oldest_ratio: float | None = None,
    plus_group: bool = False,
    method: str = "exact",
    ages: Sequence[str] | None = None,
    years: Sequence[str] | None = None,
) -> VirtualPopulation:
    """Back-calculate a `catch` of shape (ages, years), with consecutive ages and years.

    `m` is per year: one value, one for each age, or a table. `terminal_f` is the last year's F, one
    value or one for each age. In earlier years the oldest age's F is `oldest_f` (one value or one a
    year; default: its terminal F), or else `oldest_ratio` × the F of the age before it.

    With `plus_group` a year's last age holds all older fish. Under `oldest_ratio` the survivors of
    the last two ages then make up the next year's plus group (a ratio of 1 is the usual choice in
    Japanese assessments); otherwise `oldest_f` applies to both. The group may change over the
    years: the catch is then NaN at the ages above it.

    A zero catch says nothing about the stock, whatever F is assumed. A cohort that ends in zeros
    is therefore worked back from its last catch, at that age's terminal F, with a warning. If the
    last year has no catch (all 0 or all NaN), `terminal_f` belongs to the year before, and the
    survivors are carried forward. `ages` and `years` are the names to use in messages.
    """
    _checks.choice("method", method, _baranov.METHODS)
    c = _checks.array("catch", catch, ndim=2, at_most=1e100, gaps=True)
    if len(c) < 2:
        raise FishportsError("catch needs at least two ages (rows)")
    if oldest_f is not None and oldest_ratio is not None:
        raise FishportsError("give the oldest age's F either as a value or as a ratio")
    if oldest_ratio is not None:
        oldest_ratio = _checks.number("oldest_ratio", oldest_ratio, sign="positive", at_most=100)
    ages = list(map(bare_age, _names("ages", ages, len(c), "row")))
    years = _names("years", years, c.shape[1], "year column")
    oldest = _oldest_rows(c, plus_group, ages, years)
    present = np.arange(len(c))[:, None] <= oldest
    last = int(max(np.flatnonzero((c > 0).any(axis=0)), default=len(years) - 1))
    problem = _vpa.Problem(
        catch=np.nan_to_num(c),
        m=_m_table(m, ~np.isnan(c)),
        oldest=oldest,
        last=last,
        terminal_f=_terminal_f(terminal_f, len(ages), oldest[last] + 1),
        oldest_f=None if oldest_f is None else _given_f("oldest_f", oldest_f, len(years), "year"),
        ratio=oldest_ratio,
        plus_group=plus_group,
        method=method,
        ages=ages,
        years=years,
    )
    stock, f, restarted = _vpa.back_calculate(problem)
    unsolved = present & (stock == 0)
    _vpa.project_gaps(problem, stock, f)
    lost = _vpa.fish_lost(problem, stock, f)
    undetermined = present & (stock == 0)
    _warn_of_zeros(problem, unsolved & ~undetermined, undetermined)
    _vpa.warn_of_imbalance(problem, lost)
    stock[~present] = f[np.isnan(c)] = np.nan
    return VirtualPopulation(stock, f, restarted, undetermined, lost)


@labelled("age year", catch="age year")
def pool_ages(catch: ArrayLike, rows: int) -> Floats:
    """A `catch` (ages, years) cut to shape (`rows`, years), with all older ages added to the last.

    NaN may stand above a year's plus group, as in `vpa`. Any other NaN makes its sum NaN.
    """
    c = _checks.array("catch", catch, ndim=2, gaps=True)
    count = _checks.whole("rows", rows, at_least=1, at_most=len(c))
    old = c[count - 1 :]
    above_plus_group = np.logical_and.accumulate(np.isnan(old)[::-1])[::-1]
    above_plus_group[0] = False
    return np.vstack([c[: count - 1], np.where(above_plus_group, 0, old).sum(axis=0)])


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


def _terminal_f(value: ArrayLike, ages: int, present: int) -> Floats:
    """The last year may have only the first `present` ages."""
    given = _checks.array("terminal_f", value, ndim=(0, 1), gaps=True)
    if given.size == ages and np.isnan(given[present:]).all():
        given = given[:present]
    if given.size == present:
        given = np.pad(given, (0, ages - present), mode="edge")
    return _given_f("terminal_f", given, ages, "age")


def _m_table(m: ArrayLike, needed: NDArray[np.bool_]) -> Floats:
    shape = needed.shape
    values = _checks.array("m", m, ndim=(0, 1, 2), at_most=_baranov.MAX_M, gaps=True)
    if values.ndim < 2:
        values = _checks.each("m", values, shape[0], "age")[:, None]
    elif values.shape not in (shape, (shape[0], 1), (1, shape[1])):
        raise FishportsError(f"m has shape {values.shape}, but catch has shape {shape}")
    values = np.broadcast_to(values, shape)
    _checks.require("m", values, ~(np.isnan(values) & needed), "must be a finite number")
    return np.where(needed, values, 0)


def _names(name: str, given: Sequence[str] | None, count: int, default: str) -> list[str]:
    if given is None:
        return [f"{default} {i + 1}" for i in range(count)]
    if len(given) != count:
        raise FishportsError(f"catch has {count} {name}, but {len(given)} are named")
    return [str(label) for label in given]


def _oldest_rows(c: Floats, plus_group: bool, ages: list[str], years: list[str]) -> list[int]:
    """The row of each year's oldest age. NaN may stand only above it, or fill the last year."""
    oldest: list[int] = []
    for year, gaps in enumerate(np.isnan(c).T):
        count = int((~gaps).sum())
        if count == 0 and 0 < year == len(years) - 1:
            oldest.append(oldest[-1])
        elif count == len(ages) or (plus_group and count >= 2 and not gaps[:count].any()):
            oldest.append(count - 1)
        else:
            raise FishportsError(
                f"the catch at age {ages[gaps.argmax()]} in {years[year]} is missing; only the "
                "ages above a plus group, and the whole of the last year, may be"
            )
    return oldest


def _warn_of_zeros(
    problem: _vpa.Problem, projected: NDArray[np.bool_], undetermined: NDArray[np.bool_]
) -> None:
    fished = problem.last + 1
    if fished < len(problem.years):
        _checks.warn(
            f"there is no catch after {problem.years[problem.last]}, so the terminal F is used in "
            "that year; its survivors are carried forward, and later recruits are not determined"
        )
    if count := int(projected[:, :fished].sum()):
        _checks.warn(
            f"a zero catch cannot start the back-calculation: {count} such cell(s) are "
            "projected from their cohort's last catch, which rests on a given F"
        )
    if cells := np.argwhere(undetermined[:, :fished]).tolist():
        age, year = cells[0]
        _checks.warn(
            f"{len(cells)} cell(s), such as age {problem.ages[age]} in {problem.years[year]}, "
            "belong to cohorts that were never caught: their stock is not determined, and counts "
            "as 0"
        )
