"""The compiler's stages as text, for `asprinted list --show`."""

import ast
from collections.abc import Iterator
from enum import Enum

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.python.regions import region_code
from asprinted.compiler.unit import Unit
from asprinted.syntax.outline import starts_line

# The fields of steps that hold positions.
_POSITIONS = frozenset({"target", "targets", "back", "body", "closer", "past", "handler", "blamed"})


def step_text(lowering: Lowering, part: object) -> str:
    """A step or a value. An operation's name ends in the mark of its kind, as a variable's does."""

    def texts(parts: tuple[object, ...]) -> str:
        return ", ".join(step_text(lowering, each) for each in parts)

    match part:
        case ir.Const(ir.Kind.STRING | ir.Kind.OTHER, value):
            return step_text(lowering, value)
        case ir.Const(ir.Kind.DOUBLE, value):
            return f"{lowering.expressions.arithmetic.d_to_float(value)!r}#"
        case ir.Const(kind, value):
            return f"{value:.9g}{kind}"
        case ir.Var(_, name):
            return name
        case ir.Local(_, name):
            return name.lower()
        case ir.Element(_, name, subscripts):
            return f"{name}({texts(subscripts)})"
        case ir.Convert(kind, value):
            return f"to{kind}({texts((value,))})"
        case ir.Op(kind, operation, operands):
            return f"{operation.name.lower()}{kind}({texts(operands)})"
        case ir.Call(_, service, arguments):
            return f"{service.name}({texts(arguments)})"
        case ir.CallFn(_, name, arguments):
            return f"FN{name}({texts(arguments)})"
        case ir.Assign(place, value):
            return f"{texts((place,))} = {texts((value,))}"
        case ir.Do(value):
            return step_text(lowering, value)
        case ir.Group(items) | tuple(items):
            return f"[{texts(items)}]"
        case bytes():
            return repr(lowering.expressions.charset.decode(part))
        case Enum():
            return part.name
        case None | int() | str():
            return repr(part)
    return f"{type(part).__name__}({', '.join(_fields(lowering, part))})"


def _fields(lowering: Lowering, step: object) -> Iterator[str]:
    """Those that are not empty or off."""
    for name, value in vars(step).items():
        if value is True:
            yield name
        elif value is None or value is False or value in ((), ""):
            continue
        elif name in _POSITIONS:
            yield f"{name}={_place(lowering, value)}"
        else:
            yield f"{name}={step_text(lowering, value)}"


def _place(lowering: Lowering, at: object) -> str:
    """A position as its line's number, and which statement there unless it is the first."""
    if isinstance(at, tuple):
        return f"[{', '.join(_place(lowering, each) for each in at)}]"
    if not isinstance(at, int):
        return step_text(lowering, at)
    outline, count = lowering.outline, 1
    line = outline.line(at)
    while not starts_line(at):
        at, count = outline.before(at), count + 1
    if line is None:
        return "end"
    return f"{line.number}:{count}" if count > 1 else str(line.number)


def _in_reading_order(unit: Unit, context: Context) -> Iterator[tuple[int, Lowering]]:
    """Each statement, lowered as if every DEFtype and OPTION BASE above it had run."""
    for at, _ in unit.outline.walk():
        yield at, unit.lowering(context)
        for step in unit.steps(context, at):
            if isinstance(step, ir.SetTypes):
                context = context.with_type(step.kind.value, step.letters)
            elif isinstance(step, ir.SetBase):
                context = context._replace(base=step.base)


def steps_text(unit: Unit, context: Context) -> str:
    """Each line of the listing, with its steps below it."""
    rows = []
    for at, lowering in _in_reading_order(unit, context):
        if starts_line(at) and (line := unit.outline.line(at)):
            rows.append(f"{line.number}{line.text}")
        place = _place(lowering, at)
        rows += [f"    {place:<8} {step_text(lowering, step)}" for step in lowering.steps(at)]
    return "".join(f"{row}\n" for row in rows)


def python_text(unit: Unit, context: Context) -> str:
    """The regions that a run may compile. The names of variables in them are BASIC's own."""
    blocks, entries = [], {0}
    for at, lowering in _in_reading_order(unit, context):
        for step in lowering.steps(at):
            entries.update(_positions(step, at))
    for at, lowering in _in_reading_order(unit, context):
        if at in entries:
            code = region_code(lowering, at)
            blocks.append(
                f"# From line {_place(lowering, at)}, position {at}\n{ast.unparse(code)}\n"
            )
            entries.update(_returned(code))
    return "\n".join(blocks)


def _positions(step: ir.Step, at: int) -> list[int]:
    """Where a step may send control by way of the run loop."""
    match step:
        case ir.Jump(target) | ir.Return(int(target)) | ir.OnError(int(target)):
            return [target]
        case ir.Gosub(target, back) | ir.For(body=target, past=back):
            return [target, back]
        case ir.While():
            return [at]
        case ir.On(_, targets, following):
            return [each for each in (*targets, following) if isinstance(each, int)]
    return []


def _returned(code: ast.stmt) -> Iterator[int]:
    for node in ast.walk(code):
        match node:
            case ast.Return(ast.Constant(int(position))):
                yield position
