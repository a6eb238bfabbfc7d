"""BASIC's jumps in WebAssembly, which has only nested blocks and loops.

Statements stand in their own order. A block ends before each target, so a jump forward leaves
that block. A jump back goes round one outer loop, whose table of entries then jumps forward. An
innermost loop that nothing jumps into is a loop of its own, and so needs no table.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

from asprinted.compiler import ir
from asprinted.compiler.native import layout, wat
from asprinted.compiler.native.plan import Plan
from asprinted.compiler.native.wat import INT, constant, lines

DISPATCH = "$dispatch"
LEAVE = "$leave"
NEXT_ENTRY = "$entry:i64"
# These two are stored as the code goes, so that a branch that gives up carries no values.
TOP = wat.get("top", (INT,))
FUEL = wat.get("fuel", (INT,))
HAS_FUEL = lines(wat.store(layout.FUEL, FUEL).text, wat.compare("ge", FUEL, constant(0)).text)


def set_position(at: int) -> str:
    return wat.store(layout.POSITION, constant(at)).text


class Jumps:
    def __init__(self, plan: Plan, starts: Iterable[int]) -> None:
        """Python may start the code at `starts`, as well as at each loop and return point."""
        self._native = plan.steps
        self._sources: dict[int, list[int]] = defaultdict(list)
        for at in plan.steps:
            if plan.steps[at] != (ir.Return(),):
                for target in plan.onward[at]:
                    self._sources[target].append(at)
        heads = {to: max(sources) for to, sources in self._sources.items() if max(sources) >= to}
        bodies = [loop.body for loop in plan.loops]
        entries = {*starts, *heads, *bodies, *plan.whiles.values(), *plan.backs}
        self.entries = {at: number for number, at in enumerate(sorted(entries), 1)}
        # Every position that has code. That of a statement which is not native just leaves.
        self._order = sorted({*plan.steps, *self._sources, *entries})
        # The last position of each loop of its own, by its first.
        self.loops = {head: last for head, last in heads.items() if self._is_closed(head, last)}
        self._targets: set[int] = set()

    def _is_closed(self, head: int, last: int) -> bool:
        return not any(
            at in self.entries or any(not head <= source <= last for source in self._sources[at])
            for at in self._order
            if head < at <= last
        )

    def go(self, at: int, target: int) -> str:
        leave = lines(set_position(target), f"br {LEAVE}")
        if target not in self._native:
            return leave
        if target > at:
            self._targets.add(target)
            return f"br $at{target}"
        if target in self.loops:
            return lines(HAS_FUEL, f"br_if $loop{target}", leave)
        choose = lines(constant(self.entries[target]).text, f"local.set {NEXT_ENTRY}")
        return lines(choose, HAS_FUEL, f"br_if {DISPATCH}", leave)

    def arrange(self, statement: Callable[[int], str], before_loop: Callable[[int], str]) -> str:
        """The code of all statements, each of which runs on into the next in order."""
        code = {at: statement(at) if at in self._native else self.go(at, at) for at in self._order}
        labelled = [at for at in self._order if at in self._targets or at in self.entries]
        inner: dict[int, list[int]] = {
            head: [at for at in labelled if head < at <= last] for head, last in self.loops.items()
        }
        enclosed = {at for labels in inner.values() for at in labels}
        table = " ".join(f"$at{at}" for at in self.entries)
        rows = [f"loop {DISPATCH}", *_open(at for at in labelled if at not in enclosed)]
        rows += [f"local.get {NEXT_ENTRY}", "i32.wrap_i64", f"br_table {LEAVE} {table} {LEAVE}"]
        lasts, labels = set(self.loops.values()), set(labelled)
        for at in self._order:
            if at in labels:
                rows.append("end")
            if at in self.loops:
                rows += [before_loop(at), f"loop $loop{at}", *_open(inner[at])]
            rows.append(code[at])
            if at in lasts:
                rows.append("end")
        return lines(*rows, "end")


def _open(positions: Iterable[int]) -> list[str]:
    return [f"block $at{at}" for at in sorted(positions, reverse=True)]
