"""What every subcommand shares: the output and reading options, warnings and errors.

@command(app, "name", example="fishports name catch.csv --m 0.2")
def name(read: Reader, file: TableFile, m: Annotated[float, typer.Option()]) -> Report:
    '''The help.'''
"""

import inspect
import math
import os
import shutil
import sys
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from asprinted.textio.writing import check_targets, write_all
from fishports.cli import figure
from fishports.cli.reading import Reader
from fishports.cli.report import Report, as_csv, as_json, as_text
from fishports.errors import FishportsError
from fishports.tables.source import as_our_errors

Method = TypeVar("Method", bound=Callable[..., Report])
TableFile = Annotated[
    str,
    typer.Argument(
        metavar="TABLE",
        help="CSV, TSV or xlsx. FILE:NAME picks a sheet or block, FILE:COLUMN=VALUE some rows.",
    ),
]


class DecimalMark(StrEnum):
    point = "point"
    comma = "comma"


def _option(name: str, kind: Any, default: Any, text: str, **more: Any) -> inspect.Parameter:
    option = typer.Option(f"--{name}", help=text, **more)
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, option]
    )


_OUTPUT = [
    _option("json", bool, False, "Print every estimate as JSON, at full precision."),
    _option("csv", Path | None, None, "Write the result as CSV (- prints it).", metavar="FILE"),
    _option("plot", Path | None, None, "Draw it, as .png, .svg or .pdf.", metavar="FILE"),
]
_READING = [
    _option("decimal", DecimalMark | None, None, "The decimal mark, if in doubt."),
    _option("encoding", str | None, None, "The text encoding, if not detected."),
    _option(
        "column",
        list[str] | None,
        None,
        "Take a column from a heading of your own.",
        metavar="NAME=HEADING",
    ),
]


def command(app: typer.Typer, name: str, *, example: str) -> Callable[[Method], Method]:
    """Register a function that returns a Report. A parameter called `read` is given a Reader."""

    def register(method: Method) -> Method:
        own = dict(inspect.signature(method, eval_str=True).parameters)
        reads = own.pop("read", None) is not None

        def run(*, json: bool, csv: Path | None, plot: Path | None, **arguments: Any) -> None:
            with reporting_errors():
                reader = Reader()
                if reads:
                    headings = _headings(arguments.pop("column") or [])
                    reader = Reader(arguments.pop("decimal"), arguments.pop("encoding"), headings)
                    arguments["read"] = reader
                _deliver(lambda: method(**arguments), reader, json, csv, plot)

        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in own.values()]
        parameters += _OUTPUT + _READING * reads
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        examples = "\n".join(f"  {line}" for line in example.splitlines())
        app.command(name, help=inspect.getdoc(method), epilog=f"\b\nExample:\n{examples}")(run)
        return method

    return register


def numbers(option: str, text: str) -> list[float]:
    """An option's comma-separated numbers."""
    values = []
    for part in unicodedata.normalize("NFKC", text).split(","):
        try:
            values.append(float(part))
        except ValueError:
            values.append(math.nan)
        if not math.isfinite(values[-1]):
            raise FishportsError(
                f"{option}: {part.strip()!r} is not a number; separate values with commas"
            )
    return values


@contextmanager
def reporting_errors() -> Iterator[None]:
    try:
        with as_our_errors():
            yield
    except FishportsError as error:
        typer.echo(f"fishports: error: {error}", err=True)
        raise typer.Exit(2) from None


def _headings(choices: list[str]) -> dict[str, str]:
    headings = {}
    for choice in choices:
        name, _, heading = map(str.strip, choice.partition("="))
        if not (name and heading):
            raise FishportsError(f"--column: give NAME=HEADING, as in length=TL, not {choice!r}")
        headings[name.lower()] = heading
    return headings


def _deliver(
    compute: Callable[[], Report], reader: Reader, json: bool, csv: Path | None, plot: Path | None
) -> None:
    print_csv = csv == Path("-")
    if print_csv and json:
        raise FishportsError("--json and --csv - cannot both be printed; give --csv a file")
    csv = None if print_csv else csv
    form = figure.picture_format(plot) if plot else ""
    targets = [path for path in (csv, plot) if path]
    check_targets(targets)
    contents = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for programmers in (DeprecationWarning, PendingDeprecationWarning, ResourceWarning):
            warnings.simplefilter("ignore", programmers)
        try:
            report = compute()
            reader.check_headings_were_used()
            if plot:
                if report.plot is None:
                    raise FishportsError("this result has no plot")
                contents[plot] = figure.render(report.plot, form)
        finally:
            for line in reader.lines():
                typer.echo(f"fishports: read {line}", err=True)
            messages = list(dict.fromkeys(str(warning.message) for warning in caught))
            for message in messages:
                typer.echo(f"fishports: warning: {message}", err=True)
    if csv:
        text = as_csv(report)
        contents[csv] = text.encode("ascii" if text.isascii() else "utf-8-sig")  # For Excel.
    check_targets(targets, reader.inputs(targets))
    write_all(contents)
    if json:
        _print(as_json(report, messages, reader.lines()))
    else:
        width = shutil.get_terminal_size((100, 24)).columns
        _print(as_csv(report) if print_csv else as_text(report, width))


def _print(text: str) -> None:
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python flushes again at exit, and would report the same fault there.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise FishportsError(f"cannot print the result: {error.strerror}") from error
