"""What is known of each number: whether it is a Python `int`, and how small it can be.

These facts only choose the plainest Python that means the same. Where nothing is known, the
script rounds and checks as BASIC does.
"""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.services import Service
from asprinted.translate.helpers.asking import datum
from asprinted.translate.program import model as m
from asprinted.translate.program.definitions import TURN, Definition, Definitions, Scope, Term
from asprinted.translate.program.model import Node, Program
from asprinted.translate.program.roles import Roles

_LARGEST_INT = 1e9  # a larger constant is written as a float
_SAFE_POWER = 3
_PATIENCE = 3  # changes of a bound before it is given up
_BITS = frozenset(
    {Operation.NOT, Operation.AND, Operation.OR, Operation.XOR, Operation.EQV, Operation.IMP}
)
_NATURAL = frozenset({Service.LEN, Service.ASC, Service.INSTR})


@dataclass(frozen=True)
class Fact:
    whole: bool = False
    least: float = -math.inf

    def join(self, other: "Fact") -> "Fact":
        return Fact(self.whole and other.whole, min(self.least, other.least))


_NO_VALUE = Fact(True, math.inf)


def fact_of_number(value: float) -> Fact:
    return Fact(value % 1 == 0 and abs(value) < _LARGEST_INT, value)


class Facts:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.definitions = Definitions(program)
        self.roles = Roles(program, self.definitions)
        self._data = _data_fact(program)
        arrays = [each for each in self.definitions.made.values() if each.name.endswith("()")]
        self._numpy_integers = any(
            each in self.roles.indexing or m.kind_of(each.name) is Kind.INTEGER for each in arrays
        )
        self._known: dict[Definition, Fact] = defaultdict(lambda: _NO_VALUE)
        self._settle()
        self._wanted_whole = self._find_wanted_whole()

    def _find_wanted_whole(self) -> set[Definition]:
        """Handing a value to a routine, or back, counts only if it is wanted whole there."""
        reads = self._program.reads
        waiting: list[Term] = [
            (ir.Var(m.kind_of(name), name), node)
            for node in self._program.nodes()
            if not isinstance(node.action, m.Call)
            for name in reads(node.action)
        ]
        for function in self._program.functions.values():
            waiting += [(ir.Var(m.kind_of(name), name), function) for name in reads(function.value)]
        wanted: set[Definition] = set()
        while waiting:
            value, scope = waiting.pop()
            if isinstance(value, ir.Var) and self.of(value, scope).whole:
                for definition in set(self.definitions.reaching(value, scope)) - wanted:
                    wanted.add(definition)
                    waiting += definition.terms
        return wanted

    def _settle(self) -> None:
        changes: Counter[Definition] = Counter()
        numeric = [d for d in self.definitions.made.values() if m.kind_of(d.name) in "%!#"]
        changed = True
        while changed:
            changed = False
            for definition in numeric:
                old = self._known[definition]
                new = old.join(self._evaluate(definition))
                if new != old:
                    changes[definition] += 1
                    if changes[definition] > _PATIENCE and new.least != old.least:
                        new = Fact(new.whole, 0 if new.least >= 0 else -math.inf)
                    self._known[definition], changed = new, True

    def _evaluate(self, definition: Definition) -> Fact:
        fact = _NO_VALUE
        for value, scope in definition.terms:
            found = self.of(value, scope)
            if isinstance(value, m.Given) and definition in self.roles.counts and not found.whole:
                found = Fact(True, -math.inf if definition.name in self.roles.tested else 0)
            fact = fact.join(found)
        if m.kind_of(definition.name) is Kind.INTEGER:
            return Fact(True, fact.least)
        unused = definition.name.endswith("()") and definition not in self.roles.indexing
        if unused or definition in self.roles.growing:
            return Fact(False, fact.least)
        return fact

    def made(self, node: Node, name: str) -> Fact:
        """Of the value that a node gives to a variable, or of all that an array holds."""
        return self._known[self.definitions.at(node, name)]

    def is_wanted_whole(self, node: Node, name: str) -> bool:
        """Whether something relies on the value that a node gives being an `int`."""
        return self.definitions.at(node, name) in self._wanted_whole

    def may_wrap(self, exponent: ir.Expr) -> bool:
        """Whether a power of two integers needs floats, because NumPy's silently overflow."""
        known = m.literal(exponent)
        return self._numpy_integers and not (known is not None and 0 <= known <= _SAFE_POWER)

    def of(self, value: ir.Expr, scope: Scope) -> Fact:
        match value:
            case _ if value.kind in (Kind.STRING, Kind.OTHER):
                return Fact()
            case _ if value.kind is Kind.TRUTH:
                return Fact(True, -1)
            case ir.Const(_, number):
                return fact_of_number(number)
            case m.Constant(_, name):
                action = self._program.constants[name].action
                assert isinstance(action, ir.Do)
                return self.of(action.value, scope)
            case ir.Var() | ir.Element() | ir.Local():
                fact, reaching = _NO_VALUE, self.definitions.reaching(value, scope)
                for definition in reaching:
                    fact = fact.join(self._known[definition])
                return fact if reaching else Fact()
            case m.Given(_, m.Helper(_, "next", (m.DATA,))):
                return self._data
            case m.Given():
                return Fact()
            case ir.Convert(Kind.INTEGER, inner):
                return Fact(True, _floor(self.of(inner, scope).least))
            case ir.Convert(_, inner):
                return self.of(inner, scope)
            case ir.Op(_, Operation.POWER | Operation.INTEGER_POWER, (base, exponent)):
                first, second = self.of(base, scope), self.of(exponent, scope)
                whole = first.whole and second.whole and second.least >= 0
                least = 0 if first.least >= 0 else -math.inf
                return Fact(whole and not self.may_wrap(exponent), least)
            case ir.Op(_, operation, operands):
                return _result(operation, operands, [self.of(each, scope) for each in operands])
            case ir.Call(_, service):
                natural = service in _NATURAL
                return Fact(natural, 0 if natural or service is Service.RND else -math.inf)
            case m.Helper(_, "turn", (start, limit, step)) if (m.literal(step) or 0) < 0:
                whole = self.of(start, scope).whole and self.of(step, scope).whole
                return Fact(whole, self.of(limit, scope).least)
            case m.Helper(_, name, arguments):
                return _helper(name, [self.of(each, scope) for each in arguments])
            case ir.CallFn(_, name):
                function = self._program.functions[name]
                return self.of(function.value, function)
        return Fact()

    def least(self, value: ir.Expr, scope: Scope) -> float:
        """A lower bound that also knows that a counter is within its limit, as in `N-I`."""
        terms, total = _linear(value)
        for variable, factor in list(terms.items()):
            limit = self._limit(variable, scope) if factor < 0 else None
            if limit:
                inner, offset = _linear(limit)
                terms[variable] -= factor
                total += factor * offset
                for each, times in inner.items():
                    terms[each] += factor * times
        for part, factor in terms.items():
            if factor:
                total += factor * self.of(part, scope).least if factor > 0 else -math.inf
        return max(self.of(value, scope).least, total)

    def _limit(self, counter: ir.Expr, scope: Scope) -> ir.Expr | None:
        """The limit of the rising loop that has set a variable, if it still has the same value."""
        reaching = self.definitions.reaching(counter, scope) if type(counter) is ir.Var else []
        match [term for definition in reaching for term in definition.terms]:
            case [(m.Helper(_, "turn", (_, limit, step)), Node() as enter)] if (
                m.literal(step) or 0
            ) > 0:
                parts = _linear(limit)[0]
                if all(self._is_same(part, enter, scope) for part in parts):
                    return limit
        return None

    def _is_same(self, value: ir.Expr, earlier: Node, scope: Scope) -> bool:
        if not (isinstance(value, ir.Var) and isinstance(scope, Node)):
            return isinstance(value, m.Constant)
        between = m.reachable(earlier.successors, lambda n: [] if n is earlier else n.successors)
        setters = [node for node in between if (node, value.name) in self.definitions.made]
        return scope not in m.reachable(setters, lambda n: [] if n is earlier else n.successors)


