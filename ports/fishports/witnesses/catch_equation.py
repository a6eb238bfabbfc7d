"""The port's side of the case `catch_equation`."""

import math
from typing import Any

from fishports import catch_equation, cohort


def port(**inputs: Any) -> dict[str, Any]:
    """A cohort if there are catches, or else the accuracy of the approximations at one F and M."""
    return _cohort(**inputs) if "catch" in inputs else _accuracy(**inputs)


def _accuracy(f: float, m: float) -> dict[str, Any]:
    # The forward solver refuses what the listing refuses: 1 − f·K ≤ 0.
    k = catch_equation.baranov_catch(1, f, m)
    recovered = catch_equation.forward(k, 1, m, method="nagai")
    return {
        "k": k,
        "factor": catch_equation.catch_factor(f, m),
        "pope": catch_equation.pope_factor(m),
        "nagai": catch_equation.nagai_factor(m),
        "first_f": recovered.f,
        "pope_error": catch_equation.factor_error(f, m, method="pope"),
        "nagai_error": catch_equation.factor_error(f, m, method="nagai"),
        "error_1": catch_equation.factor_error(f, m, method="substitution", substitutions=1),
        "error_4": catch_equation.factor_error(f, m, method="substitution", substitutions=4),
    }


def _cohort(
    catch: Any, m: Any, durations: Any, fish: float, direction: str, method: str
) -> dict[str, Any]:
    if direction == "forward":
        result = cohort.forward(catch, m, initial=fish, durations=durations, method=method)
    else:
        result = cohort.backward(catch, m, survivors=fish, durations=durations, method=method)
    return {
        "f": result.f,
        "stock": result.stock,
        "survivors": result.survivors,
        "minimum_stock": result.minimum_stock,
        "first_stock": result.stock[0],
        "first_stock_by_20": result.minimum_stock + result.survivors * math.exp(m @ durations),
    }
