"""What a run is given, and the ways in which it stops."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from asprinted.devices.answers import Answers
from asprinted.errors import BasicError, InputError
from asprinted.runtime.observer import Observer

Warn = Callable[[str], None]


@dataclass(frozen=True)
class Setup:
    answers: Answers
    show: Callable[[str], None]  # takes the screen's text
    warn: Warn
    printer: Callable[[str], None] | None = None  # takes the printer's text as it comes
    terminal: bool = False
    keep_pictures: bool = False
    directory: Path | None = None
    arithmetic: str = "period"
    seed: int = 0
    timeout: float | None = None
    clock: datetime | None = None
    data: Sequence[str] | None = None  # each item is fetched only when READ comes to it
    observer: Observer | None = None
    coverage: bool = False  # note the lines that are reached
    native: str | None = None  # "auto", "off" or "always". By default the environment says

    def __post_init__(self) -> None:
        if self.directory is not None and not self.directory.is_dir():
            raise InputError(f"{self.directory}: there is no such folder")
        if self.timeout is not None and not 0 < self.timeout <= threading.TIMEOUT_MAX:
            raise InputError(f"a timeout is a number of seconds above 0, not {self.timeout}")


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
