"""One program and the code compiled from it so far. Any number of runs may share it."""

import ast
from collections.abc import Iterator
from functools import cache
from threading import Lock
from types import CodeType
from typing import NamedTuple

from asprinted.compiler import ir
from asprinted.compiler import templates as py
from asprinted.compiler.expressions import Context
from asprinted.compiler.python import Writer
from asprinted.compiler.regions import Region
from asprinted.compiler.statements import Lowering
from asprinted.dialects import Dialect
from asprinted.errors import InputError
from asprinted.numeric import inline_forms
from asprinted.source.charset import Charset
from asprinted.source.lines import LAST_LINE
from asprinted.source.listing import Listing
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline

FILE_NAME = "<basic>"  # marks generated code in a traceback


class Compiled(NamedTuple):
    code: CodeType
    names: frozenset[str]  # the variables and services that it needs bound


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
        self._lowering = cache(lambda context: Lowering(self.outline, charset, context))
        self._steps = cache(lambda context: cache(self._lowering(context).steps))
        self._compiled: dict[object, Compiled] = {}
        self._lock = Lock()

    @classmethod
    def of(cls, listing: Listing, dialect: Dialect) -> "Unit":
        return cls(listing.name, Outline(listing.lines, dialect), listing.charset)

    def region(self, context: Context, entry: int) -> Compiled:
        """A function that runs from `entry` for a while, and returns the position to go on at."""
        key = context, entry
        if key not in self._compiled:
            with self._lock:
                region = Region(self.outline, self._steps(context), self._writer(context))
                self._compiled[key] = _compile(region.function(entry))
        return self._compiled[key]

    def function(self, context: Context, node: t.DefFn, kind: str, given: str) -> Compiled:
        """A DEF FN, for arguments of the `given` kinds. It may come from an earlier program."""
        key = context, repr(node), kind, given  # nodes of different types can be equal tuples
        if key not in self._compiled:
            with self._lock:
                steps, value = self._lowering(context).function_body(node, kind, given)
                writer = self._writer(context)
                writer.inline_everywhere = True
                for step in steps:
                    assert isinstance(step, ir.Assign)
                    writer.assign(step.place, step.value, 0)
                result = py.statements("return a", a=writer.value(value))
                parameters = [f"argument{index}" for index in range(len(given))]
                self._compiled[key] = _compile(py.define("fn", parameters, writer.take() + result))
        return self._compiled[key]

    def _writer(self, context: Context) -> Writer:
        return Writer(context, inline_forms(self.dialect.name, context.arithmetic))


def _compile(function: ast.stmt) -> Compiled:
    module = compile(ast.Module([function], []), FILE_NAME, "exec")
    codes = list(_nested(module))
    return Compiled(codes[0], frozenset(name for code in codes for name in code.co_names))


def _nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)
