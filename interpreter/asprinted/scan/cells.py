"""One glyph's part of a strip, and what the recogniser made of it."""

from dataclasses import dataclass
from typing import NamedTuple

from asprinted.scan.recogniser import Frames, Token
from asprinted.scan.strips import Strip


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
