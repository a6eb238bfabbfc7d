"""Which assignments may have given a variable the value that it has at each place."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import TypeAlias

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.flow.graph import bits_of, spread
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Function, Node, Program, Routine

# Where an expression is worked out: on arrival at a node, or inside a DEF FN.
Scope: TypeAlias = Node | Function
Term: TypeAlias = tuple[ir.Expr, Scope]

TYPED = m.Given(Kind.SINGLE, m.Helper(Kind.SINGLE, "ask_number", ()))
TURN = "turn"  # stands for the values of a counter, from the loop's three numbers


@dataclass(eq=False, repr=False)
class Definition:
    """One place that sets a variable, with all that it may be set to. An array has just one."""

    name: str
    terms: list[Term] = field(default_factory=list)


class Definitions:
    """Parameters and results must have been worked out."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.made: dict[tuple[Scope | None, str], Definition] = {}
        self._numbered: dict[Node, list[Definition]] = {}
        self._arriving: dict[Node, int] = {}
        self._by_name: dict[Node, dict[str, int]] = {}
        for routine in program.routines:
            for node in routine.nodes():
                self._define(routine, node)
                self._pass_arguments(node.action, node)
        for function in program.functions.values():
            self._pass_arguments(function.value, function)
        for routine in program.routines:
            self._spread(routine)

    def at(self, scope: Scope, name: str) -> Definition:
        """The one that a node makes."""
        key = None if name.endswith("()") else scope, name
        return self.made.setdefault(key, Definition(name))

    def _give(self, scope: Scope, name: str, value: ir.Expr, where: Scope) -> None:
        self.at(scope, name).terms.append((value, where))

    def _define(self, routine: Routine, node: Node) -> None:
        match node.action:
            case ir.Assign(place, value):
                self._give(node, m.name_of(place), value, node)
            case ir.Swap(first, second):
                self._give(node, m.name_of(first), second, node)
                self._give(node, m.name_of(second), first, node)
            case ir.Input(places=places):
                for place in places:
                    whole = place.kind is Kind.INTEGER
                    value = ir.Convert(Kind.INTEGER, TYPED) if whole else TYPED
                    self._give(node, m.name_of(place), value, node)
            case m.Reset(names):
                for name in names or ():
                    self._give(node, name, m.number(0), node)
            case ir.Dim(name):
                self._give(node, name + "()", m.number(0), node)
            case m.Enter(loop):
                values = m.Helper(loop.counter.kind, TURN, (loop.start, loop.limit, loop.step))
                self._give(node.successors[0], loop.counter.name, values, node)
            case m.Call(callee):
                self._call(node, callee)

    def _call(self, node: Node, callee: Routine) -> None:
        for name in callee.parameters:
            if not name.endswith("()"):
                self._give(callee.entry, name, ir.Var(m.kind_of(name), name), node)
        returns = [each for each in callee.nodes() if isinstance(each.action, m.Return)]
        for name in callee.results:
            for leaving in () if name.endswith("()") else returns:
                self._give(node, name, ir.Var(m.kind_of(name), name), leaving)
        if callee.jumps:
            self._give(node, m.JUMP.name, m.number(0), node)

    def _pass_arguments(self, part: object, scope: Scope) -> None:
        if isinstance(part, m.Turn):
            return
        for call in m.parts(part):
            if type(call) is ir.CallFn:
                function = self._program.functions[call.name]
                for parameter, argument in zip(function.parameters, call.arguments, strict=True):
                    self._give(function, "(" + parameter.name, argument, scope)
                for name in self._program.reads(function.value):
                    if not name.endswith("()"):
                        self._give(function, name, ir.Var(m.kind_of(name), name), scope)

    def _spread(self, routine: Routine) -> None:
        nodes = routine.nodes()
        numbers = {node: at for at, node in enumerate(nodes)}
        numbered: list[Definition] = []
        by_name: dict[str, int] = defaultdict(int)
        made: dict[int, int] = defaultdict(int)
        names: dict[int, list[str]] = defaultdict(list)
        for (scope, name), definition in self.made.items():
            if isinstance(scope, Node) and scope in numbers:
                by_name[name] |= 1 << len(numbered)
                made[numbers[scope]] |= 1 << len(numbered)
                names[numbers[scope]].append(name)
                numbered.append(definition)
        edges = graph.numbered(nodes)
        lost = {
            (at, after): sum(by_name[name] for name in names[at]) & ~made[at]
            for at in made
            for after in edges[at]
        }
        for node, arriving in zip(nodes, spread(edges, made, lost), strict=True):
            self._arriving[node], self._numbered[node] = arriving, numbered
            self._by_name[node] = by_name

    def reaching(self, value: ir.Var | ir.Element | ir.Local, scope: Scope) -> list[Definition]:
        """None reaches an input of the main program."""
        name = "(" + value.name if isinstance(value, ir.Local) else m.name_of(value)
        if isinstance(scope, Function) or isinstance(value, ir.Element):
            found = self.made.get((None if isinstance(value, ir.Element) else scope, name))
            return [found] if found else []
        mask = self._arriving[scope] & self._by_name[scope].get(name, 0)
        return [self._numbered[scope][index] for index in bits_of(mask)]
