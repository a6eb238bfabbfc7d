"""What every kind of port offers, and what one run of a port gives."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from asprinted.textio.schema import suggestion
from asprinted.verify.case.inputs import Inputs
from asprinted.verify.case.model import Example
from asprinted.verify.results.report import PortReport, RunReport, Status
from asprinted.verify.results.values import Outcome, Value

OUTPUT_BYTES = 16 * 2**20  # The most that a port may print for one input.


@dataclass(frozen=True, eq=False)
class PortOutcome(Outcome):
    """`accident` describes an error that counts as a refusal only if the listing refuses too.

    `stopped` means that we had to stop the port. `wrapped` holds a quantity together with the
    rows of bare numbers that followed it, which may or may not belong to it.
    """

    accident: str = ""
    stopped: bool = False
    wrapped: Mapping[str, Value] = field(default_factory=dict)

    def with_sizes(self, sizes: Mapping[str, int]) -> "PortOutcome":
        """Take the wrapped rows wherever they give a quantity the size that others give it."""
        whole = {
            n: value for n, value in self.wrapped.items() if value.numbers.size == sizes.get(n)
        }
        return replace(self, values={**self.values, **whole})


class Port(ABC):
    """A port that is ready to run. `report` names it, with the hashes of its files."""

    report: PortReport
    runs_in_workers = False  # Otherwise a sweep runs it in this process, one input at a time.
    takes_any_input = True

    @abstractmethod
    def run(self, inputs: Inputs, names: Sequence[str]) -> PortOutcome:
        """The quantities `names` for these inputs."""

    def share_of(self, example: Example) -> Example | None:
        """The example with only what this port is asked for, or None if it has no part in it."""
        return example

    def notes(self) -> list[str]:
        """What the user should know once all inputs have been run."""
        return []

    def close(self) -> None:  # noqa: B027
        """End any process that the port keeps."""


def refused(reason: str) -> PortOutcome:
    return PortOutcome(RunReport(Status.REFUSED, reason))


def crashed(cause: str) -> PortOutcome:
    return PortOutcome(RunReport(Status.FAILED, cause))


def timed_out(name: str, timeout: float) -> PortOutcome:
    cause = f"{name} was stopped with no result after {timeout:g} s"
    return PortOutcome(RunReport(Status.TIMED_OUT, cause), stopped=True)


def flooded(name: str) -> PortOutcome:
    cause = f"{name} was stopped after it printed more than {OUTPUT_BYTES >> 20} MB"
    return PortOutcome(RunReport(Status.FAILED, cause), stopped=True)


def source_sha256(content: bytes) -> str:
    """The hash of a file of code. Its line endings do not count."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _as_value(item: Any) -> Value | None:
    try:
        if item is None or np.asarray(item).dtype.kind not in "biufO" or not np.size(item):
            return None
        return Value.exact(np.asarray(item, dtype=np.float64))
    except (TypeError, ValueError, OverflowError):
        return None


def returned(items: Mapping[str, Any], names: Collection[str], container: str) -> PortOutcome:
    """The quantities among what a function returned. `container` is what it should return."""
    values, unread = {}, {}
    for name in names:
        if name not in items:
            keys = [str(key) for key in items]
            hint = suggestion(name, keys) if keys else f"return a {container} of the quantities"
            unread[name] = f"it returned no {name!r}; {hint}"
        elif value := _as_value(items[name]):
            values[name] = value
        elif items[name] is None:
            unread[name] = f"its {name!r} is None: compute it, or take it out of `read`"
        else:
            unread[name] = f"its {name!r} is not a number or an array of numbers"
    return PortOutcome(RunReport(Status.RAN), values, unread)
