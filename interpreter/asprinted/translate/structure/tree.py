"""Python statements as a tree, which may still hold forward jumps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from asprinted.translate.structure.code import Test


class Aside(str):
    """A comment that stood beside a statement, and not on a line of its own."""


@dataclass(frozen=True, kw_only=True)
class Placed:
    """Where a statement comes from. Two statements that differ only in this are equal."""

    line: int | None = field(default=None, compare=False)
    remarks: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Simple(Placed):
    """One statement. `target` is filled in if it is `target = text`."""

    text: str
    target: str = ""


@dataclass(frozen=True)
class Comment(Placed):
    text: str


@dataclass(frozen=True)
class Leave(Placed):
    """A `return`, `raise`, `break` or `continue`."""

    text: str


@dataclass(frozen=True)
class Goto(Placed):
    label: "Label"
    flagged: bool = False  # the label's flag is already set


@dataclass(frozen=True)
class Label(Placed):
    block: int
    flag: str  # the name of the flag, if jumps to it come to need one
    latch: bool = False  # it ends the body of the loop that `block` heads


@dataclass(frozen=True)
class If(Placed):
    test: Test
    body: "Body"
    orelse: "Body" = ()


@dataclass(frozen=True)
class Loop(Placed):
    """`header` is the text of a `for`, the test of a `while`, or None for `while True`."""

    header: str | Test | None
    body: "Body"
    orelse: "Body" = ()


Statement: TypeAlias = Simple | Comment | Leave | Goto | Label | If | Loop
Body: TypeAlias = tuple[Statement, ...]

BREAK = Leave("break")
CONTINUE = Leave("continue")
RETURN = Leave("return")


def walk(body: Sequence[Statement]) -> Iterator[Statement]:
    waiting = list(reversed(body))
    while waiting:
        statement = waiting.pop()
        yield statement
        if isinstance(statement, If | Loop):
            waiting += reversed((*statement.body, *statement.orelse))


def size(body: Sequence[Statement]) -> int:
    return sum(1 for _ in walk(body))


def breaks(body: Sequence[Statement]) -> bool:
    """Whether there is a `break` of the loop that has this body."""
    for statement in body:
        if isinstance(statement, If) and breaks(statement.body):
            return True
        if isinstance(statement, If | Loop) and breaks(statement.orelse):
            return True
        if statement == BREAK:
            return True
    return False


def falls_through(body: Sequence[Statement]) -> bool:
    """Whether control may come out at the bottom."""
    last = body[-1] if body else None
    if isinstance(last, If):
        return falls_through(last.body) or falls_through(last.orelse)
    if isinstance(last, Loop):
        return breaks(last.body) or (last.header is not None and falls_through(last.orelse))
    return not isinstance(last, Leave | Goto)
