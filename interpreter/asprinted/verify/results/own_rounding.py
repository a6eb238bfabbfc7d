"""Notice a difference that looks like rounding which one side does on purpose."""

from typing import NamedTuple

import numpy as np

from asprinted.verify.case.figures import Floats
from asprinted.verify.results.values import Value

_MOST_DECIMALS = 5
_SINGLE_PRECISION = 2e-7
_LARGEST = 1e100  # Rounding must not overflow.


class OwnRounding(NamedTuple):
    name: str
    decimals: int
    by_port: bool

    @property
    def advice(self) -> str:
        rounds = f"seems to round {self.name} to {self.decimals} decimals"
        if self.by_port:
            return f"The port {rounds}. Let it give all its digits."
        return (
            f"The listing {rounds} itself. If its code does, "
            f"add `decimals = {self.decimals}` to the reading of {self.name} in the case."
        )


def _decimals(short: Floats, full: Floats) -> int | None:
    """The most decimals at which the numbers `short` are `full`, rounded or cut."""
    for decimals in range(_MOST_DECIMALS, -1, -1):
        unit, blur = 10.0**-decimals, _SINGLE_PRECISION * np.abs(short)
        on_grid = np.abs(short - np.round(short, decimals)) <= blur
        # Where single precision is coarser than the grid, any number would seem to be on it.
        telling = (unit > 10 * blur) & (short != 0)
        if on_grid.all() and telling.any() and (np.abs(full - short) < unit).all():
            return decimals
    return None


def own_rounding(name: str, listing: Value, port: Value) -> OwnRounding | None:
    if not (np.abs([listing.numbers, port.numbers]) < _LARGEST).all():
        return None
    # A port's numbers are loose where they were read from its text, which a format may have cut.
    by_port = _decimals(port.numbers, listing.numbers) if port.loose else None
    by_listing = _decimals(listing.numbers, port.numbers)
    if by_port is not None and (by_listing is None or by_port < by_listing):
        return OwnRounding(name, by_port, by_port=True)
    return None if by_listing is None else OwnRounding(name, by_listing, by_port=False)
