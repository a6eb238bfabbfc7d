"""One trial of a sweep: draw an input, run listing and port, and say how they compare."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from random import Random

import numpy as np

from asprinted.verify.case.inputs import Inputs
from asprinted.verify.case.model import Quantity, Refusal, Sweep
from asprinted.verify.case.ranges import draw
from asprinted.verify.listings.runner import Runner
from asprinted.verify.ports.base import Port, PortOutcome
from asprinted.verify.results.own_rounding import OwnRounding, own_rounding
from asprinted.verify.results.report import Status
from asprinted.verify.results.sweep_report import ENDLESS_LOOP
from asprinted.verify.results.values import (
    Outcome,
    Value,
    allowance,
    blur,
    describe_pair,
    describe_shape,
    gap,
    largest,
    position,
    shaped_like,
    subscript,
)
from asprinted.verify.sweeps.pace import Pace
from asprinted.verify.sweeps.refusals import declaration, own_words

# In other arithmetic a listing may not end. It may also have to be compiled again.
_RERUN_SECONDS, _RERUN_FACTOR = 3.0, 50


class Kind(Enum):
    """The first five are comparisons, from the best to the worst."""

    AGREED = auto()
    ROUNDING = auto()
    BLURRED = auto()
    NO_DIGITS_LEFT = auto()
    DISAGREED = auto()
    BOTH_REFUSED = auto()
    LISTING_REFUSED = auto()
    PORT_REFUSED = auto()
    LISTING_LOOPED = auto()
    PORT_TIMED_OUT = auto()

    @property
    def is_comparison(self) -> bool:
        return self.value <= Kind.DISAGREED.value


@dataclass(frozen=True)
class Finding:
    """The result of a trial. `relative` is as in `Trial`."""

    kind: Kind
    message: str = ""
    relative: float = 0.0
    declared: Refusal | None = None
    own_rounding: OwnRounding | None = None

    def severity(self) -> tuple[int, float]:
        """Up to a blurred result, only the size of the difference counts."""
        return max(self.kind.value, Kind.BLURRED.value), self.relative


@dataclass(frozen=True)
class Tried:
    """A finding, with how it was had. It carries no inputs, since `index` draws them again."""

    index: int
    finding: Finding
    seconds: float  # The listing's processor time.
    stopped_in: int | None  # The line in which the listing was stopped.
    unreached: frozenset[int] | None
    port_stopped: bool


def drawn_inputs(sweep: Sweep, seed: int, index: int, reach: float = 1.0) -> Inputs:
    """A trial's inputs depend on the seed and its index, not on who runs it or when."""
    rng = Random(f"{seed}/{sweep.base.name}/{index}")
    return draw(sweep.base.inputs, sweep.sizes, sweep.ranges, rng, reach)


