"""`asprinted shell`: direct mode."""

import signal
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from types import FrameType
from typing import Annotated

import typer

from asprinted.cli.explain import explain, note
from asprinted.cli.options import (
    ArithmeticOption,
    DataOption,
    DialectOption,
    EncodingOption,
    ErrataOption,
    FolderOption,
    PrinterOption,
    ScreenOption,
)
from asprinted.cli.outputs import Stdout, printer_file, save_outputs
from asprinted.cli.running import check_arithmetic, open_file
from asprinted.compiler.unit import Unit
from asprinted.devices.standard_input import StandardInput, standard_input
from asprinted.dialects import dialect_named
from asprinted.errors import AsprintedError, BasicError, LimitError
from asprinted.runtime.machine import Machine
from asprinted.runtime.setup import Setup
from asprinted.source.charset import default_charset, with_encoding
from asprinted.source.data import read_data
from asprinted.source.listing import Listing
from asprinted.source.reader import parse_listing
from asprinted.textio.writing import check_targets


class _Shell:
    def __init__(self, machine: Machine, keys: StandardInput) -> None:
        self._machine = machine
        self._keys = keys
        self._running = False

    def _on_interrupt(self, _signal: int, _frame: FrameType | None) -> None:
        # A running program stops between statements, so that CONT is exact.
        if not self._running or self._keys.waiting:
            raise KeyboardInterrupt
        self._keys.interrupted = True
        self._machine.loop.interrupt()

    def converse(self) -> None:
        signal.signal(signal.SIGINT, self._on_interrupt)
        self._machine.console.announce("Ok")
        while True:
            try:
                text = self._read()
                if text is None or self._obey(text.strip()) == "quit":
                    return
            except KeyboardInterrupt:
                self._machine.console.newline()

    def _read(self) -> str | None:
        console, keys = self._machine.console, self._keys
        console.flush()
        keys.close()
        if not keys.interactive:
            return keys.line()
        try:
            return input()
        except EOFError:
            return None

    def _take(self, text: str) -> Listing:
        """Read a typed line as a listing is read, and show it on the screen."""
        machine = self._machine
        try:
            # A direct command gets a number, and a line above so that it is not taken for a title.
            numbered = text if text[0].isdigit() else f"1 REM\n2 {text}"
            typed = parse_listing(numbered, name="<typed>", dialect=machine.unit.dialect.name)
            machine.program.widen(typed.charset)
            return typed
        finally:
            machine.console.typed(machine.unit.charset.encode(text), self._keys.echoes)

    def _obey(self, text: str) -> str | None:
        machine, status = self._machine, None
        if not text:
            machine.console.typed(b"", self._keys.echoes)
            return None
        numbered = text[0].isdigit()
        self._running = True
        try:
            typed = self._take(text)
            enter = machine.editor.enter if numbered else machine.editor.direct
            status = machine.execute(lambda: enter(typed))
            if numbered:
                return None
        except (BasicError, LimitError) as error:
            machine.console.flush()
            explain(error, machine.unit)
        except AsprintedError as error:
            note(str(error))
        finally:
            self._running = self._keys.interrupted = False
        if status != "quit":
            machine.console.announce("Ok")
        return status


def command(
    file: Annotated[str | None, typer.Argument(metavar="[FILE]", help="A listing to load.")] = None,
    dialect: DialectOption = None,
    errata: ErrataOption = None,
    data: DataOption = None,
    directory: FolderOption = Path(),
    printer: PrinterOption = None,
    screen: ScreenOption = None,
    arithmetic: ArithmeticOption = "period",
    encoding: EncodingOption = None,
) -> None:
    """Type at BASIC's `Ok` prompt. Ctrl-C is Break, and SYSTEM or Ctrl-D leaves."""
    check_targets([printer, screen], [Path(file) if file else None, errata, data])
    if file:
        listing, dialect = open_file(file, dialect, encoding, errata)
    else:
        dialect = dialect or "n88"
        listing = Listing(
            "<typed>", (), with_encoding(default_charset(dialect), encoding), None, ()
        )
    keys = standard_input()
    if keys.interactive:
        with suppress(ImportError):
            import readline  # noqa: F401  (gives `input` line editing and history)
    setup = Setup(
        keys,
        Stdout().show,
        note,
        terminal=sys.stdout.isatty(),
        keep_pictures=screen is not None,
        directory=directory,
        arithmetic=check_arithmetic(arithmetic),
        data=read_data(data, encoding) if data else None,
    )
    for message in listing.notes:
        note(message)
    unit = Unit.of(listing, dialect_named(dialect))
    with printer_file(printer) as sink:
        machine = Machine(unit, replace(setup, printer=sink))
        try:
            _Shell(machine, keys).converse()
        finally:
            machine.close()
            save_outputs(machine, screen)
