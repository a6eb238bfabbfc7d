"""Small pictures of glyphs, all at one scale and centred, so that they can be compared."""

from typing import NamedTuple

import cv2
import numpy as np
from scipy.stats import siegelslopes

from asprinted.scan import strokes
from asprinted.scan.cells import Cell, Reading
from asprinted.scan.grid import Pitch
from asprinted.scan.rows import Extent, Picture
from asprinted.scan.strips import BASELINE, CAPITAL

_CAPITAL = 16  # pixels in a print
SIZE = (22, 26)
_BLUR = 1.3  # pixels of a strip
_FULL_HEIGHT = frozenset("ABCDEFGHIKLMNOPRSTUVWXYZ0123456789")


class Print(NamedTuple):
    """`level` is the height of the ink's centre above the baseline, in capitals.

    `length` is that of a plain stroke, and NaN for other glyphs.
    """

    pixels: Picture
    level: float
    extent: Extent
    length: float


def take_prints(
    rows: list[Reading], cells: list[list[Cell]], pitch: Pitch | None
) -> list[list[Print]]:
    """A print of each cell, for rows of one typeface."""
    bounds = [[_bounds(row, cell) for cell in each] for row, each in zip(rows, cells, strict=True)]
    capitals = [
        np.array([box for box, cell in zip(boxes, each, strict=True) if _is_capital(cell, box)])
        for boxes, each in zip(bounds, cells, strict=True)
    ]
    heights = _capital_heights(rows, capitals)
    prints = []
    for row, each, boxes, letters, height in zip(
        rows, cells, bounds, capitals, heights, strict=True
    ):
        tall = height * row.strip.zoom
        broad = tall
        if pitch:
            broad = pitch.at(row.strip.y) / pitch.middle * np.median(heights) * row.strip.zoom
        prints.append(
            [
                _print(row, cell, box, _baseline(letters, cell), (broad, tall))
                for cell, box in zip(each, boxes, strict=True)
            ]
        )
    return prints


def _is_capital(cell: Cell, box: tuple[int, int, int, int]) -> bool:
    return cell.weight > 0.5 and cell.likeliest in _FULL_HEIGHT and box[3] - box[1] > 0.7 * CAPITAL


def _bounds(row: Reading, cell: Cell) -> tuple[int, int, int, int]:
    """The left, top, right and bottom of a cell's ink, without specks that lie apart."""
    ink = row.strip.ink[:, cell.left : cell.right]
    if not ink.size:
        return cell.left, BASELINE - CAPITAL, cell.right, BASELINE
    inked = (ink > 0.5 * ink.max()).astype(np.uint8)
    stats = cv2.connectedComponentsWithStats(inked)[2][1:]
    if not len(stats):
        return cell.left, BASELINE - CAPITAL, cell.right, BASELINE
    main = stats[stats[:, 4].argmax()]
    # The dot of an `i` or a `!` is small too, but it is in line with the rest.
    in_line = (stats[:, 0] < main[0] + main[2]) & (stats[:, 0] + stats[:, 2] > main[0])
    left, top, width, height, _ = stats[stats[:, 4] >= np.where(in_line, 0.04, 0.12) * main[4]].T
    return cell.left + left.min(), top.min(), cell.left + (left + width).max(), (top + height).max()


def _capital_heights(rows: list[Reading], capitals: list[Picture]) -> Picture:
    """Each row's height of capitals in the page's pixels, from a straight line through them all."""
    levels = np.array([row.strip.y for row in rows])
    measured = [
        (
            row.strip.y,
            np.mean(np.percentile(boxes[:, 3] - boxes[:, 1], (30, 50, 70))) / row.strip.zoom,
        )
        for row, boxes in zip(rows, capitals, strict=True)
        if len(boxes) >= 2
    ]
    if not measured:
        return np.array([CAPITAL / row.strip.zoom for row in rows])
    y, heights = np.array(measured).T
    if len(measured) < 12 or not np.ptp(y):
        return np.full(len(rows), np.median(heights))
    slope, start = siegelslopes(heights, y)
    fitted: Picture = (start + slope * levels).clip(heights.min(), heights.max())
    return fitted


def _baseline(capitals: Picture, cell: Cell) -> float:
    if not len(capitals):
        return BASELINE
    nearest = np.argsort(np.abs(capitals[:, 0] - cell.left))[:9]
    return float(np.sort(capitals[nearest, 3])[len(nearest) // 2])


def _print(
    row: Reading,
    cell: Cell,
    box: tuple[int, int, int, int],
    baseline: float,
    capital: tuple[float, float],
) -> Print:
    left, top, right, bottom = box
    sizes = np.array([baseline - top, baseline - bottom, right - left]) / capital[1]
    extent = Extent._make([*sizes.tolist(), *strokes.gaps(row.strip.ink[top:bottom, left:right])])
    length = strokes.length(row.strip.ink, box) / capital[1]
    ink = row.strip.ink[
        max(top - 3, 0) : bottom + 3, max(left - 3, cell.left) : min(right + 3, cell.right)
    ]
    ink = cv2.GaussianBlur(np.pad(ink, 4), (0, 0), _BLUR)
    moments = cv2.moments(ink)
    mass = moments["m00"] or 1.0
    x, y = moments["m10"] / mass, moments["m01"] / mass
    across, down = _CAPITAL / capital[0], _CAPITAL / capital[1]
    move = np.array([[across, 0, SIZE[0] / 2 - across * x], [0, down, SIZE[1] / 2 - down * y]])
    level = (baseline - (max(top - 3, 0) + y - 4)) / capital[1]
    return Print(cv2.warpAffine(ink, move, SIZE).ravel(), level, extent, length)
