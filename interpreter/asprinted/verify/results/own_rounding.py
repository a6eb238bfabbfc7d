"""Notice a difference that looks like rounding which the listing does on purpose."""

import numpy as np

from asprinted.verify.results.values import Value

_MOST_DECIMALS = 5
_SINGLE_PRECISION = 2e-7


def own_decimals(listing: Value, port: Value) -> int | None:
    """The most decimals at which the listing's numbers are the port's, rounded or cut."""
    old, new = listing.numbers, port.numbers
    if not np.isfinite(new).all():
        return None
    for decimals in range(_MOST_DECIMALS, -1, -1):
        unit = 10.0**-decimals
        on_grid = np.abs(old - np.round(old, decimals)) <= _SINGLE_PRECISION * np.abs(old)
        # Where single precision is coarser than the grid, any number would seem to be on it.
        telling = unit > 10 * _SINGLE_PRECISION * np.abs(old)
        near = np.abs(new - old) < unit
        if (on_grid & near).all() and (telling & (old != 0)).any():
            return decimals
    return None


def suggest_decimals(name: str, decimals: int) -> str:
    return (
        f"The listing seems to round {name} to {decimals} decimals itself. If its code does, "
        f"add `decimals = {decimals}` to the reading of {name} in the case."
    )
