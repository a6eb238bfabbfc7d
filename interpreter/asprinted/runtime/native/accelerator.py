"""The code to run from each position: native where that pays, and otherwise Python's."""

import os
import sys
from collections.abc import Callable
from functools import partial
from time import thread_time
from typing import TYPE_CHECKING

from asprinted.compiler.native.plan import MOST_STATEMENTS, Plan, Planner
from asprinted.errors import InputError
from asprinted.runtime.linker import Functions, Regions
from asprinted.runtime.native.forecast import Forecast
from asprinted.runtime.native.history import Attempt, Definitions, Entry, history_of
from asprinted.runtime.native.state import NativeState, Unavailable
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.stack import ForFrame, Frame, WhileFrame

if TYPE_CHECKING:
    from asprinted.runtime.native.session import Session

MODES = ("auto", "off", "always")
VARIABLE = "ASPRINTED_NATIVE"

# CPU seconds, as measured. Only their ratios to Python's speed matter.
_START_UP = 0.2  # of the command, which a run with no native code takes too
_LOADING = 0.055  # wasmtime, and the arithmetic's source
_OPENING = 0.0003  # a run's own memory
_COMPILING = 0.004
_COMPILING_A_STATEMENT = 0.0007

_FIRST_LIMIT = 200  # statements searched. Each further attempt searches four times as many
_FRAMES_PLANNED = 24


def native_mode(given: str | None) -> str:
    mode = given or os.environ.get(VARIABLE) or "auto"
    if mode not in MODES:
        source = "--native" if given else VARIABLE
        raise InputError(f"{source} is one of {', '.join(MODES)}, not {mode!r}")
    return mode


