import numpy as np
import pytest

from fishports import FishportsError, FishportsWarning, salmon_return
from fishports.salmon_return import estimate, inverse, share_matrix, simple

pytestmark = pytest.mark.filterwarnings("ignore::fishports.FishportsWarning")

SHARES = [0.058, 0.343, 0.536, 0.063]
NONE = np.nan
# Table 1 as scanned: E in thousands, P in per cent, C, then the returns at ages 2 to 5.
TABLE_1 = np.array(
    [
        [510, 0.244, 1243, NONE, 313, 774, 156],
        [1471, 0.091, 1350, 27, 507, 657, 159],
        [3934, 0.326, 12823, 369, 2056, 9199, 1199],
        [4004, 0.070, 2789, 212, 932, 1574, 71],
        [1150, 0.115, 1318, 81, 535, 666, 36],
        [3005, 0.045, 1351, 231, 843, 222, 55],
        [7936, 0.090, 7114, 263, 1045, 5055, 751],
        [2633, 0.186, 4892, 41, 906, 3414, 526],
        [1062, 0.178, 1891, 114, 546, 1174, 57],
        [1911, 0.215, 4118, 415, 1746, 1862, 95],
        [7880, 0.044, 3469, 293, 1351, 1546, 279],
        [5745, 0.243, 13975, 379, 2281, 9783, 1532],
        [3663, 0.364, 13338, 276, 2901, 5724, 437],
        [3643, 0.152, 5522, 562, 2029, 2850, 81],
        [4639, 0.196, 9113, 441, 4304, 4152, 216],
        [11328, 0.246, 27815, 1123, 3436, 21655, 1625],
        [8868, 0.824, 73108, 7227, 45269, 20794, NONE],
    ]
)
BY_AGE = np.nan_to_num(TABLE_1[:, 3:])
BY_AGE[12, 1] = 6901
ACTUAL_SHARES = BY_AGE / BY_AGE.sum(axis=1, keepdims=True)


def test_table_2_by_elimination_keeps_its_negative_values(otsuchi):
    with pytest.warns(FishportsWarning, match="6 of 17 year classes"):
        assert estimate(otsuchi[0], SHARES).returned == pytest.approx(otsuchi[1], abs=0.6)


def test_table_2_by_the_simple_method(otsuchi):
    assert simple(otsuchi[0], [0.390, 0.610]).returned == pytest.approx(otsuchi[2], abs=0.5)
    scaled = simple(otsuchi[0], [0.343 / 0.879, 0.536 / 0.879]).returned
    assert simple(otsuchi[0], SHARES).returned == pytest.approx(scaled)


def test_the_footnote_as_it_stands_misses_table_2_by_744(otsuchi):
    footnote = otsuchi[0] * [*[1] * 15, 1 - 0.063, 0.536 + 0.063]
    miss = estimate(footnote, SHARES, correct_edges=False).returned - otsuchi[1]
    assert abs(miss).max() == pytest.approx(744, abs=0.5)


def test_table_1_gives_releases_in_thousands():
    rates = salmon_return.return_rates(TABLE_1[:, 2], 1000 * TABLE_1[:, 0])
    assert 100 * rates == pytest.approx(TABLE_1[:, 1], abs=0.001)


def test_the_rows_of_table_1_that_miss_their_sums():
    misses = TABLE_1[:, 2] - np.nansum(TABLE_1[:, 3:], axis=1)
    assert {i + 1: abs(miss) for i, miss in enumerate(misses) if miss} == {
        8: 5,
        13: 4000,
        16: 24,
        17: 182,
    }


@pytest.mark.parametrize(
    ("age_3", "age_4", "misses"), [(6901, 5724, [1, 0]), (2901, 9724, [4001, -4000])]
)
def test_row_13_is_damaged_at_age_3_and_not_at_age_4(otsuchi, age_3, age_4, misses):
    """Either repair gives the row's sum. Only one gives the returns of years 16 and 17."""
    fish = BY_AGE.copy()
    fish[12, 1:3] = age_3, age_4
    assert fish[12].sum() == TABLE_1[12, 2]
    returns = [sum(fish[i + 2 - k, k] for k in range(4)) for i in (11, 12)]
    assert (otsuchi[0, 11:13] - returns).tolist() == misses


def test_the_mean_shares_do_not_follow_exactly_from_table_1():
    for rows in (slice(None), slice(1, -1)):
        for mean in (ACTUAL_SHARES[rows].mean(axis=0), BY_AGE[rows].sum(0) / BY_AGE[rows].sum()):
            assert abs(mean - SHARES).max() > 0.001


