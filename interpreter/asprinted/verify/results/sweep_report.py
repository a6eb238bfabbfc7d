"""What a sweep found, as plain frozen data."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from asprinted.verify.results.evidence import Evidence

ENDLESS_LOOP = "endless loop"  # The `message` by which a case declares one.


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
class Declared:
    """A refusal that the case declares, and on how many inputs it was met."""

    by: str
    message: str
    reason: str
    count: int


@dataclass(frozen=True)
class SweepReport:
    """One listing against the port. Each input tried is in exactly one of the first seven counts.

    `rounding` counts inputs on which the two differ by no more than the listing's own rounding.
    The trials that show a refusal or an endless loop are of those that the case does not declare.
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
    blurred: int = 0  # Of `rounding`: it could hide a fault of 0.1%.
    no_digits_left: int = 0  # Of `rounding`: it leaves no digit to compare.
    listing_looped: int = 0  # Of `timed_out`. The rest is the port's.
    not_tried: int = 0  # Inputs left when a port had to be stopped.
    declared: tuple[Declared, ...] = ()
    endless_loop: Trial | None = None
    unreached_lines: tuple[int, ...] = ()
    unreached: str = ""  # The same in words.
    advice: str = ""

    @property
    def compared(self) -> int:
        return self.agreed + self.rounding - self.no_digits_left + self.disagreed

    @property
    def total(self) -> int:
        """Every input that was asked for."""
        refused = self.both_refused + self.only_listing_refused + self.only_port_refused
        return self.compared + self.no_digits_left + refused + self.timed_out + self.not_tried

    @property
    def failures(self) -> list[Trial]:
        trials = (self.small_failure, self.listing_refusal, self.port_refusal, self.endless_loop)
        return [trial for trial in trials if trial]

    @property
    def ok(self) -> bool:
        return bool(self.skipped) or (self.compared > 0 and not self.failures)

    @property
    def evidence(self) -> Evidence:
        if self.skipped:
            return Evidence.NOT_RUN
        return Evidence.AGREES if self.ok else Evidence.DIFFERS
