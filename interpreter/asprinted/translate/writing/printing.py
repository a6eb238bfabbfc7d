"""PRINT and PRINT USING as calls of `print`."""

import re
from collections import defaultdict

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.services import Service
from asprinted.flow.graph import spread
from asprinted.numeric.printing import Style
from asprinted.translate.helpers.printing import field_format, split_format
from asprinted.translate.program import graph
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Node, Program
from asprinted.translate.structure.code import Code, binary, call
from asprinted.translate.writing.expressions import Expressions
from asprinted.translate.writing.rows import Field, Row
from asprinted.translate.writing.strings import quote

# Halves, quarters and eighths are common, so with few decimals a tie must round as in BASIC.
_MOST_DECIMALS_WITH_TIES = 2
_SPARE_DIGITS = 2  # where the listing cuts digits off, more are shown instead


def field_pattern(style: Style) -> str:
    """A regular expression for the fields of a dialect's PRINT USING."""
    money, ends = re.escape(style.currency), re.escape(style.string_ends)
    digits = rf"(?:(?:\*\*{money}?|{money}{money}|#)[#,]*(?:\.#*)?|\.#+)(?:\^{{4}})?"
    return rf"\+{digits}|{digits}[+-]?|!|{ends} *{ends}|{style.whole_string}"


def open_rows(program: Program, device: ir.Device) -> set[Node]:
    """The nodes at which something may already stand on the device's row."""
    nodes = program.nodes()
    numbers = {node: at for at, node in enumerate(nodes)}
    edges = graph.numbered(nodes)
    after_calls: dict[m.Routine, list[int]] = defaultdict(list)
    made, lost = {}, {}
    for at, node in enumerate(nodes):
        match node.action:
            case m.Call(routine):
                after_calls[routine] += edges[at]
                edges[at] = [numbers[routine.entry]]
            case ir.Print(to, _, False) if to is device:
                made[at] = 1
            case ir.Print(to) if to is device:
                lost[at, edges[at][0]] = 1
            case ir.Input() | m.LeftOut(_, True) if device is ir.Device.SCREEN:
                lost[at, edges[at][0]] = 1
    for routine in program.routines:
        for node in routine.nodes():
            if isinstance(node.action, m.Return):
                edges[numbers[node]] = after_calls[routine]
    return {node for node, bits in zip(nodes, spread(edges, made, lost), strict=True) if bits}


class Printing:
    """One PRINT. It takes several statements only if a TAB needs the true column."""

    def __init__(self, expressions: Expressions, action: ir.Print, *, fresh: bool) -> None:
        self._expressions, self._to = expressions, action.to
        self._setting = expressions.setting
        self._dialect = self._setting.program.flow.dialect
        self._row = Row(fresh=fresh)
        self.statements: list[str] = []
        for item in action.items:
            if isinstance(item, ir.Spacing):
                self._space(item)
            elif isinstance(item, ir.Using):
                self._using(item)
            else:
                self._value(item)
        self._flush(newline=action.newline)

    def _flush(self, *, newline: bool) -> None:
        code = self._row.code(newline=newline)
        arguments = [code.text] if code else []
        if not newline:
            arguments.append('end=""')
        if self._to is ir.Device.PRINTER:
            arguments.append("file=PRINTER")
        elif not isinstance(self._to, ir.Device):
            arguments.append(f"file={self._expressions.value(self._to)}")
        if code or newline:
            self.statements.append(call("print", *arguments).text)

    def _known_text(self, value: ir.Expr) -> str | None:
        decode = self._setting.program.charset.decode
        match value:
            case ir.Const(Kind.STRING, text):
                return decode(text)
            case ir.Call(_, Service.CHR, (ir.Const(_, code),)) if 0 <= code < 256:
                return decode(bytes([int(code)]))
        return None

    def _value(self, value: ir.Expr) -> None:
        expressions, text = self._expressions, self._known_text(value)
        if text is not None:
            self._row.text(text)
        elif value.kind is Kind.STRING:
            self._row.field(Field(expressions.value(value)))
        elif not isinstance(self._to, ir.Device):
            # A file may be read back, so it gets BASIC's own form.
            self._row.field(Field(expressions.number_text(value)))
            self._row.text(" ")
        elif expressions.fact(value).whole:
            self._row.field(Field(expressions.value(value), number=True))
        else:
            digits = expressions.digits(value) + _SPARE_DIGITS * self._setting.style.cuts
            self._row.field(Field(expressions.value(value), number=True, rest=f".{digits}g"))

    def _space(self, spacing: ir.Spacing) -> None:
        row, zone = self._row, self._dialect.zone_width
        if spacing.amount is None:
            row.move_to((row.column() // zone + 1) * zone)
            return
        origin = self._dialect.tab_origin if spacing.move is ir.Move.TAB else 0
        amount = self._expressions.offset(spacing.amount, -origin)
        known = max(int(amount.text), 0) % 256 if amount.text.lstrip("-").isdigit() else None
        on_screen = self._to is ir.Device.SCREEN
        if spacing.move is ir.Move.SPC and known is not None:
            row.text(" " * known)
        elif spacing.move is ir.Move.SPC or (known is None and row.is_blank()):
            row.field(Field(binary(quote(" "), "*", amount)))
            row.fresh = False
        elif known is not None and (row.fresh or not on_screen):
            row.move_to(known)
        elif on_screen:
            self._flush(newline=False)
            self.statements.append(f"tab({amount})")
            self._row = Row(fresh=False)
        else:
            row.text(" ")

    def _using(self, using: ir.Using) -> None:
        values = [item for item in using.items if not isinstance(item, ir.Spacing)]
        parts = []
        if isinstance(using.template, ir.Const):
            template = self._setting.strings.decode(using.template.value)
            parts = split_format(template, field_pattern(self._setting.style))
        if len(parts) < 2 or any(field[-1] in "+-" for field in parts[1::2]):
            given = map(self._expressions.value, [using.template, *values])
            self._row.field(Field(call("using", *given)))
            return
        at = 0
        for item in using.items:
            if isinstance(item, ir.Spacing):
                self._space(item)
                continue
            self._row.text("" if at else parts[0])
            self._fill(parts[at + 1], item)
            self._row.text(parts[at + 2])
            at = (at + 2) % (len(parts) - 1)

    def _fill(self, field: str, value: ir.Expr) -> None:
        code, style = self._expressions.value(value), self._setting.style
        for_text = not re.search(r"[#*]", field) and field[:2] != style.currency * 2
        if for_text != (value.kind is Kind.STRING):
            self._row.field(Field(call("type_mismatch")))
        elif field == style.whole_string:
            self._row.field(Field(code))
        elif for_text:
            self._row.field(Field(code, width=len(field), rest=f".{len(field)}"))
        else:
            self._row.field(self._number(field, value, code))

    def _number(self, field: str, value: ir.Expr, code: Code) -> Field:
        flags, width, decimals, letter = field_format(field)
        sign, commas = flags.rstrip(","), flags.lstrip("+")
        whole, cuts = self._expressions.fact(value).whole, self._setting.style.cuts
        if letter == "E":
            decimals += _SPARE_DIGITS * cuts
        elif whole and not decimals:
            return Field(code, True, width, f"{commas}d", sign)
        elif cuts and not whole:
            code = call("cut", code, decimals)
        elif decimals <= _MOST_DECIMALS_WITH_TIES and not whole:
            code = call("rounded", code, decimals)
        return Field(code, True, width, f"{commas}.{decimals}{letter}", sign)
