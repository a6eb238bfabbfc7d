"""Make compiled code callable in one run: its regions, and its DEF FN functions."""

from collections.abc import Callable, Mapping
from types import FunctionType
from typing import Any

from asprinted.compiler import ir
from asprinted.compiler.python.names import MEMBERS, Helper
from asprinted.compiler.services import Service
from asprinted.compiler.unit import Compiled
from asprinted.errors import BasicError, Code
from asprinted.numeric.base import Arithmetic
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.variables import Variables
from asprinted.syntax import tree as t


class Linker:
    """Generated code can reach only what `bind` puts in place: not even Python's built-ins."""

    def __init__(self, variables: Variables, arithmetic: Arithmetic) -> None:
        self._variables = variables
        self._arithmetic = arithmetic
        self.services: Mapping[Service | Helper, object] = {}

    def bind(self, compiled: Compiled) -> Callable[..., Any]:
        defaults = self._variables.defaults
        for name in compiled.names.difference(defaults):
            if name[0].isupper():
                defaults[name] = self._variables.default(name)
            elif name in MEMBERS:
                defaults[name] = self.services[MEMBERS[name]]
            else:
                defaults[name] = getattr(self._arithmetic, name)
        return FunctionType(compiled.code, self._variables.scope)


class Regions(dict[int, Callable[[], int]]):
    """The code that runs from each position, compiled when it is first needed."""

    def __init__(self, program: CurrentProgram, linker: Linker) -> None:
        self._program = program
        self._linker = linker
        self.stepwise = False  # each runs one statement
        program.listeners.append(self.clear)

    def __missing__(self, position: int) -> Callable[[], int]:
        program = self._program
        region = program.unit.region(program.context, position, stepwise=self.stepwise)
        self[position] = self._linker.bind(region)
        return self[position]


class Functions(dict[str, Callable[..., Any]]):
    """DEF FN functions by `NAME:KINDS`, the kinds being those of the arguments.

    Each is compiled when it is called, for the types then in force.
    """

    def __init__(self, program: CurrentProgram, linker: Linker) -> None:
        self._program = program
        self._linker = linker
        self.statements: dict[str, t.Statement] = {}
        program.listeners.append(self.clear)

    def define(self, name: str, position: int) -> None:
        statement = self._program.outline.statement(position)
        if self.statements.get(name) is not statement:
            self.statements[name] = statement
            self.clear()

    def forget(self) -> None:
        self.statements.clear()
        self.clear()

    def definition(self, name: str) -> ir.DefFn | None:
        """The function as a call would now find it."""
        if name not in self.statements:
            return None
        return self._program.unit.definition(self._program.context, name, self.statements[name])

    def __missing__(self, key: str) -> Callable[..., Any]:
        name, _, kinds = key.partition(":")
        if name not in self.statements:
            raise BasicError(Code.UNDEFINED_FUNCTION, f"no DEF FN{name} has run")
        program = self._program
        compiled = program.unit.function(program.context, name, self.statements[name], kinds)
        self[key] = self._linker.bind(compiled)
        return self[key]
