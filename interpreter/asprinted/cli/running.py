"""The work of `asprinted run`."""

import json
import sys
from contextlib import nullcontext
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from asprinted.cli.explain import explain, note
from asprinted.cli.outputs import Stdout, TraceFile, printer_file, save_outputs, summary
from asprinted.cli.reruns import all_answers, data_files
from asprinted.compiler.unit import Unit
from asprinted.devices.answers import Answers, answer_lines
from asprinted.devices.standard_input import standard_input
from asprinted.dialects import dialect_named
from asprinted.errors import INTERRUPTED, BasicError, InputError, LimitError, OutOfAnswersError
from asprinted.loading import Source, read_source
from asprinted.runtime.machine import Machine
from asprinted.runtime.observer import Tracer
from asprinted.runtime.setup import Setup
from asprinted.source.listing import Listing
from asprinted.textio.reading import read_text
from asprinted.textio.writing import check_targets

if TYPE_CHECKING:
    from asprinted.cli.expect import Expectation

_RERUN_SECONDS = 20.0  # for each other dialect, unless --timeout is given


class Call(NamedTuple):
    """The arguments of `run.command`, which describes them."""

    files: list[str]
    dialect: str | None
    answers: Path | None
    expect: Path | None
    errata: Path | None
    data: Path | None
    cont: bool
    directory: Path
    printer: Path | None
    screen: Path | None
    arithmetic: str
    timeout: float | None
    clock: str | None
    trace: Path | None
    trace_lines: str | None
    trace_vars: str | None
    encoding: str | None
    pages: str | None
    native: str | None
    as_json: bool


def check_arithmetic(name: str) -> str:
    if name not in ("period", "ieee"):
        raise InputError(f"--arithmetic is period or ieee, not {name!r}")
    return name


def open_file(
    file: str, dialect: str | None, encoding: str | None, errata: Path | None
) -> tuple[Listing, str]:
    """The listing and its dialect. A guess is named on stderr."""
    return _open(read_source(file, encoding=encoding, show_progress=True), dialect, errata)


def _open(source: Source, dialect: str | None, errata: Path | None) -> tuple[Listing, str]:
    listing, dialect, reason = source.open(dialect, errata)
    if reason:
        note(f"running as {dialect} ({reason}); --dialect overrides")
    return listing, dialect


def run_listing(call: Call) -> int:
    """Run it, and return the exit status."""
    if (call.trace_lines or call.trace_vars) and not call.trace:
        raise InputError("--trace-lines and --trace-vars need --trace FILE")
    inputs = [*map(Path, call.files), call.answers, call.expect, call.errata, call.data]
    check_targets([call.printer, call.screen, call.trace], inputs)
    source = read_source(call.files, encoding=call.encoding, pages=call.pages, show_progress=True)
    listing, dialect = _open(source, call.dialect, call.errata)
    answers, expectation = _answers(call), None
    if call.expect:
        lines = all_answers(call.answers, listing.text(), call.encoding)
        answers = Answers(lines)
        expectation = _expectation(call, call.expect, source, listing, lines)
    stdout = Stdout()
    shown: list[str] = []
    warnings: list[str] = []
    tracer = TraceFile(call.trace_lines, call.trace_vars)

    def warn(message: str) -> None:
        warnings.append(message)
        note(message)

    def show(text: str) -> None:
        if call.as_json or expectation:
            shown.append(text)
        if not call.as_json:
            stdout.show(text)

    setup = Setup(
        answers,
        show,
        warn,
        terminal=sys.stdout.isatty() and not (call.as_json or expectation),
        keep_pictures=call.screen is not None,
        directory=call.directory,
        arithmetic=check_arithmetic(call.arithmetic),
        timeout=call.timeout,
        clock=_start_time(call.clock),
        data=_data(call),
        observer=Tracer(tracer) if call.trace else None,
        native=call.native,
    )
    for message in listing.notes:
        warn(message)
    unit = Unit.of(listing, dialect_named(dialect))
    with printer_file(call.printer) as printer:
        machine = Machine(unit, replace(setup, printer=printer))
        try:
            with tracer.writing(call.trace) if call.trace else nullcontext():
                status, error = machine.run_to_end(cont=call.cont)
        finally:
            save_outputs(machine, call.screen)
    _report(machine, status, error)
    matches = None
    if expectation and status != "interrupted":
        matches = expectation.check(dialect, "".join(shown), machine.printer.text())
    if call.as_json:
        head = {"format": 1, "dialect": dialect, "status": status, "output": "".join(shown)}
        tail = {"printer": machine.printer.text(), "warnings": warnings, "matches": matches}
        print(json.dumps(head | summary(machine, error) | tail, ensure_ascii=False))
    if matches is False:
        return 1
    # A sample may end at a question, in a program that asks again for ever.
    if error and not (matches and isinstance(error, OutOfAnswersError)):
        return error.exit_status
    return INTERRUPTED if status == "interrupted" else 0


def _answers(call: Call) -> Answers:
    if call.answers:
        return Answers(answer_lines(read_text(call.answers, call.encoding)))
    return standard_input(call.timeout)


def _data(call: Call) -> list[str] | None:
    if call.data is None:
        return None
    from asprinted.source.data import read_data  # most runs need no table reader

    return read_data(call.data, call.encoding)


def _expectation(
    call: Call, sample: Path, source: Source, listing: Listing, answers: list[str]
) -> "Expectation":
    # These import NumPy, which takes longer than most runs.
    from asprinted.cli.expect import Expectation
    from asprinted.verify.digits.conditions import Conditions

    files = data_files(call.directory, listing.text(), answers)
    conditions = Conditions(answers, call.data, call.cont, files, call.timeout or _RERUN_SECONDS)
    return Expectation(sample, source, call.errata, conditions)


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
