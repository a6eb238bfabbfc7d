"""Compare a listing and a port on many generated inputs, and sum up what came of it."""

import multiprocessing
import os
import signal
import sys
import warnings
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import closing, contextmanager

from asprinted.errors import AsprintedError
from asprinted.verify.case.model import Case, Sweep
from asprinted.verify.results.sweep_report import SweepReport, Trial
from asprinted.verify.sweeps.trials import Duel, Finding

_BATCH = 10
_AHEAD = 4  # Batches in flight for each core, so that stopping early wastes little.
_SHRINK_REACHES = (0.0, 0.25, 0.5)
_SHRINK_TRIES = 10


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C for all.
    sys.stdout = sys.stderr  # A port's own printing must stay out of the report.
    warnings.simplefilter("ignore")


@contextmanager
def all_cores() -> Iterator[Executor]:
    """A process for each core. They are ended on leaving, even in the middle of a run."""
    # Forking is unsafe here: the progress bar has a thread.
    context = multiprocessing.get_context("spawn")
    others = set(multiprocessing.active_children())
    # Without this a worker would import from the working folder, which may be a stranger's case.
    was_safe = os.environ.get("PYTHONSAFEPATH")
    os.environ["PYTHONSAFEPATH"] = "1"
    pool = ProcessPoolExecutor(min(_cores(), 61), context, initializer=_start_worker)
    try:
        yield pool
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown(cancel_futures=True)
        if not was_safe:
            del os.environ["PYTHONSAFEPATH"]


def swept_listings(case: Case) -> list[tuple[Sweep, str]]:
    """Each sweep with the role of each listing that it tries."""
    return [(s, role) for s in case.sweeps for role, one in s.base.listings.items() if one.read]


def _batches(
    duel: Duel, count: int, executor: Executor | None
) -> Generator[list[Finding], None, None]:
    """The findings in order, so that the report is the same on any executor."""
    batches = (range(i, min(i + _BATCH, count)) for i in range(0, count, _BATCH))
    if executor is None:
        yield from map(duel.run, batches)
        return
    ahead = _AHEAD * max(_cores(), getattr(executor, "_max_workers", 32))
    waiting: deque[Future[list[Finding]]] = deque()
    try:
        for batch in batches:
            waiting.append(executor.submit(duel.run, batch))
            if len(waiting) >= ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenExecutor:
        raise AsprintedError("a sweep worker died: the port crashed, or memory ran out") from None
    finally:
        for future in waiting:
            future.cancel()


def _size(trial: Trial) -> int:
    return len(str(trial.inputs))


def _shrunk(duel: Duel, smallest: Trial) -> Trial:
    """Look for a shorter failing input, among small sizes and short numbers."""
    for reach in _SHRINK_REACHES:
        findings = duel.run(range(_SHRINK_TRIES), reach)
        failures = [duel.reported(finding) for finding in findings if finding.kind == "disagreed"]
        if failures or findings[-1].kind == "timed_out":
            return min([smallest, *failures], key=_size)
    return smallest


def run_sweep(
    duel: Duel,
    count: int,
    executor: Executor | None = None,
    progress: Callable[[int], None] | None = None,
) -> SweepReport:
    """Run `count` trials, or fewer if one times out."""
    counts: Counter[str] = Counter()
    smallest: dict[str, Trial] = {}
    worst: Finding | None = None
    with warnings.catch_warnings(), closing(_batches(duel, count, executor)) as batches:
        warnings.simplefilter("ignore")  # Odd inputs are the point, and ports warn of them.
        for findings in batches:
            for finding in findings:
                kind = finding.kind
                counts[kind] += 1
                if kind in ("agreed", "rounding", "disagreed"):
                    worst = max(worst or finding, finding, key=_severity)
                if kind not in ("agreed", "rounding", "both_refused"):
                    trial = duel.reported(finding)
                    smallest[kind] = min(smallest.get(kind, trial), trial, key=_size)
            if progress:
                progress(len(findings))
            if counts["timed_out"]:
                break
        failure = smallest.get("timed_out")
        if not failure and "disagreed" in smallest:
            failure = _shrunk(duel, smallest["disagreed"])
    return SweepReport(
        duel.sweep.base.name,
        duel.role,
        duel.seed,
        agreed=counts["agreed"],
        rounding=counts["rounding"],
        disagreed=counts["disagreed"],
        both_refused=counts["both_refused"],
        only_listing_refused=counts["only_listing_refused"],
        only_port_refused=counts["only_port_refused"],
        timed_out=counts["timed_out"],
        worst=duel.reported(worst) if worst else None,
        small_failure=failure,
        listing_refusal=smallest.get("only_listing_refused"),
        port_refusal=smallest.get("only_port_refused"),
    )


def _severity(finding: Finding) -> tuple[bool, float]:
    return finding.kind == "disagreed", finding.relative
