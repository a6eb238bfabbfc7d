import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishports import FishportsError, FishportsWarning
from fishports.tag_mortality import bisect, estimate, has_estimate, pool, survivor_cv

ENDS, COUNTS = [20, 40, 60, 80], [20, 15, 11, 10]


def cut(value, decimals):
    return np.floor(np.multiply(value, 10**decimals)).tolist()


def test_example_1(recoveries):
    periods = pool(*recoveries, until=80, width=20)
    assert (periods.ends.tolist(), periods.counts.tolist(), periods.censored) == (ENDS, COUNTS, 15)
    fit = estimate(ENDS, COUNTS, released=1340)
    assert fit.theta == pytest.approx(80.96147156, abs=5e-9)
    assert fit.expected == pytest.approx([19.5268, 15.2527, 11.9141, 9.3063], abs=5e-5)
    assert [fit.f, fit.m, fit.z] == pytest.approx([0.00082231, 0.01152925, 0.01235155], abs=5e-9)


def test_example_2(recoveries):
    periods = pool(*recoveries, until=78)
    assert len(periods.ends) == 78
    fit = estimate(periods.ends, periods.counts, released=1340)
    assert fit.theta == pytest.approx(82.26722007, abs=5e-9)
    assert [fit.f, fit.m, fit.z] == pytest.approx([0.00082933, 0.01132618, 0.01215551], abs=5e-9)
    assert cut([fit.f, fit.m, fit.z], 6) == [829, 11326, 12155]


def test_the_printed_figures_are_cut_and_not_rounded():
    fit = bisect(ENDS, COUNTS, bracket=(10, 100), released=1340)
    assert cut(fit.theta, 4) == 809614
    assert cut(fit.expected, 2) == [1952, 1525, 1191, 930]
    assert cut([fit.f, fit.m, fit.z], 6) == [822, 11529, 12351]
    assert (round(fit.theta, 4), round(fit.z, 6)) == (80.9615, 0.012352)


@pytest.mark.parametrize(("low", "high"), [(10, 100), (100, 50), (1e-3, 1e4)])
def test_bisection_stops_after_exactly_twenty_halvings(low, high):
    theta, step = bisect(ENDS, COUNTS, bracket=(low, high)).theta, abs(high - low) / 2**20
    assert abs(theta - 80.96147156) <= step
    assert (theta - min(low, high)) / step % 2 == pytest.approx(1, abs=1e-6)


@given(
    theta=st.floats(5, 1e5),
    widths=st.lists(st.floats(0.5, 30), min_size=2, max_size=10),
)
def test_expected_counts_give_back_their_theta_in_unequal_periods(theta, widths):
    ends = np.cumsum(widths)
    counts = -500 * np.diff(np.expm1(-np.append(0, ends) / theta))
    fit = estimate(ends, counts, released=5000)
    assert (fit.theta, fit.f) == pytest.approx((theta, 0.1 / theta), rel=1e-7)
    assert fit.expected == pytest.approx(counts, rel=1e-6, abs=1e-12)


def test_standard_errors_match_the_curvature_of_the_full_likelihood():
    def log_likelihood(rates):
        z = rates.sum()
        p = -rates[0] / z * np.diff(np.exp(-z * np.array([0, *ENDS])))
        return COUNTS @ np.log(p) + (1340 - 56) * np.log1p(-p.sum())

    fit = estimate(ENDS, COUNTS, released=1340)
    best, steps = np.array([fit.f, fit.m]), np.diag([3e-7, 1e-5])
    hessian = [
        [
            sum(a * b * log_likelihood(best + a * u + b * v) for a in (1, -1) for b in (1, -1))
            / (4 * u.sum() * v.sum())
            for v in steps
        ]
        for u in steps
    ]
    covariance = -np.linalg.inv(hessian)
    assert [fit.f_se, fit.m_se] == pytest.approx(np.sqrt(covariance.diagonal()), rel=1e-4)
    assert fit.z_se == pytest.approx(np.sqrt(covariance.sum()), rel=1e-4)
    assert fit.theta_se == pytest.approx(fit.z_se * fit.theta**2)


