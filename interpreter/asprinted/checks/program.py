"""A listing as one series of statements, with the ways that control can pass between them."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple, TypeVar

from asprinted.checks.facts import Reader
from asprinted.checks.findings import Finding, Severity
from asprinted.checks.line import Line
from asprinted.checks.uses import Use
from asprinted.syntax import tree as t

_LEAVING = frozenset({"END", "SYSTEM", "NEW", "RUN", "LOAD"})
_TIMED = re.compile(r"INPUT +WAIT\b", re.IGNORECASE)
_Node = TypeVar("_Node")
_REMARK = t.Statement(t.Remark(), 0)


class Step(NamedTuple):
    """One statement. It is `broken` if it does not parse, and then it may do anything."""

    line: Line
    node: t.Node
    column: int
    uses: list[Use]
    broken: bool

    def finding(self, severity: Severity, code: str, message: str) -> Finding:
        return self.line.finding(self.column, severity, code, message)


class Program:
    """Statements are known by their index in `steps`. One past the last is the end.

    `numbers` gives the index in `lines` that each line number stands for.
    """

    def __init__(self, lines: Sequence[Line], numbers: Mapping[int, int], reader: Reader) -> None:
        self.lines = lines
        self.reader = reader
        self.steps: list[Step] = []
        starts = []
        for line in lines:
            starts.append(len(self.steps))
            facts = reader.facts(line.text)
            for each, uses in zip(facts.statements or [_REMARK], facts.uses or [[]], strict=True):
                self.steps.append(Step(line, each.node, each.column, uses, bool(each.problem)))
        self.end = len(self.steps)
        starts.append(self.end)
        self.places: dict[int | str | None, int] = {n: starts[at] for n, at in numbers.items()}
        for at, label in reversed(self.having(t.Label)):
            self.places[label.name] = at
        self.closers = self._pair(t.For, t.Next) | self._pair(t.While, t.Wend)
        self._match_by_name()
        self.calls: dict[int, list[int]] = {}  # the subroutines that a statement may enter
        self.traps: list[int] = []  # where errors and keys lead
        self.onward: list[list[int]] = []  # where it leads, once any subroutine has returned
        for start, stop in pairwise(starts):
            otherwise = self._otherwise(start, stop)
            self.onward += [self._link(at, otherwise.get(at, stop)) for at in range(start, stop)]
        self.onward.append([])

    def having(self, kind: type[_Node]) -> list[tuple[int, _Node]]:
        return [(at, s.node) for at, s in enumerate(self.steps) if isinstance(s.node, kind)]

    def key(self, name: str) -> str:
        """A name with its type mark, so that `A` and `A!` are one."""
        return self.reader.context.full_name(name)

    @cached_property
    def borrows(self) -> bool:
        """Whether lines may arrive from another file while it runs."""
        return any(node.merge for _, node in self.having(t.Chain)) or any(
            node.name == "MERGE" for _, node in self.having(t.Command)
        )

    def _pair(self, opens: type, closes: type) -> dict[int, int]:
        # `Outline.partner` by a stack, since reading ahead from every FOR is quadratic.
        pairs, stack = {}, []
        for at, step in enumerate(self.steps):
            if isinstance(step.node, opens):
                stack.append(at)
            elif isinstance(step.node, closes) and stack:
                pairs[stack.pop()] = at
        return pairs

    def _match_by_name(self) -> None:
        if self.reader.dialect.one_next:
            return
        ahead: dict[str, int] = {}
        for at in reversed(range(self.end)):
            node = self.steps[at].node
            if isinstance(node, t.Next) and node.counter:
                ahead[self.key(node.counter.name)] = at
            elif isinstance(node, t.For) and not self.fits(at, self.closers.get(at)):
                self.closers.pop(at, None)
                if (name := self.key(node.counter.name)) in ahead:
                    self.closers[at] = ahead[name]

    def fits(self, opener: int, closer: int | None) -> bool:
        """Whether a NEXT may step a FOR."""
        first, last = self.steps[opener].node, None if closer is None else self.steps[closer].node
        if not (isinstance(first, t.For) and isinstance(last, t.Next)):
            return False
        return not last.counter or self.key(last.counter.name) == self.key(first.counter.name)

    def _otherwise(self, start: int, stop: int) -> dict[int, int]:
        places, stack = {}, []
        for at in range(start, stop):
            if isinstance(self.steps[at].node, t.If):
                stack.append(at)
            elif isinstance(self.steps[at].node, t.Else) and stack:
                places[stack.pop()] = at + 1
        return places

    def _link(self, at: int, otherwise: int) -> list[int]:
        step = self.steps[at]
        named = [self.places.get(target.place) for target in targets_of(step.node)]
        found = [place for place in named if place is not None]
        match step.node:
            case t.If():
                return [at + 1, otherwise]
            case t.Else():
                return [otherwise]
            case t.For() | t.While() if at in self.closers:
                return [at + 1, self.closers[at] + 1]
            case t.Jump("GOSUB") | t.On(verb="GOSUB"):
                self.calls[at] = found
            case t.Jump("ON ERROR") | t.Event():
                self.traps += found
            case t.On():
                return [at + 1, *found]
            case t.Jump(verb) if verb != "RESTORE":
                return [*found, at + 1] if step.broken else found
            case t.Command(name) if name in _LEAVING and not step.broken:
                return found
            case t.Input() if _TIMED.search(step.line.text, step.column):
                return [at + 1, otherwise]  # with no answer in time, the line is left
            case t.Chain(merge=False):
                return []
        return [at + 1]

    @cached_property
    def entering(self) -> list[list[int]]:
        """`onward`, with the way into each subroutine."""
        return [[*after, *self.calls.get(at, ())] for at, after in enumerate(self.onward)]

    @cached_property
    def reached(self) -> set[int]:
        return reach(self.entering, [0, *self.traps])


def targets_of(node: t.Node) -> Iterator[t.Target]:
    """The lines and labels of this listing that a statement names."""
    match node:
        case t.Jump(verb, t.Target(place) as target):
            if place != 0 or verb not in ("ON ERROR", "RESUME"):
                yield target
        case t.On(targets=targets):
            yield from filter(None, targets)
        case t.Event(targets=targets):
            yield from (target for target in targets if target and target.place != 0)
        case t.Command("RUN", (t.Target() as target,)):
            yield target
        case t.Command("RUN", (t.Number(text),)) if text.isdigit():
            yield t.Target(int(text), 0)


def reach(edges: Sequence[Sequence[int]], roots: Iterable[int]) -> set[int]:
    seen = set(roots)
    stack = list(seen)
    while stack:
        for after in edges[stack.pop()]:
            if after not in seen:
                seen.add(after)
                stack.append(after)
    return seen


def reverse(edges: Sequence[Sequence[int]]) -> list[list[int]]:
    back: list[list[int]] = [[] for _ in edges]
    for at, afters in enumerate(edges):
        for after in afters:
            back[after].append(at)
    return back


def spread(
    edges: Sequence[Sequence[int]],
    made: Mapping[int, int],
    lost: Mapping[tuple[int, int], int] | None = None,
) -> list[int]:
    """For each statement, the bits that some path brings to it.

    A statement adds its bits of `made`, and an edge drops its bits of `lost`. Where a tangle would
    take too long, the answer is every bit, which is safe: it accuses nothing.
    """
    arriving = [0] * len(edges)
    queue, queued = sorted(made), set(made)
    for _ in range(60 * len(edges)):
        if not queue:
            return arriving
        at = heappop(queue)
        queued.remove(at)
        leaving = arriving[at] | made.get(at, 0)
        for after in edges[at]:
            bits = leaving & ~lost.get((at, after), 0) if lost else leaving
            if bits & ~arriving[after]:
                arriving[after] |= bits
                if after not in queued:
                    queued.add(after)
                    heappush(queue, after)
    return [-1] * len(edges)
