"""Compare a listing and a port on many generated inputs, and sum up what came of it."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import replace
from functools import partial

from asprinted.verify.case.inputs import plain
from asprinted.verify.case.model import Case, Refusal, Sweep
from asprinted.verify.listings.loops import describe_lines, describe_loop
from asprinted.verify.ports.base import Port
from asprinted.verify.results.own_rounding import OwnRounding
from asprinted.verify.results.sweep_report import Declared, SweepReport, Trial
from asprinted.verify.sweeps.pace import Pace
from asprinted.verify.sweeps.trials import Kind, Trials, Tried
from asprinted.verify.sweeps.workers import in_order

_BATCH = 10
_SHRINK_REACHES = (0.0, 0.25, 0.5)
_SHRINK_TRIES = 10
_FAILURES = (
    Kind.DISAGREED,
    Kind.LISTING_REFUSED,
    Kind.PORT_REFUSED,
    Kind.LISTING_LOOPED,
    Kind.PORT_TIMED_OUT,
)


def swept_listings(case: Case) -> list[tuple[Sweep, str]]:
    """Each sweep with the role of each listing that it tries."""
    return [(s, role) for s in case.sweeps for role, one in s.base.listings.items() if one.read]


def _reported(trials: Trials, tried: Tried) -> Trial:
    return Trial(plain(trials.inputs(tried.index)), tried.finding.message, tried.finding.relative)


def _size(trial: Trial) -> int:
    return len(str(trial.inputs))


class _Tally:
    """What the trials have shown so far."""

    def __init__(self, trials: Trials) -> None:
        self.trials = trials
        self.pace = Pace()
        self.counts: Counter[Kind] = Counter()
        self.declared: Counter[Refusal] = Counter()
        self.smallest: dict[Kind, Trial] = {}  # Of each kind of failure.
        self.first_loop: Tried | None = None
        self.port_stopped: Trial | None = None
        self.worst: Tried | None = None
        self.unreached: frozenset[int] | None = None
        self.own_roundings: set[OwnRounding | None] = set()

    def add(self, tried: Tried) -> None:
        finding, kind = tried.finding, tried.finding.kind
        self.counts[kind] += 1
        self.pace = self.pace.after(tried.seconds, ended=kind is not Kind.LISTING_LOOPED)
        if self.unreached is None:
            self.unreached = tried.unreached
        elif tried.unreached is not None:
            self.unreached &= tried.unreached
        if kind.is_comparison:
            self.worst = max(self.worst or tried, tried, key=lambda one: one.finding.severity())
        if kind is Kind.DISAGREED:
            self.own_roundings.add(finding.own_rounding)
        if finding.declared:
            self.declared[finding.declared] += 1
        elif kind is Kind.LISTING_LOOPED:
            self.first_loop = self.first_loop or tried
        elif tried.port_stopped:
            self.port_stopped = _reported(self.trials, tried)
        elif kind in _FAILURES:
            trial = _reported(self.trials, tried)
            self.smallest[kind] = min(self.smallest.get(kind, trial), trial, key=_size)

    def _small_failure(self, port: Port) -> Trial | None:
        """Look for a shorter failing input, among small sizes and short numbers."""
        smallest = self.smallest.get(Kind.DISAGREED)
        if self.port_stopped or not smallest or not port.takes_any_input:
            return self.port_stopped or smallest
        for reach in _SHRINK_REACHES:
            trials = replace(self.trials, reach=reach)
            done = trials.run(port, range(_SHRINK_TRIES), self.pace)
            failures = [_reported(trials, t) for t in done if t.finding.kind is Kind.DISAGREED]
            if failures or done[-1].port_stopped:
                return min([smallest, *failures], key=_size)
        return smallest

    def _endless_loop(self) -> Trial | None:
        if self.first_loop is None:
            return None
        trials, tried = self.trials, self.first_loop
        lines = describe_loop(trials.runner, trials.inputs(tried.index), tried.stopped_in)
        return replace(_reported(trials, tried), message=f"in {lines}: {tried.finding.message}")

    def _advice(self) -> str:
        """Only if every disagreement looks like one side's own rounding."""
        if not self.own_roundings or None in self.own_roundings:
            return ""
        return min(filter(None, self.own_roundings)).advice

    def report(self, port: Port, count: int) -> SweepReport:
        trials, counts = self.trials, self.counts
        refusals = [r for r in trials.sweep.refusals if r.by in (trials.role, "port")]
        unreached = self.unreached or frozenset()
        return SweepReport(
            trials.sweep.base.name,
            trials.role,
            trials.seed,
            agreed=counts[Kind.AGREED],
            rounding=counts[Kind.ROUNDING] + counts[Kind.BLURRED] + counts[Kind.NO_DIGITS_LEFT],
            disagreed=counts[Kind.DISAGREED],
            both_refused=counts[Kind.BOTH_REFUSED],
            only_listing_refused=counts[Kind.LISTING_REFUSED],
            only_port_refused=counts[Kind.PORT_REFUSED],
            timed_out=counts[Kind.LISTING_LOOPED] + counts[Kind.PORT_TIMED_OUT],
            worst=_reported(trials, self.worst) if self.worst else None,
            small_failure=self._small_failure(port),
            listing_refusal=self.smallest.get(Kind.LISTING_REFUSED),
            port_refusal=self.smallest.get(Kind.PORT_REFUSED),
            blurred=counts[Kind.BLURRED],
            no_digits_left=counts[Kind.NO_DIGITS_LEFT],
            listing_looped=counts[Kind.LISTING_LOOPED],
            not_tried=count - counts.total(),
            declared=tuple(Declared(r.by, r.message, r.reason, self.declared[r]) for r in refusals),
            endless_loop=self._endless_loop(),
            unreached_lines=tuple(sorted(unreached)),
            unreached=describe_lines(trials.runner, unreached) if unreached else "",
            advice=self._advice(),
        )


def _jobs(tally: _Tally, port: Port, count: int) -> Iterator[Callable[[], list[Tried]]]:
    """Each is made only when it is wanted, so that it has the latest pace."""
    trials = tally.trials
    for start in range(0, count, _BATCH):
        indices = range(start, min(start + _BATCH, count))
        if port.runs_in_workers:
            yield partial(trials.run, port, indices, tally.pace)
            continue
        outcomes = trials.ask(port, indices)
        yield partial(trials.run, outcomes, indices, tally.pace)
        if outcomes[-1].stopped:
            return


def run_sweep(
    trials: Trials,
    port: Port,
    count: int,
    executor: Executor | None = None,
    progress: Callable[[int], None] | None = None,
) -> SweepReport:
    """Run `count` trials. A port that has to be stopped ends them: it would likely do so again."""
    tally = _Tally(trials)
    batches = in_order(_jobs(tally, port, count), executor)
    with warnings.catch_warnings(), closing(batches):
        warnings.simplefilter("ignore")  # Odd inputs are the point, and ports warn of them.
        for batch in batches:
            for tried in batch:
                tally.add(tried)
            if progress:
                progress(len(batch))
            if tally.port_stopped:
                break
        return tally.report(port, count)
