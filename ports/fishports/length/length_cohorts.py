"""Jones's length cohort analysis, equations (23) and (24), for a stock in a steady state."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled
from fishports.length import _classes

_AXES = dict.fromkeys(["stock", "f", "z", "exploitation", "mean_stock", "durations"], "length")


@dataclass(frozen=True)
class JonesCohort:
    """By class: the `stock` that reaches its lower limit in a year, `f`, `z`, and F/Z.

    `mean_stock` is the standing stock. `durations` (24), in years, leaves out the open top class.
    """

    stock: Floats
    f: Floats
    z: Floats
    exploitation: Floats
    mean_stock: Floats
    durations: Floats


@labelled(_AXES, catch="length", limits="length")
def jones(
    catch: ArrayLike,
    limits: ArrayLike,
    *,
    l_inf: float,
    k: float,
    m: float,
    terminal_exploitation: float = 0.5,
) -> JonesCohort:
    """Work down from the open top class, where F/Z is `terminal_exploitation`.

    `catch` (classes,) is the mean yearly catch in numbers, and `limits` (classes,) the lower
    limits, in the unit of `l_inf`. `l_inf` and `k` are von Bertalanffy's; `k` and `m` are per year.
    """
    caught, lower = _checks.array("catch", catch, ndim=1), _classes.limits(limits)
    _checks.same_length(catch=caught, limits=lower)
    l_inf = _checks.number("l_inf", l_inf, sign="positive")
    k, m = _checks.number("k", k, sign="positive"), _checks.number("m", m, sign="positive")
    top = _checks.number("terminal_exploitation", terminal_exploitation, sign="positive")
    if top >= 1:
        raise FishportsError(f"terminal_exploitation is F/Z and must be below 1, but is {top:g}")
    if lower[-1] >= l_inf:
        raise FishportsError(
            f"no animal grows past l_inf = {l_inf:g}, but a class starts at "
            f"{lower[lower >= l_inf][0]:g}: join the largest classes into a plus group"
        )
    if not caught[-1]:
        raise FishportsError("the top class has no catch, and (23) starts from it: leave it out")

    durations = np.log((l_inf - lower[:-1]) / (l_inf - lower[1:])) / k
    if m * durations.sum() > 500:
        raise FishportsError(f"the stock overflows: M/K is {m / k:g}")
    half = np.exp(m * durations / 2)
    numbers = np.full(len(lower), caught[-1] / top)
    for i in range(len(lower) - 2, -1, -1):
        numbers[i] = (numbers[i + 1] * half[i] + caught[i]) * half[i]
    deaths = numbers - np.append(numbers[1:], 0)
    mean_stock = (deaths - caught) / m
    f = caught / mean_stock
    if m * durations.max() > 1:
        _checks.warn(
            f"class {durations.argmax() + 1} takes {durations.max():.3g} years to pass, so "
            "M·Δt is above 1 and the approximation (23) is rough: use narrower classes"
        )
    return JonesCohort(numbers, f, f + m, caught / deaths, mean_stock, durations)
