import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime

from fishports import length
from fishports.errors import FishportsError, FishportsWarning
from fishports.length._model import Model

pytestmark = pytest.mark.filterwarnings("error")

TERMINAL = {"terminal_f": 1.109, "top_selectivity": 0.904}


@settings(max_examples=60)
@given(seed=st.integers(0, 10**6), classes=st.integers(3, 20), years=st.integers(3, 20))
def test_model_data_are_recovered(fishery, seed, classes, years):
    true = fishery(seed, classes, years)
    fit = length.lpa(**true.data, **true.terminal)
    assert_allclose(fit.stock, true.stock, rtol=1e-6)
    assert_allclose(fit.f, true.f, rtol=1e-6)
    assert_allclose(fit.selectivity, true.s, rtol=1e-6)


@pytest.mark.parametrize(("classes", "years"), [(2, 2), (2, 9), (9, 2), (40, 4), (4, 40)])
def test_model_data_of_extreme_shape_are_recovered(fishery, classes, years):
    true = fishery(1, classes, years)
    assert_allclose(length.lpa(**true.data, **true.terminal).stock, true.stock, rtol=1e-6)


@pytest.mark.filterwarnings("ignore::fishports.FishportsWarning")
def test_a_long_curved_valley_is_followed_to_its_end(fishery):
    true = fishery(23, 10, 10)
    true.data["catch"] *= np.random.default_rng(23).lognormal(0, 0.1, (10, 10))
    assert length.lpa(**true.data, **true.terminal).converged


def test_the_simplex_recovers_model_data(fishery):
    true = fishery(2, 4, 4)
    fit = length.lpa(**true.data, **true.terminal, method="simplex")
    assert_allclose(fit.stock, true.stock, rtol=1e-6)


def test_a_free_fit_that_the_data_determine_does_not_warn(abalone):
    f, s = [0.3, 1.5, 0.4, 1.8, 0.2, 1.2, 0.5, 0.9], [0.2, 0.5, 0.9, 1, 1.2, 1.1, 0.9, 0.8, 0.7]
    data = {key: abalone[key] for key in ("catch", "transition", "m")}
    true = length.back_calculate(**data, f=f, selectivity=s)
    fit = length.lpa(**abalone | {"catch": true.expected_catch}, top_selectivity=0.7)
    assert_allclose(fit.stock, true.stock, rtol=1e-6)


def test_the_jacobian_is_the_derivative(abalone):
    catch = abalone["catch"]
    catch[1] = 0
    rates = np.ones(17)
    rates[9] = 0
    slots = np.array([0, 1, 2, 3, 4, 5, 6, 7, 8, -1, 9, -1, 10, 11, 12, 13, 13])
    model = Model(catch, abalone["transition"], 0.102, rates, slots)
    x = np.random.default_rng(0).normal(0, 0.3, 14)

    def both(x):
        return np.append(model.evaluate(x), model.stock)

    d_numbers, d_catch = model.derivatives(x)
    exact = np.concatenate([d_catch, d_numbers]).reshape(-1, 14)
    assert_allclose(exact, approx_fprime(x, both), rtol=1e-4, atol=0.01)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_unit_of_the_catch_does_not_matter(abalone, unit):
    scaled = length.lpa(**abalone | {"catch": abalone["catch"] * unit}, **TERMINAL)
    assert_allclose(scaled.stock / unit, length.lpa(**abalone, **TERMINAL).stock, rtol=1e-6)


def test_the_fit_is_the_back_calculation_at_its_rates(abalone):
    fit = length.lpa(**abalone, **TERMINAL)
    del abalone["full_class"]
    again = length.back_calculate(**abalone, f=fit.f, selectivity=fit.selectivity)
    assert_allclose(again.stock, fit.stock)
    assert_allclose(fit.residuals, abalone["catch"] - fit.expected_catch)
    assert fit.ss == pytest.approx((fit.residuals**2).sum())


