"""The Python code of the steps after which control is always at the next step."""

import ast
from collections.abc import Sequence

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.python import templates as py
from asprinted.compiler.python.expressions import Writer, call
from asprinted.compiler.python.names import Helper

_MOVES = {ir.Move.ZONE: Helper.NEXT_ZONE, ir.Move.TAB: Helper.TAB, ir.Move.SPC: Helper.SPC}
_DEVICES = {ir.Device.SCREEN: Helper.TO_SCREEN, ir.Device.PRINTER: Helper.TO_PRINTER}


def write_step(writer: Writer, step: ir.PlainStep, at: int) -> None:
    match step:
        case ir.Assign(place, value):
            cannot_fail = isinstance(value, ir.Const | ir.Var)
            location = writer.locate(place) if cannot_fail else writer.check(place)
            writer.store(location, writer.value(value))
        case ir.Do(value):
            writer.add("a", a=writer.value(value))
        case ir.Print():
            _print(writer, step)
        case ir.Write():
            _write(writer, step)
        case ir.Input():
            _input(writer, step)
        case ir.InputFile(file, places, whole_line):
            writer.do(Helper.FROM_FILE, writer.value(file))
            _fetch(writer, places, Helper.NEXT_FILE_LINE if whole_line else Helper.NEXT_FILE_VALUE)
        case ir.Read(places, complete):
            writer.do(Helper.BEGIN_READ)
            _fetch(writer, places, Helper.NEXT_DATUM)
            writer.do(Helper.FINISH_READ, complete)
        case ir.Restore(target):
            writer.do(Helper.RESTORE, target)
        case ir.Dim(name, bounds):
            writer.do(Helper.DIM, name, *writer.values(bounds))
        case ir.Erase(name):
            writer.do(Helper.ERASE, name)
        case ir.DefFn(name):
            writer.do(Helper.DEFINE_FUNCTION, name, at)
        case ir.OnError(handler):
            writer.do(Helper.ON_ERROR, handler)
        case ir.Swap():
            _swap(writer, step)
        case ir.Align(place, text, right):
            to = writer.check(place)
            writer.store(to, call(Helper.ALIGN, to.key(), to.load, writer.value(text), right))
        case ir.Overwrite(place, start, length, text):
            to = writer.check(place)
            overlaps = text == place  # `MID$(A$,2)=A$` reads the very bytes that it is writing
            arguments = writer.values((start, length, text))
            writer.store(to, call(Helper.OVERWRITE, to.key(), to.load, *arguments, overlaps))
        case ir.Field():
            _field(writer, step)


def _swap(writer: Writer, step: ir.Swap) -> None:
    first, second = writer.check(step.first), writer.check(step.second)
    if step.second_must_exist:
        writer.do(Helper.REQUIRE_VARIABLE, first.name, second.name)
    writer.add("held = a", a=first.load)
    writer.store(first, second.load)
    writer.store(second, py.name("held"))
    if step.first.kind is Kind.STRING:
        writer.do(Helper.SWAP_FIELDS, first.key(), second.key())


def _field(writer: Writer, step: ir.Field) -> None:
    writer.do(Helper.BEGIN_FIELD, writer.value(step.file))
    for size, place in step.parts:
        width = writer.hold(writer.value(size))
        if isinstance(place, ir.Fail):
            writer.add("a", a=writer.value(place))
        else:
            location = writer.check(place)
            writer.store(location, call(Helper.BIND_FIELD, location.key(), width))


def _input(writer: Writer, step: ir.Input) -> None:
    if step.whole_line:
        writer.do(Helper.ASK_LINE, step.prompts[0], step.same_row)
    else:
        marks = "".join(place.kind for place in step.places)
        writer.do(Helper.ASK, step.prompts, marks, step.same_row)
    _fetch(writer, step.places, Helper.NEXT_ANSWER)


def _fetch(writer: Writer, places: Sequence[ir.Place | ir.Fail], source: Helper) -> None:
    for place in places:
        if isinstance(place, ir.Fail):
            writer.add("a", a=writer.value(place))
        else:
            writer.store(writer.check(place), call(source, place.kind.value))


def _select(writer: Writer, to: ir.Device | ir.Expr) -> None:
    if isinstance(to, ir.Device):
        writer.do(_DEVICES[to])
    else:
        writer.do(Helper.TO_FILE, writer.value(to))


def _spacing(writer: Writer, item: ir.Spacing) -> None:
    amount = [writer.value(item.amount)] if item.amount else []
    writer.do(_MOVES[item.move], *amount)


def _print(writer: Writer, step: ir.Print) -> None:
    _select(writer, step.to)
    for item in step.items:
        if isinstance(item, ir.Spacing):
            _spacing(writer, item)
        elif isinstance(item, ir.Using):
            template = writer.value(item.template)
            writer.do(Helper.PRINT_USING, template, _series(writer, item.items))
        elif item.kind is Kind.STRING:
            writer.do(Helper.PRINT_STRING, writer.value(item))
        else:
            writer.do(Helper.PRINT_NUMBER, writer.tagged(item))
    if step.newline:
        writer.do(Helper.NEWLINE)


def _series(writer: Writer, items: Sequence[ir.Expr | ir.Spacing]) -> ast.expr:
    """A generator, so that each item is evaluated only when it is asked for."""
    outer, writer.pending = writer.pending, []
    for item in items:
        if isinstance(item, ir.Spacing):
            _spacing(writer, item)
        else:
            writer.add("(yield a)", a=writer.tagged(item))
    writer.pending = [*outer, py.define("series", [], writer.pending)]
    return py.expression("series()")


def _write(writer: Writer, step: ir.Write) -> None:
    _select(writer, step.to)
    for index, value in enumerate(step.values):
        if index:
            writer.do(Helper.WRITE_COMMA)
        writer.do(Helper.WRITE_VALUE, writer.tagged(value))
    if step.newline:
        writer.do(Helper.END_RECORD)
