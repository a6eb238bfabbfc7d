import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishports import length
from fishports.errors import FishportsError


def test_method_1_counts_moves_and_recruits():
    histories = [[5, 12, 25], [12, 15, 90], [10, np.nan, 20, 21]]
    # Into 10-20: from below, at age 1 twice, and from 10-20. Into 20+: from 10-20 twice, from 20+.
    assert_allclose(
        length.transition_from_histories(histories, [10, 20]), [[1 / 4, 0], [2 / 3, 1 / 3]]
    )


def test_method_1_leaves_an_unreached_class_empty():
    p = length.transition_from_histories([[1, 25]], [0, 10, 20])
    assert p.tolist() == [[0, 0, 0], [0, 0, 0], [1, 0, 0]]


def test_method_2_agrees_with_method_1_on_animals_that_follow_its_lines():
    rng = np.random.default_rng(0)
    now = np.repeat([115, 125, 135], 700)
    before = rng.normal(-8 + 0.9 * now, 2 + 0.05 * (-8 + 0.9 * now))
    limits = [80, 100, 110, 120, 130]
    histories = np.column_stack([np.full(len(now), np.nan), before, now])
    expected = length.transition_from_growth(length.GrowthLines(-8, 0.9, 2, 0.05), limits)
    assert_allclose(
        length.transition_from_histories(histories, limits)[2:], expected[2:], atol=0.05
    )


def test_raising_keeps_the_composition_and_meets_the_landings():
    raised = length.raise_catch([[10, 0], [5, 4]], [1, 2], [200, 80])
    assert raised.catch.tolist() == [[100, 0], [50, 40]]
    assert not raised.filled.any()
    filled = length.raise_catch([[10, 0], [5, 4]], [1, 2], [200, 80], fill_empty=True)
    assert filled.catch[filled.filled] == pytest.approx([100 * 40 / 190])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: length.raise_catch([[1, 0]], [1], [5, 5]), "year 2 has landings, but no measured"),
        (lambda: length.raise_catch([[1, 1]], [1, 2], [5, 5]), "there are 2 weights"),
        (lambda: length.class_weights([5, 5], a=1, b=3), r"limits\[1\] must exceed"),
        (lambda: length.class_weights([5, 9], a=1, b=3, top_midpoint=8), "below its class's limit"),
        (lambda: length.transition_from_histories([[1, -2]], [0, 9]), r"histories\[0\]\[1\]"),
        (lambda: length.transition_from_histories([[1, 2]], [5, 9]), "no history reaches"),
        (lambda: length.growth_lines([1, 2], [1, 1]), "at least 3 ages"),
        (
            lambda: length.transition_from_growth(length.GrowthLines(0, 1, 2, -1), [0, 2]),
            "is -1 for class 2",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(FishportsError, match=message):
        call()
