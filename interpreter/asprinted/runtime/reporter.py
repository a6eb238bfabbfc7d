"""Turn the calls of compiled code into an observer's events."""

from typing import Any

from asprinted.runtime.observer import Observer
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.variables import Variables
from asprinted.syntax.outline import starts_line


class Reporter:
    def __init__(self, observer: Observer, program: CurrentProgram, variables: Variables) -> None:
        self._observer = observer
        self._program = program
        self._variables = variables
        self._line = 0

    def statement(self, position: int) -> None:
        self._line = self._program.line_number(position) or 0
        if starts_line(position):
            self._observer.line(self._line)
        self._observer.statement(position)

    def assigned(self, name: str, index: tuple[int, ...], value: Any) -> None:
        shown = self._program.context.short_name(name)
        self._observer.assigned(self._line, shown, index, self._variables.export(name[-1], value))
