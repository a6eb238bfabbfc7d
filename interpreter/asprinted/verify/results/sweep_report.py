"""What a sweep found, as plain frozen data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from asprinted.verify.results.evidence import Evidence


@dataclass(frozen=True)
class Trial:
    """One generated input, and what is notable about it.

    `relative` is the largest difference beyond printed digits, as a part of the quantity's
    largest element.
    """

    inputs: Mapping[str, Any]
    message: str = ""
    relative: float = 0.0


@dataclass(frozen=True)
class SweepReport:
    """One listing against the port. Each input tried is in exactly one of the seven counts.

    `rounding` counts inputs on which the two differ by no more than the listing's own rounding.
    """

    name: str
    witness: str
    seed: int
    agreed: int = 0
    rounding: int = 0
    disagreed: int = 0
    both_refused: int = 0
    only_listing_refused: int = 0
    only_port_refused: int = 0
    timed_out: int = 0
    worst: Trial | None = None
    small_failure: Trial | None = None
    listing_refusal: Trial | None = None
    port_refusal: Trial | None = None
    skipped: str = ""  # Why the sweep did not run.

    @property
    def compared(self) -> int:
        return self.agreed + self.rounding + self.disagreed

    @property
    def ok(self) -> bool:
        return bool(self.skipped) or (self.compared > 0 and not self.disagreed + self.timed_out)

    @property
    def evidence(self) -> Evidence:
        if self.skipped:
            return Evidence.NOT_RUN
        return Evidence.AGREES if self.ok else Evidence.DIFFERS
