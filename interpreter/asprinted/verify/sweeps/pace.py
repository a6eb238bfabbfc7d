"""How long a sweep waits for a listing, so that its endless loops cost a bounded time."""

import statistics
import time
from dataclasses import dataclass, replace

from asprinted.verify.case.inputs import Inputs
from asprinted.verify.listings.runner import Runner
from asprinted.verify.results.report import Status
from asprinted.verify.results.values import Outcome

_TIMES_USUAL = 20
_SHORTEST_SECONDS = 0.05
_TIMES_KEPT = 51


@dataclass(frozen=True)
class Pace:
    """The processor seconds of the last runs that ended, and the number that did not end."""

    times: tuple[float, ...] = ()
    loops: int = 0

    def after(self, seconds: float, *, ended: bool) -> "Pace":
        if ended:
            return replace(self, times=(*self.times, seconds)[-_TIMES_KEPT:])
        return replace(self, loops=self.loops + 1)

    def allowance(self, timeout: float) -> float:
        """The whole timeout until a run has needed more. From then on, many times the usual."""
        if not self.loops:
            return timeout
        if self.times:
            seconds = _TIMES_USUAL * statistics.median(self.times)
        else:
            seconds = timeout * 0.5**self.loops
        return min(timeout, max(seconds, _SHORTEST_SECONDS))

    def run(self, runner: Runner, inputs: Inputs) -> tuple[Outcome, float]:
        """The outcome, and the processor seconds that it took."""
        limit = allowance = self.allowance(runner.timeout)
        while True:
            started = time.thread_time()
            outcome = replace(runner, timeout=limit, coverage=True).run(inputs)
            seconds = time.thread_time() - started
            # The limit is by the clock, and a busy machine may have given the run little of it.
            starved = seconds < allowance / 2 and limit < runner.timeout
            if outcome.run.status != Status.TIMED_OUT or not starved:
                return outcome, seconds
            limit = min(3 * limit, runner.timeout)
