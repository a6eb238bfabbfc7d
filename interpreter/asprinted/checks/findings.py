"""What a check reports."""

from enum import StrEnum
from typing import NamedTuple

from asprinted.source.errata import Erratum

UNREVIEWED = "Unreviewed proposal"


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Confidence(StrEnum):
    """How strong the evidence for a proposal is. A weaker guess is not proposed."""

    STRONG = "strong"  # common misreadings, and no other reading comes near
    MODERATE = "moderate"  # clearly the likeliest reading

    def evidence(self, reason: str) -> str:
        """The `evidence` of an erratum."""
        return f"{UNREVIEWED}, on {self} evidence: {reason}."


class Repair(NamedTuple):
    """A proposal, in words and as errata."""

    change: str
    confidence: Confidence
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
