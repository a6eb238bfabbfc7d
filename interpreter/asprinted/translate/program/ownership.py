"""Which lines belong to which routine.

Subroutines may share lines. One that runs on into another calls it, a long shared ending becomes
a routine of its own, and a short one is copied. A subroutine that jumps back into the main program
"escapes": it returns, and tells its caller where to go on.
"""

from collections import Counter, defaultdict
from functools import cache

from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Node

_LONGEST_COPY = 8  # nodes


class Ownership:
    """With `ends_in_main`, a subroutine escapes to an END too."""

    def __init__(self, start: Node, *, ends_in_main: bool) -> None:
        self.start, self._ends_in_main = start, ends_in_main
        # Where the caller of each subroutine may go on. None is after the GOSUB.
        self.ways_back: dict[Node, dict[Node | None, None]] = defaultdict(dict)
        self.escapes: dict[Node, dict[Node, None]] = defaultdict(dict)
        self._find_ways_back()
        self._ahead = cache(lambda node: set(m.reachable([node], self._onward)))
        self._entries = dict.fromkeys(self._called().values())
        self._share_endings()
        self._find_escapes()

    def _called(self) -> dict[Node, Node]:
        """Each GOSUB with its subroutine's entry."""
        nodes = graph.every_node(self.start)
        return {node: node.action.entry for node in nodes if isinstance(node.action, m.Gosub)}

    def _onward(self, node: Node) -> list[Node]:
        """The successors at the same depth of GOSUB."""
        if isinstance(node.action, m.Gosub):
            return [way or node.successors[0] for way in self.ways_back[node.action.entry]]
        return node.successors

    def _find_ways_back(self) -> None:
        called = self._called()
        changed = True
        while changed:
            changed = False
            for entry in dict.fromkeys(called.values()):
                for action in self._returns(m.reachable([entry], self._onward)):
                    changed |= action.target not in self.ways_back[entry]
                    self.ways_back[entry][action.target] = None
        for node, entry in called.items():
            if not self.ways_back[entry]:  # a GOSUB that never comes back is a GOTO
                node.action, node.successors = m.Pass(), [entry]

    @staticmethod
    def _returns(nodes: list[Node] | set[Node]) -> list[m.Return]:
        return [node.action for node in nodes if isinstance(node.action, m.Return)]

    def return_targets(self, entry: Node) -> list[Node]:
        """The lines that a routine's RETURNs name."""
        targets = {action.target for action in self._returns(self._ahead(entry)) if action.target}
        return sorted(targets, key=lambda node: node.at)

    def is_escape(self, node: Node) -> bool:
        """Whether a subroutine that gets here has gone back to the main program for good."""
        if self._ends_in_main and isinstance(node.action, m.End):
            return True
        if node not in self._ahead(self.start):
            return False
        return len(self._ahead(node)) > _LONGEST_COPY and not self._returns(self._ahead(node))

    def is_call(self, node: Node, after: Node, entry: Node) -> bool:
        """Whether an edge of the routine at `entry` is written as a call of where it leads."""
        if after not in self._entries or after is entry or node in self._ahead(after):
            return False
        ahead = self._ahead(after)
        begun = {each.at for each in ahead if isinstance(each.action, m.Begin)}
        repeats = (each.action for each in ahead if isinstance(each.action, m.Repeat))
        return len(ahead) > 2 and all(repeat.opener in begun for repeat in repeats)

    def _body(self, entry: Node) -> list[Node]:
        """The nodes that a routine copies, and those to which it escapes."""

        def after(node: Node) -> list[Node]:
            if entry is not self.start and self.is_escape(node):
                return []
            ways: list[Node] = []
            for way in self._onward(node):
                ways += self.escapes[way] if self.is_call(node, way, entry) else [way]
            if isinstance(node.action, m.Gosub):
                ways += self.escapes[node.action.entry]
            return ways

        return m.reachable([entry], after)

    def _share_endings(self) -> None:
        tried = set(self._entries)
        while True:
            owners = Counter(n for entry in (self.start, *self._entries) for n in self._body(entry))
            edges = [(node, after) for node in owners for after in node.successors]
            shared = {after for node, after in edges if owners[after] > owners[node]} - tried
            for chosen in sorted(shared, key=lambda node: node.at):
                tried.add(chosen)
                ahead = self._ahead(chosen)
                if len(ahead) > _LONGEST_COPY and self._returns(ahead):
                    self._entries[chosen] = None
                    if any(to is chosen and self.is_call(at, to, self.start) for at, to in edges):
                        break
                    del self._entries[chosen]
            else:
                return

    def _find_escapes(self) -> None:
        changed = True
        while changed:
            changed = False
            for entry in self._entries:
                for node in self._body(entry):
                    if node not in self.escapes[entry] and self.is_escape(node):
                        self.escapes[entry][node] = None
                        changed = True
