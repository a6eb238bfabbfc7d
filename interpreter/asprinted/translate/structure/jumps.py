"""Remove forward jumps from a tree.

Python has no labelled break. The means are, in order: an early `return`, moving what follows into
an `else`, `break` and `for ... else`, a copy of a short tail, and last a named flag.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import zip_longest

from asprinted.translate.structure.code import Code, Truth
from asprinted.translate.structure.tree import (
    BREAK,
    CONTINUE,
    Body,
    Goto,
    If,
    Label,
    Leave,
    Loop,
    Simple,
    Statement,
    breaks,
    falls_through,
    size,
    walk,
)

_LONGEST_TAIL = 4  # statements, with the one that leaves
_WIDEST_LEAVE = 72  # characters of a `return` or `raise` that may be copied


def remove_labels(series: Sequence[Statement]) -> Body:
    """The same statements without their labels, and without the jumps to those."""
    done: Body = ()
    for index, statement in enumerate(series):
        if isinstance(statement, Label):
            done = _arrive(done, statement, _tail(series, index + 1))
        elif falls_through(done):
            done += (statement,)
    return done


def close_loop(series: Sequence[Statement], latch: Label) -> Body:
    """A loop's body, in which a jump to `latch` starts the next turn."""
    body = _replace(remove_labels(series), latch, lambda _: (CONTINUE,), into_loops=False)
    return _arrive(body, latch, None)


def _tail(series: Sequence[Statement], start: int) -> Body | None:
    """The statements from a label up to a `return` or `raise`, if they are few."""
    for stop in range(start, min(start + _LONGEST_TAIL, len(series))):
        if isinstance(series[stop], Label | Loop | Goto):
            break
        if isinstance(series[stop], Leave):
            tail = tuple(series[start : stop + 1])
            wide = any(isinstance(each, Leave) and len(each.text) > _WIDEST_LEAVE for each in tail)
            return tail if size(tail) <= _LONGEST_TAIL and not wide else None
    return None


def _arrive(body: Body, label: Label, tail: Body | None) -> Body:
    """Rewrite the statements before a label, so that each jump to it comes out at their end."""
    first = _first_jump(body, label)
    if first is None:
        return body
    before, region = body[:first], body[first:]
    if tail and len(tail) == 1 and isinstance(tail[0], Leave):
        return before + _copy_tail(region, label, tail)
    closing = _Closing(label)
    closed = closing.close(region)
    if not closing.flagged:
        return before + closed
    if tail:
        return before + _copy_tail(region, label, tail)
    return (*before, Simple("False", label.flag), *closed)


def _copy_tail(region: Body, label: Label, tail: Body) -> Body:
    """The last jump stays with the original, which also keeps the comments."""
    if _is_jump(region[-1], label):
        region = region[:-1]
        tail = tuple(replace(statement, remarks=()) for statement in tail)
    return _replace(region, label, lambda _: tail, into_loops=True)


def _is_jump(statement: Statement, label: Label) -> bool:
    return isinstance(statement, Goto) and statement.label == label


def _has_jump(body: Body, label: Label) -> bool:
    return any(_is_jump(statement, label) for statement in walk(body))


def _first_jump(body: Body, label: Label) -> int | None:
    return next((at for at, each in enumerate(body) if _has_jump((each,), label)), None)


def _replace(body: Body, label: Label, by: Callable[[Goto], Body], *, into_loops: bool) -> Body:
    changed: list[Statement] = []
    for statement in body:
        if isinstance(statement, Goto) and statement.label == label:
            changed += by(statement)
        elif isinstance(statement, If | Loop):
            inside = statement.body
            if into_loops or isinstance(statement, If):
                inside = _replace(inside, label, by, into_loops=into_loops)
            orelse = _replace(statement.orelse, label, by, into_loops=into_loops)
            changed.append(replace(statement, body=inside, orelse=orelse))
        else:
            changed.append(statement)
    return tuple(changed)


class _Closing:
    """Turns the jumps to one label into falling out at the bottom."""

    def __init__(self, label: Label) -> None:
        self._label = label
        self.flagged = False

    def close(self, body: Body) -> Body:
        first = _first_jump(body, self._label)
        if first is None:
            return body
        before, statement, rest = body[:first], body[first], body[first + 1 :]
        if not isinstance(statement, If | Loop):
            return before
        if (rest and _is_jump(rest[0], self._label)) or not falls_through((statement,)):
            rest = ()
        closed = (
            self._if(statement, rest) if isinstance(statement, If) else self._loop(statement, rest)
        )
        if closed is None:
            return before + self._with_flag(statement, rest, self.close)
        return (*before, closed)

    def _if(self, statement: If, rest: Body) -> If | None:
        branches = [statement.body, statement.orelse]
        short = size(rest) <= 2 and not any(isinstance(each, If | Loop) for each in rest)
        if all(map(falls_through, branches)) and not short:
            return None
        body, orelse = (
            self.close(branch + rest if falls_through(branch) else branch) for branch in branches
        )
        return replace(statement, body=body, orelse=orelse)

    def _loop(self, loop: Loop, rest: Body) -> Loop | None:
        if rest and breaks(loop.body):
            return None
        body = _replace(self._lift(loop.body), self._label, lambda _: (BREAK,), into_loops=False)
        if falls_through(loop.orelse):
            return replace(loop, body=body, orelse=self.close(loop.orelse + rest))
        return replace(loop, body=body, orelse=self.close(loop.orelse))

    def _lift(self, body: Body) -> Body:
        """Bring the jumps out of any loops in `body`, each to a test of the flag after its loop."""
        lifted: list[Statement] = []
        for statement, following in zip_longest(body, body[1:]):
            if following and _is_jump(following, self._label):
                lifted += self.close((statement,))  # every way out of it leads to the label
            elif isinstance(statement, Loop) and _has_jump(statement.body, self._label):
                lifted += self._with_flag(statement, (), lambda after: after)
            elif isinstance(statement, If | Loop):
                inside = self._lift(statement.body)
                lifted.append(replace(statement, body=inside, orelse=self._lift(statement.orelse)))
            else:
                lifted.append(statement)
        return tuple(lifted)

    def _with_flag(self, statement: Statement, rest: Body, then: Callable[[Body], Body]) -> Body:
        self.flagged = True
        jump = Goto(self._label, flagged=True)

        def flag(original: Goto) -> Body:
            return (jump,) if original.flagged else (Simple("True", self._label.flag), jump)

        marked = _replace((statement,), self._label, flag, into_loops=True)
        return self.close(marked) + then((If(Truth(Code(self._label.flag)), (jump,)), *rest))
