"""Cut a row out of its page as a strip: level, and of one height whatever the size of the print."""

from typing import NamedTuple

import cv2
import numpy as np

from asprinted.scan.ink import ERASED, Sheet
from asprinted.scan.layout import BOTTOM, LEFT, RIGHT, TOP, Boxes, Indices, runs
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


class _Line(NamedTuple):
    """A baseline as a polynomial in x, the x at which it is surest, and the height of capitals."""

    curve: Picture
    x: float
    height: float

    def level(self, x: float) -> float:
        return float(np.polyval(self.curve, x))


def cut_block(sheet: Sheet, rows: list[Indices]) -> list[Strip]:
    """The strips of one column's rows. Neighbours help to measure a row with few letters."""
    leads = np.pad([_lead_height(sheet, row) for row in rows], 1, "reflect")
    capitals = np.maximum(leads[1:-1], np.minimum(leads[:-2], leads[2:]))
    letters = [_letters(sheet, row, height) for row, height in zip(rows, capitals, strict=True)]
    lines = {at: _measure(sheet, rows[at], each) for at, each in enumerate(letters) if len(each)}
    # One or two marks may be brackets or quotes, unless they start a long row, as a number does.
    sure = {
        at: line for at, line in lines.items() if len(letters[at]) > 2 - (len(rows[at]) > 8)
    } or lines
    if not sure:
        return [cut_row(sheet, row) for row in rows]
    strips = []
    for at, row in enumerate(rows):
        near = {n: sure[n] for n in sorted(sure, key=lambda n: abs(n - at))[:5]}
        # Rows in small letters, or the prose beside a listing, must not shrink its capitals.
        heights = [each.height for each in near.values()]
        height = float(np.median([h for h in heights if h > 0.85 * capitals[at]] or heights))
        line = sure.get(at) or _expected(sheet, row, near, height, lines.get(at))
        strips.append(_cut(sheet, row, _sloped(sheet, row, line, list(near.values())), height))
    return strips


def cut_row(sheet: Sheet, row: Indices) -> Strip:
    """The strip of a row by itself."""
    letters = _letters(sheet, row, _lead_height(sheet, row))
    if not len(letters):
        return _cut(sheet, row, np.array([sheet.boxes[row, BOTTOM].max()]), sheet.size)
    line = _measure(sheet, row, letters)
    return _cut(sheet, row, line.curve, line.height)


def _expected(
    sheet: Sheet, row: Indices, near: dict[int, _Line], height: float, own: _Line | None
) -> _Line:
    """Where even spacing puts a row, unless it stands apart. `near` has the nearest row first."""
    left = sheet.boxes[row[0], LEFT]
    places = sorted(near)
    steps = np.diff([near[at].level(left) for at in places]) / np.diff(places)
    leading = float(np.median(steps)) if len(steps) else 1.6 * sheet.size
    level = next(iter(near.values())).level(left)
    middle = sheet.boxes[row][:, [TOP, BOTTOM]].mean() + 0.45 * height
    rows_away = round((middle - level) / leading)
    level += leading * rows_away
    if own and (abs(rows_away) != 1 or abs(own.level(left) - level) > 0.6 * height):
        return own
    return _Line(np.array([level]), left, height)


def _sloped(sheet: Sheet, row: Indices, line: _Line, near: list[_Line]) -> Picture:
    """A long rule of dots or stars has no letters to show its slope, and takes its neighbours'."""
    left, right = sheet.boxes[row[[0, -1]], LEFT]
    slopes = [np.polyval(np.polyder(each.curve), each.x) for each in near if len(each.curve) > 1]
    if len(line.curve) > 1 or right - left < 15 * sheet.size or not slopes:
        return line.curve
    slope = np.median(slopes)
    return np.array([slope, line.curve[0] - slope * line.x])


def _lead_height(sheet: Sheet, row: Indices) -> float:
    """The height of a row's first marks, which in a listing are digits."""
    heights = sheet.boxes[row, BOTTOM] - sheet.boxes[row, TOP]
    heights = heights[heights > 0.4 * sheet.size][:3]
    return float(np.median(heights)) if len(heights) else 0.0


def _letters(sheet: Sheet, row: Indices, capital: float) -> Boxes:
    """The marks of a row that can be trusted to stand on its baseline."""
    boxes = sheet.boxes[row]
    heights = boxes[:, BOTTOM] - boxes[:, TOP]
    boxes = boxes[(heights > 0.55 * sheet.size) & (heights < 1.8 * sheet.size)]
    if not len(boxes):
        return boxes
    # A run of stars or of equals signs stands above the baseline, and would outvote the letters.
    in_run = np.zeros(len(boxes), bool)
    heights = boxes[:, BOTTOM] - boxes[:, TOP]
    alike = np.abs(np.diff(boxes[:, [TOP, BOTTOM]], axis=0)).max(axis=1) <= 1 + sheet.size / 20
    for start, end in runs(alike & (heights[1:] < 0.85 * capital)):
        in_run[start : end + 1] |= end - start >= 5
    if in_run.mean() > 0.6:
        in_run |= heights < 0.85 * capital
    boxes = boxes[~in_run]
    # So does the stroke of a `!`.
    broad = boxes[:, RIGHT] - boxes[:, LEFT] > 0.3 * sheet.size
    return boxes[broad] if broad.sum() >= 4 else boxes


def _measure(sheet: Sheet, row: Indices, boxes: Boxes) -> _Line:
    x, bottoms = (boxes[:, LEFT] + boxes[:, RIGHT]) / 2, boxes[:, BOTTOM]
    curve = np.array([np.percentile(bottoms, 40)])
    for tolerance, degree in ((0.3, 1), (0.15, 2), (0.08, 2)):
        near = np.abs(bottoms - np.polyval(curve, x)) <= tolerance * sheet.size
        if near.sum() < 8 or np.ptp(x[near]) < 0.6 * np.ptp(sheet.boxes[row, LEFT]):
            break
        degree = min(degree, int(np.ptp(x[near]) / (15 * sheet.size)), int(near.sum() / 8))
        if degree:
            curve = np.polyfit(x[near], bottoms[near], degree)
    height = np.percentile(np.polyval(curve, x) - boxes[:, TOP], 75)
    return _Line(curve, float(np.median(x)), float(height))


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