@dataclass(frozen=True, eq=False)
class Trials:
    """The trials of one listing. It is sent to the workers, so it holds no compiled code.

    A `reach` below 1 keeps sizes and integers low, and reals short.
    """

    sweep: Sweep
    role: str
    runner: Runner
    seed: int
    reach: float = 1.0

    def inputs(self, index: int) -> Inputs:
        return drawn_inputs(self.sweep, self.seed, index, self.reach)

    def _quantities(self) -> list[Quantity]:
        return [quantity for quantity in self.sweep.base.quantities if quantity.in_port]

    def ask(self, port: Port, indices: range) -> list[PortOutcome]:
        """The port's outcomes, up to one on which it had to be stopped."""
        names = [quantity.name for quantity in self._quantities()]
        outcomes = []
        for index in indices:
            outcomes.append(port.run(self.inputs(index), names))
            if outcomes[-1].stopped:
                break
        return outcomes

    def run(self, port: Port | Sequence[PortOutcome], indices: range, pace: Pace) -> list[Tried]:
        """Some trials. `port` may be what `ask` has already given for them."""
        ported = self.ask(port, indices) if isinstance(port, Port) else port
        done = []
        for index, new in zip(indices, ported, strict=False):
            inputs = self.inputs(index)
            old, seconds = pace.run(self.runner, inputs)
            pace = pace.after(seconds, ended=not old.run.endless)
            finding = self._judge(inputs, old, new, seconds)
            done.append(Tried(index, finding, seconds, old.run.line, old.unreached, new.stopped))
        return done

    def _judge(self, inputs: Inputs, old: Outcome, new: PortOutcome, seconds: float) -> Finding:
        if new.run.status == Status.TIMED_OUT:
            return Finding(Kind.PORT_TIMED_OUT, f"the port failed: {new.run.detail}")
        if new.run.status == Status.FAILED:
            return _failed("port", new.run.detail)
        listing_refused = old.run.status == Status.REFUSED or bool(old.unread)
        no_number = not all(np.isfinite(value.numbers).all() for value in new.values.values())
        if listing_refused and (new.run.status == Status.REFUSED or no_number):
            return Finding(Kind.BOTH_REFUSED)
        if new.accident or new.unread:
            return _failed("port", new.accident or next(iter(new.unread.values())))
        if old.run.endless:
            finding = self._one_sided(Kind.LISTING_LOOPED, self.role, ENDLESS_LOOP)
            return replace(finding, message=old.run.detail)
        if old.run.status == Status.FAILED:
            return _failed(self.role, old.run.detail)
        if listing_refused:
            why = own_words(old.run.detail) or next(iter(old.unread.values()))
            return self._one_sided(Kind.LISTING_REFUSED, self.role, why)
        if new.run.status == Status.REFUSED:
            return self._one_sided(Kind.PORT_REFUSED, "port", new.run.detail)
        sizes = {name: value.numbers.size for name, value in old.values.items()}
        return self._compare_results(inputs, old, new.with_sizes(sizes), seconds)

    def _one_sided(self, kind: Kind, by: str, message: str) -> Finding:
        return Finding(kind, message, declared=declaration(self.sweep.refusals, by, message))

    def _compare_results(
        self, inputs: Inputs, old: Outcome, new: Outcome, seconds: float
    ) -> Finding:
        finding = self._compare(old, new)
        if finding.kind is not Kind.DISAGREED or not np.isfinite(finding.relative):
            return finding
        limit = min(_RERUN_SECONDS + _RERUN_FACTOR * seconds, self.runner.timeout)
        reruns = replace(self.runner, timeout=limit)
        for noisy in reruns.with_noise(inputs, old):
            finding = self._compare(noisy, new)
            if finding.kind is Kind.AGREED:
                return replace(finding, kind=Kind.ROUNDING)
            if finding.kind is not Kind.DISAGREED:
                break
        return finding

    def _compare(self, old: Outcome, new: Outcome) -> Finding:
        """The finding for the quantity that agrees least."""
        findings = [
            self._compare_values(quantity, old.values[quantity.name], new.values[quantity.name])
            for quantity in self._quantities()
            if quantity.name in old.values
        ]
        if not findings:
            return _failed(self.role, "it gives no quantity that the port gives")
        worst = max(findings, key=lambda finding: (finding.kind.value, finding.relative))
        if worst.kind is Kind.NO_DIGITS_LEFT and any(
            one.kind is not Kind.NO_DIGITS_LEFT for one in findings
        ):
            return replace(worst, kind=Kind.BLURRED)  # The other quantities were still compared.
        return worst

    def _compare_values(self, quantity: Quantity, old: Value, new: Value) -> Finding:
        shape = old.shape if new.loose else new.shape
        a, b = shaped_like(old, shape), shaped_like(new, shape)
        if a is None or b is None:
            sizes = f"{describe_shape(old.shape)}, and the port {describe_shape(new.shape)}"
            return Finding(
                Kind.DISAGREED, f"{quantity.name}: the {self.role} gives {sizes}", np.inf
            )
        distance, allowed = gap(a, b), allowance(a, b, quantity.tolerance)
        wrong = distance > allowed
        index = int((np.where(wrong, distance, 0) if wrong.any() else distance).argmax())
        relative = float(distance[index]) / (max(largest(a.numbers), largest(b.numbers)) or 1)
        pair = describe_pair((self.role, "port"), a, b, index, allowed[index])
        message = f"{quantity.name}{subscript(position(index, shape))}: {pair}"
        if wrong.any():
            rounds = own_rounding(quantity.name, a, b)
            return Finding(Kind.DISAGREED, message, relative, own_rounding=rounds)
        noise, no_digits_left = blur(a, b, quantity.tolerance)
        if no_digits_left:
            return Finding(Kind.NO_DIGITS_LEFT, message, relative)
        return Finding(Kind.BLURRED if noise else Kind.AGREED, message, relative)


def _failed(witness: str, cause: str) -> Finding:
    return Finding(Kind.DISAGREED, f"the {witness} failed: {cause}", np.inf)
