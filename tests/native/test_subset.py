"""Source outside the subset is refused, and is never compiled to something else."""

import math

import pytest

from asprinted.compiler.native import wat
from asprinted.compiler.native.subset.expressions import SubsetError
from asprinted.compiler.native.subset.library import Library


def changes_a_type(x):
    y = 1
    y = x
    return y + y


def gives_two_types(x):
    if x:
        return 1
    return 1.0


def divides_inexactly(x):
    return x % 0.1


def calls_the_c_library(x):
    return math.exp(x)


def makes_a_list(x):
    return [x][0]


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (changes_a_type, "`y` in changes_a_type changes its type"),
        (gives_two_types, "changes the type of the result"),
        (divides_inexactly, "`x % 0.1` in divides_inexactly is outside"),
        (calls_the_c_library, "exp.* is outside"),
        (makes_a_list, r"`\[x\]` in makes_a_list is outside"),
    ],
)
def test_refusals(function, reason):
    with pytest.raises(SubsetError, match=reason):
        Library(0, range(0)).call(function, wat.constant(1.5))
