"""Apply errata to a scanned listing, and keep each line's page."""

from pathlib import Path

from asprinted.proofread.result import ScannedLine, ScannedListing
from asprinted.source.errata import correct_rows, load_errata


def with_errata(listing: ScannedListing, errata: str | Path) -> ScannedListing:
    """A line that the errata change has been looked at, so it is no longer in doubt."""
    rows = [row for line in listing.lines for row in line.text.split("\n")]
    corrected = iter(correct_rows(rows, load_errata(errata)))
    lines: list[ScannedLine] = []
    for line in listing.lines:
        texts = [next(corrected) for _ in line.text.split("\n")]
        # An inserted line comes in one text with its neighbour.
        pieces: list[str] = []
        for row in filter(None, "\n".join(texts).split("\n")):
            if row.lstrip()[:1].isdigit() or not (pieces or lines):
                pieces.append(row.lstrip())
            elif pieces:
                pieces[-1] += f"\n{row}"
            else:
                lines[-1] = lines[-1]._replace(text=f"{lines[-1].text}\n{row}")
        for text in pieces:
            lines.append(line if text == line.text else ScannedLine(text, line.page, (), line.file))
    return listing._replace(lines=tuple(lines))
