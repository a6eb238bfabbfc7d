"""Where each variable's value is still wanted, and so what each routine takes and gives back."""

from collections import defaultdict
from collections.abc import Iterable

from asprinted.compiler import ir
from asprinted.flow.graph import bits_of
from asprinted.flow.liveness import Liveness
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Node, Program, Routine


class Lifetimes:
    """Making one fills in the parameters and results of every routine."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._nodes = {routine: routine.nodes() for routine in program.routines}
        for routine in program.routines:
            routine.parameters, routine.results = [], []
        nodes = [node for each in self._nodes.values() for node in each]
        self._reads = {node: program.reads(node.action) for node in nodes}
        names = [name for node in nodes for name in (*self._reads[node], *m.binds(node.action))]
        self._names = sorted(set(names))
        self._bits = {name: 1 << index for index, name in enumerate(self._names)}
        self._private = {routine: self._mask(routine.private) for routine in self._nodes}
        self._lasting = self._mask([*program.inputs, *program.lasting])
        self._bound: dict[Routine, int] = defaultdict(int)
        self._stored: dict[Routine, int] = defaultdict(int)
        self._summarise()
        self._before: dict[Node, int] = {}
        self._after: dict[Node, int] = {}
        self._settle()

    def _mask(self, names: Iterable[str]) -> int:
        return sum(self._bits.get(name, 0) for name in set(names))

    def _listed(self, mask: int) -> list[str]:
        return [self._names[index] for index in bits_of(mask)]

    def _binds(self, node: Node) -> int:
        match node.action:
            case m.Reset(None):
                return (1 << len(self._names)) - 1 & ~self._lasting
            case m.Call(routine):
                return self._bound[routine] | self._mask([m.JUMP.name] * routine.jumps)
        return self._mask(m.binds(node.action))

    def _stores(self, node: Node) -> int:
        if isinstance(node.action, m.Call):
            return self._stored[node.action.routine]
        places = m.places_of(node.action)
        return self._mask(m.name_of(place) for place in places if isinstance(place, ir.Element))

    def _summarise(self) -> None:
        """What each routine may change, with the routines that it calls."""
        unshared = self._mask([m.JUMP.name])
        for mask in self._private.values():
            unshared |= mask
        changed = True
        while changed:
            changed = False
            for routine, nodes in self._nodes.items():
                before = self._bound[routine], self._stored[routine]
                for node in nodes:
                    self._bound[routine] |= self._binds(node) & ~unshared
                    self._stored[routine] |= self._stores(node)
                changed |= before != (self._bound[routine], self._stored[routine])

    def _settle(self) -> None:
        parameters: dict[Routine, int] = defaultdict(int)
        results: dict[Routine, int] = defaultdict(int)
        callers: dict[Routine, list[Routine]] = defaultdict(list)
        for routine, nodes in self._nodes.items():
            for node in nodes:
                if isinstance(node.action, m.Call):
                    callers[node.action.routine].append(routine)
        waiting = dict.fromkeys(self._nodes)
        while waiting:
            routine, _ = waiting.popitem()
            self._solve(routine, parameters, results[routine])
            needed = self._before[routine.entry] & ~self._private[routine]
            if needed != parameters[routine]:
                parameters[routine] = needed
                waiting |= dict.fromkeys(callers[routine])
            for node in self._nodes[routine]:
                if isinstance(node.action, m.Call):
                    callee = node.action.routine
                    if self._after[node] & self._bound[callee] & ~results[callee]:
                        results[callee] |= self._after[node] & self._bound[callee]
                        waiting[callee] = None
        for routine in self._nodes:
            in_order = sorted(self._nodes[routine], key=lambda node: node.at)
            read = [name for node in in_order for name in self._reads[node]]
            needed_names = self._listed(parameters[routine])
            first_read = [name for name in read if name in needed_names]
            routine.parameters = list(dict.fromkeys(first_read + needed_names))
            routine.results = self._listed(results[routine])

    def _solve(self, routine: Routine, parameters: dict[Routine, int], results: int) -> None:
        nodes = self._nodes[routine]
        reads = []
        for node in nodes:
            if isinstance(node.action, m.Call):
                reads.append(parameters[node.action.routine])
            elif isinstance(node.action, m.Return):
                reads.append(results)
            else:
                reads.append(self._mask(self._reads[node]))
        binds = [self._binds(node) for node in nodes]
        liveness = Liveness(graph.numbered(nodes), reads, binds, calls={}, returns=())
        for at, node in enumerate(nodes):
            self._before[node], self._after[node] = liveness.before(at), liveness.after(at)

    def live_before(self, node: Node) -> list[str]:
        return self._listed(self._before[node])

    def live_after(self, node: Node) -> list[str]:
        return self._listed(self._after[node])

    def changes(self, nodes: Iterable[Node]) -> set[str]:
        """The variables and arrays that these nodes may change."""
        mask = 0
        for node in nodes:
            mask |= self._binds(node) | self._stores(node)
        return set(self._listed(mask))

    def wanted(self, node: Node) -> list[str]:
        """Those of the variables that a node binds whose new values may be read."""
        return self._listed(self._binds(node) & self._after[node])


def settle_resets(program: Program, lifetimes: Lifetimes) -> None:
    """Keep only the zeros that are read."""
    for routine in program.routines:
        for node in routine.nodes():
            if isinstance(node.action, m.Reset):
                wanted = lifetimes.wanted(node)
                node.action = m.Reset(tuple(wanted)) if wanted else m.Pass()
        entry = routine.entry
        unset = [name for name in lifetimes.live_before(entry) if name in routine.private]
        if unset:
            entry.successors = [Node(m.Reset(tuple(unset)), entry.at, m.NO_LINE, entry.successors)]
        graph.drop_passes(entry)
