"""One program and the code compiled from it so far. Any number of runs may share it."""

import ast
from collections.abc import Iterator
from functools import cached_property
from threading import RLock
from types import CodeType
from typing import NamedTuple

from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.lowering.variables import def_fn
from asprinted.compiler.python.names import FILE_NAME
from asprinted.compiler.python.regions import function_code, region_code
from asprinted.dialects import Dialect
from asprinted.errors import InputError
from asprinted.source.lines import LAST_LINE
from asprinted.source.listing import Listing
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.textio.charsets import Charset


class Compiled(NamedTuple):
    code: CodeType
    names: frozenset[str]  # the globals that it needs bound


class Unit:
    def __init__(self, name: str, outline: Outline, charset: Charset) -> None:
        self.name = name
        self.dialect = outline.dialect
        self.charset = charset
        self.outline = outline
        for line in self.outline.lines[-1:]:
            if line.number > LAST_LINE:
                raise InputError(
                    f"{name}:{line.row}: line numbers end at {LAST_LINE}: {line.number}"
                )
        self._lowerings: dict[Context, Lowering] = {}
        self._compiled: dict[object, Compiled] = {}
        self.lock = RLock()  # held while anything is lowered or compiled

    @classmethod
    def of(cls, listing: Listing, dialect: Dialect) -> "Unit":
        return cls(listing.name, Outline(listing.lines, dialect), listing.charset)

    def lowering(self, context: Context) -> Lowering:
        with self.lock:
            if context not in self._lowerings:
                self._lowerings[context] = Lowering(self.outline, self.charset, context)
            return self._lowerings[context]

    def steps(self, context: Context, at: int) -> tuple[ir.Step, ...]:
        with self.lock:
            return self.lowering(context).steps(at)

    def definition(self, context: Context, name: str, statement: t.Statement) -> ir.DefFn:
        """A DEF FN for the types now in force. It may come from an earlier program."""
        with self.lock:
            return def_fn(self.lowering(context).expressions, statement, name)

    @cached_property
    def lines_with_code(self) -> frozenset[int]:
        """The numbers of the lines that hold more than comments, DATA and labels."""
        outline = self.outline
        lines = (outline.line(at) for at, _ in outline.walk() if self.steps(Context(), at))
        return frozenset(line.number for line in lines if line)

    def region(self, context: Context, entry: int, *, stepwise: bool = False) -> Compiled:
        """A function that runs from `entry` for a while, and returns the position to go on at."""
        key = context, entry, stepwise
        if key not in self._compiled:
            with self.lock:
                code = region_code(self.lowering(context), entry, stepwise=stepwise)
                self._compiled[key] = _compile(code)
        return self._compiled[key]

    def function(self, context: Context, name: str, statement: t.Statement, given: str) -> Compiled:
        """A DEF FN, for arguments of the `given` kinds."""
        key = context, name, statement, given
        if key not in self._compiled:
            definition = self.definition(context, name, statement)
            self._compiled[key] = _compile(function_code(self.lowering(context), definition, given))
        return self._compiled[key]


def _compile(function: ast.stmt) -> Compiled:
    module = compile(ast.Module([function], []), FILE_NAME, "exec")
    codes = list(_nested(module))
    return Compiled(codes[0], frozenset(name for code in codes for name in code.co_names))


def _nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)
