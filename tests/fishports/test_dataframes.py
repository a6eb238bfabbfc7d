"""pandas objects are read by their labels, and the results carry those labels."""

import subprocess
import sys

import numpy as np
import pytest

from fishports import (
    FishportsError,
    FishportsWarning,
    biwa_matrix,
    catch_equation,
    cohort,
    length,
    salmon_return,
    tag_mortality,
)

pd = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error")

VALUES = [[950, 1300, 870, 990], [610, 540, 720, 500], [230, 260, 210, 300]]
CATCH = pd.DataFrame(VALUES, pd.Index([1, 2, 3], name="age"), [2001, 2002, 2003, 2004])
M = [0.4, 0.3, 0.2]
LONG = CATCH.rename_axis(columns="year").stack().rename("catch")


@pytest.mark.parametrize(
    "catch",
    [
        CATCH,
        CATCH.iloc[::-1, ::-1],
        CATCH.reset_index(),
        CATCH.astype("Int64"),
        LONG,
        LONG.reset_index(),
    ],
)
def test_vpa(catch):
    found = cohort.vpa(catch, pd.Series(M[::-1], [3, 2, 1]), 0.5)
    assert found.stock.to_numpy().tolist() == cohort.vpa(VALUES, M, 0.5).stock.tolist()
    assert (list(found.f.index), list(found.f.columns)) == ([1, 2, 3], [2001, 2002, 2003, 2004])


def test_a_result_is_the_same_way_round_as_its_table():
    found = cohort.vpa(CATCH.T, M, 0.5).stock
    assert found.T.equals(cohort.vpa(CATCH, M, 0.5).stock)


def test_a_series_by_year_is_not_taken_for_ages():
    m = pd.Series([0.1, 0.2, 0.3], [2001, 2002, 2003])
    expected = cohort.vpa(np.array(VALUES)[:, :3], [m.tolist()], 0.5).stock
    assert np.array_equal(cohort.vpa(CATCH.iloc[:, :3], m, 0.5).stock, expected)


@pytest.mark.parametrize(
    ("catch", "m", "message"),
    [
        (CATCH.assign(Total=1), 0.2, '"Total" does not say which year'),
        (CATCH.drop(columns=2002), 0.2, "not consecutive"),
        (CATCH, pd.Series(M, [2, 3, 4]), 'm: has no age "1"'),
        (CATCH.replace(540, np.nan), 0.2, "age 2 in 2002 is missing"),
        (pd.concat([LONG, LONG]).reset_index(), 0.2, "one row for each age and year"),
    ],
)
def test_labels_that_do_not_fit_are_named(catch, m, message):
    with pytest.raises(FishportsError, match=message):
        cohort.vpa(catch, m, 0.5)


def test_a_list_beside_a_table_that_was_put_in_order_warns_at_the_call():
    with pytest.warns(FishportsWarning, match="m has no labels") as caught:
        cohort.vpa(CATCH.iloc[::-1], M, 0.5)
    assert caught[0].filename == __file__


def test_row_numbers_do_not_reorder_a_series():
    catch = pd.Series([500, 300, 100], [7, 2, 4])
    found = cohort.backward(catch, 0.2, terminal_f=0.5).stock
    assert found.to_dict() == dict(
        zip([7, 2, 4], cohort.backward([500, 300, 100], 0.2, terminal_f=0.5).stock, strict=True)
    )


def test_the_other_methods():
    step = catch_equation.backward(CATCH, 1000, pd.Series(M[::-1], [3, 2, 1]))
    assert step.f.loc[1, 2002] == catch_equation.backward(1300, 1000, 0.4).f

    returns = pd.Series([100, 100, 100], pd.Index([2012, 2011, 2010], name="year"))
    ages = pd.DataFrame({"age4": [1, 3, 1], "age3": [1, 1, 1]}, [2010, 2011, 2012])
    classes = salmon_return.from_age_composition(returns, ages).returned
    assert classes.to_dict() == {2006: 50, 2007: 125, 2008: 75}

    fit = tag_mortality.estimate(pd.Series([10, 20, 30], list("abc")), [9, 4, 2])
    assert list(fit.expected.index) == ["a", "b", "c"]

    stock = pd.Series([10, 100], pd.Index([1, 0], name="age"))
    assert biwa_matrix.basic_model([0.5, 1]).project(stock, years=1).stock[1].tolist() == [100, 50]

    aged = pd.DataFrame({"A1": [1, 3], "A2": [4, 1]}, ["20-30", "10-20"])
    key = length.age_length_key(pd.Series({"10-20": 40, "20-30": 60}), aged)
    assert key.numbers.to_dict() == pytest.approx({"A1": 42, "A2": 58})


def test_the_methods_import_neither_pandas_nor_the_interpreter():
    names = "tag_mortality, salmon_return, catch_equation, cohort, biwa_matrix, length"
    code = f"import sys; from fishports import {names}; "
    code += "print({'pandas', 'asprinted'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
