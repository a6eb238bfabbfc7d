"""Open a listing in any form, and settle its dialect. Every command starts here."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from asprinted.dialects import dialect_named
from asprinted.errors import InputError
from asprinted.source.listing import Listing
from asprinted.source.reader import parse_file, parse_listing, split_disk_path
from asprinted.syntax.detect import detect, warning_on
from asprinted.textio.reading import read_bytes


class Loaded(NamedTuple):
    """`reason` says why this is the dialect. It is None if the caller named the dialect."""

    listing: Listing
    dialect: str
    reason: str | None


@dataclass(frozen=True)
class Source:
    """A listing's text or bytes. It is read once, and can be opened with different errata."""

    content: str | bytes
    name: str = "<text>"
    encoding: str | None = None
    member: str | None = None  # the file to take from a disk image

    def open(self, dialect: str | None = None, errata: str | Path | None = None) -> Loaded:
        if dialect is not None:
            dialect = dialect_named(dialect).name
            return Loaded(self._parse(dialect, errata), dialect, None)
        listing = self._parse(None, errata)
        guess = detect(listing)
        if guess.dialect != (listing.dialect_hint or "n88"):
            listing = self._parse(guess.dialect, errata)  # its characters may read differently
        if warning := warning_on(guess, listing):
            listing = listing._replace(notes=(*listing.notes, warning))
        return Loaded(listing, guess.dialect, guess.reason)

    def _parse(self, dialect: str | None, errata: str | Path | None) -> Listing:
        if isinstance(self.content, str):
            return parse_listing(self.content, name=self.name, dialect=dialect, errata=errata)
        return parse_file(
            self.content,
            self.name,
            self.member,
            dialect=dialect,
            encoding=self.encoding,
            errata=errata,
        )


def read_source(
    paths: str | Path | Sequence[str | Path],
    *,
    encoding: str | None = None,
    pages: str | None = None,
    show_progress: bool = False,
) -> Source:
    """Read a file in any saved form, `DISK.d88:NAME`, or the pages of one scanned listing."""
    first, *others = [paths] if isinstance(paths, str | Path) else paths
    if others or pages:
        raise InputError(f"{first}: only PDFs and pictures take --pages, or come as several files")
    file, member = split_disk_path(first)
    return Source(read_bytes(file), file, encoding, member)
