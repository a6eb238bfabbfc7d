"""From length samples and landed weight to catch-at-length, equations (56) and (57)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled
from fishports.length import _classes

_AXES = {"catch": "length year", "factors": "year", "filled": "length year"}


@dataclass(frozen=True)
class RaisedCatch:
    """`catch` in numbers, classes by years; each year's raising `factors`; the `filled` cells."""

    catch: Floats
    factors: Floats
    filled: NDArray[np.bool_]


@labelled("length", limits="length")
def class_weights(
    limits: ArrayLike, *, a: float, b: float, top_midpoint: float | None = None
) -> Floats:
    """The weight a·l^b (56) at the midpoint of each class, given the classes' lower limits.

    `top_midpoint` stands for the open top class. By default that class is as wide as the one below.
    """
    a = _checks.number("a", a, sign="positive")
    b = _checks.number("b", b, sign="positive", at_most=10)
    return a * _classes.midpoints(_classes.limits(limits), top_midpoint) ** b


@labelled(_AXES, samples="length year", weights="length", landings="year")
def raise_catch(
    samples: ArrayLike, weights: ArrayLike, landings: ArrayLike, *, fill_empty: bool = False
) -> RaisedCatch:
    """Scale the measured `samples` (classes, years) up to each year's landed weight.

    `weights` (classes,), each of one animal, and `landings` (years,) must be in one unit.
    `fill_empty` then gives each empty cell its row total × column total ÷ grand total. That is
    our reading of the garbled (57), and it adds weight beyond the landings.
    """
    counts = _checks.array("samples", samples, ndim=2)
    weight = _checks.array("weights", weights, ndim=1, sign="positive")
    landed = _checks.array("landings", landings, ndim=1)
    if (len(weight), len(landed)) != counts.shape:
        raise FishportsError(
            f"samples has {counts.shape[0]} classes and {counts.shape[1]} years, "
            f"but there are {len(weight)} weights and {len(landed)} landings"
        )
    sampled = weight @ counts
    if (missing := (sampled == 0) & (landed > 0)).any():
        raise FishportsError(f"year {missing.argmax() + 1} has landings, but no measured animals")
    factors = landed / np.where(sampled > 0, sampled, 1)
    catch = counts * factors
    filled = np.zeros(catch.shape, dtype=np.bool_)
    if fill_empty and catch.any():
        independent = np.outer(catch.sum(axis=1), catch.sum(axis=0)) / catch.sum()
        filled = (catch == 0) & (independent > 0)
        catch[filled] = independent[filled]
    return RaisedCatch(catch, factors, filled)
