"""One trial of a sweep: draw an input, run listing and port, and say how they compare."""

import uuid
from dataclasses import dataclass, field
from random import Random
from typing import Literal

import numpy as np

from asprinted.verify.case.inputs import Inputs, plain
from asprinted.verify.case.model import Sweep
from asprinted.verify.case.ranges import draw
from asprinted.verify.listings.runner import Runner
from asprinted.verify.ports.function import Port, loaded_once, run_port
from asprinted.verify.results.report import Status
from asprinted.verify.results.sweep_report import Trial
from asprinted.verify.results.values import (
    Outcome,
    allowance,
    describe_pair,
    describe_shape,
    gap,
    largest,
    position,
    shaped_like,
    subscript,
)

# The names of the counts in `SweepReport`.
Kind = Literal[
    "agreed",
    "rounding",
    "disagreed",
    "both_refused",
    "only_listing_refused",
    "only_port_refused",
    "timed_out",
]


@dataclass(frozen=True)
class Finding:
    """The result of a trial. It carries no inputs, since `index` and `reach` draw them again."""

    index: int
    reach: float
    kind: Kind
    message: str = ""
    relative: float = 0.0


@dataclass(frozen=True, eq=False)
class Duel:
    """One listing against the port. It is sent to the workers, so it holds no compiled code."""

    sweep: Sweep
    role: str
    runner: Runner
    port: Port
    seed: int
    identity: str = field(default_factory=lambda: uuid.uuid4().hex)

    def inputs(self, index: int, reach: float) -> Inputs:
        """A trial's inputs depend on the seed and its index, not on who runs it or when."""
        sweep = self.sweep
        rng = Random(f"{self.seed}/{sweep.base.name}/{index}")
        return draw(sweep.base.inputs, sweep.sizes, sweep.ranges, rng, reach)

    def reported(self, finding: Finding) -> Trial:
        inputs = plain(self.inputs(finding.index, finding.reach))
        return Trial(inputs, finding.message, finding.relative)

    def run(self, indices: range, reach: float = 1.0) -> list[Finding]:
        """Some trials. A time-out ends them, since the rest would likely wait as long."""
        findings = []
        for index in indices:
            findings.append(Finding(index, reach, *self._trial(self.inputs(index, reach))))
            if findings[-1].kind == "timed_out":
                break
        return findings

    def _trial(self, inputs: Inputs) -> tuple[Kind, str, float]:
        port = self.port
        function = loaded_once(port, self.identity) if isinstance(port, str) else port
        names = [quantity.name for quantity in self.sweep.base.quantities if quantity.in_port]
        old = self.runner.run(inputs)
        new = run_port(function, inputs, names, self.runner.timeout)
        for witness, outcome in ((self.role, old), ("port", new)):
            if outcome.run.status == Status.TIMED_OUT:
                return "timed_out", f"{witness}: {outcome.run.detail}", 0.0
            if outcome.run.status == Status.FAILED:
                return "disagreed", f"the {witness} failed: {outcome.run.detail}", np.inf
        if old.run.status == Status.REFUSED or old.unread:
            unusable = not all(np.isfinite(value.numbers).all() for value in new.values.values())
            both = new.run.status == Status.REFUSED or unusable
            why = old.run.detail or next(iter(old.unread.values()))
            return "both_refused" if both else "only_listing_refused", why, 0.0
        if new.run.status == Status.REFUSED:
            return "only_port_refused", new.run.detail, 0.0

        agree, message, relative = self._compare(old, new)
        if agree:
            return "agreed", message, relative
        if np.isfinite(relative):
            for noisy in self.runner.with_noise(inputs, old):
                agree, message, relative = self._compare(noisy, new)
                if agree:
                    return "rounding", message, relative
        return "disagreed", message, relative

    def _compare(self, old: Outcome, new: Outcome) -> tuple[bool, str, float]:
        """Whether all quantities agree, and the largest difference: a failing one, if any."""
        worst = (False, -1.0, "")
        for quantity in self.sweep.base.quantities:
            name = quantity.name
            if name not in old.values or not quantity.in_port:
                continue
            if name in new.unread:
                return False, f"port: {new.unread[name]}", np.inf
            b = new.values[name]
            a = shaped_like(old.values[name], b.shape)
            if a is None:
                mine, theirs = describe_shape(old.values[name].shape), describe_shape(b.shape)
                return False, f"{name}: the {self.role} gives {mine}, and the port {theirs}", np.inf
            distance, allowed = gap(a, b), allowance(a, b, quantity.tolerance)
            wrong = distance > allowed
            index = int((np.where(wrong, distance, 0) if wrong.any() else distance).argmax())
            relative = float(distance[index]) / (max(largest(a.numbers), largest(b.numbers)) or 1)
            if (bool(wrong.any()), relative) > worst[:2]:
                pair = describe_pair((self.role, "port"), a, b, index, allowed[index])
                place = subscript(position(index, b.shape))
                worst = (bool(wrong.any()), relative, f"{name}{place}: {pair}")
        return not worst[0], worst[2], worst[1]
