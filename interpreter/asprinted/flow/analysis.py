"""One analysis of a whole program. Each fact is worked out when it is first asked for."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

from asprinted.flow.control import Control
from asprinted.flow.declarations import Declarations, declarations_in_force
from asprinted.flow.effects import Effects, in_sequence, statement_effects, variable_name
from asprinted.flow.graph import Dominators, bits_of, cycles, reach, reverse, spread
from asprinted.flow.liveness import EVERYTHING, Liveness
from asprinted.flow.uses import Role, Space, Use, uses_in
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline

UNDECLARED_BOUND = 10


@dataclass(frozen=True)
class Block:
    """Statements that run one after another. `successors` are the starts of other blocks."""

    statements: range
    successors: tuple[int, ...]


@dataclass(frozen=True)
class Subroutine:
    """`body` is all that its entry leads to without a further GOSUB. Bodies may overlap."""

    entry: int
    body: frozenset[int]
    returns: tuple[int, ...]
    callers: tuple[int, ...]
    callees: frozenset[int]  # the entries of those that it calls, directly or not

    @property
    def recursive(self) -> bool:
        return self.entry in self.callees


class LoopKind(StrEnum):
    FOR = "FOR"
    WHILE = "WHILE"
    GOTO = "GOTO"
    KNOT = "knot"  # a cycle with more than one way in


@dataclass(frozen=True)
class Loop:
    """`head` is where each turn starts, which for a FOR is the statement after it."""

    kind: LoopKind
    head: int
    body: frozenset[int]


@dataclass(frozen=True)
class Array:
    """None stands for a rank or a bound that varies, or that only a run can tell."""

    rank: int | None
    bounds: tuple[int | None, ...]
    dims: tuple[int, ...]  # the statements that declare it
    erased: bool


class Flow(Control):
    """The facts about a program. None of them raises, however damaged the listing is."""

    @classmethod
    def of(cls, outline: Outline) -> "Flow":
        return cls(outline.parsed_lines(), outline.dialect)

    # Shape

    @cached_property
    def blocks(self) -> list[Block]:
        """A GOSUB ends a block."""
        starts = {0, self.end, *self.traps}
        for at, afters in enumerate(self.entering[:-1]):
            if afters != [at + 1]:
                starts.update(afters, [at + 1])
        return [
            Block(range(start, stop), tuple(dict.fromkeys(self.onward[stop - 1])))
            for start, stop in pairwise(sorted(starts))
        ]

    @cached_property
    def subroutines(self) -> dict[int, Subroutine]:
        """By entry, in the listing's order."""
        callers: dict[int, list[int]] = defaultdict(list)
        for at, entries in self.calls.items():
            for entry in dict.fromkeys(entries):
                callers[entry].append(at)
        bodies = {entry: reach(self.onward, [entry]) - {self.end} for entry in sorted(callers)}
        called: list[list[int]] = [[] for _ in self.onward]
        for entry, body in bodies.items():
            called[entry] = [callee for at in body & self.calls.keys() for callee in self.calls[at]]
        return {
            entry: Subroutine(
                entry,
                frozenset(body),
                tuple(sorted(body.intersection(self.returns))),
                tuple(callers[entry]),
                frozenset(reach(called, called[entry])),
            )
            for entry, body in bodies.items()
        }

    @cached_property
    def loops(self) -> list[Loop]:
        """Those made of GOTO too, in the order of their heads. Loops with one head are one."""
        roots = [0, *self.traps, *(entry for each in self.calls.values() for entry in each)]
        dominators = Dominators([*self.onward, roots], self.end + 1)
        bodies = dominators.loops()
        loops = [
            Loop(self._kind(head, body), head, frozenset(body)) for head, body in bodies.items()
        ]
        # What still goes round, without the edges back to those heads, is a knot.
        others = [
            [after for after in afters if at not in bodies.get(after, ())]
            for at, afters in enumerate(self.onward)
        ]
        for knot in cycles(others, dominators.order[1:]):
            loops.append(Loop(LoopKind.KNOT, min(knot), frozenset(knot)))
        return sorted(loops, key=lambda loop: loop.head)

    def _kind(self, head: int, body: set[int]) -> LoopKind:
        if any(head - 1 in self.openers.get(at, ()) for at in body):
            return LoopKind.FOR
        if isinstance(self.nodes[head], t.While):
            return LoopKind.WHILE
        return LoopKind.GOTO

    # Names

    @cached_property
    def uses(self) -> list[list[Use]]:
        return [uses_in(site.statement) for site in self.sites]

    @cached_property
    def declarations(self) -> list[Declarations]:
        """The DEFtype letters and the OPTION BASE on arrival at each statement."""
        return declarations_in_force(self)

    @cached_property
    def arrays(self) -> dict[str, Array]:
        """By full name, such as `A!()`."""
        sites: dict[str, list[tuple[int, Use]]] = defaultdict(list)
        for at, uses in enumerate(self.uses):
            for use in uses:
                if use.space is Space.ARRAY:
                    sites[variable_name(use, self.declarations[at])].append((at, use))
        return {name: _array(sites[name]) for name in sorted(sites)}

    @cached_property
    def effects(self) -> list[Effects]:
        """Of each statement, without those of a subroutine that it calls."""
        return statement_effects(self, self.uses, self.declarations)

    def block_effects(self, block: Block) -> Effects:
        return in_sequence(self.effects[at] for at in block.statements)

    def region_effects(self, statements: Iterable[int]) -> Effects:
        """All that these statements and the subroutines that they call may do, in any order."""
        inside = set(statements)
        entries = [entry for at in inside for entry in self.calls.get(at, ())]
        inside |= reach(self.entering, entries)
        each = (self.effects[at] for at in inside - {self.end})
        return in_sequence(replace(effects, overwrites=frozenset()) for effects in each)

    # Values

    @cached_property
    def _bits(self) -> dict[str, int]:
        names = {name for each in self.effects for name in each.reads | each.writes}
        return {name: 1 << index for index, name in enumerate(sorted(names))}

    def _mask(self, names: Iterable[str]) -> int:
        return sum(self._bits[name] for name in names)

    def _names(self, mask: int) -> frozenset[str]:
        names = list(self._bits)
        return frozenset(names[index] for index in bits_of(mask & (1 << len(names)) - 1))

    @cached_property
    def _liveness(self) -> Liveness:
        # A trap may spring anywhere and go on anywhere, so nothing is known to be dead.
        open_ended = bool(self.traps) or self.merges
        reads = [
            EVERYTHING if each.unknown or open_ended else self._mask(each.reads)
            for each in self.effects
        ]
        return Liveness(
            self.onward,
            [*reads, 0],
            [*(self._mask(each.overwrites) for each in self.effects), 0],
            calls=self.calls,
            returns=self.returns,
            optional=[at for at in self.calls if isinstance(self.nodes[at], t.On)],
        )

    def live_before(self, at: int) -> frozenset[str]:
        """The variables whose values on arrival may still be read."""
        return self._names(self._liveness.before(at))

    def live_after(self, at: int) -> frozenset[str]:
        """The variables whose values may be read after a statement and any GOSUB in it."""
        if self.traps or self.merges:
            return self._names(EVERYTHING)
        return self._names(self._liveness.after(at))

    @cached_property
    def _written(self) -> list[int]:
        made = {
            at: EVERYTHING if each.unknown else self._mask(each.writes)
            for at, each in enumerate(self.effects)
            if each.unknown or each.writes
        }
        ahead = spread(reverse(self.entering), made)
        edges = [list(after) for after in self.entering]
        for at, entries in self.calls.items():
            for entry in entries:
                # A way round of its own, so that what a subroutine sets does not flow into it.
                made[len(edges)] = ahead[entry] | made.get(entry, 0)
                edges.append([at + 1])
        made[len(edges)] = EVERYTHING
        return spread([*edges, self.traps], made)

    def may_be_set(self, name: str, at: int) -> bool:
        """Whether some path to a statement gives a value to the variable of this full name."""
        return bool(self._written[at] & self._bits.get(name, 0))


def _array(sites: list[tuple[int, Use]]) -> Array:
    ranks = {len(use.arguments) for _, use in sites if use.arguments}
    declared = [(at, use.arguments) for at, use in sites if use.role is Role.DECLARE]
    dims = {at: bounds for at, bounds in declared if bounds}
    erased = any(not bounds for _, bounds in declared)
    if len(ranks) != 1:
        return Array(None, (), tuple(dims), erased)
    rank = ranks.pop()
    if not dims:
        return Array(rank, (UNDECLARED_BOUND,) * rank, (), erased)
    bounds = tuple(_one_number(given) for given in zip(*dims.values(), strict=True))
    return Array(rank, bounds, tuple(dims), erased)


def _one_number(bounds: tuple[t.Expr, ...]) -> int | None:
    first = bounds[0]
    plain = isinstance(first, t.Number) and first.text.isdigit() and len(first.text) < 10
    if isinstance(first, t.Number) and plain and len(set(bounds)) == 1:
        return int(first.text)
    return None
