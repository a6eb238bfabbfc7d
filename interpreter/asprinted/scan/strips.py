"""Cut a row out of its page as a strip: level, and of one height whatever the size of the print."""

from typing import NamedTuple

import cv2
import numpy as np

from asprinted.scan.ink import ERASED, Sheet
from asprinted.scan.layout import BOTTOM, LEFT, RIGHT, TOP, Indices
from asprinted.scan.rows import Picture

HEIGHT = 48  # what the recogniser takes
BASELINE = 37
CAPITAL = 28
MARGIN = 28


class Strip(NamedTuple):
    """`x` and `y` are the page's place for its left end on the baseline. `zoom` is its scale.

    `defaced` says that a stroke which crossed the row was erased, perhaps with some of its glyphs.
    """

    ink: Picture
    x: float
    y: float
    zoom: float
    defaced: bool = False


def cut_block(sheet: Sheet, rows: list[Indices]) -> list[Strip]:
    """The strips of one column's rows. Neighbours help to measure a row with few letters."""
    measured = [_measure(sheet, row) for row in rows]
    lettered = [(at, found) for at, found in enumerate(measured) if found]
    if not lettered:
        return [cut_row(sheet, row) for row in rows]
    places = np.array([at for at, _ in lettered])
    heights = np.array([height for _, (_, height) in lettered])
    levels = np.array(
        [np.polyval(curve, sheet.boxes[rows[at][0], LEFT]) for at, (curve, _) in lettered]
    )
    leading = float(np.median(np.diff(levels))) if len(levels) > 1 else 1.6 * sheet.size
    strips = []
    for at, (row, found) in enumerate(zip(rows, measured, strict=True)):
        near = np.argsort(np.abs(places - at), kind="stable")[:5]
        height = float(np.median(heights[near]))
        middle = sheet.boxes[row][:, [TOP, BOTTOM]].mean() + height / 2
        expected = levels[near[0]] + leading * round((middle - levels[near[0]]) / leading)
        curve = found[0] if found else np.array([expected])
        strips.append(_cut(sheet, row, curve, height))
    return strips


def cut_row(sheet: Sheet, row: Indices) -> Strip:
    """The strip of a row by itself."""
    lowest = np.array([sheet.boxes[row, BOTTOM].max()])
    return _cut(sheet, row, *(_measure(sheet, row) or (lowest, sheet.size)))


def _measure(sheet: Sheet, row: Indices) -> tuple[Picture, float] | None:
    """The baseline as a polynomial in x, and the height of capitals. None without letters."""
    boxes = sheet.boxes[row]
    heights = boxes[:, BOTTOM] - boxes[:, TOP]
    boxes = boxes[(heights > 0.55 * sheet.size) & (heights < 1.8 * sheet.size)]
    # A run of stars or of equals signs stands above the baseline, and would outvote the letters.
    sizes = boxes[:, 2:] - boxes[:, :2]
    repeats = (
        np.abs(np.diff(sizes, axis=0, prepend=np.zeros((1, 2)))).max(axis=1) <= 1 + sheet.size / 20
    )
    repeats &= sizes[:, 1] < 0.88 * sheet.size
    in_run = np.convolve(np.pad(repeats, 2), np.ones(5), "valid") >= 4 if len(boxes) else repeats
    boxes = boxes[~in_run]
    # So does the stroke of a `!`.
    broad = boxes[:, RIGHT] - boxes[:, LEFT] > 0.3 * sheet.size
    if broad.sum() >= 4:
        boxes = boxes[broad]
    if len(boxes) <= 3 * in_run.any():
        return None
    x, bottoms = (boxes[:, LEFT] + boxes[:, RIGHT]) / 2, boxes[:, BOTTOM]
    curve = np.array([np.percentile(bottoms, 40)])
    for tolerance, degree in ((0.3, 1), (0.15, 2), (0.08, 2)):
        near = np.abs(bottoms - np.polyval(curve, x)) <= tolerance * sheet.size
        if near.sum() < 8 or np.ptp(x[near]) < 0.6 * np.ptp(sheet.boxes[row, LEFT]):
            break
        degree = min(degree, int(np.ptp(x[near]) / (15 * sheet.size)), int(near.sum() / 8))
        if degree:
            curve = np.polyfit(x[near], bottoms[near], degree)
    return curve, float(np.percentile(np.polyval(curve, x) - boxes[:, TOP], 75))


def _cut(sheet: Sheet, row: Indices, curve: Picture, height: float) -> Strip:
    zoom = CAPITAL / max(height, 0.5 * sheet.size)
    left = sheet.boxes[row, LEFT].min() - MARGIN / zoom
    width = round((sheet.boxes[row, RIGHT].max() - left) * zoom) + MARGIN
    x = left + np.arange(width) / zoom
    baseline = np.polyval(curve, x)
    y = baseline + (np.arange(HEIGHT)[:, None] - BASELINE) / zoom
    grid = np.broadcast_to(x, y.shape).astype(np.float32), y.astype(np.float32)
    ink = cv2.remap(sheet.ink, *grid, cv2.INTER_LINEAR)
    labels = sheet.labels[
        y.round().astype(int).clip(0, sheet.labels.shape[0] - 1),
        x.round().astype(int).clip(0, sheet.labels.shape[1] - 1),
    ]
    defaced = bool(
        (labels[BASELINE - CAPITAL : BASELINE, MARGIN // 2 : -MARGIN // 2] == ERASED).any()
    )
    labels = labels.clip(0)
    # A blot that joins two rows belongs to both.
    own = np.append(False, sheet.boxes[:, BOTTOM] - sheet.boxes[:, TOP] > 1.8 * sheet.size)
    own[row + 1] = True
    near_own, near_other = (
        cv2.dilate(mask.astype(np.uint8), np.ones((7, 7), np.uint8)) > 0
        for mask in (own[labels], ~own[labels] & (labels > 0))
    )
    # Thin marks may be too faint to have made a blot.
    faint = cv2.dilate((ink > 0.25).astype(np.uint8), np.ones((3, 3), np.uint8)) > 0
    faint[: BASELINE - CAPITAL - 3] = faint[BASELINE + 4 :] = False
    ink *= near_own | (faint & ~near_other)
    return Strip(ink, float(left), float(baseline[0]), zoom, defaced)
