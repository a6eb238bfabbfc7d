"""What the command and the Python API share: opening a listing, and seeing a run through."""

from collections.abc import Callable

from asprinted.dialects import dialect_named
from asprinted.source.listing import Listing
from asprinted.syntax.detect import detect


def open_listing(
    read: Callable[[str | None], Listing], dialect: str | None
) -> tuple[Listing, str, str | None]:
    """The listing, its dialect, and the reason for the dialect if it was guessed."""
    if dialect is not None:
        dialect = dialect_named(dialect).name
        return read(dialect), dialect, None
    listing = read(None)
    dialect, reason = detect(listing)
    if dialect != (listing.dialect_hint or "n88"):
        listing = read(dialect)  # its characters may read differently
    return listing, dialect, reason