def test_column_6_of_the_rebuilt_inverse_differs_most():
    size = abs(inverse(share_matrix(ACTUAL_SHARES, 17))).max(axis=0)
    assert size.argmax() + 1 == 6


def test_elimination_solves_equation_2_with_shares_by_class():
    classes = BY_AGE.sum(axis=1)
    returns = np.zeros(20)
    for (year_class, age), fish in np.ndenumerate(BY_AGE):
        returns[year_class + age] += fish
    assert share_matrix(ACTUAL_SHARES, 17) @ classes == pytest.approx(returns[2:19])
    assert estimate(returns[2:19], ACTUAL_SHARES, correct_edges=False).returned == pytest.approx(
        classes
    )


@pytest.mark.parametrize("size", [1, 2, 17])
def test_the_inverse_of_a_full_matrix(size):
    matrix = np.random.default_rng(size).normal(size=(size, size)) + size * np.eye(size)
    before = matrix.copy()
    assert inverse(matrix) == pytest.approx(np.linalg.inv(matrix))
    assert (matrix == before).all()


def test_equation_12():
    lag = np.arange(6) - np.arange(6)[:, None]
    assert inverse(share_matrix([0, 0.39, 0.61, 0], 6)) == pytest.approx(
        np.triu((-0.39 / 0.61) ** lag / 0.61)
    )


def test_equation_13(otsuchi):
    line = salmon_return.last_return_line(otsuchi[0], [0.39, 0.61])
    assert line.intercept + line.slope * 0.61 * 28425 == pytest.approx(otsuchi[2], abs=0.5)
    assert line.feasible is None  # As the paper says, R* alone cannot remove the negative values.
    assert salmon_return.last_return_line([50, 30, 90], [0.4, 0.6]).feasible == pytest.approx(
        (0, 45)
    )


def test_the_age_composition_method_gives_back_the_classes():
    fish = np.random.default_rng(0).uniform(10, 99, (11, 4))  # Classes 0 to 10, ages 2 to 5.
    by_year = np.array([[fish[i + 2 - k, k] for k in range(4)] for i in range(1, 9)])
    classes = salmon_return.from_age_composition(by_year.sum(axis=1), by_year / 7)
    assert classes.complete.tolist() == [False] * 2 + [True] * 5 + [False]
    assert classes.by_age[2:7] == pytest.approx(fish[3:8])
    assert classes.shares[2:7] * classes.returned[2:7, None] == pytest.approx(fish[3:8])
    assert classes.returned[[0, 1, 7]] == pytest.approx(
        [fish[1, 2:].sum(), fish[2, 1:].sum(), fish[8, :3].sum()]
    )


def test_sensitivity_matches_finite_differences(otsuchi):
    def solve(returns, shares):
        return estimate(returns, shares, correct_edges=False).returned

    returns = otsuchi[0]
    found = salmon_return.sensitivity(returns, SHARES, correct_edges=False)
    assert solve(returns + np.eye(17)[5], SHARES) - solve(returns, SHARES) == pytest.approx(
        found.inverse[:, 5], abs=1e-9
    )
    for age, step in enumerate(1e-6 * np.eye(4)):
        slope = (solve(returns, SHARES + step) - solve(returns, SHARES - step)) / 2e-6
        assert slope == pytest.approx(found.to_shares[:, age], rel=1e-5)


def test_a_weak_diagonal_warns():
    with pytest.warns(FishportsWarning, match="unstable"):
        estimate([5, 5, 5], [0.1, 0.6, 0.3, 0])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: estimate([1, 2, 3], [5.8, 34.3, 53.6, 6.3]),
            "sum of the shares must be 1, but is 100",
        ),
        (lambda: estimate([1, 2, 3], [0.5, 0.5]), "four values"),
        (lambda: estimate([1, 2], SHARES), "3 to 2000 years"),
        (lambda: estimate([1, 2, 3], [0, 1, 0, 0]), "zero on the diagonal in row 1"),
        (lambda: simple([1, 2, 3], [1, 0]), "share of age 4"),
        (lambda: inverse([[1, 1], [1, 1]]), "row 2"),
        (lambda: inverse([[1, 2, 3], [4, 5, 6]]), "square"),
        (lambda: salmon_return.return_rates([1], [0]), r"released\[0\] must be greater than 0"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