def _linear(value: ir.Expr) -> tuple[dict[ir.Expr, int], float]:
    """A sum as its terms, each with its factor, and its constant."""
    terms: dict[ir.Expr, int] = defaultdict(int)
    total, waiting = 0.0, [(value, 1)]
    while waiting:
        part, sign = waiting.pop()
        match part:
            case ir.Const(_, number):
                total += sign * number
            case ir.Convert(kind, inner) if kind is not Kind.INTEGER and type(part) is ir.Convert:
                waiting.append((inner, sign))
            case ir.Op(_, Operation.ADD, (left, right)):
                waiting += [(left, sign), (right, sign)]
            case ir.Op(_, Operation.SUBTRACT, (left, right)):
                waiting += [(left, sign), (right, -sign)]
            case _:
                terms[part] += sign
    return terms, total


def _floor(bound: float) -> float:
    return math.floor(bound) if math.isfinite(bound) else bound


def _data_fact(program: Program) -> Fact:
    fact = _NO_VALUE
    for item in program.data:
        try:
            fact = fact.join(fact_of_number(datum(item.text)))
        except ValueError:
            return Fact()
    # An item may be kept as a string if strings are read too.
    mixed = m.Helper(Kind.STRING, "next", (m.DATA,)) in program.parts()
    return Fact() if mixed or program.data_is_open else fact


def _helper(name: str, facts: list[Fact]) -> Fact:
    if name == TURN:
        start, limit, step = facts
        least = start.least if step.least >= 0 else min(start.least, limit.least)
        return Fact(start.whole and step.whole, least)
    if name == "beyond":
        start, _, step = facts
        return Fact(start.whole and step.whole, start.least if step.least >= 0 else -math.inf)
    return Fact(True, 0) if name in ("len", "index", m.Form.NATURAL) else Fact()


def _result(operation: Operation, operands: tuple[ir.Expr, ...], facts: list[Fact]) -> Fact:
    first, last = facts[0].least, facts[-1].least
    whole = all(fact.whole for fact in facts)
    natural = 0 if min(first, last) >= 0 else -math.inf
    match operation:
        case Operation.ADD:
            return Fact(whole, first + last if min(first, last) > -math.inf else -math.inf)
        case Operation.SUBTRACT:
            amount = m.literal(operands[1])
            return Fact(whole, -math.inf if amount is None else first - amount)
        case Operation.MULTIPLY:
            return Fact(whole, first * last if min(first, last) > 0 else natural)
        case Operation.DIVIDE:
            return Fact(False, natural)
        case Operation.QUOTIENT | Operation.REMAINDER:
            return Fact(True, natural)
        case Operation.NEGATE:
            amount = m.literal(operands[0])
            return Fact(whole, -math.inf if amount is None else -amount)
        case Operation.ABS:
            return Fact(whole, 0)
        case Operation.INT | Operation.FIX:
            return Fact(True, _floor(first))
        case Operation.SGN:
            return Fact(True, -1)
        case Operation.SQR | Operation.EXP:
            return Fact(False, 0)
        case Operation.AND:
            return Fact(True, 0 if max(first, last) >= 0 else -math.inf)
    return Fact(operation in _BITS)
