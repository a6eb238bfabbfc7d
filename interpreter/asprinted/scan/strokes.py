"""Tell plain upright strokes apart: in a face without serifs, `I`, `l`, `i` and `!` are all one.

They differ by a small gap, or by a fifteenth of their length, and a print is too coarse for either.
"""

import numpy as np
from scipy.signal import find_peaks

from asprinted.scan.rows import PLAIN_WIDTH, Picture
from asprinted.scan.strips import CAPITAL

_VALLEY = 1.6  # how many times denser the values are on both sides of a cut


def gaps(ink: Picture) -> tuple[float, float]:
    """How far a stroke's ink fails above its foot and below its head, from 0 to 1."""
    if len(ink) < 0.7 * CAPITAL or not 0 < ink.shape[1] < 0.35 * CAPITAL:
        return 0.0, 0.0
    rows = np.arange(len(ink)) / len(ink)
    darkest, total = ink.max(axis=1), ink.sum(axis=1)
    # The stem of a `!` tapers, so only its darkest ink shows the gap.
    low = darkest[(rows > 0.58) & (rows < 0.86)].min() / max(np.median(darkest), 0.01)
    high = total[(rows > 0.1) & (rows < 0.4)].min() / max(np.median(total), 0.01)
    return max(float(1 - low), 0.0), max(float(1 - high), 0.0)


def length(ink: Picture, box: tuple[int, int, int, int]) -> float:
    """A plain stroke's length to a fraction of a pixel, or NaN for any other glyph."""
    left, top, right, bottom = box
    if bottom - top < 0.75 * CAPITAL or not 0 < right - left < PLAIN_WIDTH * CAPITAL:
        return np.nan
    profile = ink[:, max(left - 2, 0) : right + 2].sum(axis=1)
    profile = (profile / max(np.median(profile[top:bottom]), 0.01)).clip(0, 1)
    profile[top + 1 : bottom - 1] = 1
    return float(profile[max(top - 2, 0) : bottom + 2].sum())


def classes_of(values: Picture, noise: float) -> tuple[Picture, Picture]:
    """Each value as the mean of its class, and whether it lies where two classes meet.

    They meet where few values lie. NaN stays NaN.
    """
    known = values[np.isfinite(values)]
    if not len(known):
        return values, np.zeros(len(values), bool)
    places = np.arange(known.min(), known.max() + noise / 8, noise / 4)
    density = np.exp(-(((places[:, None] - known) / noise) ** 2) / 2).sum(axis=1)
    valleys, _ = find_peaks(-np.log(density + 1e-9), prominence=np.log(_VALLEY))
    classes = np.where(np.isfinite(values), np.searchsorted(places[valleys], values), -1)
    means = values.copy()
    for each in np.unique(classes):
        means[classes == each] = values[classes == each].mean()
    return means, (np.abs(values[:, None] - places[valleys]) < 1.2 * noise).any(axis=1)
