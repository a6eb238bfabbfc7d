import numpy as np
import pytest

from fishports import FishportsError, FishportsWarning, cohort
from fishports.tables import read_table

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

M_BY_AGE = np.array([0.6, 0.4, 0.3, 0.25, 0.2])
METHODS = ["exact", "pope", "nagai", "substitution"]


def population(f, m, plus_group=False):
    """The stock and Baranov's catches under known mortalities."""
    stock = np.random.default_rng(0).uniform(200, 2000, f.shape)
    for year in range(1, f.shape[1]):
        alive = (stock * np.exp(-f - m))[:, year - 1]
        stock[1:, year] = alive[:-1]
        stock[-1, year] += alive[-1] * plus_group
    return stock, stock * f / (f + m) * (1 - np.exp(-f - m))


@pytest.fixture
def f():
    return np.random.default_rng(1).uniform(0.1, 1.5, (5, 8))


def test_the_frasyr_result(shared):
    catch, f, stock = (
        read_table(shared / "fish" / f"vpa_pma_{name}.csv").values
        for name in ("catch", "expected_F", "expected_N")
    )
    found = cohort.vpa(catch, 0.5, f[:, -1], plus_group=True, oldest_ratio=1, method="pope")
    np.testing.assert_allclose(found.stock, stock, rtol=1e-9)
    np.testing.assert_allclose(found.f, f, rtol=1e-12)


@pytest.mark.parametrize(
    ("method", "error"), [("exact", 1e-12), ("substitution", 1e-5), ("nagai", 0.08), ("pope", 0.1)]
)
def test_a_known_population_is_recovered(f, method, error):
    stock, catch = population(f, M_BY_AGE[:, None])
    found = cohort.vpa(catch, M_BY_AGE, f[:, -1], oldest_f=f[-1], method=method)
    assert found.stock == pytest.approx(stock, rel=error)
    assert found.f == pytest.approx(f, rel=error)


@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize("ratio", [1, 0.6])
def test_the_oldest_f_as_a_ratio_with_m_by_age_and_year(f, plus_group, ratio):
    f[-1] = ratio * f[-2]
    m = M_BY_AGE[:, None] * np.linspace(1, 2, 8)
    stock, catch = population(f, m, plus_group)
    found = cohort.vpa(catch, m, f[:, -1], oldest_ratio=ratio, plus_group=plus_group)
    assert found.stock == pytest.approx(stock, rel=1e-11)
    assert found.f == pytest.approx(f, rel=1e-11)


