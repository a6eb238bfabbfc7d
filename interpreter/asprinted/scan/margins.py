"""Trim rows of the dust that lies beside them, and drop the rows that are only dust."""

from collections.abc import Sequence

import numpy as np

from asprinted.scan.ink import Sheet
from asprinted.scan.layout import LEFT, RIGHT, Indices

_SMALL = 0.28  # in sizes, as are the others
_FAR = 2.0
_IN_CELL = -0.2, 0.6  # where a stop or a colon begins, from the left of its cell


def printed_rows(sheet: Sheet, rows: list[Indices]) -> list[Indices]:
    """The rows of one column, trimmed. A printer's cut may leave a stop alone on either side."""
    trimmed = [without_dust(sheet, row) for row in rows]
    starts = {at: sheet.boxes[row[0], LEFT] for at, row in enumerate(trimmed) if len(row)}
    ends = {at: sheet.boxes[trimmed[at], RIGHT].max() for at in starts}
    for at, row in enumerate(rows):
        near = [other for other in range(at - 8, at + 9) if other in starts]
        edge = max((ends[each] for each in near), default=0)
        cells = []
        if ends.get(at - 1, 0) > edge - 3 * sheet.size and near:
            cells.append(float(np.percentile([starts[each] for each in near], 25)))
        if at in ends and sum(ends[each] > edge - sheet.size / 2 for each in near) > 1:
            cells.append(edge - 0.7 * sheet.size)
        trimmed[at] = without_dust(sheet, row, cells)
    return [row for row in trimmed if len(row)]


def without_dust(sheet: Sheet, row: Indices, cells: Sequence[float] = ()) -> Indices:
    """A row from its first mark of print to its last. Any mark counts in cells that start here."""
    marks, size = sheet.boxes[row], sheet.size
    gaps = marks[1:, LEFT] - np.maximum.accumulate(marks[:-1, RIGHT])
    pieces = np.split(np.arange(len(row)), np.flatnonzero(gaps > _FAR * size) + 1)
    indents = (marks[:, LEFT, None] - np.array(cells)) / size
    printed = (marks[:, 2:] - marks[:, :2]).max(axis=1) > _SMALL * size
    printed |= ((indents > _IN_CELL[0]) & (indents < _IN_CELL[1])).any(axis=1)
    # Dust comes singly, and the dots of a colon or a leader do not.
    kept = [piece for piece in pieces if printed[piece].any() or _is_pattern(marks[piece], size)]
    return row[kept[0][0] : kept[-1][-1] + 1] if kept else row[:0]


def _is_pattern(marks: np.ndarray, size: float) -> bool:
    return len(marks) > 2 or (len(marks) == 2 and np.ptp(marks[:, :2], axis=0).min() < 0.1 * size)
