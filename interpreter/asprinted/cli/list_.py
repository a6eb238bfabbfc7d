"""`asprinted list`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from asprinted.compiler.context import Context
from asprinted.compiler.show import python_text, steps_text
from asprinted.compiler.unit import Unit
from asprinted.dialects import dialect_named
from asprinted.flow.show import flow_text
from asprinted.loading import read_source
from asprinted.source.disk import directory, read_disks
from asprinted.source.reader import holds_disk


class Stage(StrEnum):
    FLOW = "flow"
    STEPS = "steps"
    PYTHON = "python"
    NATIVE = "native"


def _stage_text(stage: Stage, unit: Unit) -> str:
    match stage:
        case Stage.FLOW:
            return flow_text(unit.outline)
        case Stage.STEPS:
            return steps_text(unit, Context())
        case Stage.PYTHON:
            return python_text(unit, Context())
        case Stage.NATIVE:
            from asprinted.compiler.native.show import native_text  # late, for a quick start

            return native_text(unit, Context())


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
    show: Annotated[
        Stage | None, typer.Option(help="Print a stage of the compiler's work on the program.")
    ] = None,
) -> None:
    """Print a program in any saved form as UTF-8 text, or the files on a disk image.

    Example: asprinted list games.d88:MAZE
    """
    source = read_source(file, encoding=encoding)
    data = source.content
    if source.member is None and isinstance(data, bytes) and holds_disk(data, source.name):
        sys.stdout.write(directory(read_disks(data, source.name)))
        return
    listing, dialect, _ = source.open(dialect, errata, allow_gaps=True)
    text = _stage_text(show, Unit.of(listing, dialect_named(dialect))) if show else listing.text()
    for note in listing.notes:
        print(note, file=sys.stderr)
    sys.stdout.write(text)
