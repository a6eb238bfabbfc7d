"""Open a listing in any form, and settle its dialect. Every command starts here."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from asprinted.dialects import dialect_named
from asprinted.errors import InputError
from asprinted.proofread import progress
from asprinted.proofread.result import ScannedListing
from asprinted.scan.files import is_scan
from asprinted.source.listing import Listing
from asprinted.source.reader import parse_file, parse_listing, split_disk_path
from asprinted.syntax.detect import detect, warning_on
from asprinted.textio.reading import read_bytes

_DOUBTS_NAMED = 12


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
    scan: ScannedListing | None = None  # what `content` was read from, if it was a PDF or a picture

    def open(
        self,
        dialect: str | None = None,
        errata: str | Path | None = None,
        *,
        allow_gaps: bool = False,
    ) -> Loaded:
        """Refuses a scan that may have lost lines, unless errata show that someone has looked."""
        notes = []
        if self.scan:
            if self.scan.problems and not (errata or allow_gaps):
                raise InputError(
                    f"{self.scan.problems[0]}. Lines may be missing: save the listing with "
                    "`asprinted extract`, and compare it with the page"
                )
            notes += _scan_notes(self.scan, errata)
        if dialect is not None:
            dialect, reason = dialect_named(dialect).name, None
            listing = self._parse(dialect, errata)
        else:
            listing = self._parse(None, errata)
            dialect, reason = guess = detect(listing)
            if dialect != (listing.dialect_hint or "n88"):
                listing = self._parse(dialect, errata)  # its characters may read differently
            if warning := warning_on(guess, listing):
                notes.append(warning)
        return Loaded(listing._replace(notes=(*listing.notes, *notes)), dialect, reason)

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
    files = [paths] if isinstance(paths, str | Path) else paths
    if all(map(is_scan, files)):
        from asprinted.proofread.reading import read_listing  # slow to import

        shown = progress.show_progress if show_progress else None
        scan = read_listing(files, pages, progress=shown)
        return Source(scan.text, scan.name, scan=scan)
    file, member = split_disk_path(next(path for path in files if not is_scan(path)))
    content = read_bytes(file)
    if len(files) > 1 or pages:
        raise InputError(f"{file}: only PDFs and pictures take --pages, or come as several files")
    return Source(content, file, encoding, member)


def _scan_notes(scan: ScannedListing, errata: str | Path | None) -> list[str]:
    if errata:
        from asprinted.proofread.corrected import with_errata  # slow to import

        scan = with_errata(scan, errata)
    count = len(scan.doubtful)
    doubts = (
        f"{scan.name}: {count} of {len(scan.lines)} lines {'is' if count == 1 else 'are'} in doubt"
    )
    if count:
        numbers = ", ".join(str(line.number or "?") for line in scan.doubtful[:_DOUBTS_NAMED])
        more = ", ..." if count > _DOUBTS_NAMED else ""
        doubts += f" ({numbers}{more}): `asprinted extract --review OUT.html` shows them"
    return [*scan.notes, *scan.problems, doubts]
