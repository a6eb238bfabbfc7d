"""The transition matrix P, by the paper's methods 1 and 2.

P looks backward: row n, column p is the chance that an animal in class n was in class p a year
before. A row sums to less than 1 when some of the class were then below the first class.
`limits` holds the lower limit of each class, and the last class is open above. All lengths share
one unit, and P has shape (classes, classes).
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled
from fishports.length import _classes


@dataclass(frozen=True)
class GrowthLines:
    """Last year's mean length from this year's length (28), and the s.d. at that mean (27)."""

    intercept: float
    slope: float
    sd_intercept: float
    sd_slope: float = 0.0


@labelled("length length", histories="animal age")
def transition_from_histories(histories: Iterable[ArrayLike], limits: ArrayLike) -> Floats:
    """Method 1, (25)-(26): count the moves of animals whose length is known at each age.

    A history is one animal's lengths at ages 1, 2, ...; NaN stands for an unread age. At age 1 an
    animal comes from outside the classes. A class that no animal reached has a row of zeros.
    """
    lower = _classes.limits(limits)
    # Index 0 is "below the first class", the paper's i_p = 0.
    moves = np.zeros((len(lower) + 1, len(lower) + 1))
    for k, history in enumerate(histories):
        name = f"histories[{k}]"
        try:
            read = ~np.isnan(np.asarray(history, dtype=np.float64))
        except (TypeError, ValueError):
            raise FishportsError(f"{name} must be a list of lengths") from None
        lengths = _checks.array(name, np.where(read, history, 0), ndim=1)
        path = np.append(0, np.searchsorted(lower, lengths, side="right"))
        known = read & np.append(True, read[:-1])
        np.add.at(moves, (path[1:][known], path[:-1][known]), 1)
    totals = moves[1:].sum(axis=1, keepdims=True)
    if not totals.any():
        raise FishportsError(f"no history reaches the first class, which starts at {lower[0]:g}")
    shares: Floats = moves[1:, 1:] / np.maximum(totals, 1)
    return shares


@labelled(means="age", sds="age")
def growth_lines(means: ArrayLike, sds: ArrayLike) -> GrowthLines:
    """The regressions (27) and (28), from the mean length and its s.d. at successive ages."""
    mean = _checks.array("means", means, ndim=1)
    sd = _checks.array("sds", sds, ndim=1)
    _checks.same_length(means=mean, sds=sd)
    if len(mean) < 3 or np.ptp(mean[1:]) == 0:
        raise FishportsError("the regression (28) needs at least 3 ages of different mean length")
    slope, intercept = np.polyfit(mean[1:], mean[:-1], 1)
    sd_slope, sd_intercept = np.polyfit(mean, sd, 1)
    return GrowthLines(float(intercept), float(slope), float(sd_intercept), float(sd_slope))


def transition_from_growth(
    growth: GrowthLines, limits: ArrayLike, *, top_midpoint: float | None = None
) -> Floats:
    """Method 2, (29)-(34): last year's length is normal about a line through each midpoint.

    `top_midpoint` stands for the open top class. By default that class is as wide as the one below.
    """
    lower = _classes.limits(limits)
    line = {name: _checks.number(name, value, sign="any") for name, value in vars(growth).items()}
    mean = line["intercept"] + line["slope"] * _classes.midpoints(lower, top_midpoint)
    sd = line["sd_intercept"] + line["sd_slope"] * mean
    # The line may pass below 0 for small classes, whose animals were then in no class anyway.
    tiny = 1e-9 * lower[-1]
    if (negative := (sd < -tiny) & (mean >= lower[0])).any():
        i = negative.argmax()
        raise FishportsError(
            f"the s.d. (31) cannot be negative, but is {sd[i]:g} for class {i + 1}"
        )
    sd = np.maximum(sd, tiny)
    below: Floats = scipy.special.ndtr((np.append(lower, np.inf) - mean[:, None]) / sd[:, None])
    return np.diff(below)
