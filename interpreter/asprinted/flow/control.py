"""A program as one series of statements, with the ways that control can pass between them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

from asprinted.dialects import Dialect
from asprinted.flow.graph import bits_of, reach, spread
from asprinted.flow.uses import targets_of
from asprinted.source.listing import SourceLine
from asprinted.syntax import pairing
from asprinted.syntax import tree as t
from asprinted.syntax.outline import position_of

ParsedLine = tuple[SourceLine, Sequence[t.Statement]]

_Node = TypeVar("_Node")
_LEAVING = frozenset({"END", "SYSTEM", "NEW", "RUN", "LOAD"})
_TIMED = re.compile(r"INPUT +WAIT\b", re.IGNORECASE)
_REMARK = t.Statement(t.Remark(), 0)


@dataclass(frozen=True, slots=True)
class Site:
    """A statement where it stands. `position` is the outline's, which a run uses."""

    statement: t.Statement
    line: SourceLine
    line_index: int
    position: int

    @property
    def node(self) -> t.Node:
        return self.statement.node

    @property
    def broken(self) -> bool:
        """Whether it does not parse. Then it may do anything, and may go on to the next."""
        return self.statement.problem is not None


class Control:
    """Statements are known by their index in `sites`. One past the last, `end`, is the end.

    `aliases` gives further line numbers, each with the index of the line that it stands for.
    """

    def __init__(
        self,
        lines: Iterable[ParsedLine],
        dialect: Dialect,
        aliases: Mapping[int, int] | None = None,
    ) -> None:
        self.dialect = dialect
        self.sites: list[Site] = []
        self.line_starts: list[int] = []  # and last the end
        numbers = dict(aliases or {})
        for index, (line, statements) in enumerate(lines):
            numbers[line.number] = index
            self.line_starts.append(len(self.sites))
            for offset, statement in enumerate(statements or [_REMARK]):
                self.sites.append(Site(statement, line, index, position_of(index, offset)))
        self.nodes = [site.node for site in self.sites]
        self.end = len(self.sites)
        self.line_starts.append(self.end)
        self.places: dict[int | str | None, int] = {
            number: self.line_starts[index] for number, index in numbers.items()
        }
        for at, label in reversed(self.having(t.Label)):
            self.places[label.name] = at

    def having(self, kind: type[_Node]) -> list[tuple[int, _Node]]:
        return [(at, node) for at, node in enumerate(self.nodes) if isinstance(node, kind)]

    @cached_property
    def indexes(self) -> dict[int, int]:
        """The index of each position. The end has one too."""
        indexes = {site.position: at for at, site in enumerate(self.sites)}
        return indexes | {position_of(len(self.line_starts) - 1, 0): self.end}

    # Jumps

    def targets(self, at: int) -> list[int]:
        """Where the lines and labels that a statement names are, if they exist."""
        named = (target.place for target in targets_of(self.nodes[at]))
        return [self.places[place] for place in named if place in self.places]

    def missing_targets(self) -> Iterator[tuple[int, t.Target]]:
        for at, site in enumerate(self.sites):
            for target in targets_of(site.node):
                if target.place not in self.places and not site.broken:
                    yield at, target

    @cached_property
    def calls(self) -> dict[int, list[int]]:
        """The subroutines that each GOSUB or ON GOSUB may enter."""
        return {
            at: self.targets(at)
            for at, node in enumerate(self.nodes)
            if isinstance(node, t.Jump | t.On) and node.verb == "GOSUB"
        }

    @cached_property
    def returns(self) -> list[int]:
        return [at for at, node in self.having(t.Jump) if node.verb == "RETURN"]

    @cached_property
    def traps(self) -> list[int]:
        """Where errors, keys and clocks may lead, from any statement."""
        setters = [at for at, node in self.having(t.Jump) if node.verb == "ON ERROR"]
        setters += [at for at, _ in self.having(t.Event)]
        return [target for at in sorted(setters) for target in self.targets(at)]

    @cached_property
    def merges(self) -> bool:
        """Whether lines may arrive from another file while it runs."""
        chained = any(node.merge for _, node in self.having(t.Chain))
        return chained or any(node.name == "MERGE" for _, node in self.having(t.Command))

    # FOR and WHILE

    @cached_property
    def closers(self) -> dict[int, int]:
        """The NEXT of each FOR and the WEND of each WHILE that has one, as a run pairs them."""
        pairs = [
            *pairing.pair_for_loops(enumerate(self.nodes), one_next=self.dialect.one_next),
            *pairing.pair_while_loops(enumerate(self.nodes)),
        ]
        return dict(sorted((opener, closer) for opener, closer in pairs if closer is not None))

    def fits(self, opener: int) -> bool:
        """Whether a loop has an end, and that end does not name another counter."""
        if opener not in self.closers:
            return False
        first, last = self.nodes[opener], self.nodes[self.closers[opener]]
        if isinstance(first, t.For) and isinstance(last, t.Next):
            return pairing.may_step(first, last)
        return True

    @cached_property
    def openers(self) -> dict[int, list[int]]:
        """The loops that each NEXT or WEND may go round again. With none, it is an error.

        Outside GW-BASIC any NEXT may step a loop that is running, as in `IF X THEN NEXT I`.
        """
        openers: dict[int, list[int]] = {
            at: [] for at, node in enumerate(self.nodes) if isinstance(node, t.Next | t.Wend)
        }
        for opener, closer in self.closers.items():
            if self.fits(opener):
                openers[closer].append(opener)
        if not self.dialect.one_next:
            for at, running in self._running_loops(openers):
                openers[at] = sorted({*openers[at], *running})
        return openers

    def _running_loops(self, paired: dict[int, list[int]]) -> Iterator[tuple[int, list[int]]]:
        """Each NEXT with the FORs of its counter that may have begun and not ended."""
        loops = self.having(t.For)
        made = {at: 1 << index for index, (at, _) in enumerate(loops)}
        by_counter: dict[str, int] = defaultdict(int)
        for at, loop in loops:
            by_counter[pairing.counter_name(loop.counter)] |= made[at]
        lost: dict[tuple[int, int], int] = defaultdict(int)
        for at, loop in loops:
            lost[at, at + 1] |= by_counter[pairing.counter_name(loop.counter)] & ~made[at]
            if at in self.closers:
                lost[at, self.closers[at] + 1] |= made[at]
        wanted, begun = {}, 0
        for at, node in enumerate(self.nodes):
            begun |= made.get(at, 0)
            if not isinstance(node, t.Next):
                continue
            if node.counter:
                wanted[at] = by_counter[pairing.counter_name(node.counter)]
                lost[at, at + 1] |= wanted[at]
            elif not paired[at]:
                wanted[at] = (1 << len(loops)) - 1
            if paired[at]:
                # A loop that ends takes with it those that were begun inside it.
                lost[at, at + 1] |= begun & -made[paired[at][-1]]
        running = spread(self.forward, made, lost)
        for at, mask in wanted.items():
            yield at, [loops[index][0] for index in bits_of(running[at] & mask)]

    def enclosing_loops(self, at: int) -> list[int]:
        """The FORs whose text is round a statement, outermost first."""
        around = (opener for opener, closer in self.closers.items() if opener < at <= closer)
        return [opener for opener in around if isinstance(self.nodes[opener], t.For)]

    # Edges. Each list has an item for the end too.

    @cached_property
    def forward(self) -> list[list[int]]:
        """Like `onward`, but NEXT and WEND only go on to the next statement."""
        edges = []
        for start, stop in pairwise(self.line_starts):
            branches = pairing.pair_branches(enumerate(self.nodes[start:stop], start))
            for at in range(start, stop):
                otherwise = branches[at] + 1 if at in branches else stop
                edges.append(self._successors(at, otherwise))
        return [*edges, []]

    def _successors(self, at: int, otherwise: int) -> list[int]:
        site = self.sites[at]
        match site.node:
            case t.If():
                return [at + 1, otherwise]
            case t.Else():
                return [otherwise]
            case t.For() | t.While() if at in self.closers:
                return [at + 1, self.closers[at] + 1]
            case t.On(verb="GOTO"):
                return [at + 1, *self.targets(at)]
            case t.Jump("GOTO" | "RETURN" | "RESUME" | "RESUME NEXT"):
                return [*self.targets(at), at + 1] if site.broken else self.targets(at)
            case t.Command("RUN", ()) if not site.broken:
                return [0]
            case t.Command(name) if name in _LEAVING and not site.broken:
                return self.targets(at)
            case t.Input() if _TIMED.match(site.line.text, site.statement.column):
                return [at + 1, otherwise]  # with no answer in time, the line is left
            case t.Chain(merge=False):
                return []
        return [at + 1]

    @cached_property
    def onward(self) -> list[list[int]]:
        """Where each statement may lead, once any subroutine has returned. CONT follows STOP."""
        edges = list(self.forward)
        for at, openers in self.openers.items():
            if isinstance(self.nodes[at], t.Next):
                edges[at] = [at + 1, *(opener + 1 for opener in openers)]
            elif openers:
                edges[at] = openers
        return edges

    @cached_property
    def entering(self) -> list[list[int]]:
        """`onward`, with the way into each subroutine."""
        return [[*after, *self.calls.get(at, ())] for at, after in enumerate(self.onward)]

    @cached_property
    def reached(self) -> set[int]:
        return reach(self.entering, [0, *self.traps])
