"""What reading a page gives: rows of glyphs. Glyphs that look alike share one shape."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Picture = NDArray[Any]  # by rows; ink runs from 0 for paper to 1
Grey = NDArray[np.uint8]  # a page's pixels by rows, with 255 for white

UNKNOWN = "\ufffd"  # the reading of a glyph that nothing could be made of
PLAIN_WIDTH = 0.23  # in capitals: the most for an upright stroke without serifs


class Extent(NamedTuple):
    """Where a glyph's ink is, in heights of a capital. The baseline is 0, and up is positive."""

    top: float
    bottom: float
    width: float
    low_gap: float = 0.0  # how far the ink fails just above its foot, as in `!`: from 0 to 1
    high_gap: float = 0.0  # and just below its head, as in `i`

    @property
    def is_speck(self) -> bool:
        """Whether it is as small as a full stop, or as dust."""
        return max(self.top - self.bottom, self.width) < 0.34


@dataclass(eq=False)
class Shape:
    """Glyphs that look alike, and so must be read alike.

    `votes` gives each reading's share of the recogniser's belief. `distances` has the commoner
    shapes that are nearest, in units of the difference between two prints of one glyph. `rank` is
    0 for the commonest shape of the page. A `spoilt` one is its nearest with a blot or a gap.
    `guess` is the best reading by all its looks, once they have been weighed.
    """

    votes: dict[str, float]
    count: int = 1
    extent: Extent | None = None
    distances: dict["Shape", float] = field(default_factory=dict)
    rank: int = 0
    spoilt: bool = False
    certain: bool = False
    guess: str = ""

    @property
    def likeliest(self) -> str:
        return max(self.votes, key=self.votes.__getitem__)


@cache
def known(text: str) -> Shape:
    """The shape of a character that needs no reading."""
    return Shape({text: 1.0}, certain=True)


class Glyph(NamedTuple):
    """`left` and `right` are in pixels of its row's picture. `seen` is how it was read alone."""

    shape: Shape
    left: int = 0
    right: int = 0
    seen: str = ""


def text_of(glyphs: list[Glyph]) -> str:
    """The reading by looks alone."""
    return "".join(glyph.shape.guess or glyph.shape.likeliest for glyph in glyphs)


class Place(NamedTuple):
    """`page` counts from 1 in its file, and `block` counts the page's columns and bands."""

    file: str
    page: int
    block: int


@dataclass(eq=False)
class Row:
    """One row of print. A row far from any numbered one is not read, and has no glyphs.

    `start` and `end` are its ends, in widths of a character from the left of the page.
    `spaced` says that there is a gap above it, and `foreign` that its typeface is not that of
    the numbered rows. A stroke crosses a `defaced` row. `picture` is a PNG, if one was asked for.
    """

    place: Place
    glyphs: list[Glyph]
    start: float = 0.0
    end: float = 0.0
    fixed_pitch: bool = True
    spaced: bool = False
    foreign: bool = False
    defaced: bool = False
    picture: bytes = b""

    @property
    def text(self) -> str:
        return text_of(self.glyphs)


class Page(NamedTuple):
    """`rows` are its visible text, and `hidden` the OCR text under its picture.

    `picture` gives its grey pixels. It is None if the visible text is all that there is to read.
    """

    place: Place
    rows: list[Row]
    hidden: list[Row]
    picture: Callable[[], Grey] | None
