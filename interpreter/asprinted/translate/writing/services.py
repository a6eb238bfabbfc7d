"""The Python for BASIC's built-in functions that are not arithmetic."""

from typing import Protocol

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.services import Service
from asprinted.translate.program import model as m
from asprinted.translate.program.facts import Fact
from asprinted.translate.structure.code import Code, Level, binary, call
from asprinted.translate.writing.setting import Setting
from asprinted.translate.writing.strings import quote


class Writer(Protocol):
    """What these need of `expressions.Expressions`."""

    setting: Setting

    def fact(self, value: ir.Expr) -> Fact: ...
    def value(self, value: ir.Expr) -> Code: ...
    def index(self, value: ir.Expr) -> Code: ...
    def offset(self, value: ir.Expr, amount: int) -> Code: ...
    def number_text(self, value: ir.Expr) -> Code: ...


def service_code(writer: Writer, service: Service, arguments: tuple[ir.Expr, ...]) -> Code:
    strings, codes = writer.setting.strings, list(map(writer.value, arguments))
    match service:
        case Service.RND if writer.setting.has_rnd_arguments:
            return call("rnd", *codes)
        case Service.RND:
            return call("random.random")
        case Service.TIMER:
            return call("timer")
        case Service.TIME:
            return call("clock")
        case Service.DATE:
            long_year = writer.setting.program.flow.dialect.four_digit_year
            return call("time.strftime", quote("%m-%d-%Y" if long_year else "%y/%m/%d"))
        case Service.INPUT_CHARACTERS:
            return call("read_keys", *(code for code in codes if code.text != "1"))
        case Service.VAL:
            return call("leading_number", *codes)
        case Service.STR:
            return writer.number_text(arguments[0])
        case Service.HEX | Service.OCT:
            letter = quote("X" if service is Service.HEX else "o")
            return call("format", binary(codes[0], "&", Code("0xFFFF")), letter)
        case Service.LEN:
            return call("len", strings.measured(codes[0]))
        case Service.ASC:
            return strings.code(codes[0])
        case Service.CHR:
            return strings.character(arguments[0], codes[0])
        case Service.SPACE:
            return binary(quote(" "), "*", codes[0])
        case Service.STRING:
            what = arguments[1]
            what = what if what.kind is Kind.STRING else ir.Convert(Kind.INTEGER, what)
            return strings.repeat(codes[0], arguments[1], writer.value(what))
        case Service.INSTR:
            start = [code for code in codes[:1] if code.text != "1"]
            return call("position", *map(strings.measured, codes[1:]), *start)
    return strings.part(codes[0], lambda text: _part(writer, service, text, arguments[1:]))


def _part(writer: Writer, service: Service, text: Code, numbers: tuple[ir.Expr, ...]) -> str:
    """LEFT$, RIGHT$ or MID$."""
    subject, first = text.at_least(Level.ATOM), numbers[0]
    length = m.literal(numbers[-1]) or 0
    if service is Service.LEFT:
        return f"{subject}[:{writer.index(first)}]"
    if service is Service.RIGHT and length > 0:
        return f"{subject}[-{length:.0f}:]"
    if service is Service.RIGHT:
        return call("right", text, writer.value(first)).text
    if writer.fact(first).least >= 1 and len(numbers) == 1:
        return f"{subject}[{writer.offset(first, -1)}:]"
    if writer.fact(first).least >= 1 and length > 0 and m.is_pure(first):
        return f"{subject}[{writer.offset(first, -1)}:{writer.offset(first, int(length) - 1)}]"
    return call("mid", text, *map(writer.value, numbers)).text
