import math

import numpy as np
import pytest

from fishports import FishportsError, catch_equation
from fishports.catch_equation import backward, baranov_catch, catch_factor, factor_error, forward

pytestmark = pytest.mark.filterwarnings("error")


def plain_factor(f, m):
    return (f + m) * (1 - math.exp(-f)) / (f * (1 - math.exp(-f - m)))


def test_fig_1():
    assert catch_equation.pope_factor(0.35) == pytest.approx(1.191246, abs=5e-7)
    assert catch_equation.nagai_factor(0.35) == pytest.approx(1.185188, abs=5e-7)
    assert catch_factor(1.3, 0.35) == pytest.approx(plain_factor(1.3, 0.35))
    assert catch_factor([0, 1e12], 0.35) == pytest.approx([1.185188, 1])  # Limits (7) and (6).
    assert (np.diff(catch_factor(np.linspace(0, 4, 50), 0.35)) < 0).all()


def test_fig_2():
    assert factor_error(1.2, 0.3, method="pope") == pytest.approx(3.330, abs=5e-4)
    assert factor_error(1.2, 0.3, method="nagai") == pytest.approx(2.943, abs=5e-4)
    f, m = np.meshgrid(np.linspace(0, 1.2, 30), np.linspace(0.01, 0.3, 30))
    pope, nagai = (factor_error(f, m, method=method) for method in ("pope", "nagai"))
    assert ((nagai >= 0) & (nagai < pope) & (pope < 4)).all()


def test_fig_3_alternates_around_the_true_f():
    misses = catch_equation.iterates(1.5, 1.0, substitutions=5).f - 1.5
    assert np.sign(misses).tolist() == [1, -1] * 3
    assert (np.diff(abs(misses)) < 0).all()


def test_fig_4():
    assert factor_error([1.5, 2], [0.5, 0.3], method="substitution") == pytest.approx(
        [-0.835, -0.698], abs=5e-4
    )
    errors = [factor_error(1.9, 1, method="substitution", substitutions=n) for n in (1, 2, 3, 4)]
    assert min(map(abs, errors[:3])) > 1
    assert errors[3] == pytest.approx(0.407, abs=5e-4)
    for corner in ((1.5, 0.5), (2, 0.3)):
        f, m = np.meshgrid(*(np.linspace(0, end, 30) for end in corner))
        assert abs(factor_error(f, m, method="substitution")).max() < 1


@pytest.mark.parametrize(("f", "m"), [(2.5, 1.0), (3.0, 0.3)])
def test_forward_substitution_breaks_down_where_a_solution_exists(f, m):
    catch = baranov_catch(1000, f, m)
    with pytest.raises(FishportsError, match=r"breaks down: catch\[1\] is .* of the stock"):
        forward([1, catch], 1000, m, method="substitution")
    assert np.isnan(factor_error(f, m, method="substitution"))
    assert forward(catch, 1000, m).f == pytest.approx(f, rel=1e-13)


def test_equation_18_needs_a_plus_sign_and_19_needs_f():
    f, m = 1.5, 1.0
    dying = 1 - math.exp(-f - m)
    k = baranov_catch(1, f, m)
    assert k == pytest.approx(f / (f + m) * dying)
    assert k != pytest.approx(m / (f + m) * dying, rel=0.3)
    assert math.log(1 + plain_factor(f, m) * k / (1 - dying) * math.exp(-m)) == pytest.approx(f)
    assert backward(k, 1 - dying, m, method="substitution").f == pytest.approx(f, rel=1e-5)


def eleven_steps(catch, stock, m):
    k = catch / stock
    if catch == 0 or m == 0:
        return -math.log(1 - k), 0
    factor, passes = m / (1 - math.exp(-m)), 0
    while True:
        before, factor = factor, plain_factor(-math.log(1 - factor * k), m)
        passes += 1
        if abs(before - factor) < 1e-5:
            return -math.log(1 - factor * k), passes


def test_each_cell_of_an_array_takes_the_eleven_steps_by_itself():
    catch, m = np.array([0, 5, 300, 620])[:, None], np.array([0, 0.2, 1])
    found = forward(catch, 1000, m, method="substitution")
    expected = np.vectorize(eleven_steps)(catch, 1000, m)
    assert found.f == pytest.approx(expected[0], rel=1e-10)
    assert (found.substitutions == expected[1]).all()


def test_backward_substitution_converges_faster():
    catch, survivors = baranov_catch(1, 1.9, 1), math.exp(-2.9)
    back = backward(catch, survivors, 1, method="substitution")
    assert back.substitutions < forward(catch, 1, 1, method="substitution").substitutions


@pytest.mark.parametrize(
    ("method", "factor"), [("pope", math.exp(0.2)), ("nagai", 0.4 / (1 - math.exp(-0.4)))]
)
def test_the_approximations_are_equation_3(method, factor):
    stock = 500 * math.exp(0.4) + factor * 300
    assert backward(300, 500, 0.4, method=method).stock == pytest.approx(stock)
    assert forward(300, stock, 0.4, method=method).survivors == pytest.approx(500)


def test_the_exact_solver_over_sixteen_orders_of_magnitude():
    rates = np.append(0, np.logspace(-14, 2, 130))  # More cells than one block.
    f, m = np.meshgrid(rates, rates)
    catch = baranov_catch(1, f, m)
    np.testing.assert_allclose(backward(catch, np.exp(-f - m), m).f, f, rtol=1e-13)
    # Forward, F is ill-determined as the catch nears the stock, so test the catch that it gives.
    catch, m = catch[catch < 1], m[catch < 1]
    np.testing.assert_allclose(baranov_catch(1, forward(catch, 1, m).f, m), catch, rtol=1e-14)


def test_minimum_stock():
    nagai = catch_equation.nagai_factor([0.2, 0.5])
    found = catch_equation.minimum_stock([[10, 20], [1, 0]], [0.2, 0.5])
    assert found == pytest.approx([10 * nagai[0] + 20 * nagai[1] * math.exp(0.2), nagai[0]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: forward([[1, 2], [10, 3]], 10, 0.2), r"catch\[1, 0\] must be less than the stock"),
        (lambda: backward(1, 0, 0.2), "survivors must be greater than 0"),
        (lambda: backward(1, 1, -0.2), "m must not be negative"),
        (lambda: backward(1, 1, 365), "m must be at most 100"),
        (lambda: backward([1, 2], [1, 2, 3], 0.2), r"catch is \(2,\), survivors is \(3,\)"),
        (lambda: backward(np.ma.masked_equal([1, 2], 2), 1, 0.2), "masked"),
        (lambda: forward(1, 2, 0.2, method="newton"), "one of exact, pope, nagai, substitution"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
