"""One region as a WebAssembly module, with all that Python must know to call it."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import cache
from threading import Lock
from typing import Any

from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.native import layout, wat
from asprinted.compiler.native.control import Steps
from asprinted.compiler.native.jumps import FUEL, LEAVE, NEXT_ENTRY, Jumps, set_position
from asprinted.compiler.native.plan import Plan
from asprinted.compiler.native.subset.library import Library
from asprinted.compiler.native.tight_loops import TightLoop, tight_loop
from asprinted.compiler.native.values import Values
from asprinted.compiler.native.wat import GIVE_UP, INT, constant, lines
from asprinted.numeric.base import Arithmetic
from asprinted.numeric.native.arithmetics import native_arithmetic
from asprinted.syntax.outline import starts_line

_LOCK = Lock()  # all programs share the libraries


class TooLarge(Exception):
    """A region has more variables than its part of memory can hold."""


@dataclass(frozen=True)
class Region:
    text: str  # imports "run"."memory", and exports "run"
    plan: Plan
    entries: dict[int, int]  # each one's number, by its position
    variables: list[str]  # by slot
    arrays: list[tuple[str, int]]  # each name and rank, in the order of their shapes
    lines: list[int]  # the number of the line that each flag stands for, if lines are noted
    draws: set[int]  # the statements that use RND


@cache
def _library(dialect: str, mode: str) -> tuple[Library, Arithmetic]:
    return Library(layout.GENERATOR, layout.TABLES), native_arithmetic(dialect, mode)


def write_region(lowering: Lowering, plan: Plan, starts: Iterable[int] = ()) -> Region:
    with _LOCK:
        return _Writer(lowering, plan, starts).region()


class _Writer:
    def __init__(self, lowering: Lowering, plan: Plan, starts: Iterable[int]) -> None:
        self._outline = lowering.outline
        self._context = lowering.expressions.context
        self._plan = plan
        dialect = self._outline.dialect
        library, arithmetic = _library(dialect.name, self._context.arithmetic)
        self._library = library
        self._generator: Any = arithmetic.generator
        self._jumps = Jumps(plan, starts)
        self._values = Values(lowering, library, arithmetic, plan.functions)
        self._steps = Steps(
            plan, self._jumps, self._values, library.call, arithmetic, one_next=dialect.one_next
        )
        self._lines: dict[int, int] = {}
        self._draws: set[int] = set()
        self._tight: dict[int, TightLoop | None] = {}  # by the position of each statement in a loop
        for head, last in self._jumps.loops.items():
            inside = (at for at in plan.steps if head <= at <= last)
            self._tight |= dict.fromkeys(inside, tight_loop(plan, head, last))

    def region(self) -> Region:
        values = self._values
        statements = self._jumps.arrange(self._statement, self._before_loop)
        shapes = sum(rank + 1 for _, rank in values.shapes)
        if max(len(values.slots), shapes, len(self._lines)) > layout.MOST_VARIABLES:
            raise TooLarge
        body = lines(
            lines(wat.load(INT, layout.ENTRY).text, f"local.set {NEXT_ENTRY}"),
            lines(wat.load(INT, layout.TOP).text, wat.put("top", (INT,))),
            lines(wat.load(INT, layout.FUEL).text, wat.put("fuel", (INT,))),
            lines(f"block {GIVE_UP}", f"block {LEAVE}", statements, "end"),
            lines(wat.store(layout.FUEL, FUEL).text, "return", "end"),
            wat.store(layout.GAVE_UP, constant(1)).text,
        )
        text = lines(
            "(module",
            '(import "run" "memory" (memory 1))',
            wat.function('(export "run")', body),
            self._library.needed_by(body),
            ")",
        )
        names, arrays = list(values.slots), list(values.shapes)
        return Region(
            text, self._plan, self._jumps.entries, names, arrays, [*self._lines], self._draws
        )

    def _before_loop(self, head: int) -> str:
        tight = self._tight.get(head)
        if tight is None:
            return ""
        if tight.loop is None:
            return tight.reads()
        saved = self._save_generator() if head in self._draws else ""  # it may give up at the head
        return lines(saved, self._steps.require_on_top(tight.loop), tight.reads())

    def _save_generator(self) -> str:
        offsets = range(0, 8 * len(fields(self._generator)), 8)
        return wat.sequence(
            wat.store(layout.SAVED_GENERATOR + offset, wat.load(INT, layout.GENERATOR + offset))
            for offset in offsets
        ).text

    def _statement(self, at: int) -> str:
        values, line = self._values, self._outline.line(at)
        assert line
        tight = self._tight.get(at)
        values.begin_statement(tight)
        code = lines(*(self._steps.write(at, step, tight) for step in self._plan.steps[at]))
        rows = []
        if starts_line(at):
            rows.append(f";; line {line.number}")
        if self._context.coverage and at < self._outline.end:
            flag = self._lines.setdefault(line.number, len(self._lines))
            rows.append(wat.set_flag(layout.LINE_FLAGS + flag).text)
        if GIVE_UP in code:
            rows.append(set_position(at))
        if values.draws:
            self._draws.add(at)
            rows.append(self._save_generator())
        if code:  # a bare GOTO counts too, so that every loop runs out of fuel
            spend = wat.apply("i64.sub", (INT,), FUEL, constant(max(self._plan.work[at], 1)))
            rows += [spend.text, wat.put("fuel", (INT,))]
        return lines(*rows, code)
