"""The files and the JSON that a run writes besides the screen's text."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from asprinted import limits
from asprinted.errors import BasicError, InputError, LimitError
from asprinted.runtime.machine import Machine
from asprinted.textio.writing import drafting, write_atomic

_FLOOD_LINES = 10_000
_FLOOD_SECONDS = 0.05
_SPAN = re.compile(r"(\d{1,5})?(-)?(\d{1,5})?")
_NAME = re.compile(r"[A-Z][A-Z0-9.]*[%!#$]?")


class Stdout:
    """Sends each line at once, so that a pipe shows progress, unless lines come in a flood."""

    def __init__(self) -> None:
        self._lines = 0
        self._flushed = 0.0

    def show(self, text: str) -> None:
        sys.stdout.write(text)
        if "\n" in text:
            self._lines += 1
            if self._lines < _FLOOD_LINES or time.monotonic() - self._flushed > _FLOOD_SECONDS:
                sys.stdout.flush()
                self._flushed = time.monotonic()


@contextmanager
def printer_file(path: Path | None) -> Iterator[Callable[[str], None] | None]:
    """A sink that writes the printer's text as it comes, so that a run that is killed keeps it."""
    if path is None:
        yield None
        return
    try:
        file = path.open("wb", buffering=0)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None

    def write(text: str) -> None:
        try:
            file.write(text.encode())
        except OSError as error:  # not an error of BASIC, which the program could trap
            raise InputError(f"{path}: cannot write: {error.strerror}") from None

    with file:
        yield write


def save_outputs(machine: Machine, screen: Path | None) -> None:
    """Save the pictures, and warn of output that nothing has kept."""
    if machine.printer.used and not machine.setup.printer:
        machine.warn("the program used the printer: --printer FILE keeps that text")
    if screen:
        _save_pictures(machine, screen)
    elif machine.console.graphics and not machine.console.graphics.is_blank():
        machine.warn("the program used graphics: --screen OUT.png keeps the picture")


def _save_pictures(machine: Machine, path: Path) -> None:
    """The last screen goes to `path`, and those wiped before it to `NAME-1.png` and on."""
    *wiped, last = machine.console.pictures()
    for number, picture in enumerate(wiped, 1):
        write_atomic(path.with_stem(f"{path.stem}-{number}"), picture)
    write_atomic(path, last)
    if dropped := machine.console.album.dropped:
        machine.warn(f"{dropped} more pictures were wiped than are kept")


def summary(machine: Machine, error: BasicError | LimitError | None) -> dict[str, Any]:
    """The error and the variables, for `--json`. A name has a mark only where it needs one."""
    variables = machine.variables
    scalars = sorted(name for name in variables.names() if name[-1] != ")")
    failure = None
    if isinstance(error, BasicError):
        failure = {key: getattr(error, key) for key in ("code", "message", "line", "detail")}
    elif error:
        failure = {"code": None, "message": "Limit reached", "line": None, "detail": str(error)}
    short = machine.program.context.short_name
    return {
        "error": failure,
        "variables": {short(n): variables.export(n[-1], variables.scope[n]) for n in scalars},
        "arrays": {short(name): variables.export_array(name) for name in sorted(variables.bounds)},
    }


class TraceFile:
    """Writes trace events as JSON Lines, keeping those of the chosen lines and variables."""

    def __init__(self, lines: str | None, names: str | None) -> None:
        self._spans = [_span(part) for part in lines.split(",")] if lines else []
        self._names = {_name(part) for part in names.split(",")} if names else set()
        self._stream: TextIO | None = None
        self._size = 0

    def __call__(self, event: dict[str, Any]) -> None:
        if self._spans and not any(event["line"] in span for span in self._spans):
            return
        if self._names and not self._wanted(event.get("name", "")):
            return
        assert self._stream
        self._size += self._stream.write(json.dumps(event, ensure_ascii=False) + "\n")
        if self._size > limits.DISK_BYTES:
            raise LimitError(
                f"the trace has passed the limit of {limits.DISK_BYTES >> 20} MB: "
                "narrow it with --trace-lines or --trace-vars"
            )

    def _wanted(self, name: str) -> bool:
        marked = {name, name.rstrip("%!#")} | {name + mark for mark in "%!#"}
        return bool(name) and not self._names.isdisjoint(marked)

    @contextmanager
    def writing(self, path: Path) -> Iterator[None]:
        """The trace takes its name once the run is over."""
        with drafting(path) as draft, draft.open("w", encoding="utf-8") as self._stream:
            yield


def _span(text: str) -> range:
    found = _SPAN.fullmatch(text.strip())
    if not found or not (found[1] or found[3]):
        raise InputError(f"--trace-lines: {text!r} is not a line or a range such as 100-200")
    last = int(found[3] or 65535) if found[2] else int(found[1])
    return range(int(found[1] or 0), last + 1)


def _name(text: str) -> str:
    name = text.strip().upper().removesuffix("()")
    if not _NAME.fullmatch(name):
        raise InputError(f"--trace-vars: {text!r} is not the name of a variable")
    return name