def test_a_plus_group_with_a_given_f(f):
    f[-2:], f[:, -1] = 0.5, 0.5
    stock, catch = population(f, 0.2, plus_group=True)
    assert cohort.vpa(catch, 0.2, 0.5, plus_group=True).stock == pytest.approx(stock)
    assert cohort.vpa(catch, 0.2, 0.5).stock != pytest.approx(stock, rel=0.1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("ratio", [1, 0.7])
@pytest.mark.parametrize("oldest", [[4, 4, 3, 3], [3, 3, 4, 4], [2, 4, 4, 2], [3, 4, 2, 3]])
def test_a_plus_group_that_changes(oldest, ratio):
    """Fish of 12 true ages are followed forward, and only their catches are pooled."""
    random = np.random.default_rng(3)
    fish, catch, stock, rates = random.uniform(500, 900, 12), *np.full((3, 5, 4), np.nan)
    for year, top in enumerate(oldest):
        f = random.uniform(0.2, 0.9, 12)
        f[min(oldest[year : year + 2]) - 1 :] = f[0]
        f[top:] *= ratio
        caught = fish * f / (f + 0.3) * (1 - np.exp(-f - 0.3))
        for table, values in ((catch, caught), (stock, fish)):
            table[: top + 1, year] = [*values[:top], values[top:].sum()]
        rates[: top + 1, year] = f[: top + 1]
        alive = fish * np.exp(-f - 0.3)
        fish = np.array([800, *alive[:-2], alive[-2:].sum()])
    found = cohort.vpa(catch, 0.3, rates[:, -1], oldest_ratio=ratio, plus_group=True)
    np.testing.assert_allclose(found.stock, stock, rtol=1e-11)
    np.testing.assert_allclose(found.f, rates, rtol=1e-11)


@pytest.mark.parametrize("none", [0, np.nan])
def test_a_last_year_with_no_catch(f, none):
    f[-1] = f[-2]
    stock, catch = population(f, 0.2, plus_group=True)
    catch[:, -1] = none
    with pytest.warns(FishportsWarning, match="no catch after year column 7"):
        found = cohort.vpa(catch, 0.2, f[:, -2], oldest_ratio=1, plus_group=True)
    assert np.argwhere(found.undetermined).tolist() == [[0, 7]]
    assert found.stock[1:] == pytest.approx(stock[1:])


def test_pooling_keeps_what_is_missing_missing():
    nan = np.nan
    pooled = cohort.pool_ages([[1, 1, 1, 1], [2, 2, 2, nan], [3, 3, nan, nan], [4, nan, 4, nan]], 2)
    np.testing.assert_equal(pooled, [[1, 1, 1, 1], [9, 5, nan, nan]])


def test_m_by_age_goes_down_the_rows_of_a_square_table(f):
    stock, catch = population(f[:, :5], M_BY_AGE[:, None])
    assert cohort.vpa(catch, M_BY_AGE, f[:, 4], oldest_f=f[-1, :5]).stock == pytest.approx(stock)


@pytest.mark.filterwarnings("error")
def test_a_zero_catch_within_a_cohort_is_a_year_without_fishing(f):
    f[1, 2] = 0
    stock, catch = population(f, 0.2)
    assert cohort.vpa(catch, 0.2, f[:, -1], oldest_f=f[-1]).stock == pytest.approx(stock)


def test_a_cohort_that_ends_in_zeros_starts_from_its_last_catch(f):
    f[3, 3] = f[4, 4] = 0
    f[2, 2] = f[2, -1]
    stock, catch = population(f, 0.2)
    with pytest.warns(FishportsWarning, match="2 such cell"):
        found = cohort.vpa(catch, 0.2, f[:, -1], oldest_f=f[-1])
    assert np.argwhere(found.restarted).tolist() == [[2, 2]]
    assert found.stock == pytest.approx(stock)
    assert found.f == pytest.approx(f)


def test_a_cohort_never_caught_is_flagged():
    with pytest.warns(FishportsWarning, match="never caught"):
        assert cohort.vpa([[5, 0], [3, 4]], 0.2, [0, 0.5]).stock[0, 1] == 0


@pytest.mark.filterwarnings("ignore::fishports.FishportsWarning")
@pytest.mark.parametrize("plus_group", [False, True])
@pytest.mark.parametrize("ratio", [None, 1])
def test_any_pattern_of_zeros_still_gives_back_the_catches(plus_group, ratio):
    random = np.random.default_rng(2)
    for _ in range(30):
        catch = random.integers(1, 99, (4, 5)) * (random.random((4, 5)) > 0.4)
        found = cohort.vpa(catch, 0.2, 0.5, plus_group=plus_group, oldest_ratio=ratio)
        z = found.f + 0.2
        assert found.stock * found.f / z * (1 - np.exp(-z)) == pytest.approx(catch)


def test_unequal_periods_give_rates_per_unit_of_time():
    f, durations = np.array([0.4, 1.1, 0.7]), np.array([0.5, 0.25, 2])
    stock = 1000 * np.exp(-np.cumsum(np.append(0, (f + 0.3) * durations)))
    catch = -np.diff(stock) * f / (f + 0.3)
    for found in (
        cohort.forward(catch, 0.3, initial=1000, durations=durations),
        cohort.backward(catch, 0.3, survivors=stock[-1], durations=durations),
        cohort.backward(catch, 0.3, terminal_f=0.7, durations=durations),
    ):
        assert found.f == pytest.approx(f)
        assert [*found.stock, found.survivors] == pytest.approx(stock)


@pytest.mark.parametrize("method", METHODS)
def test_equation_20(method):
    found = cohort.backward([500, 0, 300, 100], [0.5, 0.3, 0, 0.2], terminal_f=0.8, method=method)
    assert found.f[-1] == pytest.approx(0.8, rel=1e-5)
    assert found.minimum_stock + found.survivors * np.e == pytest.approx(found.stock[0], rel=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cohort.forward([50, 50], 0.2, initial=100), "period 2, with .* fish left"),
        (lambda: cohort.backward([5, 0], 0.2, terminal_f=0.5), "last catch is 0"),
        (lambda: cohort.backward([5, 1], 0.2), "either"),
        (lambda: cohort.backward([5, 1], 0.2, terminal_f=0), "greater than 0"),
        (lambda: cohort.vpa([[1, 2]], 0.2, 0.5), "at least two ages"),
        (lambda: cohort.vpa([[1, 2], [3]], 0.2, 0.5), "rows of equal length"),
        (lambda: cohort.vpa(np.ones((2, 3)), [0.1] * 3, 0.5), "each of 2 ages, but has 3"),
        (lambda: cohort.vpa(np.ones((2, 3)), np.ones((3, 2)), 0.5), "m has shape"),
        (lambda: cohort.vpa(np.ones((2, 3)), 0.2, [0, 1]), "age row 1 in year column 3 is 0"),
        (lambda: cohort.vpa(np.ones((2, 3)), 0.2, 1, oldest_f=1, oldest_ratio=1), "either"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
