"""`asprinted extract`."""

import json
import sys
from pathlib import Path
from typing import Annotated, NamedTuple

import typer

from asprinted.errors import InputError
from asprinted.proofread.corrected import with_errata
from asprinted.proofread.progress import show_progress
from asprinted.proofread.result import ScannedListing
from asprinted.scan.files import is_scan
from asprinted.source.errata import apply_errata
from asprinted.source.lines import describe_dropped, excerpt
from asprinted.source.paper import choose_listing, find_listings
from asprinted.textio.decoding import decode
from asprinted.textio.reading import read_bytes
from asprinted.textio.writing import check_targets, write_atomic

_JSON_FORMAT = 1
_DOUBTS_SHOWN = 20


class _Extract(NamedTuple):
    output: str
    notes: list[str]
    problems: tuple[str, ...]


def command(
    paper: Annotated[Path, typer.Argument(help="The paper's text, a PDF or a picture.")],
    more: Annotated[
        list[Path] | None, typer.Argument(help="Its further pages, as PDFs or pictures, in order.")
    ] = None,
    errata: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Corrections to apply to the listing.")
    ] = None,
    listing: Annotated[
        int | None,
        typer.Option(metavar="N", help="Which of several listings, from 1. Default: the longest."),
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="A text's encoding. Default: detected.")
    ] = None,
    pages: Annotated[
        str | None, typer.Option(metavar="LIST", help="The pages to read, as in 3-5,8.")
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print each line with its page and its doubts.")
    ] = False,
    review: Annotated[
        Path | None,
        typer.Option(metavar="OUT.html", help="Write a page on which to check and correct a scan."),
    ] = None,
) -> None:
    """Print the BASIC listing that a paper holds. The status is 1 if lines may be missing.

    Example: asprinted extract kitada.pdf --review review.html > kitada.bas
    """
    paths = [paper, *(more or ())]
    check_targets([review], [*paths, errata])
    if review and errata:
        raise InputError("--review shows the scan as it was read, so it does not take --errata")
    if more or pages is not None or review or is_scan(paper):
        result = _from_scan(paths, pages, listing, errata, review, as_json=as_json)
    else:
        result = _from_text(paper, encoding, listing, errata, as_json=as_json)
    sys.stdout.write(result.output)
    sys.stdout.flush()
    for note in [*result.notes, *result.problems]:
        print(note, file=sys.stderr)
    if result.problems:
        raise typer.Exit(1)


def _from_text(
    path: Path, encoding: str | None, number: int | None, errata: Path | None, *, as_json: bool
) -> _Extract:
    name = str(path)
    decoded = decode(read_bytes(path), name, encoding)
    found = find_listings(decoded.text, name)
    chosen = choose_listing(found, name, number)
    text = apply_errata(chosen.text, errata) if errata else chosen.text
    notes = [*decoded.notes, *describe_dropped(list(chosen.dropped), name)]
    if number is None:
        places = [f"rows {each.first_row} to {each.last_row}, {each.lines} lines" for each in found]
        notes += _describe_others(name, places, found.index(chosen))
    if as_json:
        from asprinted.proofread.reading import from_text

        text = _json(from_text(text, name))
    return _Extract(text, notes, chosen.problems)


def _from_scan(
    paths: list[Path],
    pages: str | None,
    number: int | None,
    errata: Path | None,
    review: Path | None,
    *,
    as_json: bool,
) -> _Extract:
    # These bring NumPy and PDFium, which a text and `--help` do not need.
    from asprinted.proofread.reading import choose, read_listings
    from asprinted.proofread.review import review_page

    found = read_listings(paths, pages, pictures=review is not None, progress=show_progress)
    chosen = choose(found, str(paths[0]), number)
    notes = list(chosen.notes)
    if number is None:
        places = [
            f"pages {each.lines[0].page} to {each.lines[-1].page}, {len(each.lines)} lines"
            for each in found
        ]
        notes += _describe_others(chosen.name, places, found.index(chosen))
    if errata:
        chosen = with_errata(chosen, errata)
    if review:
        write_atomic(review, review_page(chosen).encode(errors="replace"))
    notes += _describe_doubts(chosen, review, each_one=not as_json)
    return _Extract(_json(chosen) if as_json else chosen.text, notes, chosen.problems)


def _describe_others(name: str, places: list[str], chosen: int) -> list[str]:
    if len(places) == 1:
        return []
    notes = [f"  {at}: {place}" for at, place in enumerate(places, 1)]
    notes[chosen] += " (printed)"
    return [f"{name}: holds {len(places)} listings; choose another with --listing N", *notes]


def _describe_doubts(listing: ScannedListing, review: Path | None, *, each_one: bool) -> list[str]:
    doubtful = listing.doubtful
    if not doubtful:
        return []
    advice = f"check them in {review}" if review else "check them with --review OUT.html"
    notes = [f"{listing.name}: in doubt: {len(doubtful)} of {len(listing.lines)} lines; {advice}"]
    for line in doubtful[:_DOUBTS_SHOWN] if each_one else ():
        reasons = list(dict.fromkeys(doubt.reason for doubt in line.doubts))
        notes.append(f"  {excerpt(line.text)}  (page {line.page}: {'; '.join(reasons[:3])})")
    return notes


def _json(listing: ScannedListing) -> str:
    lines = [
        {
            "text": line.text,
            "page": line.page,
            "file": line.file,
            "doubts": [doubt._asdict() for doubt in line.doubts],
        }
        for line in listing.lines
    ]
    return json.dumps({"format": _JSON_FORMAT, "lines": lines}, ensure_ascii=False, indent=1) + "\n"
