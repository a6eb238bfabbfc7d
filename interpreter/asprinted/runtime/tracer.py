"""Report each executed line and each assignment to whoever asked for a trace."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine


class Tracer:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._report = machine.setup.trace or (lambda _event: None)

    def line(self, number: int) -> None:
        self._report({"event": "line", "line": number})

    def assigned(self, line: int, name: str, index: tuple[int, ...], value: Any) -> None:
        machine = self._machine
        self._report(
            {
                "event": "set",
                "line": line,
                "name": machine.context.short_name(name),
                "index": list(index),
                "value": machine.variables.export(name[-1], value),
            }
        )

    def stepped(self, position: int, name: str) -> None:
        line = self._machine.unit.outline.line(position)
        self.assigned(line.number if line else 0, name, (), self._machine.scope[name])
