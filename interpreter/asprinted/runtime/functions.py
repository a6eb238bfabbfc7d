"""DEF FN. A function is compiled when it is called, for the types then in force."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from asprinted.errors import BasicError, Code
from asprinted.syntax import tree as t

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine


class Functions(dict[str, Callable[..., Any]]):
    """Compiled functions by `NAME:KINDS`, the kinds being those of the arguments."""

    def __init__(self, machine: "Machine") -> None:
        super().__init__()
        self._machine = machine
        self._definitions: dict[str, t.DefFn] = {}

    def define(self, name: str, position: int) -> None:
        statement = self._machine.unit.outline.statement(position)
        node, problem = statement.node, statement.problem
        assert isinstance(node, t.DefFn)
        if problem and problem.trailing:
            node = replace(node, body=t.Fault(Code.SYNTAX, node.body))
        if self._definitions.get(name) is not node:
            self._definitions[name] = node
            self.clear()

    def forget(self) -> None:
        self._definitions.clear()
        self.clear()

    def __missing__(self, key: str) -> Callable[..., Any]:
        name, _, kinds = key.partition(":")
        if name not in self._definitions:
            raise BasicError(Code.UNDEFINED_FUNCTION, f"no DEF FN{name} has run")
        machine = self._machine
        compiled = machine.unit.function(machine.context, self._definitions[name], name[-1], kinds)
        function = self[key] = machine.bind(compiled)
        return function
