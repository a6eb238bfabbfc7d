"""A picture of a page as upright ink on even paper, and the blots that make up its text."""

from collections.abc import Callable
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from asprinted.scan.curl import flatten
from asprinted.scan.layout import Boxes, runs
from asprinted.scan.rows import Picture

Points = NDArray[np.float64]

ERASED = -1
_LARGEST_SIZE = 40  # pixels in a capital's height. More only costs time.
_SMALLEST_SIZE = 6
_MOST_BLOTS = 40_000
_MOST_SKEW = 15  # degrees


class Sheet(NamedTuple):
    """`labels` holds, for each pixel of a blot, its place in `boxes` plus one, or ERASED."""

    ink: Picture
    labels: Picture
    boxes: Boxes
    size: float


def straighten(grey: Picture) -> Sheet | None:
    """Undo uneven light, skew and keystone. None if the page has nothing like text on it."""
    ink = _ink_of(grey)
    if ink is None:
        return None
    levelling = _levelling(ink > 0.5)
    level = _warp((ink > 0.5).astype(np.uint8), levelling, cv2.INTER_NEAREST)
    size = _text_size(level)
    if size < _SMALLEST_SIZE:
        return None
    matrix = _plumbing(level, size) @ _framed(levelling, ink.shape)[0]
    if size > _LARGEST_SIZE:
        shrink = 0.8 * _LARGEST_SIZE / size
        ink = cv2.resize(ink, None, fx=shrink, fy=shrink, interpolation=cv2.INTER_AREA)
        scaling = np.diag([shrink, shrink, 1])
        matrix, size = scaling @ matrix @ np.linalg.inv(scaling), size * shrink
    sheet = _blots(_join_dots(_warp(ink, matrix, cv2.INTER_LINEAR), size), size)
    if sheet and (flat := flatten(sheet.ink, sheet.boxes, sheet.size)) is not None:
        return _blots(flat, size)
    return sheet


def _join_dots(ink: Picture, size: float) -> Picture:
    """Blur print that is in pieces, as a matrix printer's or a faint copy's is, into strokes."""
    stats = cv2.connectedComponentsWithStats((ink > 0.5).astype(np.uint8))[2][1:]
    pieces = stats[:, 2:4].max(axis=1) < 0.5 * size
    if stats[pieces, 4].sum() <= 0.25 * stats[:, 4].sum():
        return ink
    ink = cv2.GaussianBlur(ink, (0, 0), size / 20)
    inked = ink[ink > 0.1]
    return np.asarray((ink / np.percentile(inked, 75)).clip(0, 1)) if len(inked) else ink


def _ink_of(grey: Picture) -> Picture | None:
    if min(grey.shape) < 16:
        return None
    small = cv2.resize(grey, None, fx=1 / 8, fy=1 / 8, interpolation=cv2.INTER_AREA)
    reach = max(9, max(small.shape) // 40)
    paper = cv2.morphologyEx(small, cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8))
    paper = cv2.resize(cv2.blur(paper, (3, 3)), grey.shape[::-1])
    dark = 255 - cv2.divide(grey, np.maximum(paper, 48), scale=255)
    dark[paper < 48] = 0  # the table under a photographed page, or a scanner's lid
    threshold, _ = cv2.threshold(dark, 0, 1, cv2.THRESH_OTSU)
    sample = dark.ravel()[::7]
    inked = sample[sample > threshold]
    if len(inked) < 10:
        return None
    floor, full = float(np.median(sample)) + 8, float(np.percentile(inked, 70))
    if full - floor < 24:
        return None
    ink: Picture = ((dark.astype(np.float32) - floor) / (full - floor)).clip(0, 1)
    return ink


def _levelling(inked: Picture) -> Points:
    """The transform that makes rows level, even where they meet at a vanishing point."""
    y, x = (axis.astype(float) for axis in np.nonzero(inked))
    chosen = np.random.default_rng(0).permutation(len(x))[:30_000]
    middle = x.mean(), y.mean()
    x, y = x[chosen] - middle[0], y[chosen] - middle[1]
    reach = max(np.abs(y).max(), 1.0)
    unit = max(inked.shape) / 3000

    def sharpness(degrees: float, fan: float, strips: int, grain: float) -> float:
        # Strips count separately, because the rows of two columns need not line up.
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        along = x * cos + y * sin
        across = (y * cos - x * sin) / (1 + np.radians(fan) / reach * along).clip(0.2)
        strip = ((x - x.min()) * strips / (np.ptp(x) + 1)).astype(int)
        bins = ((across - across.min()) / (grain * unit)).astype(int)
        counts = np.bincount(bins * strips + strip)
        return float(counts @ counts)

    angle = _best(lambda a: sharpness(a, 0, 4, 6), 0, _MOST_SKEW, 0.4)
    fan = _best(lambda f: sharpness(angle, f, 4, 4), 0, 6, 0.3)
    for span in (0.6, 0.15):
        angle = _best(lambda a: sharpness(a, fan, 2, 1.5), angle, span, span / 8)  # noqa: B023
        fan = _best(lambda f: sharpness(angle, f, 2, 1.5), fan, span, span / 8)  # noqa: B023
    if sharpness(angle, fan, 2, 1.5) < 1.01 * sharpness(angle, 0, 2, 1.5):
        fan = 0
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    # A few long rows cannot show a vanishing point, and must not stretch the page.
    tilt = np.clip(np.radians(fan) / reach, -0.4 / inked.shape[1], 0.4 / inked.shape[1])
    turn = np.array([[cos, sin, 0], [-sin, cos, 0], [tilt * cos, tilt * sin, 1]])
    return np.asarray(turn @ _shift(-middle[0], -middle[1]))


