"""Age-structured matrix models of a fished population.

Tanaka, "A matrix model for population dynamics of Biwa salmon, Oncorhynchus masou rhodurus".
Start with `biwa_model`, and call the methods of the `Model`.

Vectors run from age 0, and may have any length from 2 (the paper has 6). `death` is D, the
fraction of each age that dies naturally in a year. A `harvest` rate is E = C/N. No fish outlives
the oldest age.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled

__all__ = ["Model", "Projection", "basic_model", "biwa_model", "combined_model", "steady_b"]

_MAX_AGES = 500
_MAX_YEARS = 10_000
_SLACK = 1e-12  # 1 − 0.7 − 0.3 need not be 0 in binary.


@dataclass(frozen=True)
class Projection:
    """`stock` (ages, years + 1), whose first column is the start, and `catch` (ages, years)."""

    stock: Floats
    catch: Floats


@dataclass(frozen=True)
class Model:
    """Made by `biwa_model`, `combined_model` or `basic_model`, which differ only in the young.

    Next year's age 0 is `births_per_fish` · N + `births_per_survivor` · ((1 − D)N − C).
    """

    death: Floats
    births_per_fish: Floats
    births_per_survivor: Floats

    @labelled("age age", harvest="age")
    def matrix(self, harvest: ArrayLike = 0.0) -> Floats:
        """The transition matrix of (10); with no harvest, that of (9)."""
        ages = len(self.death)
        survival = self._survivors(np.ones(ages), _checks.each("harvest", harvest, ages, "age"))
        matrix = np.diag(survival[:-1], k=-1)
        matrix[0] = self.births_per_fish + self.births_per_survivor * survival
        return matrix

    @labelled(harvest="age")
    def growth_rate(self, harvest: ArrayLike = 0.0) -> float:
        """λ, the factor by which the population grows each year in the long run."""
        # Of eigenvalues equal in size, as when all fish spawn at one age, λ is the real one.
        return float(np.linalg.eigvals(self.matrix(harvest)).real.max())

    @labelled("age", harvest="age")
    def stable_ages(self, harvest: ArrayLike = 0.0) -> Floats:
        """The age composition that is kept from year to year. It sums to 1."""
        rate = self.growth_rate(harvest)
        if rate <= 0:
            raise FishportsError("no fish lives to reproduce, so there is no stable composition")
        numbers: Floats = np.cumprod(np.append(1.0, self.matrix(harvest).diagonal(-1) / rate))
        numbers /= numbers.sum()
        return numbers

    @labelled(
        {"stock": "age step", "catch": "age year"},
        stock="age",
        catch="age year",
        harvest="age year",
    )
    def project(
        self,
        stock: ArrayLike,
        *,
        years: int | None = None,
        catch: ArrayLike | None = None,
        harvest: ArrayLike | None = None,
    ) -> Projection:
        """Project under catches, as in (1), (4) and (9), or under harvest rates, as in (10).

        Either is one value, one for each age, or a table (ages, years), which makes `years`
        unnecessary. A catch larger than the fish that survive natural death is an error.
        """
        if catch is not None and harvest is not None:
            raise FishportsError("give either catches or harvest rates, not both")
        start = _checks.array("stock", stock, ndim=1)
        _checks.same_length(stock=start, death=self.death)
        if catch is not None:
            taken = _schedule("catch", catch, len(start), years)
        else:
            taken = _schedule("harvest", 0.0 if harvest is None else harvest, len(start), years)
        n = np.column_stack([start, np.zeros_like(taken)])
        for year in range(taken.shape[1]):
            if catch is None:
                self._survivors(np.ones(len(start)), taken[:, year], year)
                taken[:, year] *= n[:, year]
            alive = self._survivors(n[:, year], taken[:, year], year)
            with np.errstate(over="ignore"):
                young = self.births_per_fish @ n[:, year] + self.births_per_survivor @ alive
            if not young < 1e300:
                raise FishportsError(f"the population overflows in year {year + 1}")
            n[:, year + 1] = np.append(young, alive[:-1])
        return Projection(n, taken)

    def _survivors(self, n: Floats, catch: Floats, year: int | None = None) -> Floats:
        available = (1 - self.death) * n
        limit = available.copy()
        if self.births_per_survivor[-1] == 0:
            limit[-1] = n[-1]  # The oldest age's catch does not enter (4), (9) or (10).
        for age in np.flatnonzero(catch > limit + _SLACK * n):
            when = "" if year is None else f" in year {year + 1}"
            raise FishportsError(
                f"at age {age}{when} the catch takes {catch[age]:.6g} of {n[age]:.6g}, but at most "
                f"{limit[age]:.6g} can be caught: D + E must not exceed 1"
            )
        return np.maximum(available - catch, 0)


@labelled(death="age", fecundity="age")
def biwa_model(death: ArrayLike, fecundity: ArrayLike, b: float) -> Model:
    """Equations (9) and (10): the fish that die are the spawners, so r = b·v·D (5).

    `fecundity` is v, the young of a spawner relative to one aged 1 (the paper has v₀ = 0), and
    `b` is the number of age-0 fish from a spawner aged 1.
    """
    d, v = _by_age(death, "fecundity", fecundity)
    return Model(d, _checks.number("b", b, at_most=1e100) * v * d, np.zeros_like(d))


@labelled(death="age", reproduction="age")
def combined_model(death: ArrayLike, reproduction: ArrayLike) -> Model:
    """Akamine's combined model (1)–(3): each survivor leaves `reproduction` young.

    The catch is subtracted, as in (1) and (3); the plus sign in (2) is a misprint.
    """
    d, r = _by_age(death, "reproduction", reproduction)
    return Model(d, np.zeros_like(d), r)


@labelled(death="age")
def basic_model(death: ArrayLike) -> Model:
    """The basic model (4), in which the number at age 0 never changes."""
    d = _death(death)
    return Model(d, np.eye(len(d))[0], np.zeros_like(d))


@labelled(death="age", fecundity="age", harvest="age")
def steady_b(death: ArrayLike, fecundity: ArrayLike, *, harvest: ArrayLike = 0.0) -> float:
    """The b at which (10) has λ = 1: one over the lifetime sum of survival × v × D."""
    matrix = biwa_model(death, fecundity, 1).matrix(harvest)
    lifetime = float(matrix[0] @ np.cumprod(np.append(1.0, matrix.diagonal(-1))))
    if lifetime == 0:
        raise FishportsError("no fish lives to spawn, so no b holds the population steady")
    return 1 / lifetime


def _death(death: ArrayLike) -> Floats:
    d = _checks.array("death", death, ndim=1, at_most=1)
    if not 2 <= len(d) <= _MAX_AGES:
        raise FishportsError(f"death must cover 2 to {_MAX_AGES} ages, but covers {len(d)}")
    return d


def _by_age(death: ArrayLike, name: str, births: ArrayLike) -> tuple[Floats, Floats]:
    d, values = _death(death), _checks.array(name, births, ndim=1, at_most=1e100)
    _checks.same_length(death=d, **{name: values})
    return d, values


def _schedule(name: str, value: ArrayLike, ages: int, years: int | None) -> Floats:
    values = _checks.array(name, value, ndim=(0, 1, 2))
    if values.ndim == 2:
        if len(values) != ages or years not in (None, values.shape[1]):
            raise FishportsError(
                f"{name} must have {ages} ages in rows and {years or 'the'} years in columns, "
                f"but has shape {values.shape}"
            )
        return values
    if years is None:
        raise FishportsError("give the number of years to project")
    count = _checks.whole("years", years, at_least=1, at_most=_MAX_YEARS)
    return np.repeat(_checks.each(name, values, ages, "age")[:, None], count, axis=1)