def test_goodness_of_fit():
    test = estimate(ENDS, COUNTS).goodness_of_fit
    expected = np.array([19.5268, 15.2527, 11.9141, 9.3063])
    assert test.chi_square == pytest.approx(((COUNTS - expected) ** 2 / expected).sum(), abs=1e-4)
    assert (test.degrees_of_freedom, test.p_value) == (
        2,
        pytest.approx(np.exp(-test.chi_square / 2)),
    )
    assert estimate(ENDS, [200, 10, 90, 10]).goodness_of_fit.p_value < 1e-6
    assert estimate(ENDS, [4, 3, 2, 1]).goodness_of_fit is None


def test_the_test_of_fit_holds_its_level_on_sparse_daily_data():
    random, days = np.random.default_rng(1), np.arange(1, 79)
    samples = random.poisson(3 * np.exp(-days / 40), (400, 78))
    rejected = np.mean([estimate(days, n).goodness_of_fit.p_value < 0.05 for n in samples])
    assert 0.02 < rejected < 0.09


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ([0, 0, 0, 0], "no recapture"),
        ([9, 0, 0, 0], "first period"),
        ([5, 5, 5, 5], "do not decline"),
        ([1, 2, 3, 4], "do not decline"),
    ],
)
def test_condition_6(counts, cause):
    assert has_estimate(ENDS, COUNTS)
    assert not has_estimate(ENDS, counts)
    with pytest.raises(FishportsError, match=cause):
        estimate(ENDS, counts)


def test_pooling_takes_days_in_any_order_and_cuts_the_last_period_short():
    periods = pool([25, 10, 0, 11, 10, 26], [1, 2, 4, 8, 16, 32], until=25, width=10)
    assert periods.ends.tolist() == [10, 20, 25]
    assert (periods.counts.tolist(), periods.censored) == ([22, 8, 1], 32)
    assert pool([0.9, 1.2], [1, 2], width=0.3).counts.tolist() == [0, 0, 1, 2]
    assert pool([1, 5, 6], [1, 2, 4], ends=[5, 30]).counts.tolist() == [3, 4]


def test_equation_9_and_the_papers_remark_on_it():
    alive = np.exp(-0.003 * 200)
    assert survivor_cv(10_000, 0.003, 200) == pytest.approx(
        np.sqrt(1e4 * alive * (1 - alive)) / 1e4 / alive
    )
    assert (survivor_cv(10_000, 0.003, [200, 300]) < 0.01).tolist() == [True, False]


def test_a_negative_m_is_kept_with_a_warning():
    with pytest.warns(FishportsWarning, match="M is negative"):
        assert estimate(ENDS, COUNTS, released=60).m < 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: estimate([20, 20], [2, 1]), r"ends\[1\] must be later"),
        (lambda: estimate(ENDS, [3, -1, 1, 1]), r"counts\[1\] must not be negative, but is -1"),
        (lambda: estimate(ENDS, [3, np.nan, 1, 1]), r"counts\[1\] must be a finite"),
        (lambda: estimate(ENDS, [3, 1]), "ends has 4, counts has 2"),
        (lambda: estimate(ENDS, "many"), "counts must hold real numbers"),
        (lambda: estimate([], []), "ends is empty"),
        (lambda: estimate(ENDS, COUNTS, released=50), "56 fish were recaptured, but only 50"),
        (lambda: bisect(ENDS, COUNTS, bracket=(10, 50)), "above the bracket"),
        (lambda: bisect(ENDS, COUNTS, bracket=(90, 100)), "below the bracket"),
        (lambda: bisect(ENDS, COUNTS, bracket=(0, 100)), "greater than 0"),
        (lambda: pool([20240101], [1]), "days count from release"),
        (lambda: pool([1], [1], ends=[2], width=1), "either"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