def test_a_closed_year_has_no_fishing(abalone):
    abalone["catch"][:, 2] = 0
    with pytest.warns(FishportsWarning, match="year 3 has no catch"):
        fit = length.lpa(**abalone, **TERMINAL)
    assert fit.f[2] == 0
    survivors = abalone["transition"].T @ fit.stock[:, 3]
    assert_allclose(fit.stock[:-1, 2], survivors[:-1] * np.exp(0.102))


def test_a_class_that_is_never_caught_is_unselected(abalone):
    abalone["catch"][0] = 0
    with pytest.warns(FishportsWarning, match="class 1 has no catch"):
        fit = length.lpa(**abalone, **TERMINAL)
    assert fit.selectivity[0] == 0
    assert (fit.stock[0, :-1] > 0).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda p: p.T, "may be transposed"),
        (lambda p: p * 1.5, "row 9 of the transition matrix sums to 1.39"),
        (lambda p: p * (np.arange(9) != 1), "class 2 is caught, but its column"),
    ],
)
def test_an_odd_transition_matrix_is_named(abalone, change, message):
    with pytest.warns(FishportsWarning) as caught:
        length.lpa(**abalone | {"transition": change(abalone["transition"])}, **TERMINAL)
    assert message in str(caught[0].message)


def test_more_unknowns_than_cells_warns(fishery):
    with pytest.warns(FishportsWarning, match="4 cells carry information on 5 unknowns"):
        length.lpa(**fishery(1, 3, 3).data)


def test_a_terminal_f_with_a_wide_error_warns(fishery):
    true = fishery(4, 8, 8)
    noisy = true.data["catch"] * np.random.default_rng(0).lognormal(0, 0.1, (8, 8))
    with pytest.warns(FishportsWarning, match="do not determine the fit"):
        length.lpa(**true.data | {"catch": noisy})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"catch": [[1, -2], [3, 4]]}, r"catch\[0, 1\] must not be negative"),
        ({"catch": [[1, 2]]}, "at least 2 classes"),
        ({"catch": np.ones((8, 9))}, "transition must be 8 by 8, but is 9 by 9"),
        ({"catch": np.ones((9, 8)) * (np.arange(8) < 7)}, "last year has no catch"),
        ({"catch": np.ones((9, 8)) * (np.arange(9) != 3)[:, None]}, "that class has no catch"),
        ({"catch": np.ones((9, 2000))}, "too large"),
        ({"transition": np.full((9, 9), 12.0)}, "at most 1"),
        ({"m": 200}, "overflows"),
        ({"full_class": 0}, "full_class must be a whole number from 1"),
        ({"full_class": 10}, "full_class must be at most 9"),
        ({"full_class": 9}, "then 1, not 0.904"),
        ({"terminal_f": 0}, "terminal_f must be greater than 0"),
        ({"top_selectivity": "same"}, "a number or 'tied'"),
        ({"method": "newton"}, "least-squares, simplex"),
    ],
)
def test_bad_input_is_named(abalone, change, message):
    with pytest.raises(FishportsError, match=message):
        length.lpa(**abalone | TERMINAL | change)


def test_a_retrospective_of_model_data_has_no_bias(fishery):
    true = fishery(1, 6, 9)
    options = {"peels": 3, "top_selectivity": true.s[-1]}
    right = length.retrospective(**true.data, terminal_f=true.f[:-5:-1], **options)
    assert_allclose(right.bias, 0, atol=1e-6)
    low = length.retrospective(
        **true.data, terminal_f=true.f[:-5:-1] * [1, 0.5, 0.5, 0.5], **options
    )
    assert low.mohns_rho > 0.3


def test_a_free_retrospective_warns_once(abalone):
    with pytest.warns(FishportsWarning, match="of 3 fits are in doubt") as caught:
        length.retrospective(**abalone, peels=2)
    assert len(caught) == 1
    with pytest.raises(FishportsError, match="7 peels leave fewer than 2"):
        length.retrospective(**abalone, peels=7)
