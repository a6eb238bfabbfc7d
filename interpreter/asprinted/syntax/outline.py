"""A program in line order, parsed a line at a time as it is needed.

A position is one integer: the line's index in the high bits, the statement's in the low ones.
Positions rise in reading order.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property

from asprinted.dialects import Dialect
from asprinted.source.listing import SourceLine
from asprinted.syntax import tree as t
from asprinted.syntax.pairing import pair_branches, pair_for_loops, pair_while_loops
from asprinted.syntax.parser import parse_line

_SHIFT = 13
_MASK = (1 << _SHIFT) - 1
DIRECT = 65535  # the line number of a command typed without one

_LOOP_WORDS = re.compile("FOR|NEXT", re.IGNORECASE)
_WHILE_WORDS = re.compile("WHILE|WEND", re.IGNORECASE)


def in_order(lines: Iterable[SourceLine]) -> list[SourceLine]:
    """The lines as if typed in turn: a later one replaces its twin, a bare number deletes it."""
    latest = {line.number: line for line in lines}
    return [line for _, line in sorted(latest.items()) if line.text.strip()]


def position_of(line_index: int, statement_index: int) -> int:
    return line_index << _SHIFT | statement_index


def starts_line(position: int) -> bool:
    return not position & _MASK


class Outline:
    """The statements of a program, and the places that they refer to."""

    def __init__(self, lines: Iterable[SourceLine], dialect: Dialect) -> None:
        self.dialect = dialect
        self.lines = in_order(lines)
        self.end = len(self.lines) << _SHIFT
        # Past the program come its end, and then each direct command followed by an end.
        self._slots: list[SourceLine | None] = [*self.lines, None]
        self._parsed: dict[int, tuple[t.Statement, ...]] = {}
        self._starts = {line.number: index << _SHIFT for index, line in enumerate(self.lines)}
        self._partners: dict[int, int | None] = {}

    def add_direct(self, text: str) -> int:
        """Add a direct command, and return its position."""
        self._slots += [SourceLine(DIRECT, text, 1, 1), None]
        return len(self._slots) - 2 << _SHIFT

    def line(self, position: int) -> SourceLine | None:
        """The line of a position, or None at an end."""
        return self._slots[position >> _SHIFT]

    def statement(self, position: int) -> t.Statement:
        return self._statements(position >> _SHIFT)[position & _MASK]

    def parsed_lines(self) -> Iterator[tuple[SourceLine, tuple[t.Statement, ...]]]:
        """Each line of the program with its statements, of which there is at least one."""
        return ((line, self._statements(index)) for index, line in enumerate(self.lines))

    def _statements(self, index: int) -> tuple[t.Statement, ...]:
        if index not in self._parsed:
            line = self._slots[index]
            statements = parse_line(line.text, self.dialect.name) if line else ()
            self._parsed[index] = statements or (t.Statement(t.Remark(), 0),)
        return self._parsed[index]

    def after(self, position: int) -> int:
        if (position & _MASK) + 1 < len(self._statements(position >> _SHIFT)):
            return position + 1
        return self.next_line(position)

    def before(self, position: int) -> int:
        if position & _MASK:
            return position - 1
        index = (position >> _SHIFT) - 1
        return index << _SHIFT | len(self._statements(index)) - 1

    def next_line(self, position: int, count: int = 1) -> int:
        """The start of a later line, or the end if that comes first."""
        index = position >> _SHIFT
        return min(index + count, max(len(self.lines), index + 1)) << _SHIFT

    def walk(
        self, start: int = 0, having: re.Pattern[str] | None = None
    ) -> Iterator[tuple[int, t.Statement]]:
        """Each statement from `start` on. Lines whose text lacks `having` are not even parsed."""
        index, first = start >> _SHIFT, start & _MASK
        while line := self._slots[index]:
            if having is None or having.search(line.text):
                for number, statement in enumerate(self._statements(index)[first:], first):
                    yield index << _SHIFT | number, statement
            index, first = index + 1, 0

    def find(self, place: int | str | None) -> int | None:
        """The position of a line number or a label."""
        if isinstance(place, str):
            return self.labels.get(place, [None])[0]
        return None if place is None else self._starts.get(place)

    @cached_property
    def labels(self) -> dict[str, list[int]]:
        labels: dict[str, list[int]] = {}
        for position, statement in self.walk(having=re.compile(r"(^|:)\s*\*")):
            if isinstance(statement.node, t.Label):
                labels.setdefault(statement.node.name, []).append(position)
        return labels

    def otherwise(self, position: int) -> int:
        """Where an IF goes when it is false: past its ELSE, or to the next line."""
        rest = self._statements(position >> _SHIFT)[position & _MASK :]
        branches = pair_branches((at, each.node) for at, each in enumerate(rest, position))
        if position in branches:
            return self.after(branches[position])
        return self.next_line(position)

    def partner(self, position: int) -> int | None:
        """The NEXT of a FOR or the WEND of a WHILE. Only the lines up to it are read."""
        if position not in self._partners:
            if isinstance(self.statement(position).node, t.For):
                nodes = self._nodes(position, _LOOP_WORDS)
                pairs = pair_for_loops(nodes, one_next=self.dialect.one_next)
            else:
                pairs = pair_while_loops(self._nodes(position, _WHILE_WORDS))
            for opener, closer in pairs:
                self._partners[opener] = closer
                if opener == position:
                    break
        return self._partners[position]

    def _nodes(self, start: int, having: re.Pattern[str]) -> Iterator[tuple[int, t.Node]]:
        return ((at, statement.node) for at, statement in self.walk(start, having))

    def retry_point(self, position: int) -> int:
        """Where RESUME goes: a statement after THEN or ELSE counts as part of its IF."""
        while position & _MASK and self.statement(position).joined:
            position -= 1
            if isinstance(self.statement(position).node, t.Else):
                depth = 1
                while position & _MASK and depth:
                    position -= 1
                    node = self.statement(position).node
                    depth += isinstance(node, t.Else) - isinstance(node, t.If)
        return position

    def skip_point(self, position: int) -> int:
        """Where RESUME NEXT goes: past the next colon."""
        position = self.after(self.retry_point(position))
        while position & _MASK and self.statement(position).joined:
            position = self.after(position)
        return position
