"""Step through one of lark's LALR tables. A test holds this to lark's own parser."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from asprinted.syntax.builder import Builder
from asprinted.syntax.lexer import Token

END = "$END"
_BUILDER = Builder()


class Rule(NamedTuple):
    name: str
    length: int
    # The children to build from: an index, ~index for a list to splice in, or None as itself.
    plan: list[int | None]
    build: Callable[..., Any] | None  # None passes the one child through


class Table(dict[int, Any]):
    """States and rules by number, each read when first needed. A program needs few of them.

    A state maps a symbol to the next state, or to ~rule for a reduction.
    """

    def __init__(self, rows: list[bytes], start: int, end: int) -> None:
        super().__init__()
        self._rows = rows
        self.start = start
        self.end = end

    def __missing__(self, number: int) -> Any:
        row = json.loads(self._rows[number])
        if isinstance(row, list):
            name, length, plan, method = row
            if method and method.startswith("_"):  # a repetition
                method = "sequence"
            row = Rule(name, length, plan, method and getattr(_BUILDER, method))
        self[number] = row
        return row


class Automaton:
    """The parse of one statement so far. After END has been fed, `node` is the statement."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._states = [table.start]
        self._values: list[Any] = []

    @property
    def node(self) -> Any:
        return self._values[-1]

    def feed(self, token: Token) -> bool:
        """Take a token. If it does not fit, return False: the parse is then spoiled."""
        table, states, values, terminal = self._table, self._states, self._values, token.type
        while (move := table[states[-1]].get(terminal)) is not None:
            if move >= 0:
                states.append(move)
                values.append(token)
                return True
            name, length, plan, build = table[~move]
            if build or length != 1:
                first = len(values) - length
                children = _children(values[first:], plan)
                values[first:] = [build(*children) if build else children[0]]
            del states[len(states) - length :]
            states.append(table[states[-1]][name])
            if terminal == END and states[-1] == table.end:
                return True
        return False

    def fits(self, terminal: str) -> bool:
        """Whether it would take this terminal now."""
        table, states = self._table, list(self._states)
        while (move := table[states[-1]].get(terminal)) is not None:
            if move >= 0:
                return True
            name, length, *_ = table[~move]
            del states[len(states) - length :]
            states.append(table[states[-1]][name])
            if terminal == END and states[-1] == table.end:
                return True
        return False


def _children(values: list[Any], plan: list[int | None]) -> list[Any]:
    children: list[Any] = []
    for index in plan:
        if index is None or index >= 0:
            children.append(None if index is None else values[index])
        else:
            children += values[~index]
    return children
