"""Lower PRINT, WRITE, INPUT, READ, OPEN and FIELD."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.lowering.expressions import Expressions
from asprinted.compiler.lowering.signatures import Check
from asprinted.compiler.services import Service
from asprinted.errors import Code
from asprinted.syntax import tree as t

_Item = t.Expr | t.Spacing


def _file(lower: Expressions, node: t.Expr, check: Service) -> ir.Expr:
    """A file's number. The file is looked for before the comma after its number is."""
    if isinstance(node, t.Fault) and node.after:
        number = lower.typed(node.after, Check.FILE)
        return ir.fail(node.code, "", ir.Call(Kind.OTHER, check, (number,)))
    return lower.typed(node, Check.FILE)


def _destination(lower: Expressions, file: t.Expr | None) -> ir.Device | ir.Expr:
    return _file(lower, file, Service.CHECK_WRITABLE) if file else ir.Device.SCREEN


def _items(
    lower: Expressions, nodes: Sequence[_Item], *, zones: bool
) -> list[ir.Expr | ir.Spacing]:
    amounts = Check.WORD if lower.dialect.spacing_takes_word else Kind.INTEGER
    items: list[ir.Expr | ir.Spacing] = []
    for node in nodes:
        if not isinstance(node, t.Spacing):
            items.append(lower.operators.basic(lower.value(node)))
        elif node.amount:
            items.append(ir.Spacing(ir.Move[node.kind], lower.typed(node.amount, amounts)))
        elif node.kind == "," and zones:
            items.append(ir.Spacing(ir.Move.ZONE))
    return items


def _alternating(nodes: Sequence[_Item]) -> Sequence[_Item]:
    """The list after USING, up to the first place where values and separators fail to alternate."""
    for index, node in enumerate(nodes):
        spacing = isinstance(node, t.Spacing)
        if spacing != bool(index % 2) or (isinstance(node, t.Spacing) and node.amount):
            return [*nodes[:index], t.Fault(Code.SYNTAX)]
    return nodes


def _using(lower: Expressions, node: t.Print) -> list[ir.Expr | ir.Spacing | ir.Using]:
    nodes = _alternating(node.formatted) if lower.dialect.strict else node.formatted
    items = _items(lower, nodes, zones=False)
    # A TAB or SPC after the last value comes after the template's last text too.
    count = len(items)
    while count and isinstance(items[count - 1], ir.Spacing):
        count -= 1
    formatted = tuple(items[:count]) or (ir.fail(Code.MISSING_OPERAND),)
    return [ir.Using(lower.typed(node.template, Kind.STRING), formatted), *items[count:]]


def print_(lower: Expressions, node: t.Print) -> ir.Step:
    if node.file and node.verb == "LPRINT":
        return ir.Do(ir.fail(Code.SYNTAX, "LPRINT takes no file number"))
    to = ir.Device.PRINTER if node.verb == "LPRINT" else _destination(lower, node.file)
    formatted = _using(lower, node) if node.template else []
    last = node.formatted[-1:] if node.template else node.items[-1:]
    newline = not (last and isinstance(last[0], t.Spacing))
    return ir.Print(to, (*_items(lower, node.items, zones=True), *formatted), newline)


def write(lower: Expressions, node: t.Write, *, complete: bool) -> ir.Step:
    values = tuple(lower.operators.basic(lower.value(value)) for value in node.values)
    return ir.Write(_destination(lower, node.file), values, newline=complete)


def read(lower: Expressions, node: t.Read, *, complete: bool) -> ir.Step:
    return ir.Read(tuple(map(lower.place, node.places)), complete)


def input_(lower: Expressions, node: t.Input) -> list[ir.Step]:
    nodes = [item for item in node.items if not isinstance(item, t.String | t.Spacing)]
    if node.whole_line and len(nodes) > 1:
        surplus = ir.Do(ir.fail(Code.SYNTAX, "LINE INPUT takes one variable"))
        first = input_(lower, replace(node, items=(nodes[0],))) if node.file else []
        return [*first, surplus]
    places = [lower.place(each) for each in nodes]
    if node.whole_line and places[0].kind not in (Kind.STRING, Kind.NEVER):
        places = [ir.mismatch()]
    if node.file:
        file = _file(lower, node.file, Service.CHECK_READABLE)
        return [ir.InputFile(file, tuple(places), node.whole_line)]
    sound = []
    for place in places:
        if isinstance(place, ir.Fail):
            return [ir.Do(place)]
        sound.append(place)
    return [ir.Input(_prompts(lower, node), tuple(sound), node.whole_line, node.same_row)]


def _prompts(lower: Expressions, node: t.Input) -> tuple[bytes, ...]:
    """The text shown before each variable."""
    prompts, text, asks = [], b"", not node.whole_line
    for before, item in pairwise((None, *node.items)):
        if isinstance(item, t.String):
            text += lower.charset.encode(item.text)
        elif isinstance(item, t.Spacing):
            asks = asks and not (isinstance(before, t.String) and item.kind == ",")
        else:
            prompts.append(text + b"? " if asks else text)
            text, asks = b"", True
    return tuple(prompts)


def open_(lower: Expressions, node: t.Open) -> ir.Step:
    name, mode = lower.typed(node.name, Kind.STRING), lower.typed(node.mode, Kind.STRING)
    number = lower.typed(node.number, Check.FILE)
    length = lower.typed(node.length, Kind.INTEGER) if node.length else ir.constant(None)
    if node.mode_first:
        return ir.do(Service.OPEN_MODE_FIRST, mode, number, name, length)
    return ir.do(Service.OPEN, name, mode, number, length)


def field(lower: Expressions, node: t.Field) -> ir.Step:
    parts = [(lower.typed(size, Check.BYTE), lower.string_place(to)) for size, to in node.parts]
    return ir.Field(lower.typed(node.file, Check.FILE), tuple(parts))
