"""`asprinted extract`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from asprinted.source.errata import apply_errata
from asprinted.source.lines import describe_dropped
from asprinted.source.paper import choose_listing, find_listings
from asprinted.source.text import decode, read_bytes


def command(
    paper: Annotated[Path, typer.Argument(help="The paper's text, in any encoding.")],
    errata: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Corrections to apply to the listing.")
    ] = None,
    listing: Annotated[
        int | None,
        typer.Option(metavar="N", help="Which of several listings, from 1. Default: the longest."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The paper's encoding. Default: detected.")
    ] = None,
) -> None:
    """Print the BASIC listing that a paper's text holds.

    Example: asprinted extract kitada.txt --errata errata.toml > kitada.bas
    """
    name = str(paper)
    decoded = decode(read_bytes(paper), name, encoding)
    found = find_listings(decoded.text, name)
    chosen = choose_listing(found, name, listing)
    text = apply_errata(chosen.text, errata) if errata else chosen.text
    notes = [*decoded.notes, *describe_dropped(list(chosen.dropped), name)]
    if len(found) > 1 and listing is None:
        notes.append(f"{name}: holds {len(found)} listings; choose another with --listing N")
        notes += [
            f"  {at}: rows {each.first_row} to {each.last_row}, {each.lines} lines"
            + (" (printed)" if each is chosen else "")
            for at, each in enumerate(found, 1)
        ]
    for note in notes:
        print(note, file=sys.stderr)
    sys.stdout.write(text)
