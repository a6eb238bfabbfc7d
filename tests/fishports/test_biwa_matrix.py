import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishports import FishportsError
from fishports.biwa_matrix import basic_model, biwa_model, combined_model, steady_b

DEATH, FECUNDITY = [0.9, 0.1, 0.3, 0.6, 0.8, 1], [0, 1, 2, 3.5, 5, 6]
STOCK, CATCH = [10000, 900, 700, 300, 50, 5], [0, 40, 100, 60, 5, 0]
HARVEST = [0, 0.05, 0.2, 0.2, 0.1, 0]
MODEL = biwa_model(DEATH, FECUNDITY, 6)


@pytest.mark.parametrize(
    ("model", "young"),
    [
        (MODEL, 6 * (90 + 2 * 210 + 3.5 * 180 + 5 * 40 + 6 * 5)),
        (combined_model(DEATH, FECUNDITY), 770 + 2 * 390 + 3.5 * 60 + 5 * 5),
        (basic_model(DEATH), 10000),
    ],
)
def test_the_three_models_differ_only_in_the_young(model, young):
    after = model.project(STOCK, years=1, catch=CATCH).stock[:, 1]
    assert after == pytest.approx([young, 1000, 770, 390, 60, 5])
    assert model.matrix(np.divide(CATCH, STOCK)) @ STOCK == pytest.approx(after)


def test_equation_9_equals_10_when_e_is_c_over_n():
    by_catches = MODEL.project(STOCK, years=8, catch=CATCH)
    by_rates = MODEL.project(STOCK, harvest=by_catches.catch / by_catches.stock[:, :-1])
    assert by_rates.stock == pytest.approx(by_catches.stock)
    assert by_rates.catch == pytest.approx(by_catches.catch)


def test_a_long_projection_reaches_the_growth_rate_and_stable_ages():
    before, after = MODEL.project(STOCK, years=300, harvest=HARVEST).stock[:, -2:].T
    assert after / before == pytest.approx(MODEL.growth_rate(HARVEST))
    assert after / after.sum() == pytest.approx(MODEL.stable_ages(HARVEST))


@given(
    st.lists(
        st.tuples(st.floats(0.01, 0.7), st.floats(0.1, 9), st.floats(0, 0.29)),
        min_size=2,
        max_size=8,
    )
)
def test_the_steady_b_holds_the_population_steady(ages):
    death, fecundity, harvest = np.transpose(ages)
    model = biwa_model(death, fecundity, steady_b(death, fecundity, harvest=harvest))
    stable = model.stable_ages(harvest)
    assert model.growth_rate(harvest) == pytest.approx(1)
    assert model.project(stable, years=20, harvest=harvest).stock[:, -1] == pytest.approx(stable)


def test_spawning_at_one_age_gives_the_real_root():
    model = biwa_model([0, 0, 1], [0, 0, 1], 8)
    assert model.growth_rate() == pytest.approx(2)
    assert model.stable_ages() == pytest.approx([4 / 7, 2 / 7, 1 / 7])


def test_the_oldest_age_may_be_caught_although_all_of_it_dies():
    caught = MODEL.project(STOCK, years=1, catch=[*CATCH[:-1], 3])
    assert caught.stock == pytest.approx(MODEL.project(STOCK, years=1, catch=CATCH).stock)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MODEL.project(STOCK, years=3, catch=[0, 0, 450, 100, 0, 0]), "at age 3 in year 2"),
        (lambda: MODEL.matrix([0, 0, 0, 0.5, 0, 0]), "at age 3 .* must not exceed 1"),
        (lambda: MODEL.project(STOCK, catch=CATCH), "number of years"),
        (lambda: MODEL.project(STOCK, years=1, catch=0, harvest=0), "not both"),
        (lambda: MODEL.project(STOCK, years=2, catch=np.zeros((6, 3))), "2 years in columns"),
        (lambda: MODEL.project(STOCK, years=10_000), "overflows in year"),
        (lambda: biwa_model([0.5, 90], [0, 1], 1), r"death\[1\] must be at most 1"),
        (lambda: steady_b([1, 0.5], [0, 1]), "no fish lives to spawn"),
        (lambda: biwa_model(DEATH, FECUNDITY, 0).stable_ages(), "no stable composition"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
