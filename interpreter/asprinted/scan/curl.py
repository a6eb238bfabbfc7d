"""Flatten the rows of a page that curls, as one near a book's spine does."""

import cv2
import numpy as np
from numpy.polynomial.legendre import legvander2d
from scipy.spatial import KDTree

from asprinted.scan.layout import BOTTOM, LEFT, RIGHT, TOP, Boxes
from asprinted.scan.rows import Picture

_DEGREES = [5, 2]  # along a row, and down the page
_FEWEST_PAIRS = 300
_HARMLESS = 0.4  # of a capital's height. A strip follows so slight a bend by itself.


def flatten(ink: Picture, boxes: Boxes, size: float) -> Picture | None:
    """The ink, moved up or down so that neighbouring letters stand level. None if they do."""
    boxes = boxes[np.abs((boxes[:, BOTTOM] - boxes[:, TOP]) / size - 1) < 0.35]
    x, y = (boxes[:, LEFT] + boxes[:, RIGHT]) / 2, boxes[:, BOTTOM]
    if len(boxes) < _FEWEST_PAIRS / 4:
        return None
    heights = y - boxes[:, TOP]
    near = KDTree(np.stack([x / 4, y / 0.45, heights / 0.1], axis=1) / size)
    first, second = near.query_pairs(1, p=np.inf, output_type="ndarray").T
    if len(first) < _FEWEST_PAIRS:
        return None

    def terms(across: Picture, down: Picture) -> Picture:
        # Beyond the text, the bend stays as it is at its edge.
        u = np.interp(across, (x.min(), x.max()), (-1, 1))
        v = np.interp(down, (y.min(), y.max() + 1), (-1, 1))
        return np.asarray(legvander2d(u, v, _DEGREES)[..., _DEGREES[1] + 1 :])

    basis = terms(x, y)
    design, steps = basis[first] - basis[second], y[first] - y[second]
    weights = np.ones(len(steps))
    for _ in range(5):
        weighted = design.T * weights
        bend = np.linalg.solve(weighted @ design + 0.2 * np.eye(len(weighted)), weighted @ steps)
        weights = 1 / (1 + ((steps - design @ bend) / (0.06 * size)) ** 2)
    if np.ptp(np.percentile(basis @ bend, (1, 99))) < _HARMLESS * size:
        return None
    rows, columns = ink.shape
    coarse = terms(*np.meshgrid(np.linspace(0, columns, 200), np.linspace(0, rows, 50))) @ bend
    across, down = np.meshgrid(*(np.arange(count, dtype=np.float32) for count in (columns, rows)))
    down += cv2.resize(coarse.astype(np.float32), (columns, rows))
    return cv2.remap(ink, across, down, cv2.INTER_LINEAR)
