"""The LPA model, equations (36)-(41), and its derivatives.

The unknowns `x` are logarithms of yearly f and class selectivities s. Tables are held years
first, so that each step of the back-calculation works on one contiguous block.
"""

import numpy as np
from numpy.typing import NDArray

from fishports._checks import Floats


class Model:
    """One catch table (classes by years), and the choice of what is estimated.

    `rates` holds f for each year and then s for each class. `slots` gives, for each of them, its
    index in `x`, or -1 to keep the value in `rates`. Two rates with one slot are tied.
    """

    def __init__(
        self, catch: Floats, transition: Floats, m: float, rates: Floats, slots: NDArray[np.intp]
    ) -> None:
        self.catch = np.ascontiguousarray(catch.T)
        self.years, self.classes = years, classes = self.catch.shape
        self.m = m
        # A year or class without fishing has F = 0, which a logarithm cannot hold. It is
        # carried as a rate of 1 and masked.
        self._on = rates > 0
        self._fished = np.outer(self._on[:years], self._on[years:]).astype(np.float64)
        self._held = np.log(np.where(self._on & (slots < 0), rates, 1.0))
        self._picks = (slots[:, None] == np.arange(slots.max() + 1)).astype(np.float64)
        self._offset = self._held[:years, None] + self._held[years:]
        self._design = self._picks[:years, None] + self._picks[years:]  # d log F / dx
        # The last year (38) and the top class (39) come from their own catch; the rest from (40).
        self._inner = np.zeros((years, classes), dtype=np.bool_)
        self._inner[:-1, :-1] = True
        self._parents = np.ascontiguousarray(transition.T)
        self._at: bytes | None = None

    def rates(self, x: Floats) -> Floats:
        """f for each year, then s for each class."""
        rates: Floats = np.exp(self._held + self._picks @ x) * self._on
        return rates

    def evaluate(self, x: Floats) -> Floats:
        """The expected catch (41). Leaves N, (38)-(40), in `stock`."""
        key = x.tobytes()
        if key != self._at:  # a solver asks for residuals and derivatives at the same point
            self._at = key
            fishing = np.exp(self._offset + self._design.dot(x))
            self._fishing = fishing * self._fished
            self._z = fishing + self.m
            self._died = -np.expm1(-self._z)
            share = self._died * fishing / self._z
            numbers = np.where(self._inner, 0.0, self.catch / share)
            growth = np.exp(np.where(self._inner, self._fishing + self.m, -np.inf))
            self._steps = growth[-2::-1, :, None] * self._parents
            self.stock = self._carry_back(numbers)
            self._share = share * self._fished
            self._expected: Floats = numbers * self._share
        return self._expected

    def derivatives(self, x: Floats, weight: Floats | float = 1.0) -> tuple[Floats, Floats]:
        """dN/dx and `weight` × d(expected catch)/dx, each years by classes by unknowns."""
        self.evaluate(x)
        # d log(share) / d log F, where share = (1 - exp(-Z)) F / Z
        slope = self.m / self._z + self._fishing / self._died - self._fishing
        own = self.stock * np.where(self._inner, self._fishing, -slope)
        d_numbers = self._carry_back(own[:, :, None] * self._design)
        d_catch = (self._share * weight)[:, :, None] * d_numbers
        d_catch += (self._expected * slope * weight)[:, :, None] * self._design
        return d_numbers, d_catch

    def _carry_back(self, table: Floats) -> Floats:
        """Equation (40), in place. It is linear, so it carries derivatives as it carries N."""
        later = table[-1]
        for step, year in zip(self._steps, table[-2::-1], strict=True):
            year += step.dot(later)
            later = year
        return table
