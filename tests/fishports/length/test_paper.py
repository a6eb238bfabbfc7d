"""What recomputing Matsuishi's paper shows. Each expected value is the paper's or independent."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishports import length
from fishports.errors import FishportsWarning

pytestmark = pytest.mark.filterwarnings("error")

ABALONE_LIMITS = np.arange(100, 141, 5)
TERMINAL = {"terminal_f": 1.109, "top_selectivity": 0.904}


def implied_f(numbers, transition, m):
    return np.log(numbers[:-1, :-1] / (transition.T @ numbers[:, 1:])[:-1]) - m


def test_table_8_follows_from_58_and_59(table):
    growth = length.GrowthLines(-7.598, 0.903, 5.46, 0.0753)
    assert_allclose(length.transition_from_growth(growth, ABALONE_LIMITS), table(8), atol=0.001)
    at_145 = length.transition_from_growth(growth, ABALONE_LIMITS, top_midpoint=145)
    assert abs(at_145 - table(8)).max() > 0.01


def test_table_6_weights_take_the_top_class_at_145(table):
    weights = length.class_weights(ABALONE_LIMITS, a=9.209e-5, b=3.059, top_midpoint=145)
    assert_allclose(weights, table("6_weight")[:, 0], atol=0.005)


def test_table_13_follows_from_62_and_the_mean_sd_of_ages_0_to_7(table):
    assert round(table(12)[:8, 1].mean(), 2) == 20.84
    growth = length.GrowthLines(-141.7, 1.253, 20.84)
    p = length.transition_from_growth(growth, np.arange(250, 551, 50), top_midpoint=575)
    assert_allclose(p, table(13), atol=0.0015)


def test_table_12_gives_other_lines_than_62_and_63(table):
    lines = length.growth_lines(table(12)[:, 0], table(12)[:, 1])
    assert (round(lines.intercept, 1), round(lines.slope, 3)) == (-138.3, 1.242)
    assert (round(lines.sd_intercept, 2), round(lines.sd_slope, 3)) == (12.70, 0.041)


def test_table_10_is_the_model_at_the_recovered_rates(table):
    found = length.back_calculate(
        table("6_catch"),
        table(8),
        m=0.102,
        f=[1.063, 0.933, 1.183, 1.024, 1.280, 1.538, 1.243, 1.109],
        selectivity=[0.551, 0.959, 1.014, 1, 1.061, 1.061, 1.075, 1.076, 0.904],
    )
    assert_allclose(found.stock, table(10), rtol=0.004)
    assert round(found.ss / 1e6, 2) == 43.46


@pytest.mark.parametrize("method", ["least-squares", "simplex"])
def test_the_fit_with_terminal_values_gives_table_10(abalone, table, method):
    fit = length.lpa(**abalone, **TERMINAL, method=method)
    assert fit.converged
    assert round(fit.ss / 1e6, 3) == 43.456
    assert_allclose(fit.stock, table(10), rtol=0.011)
    assert_allclose(fit.total_stock, table(10).sum(axis=0), rtol=0.003)


def test_the_free_fit_runs_to_the_boundary_and_warns(abalone, table):
    with pytest.warns(FishportsWarning, match="do not determine the fit: it runs to the boundary"):
        fit = length.lpa(**abalone)
    assert round(fit.ss / 1e6, 2) == 41.83
    assert min(fit.f[-1], fit.selectivity[-1]) > 1000
    assert round(fit.total_stock[-1] / table(10)[:, -1].sum(), 2) == 0.59


@pytest.mark.parametrize("given", [{"terminal_f": 1.109}, {"top_selectivity": 0.904}])
def test_one_terminal_value_is_not_enough(abalone, given):
    with pytest.warns(FishportsWarning, match="do not determine"):
        length.lpa(**abalone, **given)


def test_the_profile_fixes_the_early_years_only(abalone, table):
    found = length.profile(**abalone, terminal_f=np.geomspace(0.5, 5, 7))
    assert abs(found.total_stock[:, :5] / table(10).sum(axis=0)[:5] - 1).max() < 0.01
    assert found.total_stock[[0, -1], -1].round(-3).tolist() == [83_000, 29_000]
    assert (np.diff(found.ss) < 0).all()
    assert all(fit.selectivity[-1] == fit.selectivity[-2] for fit in found.fits)


def test_table_9_is_the_model_but_no_minimum(abalone, table):
    fishing = implied_f(table(9), table(7), 0.102)
    f, s = np.append(fishing[3], 1.645), np.append((fishing / fishing[3]).mean(axis=1), 0.609)
    point = length.back_calculate(table("6_catch"), table(7), m=0.102, f=f, selectivity=s)
    assert round(abs(point.stock / table(9) - 1).max(), 3) == 0.001
    fit = length.lpa(**abalone | {"transition": table(7)}, terminal_f=1.645, top_selectivity=0.609)
    assert fit.ss < point.ss
    assert round(abs(fit.stock / table(9) - 1).max(), 2) == 0.14
    assert round(abs(fit.total_stock / table(9).sum(axis=0) - 1).max(), 3) == 0.023


def test_table_14_needs_negative_fishing_mortality(table):
    assert (implied_f(table(10), table(8), 0.102) > 0).all()
    assert (implied_f(table(14), table(13), 0.3) < 0).sum() == 37


@pytest.mark.parametrize(("name", "in_table"), [(10, [42, 61]), (14, [119, 541])])
def test_the_tables_do_not_span_the_summary_44_to_68_and_195_to_513(table, name, in_table):
    totals = table(name).sum(axis=0) / 1000
    assert [round(totals.min()), round(totals.max())] == in_table


def test_57_does_not_give_the_821_of_table_6(table):
    catch = table("6_catch")
    assert catch[8, 1] == 821
    catch[8, 1] = 0
    raised = length.raise_catch(catch, np.ones(9), catch.sum(axis=0), fill_empty=True)
    assert raised.catch[8, 1] == pytest.approx(3331 * 24859 / 249673)


def test_the_retrospective_shows_the_outlier_that_the_paper_reports(abalone):
    """Of Fig. 40 the text says that the fit to 1991 is far off in the class 135-140."""
    found = length.retrospective(**abalone, **TERMINAL)
    assert [len(fit.f) for fit in found.fits] == [8, 7, 6, 5, 4]
    assert [abs(fit.selectivity[7] - 1) > 0.5 for fit in found.fits] == [0, 0, 1, 0, 0]


def test_the_error_free_a_series_is_recovered_only_with_terminal_values():
    data = length.generate(length.series("A"))
    problem = {"catch": data.catch, "transition": data.transition, "m": 0.62, "full_class": 6}
    fit = length.lpa(**problem, terminal_f=0.3, top_selectivity=1)
    assert_allclose(fit.stock, data.stock, rtol=0.005)
    with pytest.warns(FishportsWarning):
        free = length.lpa(**problem)
    assert "do not determine" in free.warnings[0]
    assert not np.allclose(free.stock, data.stock, rtol=0.005)


def test_table_4_agrees_statistically_for_lpa(table, serial):
    study = length.simulate(length.series("table3"), methods=["lpa"], executor=serial)
    ours, (mean, sd) = study.summary("lpa"), table(4)[:2, 2]
    assert ours.count == 50
    assert abs(ours.mean - mean) < 3 * np.hypot(ours.sd, sd) / np.sqrt(50)
    assert sd / 2 < ours.sd < sd * 2
