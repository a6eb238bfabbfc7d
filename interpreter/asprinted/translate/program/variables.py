"""Variables that are really constants, and those that are really true or false."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.services import Service
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.lifetimes import Lifetimes
from asprinted.translate.program.model import Node, Program
from asprinted.translate.structure.tree import Aside

_NEVER_FAIL = frozenset(
    {Operation.ADD, Operation.SUBTRACT, Operation.MULTIPLY, Operation.NEGATE, Operation.ATN}
    | {Operation.JOIN}
)
_LOGIC = frozenset({Operation.NOT, Operation.AND, Operation.OR})


def _rewrite_all(program: Program, change: Callable[[Any], Any]) -> None:
    for node in [*program.nodes(), *program.constants.values()]:
        node.action = m.rewritten(node.action, change)
    for function in program.functions.values():
        function.value = m.rewritten(function.value, change)


def _setters(program: Program) -> dict[str, list[Node]]:
    setters = defaultdict(list)
    for node in program.nodes():
        if not isinstance(node.action, m.Reset):
            for name in m.binds(node.action):
                setters[name].append(node)
    return setters


def _is_fixed(value: ir.Expr) -> bool:
    """Whether it can be worked out before the program starts."""
    match value:
        case ir.Op(_, Operation.DIVIDE, (top, bottom)):
            return _is_fixed(top) and bool(m.literal(bottom))
        case ir.Op(_, operation, operands):
            return operation in _NEVER_FAIL and all(map(_is_fixed, operands))
        case ir.Convert(kind, inner):
            return kind is not Kind.INTEGER and not isinstance(value, m.Given) and _is_fixed(inner)
        case ir.Call(_, Service.CHR | Service.STRING, arguments):
            return all(isinstance(argument, ir.Const) for argument in arguments)
    return isinstance(value, ir.Const | m.Constant)


def find_constants(program: Program) -> None:
    """A fixed value that subroutines share goes to the top of the script, and a format in place.

    Such a variable is set in one place, before every use.
    """
    lifetimes = Lifetimes(program)
    nodes = program.nodes()
    unset = {name for n in nodes if isinstance(n.action, m.Reset) for name in lifetimes.wanted(n)}
    shared = {name for routine in program.routines for name in routine.parameters}
    shared.update(name for each in program.functions.values() for name in program.reads(each.value))
    templates = {p.template for n in nodes for p in m.parts(n.action) if isinstance(p, ir.Using)}
    formats: dict[object, ir.Expr] = {}
    constants: dict[object, ir.Expr] = {}
    for name, (node, *others) in sorted(_setters(program).items(), key=lambda item: item[1][0].at):
        action = m.rewritten(node.action, lambda part: constants.get(part, part))
        if others or name in unset or not (isinstance(action, ir.Assign) and name[0].isupper()):
            continue
        if action.place in templates and isinstance(action.value, ir.Const):
            formats[action.place] = action.value
            node.action = m.Pass()
        elif name in shared and _is_fixed(action.value):
            constants[action.place] = m.Constant(action.place.kind, name)
            asides = tuple(text for text in node.remarks if isinstance(text, Aside))
            program.constants[name] = Node(ir.Do(action.value), node.at, node.line, [], asides)
            node.action = m.Pass()
            node.remarks = tuple(text for text in node.remarks if text not in asides)
    changes = formats | constants
    _rewrite_all(program, lambda part: changes.get(part, part) if type(part) is ir.Var else part)
    for routine in program.routines:
        graph.drop_passes(routine.entry)


def as_truth(value: ir.Expr) -> ir.Expr | None:
    """The condition that a number stands for, if it is surely -1 or 0."""
    match value:
        case _ if value.kind is Kind.TRUTH:
            return value
        case ir.Convert(_, inner):
            return as_truth(inner)
        case ir.Op(_, operation, operands) if operation in _LOGIC:
            truths = tuple(filter(None, map(as_truth, operands)))
            return ir.Op(Kind.TRUTH, operation, truths) if len(truths) == len(operands) else None
    return None


def find_flags(program: Program) -> None:
    """A variable that is only ever given a comparison, -1 or 0 becomes a `bool`."""
    flags = set()
    for name, setters in _setters(program).items():
        values = [node.action.value for node in setters if isinstance(node.action, ir.Assign)]
        fitting = all(as_truth(value) or m.literal(value) in (0, -1) for value in values)
        if (
            name[0].isupper()
            and len(values) == len(setters)
            and fitting
            and any(map(as_truth, values))
        ):
            flags.add(name)

    def change(part: Any) -> Any:
        match part:
            case ir.Var(kind, name) if name in flags:
                return ir.Convert(kind, ir.Var(Kind.TRUTH, name + Kind.TRUTH))
            case ir.Assign(ir.Convert(_, ir.Var() as flag), value):
                return ir.Assign(
                    flag, as_truth(value) or ir.Const(Kind.TRUTH, bool(m.literal(value)))
                )
        return part

    if flags:
        _rewrite_all(program, change)
