"""Put a page's marks in reading order: columns first, then rows.

A mark is a box (left, top, right, bottom): a character of a PDF, or a blot of ink in a picture.
`size` is the height of a capital in the same units.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Boxes = NDArray[np.float64]
Indices = NDArray[np.intp]
# Gives the first few characters of each row. A row is the indices of its marks.
HeadReader = Callable[[list[Indices]], list[str]]

LEFT, TOP, RIGHT, BOTTOM = range(4)
# OCR may give a letter for any digit but the first.
_NUMBER = r"\s*(?:\d[\dOo@BSlI|]{0,4}|[Il|][\dO@]{1,4})"
_KEYWORD = "if |for |on |let |dim |def |rem |print|input|read |data |next|go|while |end|return|stop"
_WORDS = rf" (?!{_KEYWORD})[a-z]+(?:,? [a-z]|[a-z]{{2}}$| $)"  # as in "120 of the fish"
NUMBERED = re.compile(rf"{_NUMBER}(?!{_WORDS})(?:[.,]?  |[・･]? |$|[A-Z'/*?])")
_STATEMENT = re.compile(rf"{_NUMBER} *(?:[A-Za-z'/*]|$)")
_PROSE = re.compile(r".*?(?:[a-z]{3}|[ぁ-鿿])")
_REMARK = re.compile(r"""\s*(?:['":]|REM)""", re.IGNORECASE)

_GUTTER_WIDTH = 1.6  # in sizes, as are the next three
_COLUMN_WIDTH = 9
_NARROW = 14  # room for little more than `1000 PRINT "`
_CELL = 0.4
_GUTTER_ROWS = 3
_MOST_TRIES = 4


class _Gutter(NamedTuple):
    rows: int
    x: float
    top: float
    bottom: float


def runs(mask: ArrayLike) -> Indices:
    """The start and the end of each run of true values."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def find_blocks(boxes: Boxes, size: float, heads: HeadReader) -> list[list[Indices]]:
    """The rows of each column or band of the page, in reading order."""
    blocks = []
    waiting = [np.arange(len(boxes))]
    while waiting:
        marks = waiting.pop()
        if parts := _split(boxes, marks, size, heads):
            waiting += reversed(parts)
        elif rows := find_rows(boxes, marks, size):
            blocks.append(rows)
    return blocks


def find_rows(boxes: Boxes, marks: Indices, size: float) -> list[Indices]:
    """The marks of each row from the top, each row's from the left."""
    if not len(marks):
        return []
    middles = (boxes[marks, TOP] + boxes[marks, BOTTOM]) / 2
    heights = boxes[marks, BOTTOM] - boxes[marks, TOP]
    letters = (heights > 0.55 * size) & (heights < 1.7 * size)
    centres = _with_missing(_centres(middles[letters], size))
    offsets = np.abs(middles[:, None] - np.append(centres, np.inf))
    nearest, apart = offsets.argmin(axis=1), offsets.min(axis=1) > 0.85 * size
    # What is far from every row makes rows of its own. It may be dust, so it claims nothing else.
    levels = np.append(centres, np.inf)[nearest]
    if apart.any():
        own = _centres(middles[apart], size)
        levels[apart] = own[np.abs(middles[apart, None] - own).argmin(axis=1)]
    rows = [marks[levels == level] for level in np.unique(levels)]
    return [row[np.argsort(boxes[row, LEFT], kind="stable")] for row in rows]


def _centres(middles: NDArray[np.float64], size: float) -> NDArray[np.float64]:
    """The heights at which marks gather. The fullest come first, and claim their surroundings."""
    rest, centres = np.sort(middles), []
    while len(rest):
        lows = np.searchsorted(rest, rest - 0.25 * size)
        highs = np.searchsorted(rest, rest + 0.25 * size)
        best = np.argmax(highs - lows)
        centres.append(np.median(rest[lows[best] : highs[best]]))
        rest = rest[np.abs(rest - centres[-1]) > 0.85 * size]
    return np.array(centres)


def _with_missing(centres: NDArray[np.float64]) -> NDArray[np.float64]:
    """Add the rows that even spacing leaves room for. A wrapped `";` has no letter to show it."""
    centres = np.sort(centres)
    steps = np.diff(centres)
    if len(steps) < 2:
        return centres
    usual = _usual_steps(steps)
    found = [centres, centres[:1] - usual[0], centres[-1:] + usual[-1]]
    for above, step, count in zip(centres, steps, steps / usual, strict=False):
        if 1.7 < count < 4.3 and abs(count - round(count)) < 0.3:
            found.append(above + step * np.arange(1, round(count)) / round(count))
    return np.concatenate(found)


def _usual_steps(steps: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each distance between two rows, that of close rows near it."""
    return np.array([np.percentile(steps[max(at - 5, 0) : at + 6], 30) for at in range(len(steps))])


def _split(boxes: Boxes, marks: Indices, size: float, heads: HeadReader) -> list[Indices]:
    """The parts above, left of, right of and below the best gutter. None if there is none."""
    x = (boxes[marks, LEFT] + boxes[marks, RIGHT]) / 2
    y = (boxes[marks, TOP] + boxes[marks, BOTTOM]) / 2
    tries = 0
    for gutter in _gutters(boxes[marks], size):
        beside = (y >= gutter.top) & (y < gutter.bottom)
        left, right = marks[beside & (x < gutter.x)], marks[beside & (x >= gutter.x)]
        if not (_is_column(boxes, left, size) and _is_column(boxes, right, size)):
            continue
        parts = [marks[y < gutter.top], left, right, marks[y >= gutter.bottom]]
        across = (gutter.x - boxes[:, LEFT].min()) / np.ptp(boxes[:, [LEFT, RIGHT]])
        rows = [find_rows(boxes, part, size) for part in parts]
        narrow = bool(np.ptp(boxes[left][:, [LEFT, RIGHT]]) < _NARROW * size)
        if not _cuts_listing(rows, heads, central=bool(0.44 < across < 0.58), narrow=narrow):
            return [part for part in parts if len(part)]
        tries += 1
        if tries == _MOST_TRIES:
            break
    return []


def _gutters(boxes: Boxes, size: float) -> list[_Gutter]:
    """White strips along whose right edge rows start, those with the most rows first."""
    cell, width = _CELL * size, round(_GUTTER_WIDTH / _CELL)
    boxes = boxes[(boxes[:, 2:] - boxes[:, :2]).max(axis=1) > 0.3 * size]
    if not len(boxes):
        return []
    origin = boxes[:, :2].min(axis=0)
    cells = ((boxes - np.tile(origin, 2)) / cell).astype(int)
    inked = np.zeros((cells[:, BOTTOM].max() + 1, cells[:, RIGHT].max() + 1), bool)
    for left, top, right, bottom in cells.tolist():
        inked[top : bottom + 1, left : right + 1] = True
    found: list[_Gutter] = []
    for x in range(round(_COLUMN_WIDTH / _CELL), inked.shape[1]):
        starts = np.asarray(inked[:, x : x + width].any(axis=1))
        for top, bottom in runs(~inked[:, x - width : x].any(axis=1)):
            rows = int(starts[top:bottom].sum() * _CELL / 1.4)
            if rows >= _GUTTER_ROWS:
                ends = origin[1] + np.array([top, bottom]) * cell
                found.append(_Gutter(rows, origin[0] + (x - 1) * cell, *ends))
    distinct: list[_Gutter] = []
    for gutter in sorted(found, reverse=True):
        if not any(_is_same(gutter, other, size) for other in distinct):
            distinct.append(gutter)
    return distinct


def _is_same(one: _Gutter, other: _Gutter, size: float) -> bool:
    return abs(one.x - other.x) < 3 * size and one.top < other.bottom and other.top < one.bottom


def _is_column(boxes: Boxes, marks: Indices, size: float) -> bool:
    """Whether these rows are too wide to be line numbers, or the edge of a frame of stars."""
    rows = find_rows(boxes, marks, size)
    inked = [(boxes[row, RIGHT] - boxes[row, LEFT]).sum() for row in rows]
    return len(rows) >= _GUTTER_ROWS and np.percentile(inked, 75) > 0.6 * _COLUMN_WIDTH * size


def _cuts_listing(
    parts: list[list[Indices]], heads: HeadReader, *, central: bool, narrow: bool
) -> bool:
    """Whether a gutter is only a gap that some lines share, as before remarks or in strings."""
    above, left, right, below = parts
    firsts = heads(_sample(left))
    if _share(NUMBERED, firsts) < 0.25:
        return False
    starts = heads(_sample(right))
    if _share(_REMARK, starts) >= 0.5:
        return True
    numbered = _share(_STATEMENT, starts) >= 0.25
    # Strings may start with numbers too, but these do not count on from the lines beside them.
    counts_on = numbered and (central or _usual_number(starts) > _usual_number(firsts))
    # A listing that goes on across the gutter is one column. Its lines may be wrapped.
    if _share(NUMBERED, heads(above[-3:] + below[:3])) >= 0.15:
        return len(left) < 25 or not counts_on
    if central or counts_on:
        return False
    return narrow or not (numbered or _share(_PROSE, starts) >= 0.4)


def _usual_number(texts: list[str]) -> float:
    """The median of the numbers that rows start with. A misread digit counts as 0."""
    found = (re.match(_NUMBER, text) for text in texts if _STATEMENT.match(text))
    return float(np.median([int(re.sub(r"\D", "0", each[0])) for each in found if each] or [0]))


def _sample(rows: list[Indices]) -> list[Indices]:
    """Rows are taken in pairs, as every other one may be the rest of a line."""
    return [row for at in range(0, len(rows), len(rows) // 4 + 2) for row in rows[at : at + 2]]


def _share(pattern: re.Pattern[str], texts: list[str]) -> float:
    return sum(pattern.match(text) is not None for text in texts) / max(len(texts), 1)


def spaced_rows(levels: list[float]) -> list[bool]:
    """For each row of a block, from its baseline: whether it has more than the usual gap above."""
    steps = np.diff(levels)
    return [False, *(steps > 1.4 * _usual_steps(steps)).tolist()]
