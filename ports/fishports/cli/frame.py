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
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from fishports import tables
from fishports.cli import figure, files
from fishports.cli.report import Report, as_csv, as_json, as_text
from fishports.errors import FishportsError
from fishports.tables.grid import split_sheet
from fishports.tables.reader import read_square

Method = TypeVar("Method", bound=Callable[..., Report])
TableFile = Annotated[
    str, typer.Argument(metavar="TABLE", help="CSV, TSV or xlsx; BOOK.xlsx:SHEET picks a sheet.")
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
]


@dataclass
class Reader:
    """`fishports.tables` under the user's --decimal and --encoding, noting which files it read."""

    decimal: str | None
    encoding: str | None
    paths: list[Path] = field(default_factory=list)

    def table(self, path: str | Path, **options: Any) -> tables.Table:
        return tables.read_table(path, **self._options(path), **options)

    def square(self, path: str | Path, labels: Sequence[str]) -> tables.Table:
        return read_square(path, labels, **self._options(path))

    def columns(self, path: str | Path, required: Sequence[str], **options: Any) -> tables.Table:
        return tables.read_columns(path, required, **self._options(path), **options)

    def _options(self, path: str | Path) -> dict[str, Any]:
        self.paths.append(split_sheet(str(path))[0])
        return {"decimal": self.decimal, "encoding": self.encoding}


def command(app: typer.Typer, name: str, *, example: str) -> Callable[[Method], Method]:
    """Register a function that returns a Report. A parameter called `read` is given a Reader."""

    def register(method: Method) -> Method:
        own = dict(inspect.signature(method, eval_str=True).parameters)
        reads = own.pop("read", None) is not None

        def run(*, json: bool, csv: Path | None, plot: Path | None, **arguments: Any) -> None:
            reader = Reader(arguments.pop("decimal", None), arguments.pop("encoding", None))
            if reads:
                arguments["read"] = reader
            try:
                _deliver(lambda: method(**arguments), reader, json, csv, plot)
            except FishportsError as error:
                typer.echo(f"fishports: error: {error}", err=True)
                raise typer.Exit(2) from None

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


def _deliver(
    compute: Callable[[], Report], reader: Reader, json: bool, csv: Path | None, plot: Path | None
) -> None:
    print_csv = csv == Path("-")
    if print_csv and json:
        raise FishportsError("--json and --csv - cannot both be printed; give --csv a file")
    csv = None if print_csv else csv
    form = figure.picture_format(plot) if plot else ""
    files.check_targets(filter(None, [csv, plot]))
    contents = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for programmers in (DeprecationWarning, PendingDeprecationWarning, ResourceWarning):
            warnings.simplefilter("ignore", programmers)
        try:
            report = compute()
            if plot:
                if report.plot is None:
                    raise FishportsError("this result has no plot")
                contents[plot] = figure.render(report.plot, form)
        finally:
            messages = list(dict.fromkeys(str(warning.message) for warning in caught))
            for message in messages:
                typer.echo(f"fishports: warning: {message}", err=True)
    if csv:
        text = as_csv(report)
        contents[csv] = text.encode("ascii" if text.isascii() else "utf-8-sig")  # For Excel.
    files.write_all(contents, keep=reader.paths)
    if json:
        _print(as_json(report, messages))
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
