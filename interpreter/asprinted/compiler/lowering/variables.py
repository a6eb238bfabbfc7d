"""Lower the statements that set and declare variables."""

from collections.abc import Iterator
from string import ascii_uppercase

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.lowering.expressions import Expressions
from asprinted.compiler.lowering.signatures import Check
from asprinted.errors import Code
from asprinted.syntax import tree as t


def let(lower: Expressions, node: t.Let) -> ir.Step:
    place = lower.place(node.place)
    if isinstance(place, ir.Fail):
        return ir.Do(place)
    if node.verb == "LET":
        return ir.Assign(place, lower.converted(node.value, place.kind))
    if place.kind is not Kind.STRING:
        return ir.Do(ir.mismatch())
    return ir.Align(place, lower.typed(node.value, Kind.STRING), right=node.verb == "RSET")


def let_mid(lower: Expressions, node: t.LetMid) -> ir.Step:
    place = lower.string_place(node.place)
    if isinstance(place, ir.Fail):
        return ir.Do(place)
    start = lower.typed(node.start, Check.POSITION)
    length = lower.typed(node.length or t.Number("255"), Check.BYTE)
    return ir.Overwrite(place, start, length, lower.typed(node.value, Kind.STRING))


def swap(lower: Expressions, node: t.Swap) -> ir.Step:
    first, second = lower.place(node.first), lower.place(node.second)
    if isinstance(first, ir.Fail) or isinstance(second, ir.Fail) or first.kind != second.kind:
        return ir.Do(ir.mismatch(first, second))
    must_exist = lower.dialect.swap_needs_existing and isinstance(second, ir.Var)
    return ir.Swap(first, second, must_exist)


def declare(lower: Expressions, node: t.Declare) -> Iterator[ir.Step]:
    """DIM or ERASE."""
    for place in node.places:
        if isinstance(place, t.Fault):
            yield ir.Do(ir.fail(Code.SYNTAX))
            return
        name = lower.context.full_name(place.name)
        if node.verb == "ERASE":
            yield ir.Erase(name)
            if isinstance(place, t.Element):
                yield ir.Do(ir.fail(Code.SYNTAX, "ERASE takes bare names"))
        elif isinstance(place, t.Element):
            yield ir.Dim(name, tuple(lower.typed(each, Kind.INTEGER) for each in place.subscripts))


def def_type(node: t.DefType) -> ir.Step:
    letters = [
        letter
        for letter in ascii_uppercase
        if any(first <= letter <= last for first, last in node.ranges)
    ]
    return ir.SetTypes(Kind(node.kind), "".join(letters))


def def_fn(lower: Expressions, statement: t.Statement, name: str | None = None) -> ir.DefFn:
    """`name` is the one that the function got when the statement ran, if it has run."""
    node, problem = statement.node, statement.problem
    assert isinstance(node, t.DefFn)
    name = name or lower.context.full_name(node.name)
    variables = map(lower.variable, node.parameters)
    parameters = tuple(ir.Local(variable.kind, variable.name) for variable in variables)
    # The text is not read until the function is called, and so fails only then.
    body = t.Fault(Code.SYNTAX, node.body) if problem and problem.trailing else node.body
    value = lower.inside_function(parameters).converted(body, Kind(name[-1]))
    return ir.DefFn(name, parameters, value)