class Accelerator(dict[int, Callable[[], int]]):
    """The run loop calls `sample` now and then, which compiles the loop that it is in."""

    def __init__(
        self,
        mode: str,
        program: CurrentProgram,
        python: Regions,
        functions: Functions,
        state: NativeState,
    ) -> None:
        self._mode = mode
        self._program = program
        self._python = python
        python.stepwise = mode == "always"  # or it would run on past the native entries
        self._functions = functions
        self._state = state
        self._forecast = Forecast(program, state.stack, state.variables)
        self._session: Session | None = None
        self._history = history_of(program.unit)
        self._regions_seen = 0
        self._resting: list[Entry] = []
        self._clock = 0.0
        self._to_come = 0.0
        program.listeners.append(self._program_changed)

    def _program_changed(self) -> None:
        self._history = history_of(self._program.unit)
        self._look_again()

    def _look_again(self) -> None:
        self.clear()
        self._resting.clear()
        self._regions_seen = self._history.regions

    def _is_on(self) -> bool:
        """Native code neither reports its statements nor rounds at random."""
        context = self._program.context
        watched = context.observed or context.show_lines
        return self._mode != "off" and not watched and context.arithmetic != "random"

    def _fit(self, definitions: Definitions) -> bool:
        statements = self._functions.statements
        return all(statements.get(name) is then for name, then in definitions.items())

    def _entry(self, position: int) -> Entry | None:
        entries = self._history.entries.get((self._program.context, position), [])
        return next((entry for entry in reversed(entries) if self._fit(entry.definitions)), None)

    def __missing__(self, position: int) -> Callable[[], int]:
        entry = None
        if self._is_on():
            if self._mode == "always" and not self._entry(position):
                self._force(position)
            entry = self._entry(position)
        if entry and entry.rests_until > self._history.spent and self._mode != "always":
            self._resting.append(entry)
            entry = None
        self[position] = partial(self._run, entry) if entry else self._python[position]
        return self[position]

    def start_clock(self) -> None:
        self._clock = thread_time()

    def sample(self, position: int) -> None:
        if self._mode != "auto" or not self._is_on():
            return
        history, before = self._history, self._clock
        self._clock = thread_time()
        history.spent += self._clock - before
        self._to_come = self._forecast.time_to_come(history.spent)
        if history.regions != self._regions_seen or any(
            entry.rests_until <= history.spent for entry in self._resting
        ):
            self._look_again()
        if history.spent >= history.plan_after and self._affords(0):
            with self._program.unit.lock:
                limit = self._next_limit(position)
                if limit:
                    self._attempt(position, limit)
                    before, self._clock = self._clock, thread_time()
                    history.overhead += self._clock - before

    # Compiling

    def _affords(self, statements: int) -> bool:
        cost = _COMPILING + statements * _COMPILING_A_STATEMENT
        if "wasmtime" in sys.modules:
            return self._history.affords(cost, self._to_come)
        return self._history.affords(cost + _LOADING, self._to_come + _START_UP)

    def _attempts(self, position: int) -> list[Attempt]:
        attempts = self._history.attempts.get((self._program.context, position), [])
        return [attempt for attempt in attempts if self._fit(attempt.definitions)]

    def _next_limit(self, position: int) -> int | None:
        """How many statements to search. None if an earlier search found all that it could."""
        limit = _FIRST_LIMIT
        for attempt in self._attempts(position):
            if attempt.limit in (None, MOST_STATEMENTS):
                return None
            limit = max(limit, min(4 * (attempt.limit or 0), MOST_STATEMENTS))
        return limit if limit == _FIRST_LIMIT or self._affords(limit) else None

    def _planner(self) -> tuple[Planner, list[int]]:
        """A planner, and the statements that made the top frames of the stack."""
        program = self._program
        frames = self._state.stack.frames[-_FRAMES_PLANNED:]
        planner = Planner(program.unit.lowering(program.context), self._functions.definition)
        return planner, [self._opener(frame) for frame in frames]

    def _opener(self, frame: Frame) -> int:
        if isinstance(frame, WhileFrame):
            return frame.position
        return self._program.outline.before(frame.body if isinstance(frame, ForFrame) else frame)

    def _definitions(self, plan: Plan) -> Definitions:
        return {name: self._functions.statements.get(name) for name in plan.functions}

    def _attempt(self, position: int, limit: int) -> None:
        history = self._history
        planner, openers = self._planner()
        plan = planner.round_about(position, openers, limit)
        statements = frozenset({position, *plan.onward})
        is_new = all(not statements <= old.statements for old in self._attempts(position))
        if is_new and plan.has_native_loop():
            if not self._affords(len(plan.steps)):
                history.plan_after = 1.25 * history.spent
                return
            self._compile(plan, [])
        attempt = Attempt(statements, self._definitions(plan), None if plan.complete else limit)
        for at in statements:
            history.attempts[self._program.context, at].append(attempt)

    def _force(self, position: int) -> None:
        """Compile all that follows, to be entered after each statement that Python must run."""
        with self._program.unit.lock:
            planner, openers = self._planner()
            if planner.reachable(position, openers, 1).steps:
                plan = planner.reachable(position, openers, _FIRST_LIMIT)
                by_python = [at for at in plan.onward if at not in plan.steps]
                self._compile(plan, [position, *(to for at in by_python for to in plan.onward[at])])

    def _compile(self, plan: Plan, starts: list[int]) -> None:
        program, history = self._program, self._history
        try:
            from asprinted.runtime.native.modules import compile_region

            code = compile_region(program.unit.lowering(program.context), plan, starts)
        except (ImportError, OSError, RuntimeError, Unavailable) as error:
            self._give_up(error)
            return
        if code is None:
            return
        definitions = self._definitions(plan)
        for at in code.region.entries.keys() & plan.steps.keys():
            history.entries[program.context, at].append(Entry(at, code, definitions))
        history.regions += 1
        self._look_again()

    def _give_up(self, error: Exception) -> None:
        if self._mode == "always":
            self._state.warn(f"native code is not available, so Python runs everything: {error}")
        self._mode = "off"
        self._look_again()

    # Running

    def _may_spend(self, cost: float) -> bool:
        if self._mode != "always" and not self._history.affords(cost, self._to_come):
            return False
        self._history.overhead += cost
        return True

    def _run(self, entry: Entry) -> int:
        if entry.definitions and not self._fit(entry.definitions):
            self._look_again()
            return entry.position
        if self._session is None and not self._may_spend(_OPENING):
            self._retire(entry)
            return entry.position
        try:
            outcome = (self._session or self._open()).run(entry.code, entry.position)
        except Unavailable as error:
            self._give_up(error)
            return entry.position
        self._history.saved += outcome.gain
        if not entry.earn(outcome.gain) and self._mode != "always":
            self._retire(entry)
        return self._python[outcome.position]() if outcome.gave_up else outcome.position

    def _open(self) -> "Session":
        from asprinted.runtime.native.session import Session

        self._session = Session(self._state, self._program.context, self._may_spend)
        return self._session

    def _retire(self, entry: Entry) -> None:
        entry.retire(self._history.spent)
        del self[entry.position]

    def close(self) -> None:
        """Take the arrays back, and free native code's memory."""
        if self._session:
            self._session.close()
            self._session = None
