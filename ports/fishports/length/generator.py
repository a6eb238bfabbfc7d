"""The individual-based data generator, equations (43)-(53), and the paper's series of settings.

Where the paper is silent: animals recruit at age 1 and leave after `max_age`; the top class is
open; and P comes from a separate sample of animals followed through every age.
"""

import re
from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.length import transition

Integers = NDArray[np.intp]

_MOST_LENGTHS = 20_000_000
_LEAST = {"years": 2, "max_age": 2, "classes": 2, "sample_size": 2, "method": 1}
_MOST = {"years": 200, "max_age": 200, "classes": 200, "sample_size": 50_000, "method": 2}
_POSITIVE = {"recruits", "m", "class_width", "f", "selectivity", "l_inf", "k"}


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The generator's settings. The defaults are the error-free A series of Table 2.

    `f` is one mean or one for each year, `selectivity` one or one for each class. Each `cv_` is a
    coefficient of variation; `cv_fishing` is that of each cell's F about f·s. A length scatters
    about its curve with s.d. `sd_intercept` + `sd_slope` × length. P is made by `method` 1 or 2
    from `sample_size` animals.
    """

    years: int = 10
    max_age: int = 5
    recruits: float = 5000
    cv_recruits: float = 0
    m: float = 0.62
    cv_m: float = 0
    class_width: float = 10
    classes: int = 10
    f: float | tuple[float, ...] = 0.3
    cv_f: float = 0
    selectivity: float | tuple[float, ...] = 1.0
    cv_selectivity: float = 0
    cv_fishing: float = 0
    l_inf: float = 130
    k: float = 0.25
    cv_l_inf: float = 0
    cv_k: float = 0
    sd_intercept: float = 0
    sd_slope: float = 0
    method: int = 1
    sample_size: int = 100

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = getattr(self, name)
            if name in _LEAST:
                value = _checks.whole(name, value, at_least=_LEAST[name], at_most=_MOST[name])
            elif name in ("f", "selectivity") and np.ndim(value):
                value = tuple(_checks.array(name, value, ndim=1, sign="positive").tolist())
                if len(value) != (size := self.years if name == "f" else self.classes):
                    raise FishportsError(f"{name} needs 1 or {size} values, but has {len(value)}")
            else:
                sign: _checks.Sign = "positive" if name in _POSITIVE else "nonnegative"
                most = 2 if name.startswith("cv_") else None
                value = _checks.number(name, value, sign=sign, at_most=most)
            object.__setattr__(self, name, value)
        if self.recruits * (self.years + self.max_age) * self.max_age > _MOST_LENGTHS:
            raise FishportsError(
                f"recruits × (years + max_age) × max_age may be at most {_MOST_LENGTHS:,}"
            )


@dataclass(frozen=True)
class DataSet:
    """One simulated fishery. `catch` (53), true `stock` and true `fishing` are classes by years.

    `caught_lengths` and `caught_ages` hold, for each year, the animals that were caught.
    """

    catch: Floats
    stock: Floats
    fishing: Floats
    transition: Floats
    limits: Floats
    caught_lengths: tuple[Floats, ...]
    caught_ages: tuple[Integers, ...]


_VARIED = {
    "R": ("cv_recruits",),
    "M": ("cv_m",),
    "F": ("cv_f",),
    "S": ("cv_selectivity",),
    "G": ("cv_fishing",),
    "P": ("cv_l_inf", "cv_k"),
    "A": ("sd_intercept",),
    "B": ("sd_slope",),
    "T": ("sample_size",),
}


def series(name: str) -> Scenario:
    """The paper's settings by name: "A" and "B" (Table 2), "table3", or a code such as "AG10".

    A code's second letter is what varies: R recruits, M, F the yearly f, S selectivity, G each
    cell's F, P growth, B `sd_slope` (all in per cent), A `sd_intercept`, T the sample in tens.
    """
    code = str(name).strip().upper()
    if code == "TABLE3":
        return replace(series("B"), cv_l_inf=0.025, cv_k=0.025)
    if not (parts := re.fullmatch(r"([AB])(?:([RMFSGPABT])([0-9]{2}))?", code)):
        raise FishportsError(
            f"there is no series {name!r}: use A, B, table3, or A or B with one of the letters "
            f"{''.join(_VARIED)} and two digits, as in AG10"
        )
    base, letter, level = parts.groups()
    settings = {key: 0.05 for each in "RMFSGP" for key in _VARIED[each] if base == "B"}
    if letter:
        value = int(level) * 10 if letter == "T" else int(level) / (1 if letter == "A" else 100)
        settings |= dict.fromkeys(_VARIED[letter], value)
    return Scenario(**settings)  # type: ignore[arg-type]


def generate(scenario: Scenario, *, seed: int | np.random.Generator = 0) -> DataSet:
    """Follow every animal through the years. One seed always gives one data set."""
    rng = seed if isinstance(seed, np.random.Generator) else np.random.default_rng(check_seed(seed))
    years, classes, max_age = scenario.years, scenario.classes, scenario.max_age
    f = _lognormal(rng, np.broadcast_to(scenario.f, years), scenario.cv_f)  # (44)
    s = _lognormal(rng, np.broadcast_to(scenario.selectivity, classes), scenario.cv_selectivity)
    fishing = _lognormal(rng, np.outer(s, f), scenario.cv_fishing)  # (43), (46)
    z = fishing + _lognormal(rng, np.full(fishing.shape, scenario.m), scenario.cv_m)  # (47)
    dying = -np.expm1(-z)

    # Cohorts born before the first year have met natural mortality only.
    born = np.arange(1 - max_age, years)
    recruits = rng.normal(scenario.recruits, scenario.recruits * scenario.cv_recruits, len(born))
    sizes = np.rint(np.maximum(recruits, 0) * np.exp(scenario.m * np.minimum(born, 0)))  # (48)
    cohort = np.repeat(born, sizes.astype(np.intp))
    histories = _histories(rng, scenario, len(cohort))
    alive = np.ones(len(cohort), dtype=np.bool_)

    limits = scenario.class_width * np.arange(classes, dtype=np.float64)
    numbers = np.empty(fishing.shape)
    caught_lengths, caught_ages = [], []
    for year in range(years):
        here = rng.permutation(np.flatnonzero(alive & (cohort <= year) & (cohort > year - max_age)))
        age = year - cohort[here] + 1
        length = histories[here, age - 1]
        group = np.searchsorted(limits, length, side="right") - 1  # (25)
        numbers[:, year] = np.bincount(group, minlength=classes)
        # By class, then age. NumPy sorts 16-bit keys by radix, which is much the quickest.
        order = np.argsort((group * max_age + age).astype(np.uint16), kind="stable")
        dead = order[_evenly(group[order], dying[:, year])]
        caught = dead[_evenly(group[dead], fishing[:, year] / z[:, year])]
        alive[here[dead]] = False
        caught_lengths.append(length[caught])
        caught_ages.append(age[caught])

    sample = _histories(rng, scenario, scenario.sample_size)
    if scenario.method == 1:
        p = transition.transition_from_histories(sample, limits)
    else:
        lines = transition.growth_lines(sample.mean(axis=0), sample.std(axis=0, ddof=1))
        p = transition.transition_from_growth(lines, limits)
    catch = numbers * dying * fishing / z  # (53)
    return DataSet(catch, numbers, fishing, p, limits, tuple(caught_lengths), tuple(caught_ages))


def check_seed(seed: int) -> int:
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise FishportsError(f"seed must be a whole number from 0, but is {seed!r}")
    return int(seed)


def _lognormal(rng: np.random.Generator, mean: Floats, cv: float) -> Floats:
    """The paper's LN(mean, s.d.), read as the moments of the value and not of its logarithm."""
    variance = np.log1p(cv * cv)
    values: Floats = mean * rng.lognormal(-variance / 2, np.sqrt(variance), mean.shape)
    return values


def _histories(rng: np.random.Generator, scenario: Scenario, count: int) -> Floats:
    """Equations (49)-(52): lengths, animals by ages. A draw below 0 counts as 0."""
    l_inf = rng.normal(scenario.l_inf, scenario.l_inf * scenario.cv_l_inf, (count, 1)).clip(0)
    k = rng.normal(scenario.k, scenario.k * scenario.cv_k, (count, 1)).clip(0)
    curve = -l_inf * np.expm1(-k * np.arange(1, scenario.max_age + 1))
    lengths: Floats = rng.normal(curve, scenario.sd_intercept + scenario.sd_slope * curve).clip(0)
    return lengths


def _evenly(group: Integers, share: Floats) -> NDArray[np.bool_]:
    """Pick each class's `share` of its animals, to the nearest whole one, at even steps.

    The animals are sorted by class and then age, so the ages lose in proportion, as the paper says.
    """
    rank = np.arange(len(group)) - np.searchsorted(group, group)
    picked: NDArray[np.bool_] = np.floor((rank + 1) * share[group] + 0.5) > np.floor(
        rank * share[group] + 0.5
    )
    return picked
