"""Which variables hold a value that may still be read, across subroutine calls.

A set of variables is an integer with a bit for each.
"""

from collections.abc import Collection, Mapping, Sequence

from asprinted.flow.graph import Edges, reverse, settle_backwards

EVERYTHING = -1


class Liveness:
    """Works on any graph. A node reads, then calls one of its subroutines, then overwrites.

    onward: the successors of each node, with calls stepped over.
    calls: the entries that a node may call. It always calls one, unless it is in `optional`.
    returns: the nodes that end a subroutine.
    """

    def __init__(
        self,
        onward: Edges,
        reads: Sequence[int],
        overwrites: Sequence[int],
        *,
        calls: Mapping[int, Sequence[int]],
        returns: Collection[int],
        optional: Collection[int] = (),
    ) -> None:
        self._onward, self._reads, self._overwrites = onward, reads, overwrites
        self._calls, self._returns, self._optional = calls, set(returns), set(optional)
        # What may be read before it is set, between a node and the end of its subroutine.
        self.needed = [0] * len(onward)
        # What may come unchanged from a node to the end of its subroutine.
        self.kept = [0] * len(onward)
        entering = [[*after, *calls.get(at, ())] for at, after in enumerate(onward)]
        settle_backwards(reverse(entering), self._update)
        # What the callers may read after the subroutines that a node is in.
        self.awaited = [0] * len(onward)
        self._hand_down()

    def _after(self, at: int) -> tuple[int, int]:
        needed, kept = 0, EVERYTHING if at in self._returns else 0
        for after in self._onward[at]:
            needed |= self.needed[after]
            kept |= self.kept[after]
        return needed, kept

    def _update(self, at: int) -> bool:
        needed, kept = self._after(at)
        through, inside = EVERYTHING, 0
        if self._calls.get(at):
            through = EVERYTHING if at in self._optional else 0
            for entry in self._calls[at]:
                through |= self.kept[entry]
                inside |= self.needed[entry]
        through &= ~self._overwrites[at]
        found = self._reads[at] | inside | (needed & through), kept & through
        changed = found != (self.needed[at], self.kept[at])
        self.needed[at], self.kept[at] = found
        return changed

    def _hand_down(self) -> None:
        waiting = sorted(self._calls)
        while waiting:
            at = waiting.pop()
            handed = [(after, self.awaited[at]) for after in self._onward[at]]
            if at in self._calls:
                live = self.after(at) & ~self._overwrites[at]
                handed += [(entry, live) for entry in self._calls[at]]
            for after, names in handed:
                if names & ~self.awaited[after]:
                    self.awaited[after] |= names
                    waiting.append(after)

    def before(self, at: int) -> int:
        return self.needed[at] | (self.kept[at] & self.awaited[at])

    def after(self, at: int) -> int:
        needed, kept = self._after(at)
        return needed | (kept & self.awaited[at])
