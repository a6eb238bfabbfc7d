"""`asprinted run`."""

import json
import sys
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer
from typer import Option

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
    check_arithmetic,
    file_option,
    open_file,
)
from asprinted.cli.outputs import TraceFile, check_outputs, save_outputs, show, summary
from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers
from asprinted.devices.standard_input import answer_lines, standard_input
from asprinted.dialects import dialect_named
from asprinted.errors import BasicError, InputError, LimitError
from asprinted.runtime.machine import Machine
from asprinted.runtime.opening import check_setup, run_to_end
from asprinted.runtime.setup import Setup
from asprinted.source.data import read_data
from asprinted.source.text import read_text

_INTERRUPTED = 130


def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A listing, or DISK.d88:NAME.")],
    dialect: DialectOption = None,
    answers: Annotated[
        Path | None, file_option("Answers to INPUT, a line each.", "--input")
    ] = None,
    errata: ErrataOption = None,
    data: DataOption = None,
    cont: Annotated[bool, Option("--cont", help="Go on after each STOP.")] = False,
    directory: FolderOption = Path(),
    printer: PrinterOption = None,
    screen: ScreenOption = None,
    arithmetic: ArithmeticOption = "period",
    timeout: Annotated[float | None, Option(metavar="S", help="Stop after S seconds.")] = None,
    clock: Annotated[
        str | None, Option(metavar="WHEN", help="Start DATE$ and TIME$ at 1987-05-01T09:30:00.")
    ] = None,
    trace: Annotated[
        Path | None, file_option("Log each line and assignment as JSON Lines.")
    ] = None,
    trace_lines: Annotated[
        str | None, Option(metavar="LINES", help="Trace only these, as in 100-200,850.")
    ] = None,
    trace_vars: Annotated[
        str | None, Option(metavar="NAMES", help="Trace only assignments to these, as in P,N$.")
    ] = None,
    encoding: EncodingOption = None,
    as_json: Annotated[
        bool, Option("--json", help="Print the screen, the error and the variables as JSON.")
    ] = False,
) -> None:
    """Run a listing. Stdout is its screen, and explanations go to stderr."""
    if (trace_lines or trace_vars) and not trace:
        raise InputError("--trace-lines and --trace-vars need --trace FILE")
    check_outputs([printer, screen, trace], [Path(file), answers, errata, data])
    listing, dialect = open_file(file, dialect, encoding, errata)
    shown: list[str] = []
    warnings: list[str] = []
    tracer = TraceFile(trace_lines, trace_vars)

    def warn(message: str) -> None:
        warnings.append(message)
        note(message)

    setup = Setup(
        Answers(answer_lines(read_text(answers))) if answers else standard_input(timeout),
        shown.append if as_json else show,
        warn,
        terminal=sys.stdout.isatty() and not as_json,
        keep_pictures=screen is not None,
        directory=directory,
        arithmetic=check_arithmetic(arithmetic),
        timeout=timeout,
        clock=_start_time(clock),
        data=read_data(data) if data else None,
        trace=tracer if trace else None,
    )
    check_setup(setup)
    for message in listing.notes:
        warn(message)
    machine = Machine(Unit.of(listing, dialect_named(dialect)), setup)
    try:
        with tracer.writing(trace) if trace else nullcontext():
            status, error = run_to_end(machine, cont=cont)
    finally:
        save_outputs(machine, printer, screen)
    _report(machine, status, error)
    if as_json:
        head = {"format": 1, "dialect": dialect, "status": status, "output": "".join(shown)}
        tail = {"printer": machine.output.printer_text(), "warnings": warnings}
        print(json.dumps(head | summary(machine, error) | tail, ensure_ascii=False))
    if error or status == "interrupted":
        raise typer.Exit(error.exit_status if error else _INTERRUPTED)


def _start_time(text: str | None) -> datetime | None:
    try:
        return datetime.fromisoformat(text) if text else None
    except ValueError:
        raise InputError(
            f"--clock takes a time such as 1987-05-01T09:30:00, not {text!r}"
        ) from None


def _report(machine: Machine, status: str, error: BasicError | LimitError | None) -> None:
    if error:
        explain(error, machine.unit)
    elif status == "stopped":
        note("the program stopped at a STOP: --cont goes on past it")
