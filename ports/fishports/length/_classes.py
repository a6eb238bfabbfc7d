"""Length classes, given by their lower limits. The last class is open above."""

import numpy as np
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError

MOST_CLASSES = 2000


def limits(value: ArrayLike) -> Floats:
    lower = _checks.array("limits", value, ndim=1)
    if not 2 <= len(lower) <= MOST_CLASSES:
        raise FishportsError(f"there must be 2 to {MOST_CLASSES} classes, not {len(lower)}")
    _checks.require("limits", lower, np.append(True, np.diff(lower) > 0), "must exceed the last")
    return lower


def midpoints(lower: Floats, top: float | None) -> Floats:
    """Equation (29). Without `top`, the last class is as wide as the one below."""
    if top is None:
        top = lower[-1] + (lower[-1] - lower[-2]) / 2
    elif (top := _checks.number("top_midpoint", top)) < lower[-1]:
        raise FishportsError(f"top_midpoint is {top:g}, below its class's limit of {lower[-1]:g}")
    return np.append((lower[:-1] + lower[1:]) / 2, top)
