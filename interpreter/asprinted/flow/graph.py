"""Algorithms on graphs whose nodes are 0, 1, 2... and whose edges are lists of successors."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import TypeVar

_Node = TypeVar("_Node")
Edges = Sequence[Sequence[int]]

_MOST_VISITS = 60  # of each node, on average, before `spread` gives up


def reach_in_order(
    roots: Iterable[_Node], after: Callable[[_Node], Iterable[_Node]]
) -> list[_Node]:
    """The roots and all that they lead to, in the order found, for nodes that are not numbers."""
    found = dict.fromkeys(roots)
    waiting = list(found)
    while waiting:
        for other in after(waiting.pop()):
            if other not in found:
                found[other] = None
                waiting.append(other)
    return list(found)


def reach(edges: Edges, roots: Iterable[int], stop: Iterable[int] = ()) -> set[int]:
    """The roots and all that they lead to. No path goes on from a node in `stop`."""
    seen, ends = set(roots), set(stop)
    stack = list(seen - ends)
    while stack:
        for after in edges[stack.pop()]:
            if after not in seen:
                seen.add(after)
                if after not in ends:
                    stack.append(after)
    return seen


def reverse(edges: Edges) -> list[list[int]]:
    back: list[list[int]] = [[] for _ in edges]
    for at, afters in enumerate(edges):
        for after in afters:
            back[after].append(at)
    return back


def bits_of(mask: int) -> Iterator[int]:
    """The numbers of the bits that are set, lowest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def spread(
    edges: Edges, made: Mapping[int, int], lost: Mapping[tuple[int, int], int] | None = None
) -> list[int]:
    """For each node, the bits that some path brings to it.

    A node adds its bits of `made`, and an edge drops its bits of `lost`. Where a tangle would take
    too long, the answer is -1, every bit: anything may arrive.
    """
    arriving = [0] * len(edges)
    queue, queued = sorted(made), set(made)
    for _ in range(_MOST_VISITS * len(edges) + 1):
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


def settle_backwards(before: Edges, update: Callable[[int], bool]) -> None:
    """Update every node, last first, and again each node `before` one that reports a change."""
    queue = [-at for at in range(len(before))]
    heapify(queue)
    queued = set(range(len(before)))
    while queue:
        at = -heappop(queue)
        queued.remove(at)
        if update(at):
            for earlier in before[at]:
                if earlier not in queued:
                    queued.add(earlier)
                    heappush(queue, -earlier)


def reverse_postorder(edges: Edges, root: int) -> list[int]:
    """The nodes that `root` leads to. Each comes before its successors, except round a loop."""
    order, seen = [], {root}
    stack = [(root, iter(edges[root]))]
    while stack:
        at, afters = stack[-1]
        for after in afters:
            if after not in seen:
                seen.add(after)
                stack.append((after, iter(edges[after])))
                break
        else:
            order.append(at)
            stack.pop()
    return order[::-1]


class Dominators:
    """A node dominates another if every path from the root to the other passes through it.

    The method is that of Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm".
    """

    def __init__(self, edges: Edges, root: int) -> None:
        self.order = reverse_postorder(edges, root)
        self.rank = {at: rank for rank, at in enumerate(self.order)}
        self.before: dict[int, list[int]] = {at: [] for at in self.order}
        for at in self.order:
            for after in edges[at]:
                self.before[after].append(at)
        self.parent = {root: root}  # the nearest dominator
        changed = True
        while changed:
            changed = False
            for at in self.order[1:]:
                parent = self.common(each for each in self.before[at] if each in self.parent)
                changed |= self.parent.get(at) != parent
                self.parent[at] = parent

    def common(self, nodes: Iterable[int]) -> int:
        """The nearest node that dominates all of these."""
        first, *others = nodes
        for other in others:
            while first != other:
                if self.rank[first] > self.rank[other]:
                    first = self.parent[first]
                else:
                    other = self.parent[other]
        return first

    def dominates(self, upper: int, lower: int) -> bool:
        while self.rank[lower] > self.rank[upper]:
            lower = self.parent[lower]
        return lower == upper

    def back_edges(self) -> Iterator[tuple[int, int]]:
        """The edges that close a cycle."""
        for head in self.order:
            for at in self.before[head]:
                if self.rank[at] >= self.rank[head]:
                    yield at, head

    def loops(self) -> dict[int, set[int]]:
        """The nodes of each loop that is entered only at its head, by head, outer loops first."""
        bodies: dict[int, set[int]] = {}
        for last, head in self.back_edges():
            if self.dominates(head, last):
                body, stack = bodies.setdefault(head, {head}), [last]
                while stack:
                    at = stack.pop()
                    if at not in body:
                        body.add(at)
                        stack += self.before[at]
        return bodies


def cycles(edges: Edges, nodes: Iterable[int]) -> list[set[int]]:
    """The largest groups among `nodes` in which each node leads to every one, itself included."""
    inside = sorted(nodes)
    local = {at: index for index, at in enumerate(inside)}
    forward = [[local[after] for after in edges[at] if after in local] for at in inside]
    backward = reverse(forward)
    groups, taken = [], set()
    # Kosaraju's method, from an extra root that leads to every node.
    for first in reverse_postorder([*forward, range(len(inside))], len(inside))[1:]:
        group, stack = set(), [first]
        while stack:
            at = stack.pop()
            if at not in taken:
                taken.add(at)
                group.add(inside[at])
                stack += backward[at]
        if len(group) > 1 or (group and first in forward[first]):
            groups.append(group)
    return groups
