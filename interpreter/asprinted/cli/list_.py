"""`asprinted list`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from asprinted.source.reader import holds_disk, parse_file, split_disk_path
from asprinted.source.text import read_bytes


def command(
    file: Annotated[str, typer.Argument(help="A listing, a save, DISK.d88 or DISK.d88:NAME.")],
    dialect: Annotated[
        str | None, typer.Option(metavar="NAME", help="n88, n88-86, kbasic or gw.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The file's encoding. Default: detected.")
    ] = None,
    errata: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Corrections to apply to the listing.")
    ] = None,
) -> None:
    """Print a program in any saved form as UTF-8 text, or the files on a disk image.

    Example: asprinted list games.d88:MAZE
    """
    name, member = split_disk_path(file)
    data = read_bytes(name)
    if member is None and holds_disk(data, name):
        from asprinted.source.disk import directory, read_disks

        sys.stdout.write(directory(read_disks(data, name)))
        return
    listing = parse_file(data, name, member, dialect=dialect, encoding=encoding, errata=errata)
    for note in listing.notes:
        print(note, file=sys.stderr)
    sys.stdout.write(listing.text())
