"""Lower jumps, loops and error trapping."""

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.lowering.expressions import Expressions
from asprinted.compiler.lowering.signatures import Check
from asprinted.compiler.services import Service
from asprinted.errors import Code
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline


def _position(outline: Outline, place: int | str | None) -> int | ir.Fail:
    if place is None:
        return ir.fail(Code.SYNTAX, "expected a line number")
    if (position := outline.find(place)) is not None:
        return position
    if isinstance(place, str):
        return ir.fail(Code.UNDEFINED_LABEL, f"there is no label *{place}")
    return ir.fail(Code.UNDEFINED_LINE, f"there is no line {place}")


def jump(outline: Outline, node: t.Jump, at: int) -> ir.Step:
    """GOTO, GOSUB, RETURN, RESTORE or ON ERROR."""
    match node:
        case t.Jump("RETURN", None):
            return ir.Return()
        case t.Jump("RESTORE", None):
            return ir.Restore(0)
        case t.Jump("ON ERROR", t.Target(0 | None)):
            return ir.OnError(None)
        case t.Jump("RESTORE", t.Target(None)):
            target = _position(outline, 0)  # what is no number is read as line 0
        case _:
            target = _position(outline, node.target.place if node.target else None)
    if node.verb == "RETURN":
        return ir.Return(target)
    if isinstance(target, ir.Fail):
        return ir.Do(target)
    match node.verb:
        case "GOSUB":
            return ir.Gosub(target, outline.after(at))
        case "RESTORE":
            return ir.Restore(target)
        case "ON ERROR":
            return ir.OnError(target)
    return ir.Jump(target)


def resume(outline: Outline, node: t.Jump, *, complete: bool) -> list[ir.Step]:
    check = ir.do(Service.CHECK_RESUMABLE)
    if not complete:
        return [check]
    if node.verb == "RESUME NEXT":
        return [ir.Transfer(Service.RESUME_NEXT)]
    if node.target is None or node.target.place == 0:
        return [ir.Transfer(Service.RESUME)]
    target = _position(outline, node.target.place)
    if isinstance(target, ir.Fail):
        return [check, ir.Do(target)]
    return [check, ir.Transfer(Service.RESUME_AT, (ir.constant(target),))]


def on(lower: Expressions, node: t.On, at: int) -> ir.Step:
    outline = lower.outline
    targets = tuple(_position(outline, each.place if each else None) for each in node.targets)
    back = outline.after(at) if node.verb == "GOSUB" else None
    selector = Check.NATURAL if lower.dialect.on_takes_integer else Check.BYTE
    return ir.On(lower.typed(node.selector, selector), targets, back)


def for_loop(lower: Expressions, node: t.For, at: int) -> ir.Step:
    outline, counter = lower.outline, lower.variable(node.counter)
    start = lower.converted(node.start, counter.kind)
    if counter.kind not in (Kind.INTEGER, Kind.SINGLE):
        detail = "a FOR counter must be an integer or a single"
        return ir.Do(ir.fail(Code.TYPE_MISMATCH, detail, start))
    limit = lower.converted(node.limit, counter.kind)
    step = lower.converted(node.step or t.Number("1"), counter.kind)
    closer = outline.partner(at)
    if closer is None or Kind.NEVER in (start.kind, limit.kind, step.kind):
        return ir.Do(ir.fail(Code.FOR_WITHOUT_NEXT, "", start, limit, step))
    # FOR goes to its NEXT to make the first test, and so meets any fault there.
    closing = outline.statement(closer)
    match closing.node:
        case t.Next(t.Variable() as named) if lower.variable(named) != counter:
            code = Code.NEXT_WITHOUT_FOR
        case t.Next(None) if closing.problem:
            code = Code.SYNTAX
        case _:
            body, past = outline.after(at), outline.after(closer)
            return ir.For(counter, start, limit, step, body, closer, past)
    detail = "this NEXT closes a FOR with another counter"
    return ir.Do(ir.Fail(int(code), detail, (start, limit, step), blamed=closer))


def while_loop(lower: Expressions, node: t.While, at: int) -> ir.Step:
    outline = lower.outline
    closer = outline.partner(at)
    if closer is None:
        return ir.Do(ir.fail(Code.WHILE_WITHOUT_WEND))
    # A syntax error in the WEND is met on the way out.
    past = closer if outline.statement(closer).problem else outline.after(closer)
    return ir.While(lower.condition(node.condition), closer, past)
