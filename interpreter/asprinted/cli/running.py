"""The work of `asprinted run`."""

import json
import sys
from contextlib import nullcontext
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from asprinted.cli.explain import explain, note
from asprinted.cli.outputs import Stdout, TraceFile, check_outputs, save_outputs, summary
from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers, answer_lines
from asprinted.devices.standard_input import standard_input
from asprinted.dialects import dialect_named
from asprinted.errors import INTERRUPTED, BasicError, InputError, LimitError
from asprinted.loading import read_source
from asprinted.runtime.machine import Machine
from asprinted.runtime.opening import check_setup, run_to_end
from asprinted.runtime.setup import Setup
from asprinted.source.data import read_data
from asprinted.source.listing import Listing
from asprinted.source.text import read_text


class Call(NamedTuple):
    """The arguments of `run.command`, which describes them."""

    file: str
    dialect: str | None = None
    answers: Path | None = None
    errata: Path | None = None
    data: Path | None = None
    cont: bool = False
    directory: Path = Path()
    printer: Path | None = None
    screen: Path | None = None
    arithmetic: str = "period"
    timeout: float | None = None
    clock: str | None = None
    trace: Path | None = None
    trace_lines: str | None = None
    trace_vars: str | None = None
    encoding: str | None = None
    as_json: bool = False


def check_arithmetic(name: str) -> str:
    if name not in ("period", "ieee"):
        raise InputError(f"--arithmetic is period or ieee, not {name!r}")
    return name


def open_file(
    file: str, dialect: str | None, encoding: str | None, errata: Path | None
) -> tuple[Listing, str]:
    """The listing and its dialect. A guess is named on stderr."""
    listing, dialect, reason = read_source(file, encoding=encoding).open(dialect, errata)
    if reason:
        note(f"running as {dialect} ({reason}); --dialect overrides")
    return listing, dialect


def run_listing(call: Call) -> int:
    """Run it, and return the exit status."""
    if (call.trace_lines or call.trace_vars) and not call.trace:
        raise InputError("--trace-lines and --trace-vars need --trace FILE")
    inputs = [Path(call.file), call.answers, call.errata, call.data]
    check_outputs([call.printer, call.screen, call.trace], inputs)
    listing, dialect = open_file(call.file, call.dialect, call.encoding, call.errata)
    shown: list[str] = []
    warnings: list[str] = []
    tracer = TraceFile(call.trace_lines, call.trace_vars)

    def warn(message: str) -> None:
        warnings.append(message)
        note(message)

    setup = Setup(
        _answers(call),
        shown.append if call.as_json else Stdout().show,
        warn,
        terminal=sys.stdout.isatty() and not call.as_json,
        keep_pictures=call.screen is not None,
        directory=call.directory,
        arithmetic=check_arithmetic(call.arithmetic),
        timeout=call.timeout,
        clock=_start_time(call.clock),
        data=read_data(call.data) if call.data else None,
        trace=tracer if call.trace else None,
    )
    check_setup(setup)
    for message in listing.notes:
        warn(message)
    machine = Machine(Unit.of(listing, dialect_named(dialect)), setup)
    try:
        with tracer.writing(call.trace) if call.trace else nullcontext():
            status, error = run_to_end(machine, cont=call.cont)
    finally:
        save_outputs(machine, call.printer, call.screen)
    _report(machine, status, error)
    if call.as_json:
        head = {"format": 1, "dialect": dialect, "status": status, "output": "".join(shown)}
        tail = {"printer": machine.printer.text(), "warnings": warnings}
        print(json.dumps(head | summary(machine, error) | tail, ensure_ascii=False))
    if error:
        return error.exit_status
    return INTERRUPTED if status == "interrupted" else 0


def _answers(call: Call) -> Answers:
    if call.answers:
        return Answers(answer_lines(read_text(call.answers)))
    return standard_input(call.timeout)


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
