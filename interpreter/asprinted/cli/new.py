"""`asprinted new`."""

import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from asprinted.cli.explain import note
from asprinted.cli.options import DialectOption, EncodingOption, ErrataOption, PagesOption
from asprinted.errors import AsprintedError
from asprinted.loading import read_source
from asprinted.translate.notes import sentences
from asprinted.translate.script import Translation
from asprinted.verify.scaffold.folder import PORT_FILE, Created, create_case
from asprinted.verify.translated.case import CAVEAT
from asprinted.verify.views.layout import harmless


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The case's folder.")],
    listing: Annotated[
        list[str],
        typer.Option(
            metavar="FILE",
            help="The listing, in any form that `run` reads. Repeat it for each picture of a scan.",
        ),
    ],
    dialect: DialectOption = None,
    errata: ErrataOption = None,
    input_: Annotated[
        Path | None,
        typer.Option(
            "--input", metavar="FILE", help="Answers to INPUT, a line each. Default: made up."
        ),
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Values for a blank DATA block. Default: made up."),
    ] = None,
    encoding: EncodingOption = None,
    pages: PagesOption = None,
    translate: Annotated[
        bool, typer.Option("--translate", help="Write the port too, by translating the listing.")
    ] = False,
) -> None:
    """Start a case of your own: case.toml, a copy of the listing, and a port to fill in.

    It runs the listing to learn its questions and results. It overwrites nothing.

    Example: asprinted new mycase --listing decay.bas --input answers.txt
    """
    source = read_source(listing, encoding=encoding, pages=pages, show_progress=True)
    created = create_case(
        folder,
        source,
        dialect=dialect,
        errata=errata,
        answers=input_,
        data=data,
        translate=translate,
    )
    for message in created.notes:
        note(message)
    if created.guess:
        note(f"taken as {created.draft.keys['dialect']} ({created.guess}); --dialect overrides")
    typer.echo("\n".join(_summary(folder, created)))
    if isinstance(created.translation, AsprintedError):
        for row in str(created.translation).splitlines():
            note(f"not translated: {harmless(row)}")
        raise typer.Exit(1)


def _summary(folder: Path, created: Created) -> Iterator[str]:
    draft = created.draft
    yield f"Wrote in {folder}: {', '.join(created.written)}"
    if created.kept:
        yield f"Kept as it was: {', '.join(created.kept)}"
    made_up = " (with made-up values)" if draft.invented and draft.inputs else ""
    yield f"Inputs: {', '.join(item.name for item in draft.inputs) or 'none'}{made_up}"
    yield f"Quantities: {', '.join(quantity.name for quantity in draft.quantities) or 'none'}"
    if draft.shortened:
        yield "The answers work through several problems. The case keeps the first."
    if created.problems:
        yield f"A trial run failed: {harmless(created.problems[0])}"
        yield "If the listing is damaged, `asprinted check` proposes errata, for --errata."
        yield "If it needs other answers, edit case.toml, or give them with --input."
    if isinstance(created.translation, Translation):
        yield from sentences(created.translation.notes)
        yield CAVEAT
        yield "Next, put the paper's figures in case.toml, and run:"
    else:
        yield f"Next, put the paper's figures in case.toml, write {PORT_FILE}, and run:"
    port = f"{folder / PORT_FILE}:port"
    yield f"  asprinted verify {shlex.quote(str(folder))} --port {shlex.quote(port)}"
