"""A listing as read from a PDF or a picture. Every command may import this: it is light."""

import heapq
import re
from collections.abc import Iterator
from typing import NamedTuple


class Doubt(NamedTuple):
    """`text[start:end]` of a line may be wrong. `alternatives` may stand there, likeliest first."""

    start: int
    end: int
    alternatives: tuple[str, ...]
    reason: str


class Choice(NamedTuple):
    """Another reading of `text[start:end]`. `cost` is the log of the odds against it."""

    cost: float
    start: int
    end: int
    text: str


class RowPicture(NamedTuple):
    """A printed row as a PNG. `spans` has each glyph's offset in the text, left and right."""

    png: bytes
    spans: tuple[tuple[int, int, int], ...]


class ScannedLine(NamedTuple):
    """One BASIC line with its number, and its wrapped rows joined.

    K-BASIC's unnumbered rows follow after "\\n". `page` counts from 1 in `file`.
    """

    text: str
    page: int
    doubts: tuple[Doubt, ...] = ()
    file: str = ""
    choices: tuple[Choice, ...] = ()
    pictures: tuple[RowPicture, ...] = ()

    @property
    def number(self) -> int | None:
        found = re.match(r"[0-9]+", self.text)
        return int(found[0]) if found else None

    def readings(self, limit: int = 1000) -> Iterator[str]:
        """Other texts that the line may have, likeliest first."""
        choices = sorted(self.choices)
        waiting: list[tuple[float, tuple[int, ...]]] = [(choices[0].cost, (0,))] if choices else []
        # Sets of choices come in order of cost, if each leads to its two next dearer ones.
        for _ in range(20 * limit):
            if not waiting or not limit:
                return
            cost, taken = heapq.heappop(waiting)
            if (following := taken[-1] + 1) < len(choices):
                more = cost + choices[following].cost
                heapq.heappush(waiting, (more, (*taken, following)))
                heapq.heappush(waiting, (more - choices[taken[-1]].cost, (*taken[:-1], following)))
            changes = sorted((choices[at][1:] for at in taken), reverse=True)
            if len({change[:2] for change in changes}) == len(changes):
                text = self.text
                for start, end, new in changes:
                    text = text[:start] + new + text[end:]
                limit -= 1
                yield text


class ScannedListing(NamedTuple):
    """`notes` say what was left out. `problems` are reasons to believe that lines are missing."""

    name: str
    lines: tuple[ScannedLine, ...]
    notes: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        return "".join(f"{line.text}\n" for line in self.lines)

    @property
    def doubtful(self) -> tuple[ScannedLine, ...]:
        return tuple(line for line in self.lines if line.doubts)
