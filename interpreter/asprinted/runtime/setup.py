"""What a run is given, and the ways in which it stops."""

from collections.abc import Callable, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from asprinted.devices.answers import Answers
from asprinted.errors import BasicError


class Setup(NamedTuple):
    answers: Answers
    show: Callable[[str], None]  # takes the screen's text
    warn: Callable[[str], None]
    terminal: bool = False
    keep_pictures: bool = False
    directory: Path | None = None
    arithmetic: str = "period"
    seed: int = 0
    timeout: float | None = None
    clock: datetime | None = None
    data: Sequence[str] | None = None
    trace: Callable[[dict[str, Any]], None] | None = None
    optimise: bool = True


class Finished(Exception):
    """The program has ended, stopped, been interrupted, or left BASIC."""

    def __init__(self, status: str) -> None:
        super().__init__(status)
        self.status = status


class PlacedError(Exception):
    """An error that belongs to another statement than the running one.

    It is reported at `position`. RESUME goes there too, unless the error is only `blamed` on it.
    """

    def __init__(self, error: BasicError, position: int, *, blamed: bool = False) -> None:
        super().__init__(error, position)
        self.error = error
        self.position = position
        self.blamed = blamed
