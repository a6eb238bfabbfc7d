from pathlib import Path
from random import Random

import numpy as np
import pytest

from asprinted.verify.case.folder import CaseFolder
from asprinted.verify.case.ranges import draw, read_range


def draws(**specs):
    ranges = {name: read_range(name, spec, CaseFolder(Path())) for name, spec in specs.items()}
    return [draw({}, {}, ranges, Random(seed)) for seed in range(60)]


def test_integers_and_choices_cover_their_range():
    drawn = draws(n={"integer": [-1, 2]}, how={"choice": ["a", "b"]}, fixed=7)
    assert {d["n"] for d in drawn} == {-1, 0, 1, 2}
    assert {d["how"] for d in drawn} == {"a", "b"}
    assert {d["fixed"] for d in drawn} == {7}


def test_reals_are_short_and_inside_their_range():
    values = [d["x"] for d in draws(x={"real": [0.00123, 98.7], "log": True, "digits": 2})]
    assert all(0.00123 <= x <= 98.7 for x in values)
    assert all(x == float(f"{x:.2g}") for x in values if x not in (0.00123, 98.7))
    assert np.median(values) < 5


def test_sizes_and_factors_follow_earlier_inputs():
    matrix = {"real": [0.1, 0.5], "size": ["n", "n+1"], "times": "stock"}
    for d in draws(n={"integer": [1, 4]}, stock={"integer": [10, 999]}, catch=matrix):
        assert d["catch"].shape == (d["n"], d["n"] + 1)
        assert np.all(np.abs(d["catch"] / d["stock"] - 0.3) <= 0.20001)


@pytest.mark.parametrize(
    ("form", "holds"),
    [
        ("increasing", lambda a: np.all(np.diff(a, axis=0) > 0)),
        ("decreasing", lambda a: np.all(np.diff(a, axis=0) <= 0)),
        ("shares", lambda a: np.allclose(a.sum(axis=0), 1, rtol=0, atol=1e-12)),
        ("dominant", lambda a: np.all(2 * a.diagonal() > a.sum(axis=1))),
        ("lower", lambda a: not np.triu(a, 1).any() and a[-1].all()),
        ("upper", lambda a: not np.tril(a, -1).any() and a[0].all()),
    ],
)
def test_forms(form, holds):
    assert all(holds(d["a"]) for d in draws(a={"real": [0.1, 9], "size": [4, 4], "form": form}))
