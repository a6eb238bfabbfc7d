"""What the runs of one program have spent, gained and compiled. They all share it.

Native code must never make a program much slower. So all that it costs, apart from running, is
kept within half of what it has saved, plus a share of the program's own time. Times are CPU
seconds.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from asprinted.compiler.context import Context
from asprinted.compiler.unit import Unit
from asprinted.syntax import tree as t

_SHARE = 0.13

# An entry may lose this much before it rests, and keeps this much of its gains against that.
_FIRST_CREDIT = 100e-6
_MOST_CREDIT = 1e-3
_FIRST_REST = 0.01

# The DEF FN statements that some code was written for. None if there was none of that name.
Definitions = Mapping[str, t.Statement | None]


@dataclass(eq=False)
class Entry:
    """A position at which Python can call native code."""

    position: int
    code: Any  # a `session.Compiled`
    definitions: Definitions
    credit: float = _FIRST_CREDIT
    rest: float = _FIRST_REST
    rests_until: float = 0.0

    def earn(self, gain: float) -> bool:
        """Note what a call saved, or lost. Return whether calls still pay."""
        self.credit += gain
        if self.credit > _MOST_CREDIT:
            self.credit, self.rest = _MOST_CREDIT, _FIRST_REST
        return self.credit >= 0.0

    def retire(self, now: float) -> None:
        """Leave the position to Python for a while, and twice as long the next time."""
        self.rests_until = now + self.rest
        self.credit, self.rest = _FIRST_CREDIT, 2 * self.rest


@dataclass(frozen=True)
class Attempt:
    """A region that was planned, whether or not it was worth compiling."""

    statements: frozenset[int]
    definitions: Definitions
    final: bool  # no later search could find more


@dataclass
class History:
    spent: float = 0.0  # in running the program
    saved: float = 0.0  # by native code
    overhead: float = 0.0
    plan_after: float = 0.0  # the time spent before which no more is planned
    regions: int = 0
    runs: int = 0
    entries: dict[tuple[Context, int], list[Entry]] = field(
        default_factory=lambda: defaultdict(list)
    )
    attempts: dict[tuple[Context, int], list[Attempt]] = field(
        default_factory=lambda: defaultdict(list)
    )

    def affords(self, cost: float, to_come: float = 0.0) -> bool:
        return self.overhead + cost <= self.saved / 2 + _SHARE * (self.spent + to_come)


_HISTORIES: WeakKeyDictionary[Unit, History] = WeakKeyDictionary()


def history_of(unit: Unit) -> History:
    return _HISTORIES.setdefault(unit, History())
