from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fishports import length
from fishports.errors import FishportsError, FishportsWarning

SMALL = replace(length.series("table3"), years=5, recruits=1500)


def test_the_a_series_is_the_cohort_equation_in_whole_animals():
    data = length.generate(length.series("A"))
    ages = np.arange(5)
    occupied = (130 * (1 - np.exp(-0.25 * (ages + 1))) // 10).astype(int)
    assert np.flatnonzero(data.stock.any(axis=1)).tolist() == occupied.tolist()
    assert_allclose(data.stock[occupied, 0], 5000 * np.exp(-0.62 * ages), atol=0.5)
    assert_allclose(data.stock[occupied, -1], 5000 * np.exp(-0.92 * ages), atol=1)
    assert_allclose(data.catch, data.stock * 0.3 / 0.92 * (1 - np.exp(-0.92)))
    assert data.transition[occupied[1:], occupied[:-1]].tolist() == [1] * 4
    assert data.transition.sum() == 4


def test_the_caught_animals_are_the_catch():
    data = length.generate(length.series("BA05"), seed=3)
    for year, lengths in enumerate(data.caught_lengths):
        counts, _ = np.histogram(lengths, np.append(data.limits, np.inf))
        assert_allclose(counts, data.catch[:, year], atol=1)


def test_variation_has_the_stated_mean_and_cv():
    scenario = length.Scenario(years=200, classes=50, recruits=100, cv_fishing=0.5, cv_recruits=0.2)
    data = length.generate(scenario)
    assert data.fishing.mean() == pytest.approx(0.3, rel=0.02)
    assert data.fishing.std() == pytest.approx(0.15, rel=0.04)
    assert data.stock[2].std() == pytest.approx(20, rel=0.15)


def test_yearly_and_class_rates_stay_separable():
    data = length.generate(length.Scenario(f=tuple(np.linspace(0.1, 1, 10)), cv_selectivity=0.2))
    assert_allclose(data.fishing / data.fishing[:, -1:], [np.linspace(0.1, 1, 10)] * 10)
    assert data.fishing[:, 0].std() > 0


def test_method_2_also_finds_the_previous_class():
    p = length.generate(replace(length.series("B"), method=2)).transition
    assert p[[6, 8], :].argmax(axis=1).tolist() == [4, 7]


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("AG10", {"cv_fishing": 0.1}),
        ("ap05", {"cv_l_inf": 0.05, "cv_k": 0.05}),
        ("AA20", {"sd_intercept": 20}),
        ("AB02", {"sd_slope": 0.02}),
        ("AT05", {"sample_size": 50}),
    ],
)
def test_series_codes(name, settings):
    assert length.series(name) == length.Scenario(**settings)
    assert length.series("B" + name[1:]) == replace(length.series("B"), **settings)


def test_results_depend_on_the_seed_alone(serial):
    ticks = []
    one = length.simulate(SMALL, datasets=3, executor=serial, progress=lambda: ticks.append(1))
    assert len(ticks) == 3
    with ThreadPoolExecutor(3) as threads:
        others = [length.simulate(SMALL, datasets=3, executor=pool) for pool in (threads, None)]
    for other in others:
        for method, errors in one.errors.items():
            assert_array_equal(other.errors[method], errors)
    alone = length.simulate(SMALL, datasets=2, methods=["alk"], executor=serial)
    assert_array_equal(alone.errors["alk"], one.errors["alk"][:2])
    reseeded = length.simulate(SMALL, datasets=3, seed=1, methods=["lpa"], executor=serial)
    assert reseeded.summary("lpa") != one.summary("lpa")


def test_every_method_is_close_on_error_free_data(serial):
    study = length.simulate(length.series("A"), datasets=1, executor=serial)
    # Pope's approximation adds up to 2% at this M, and the mixture sees 25 old fish for 24.7.
    assert np.nanmax(abs(study.errors["lfa"])) < 0.03
    assert np.nanmax(abs(study.errors["lpa"])) < 0.005
    # A sample of 100 sometimes misses the oldest age, and then that cohort is far off.
    assert np.nanmedian(abs(study.errors["alk"])) < 0.03
    with pytest.raises(FishportsError, match="no estimate for class 2"):
        study.summary("lpa", length_class=2)


def test_refused_data_sets_are_counted(serial):
    with pytest.warns(FishportsWarning, match="lpa refused 2 of 2 data sets: full_class is 1"):
        study = length.simulate(SMALL, datasets=2, methods="lpa", full_class=1, executor=serial)
    assert study.refused == {"lpa": 2}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: length.series("C"), "no series 'C'"),
        (lambda: length.Scenario(cv_m=-1), "cv_m must not be negative"),
        (lambda: length.Scenario(f=(0.1, 0.2)), "f needs 1 or 10 values"),
        (lambda: length.Scenario(recruits=1e9), "may be at most"),
        (lambda: length.simulate(SMALL, seed=-1), "seed must be a whole number"),
        (lambda: length.simulate(SMALL, methods=["vpa"]), "one of alk, lfa, lpa"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
