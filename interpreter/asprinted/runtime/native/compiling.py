"""Decide which region to compile, and when."""

import sys
from collections.abc import Iterator
from time import thread_time

from asprinted.compiler.native.plan import Plan, Planner
from asprinted.runtime.linker import Functions
from asprinted.runtime.native.forecast import Forecast
from asprinted.runtime.native.history import Attempt, Definitions, Entry, history_of
from asprinted.runtime.native.state import NativeState, Unavailable
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.stack import ForFrame, Frame, WhileFrame

# CPU seconds, as measured. Only their ratios to Python's speed matter.
_START_UP = 0.2  # of the command, which a run with no native code takes too
_LOADING = 0.07  # wasmtime, and the arithmetic's source
_COMPILING = 0.004
_COMPILING_AN_OPERATION = 0.00014

_RESERVE = 1.2  # compiling leaves something over, for passing arrays to the new code
_WAIT_AFTER_PLANNING = 25  # times as long as it took, if nothing came of it
_LEAST_GROWTH = 0.2  # of a region, for it to be compiled again
_MOST_COLD = 100
_FRAMES_PLANNED = 24


class Compiling:
    def __init__(self, program: CurrentProgram, functions: Functions, state: NativeState) -> None:
        self._program = program
        self._functions = functions
        self._frames = state.stack.frames
        self.forecast = Forecast(program, state.stack, state.variables)
        self.history = history_of(program.unit)
        program.listeners.append(self._program_changed)

    def _program_changed(self) -> None:
        self.history = history_of(self._program.unit)

    def fit(self, definitions: Definitions) -> bool:
        statements = self._functions.statements
        return all(statements.get(name) is then for name, then in definitions.items())

    def entry(self, position: int) -> Entry | None:
        """The newest, since a later region holds more of the program."""
        entries = self.history.entries.get((self._program.context, position), [])
        return next((entry for entry in reversed(entries) if self.fit(entry.definitions)), None)

    def consider(self, position: int) -> None:
        """Compile the loops round a position that a sample has found, if that can be afforded."""
        history = self.history
        if history.spent < history.plan_after:
            return
        if any(attempt.final for attempt in self._attempts(position)) or not self._affords(0):
            return
        with self._program.unit.lock:
            start, regions = thread_time(), history.regions
            self._attempt(position)
            taken = thread_time() - start
        history.overhead += taken
        if history.regions == regions:
            history.plan_after = history.spent + _WAIT_AFTER_PLANNING * taken

    def force(self, position: int) -> None:
        """Compile all that follows, to be entered after each statement that Python must run."""
        with self._program.unit.lock:
            planner = self._planner()
            if planner.is_native(position):
                openers = map(self._opener, self._frames[-_FRAMES_PLANNED:])
                plan = planner.reachable(position, openers, _MOST_COLD)
                by_python = [at for at in plan.onward if at not in plan.steps]
                self._compile(plan, [position, *(to for at in by_python for to in plan.onward[at])])

    def _affords(self, size: int, times: int = 1) -> bool:
        cost = _RESERVE * (_COMPILING + size * _COMPILING_AN_OPERATION)
        to_come = self.forecast.time_to_come(self.history.spent)
        if "wasmtime" in sys.modules:
            return self.history.affords(times * cost, to_come)
        return self.history.affords(times * (cost + _LOADING), to_come + _START_UP)

    def _attempts(self, position: int) -> list[Attempt]:
        attempts = self.history.attempts.get((self._program.context, position), [])
        return [attempt for attempt in attempts if self.fit(attempt.definitions)]

    def _planner(self) -> Planner:
        program = self._program
        return Planner(program.unit.lowering(program.context), self._functions.definition)

    def _opener(self, frame: Frame) -> int:
        """The statement that made a frame."""
        if isinstance(frame, WhileFrame):
            return frame.position
        return self._program.outline.before(frame.body if isinstance(frame, ForFrame) else frame)

    def _plans(self, position: int) -> Iterator[Plan]:
        """With all the open loops round the position, and then with fewer and fewer."""
        planner, frames = self._planner(), self._frames[-_FRAMES_PLANNED:]
        loops = [index for index, frame in enumerate(frames) if not isinstance(frame, int)]
        for outermost in sorted({0, *loops, len(frames)}):
            yield planner.round_about(position, map(self._opener, frames[outermost:]), _MOST_COLD)

    def _attempt(self, position: int) -> None:
        for dropped, plan in enumerate(self._plans(position)):
            statements = frozenset({position, *plan.onward})
            is_new = all(
                len(statements - old.statements) > _LEAST_GROWTH * len(old.statements)
                for old in self._attempts(position)
            )
            if is_new and plan.has_native_loop():
                # Rather than take a part now, wait for a whole that costs little more.
                if not self._affords(plan.size(), 2 if dropped else 1):
                    continue
                self._compile(plan, [])
            final = plan.complete and not dropped
            if is_new or final:
                attempt = Attempt(statements, self._definitions(plan), final)
                for at in statements:
                    self.history.attempts[self._program.context, at].append(attempt)
            return

    def _definitions(self, plan: Plan) -> Definitions:
        return {name: self._functions.statements.get(name) for name in plan.functions}

    def _compile(self, plan: Plan, starts: list[int]) -> None:
        try:
            from asprinted.runtime.native.modules import compile_region
        except (ImportError, OSError, RuntimeError) as error:  # as on a platform that it lacks
            raise Unavailable(str(error)) from error
        program, history = self._program, self.history
        code = compile_region(program.unit.lowering(program.context), plan, starts)
        if code:
            definitions = self._definitions(plan)
            for at in code.region.entries.keys() & plan.steps.keys():
                history.entries[program.context, at].append(Entry(at, code, definitions))
            history.regions += 1
