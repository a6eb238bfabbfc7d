"""The options that the commands on one listing share."""

from pathlib import Path
from typing import Annotated

from typer import Option

from asprinted.cli.explain import note
from asprinted.errors import InputError
from asprinted.runtime.opening import open_listing
from asprinted.source.listing import Listing
from asprinted.source.reader import read_listing


def file_option(help_text: str, *names: str) -> object:
    return Option(*names, metavar="FILE", help=help_text, show_default=False)


DialectOption = Annotated[
    str | None,
    Option("--dialect", metavar="D", help="n88, n88-86, kbasic or gw. Detected if not given."),
]
EncodingOption = Annotated[
    str | None, Option(metavar="NAME", help="The listing's encoding. Detected if not given.")
]
FolderOption = Annotated[
    Path, Option("--dir", metavar="DIR", help="The only folder that the program may use.")
]
ArithmeticOption = Annotated[
    str, Option(metavar="period|ieee", help="The machine's own, or plain binary64.")
]
ErrataOption = Annotated[Path | None, file_option("Corrections to apply first.")]
DataOption = Annotated[Path | None, file_option("Comma-separated values for a blank DATA.")]
PrinterOption = Annotated[Path | None, file_option("Where LPRINT goes.")]
ScreenOption = Annotated[Path | None, file_option("Save the screen as a PNG.")]


def check_arithmetic(name: str) -> str:
    if name not in ("period", "ieee"):
        raise InputError(f"--arithmetic is period or ieee, not {name!r}")
    return name


def open_file(
    file: str, dialect: str | None, encoding: str | None, errata: Path | None
) -> tuple[Listing, str]:
    """The listing and its dialect. A guess is named on stderr."""
    listing, dialect, reason = open_listing(
        lambda name: read_listing(file, dialect=name, encoding=encoding, errata=errata), dialect
    )
    if reason:
        note(f"running as {dialect} ({reason}); --dialect overrides")
    return listing, dialect
