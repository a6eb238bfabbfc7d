"""The options that the commands on one listing share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def file_option(help_text: str, *names: str) -> object:
    return Option(*names, metavar="FILE", help=help_text, show_default=False)


FilesArgument = Annotated[
    list[str],
    Argument(
        metavar="FILE...",
        help="A listing, DISK.d88:NAME, a PDF, or the pictures of one listing's pages.",
    ),
]
PagesOption = Annotated[
    str | None, Option(metavar="LIST", help="The pages of a PDF to read, as in 3-5,8.")
]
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
