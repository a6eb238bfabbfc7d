"""Tell dust from print: it has less ink than the page's full stops, or stands where none can."""

from typing import NamedTuple

import cv2
import numpy as np

from asprinted.scan.cells import Cell, Reading, shares
from asprinted.scan.prints import Print
from asprinted.scan.rows import Extent, Picture
from asprinted.scan.strips import CAPITAL

_INKED = 0.3
_STOPS = {".": 1.0, ":": 2.0, ",": 2.0, ";": 3.0}  # the most ink of each, in full stops
_DOTTED = frozenset("ij!?l1I|")  # with a dot lighter than a stop, or read for one that has
_IN_PIECES = frozenset(':;"%')
_LIGHT, _LIGHT_BESIDE = 0.62, 0.8  # of a stop's ink: in any cell, and beside a glyph of one piece
_FLAKY = 0.05  # the share of glyphs with a loose piece at which it is the print that is broken


class _Speck(NamedTuple):
    cell: Cell
    label: int
    weight: float
    alone: bool


def wipe(rows: list[Reading], cells: list[list[Cell]]) -> list[Reading]:
    """The rows of one typeface without the dust beside their glyphs.

    A cell that holds only dust keeps its ink, and votes for a blank.
    """
    stop = _stop_ink(rows, cells)
    if not stop:
        return rows
    found = [_specks(row.strip.ink, each, stop) for row, each in zip(rows, cells, strict=True)]
    if sum(len(specks) for _, specks in found) > 3 + _FLAKY * sum(map(len, cells)):
        return rows
    wiped = []
    for row, (labels, specks) in zip(rows, found, strict=True):
        for speck in (speck for speck in specks if speck.alone):
            # The nearer to a stop's weight, the more the grammar may make it one.
            speck.cell.votes = shares({" ": 1.0, ".": 0.025 + 0.3 * speck.weight**5})
            speck.cell.weight, speck.cell.alone = 1.0, False
        dust = np.isin(labels, [speck.label for speck in specks if not speck.alone])
        halo = cv2.dilate(dust.astype(np.uint8), np.ones((5, 5), np.uint8)) > 0
        ink = np.where(dust | (halo & (labels == 0)), 0, row.strip.ink)
        wiped.append(row._replace(strip=row.strip._replace(ink=ink)))
    return wiped


def _stop_ink(rows: list[Reading], cells: list[list[Cell]]) -> float:
    """The ink of a full stop, or 0 if the page has too few to tell."""
    inks = []
    for row, each in zip(rows, cells, strict=True):
        for cell in each:
            if cell.likeliest in _STOPS and cell.weight > 0.5 and cell.alone:
                ink = row.strip.ink[:, cell.left : cell.right]
                inks.append(ink[ink > _INKED].sum() / _STOPS[cell.likeliest])
    if len(inks) < 4:
        return 0.0
    # A worn ribbon makes some stops much lighter than the rest.
    return float(min(np.median(inks), 1.25 * np.percentile(inks, 20)))


def _specks(ink: Picture, cells: list[Cell], stop: float) -> tuple[Picture, list[_Speck]]:
    """The labels of a row's blots, and those of them that are dust."""
    _, labels, stats, centres = cv2.connectedComponentsWithStats((ink > _INKED).astype(np.uint8))
    weights = np.bincount(labels.ravel(), ink.ravel()) / stop
    sizes = stats[:, 2:4]
    # A hairline is light too, but it is long.
    squat = sizes.max(axis=1) <= np.minimum(2 * sizes.min(axis=1), 0.25 * CAPITAL)
    light = squat & (weights < _LIGHT_BESIDE)
    specks = []
    for label in np.flatnonzero(light).tolist():
        x, y = centres[label]
        # In proportional type a stop may stand under the arm of a letter.
        over = (cell for cell in cells if cell.left <= x < cell.right)
        cell = min(over, key=lambda cell: cell.right - cell.left, default=None)
        if cell is None or cell.wide or (cell.likeliest == "`" and cell.weight > 0.5):
            continue
        inset = (cell.right - cell.left) // 8  # A neighbour's serif may reach over the edge.
        inside = np.unique(labels[:, cell.left + inset : cell.right - inset]).tolist()
        others = [each for each in inside if each and not light[each]]
        if others and _is_part(cell, x, y, stats[max(others, key=weights.__getitem__)]):
            continue
        if weights[label] < _LIGHT or (others and cell.likeliest not in _IN_PIECES):
            specks.append(_Speck(cell, label, float(weights[label]), not others))
    return labels, specks


def _is_part(cell: Cell, x: float, y: float, body: Picture) -> bool:
    """Whether a speck at this place may belong to the glyph whose largest blot is `body`."""
    left, top, width, height, _ = body
    if cell.weight > 0.5 and not cell.likeliest.isascii():
        return True
    if abs(x - left - width / 2) < width / 4 and abs(y - top - height / 2) < height / 4:
        return True  # the dot in a zero
    dotted = sum(cell.votes.get(each, 0.0) for each in _DOTTED) > 0.25
    stem = width < 0.5 * height and 0.45 * CAPITAL < height < 0.85 * CAPITAL
    return bool((dotted or stem) and left - 1 <= x <= left + width + 1)


def sweep(
    cells: list[Cell], prints: list[Print], edge: float, *, grid: bool
) -> tuple[list[Cell], list[Print]]:
    """A row without the cells that hold only dust. Its margin ends at `edge`."""
    kept: list[tuple[Cell, Print]] = []
    blanks = 0
    for at, (cell, taken) in enumerate(zip(cells, prints, strict=True)):
        if cell.likeliest == " ":
            # Where it may be a worn decimal point, the grammar gets a say.
            inner = kept and any(each.likeliest != " " for each in cells[at:])
            swept = not (inner and _is_low(taken.extent, 0.3))
        else:
            speck = taken.extent.is_speck and not cell.wide and (cell.alone or cell.weight < 0.5)
            swept = speck and (cell.right < edge + 4 or not _may_be_character(cell, taken.extent))
        if swept:
            blanks += cell.blanks + grid
        else:
            cell.blanks, blanks = cell.blanks + blanks, 0
            kept.append((cell, taken))
    return [cell for cell, _ in kept], [taken for _, taken in kept]


def _is_low(speck: Extent, highest: float) -> bool:
    return -0.25 < speck.bottom < highest and speck.top > 0.05


def _may_be_character(cell: Cell, speck: Extent) -> bool:
    height = speck.top - speck.bottom
    read_as_stop = cell.likeliest == "." and cell.weight > 0.5
    stop = _is_low(speck, 0.3 if read_as_stop else 0.16)
    dash = 0.2 < speck.bottom < 0.65 and (speck.width > 1.4 * height or cell.likeliest == "･")
    quote = 0.8 < speck.top < 1.3 and max(height, speck.width) > 0.2
    return stop or dash or quote
