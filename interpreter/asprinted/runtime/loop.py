"""The loop that goes from one compiled region to the next, until the run ends."""

import threading
from collections.abc import Callable
from types import TracebackType

from asprinted.compiler.python.names import FILE_NAME, POSITION
from asprinted.errors import LimitError, TimeLimitError
from asprinted.runtime.endings import Endings
from asprinted.runtime.failures import CAUSES, Failures
from asprinted.runtime.native.accelerator import Accelerator
from asprinted.runtime.native.state import Interrupted
from asprinted.runtime.setup import Finished


class RunLoop:
    def __init__(
        self, regions: Accelerator, endings: Endings, failures: Failures, timeout: float | None
    ) -> None:
        self._regions = regions
        self._endings = endings
        self._failures = failures
        self._timeout = timeout
        self._halted = self._timed_out = False

    def interrupt(self) -> None:
        """Stop at the next jump, as Ctrl-C does. Safe to call from a signal handler."""
        self._halted = True

    def _time_out(self) -> None:
        self._timed_out = True
        self.interrupt()

    def execute(self, start: Callable[[], int], *, cont: bool = False) -> str:
        """Run from the position that `start` gives, and say how the run ended.

        The answer is "ended", "stopped", "interrupted" or "quit". An error that the program does
        not trap is shown on the screen, and raised. With `cont`, go on after each STOP.
        """
        self._halted = self._timed_out = False
        timer = self._timeout and threading.Timer(self._timeout, self._time_out)
        if timer:
            timer.daemon = True
            timer.start()
        try:
            jumps = self._regions.start_clock()
            while (status := self._run(start, jumps)) == "stopped" and cont:
                start = self._endings.proceed
            return status
        finally:
            self._regions.stop_clock()
            if timer:
                timer.cancel()

    def _run(self, start: Callable[[], int], jumps: int) -> str:
        """After `jumps` regions it takes the first sample, to find hot loops."""
        regions = self._regions
        position: int | None = None
        while True:
            try:
                if position is None:
                    position = start()
                while not self._halted:
                    position = regions[position]()
                    jumps -= 1
                    if not jumps:
                        jumps = regions.sample(position)
                if self._timed_out:
                    raise TimeLimitError(f"the time limit of {self._timeout:g} s has passed")
                return self._endings.interrupt(position)
            except Finished as finished:
                return finished.status
            except Interrupted as interrupted:
                return self._endings.interrupt(interrupted.position)
            except KeyboardInterrupt as error:
                return self._endings.interrupt(_running(error.__traceback__, position))
            except LimitError as error:
                raise self._failures.placed(
                    error, _running(error.__traceback__, position)
                ) from None
            except CAUSES as error:
                position = self._failures.handle(error, _running(error.__traceback__, position))


def _running(traceback: TracebackType | None, entry: int | None) -> int | None:
    """The position of the statement that was running, which its region keeps in a local."""
    while traceback:
        frame = traceback.tb_frame
        if frame.f_code.co_filename == FILE_NAME:
            position: int | None = frame.f_locals.get(POSITION, entry)
            return position
        traceback = traceback.tb_next
    return entry
