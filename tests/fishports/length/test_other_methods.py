"""The methods that the paper compares LPA with."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.stats import norm

from fishports import length
from fishports.errors import FishportsError, FishportsWarning

pytestmark = pytest.mark.filterwarnings("error")


def test_jones_gives_the_hake_f(fish):
    lower, _, catch, shipped = fish("lca_hake")
    found = length.jones(catch, lower, l_inf=130, k=0.1, m=0.28, terminal_exploitation=0.5)
    assert found.f.round(2).tolist() == shipped.tolist()


def test_jones_recovers_a_steady_state():
    limits = np.arange(10, 80, 1.0)
    numbers = 1e6 * np.exp(0.7 * np.log(1 - limits / 100) / 0.3)
    catch = 0.5 / 0.7 * (numbers - np.append(numbers[1:], 0))
    found = length.jones(catch, limits, l_inf=100, k=0.3, m=0.2, terminal_exploitation=0.5 / 0.7)
    assert_allclose(found.stock, numbers, rtol=1e-3)
    assert_allclose(found.f, 0.5, rtol=0.02)


def test_the_key_gives_the_snapper_ages(fish):
    _, measured, *aged = fish("alk_snapper")
    _, proportions, se = fish("alk_snapper_expected")
    found = length.age_length_key(measured, np.transpose(aged))
    assert found.proportions.round(4).tolist() == proportions.tolist()
    assert found.se.round(4).tolist() == se.tolist()


def test_a_borrowed_key_is_the_same_as_joined_classes():
    borrowed = length.age_length_key([10, 30, 60], [[0, 0], [3, 1], [1, 4]], borrow=True)
    joined = length.age_length_key([40, 60], [[3, 1], [1, 4]])
    assert_allclose(borrowed.numbers, [42, 58])
    assert_allclose(borrowed.se, joined.se)


@pytest.fixture
def pike(fish):
    (upper, counts), (shares, means, sds) = fish("mix_pike65"), fish("mix_pikepar")
    start = {"means": means, "sds": sds, "proportions": shares}
    return {"counts": counts, "edges": np.append(-np.inf, upper), **start}


def test_the_pike_mixture_is_near_the_known_ages(pike, fish):
    lengths, ages = fish("mix_pikeraw")
    found = length.normal_mixture(**pike, spread="proportional")
    assert_allclose(found.proportions, [np.mean(ages == a) for a in range(1, 6)], atol=0.04)
    assert_allclose(found.means, [lengths[ages == a].mean() for a in range(1, 6)], rtol=0.06)
    assert found.p_value > 0.05


def test_free_sds_fit_the_pike_better_but_miss_the_ages_and_warn(pike, fish):
    with pytest.warns(FishportsWarning, match="component 1 has shrunk"):
        free = length.normal_mixture(**pike)
    assert free.deviance < length.normal_mixture(**pike, spread="proportional").deviance
    assert abs(free.proportions[2] - np.mean(fish("mix_pikeraw")[1] == 3)) > 0.3


@pytest.mark.parametrize(
    ("spread", "sds"), [("free", [2, 5, 3]), ("equal", [4, 4, 4]), ("proportional", [2, 3.5, 5])]
)
def test_an_exact_mixture_is_recovered(spread, sds):
    edges = np.concatenate([[-np.inf], np.arange(14, 62, 2), [np.inf]])
    counts = 1000 * np.diff(norm.cdf(edges[:, None], [20, 35, 50], sds), axis=0) @ [0.5, 0.3, 0.2]
    found = length.normal_mixture(counts, edges, means=[55, 17, 33], spread=spread)
    assert_allclose(found.proportions, [0.5, 0.3, 0.2], rtol=1e-4)
    assert_allclose(found.means, [20, 35, 50], rtol=1e-4)
    assert_allclose(found.sds, sds, rtol=1e-4)
    assert_allclose(found.expected.sum(axis=1), counts, rtol=1e-3)


def test_ages_are_shared_among_lengths():
    found = length.ages_to_lengths([[100, 0], [40, 40]], [10, 20], [1, 5], [10, 20])
    inside = norm.cdf(0) - norm.cdf(-2)
    assert_allclose(found, [[50 + 40 * inside, 40 * inside], [20, 20]])
    assert_allclose(length.ages_to_lengths([100, 40], [10, 20], [1, 5], [10, 20]), found[:, 0])
    by_year = length.ages_to_lengths([[8, 8]], [[10, 20]], [1], [10, 20])
    assert_allclose(by_year, [[4, 4], [0, 4]], atol=1e-9)


def separable_fishery(seed, ages, years):
    rng = np.random.default_rng(seed)
    f, s = rng.choice([0.1, 0.5, 1.5]) * rng.uniform(0.5, 1.5, years), rng.uniform(0.2, 1.3, ages)
    s[1] = 1
    z, numbers = np.outer(s, f) + 0.2, rng.uniform(1e5, 5e5, (ages, years))
    for j in range(1, years):
        numbers[1:, j] = (numbers * np.exp(-z))[:-1, j - 1]
    options = {"m": 0.2, "full_age": 2, "terminal_f": f[-1], "top_selectivity": s[-1]}
    return numbers * (z - 0.2) / z * (1 - np.exp(-z)), options, numbers


@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), ages=st.integers(3, 12), years=st.integers(2, 20))
def test_separable_vpa_recovers_model_data(seed, ages, years):
    catch, options, numbers = separable_fishery(seed, ages, years)
    assert_allclose(length.separable_vpa(catch, **options).stock, numbers, rtol=1e-6)


def test_separable_vpa_meets_10_11_and_21_on_noisy_data():
    catch, options, _ = separable_fishery(1, 6, 9)
    catch *= np.random.default_rng(0).lognormal(0, 0.15, catch.shape)
    found = length.separable_vpa(catch, **options)
    misfit = np.log(found.expected_catch / catch)
    assert found.ss > 0.1
    assert_allclose(found.residuals, misfit[1:, 1:] - misfit[:-1, :-1], atol=1e-9)
    assert_allclose(np.append(found.residuals.sum(0), found.residuals.sum(1)), 0, atol=1e-7)
    assert_allclose([misfit.trace(offset) for offset in range(-5, 9)], 0, atol=1e-9)


GROWTH = {"l_inf": 30, "k": 0.5, "m": 0.2}
RATES = {"m": 0.9, "full_age": 1, "terminal_f": 0.5}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: length.jones([1, 1], [10, 30], **GROWTH), "a class starts at 30"),
        (lambda: length.jones([1, 0], [10, 20], **GROWTH), "top class has no catch"),
        (lambda: length.jones([1, 1], [10, 20], **GROWTH, terminal_exploitation=1), "below 1"),
        (lambda: length.age_length_key([5, 7], [[1], [0]]), "class 2 has 7 measured but none aged"),
        (lambda: length.normal_mixture([1, 2], [0, 1], means=[1]), "need 3 edges"),
        (lambda: length.normal_mixture([1, 2], [0, 1, 2], means=[1, 1]), "must differ"),
        (lambda: length.normal_mixture([1, 2], [0, 1, 2], means=[90]), "must be near 0 to 2"),
        (lambda: length.ages_to_lengths([1, 2], [1], [1], [0, 1]), "one for each age"),
        (lambda: length.separable_vpa([[1, 0], [1, 1]], **RATES), r"catch\[0, 1\] must be above 0"),
        (
            lambda: length.separable_vpa(np.ones((2, 3)), **RATES | {"full_age": 2}),
            "before the oldest",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
