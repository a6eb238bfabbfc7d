"""Read the listings of PDFs and pictures."""

from collections.abc import Sequence
from pathlib import Path

from asprinted.errors import InputError
from asprinted.proofread.assembly import assemble
from asprinted.proofread.doubts import finish
from asprinted.proofread.result import ScannedListing
from asprinted.proofread.selection import Selection, select_listings
from asprinted.proofread.settle import settle
from asprinted.proofread.sight import own_costs
from asprinted.scan.document import Document, Progress, Unread, install_command, read_document
from asprinted.scan.rows import Glyph, Place, Row, known
from asprinted.source.code_or_prose import has_marks_of_code
from asprinted.source.lines import excerpt

_NOTES_SHOWN = 5
_EDGE_ROWS = 2  # A page number or a running head may stand outside them.


def read_listings(
    paths: Sequence[str | Path],
    pages: str | None = None,
    *,
    pictures: bool = False,
    progress: Progress | None = None,
) -> list[ScannedListing]:
    """Every listing in the files, which make one document. `pages` is a text such as `3-5,8`."""
    return listings_of(read_document(paths, pages, pictures=pictures, progress=progress))


def read_listing(
    paths: Sequence[str | Path],
    pages: str | None = None,
    number: int | None = None,
    *,
    progress: Progress | None = None,
) -> ScannedListing:
    """The listing with that number, from 1, or else the longest."""
    return choose(read_listings(paths, pages, progress=progress), str(paths[0]), number)


def choose(listings: list[ScannedListing], name: str, number: int | None = None) -> ScannedListing:
    if not listings:
        raise InputError(f"{name}: no BASIC listing found: no numbered rows read as statements")
    if number is None:
        return max(listings, key=lambda listing: len(listing.lines))
    if not 1 <= number <= len(listings):
        raise InputError(f"{name}: there is no listing {number}: it holds {len(listings)}")
    return listings[number - 1]


def listings_of(document: Document) -> list[ScannedListing]:
    for shape in {glyph.shape for row in document.rows for glyph in row.glyphs}:
        shape.guess = next(iter(own_costs(shape)))
    selections = select_listings(document.rows, document.name)
    if document.unread and not selections:
        raise InputError(_needs_ocr(document.unread))
    return [_proofread(selection, document) for selection in selections]


def from_text(text: str, name: str) -> ScannedListing:
    """A listing that is text already, with its wrapped rows joined."""
    rows = []
    for row in filter(str.strip, text.expandtabs().split("\n")):
        glyphs = [Glyph(known(character)) for character in row.strip()]
        rows.append(Row(Place(name, 1, 0), glyphs, len(row) - len(row.lstrip()), len(row.rstrip())))
    drafts = assemble(rows)
    return ScannedListing(name, tuple(finish(drafts, settle(drafts))))


def _needs_ocr(pages: list[Unread]) -> str:
    file, page, _ = pages[0].place
    more = f" and {len(pages) - 1} more" if len(pages) > 1 else ""
    return (
        f"{file}: reading the picture on page {page}{more} needs OCR, which is the extra `scan`. "
        f"Install it with: {install_command()}"
    )


def _proofread(selection: Selection, document: Document) -> ScannedListing:
    drafts = assemble(selection.rows)
    owners = {row: draft for draft in drafts for row in draft.rows}
    notes = []
    for above, row in selection.left_out:
        adjoins = row.place == above.place and not (row.spaced or row.foreign)
        if adjoins or has_marks_of_code(row.text):
            owners[above].warnings.append(f"a row below it was left out: {excerpt(row.text)}")
        notes.append(
            f"{row.place.file}: page {row.place.page}: left out, as it is not part of the "
            f"listing: {excerpt(row.text)}"
        )
    if len(notes) > _NOTES_SHOWN:
        notes[_NOTES_SHOWN:] = [f"{document.name}: left out {len(notes) - _NOTES_SHOWN} more rows"]
    problems = [f"{document.name}: {problem}" for problem in selection.problems]
    if document.unread:
        (problems if _may_go_on(selection, document) else notes).append(_needs_ocr(document.unread))
    lines = finish(drafts, settle(drafts))
    return ScannedListing(document.name, tuple(lines), tuple(notes), tuple(problems))


def _may_go_on(selection: Selection, document: Document) -> bool:
    """Whether the listing reaches the edge of a page, and the page beyond it is only a picture."""
    unread = {page.place[:2] for page in document.unread if not page.has_text}
    for file, page in {row.place[:2] for row in selection.rows}:
        rows = [row for row in document.rows if row.place[:2] == (file, page)]
        for beyond, edge in ((page - 1, rows[:_EDGE_ROWS]), (page + 1, rows[-_EDGE_ROWS:])):
            if (file, beyond) in unread and any(row in selection.rows for row in edge):
                return True
    return False
