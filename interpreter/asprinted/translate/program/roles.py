"""The parts that values play: counts, subscripts, and numbers that may grow without bound."""

from collections.abc import Iterable, Iterator

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.flow.graph import cycles
from asprinted.translate.program import model as m
from asprinted.translate.program.definitions import Definition, Definitions, Scope, Term
from asprinted.translate.program.model import Program

_SMALL = 5  # a comparison with a larger number is a test of size
_SUMS = frozenset({Operation.ADD, Operation.SUBTRACT, Operation.NEGATE, Operation.ABS})
_PRODUCTS = frozenset({Operation.MULTIPLY, Operation.POWER, Operation.INTEGER_POWER})


class Roles:
    """indexing: definitions whose values go into subscripts or the bounds of loops.
    counts: those that size an array, or are both a subscript and the end of a loop over one.
    growing: those that could pass 2**53 as Python integers, and then no longer act as binary64.
    """

    def __init__(self, program: Program, definitions: Definitions) -> None:
        self._program, self._definitions = program, definitions
        places: list[tuple[object, Scope]] = [(node.action, node) for node in program.nodes()]
        places += [(function.value, function) for function in program.functions.values()]
        subscripts: list[Term] = []
        sizes: list[Term] = []
        loops: list[tuple[ir.For, Scope]] = []
        self.tested: set[str] = set()  # variables for which a negative value may be a signal
        rounded: set[str] = set()
        for action, scope in places:
            for part in () if isinstance(action, m.Turn) else m.parts(action):
                match part:
                    case ir.Element(subscripts=inside):
                        subscripts += [(each, scope) for each in inside]
                    case ir.Dim(bounds=inside):
                        sizes += [(each, scope) for each in inside]
                    case m.Enter(loop):
                        loops.append((loop, scope))
                    case ir.Op(_, Operation.INT | Operation.FIX, (ir.Var(_, name),)):
                        rounded.add(name)
                    case ir.Op(Kind.TRUTH, _, (ir.Var(_, name), other)):
                        self.tested.update([name] * ((m.literal(other) or 0) <= _SMALL))
        in_subscripts = self._closure(subscripts, offsets_only=False)
        bounds: list[Term] = []
        over_arrays: list[Term] = []
        for loop, scope in loops:
            assert isinstance(scope, m.Node)
            bounds += [(loop.start, scope), (loop.limit, scope)]
            if definitions.at(scope.successors[0], loop.counter.name) in in_subscripts:
                over_arrays += bounds[-2:]
        self.indexing = in_subscripts | self._closure([*sizes, *bounds], offsets_only=False)
        counts = self._closure(sizes, offsets_only=True)
        counts |= self._closure(over_arrays, offsets_only=True) & in_subscripts
        self.counts = {
            each
            for each in (() if program.fractions else counts)
            if each.name not in rounded and not each.name.endswith("()")
        }
        self.growing = self._growing()

    def _leaves(self, value: ir.Expr, scope: Scope) -> Iterator[tuple[Definition, bool]]:
        """What an integer result is made of, each with whether it is a factor."""
        match value:
            case m.Constant() | m.Given():
                pass
            case ir.Var() | ir.Element() | ir.Local():
                yield from ((each, False) for each in self._definitions.reaching(value, scope))
            case ir.Convert(_, inner) | m.Helper(_, "turn" | "beyond", (inner, _, _)):
                yield from self._leaves(inner, scope)
            case ir.Op(_, operation, operands) if operation in _SUMS | _PRODUCTS:
                for operand in operands:
                    for leaf, factor in self._leaves(operand, scope):
                        yield leaf, factor or operation in _PRODUCTS
            case ir.CallFn(_, name) if name in self._program.functions:
                function = self._program.functions[name]
                yield from self._leaves(function.value, function)

    def _closure(self, terms: Iterable[Term], *, offsets_only: bool) -> set[Definition]:
        found: set[Definition] = set()
        waiting = list(terms)
        while waiting:
            value, scope = waiting.pop()
            if offsets_only and not _is_offset(value):
                continue
            for definition, _ in self._leaves(value, scope):
                if definition not in found:
                    found.add(definition)
                    waiting += definition.terms
        return found

    def _growing(self) -> set[Definition]:
        every = list(self._definitions.made.values())
        numbers = {definition: at for at, definition in enumerate(every)}
        edges = [
            list({numbers[leaf] for term in each.terms for leaf, _ in self._leaves(*term)})
            for each in every
        ]
        growing: set[Definition] = set()
        for cycle in cycles(edges, range(len(every))):
            members = {every[at] for at in cycle}
            bounded = any(m.kind_of(each.name) is Kind.INTEGER for each in members)
            if bounded or members & self.indexing:
                continue
            if any(self._grows(term, members) for each in members for term in each.terms):
                names = {each.name for each in members}
                starts = {every[to] for at in cycle for to in edges[at] if every[to].name in names}
                growing |= members | starts
        return growing

    def _grows(self, term: Term, members: set[Definition]) -> bool:
        """Whether it multiplies an earlier value of its own, or adds up two."""
        value, scope = term
        if any(factor and leaf in members for leaf, factor in self._leaves(value, scope)):
            return True
        variables = [part for part in m.parts(value) if isinstance(part, ir.Var)]
        return (
            sum(bool(members.intersection(self._definitions.reaching(v, scope))) for v in variables)
            > 1
        )


def _is_offset(value: ir.Expr) -> bool:
    """Whether it is one variable, plus or minus a whole number."""
    match value:
        case ir.Convert(_, inner):
            return _is_offset(inner)
        case ir.Op(_, Operation.ADD | Operation.SUBTRACT, (left, right)):
            offset = m.literal(right)
            return offset is not None and offset.is_integer() and _is_offset(left)
    return isinstance(value, ir.Var)
