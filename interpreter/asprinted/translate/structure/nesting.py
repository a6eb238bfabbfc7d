"""Lay a graph out as nested loops and tests, after Ramsey, "Beyond Relooper" (2022).

A block with one way in stands where the jump to it was. Any other follows the nearest block that
dominates it, under a label. So every jump that is left goes forward, and `jumps` removes those.
"""

from collections import defaultdict

from asprinted.flow.graph import Dominators
from asprinted.translate.structure import jumps
from asprinted.translate.structure.blocks import Block, numbered, weight
from asprinted.translate.structure.tree import Body, Goto, If, Label, Loop, Statement

_LONGEST_INSIDE = 12  # statements that may stand inside a loop although they leave it
_LONGEST_IN_FOR = 4


class Nesting:
    """For a graph in which every cycle has one way in. Blocks are known by their numbers."""

    def __init__(self, entry: Block) -> None:
        self.blocks, edges = numbered(entry)
        self._numbers = {block: at for at, block in enumerate(self.blocks)}
        self.dominators = dominators = Dominators(edges, 0)
        self.loops = dominators.loops()
        self.labels: dict[str, Label] = {}  # by the name of the flag
        # The blocks that leave a loop and have one way in, each with whether it follows the loop.
        self.exits: dict[int, bool] = {}
        self._weights = [weight(block) for block in self.blocks]  # with all that it dominates
        for at in reversed(dominators.order[1:]):
            self._weights[dominators.parent[at]] += self._weights[at]
        self._followers: dict[int, list[int]] = defaultdict(list)
        self._after_loop: dict[int, list[int]] = defaultdict(list)
        self._place_blocks()
        lists = [*self._followers.values(), *self._after_loop.values()]
        self._labelled = {at for each in lists for at in each}

    def _is_merge(self, at: int) -> bool:
        rank = self.dominators.rank
        return sum(rank[before] < rank[at] for before in self.dominators.before[at]) > 1

    def _place_blocks(self) -> None:
        exits: dict[int, list[int]] = defaultdict(list)
        for at in self.dominators.order[1:]:
            parent = self.dominators.parent[at]
            left = [head for head, body in self.loops.items() if parent in body and at not in body]
            if left:
                exits[left[0]].append(at)
            elif self._is_merge(at):
                self._followers[parent].append(at)
        for head, ways_out in exits.items():
            block = self.blocks[head]
            finished = self._numbers[block.successors[1]] if block.header else None
            single = [at for at in ways_out if not self._is_merge(at) and at != finished]
            main = self._main_exit(head, single, ways_out)
            for at in single:
                chosen = self.blocks[at].after_loop
                self.exits[at] = at == main if chosen is None else chosen
            self._after_loop[head] = [
                at for at in ways_out if self.exits.get(at, self._is_merge(at))
            ]

    def _main_exit(self, head: int, single: list[int], ways_out: list[int]) -> int | None:
        """Of the exits with one way in, the one that is better written after the loop."""
        if not single:
            return None
        main = max(single, key=lambda at: (self._weights[at], self.blocks[at].line))
        shared = any(self._is_merge(at) and self._weights[at] > 1 for at in ways_out)
        if self.blocks[head].header:
            finished = self._numbers[self.blocks[head].successors[1]]
            longer = self._weights[main] > max(_LONGEST_IN_FOR, self._weights[finished])
            return main if longer and not shared else None
        parent = self.dominators.parent[main]
        deep = any(parent in body and body < self.loops[head] for body in self.loops.values())
        if (shared or deep) and self._weights[main] <= _LONGEST_INSIDE:
            return None
        return main

    def _label(self, at: int, *, latch: bool = False) -> Label:
        line = self.blocks[at].line
        stem = f"again_from_{line}" if latch else f"skip_to_{line}"
        name, copies = stem, 1
        while self.labels.setdefault(name, Label(at, name, latch)).block != at:
            copies += 1
            name = f"{stem}_{copies}"
        return self.labels[name]

    def body(self) -> Body:
        return jumps.remove_labels(self._series([0]))

    def _series(self, waiting: list[int | Statement]) -> list[Statement]:
        """Statements in a row. A number stands for a block and all that it dominates."""
        done: list[Statement] = []
        waiting = waiting[::-1]
        while waiting:
            item = waiting.pop()
            if not isinstance(item, int):
                done.append(item)
            elif item in self.loops:
                waiting += reversed(self._loop(item))
            else:
                waiting += reversed(self._straight(item))
        return done

    def _with_labels(self, blocks: list[int]) -> list[int | Statement]:
        return [item for at in blocks for item in (self._label(at), at)]

    def _edge(self, source: int, successor: Block) -> int | Statement:
        at = self._numbers[successor]
        if self.dominators.rank[at] <= self.dominators.rank[source]:
            return Goto(self._label(at, latch=True))
        return Goto(self._label(at)) if at in self._labelled else at

    def _straight(self, at: int) -> list[int | Statement]:
        block = self.blocks[at]
        items: list[int | Statement] = list(block.statements)
        ways = [self._edge(at, after) for after in block.successors]
        if block.test:
            # The shorter way goes under the `if`, which keeps long series flat.
            test = block.test
            if self._length(ways[0]) > self._length(ways[1]):
                test, ways = test.negated(), ways[::-1]
            inside = jumps.remove_labels(self._series([ways.pop(0)]))
            items.append(If(test, inside, line=block.place.line, remarks=block.place.remarks))
        return [*items, *ways, *self._with_labels(self._followers[at])]

    def _length(self, way: int | Statement) -> tuple[int, bool]:
        if isinstance(way, int):
            return self._weights[way], False
        return 0, isinstance(way, Goto) and way.label.latch

    def _loop(self, head: int) -> list[int | Statement]:
        block = self.blocks[head]
        finished = []
        if block.header:
            first, last = (self._edge(head, after) for after in block.successors)
            inside, finished = [first, *self._with_labels(self._followers[head])], [last]
        else:
            inside = self._straight(head)
        body = jumps.close_loop(self._series(inside), self._label(head, latch=True))
        if block.header:
            loop = Loop(block.header, body, line=block.place.line, remarks=block.place.remarks)
        else:
            loop = Loop(None, body)
        return [loop, *finished, *self._with_labels(self._after_loop[head])]
