"""What a check reports."""

from typing import Literal, NamedTuple

from asprinted.source.errata import Erratum

Severity = Literal["error", "warning"]

UNREVIEWED = "Unreviewed proposal"


class Repair(NamedTuple):
    """A proposal, in words and as errata."""

    change: str
    entries: tuple[Erratum, ...]


class Finding(NamedTuple):
    """`row` and `column` are the place in the file, from 1, and `line` is the BASIC line number."""

    row: int
    column: int
    line: int
    severity: Severity
    code: str
    message: str
    excerpt: str
    repair: Repair | None = None


def shown(text: str, most: int = 60) -> str:
    """A piece of the listing, safe to put in a message."""
    safe = "".join(character if character.isprintable() else " " for character in text[:most])
    return f"`{safe}{'...' * (len(text) > most)}`"
