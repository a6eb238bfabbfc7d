"""Strings: their literals, and BASIC's functions on them.

BASIC counts bytes and Python characters. So if a listing works with characters beyond ASCII, the
script encodes them where the difference could show.
"""

from collections.abc import Callable

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.compiler.services import Service
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Program
from asprinted.translate.structure.code import Code, Level, binary, call

_ESCAPES = {"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_LONGEST_PIECE = 56  # columns of a string that is written in several pieces


def escaped(text: str) -> str:
    """Text that can stand between double quotes, and mean only itself."""
    return "".join(_ESCAPES.get(c) or (c if c.isprintable() else ascii(c)[1:-1]) for c in text)


def quote(text: str) -> Code:
    return Code(f'"{escaped(text)}"', literal=True)


def columns(text: str) -> int:
    """A kanji takes two."""
    return sum(2 if "\u2e80" <= c < "\uff61" else 1 for c in text)


def pieces(text: str) -> list[str]:
    """A long text cut after blanks, so that the formatter can give each piece a row."""
    found = [""]
    for character in text:
        width = columns(escaped(found[-1]))
        if width >= _LONGEST_PIECE or (width >= _LONGEST_PIECE - 14 and found[-1][-1] == " "):
            found.append("")
        found[-1] += character
    return found


def long_quote(text: str) -> Code:
    parts = pieces(text) if columns(text) > _LONGEST_PIECE + 10 else [text]
    code = " ".join(quote(part).text for part in parts)
    return Code(code, Level.ATOM if len(parts) == 1 else Level.SUM, literal=True)


def works_beyond_ascii(program: Program) -> bool:
    """Whether such characters may get into a variable or a function, and not only be printed."""
    if not all(datum.text.isascii() for datum in program.data):
        return True
    actions: list[object] = [
        node.action for node in (*program.nodes(), *program.constants.values())
    ]
    for action in [*actions, *(function.value for function in program.functions.values())]:
        if isinstance(action, ir.Input) and program.charset.kanji:
            if any(place.kind is Kind.STRING for place in action.places):
                return True
        elif isinstance(action, ir.Print):
            action = tuple(item for item in action.items if not isinstance(item, ir.Const))
        for part in m.parts(action):
            match part:
                case ir.Const(Kind.STRING, text) if not text.isascii():
                    return True
                case ir.Call(_, Service.CHR, (code,)) if (m.literal(code) or 0) > 127:
                    return True
    return False


class Strings:
    def __init__(self, program: Program) -> None:
        self._charset = program.charset
        self.encodes = works_beyond_ascii(program)
        self._counts_bytes = self.encodes and program.charset.kanji

    def decode(self, data: bytes) -> str:
        # In a formula, the yen sign must stay the code that ASC and CHR$ know.
        return self._charset.decode(data).replace("¥", "\\")

    def encoded(self, text: Code) -> Code:
        return Code(f"{text.at_least(Level.ATOM)}.encode(ENCODING)") if self.encodes else text

    def measured(self, text: Code) -> Code:
        return self.encoded(text) if self._counts_bytes else text

    def part(self, text: Code, take: Callable[[Code], str]) -> Code:
        taken = take(self.measured(text))
        return Code(f"{taken}.decode(ENCODING)" if self._counts_bytes else taken)

    def character(self, code: ir.Expr, written: Code) -> Code:
        known = m.literal(code)
        if known is not None and 0 <= known < 256:
            return quote(self.decode(bytes([int(known)])))
        return (
            Code(f"bytes([{written}]).decode(ENCODING)") if self.encodes else call("chr", written)
        )

    def code(self, text: Code) -> Code:
        first = f"{self.encoded(text).at_least(Level.ATOM)}[0]"
        return Code(first) if self.encodes else call("ord", first)

    def repeat(self, times: Code, what: ir.Expr, written: Code) -> Code:
        if what.kind is not Kind.STRING:
            written = self.character(what, written)
        elif not (isinstance(what, ir.Const) and len(what.value) == 1):
            written = self.part(written, lambda text: f"{text.at_least(Level.ATOM)}[0]")
        return binary(written, "*", times)
