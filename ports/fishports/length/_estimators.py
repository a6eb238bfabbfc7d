"""The three routes from a simulated catch to the stock at length (chapter V).

Each returns the stock, classes by years, and whether a fit gave a warning.
"""

import numpy as np

from fishports import cohort
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.length.ageing import age_length_key, ages_to_lengths
from fishports.length.generator import DataSet, Scenario
from fishports.length.mixture import quiet_mixture
from fishports.length.population import quiet_lpa

_AGED_A_YEAR = 100
_FINER = 10  # the mixture sees lengths in classes this many times narrower


def by_lpa(scenario: Scenario, data: DataSet, full_class: int, free: bool) -> tuple[Floats, bool]:
    f, s = _mean_rates(scenario)
    last_f, top = f[-1] * s[full_class - 1], s[-1] / s[full_class - 1]
    given_f, given_top = (None, None) if free else (last_f, top)
    fit = quiet_lpa(
        data.catch,
        data.transition,
        scenario.m,
        full_class,
        given_f,
        given_top,
        "least-squares",
        last_f,
    )
    return fit.stock, bool(fit.warnings)


def by_key(scenario: Scenario, data: DataSet, rng: np.random.Generator) -> tuple[Floats, bool]:
    """A key from 100 animals of each year's catch. All years together give the lengths at age."""
    catch = np.empty((scenario.max_age, scenario.years))
    samples = []
    for year, (lengths, ages) in enumerate(zip(data.caught_lengths, data.caught_ages, strict=True)):
        chosen = rng.permutation(len(ages))[:_AGED_A_YEAR]
        samples.append((lengths[chosen], ages[chosen]))
        aged = np.zeros((scenario.classes, scenario.max_age))
        group = np.searchsorted(data.limits, lengths[chosen], side="right") - 1
        np.add.at(aged, (group, ages[chosen] - 1), 1)
        catch[:, year] = age_length_key(data.catch[:, year], aged, borrow=True).numbers
    length, age = (np.concatenate(part) for part in zip(*samples, strict=True))
    means, sds = _curve(scenario), np.zeros(scenario.max_age)  # an age never aged has no catch
    for a in np.unique(age):
        means[a - 1], sds[a - 1] = length[age == a].mean(), length[age == a].std()
    return _through_vpa(scenario, data, catch, means, sds), False


def by_mixture(scenario: Scenario, data: DataSet) -> tuple[Floats, bool]:
    """A mixture for all of each year's catch, started from the mean growth curve."""
    catch, means, sds = np.empty((3, scenario.max_age, scenario.years))
    width, warned = scenario.class_width / _FINER, False
    for year, lengths in enumerate(data.caught_lengths):
        if not lengths.size:
            raise FishportsError(f"no animal was caught in year {year + 1}")
        counts = np.bincount((lengths / width).astype(np.intp), minlength=scenario.classes * _FINER)
        fit = quiet_mixture(counts, width * np.arange(len(counts) + 1), _curve(scenario))
        catch[:, year] = fit.proportions * data.catch[:, year].sum()
        means[:, year], sds[:, year] = fit.means, fit.sds
        warned |= bool(fit.warnings)
    return _through_vpa(scenario, data, catch, means, sds), warned


def _through_vpa(
    scenario: Scenario, data: DataSet, catch: Floats, means: Floats, sds: Floats
) -> Floats:
    f, s = _mean_rates(scenario)
    s_at_age = s[np.searchsorted(data.limits, _curve(scenario), side="right") - 1]
    # Pope starts each cohort from the exact catch equation. These F make `vpa` do the same.
    fishing, m = np.outer(s_at_age, f), scenario.m
    share = -np.expm1(-fishing - m) * fishing / (fishing + m)
    given = -np.log(np.maximum(1 - share * np.exp(m / 2), 1e-9))
    # An age that the sample missed has no survivors. An exact 0 would restart the cohort instead.
    catch = np.maximum(catch, 1e-9)
    numbers = cohort.vpa(catch, m, given[:, -1], oldest_f=given[-1], method="pope").stock
    return ages_to_lengths(numbers, means, np.maximum(sds, 1e-9), data.limits)


def _mean_rates(scenario: Scenario) -> tuple[Floats, Floats]:
    return np.full(scenario.years, scenario.f), np.full(scenario.classes, scenario.selectivity)


def _curve(scenario: Scenario) -> Floats:
    lengths: Floats = -scenario.l_inf * np.expm1(-scenario.k * np.arange(1, scenario.max_age + 1))
    return lengths
