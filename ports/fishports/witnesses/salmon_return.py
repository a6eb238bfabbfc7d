"""The methods of Akamine, Nose and Shimizu, for the case `salmon_return`."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishports import salmon_return
from fishports.errors import FishportsError

Quantities = dict[str, ArrayLike]


def _banded(returns: ArrayLike, shares: ArrayLike, edges: bool) -> Quantities:
    return {"returned": salmon_return.estimate(returns, shares, correct_edges=edges).returned}


def _simple(returns: ArrayLike, shares: ArrayLike, edges: bool) -> Quantities:
    return {"returned": salmon_return.simple(returns, shares, correct_edges=edges).returned}


def _inverse(matrix: ArrayLike, returns: ArrayLike) -> Quantities:
    inverse = salmon_return.inverse(matrix)
    return {"inverse": inverse, "returned": inverse @ np.asarray(returns)}


def _aged(ages: ArrayLike, returned: ArrayLike, released: ArrayLike) -> Quantities:
    classes = salmon_return.from_age_composition(np.sum(ages, axis=1), ages)
    return {"row_sums": classes.returned, "rate": salmon_return.return_rates(returned, released)}


_METHODS: dict[str, Callable[..., Quantities]] = {
    "banded": _banded,
    "simple": _simple,
    "inverse": _inverse,
    "aged": _aged,
}


def port(*, method: str, **inputs: Any) -> Quantities:
    """Run the method that the example names."""
    if method not in _METHODS:
        raise FishportsError(f"method must be one of {', '.join(_METHODS)}")
    return _METHODS[method](**inputs)
