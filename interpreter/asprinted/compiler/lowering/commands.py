"""Lower the statements that are a keyword and a list of arguments, and those on programs."""

from dataclasses import replace

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, constant, do
from asprinted.compiler.lowering.expressions import Expressions
from asprinted.compiler.lowering.graphics import screen_arguments
from asprinted.compiler.lowering.signatures import (
    COMMANDS,
    RUN_FIRST,
    SCREEN_COMMANDS,
    SKIPPED,
    TRANSFERS,
    Check,
    Parameter,
    takes,
)
from asprinted.compiler.services import Service
from asprinted.errors import Code
from asprinted.syntax import tree as t

Arguments = tuple[t.Argument, ...]


def command(lower: Expressions, node: t.Command, *, complete: bool) -> list[ir.Step]:
    name, nodes = node.name, node.arguments
    if name in SCREEN_COMMANDS:
        return [do(Service(name), *screen_arguments(lower, name, nodes))]
    if name in SKIPPED:
        return [_skipped(lower, name, nodes)]
    if name in COMMANDS and name in RUN_FIRST:
        most = sum(map(len, COMMANDS[name].parameters))
        surplus = [ir.Do(ir.wrong_count(name))] if nodes[most:] else []
        return [_by_signature(lower, name, nodes[:most]), *surplus]
    if name in COMMANDS or name in TRANSFERS:
        return [_by_signature(lower, name, nodes)]
    match name, nodes:
        case "END" | "STOP" | "SYSTEM", ():
            return [ir.End(ir.Ending[name])]
        case "END" | "STOP" | "SYSTEM", _:
            return [ir.Do(ir.wrong_count(name))]
        case "CLOSE", _:
            return _close(lower, nodes)
        case "WIDTH", _:
            return [_width(lower, nodes, complete=complete)]
        case "CLEAR", _:
            return [_clear(lower, nodes)]
        case "OPTION BASE", (t.Number(digit),):
            return [ir.SetBase(int(digit))]
        case "RUN", ():
            return [ir.Transfer(Service.RUN)]
        case "RUN", (t.Number() | t.Target() as line, *_):
            return [ir.Transfer(Service.RUN, (lower.typed(line, Kind.SINGLE),))]
        case "RUN" | "LOAD" | "SAVE", _:
            return [_with_program_file(lower, name, nodes)]
        case "RENUM", _:
            return [_renumber(lower, nodes)]
    return [by_name_alone(name)]


def by_name_alone(name: str) -> ir.Step:
    """A statement that we cannot honour is skipped if that is harmless, and otherwise refused."""
    return do(Service.SKIP if name in SKIPPED else Service.REFUSE, constant(name))


def _skipped(lower: Expressions, name: str, nodes: Arguments) -> ir.Step:
    """Its arguments are still evaluated, so that their errors are met."""
    if name == "PALETTE USING":
        return by_name_alone(name)
    bare = [node.value if isinstance(node, t.FileNumber) else node for node in nodes if node]
    return do(Service.SKIP, constant(name), *map(lower.value, bare))


def _by_signature(lower: Expressions, name: str, nodes: Arguments) -> ir.Step:
    service, parameters, _ = COMMANDS.get(name) or TRANSFERS[name]
    if parameters.required and not nodes:
        return ir.Do(ir.fail(Code.MISSING_OPERAND, f"{name} needs an argument"))
    if parameters.required and parameters.optional and nodes[1:] == (None,):
        nodes = (nodes[0], t.Fault(Code.MISSING_OPERAND))
    given = lower.arguments(name, nodes, parameters)
    if isinstance(given, ir.Fail):
        return ir.Do(given)
    return ir.Transfer(service, given) if name in TRANSFERS else do(service, *given)


def _clear(lower: Expressions, nodes: Arguments) -> ir.Step:
    wanted: tuple[Parameter, ...] = (Kind.SINGLE,) * 4
    if lower.dialect.clear_checks_sizes:
        wanted = Check.NATURAL, Check.SIZE, Check.SIZE
    sizes = [lower.typed(size, kind) for size, kind in zip(nodes, wanted, strict=False) if size]
    if len(nodes) > len(wanted):
        return ir.Do(ir.wrong_count("CLEAR", *sizes))
    return ir.Transfer(Service.CLEAR, tuple(sizes))


