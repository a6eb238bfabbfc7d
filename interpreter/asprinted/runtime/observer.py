"""Watching a run. An observed run is slower, because it reports every statement."""

from collections.abc import Callable
from typing import Any

Value = int | float | str


class Observer:
    """Override the events that you want. One may raise an error, which the run then meets."""

    def line(self, number: int) -> None:
        """Control has reached the start of a line."""

    def statement(self, position: int) -> None:
        """The statement at this position of the `Outline` is about to run."""

    def assigned(self, line: int, name: str, index: tuple[int, ...], value: Value) -> None:
        """A variable or an element has been set. The name has a mark only where it needs one."""

    def fault(self, code: int) -> None:
        """The run is about to go on from an overflow or a division by zero."""


class Tracer(Observer):
    """Gives each line and each assignment to a function, as a dictionary."""

    def __init__(self, report: Callable[[dict[str, Any]], None]) -> None:
        self._report = report

    def line(self, number: int) -> None:
        self._report({"event": "line", "line": number})

    def assigned(self, line: int, name: str, index: tuple[int, ...], value: Value) -> None:
        self._report(
            {"event": "set", "line": line, "name": name, "index": list(index), "value": value}
        )
