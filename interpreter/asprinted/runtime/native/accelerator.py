"""The code to run from each position: native where that pays, and otherwise Python's."""

import math
import os
from collections.abc import Callable
from enum import StrEnum
from functools import partial
from time import thread_time
from typing import TYPE_CHECKING

from asprinted.errors import InputError
from asprinted.runtime.linker import Functions, Regions
from asprinted.runtime.native.compiling import Compiling
from asprinted.runtime.native.history import Entry
from asprinted.runtime.native.state import NativeState, Unavailable
from asprinted.runtime.program import CurrentProgram

if TYPE_CHECKING:
    from asprinted.runtime.native.session import Session


class Mode(StrEnum):
    AUTO = "auto"
    OFF = "off"
    ALWAYS = "always"  # from the first statement, whatever it costs. It is for tests


_VARIABLE = "ASPRINTED_NATIVE"
_OPENING = 0.0003  # CPU seconds, for a run to get its own memory
_BETWEEN_SAMPLES = 0.002
_FEWEST_JUMPS = 251
_MOST_JUMPS = 8191


def native_mode(given: str | None) -> Mode:
    name = given or os.environ.get(_VARIABLE) or Mode.AUTO
    try:
        return Mode(name)
    except ValueError:
        source = "--native" if given else _VARIABLE
        raise InputError(f"{source} is one of {', '.join(Mode)}, not {name!r}") from None


class Accelerator(dict[int, Callable[[], int]]):
    """The run loop calls `sample` now and then, which compiles the loop that it is in."""

    def __init__(
        self,
        mode: Mode,
        program: CurrentProgram,
        python: Regions,
        functions: Functions,
        state: NativeState,
    ) -> None:
        self._mode = mode
        self._program = program
        self._python = python
        python.stepwise = mode is Mode.ALWAYS  # or it would run on past the native entries
        self._state = state
        self._compiling = Compiling(program, functions, state)
        self._session: Session | None = None
        self._regions_seen = 0
        self._first_waking = math.inf  # of the entries that rest
        self._clock = 0.0
        self._jumps = _FEWEST_JUMPS
        program.listeners.append(self._look_again)

    def _look_again(self) -> None:
        self.clear()
        self._first_waking = math.inf
        self._regions_seen = self._compiling.history.regions

    def _is_on(self) -> bool:
        """Native code neither reports its statements nor rounds at random."""
        context = self._program.context
        watched = context.observed or context.show_lines
        return self._mode is not Mode.OFF and not watched and context.arithmetic != "random"

    def __missing__(self, position: int) -> Callable[[], int]:
        entry = self._entry(position) if self._is_on() else None
        code = self[position] = partial(self._run, entry) if entry else self._python[position]
        return code

    def _entry(self, position: int) -> Entry | None:
        compiling = self._compiling
        entry = compiling.entry(position)
        if self._mode is Mode.ALWAYS:
            if not entry:
                self._compile(compiling.force, position)
            return entry or compiling.entry(position)
        if entry and entry.rests_until > compiling.history.spent:
            self._first_waking = min(self._first_waking, entry.rests_until)
            return None
        return entry

    def start_clock(self) -> int:
        """Return the number of jumps until the first sample."""
        self._clock = thread_time()
        history = self._compiling.history
        history.runs += 1
        # It comes at another point in each run, so that a sweep of short runs has samples too.
        return _FEWEST_JUMPS - 97 * (history.runs - 1) % _FEWEST_JUMPS

    def stop_clock(self) -> None:
        self._compiling.history.spent += thread_time() - self._clock

    def sample(self, position: int) -> int:
        """Return the number of jumps until the next."""
        if self._mode is not Mode.AUTO or not self._is_on():
            return _MOST_JUMPS
        history, elapsed = self._compiling.history, thread_time() - self._clock
        history.spent += elapsed
        self._compile(self._compiling.consider, position)
        if history.regions != self._regions_seen or history.spent >= self._first_waking:
            self._look_again()
        self._clock = thread_time()
        # The number is odd and keeps changing, so that samples fall all round a loop.
        if elapsed < _BETWEEN_SAMPLES:
            self._jumps = min(2 * self._jumps + 1, _MOST_JUMPS)
        else:
            self._jumps = max(self._jumps // 3 | 1, _FEWEST_JUMPS)
        return self._jumps

    def _compile(self, how: Callable[[int], None], position: int) -> None:
        try:
            how(position)
        except Unavailable as error:
            self._do_without(error)

    def _do_without(self, error: Unavailable) -> None:
        if self._mode is Mode.ALWAYS:
            self._state.warn(f"native code is not available, so Python runs everything: {error}")
        self._mode = Mode.OFF
        self._look_again()

    def _may_spend(self, cost: float) -> bool:
        history = self._compiling.history
        if self._mode is Mode.AUTO and not history.affords(cost):
            to_come = self._compiling.forecast.time_to_come(history.spent)
            if not history.affords(cost, to_come):
                return False
        history.overhead += cost
        return True

    def _run(self, entry: Entry) -> int:
        if entry.definitions and not self._compiling.fit(entry.definitions):
            self._look_again()
            return entry.position
        if self._session is None and not self._may_spend(_OPENING):
            self._retire(entry)
            return entry.position
        try:
            outcome = (self._session or self._open()).run(entry.code, entry.position)
        except Unavailable as error:
            self._do_without(error)
            return entry.position
        self._compiling.history.saved += outcome.gain
        if not entry.earn(outcome.gain) and self._mode is Mode.AUTO:
            self._retire(entry)
        return self._python[outcome.position]() if outcome.gave_up else outcome.position

    def _open(self) -> "Session":
        from asprinted.runtime.native.session import Session

        self._session = Session(self._state, self._program.context, self._may_spend)
        return self._session

    def _retire(self, entry: Entry) -> None:
        entry.retire(self._compiling.history.spent)
        del self[entry.position]

    def close(self) -> None:
        """Free native code's memory. The arrays can still be read."""
        if self._session:
            self._session.close()
            self._session = None