def _close(lower: Expressions, nodes: Arguments) -> list[ir.Step]:
    if not nodes:
        return [do(Service.CLOSE_ALL)]
    if nodes[-1] is None:
        nodes = (*nodes[:-1], t.Fault(Code.MISSING_OPERAND))
    return [do(Service.CLOSE, lower.typed(number, Check.FILE)) for number in nodes]


def _width(lower: Expressions, nodes: Arguments, *, complete: bool) -> ir.Step:
    if not nodes:
        return ir.Do(ir.fail(Code.MISSING_OPERAND))
    if isinstance(nodes[0], t.FileNumber):
        service, parameters = Service.FILE_WIDTH, takes(Check.FILE, Check.BYTE)
    elif nodes[0] and lower.value(nodes[0]).kind is Kind.STRING:
        service, parameters = Service.DEVICE_WIDTH, takes(Kind.STRING, Check.BYTE)
    elif len(nodes) == 1 and not complete:
        return ir.Do(ir.fail(Code.ILLEGAL_CALL, "", lower.value(nodes[0])))
    else:
        if nodes[2:] == (None,):
            nodes = nodes[:2]
        return do(Service.WIDTH, *screen_arguments(lower, "WIDTH", nodes))
    given = lower.arguments("WIDTH", nodes, parameters)
    return ir.Do(given) if isinstance(given, ir.Fail) else do(service, *given)


def _with_program_file(lower: Expressions, name: str, nodes: Arguments) -> ir.Step:
    file = lower.typed(nodes[0] if nodes else t.Fault(Code.MISSING_OPERAND), Kind.STRING)
    match name, nodes[1:]:
        case "SAVE", () | (t.Variable("A" | "P"),):
            return do(Service.SAVE, file)
        case "RUN" | "LOAD", ():
            start, keep_files = name == "RUN", False
        case "RUN" | "LOAD", (t.Variable("R"),):
            start = keep_files = True
        case _:
            return ir.Do(ir.wrong_count(name, file))
    return ir.Transfer(Service.LOAD, (file, constant(start), constant(keep_files)))


def _renumber(lower: Expressions, nodes: Arguments) -> ir.Step:
    if len(nodes) > 3:
        return ir.Do(ir.wrong_count("RENUM"))
    values = (lower.typed(node, Kind.SINGLE) if node else constant(None) for node in nodes)
    return ir.Transfer(Service.RENUM, tuple(values))


def chain(lower: Expressions, node: t.Chain) -> ir.Step:
    if node.early_all and lower.dialect.strict:
        node = replace(node, start=t.Variable("ALL", 0), keep_all=False)
    name = lower.typed(node.name, Kind.STRING)
    start = lower.typed(node.start, Check.WORD) if node.start else constant(0)
    deleted = _line_range(lower, *node.delete) if node.delete else constant(None)
    arguments = name, constant(node.merge), start, constant(node.keep_all), deleted
    return ir.Transfer(Service.CHAIN, arguments)


def lines(lower: Expressions, node: t.Lines) -> ir.Step:
    """LIST, LLIST or DELETE."""
    span = _line_range(lower, node.first, node.last)
    if node.verb == "DELETE":
        return ir.Transfer(Service.DELETE, (span,))
    return ir.Transfer(Service.LIST, (span, constant(node.verb == "LLIST")))


def _line_range(lower: Expressions, first: t.Target | None, last: t.Target | None) -> ir.Expr:
    ends: list[ir.Expr] = []
    for end in (first, last):
        if end is None or isinstance(end.place, int):
            ends.append(constant(end and end.place))
        elif end.place is None:
            return ir.fail(Code.SYNTAX, "expected a line number")
        else:
            ends.append(lower.value(end))
    return ir.Group(tuple(ends))
