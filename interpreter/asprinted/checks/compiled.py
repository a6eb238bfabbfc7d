"""Ask the compiler what in a line is sure to fail, and what needs hardware."""

from collections.abc import Iterator
from typing import NamedTuple

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.services import Service
from asprinted.dialects import Dialect
from asprinted.errors import Code
from asprinted.flow.declarations import UNKNOWN
from asprinted.flow.uses import targets_of, uses_in
from asprinted.source.listing import SourceLine
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.textio.charsets import Charset

# Failures that no other line has a part in.
_OWN_FAILURES = {
    Code.SYNTAX: "syntax",
    Code.MISSING_OPERAND: "syntax",
    Code.TYPE_MISMATCH: "type-mismatch",
    Code.OVERFLOW: "syntax",
    Code.STRING_TOO_LONG: "syntax",
}
_HARDWARE = (Service.SKIP, Service.IDLE, Service.REFUSE)
_NO_EXPRESSIONS = (t.Else, t.Next, t.Jump, t.Data, t.Remark)


class Fault(NamedTuple):
    column: int
    code: str
    reason: str


class Hardware(NamedTuple):
    column: int
    treatment: Service
    name: str


class Examined(NamedTuple):
    """`failures` are those of statements that parse."""

    statements: list[t.Statement]
    failures: list[Fault]
    hardware: list[Hardware]


class LineCompiler:
    """`types` has the mark of each letter, or UNKNOWN."""

    def __init__(self, dialect: Dialect, charset: Charset, types: str) -> None:
        self._dialect = dialect
        self._charset = charset
        self._types = types
        self._context = Context(types=types.replace(UNKNOWN, "!"))

    def examine(self, text: str) -> Examined:
        outline = Outline([SourceLine(1, text, 1, 1)], self._dialect)
        lowering = Lowering(outline, self._charset, self._context)
        examined = Examined([], [], [])
        for at, statement in outline.walk():
            examined.statements.append(statement)
            if statement.problem:
                continue
            node, failures = statement.node, list(_unchecked_forms(statement))
            steps: object = ()
            if isinstance(
                node, t.While
            ):  # Its WEND is on another line, and the steps stop at that.
                steps = lowering.expressions.condition(node.condition)
            elif not isinstance(node, _NO_EXPRESSIONS):
                steps = lowering.steps(at)
            for part in ir.walk(steps):
                if isinstance(part, ir.Fail) and self._is_sure(part, statement):
                    reason = part.detail or self._dialect.messages[part.code]
                    failures.append(Fault(statement.column, _OWN_FAILURES[Code(part.code)], reason))
                elif isinstance(part, ir.Call) and part.service in _HARDWARE:
                    name = part.arguments[0]
                    assert isinstance(name, ir.Const)
                    examined.hardware.append(Hardware(statement.column, part.service, name.value))
            examined.failures.extend(failures[:1])
        return examined

    def _is_sure(self, failure: ir.Fail, statement: t.Statement) -> bool:
        if failure.code != Code.TYPE_MISMATCH:
            return failure.code in _OWN_FAILURES
        letters = (use.name[0] for use in uses_in(statement) if use.name[-1] not in "%!#$")
        return all(self._types[ord(letter) - ord("A")] != UNKNOWN for letter in letters)


def _unchecked_forms(statement: t.Statement) -> Iterator[Fault]:
    """Failures that the compiler leaves to the run."""
    match statement.node:
        case t.Graphic("LINE", arguments=(_, t.Number(), *_)):
            yield Fault(statement.column, "syntax", "LINE takes B or BF after its colour")
    for target in targets_of(statement.node):
        if target.place is None:
            yield Fault(target.column, "syntax", "this is not a line number")
