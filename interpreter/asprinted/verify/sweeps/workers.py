"""The processes that run a sweep's trials."""

import multiprocessing
import os
import signal
import sys
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from asprinted.errors import AsprintedError
from asprinted.verify.ports.function import LimitedOutput

_AHEAD = 2  # Jobs in flight for each core. Each may have to wait once for the whole timeout.
_MOST_WORKERS = 61  # Windows allows no more.

T = TypeVar("T")


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent answers Ctrl-C for all.
    # A port's own printing must stay out of the report.
    sys.stdout = sys.stderr = LimitedOutput(sys.stderr)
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
    pool = ProcessPoolExecutor(min(_cores(), _MOST_WORKERS), context, initializer=_start_worker)
    try:
        yield pool
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        pool.shutdown(cancel_futures=True)
        if not was_safe:
            del os.environ["PYTHONSAFEPATH"]


def in_order(
    jobs: Iterable[Callable[[], T]], executor: Executor | None
) -> Generator[T, None, None]:
    """The jobs' results in order, so that a report is the same on any executor."""
    if executor is None:
        yield from (job() for job in jobs)
        return
    ahead = _AHEAD * max(_cores(), getattr(executor, "_max_workers", 32))
    waiting: deque[Future[T]] = deque()
    try:
        for job in jobs:
            waiting.append(executor.submit(job))
            if len(waiting) >= ahead:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenExecutor:
        raise AsprintedError("a sweep worker died: the port crashed, or memory ran out") from None
    finally:
        for future in waiting:
            future.cancel()
