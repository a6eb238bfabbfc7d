"""`asprinted run`."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

from asprinted.cli.options import (
    ArithmeticOption,
    DataOption,
    DialectOption,
    EncodingOption,
    ErrataOption,
    FilesArgument,
    FolderOption,
    PagesOption,
    PrinterOption,
    ScreenOption,
    file_option,
)
from asprinted.cli.running import Call, run_listing


def command(
    files: FilesArgument,
    dialect: DialectOption = None,
    answers: Annotated[
        Path | None, file_option("Answers to INPUT, a line each.", "--input")
    ] = None,
    expect: Annotated[
        Path | None, file_option("A paper's sample run, to compare with. Blanks do not count.")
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
    pages: PagesOption = None,
    native: Annotated[
        str | None,
        Option(
            metavar="auto|off|always", help="Run hot loops as native code. The digits are the same."
        ),
    ] = None,
    as_json: Annotated[
        bool, Option("--json", help="Print the screen, the error and the variables as JSON.")
    ] = False,
) -> None:
    """Run a listing. Stdout is its screen, and explanations go to stderr."""
    raise typer.Exit(run_listing(Call(**locals())))
