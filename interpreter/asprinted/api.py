"""Load a listing and run it. Import these names from `asprinted`."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers, answer_texts, value_texts
from asprinted.dialects import dialect_named
from asprinted.errors import BasicError, InputError, LimitError
from asprinted.loading import Source, read_source
from asprinted.runtime.machine import Machine
from asprinted.runtime.observer import Tracer
from asprinted.runtime.setup import Setup
from asprinted.source.data import read_data
from asprinted.source.listing import Listing

if TYPE_CHECKING:
    from numpy.typing import NDArray

_Path = str | PathLike[str]


def load(
    path: _Path,
    *,
    dialect: str | None = None,
    errata: _Path | None = None,
    encoding: str | None = None,
    pages: str | None = None,
) -> "Program":
    """Read a listing in any saved form. The dialect and the encoding are detected unless given.

    `pages` chooses pages of a PDF, as in "3-5".

    Raises `InputError` if the file or the errata cannot be read. Faults in the BASIC itself are
    met only when a run reaches them.
    """
    loaded = read_source(Path(path), encoding=encoding, pages=pages).open(dialect, _path(errata))
    return Program(loaded.listing, loaded.dialect)


def loads(
    text: str | bytes,
    *,
    dialect: str | None = None,
    errata: _Path | None = None,
    encoding: str | None = None,
) -> "Program":
    """Like `load`, for a listing's text or for the bytes of a saved file."""
    loaded = Source(text, encoding=encoding).open(dialect, _path(errata))
    return Program(loaded.listing, loaded.dialect)


class Program:
    """A listing, compiled as its runs need it. Runs share no state. Made by `load` or `loads`."""

    def __init__(self, listing: Listing, dialect: str) -> None:
        self._listing = listing
        self._unit = Unit.of(listing, dialect_named(dialect))

    def __repr__(self) -> str:
        return f"<Program {self._unit.name}: {len(self._unit.outline.lines)} lines, {self.dialect}>"

    def __reduce__(self) -> tuple[object, ...]:
        return Program, (self._listing, self.dialect)

    @property
    def dialect(self) -> str:
        return self._unit.dialect.name

    @property
    def text(self) -> str:
        """The listing, after any errata."""
        return self._listing.text()

    def run(
        self,
        inputs: Iterable[object] | str = (),
        *,
        data: Iterable[object] | _Path | None = None,
        cont: bool = False,
        directory: _Path | None = None,
        arithmetic: str = "period",
        timeout: float | None = None,
        clock: datetime | None = None,
        trace: Callable[[dict[str, Any]], None] | None = None,
        seed: int = 0,
        coverage: bool = False,
    ) -> "Result":
        """Run from the start. An error of the program is in the result, and is not raised.

        inputs: an answer to each INPUT. A sequence stands for values joined by commas.
        data: the values for a blank DATA statement, or the path of a file of them.
        cont: go on after each STOP.
        directory: the folder that the program's files are in. By default an empty scratch one.
        arithmetic: "period", "ieee", or "random" for rounding up or down by `seed`.
        timeout: seconds after which the run is stopped.
        clock: the time at which DATE$ and TIME$ start.
        trace: called with a dictionary for each executed line and each assignment.
        coverage: note which lines are reached, for `Result.lines_not_reached`.
        """
        screen: list[str] = []
        warnings = list(self._listing.notes)
        setup = Setup(
            Answers(answer_texts(inputs)),
            screen.append,
            warnings.append,
            directory=_path(directory),
            arithmetic=arithmetic,
            seed=seed,
            timeout=timeout,
            clock=clock,
            data=None if data is None else _data(data),
            observer=Tracer(trace) if trace else None,
            coverage=coverage,
        )
        machine = Machine(self._unit, setup)
        status, error = machine.run_to_end(cont=cont)
        if status == "interrupted":
            raise KeyboardInterrupt
        return Result(machine, "".join(screen), status, error, tuple(warnings))


class Result:
    """What a run printed, how it ended, and its variables. Made by `Program.run`.

    output: the text of the screen, period messages included.
    status: "ended", "stopped" (at a STOP), "error" or "limit".
    error: the `BasicError` or `LimitError` that ended the run, or None.
    warnings: what was skipped, guessed or unknown.
    """

    def __init__(
        self,
        machine: Machine,
        output: str,
        status: str,
        error: BasicError | LimitError | None,
        warnings: tuple[str, ...],
    ) -> None:
        self._machine = machine
        self.output = output
        self.status = status
        self.error = error
        self.warnings = warnings

    def __repr__(self) -> str:
        return f"<Result {self.status}{f': {self.error}' if self.error else ''}>\n{self.output}"

    @property
    def printer(self) -> str:
        """The text that LPRINT sent."""
        return self._machine.printer.text()

    @property
    def lines_not_reached(self) -> frozenset[int]:
        """The numbers of the lines with code that did not run. Needs `run(coverage=True)`."""
        if not self._machine.setup.coverage:
            raise InputError("lines_not_reached needs run(coverage=True)")
        return self._machine.first_unit.lines_with_code.difference(self._machine.reached)

    def _full_name(self, name: str) -> str:
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9.]*[%!#$]?", name):
            raise KeyError(f"{name!r} is not the name of a variable")
        return self._machine.program.context.full_name(name.upper())

    def __contains__(self, name: str) -> bool:
        """Whether the run set this variable, or declared this array."""
        full = self._full_name(name)
        return full in self._machine.variables.scope or full in self._machine.variables.bounds

    def __getitem__(self, name: str) -> int | float | str:
        """A variable, named as in the listing. A double is rounded to a Python float."""
        variables, full = self._machine.variables, self._full_name(name)
        value = variables.scope.get(full, variables.defaults.get(full))
        if value is None:
            hint = f": for the array, use array({name!r})" if name in self else ""
            raise KeyError(f"the run has no variable {full}{hint}")
        return variables.export(full[-1], value)

    def array(self, name: str) -> "NDArray[Any]":
        """An array, indexed as in the listing, so element 0 is there even after OPTION BASE 1."""
        import numpy as np

        variables, full = self._machine.variables, self._full_name(name.removesuffix("()"))
        if full not in variables.bounds:
            raise KeyError(f"the run has no array {full}")
        return np.array(variables.export_array(full))

    def screen_png(self) -> bytes:
        """The screen as the run left it, text and graphics together."""
        return self._machine.console.pictures()[-1]

    def _repr_png_(self) -> bytes | None:
        """Jupyter shows the picture if the program drew one, and otherwise the text."""
        graphics = self._machine.console.graphics
        return self.screen_png() if graphics and not graphics.is_blank() else None


def _path(path: _Path | None) -> Path | None:
    return None if path is None else Path(path)


def _data(data: Iterable[object] | _Path) -> list[str]:
    if isinstance(data, str | PathLike):
        return read_data(Path(data))
    return list(value_texts(data))