def _best(score: Callable[[float], float], around: float, span: float, step: float) -> float:
    offsets = sorted(np.arange(-span, span + step / 2, step), key=abs)
    return float(max((around + offset for offset in offsets), key=score))


def _plumbing(level: Picture, size: float) -> Points:
    """The transform that makes margins upright, found from where the rows start."""
    gap = np.ones((1, round(2.5 * size)), np.uint8)
    stats = cv2.connectedComponentsWithStats(cv2.dilate(level, gap))[2][1:].astype(float)
    left, top, width, height = stats[:, :4].T
    rows = (height > 0.6 * size) & (height < 2 * size) & (width > 5 * size)
    if not 6 <= rows.sum() <= 3000:
        return np.eye(3)
    x, y = left[rows], top[rows]
    middle = np.percentile(x, 10), y.mean()
    x, y = x - middle[0], y - middle[1]

    def alignment(lean: float, fan: float, reach: float = np.inf) -> float:
        starts = np.sort(((x - lean * y) / (1 + fan * y))[x < reach])
        pairs = sum(np.searchsorted(starts, starts + size * near).sum() for near in (0.1, 0.2, 0.4))
        pairs -= 3 * len(starts) * (len(starts) + 1) // 2
        # Without good evidence, the page is only turned.
        return float(pairs * (1 - 2 * abs(lean) - 1.5 * abs(fan) * level.shape[0]))

    step = 0.1 * size / (np.ptp(y) + size)
    lean = _best(lambda value: alignment(value, 0, level.shape[1] / 5), 0, 0.15, step)
    fan = _best(lambda value: alignment(lean, value), 0, 0.3 / level.shape[0], step / 1000)
    lean = _best(lambda value: alignment(value, fan), lean, 8 * step, step / 2)
    upright = np.array([[1, -lean, 0], [0, 1, 0], [0, fan, 1]])
    return np.asarray(upright @ _shift(-middle[0], -middle[1]))


def _shift(x: float, y: float) -> Points:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], float)


def _framed(matrix: Points, shape: tuple[int, ...]) -> tuple[Points, tuple[int, int]]:
    """The transform, moved so that the whole picture stays in view, and the new picture's size."""
    height, width = shape
    corners = matrix @ np.array([[0, width, 0, width], [0, 0, height, height], [1, 1, 1, 1]])
    corners = corners[:2] / corners[2]
    low = np.floor(corners.min(axis=1))
    wide, high = np.minimum(corners.max(axis=1) - low, 2 * max(shape)).astype(int) + 1
    return _shift(*-low) @ matrix, (int(wide), int(high))


def _warp(picture: Picture, matrix: Points, method: int) -> Picture:
    return cv2.warpPerspective(picture, *_framed(matrix, picture.shape), flags=method)


def _text_size(level: Picture) -> float:
    """The usual height of a row's ink. Narrow strips are measured, as they cross no gutter."""
    heights: list[int] = []
    for strip in np.array_split(level, 16, axis=1):
        # The dots of a matrix printer may not touch.
        inked = np.convolve(strip.sum(axis=1) > 1, [1, 1, 1], "same") > 0
        heights += [end - start - 2 for start, end in runs(inked) if end - start > _SMALLEST_SIZE]
    return float(np.percentile(heights, 40)) if heights else 0.0


def _blots(ink: Picture, size: float) -> Sheet | None:
    reach = max(1, round(size / 10))
    inked = (ink > 0.36).astype(np.uint8)
    joined = cv2.morphologyEx(inked, cv2.MORPH_CLOSE, np.ones((reach | 1, 1), np.uint8))
    _, labels, stats, _ = cv2.connectedComponentsWithStats(joined)
    left, top, width, height, area = stats.T
    # Frames, figures and pen strokes go, and so do the holes along the edges of fanfold paper.
    at_edge = np.abs((left + width / 2) / ink.shape[1] - 0.5) > 0.4
    hole = at_edge & (height > 1.45 * size) & (np.abs(width / height - 1) < 0.15)
    erased = (height > 3.5 * size) | hole
    kept = ~erased & (area > (size / 14) ** 2)
    erased[0] = kept[0] = False
    if erased.any():
        ink[cv2.dilate(erased[labels].astype(np.uint8), np.ones((3, 3), np.uint8)) > 0] = 0
    if kept.sum() > _MOST_BLOTS:  # the dots of a photograph
        kept &= area > np.sort(area[kept])[-_MOST_BLOTS]
    if not kept.any():
        return None
    boxes = np.stack([left, top, left + width, top + height], axis=1)[kept].astype(float)
    heights = height[kept & (height > 0.5 * size) & (height < 1.5 * size)]
    if len(heights) > 10:
        size = float(np.percentile(heights, 75))
    return Sheet(ink, (np.cumsum(kept) * kept - erased).astype(np.int32)[labels], boxes, size)
