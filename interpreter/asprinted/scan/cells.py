"""One glyph's part of a strip, and what the recogniser made of it."""

import unicodedata
from dataclasses import dataclass
from typing import NamedTuple

from asprinted.scan.recogniser import Frames, Token
from asprinted.scan.rows import UNKNOWN
from asprinted.scan.strips import Strip

_HALF_WIDTH = {
    unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF61, 0xFFA0)
} | dict(zip("゛゜力口二卜夕工八へり一千才三", "ﾞﾟｶﾛﾆﾄﾀｴﾊﾍﾘ-ﾁｵﾐ", strict=True))
_FULL_WIDTH = {chr(code): chr(code + 0xFEE0) for code in range(0x21, 0x7F)}


class Reading(NamedTuple):
    """A row as the recogniser read it. `tokens` are those that leave ink."""

    strip: Strip
    frames: Frames
    tokens: list[Token]


@dataclass
class Cell:
    """`left` and `right` are in the strip. `blanks` gives the belief in each gap before it.

    `weight` is how far to trust the votes. A cell that is not `alone` shares its ink with others.
    """

    left: int
    right: int
    votes: dict[str, float]
    weight: float = 1.0
    wide: bool = False
    alone: bool = True
    blanks: int = 0
    other_blanks: tuple[int, float] | None = None

    @property
    def likeliest(self) -> str:
        return max(self.votes, key=self.votes.__getitem__, default="")


def shares(votes: dict[str, float]) -> dict[str, float]:
    """Votes that add up to one."""
    total = sum(votes.values())
    return {text: vote / total for text, vote in votes.items() if vote > 0}


def half_width(character: str) -> str:
    """A kana as an 8-bit printer has it: a voiced one takes two cells. Empty if there is none."""
    if character.isascii() or "\uff61" <= character <= "\uff9f":
        return character
    parts = [_HALF_WIDTH.get(part, "") for part in unicodedata.normalize("NFD", character)]
    return "".join(parts) if all(parts) else ""


def narrow_votes(votes: dict[str, float]) -> dict[str, float]:
    """The votes for a glyph that fills one cell."""
    narrow: dict[str, float] = {}
    for character, vote in votes.items():
        if half := half_width(character)[:1]:
            narrow[half] = narrow.get(half, 0.0) + vote
    return narrow


def wide_votes(votes: dict[str, float]) -> dict[str, float]:
    """The votes for a glyph that fills two cells."""
    wide: dict[str, float] = {}
    for character, vote in votes.items():
        full = _FULL_WIDTH.get(character) or unicodedata.normalize("NFKC", character)[:1]
        full = character if full.isascii() else full
        wide[full] = wide.get(full, 0.0) + vote
        if character.isascii() and character not in "(),.:?!":
            # It may be two glyphs, of which the recogniser saw one.
            wide[UNKNOWN] = wide.get(UNKNOWN, 0.0) + vote
    return wide
