"""Cut rows of fixed pitch into cells.

The recogniser drops blanks and repeated characters, and a grid has neither fault. The grid gives a
little, because paper stretches, a photo has depth, and listings were pasted up from pieces.
"""

from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from asprinted.scan.cells import Cell, Reading
from asprinted.scan.kana import fit_widths, half_width
from asprinted.scan.recogniser import crowded_kana
from asprinted.scan.rows import Picture
from asprinted.scan.strips import CAPITAL

_UNITS = 16  # places for a cut, in each cell
TWO_CELLS = 2 * _UNITS
_LEAST_INK = 3.5  # pixels of a strip
_REGULAR = 0.42


class Pitch(NamedTuple):
    """A character's width in pixels of the page. In a photo it changes down the page."""

    middle: float
    slope: float
    y: float

    def at(self, y: float) -> float:
        return self.middle * (1 + self.slope * (y - self.y))


class Fit(NamedTuple):
    """A row's inked cells. `strain` is high for a row of another typeface."""

    cells: list[Cell]
    strain: float


def find_pitch(rows: list[Reading]) -> Pitch | None:
    """The pitch of these rows, or None if their typeface is proportional."""
    places = [_narrow_places(row) for row in rows]
    steps = np.concatenate([np.diff(each) for each in places])
    if len(steps) < 4:
        return None
    # Over half of the steps may cross a blank, as in a row of single letters.
    usual = steps[np.abs(steps / np.percentile(steps, 30) - 1) < 0.6].mean()
    trials = usual * np.exp(np.arange(-0.2, 0.2, 0.001))
    responses = np.array([np.abs(_waves(row, 0, trials)) for row in rows])
    levels = np.array([row.strip.y for row in rows])
    offsets = levels - levels.mean()
    reach = max(np.abs(offsets).max(), 1.0)
    best = (-1.0, 0.0, 0.0)
    for change in np.linspace(-1, 1, 81) * min(0.1, reach / usual / 600):
        shifts = np.round(np.log1p(change * offsets / reach) / 0.001).astype(int)
        moved = (np.arange(len(trials)) + shifts[:, None]).clip(0, len(trials) - 1)
        total = np.take_along_axis(responses, moved, axis=1).sum(axis=0) * (1 - abs(change) / 5)
        best = max(best, (total.max(), trials[total.argmax()], change / reach))
    pitch = Pitch(float(best[1]), float(best[2]), float(levels.mean()))
    return pitch if keep_to(rows, pitch) else None


def keep_to(rows: list[Reading], pitch: Pitch) -> bool:
    """Whether the characters of these rows stand at this pitch."""
    found = possible = 0.0
    for row in rows:
        places = _narrow_places(row)
        if (count := len(places)) > 1:
            wave = np.exp(2j * np.pi * places / pitch.at(row.strip.y)).sum()
            # This is the mean agreement of two characters, which is 0 by chance.
            found += min(count, 30) * (abs(wave) ** 2 - count) / (count * (count - 1))
            possible += min(count, 30)
    return found > _REGULAR**2 * possible


def _narrow_places(row: Reading) -> Picture:
    places = np.array([token.x for token in row.tokens if token.character.isascii()])
    return np.asarray(row.strip.x + places / row.strip.zoom)


def _waves(row: Reading, origin: float, pitches: Picture) -> Picture:
    """The Fourier terms of a row's ink. Their angles point to the middles of its cells."""
    ink = row.strip.ink.max(axis=0)[::2]
    x = row.strip.x - origin + 2 * np.arange(len(ink)) / row.strip.zoom
    angles = (2 * np.pi * x / pitches[:, None]).astype(np.float32)
    ink = ink - cv2.blur(ink[None], (25, 1))[0]
    waves: Picture = np.cos(angles) @ ink + 1j * (np.sin(angles) @ ink)
    return waves


def cut_rows(rows: list[Reading], pitch: Pitch, margin: float, wide: int) -> list[Fit]:
    """Cut a column's rows. `margin` is the x of its left edge, and `wide` is from `wide_step`."""
    widths = [pitch.at(row.strip.y) for row in rows]
    waves = [_waves(row, margin, np.array([w]))[0] for row, w in zip(rows, widths, strict=True)]
    fits = []
    for at, (row, width) in enumerate(zip(rows, widths, strict=True)):
        # A short row cannot show where its own cells begin, but its neighbours can.
        turn = np.angle(sum(waves[max(at - 3, 0) : at + 4])) / (2 * np.pi) + 0.5
        edge = (margin + turn * width - row.strip.x) * row.strip.zoom
        width *= row.strip.zoom
        cells = _fill(row, _cuts(row, width, edge, wide), width)
        steps = _kanji_steps([row], pitch)
        prose = len(steps) >= 8 and abs(np.mean(steps) * _UNITS / wide - 1) > 0.09
        fits.append(Fit(cells, np.inf if prose else _strain(row, cells, width, wide)))
    return fits


def _strain(row: Reading, cells: list[Cell], width: float, wide: int) -> float:
    """The share of cuts that go through a stroke, and of cells that had to stretch."""
    # Rules of dashes or stars touch, and the recogniser cannot count them.
    letters = [cell for cell in cells if cell.weight > 0.5 and cell.likeliest.isalnum()]
    crossed = [row.strip.ink[:, cell.left - 1 : cell.left + 1] for cell in letters if cell.left]
    strokes = sum(ink.min(axis=1).sum() > 5 for ink in crossed)
    sizes = np.array([(cell.right - cell.left) / width * _UNITS for cell in cells])
    stretched = np.abs(sizes - [wide if cell.wide else _UNITS for cell in cells]) > 1.4
    miscounted = abs(len(cells) - len(row.tokens)) * (len(letters) > 0.6 * len(cells))
    return float(strokes + stretched.sum() + miscounted / 2) / (len(cells) + 5)


def wide_step(rows: list[Reading], pitch: Pitch) -> int:
    """The width of a kanji in units. Printers made it two cells, or one and a half."""
    steps = _kanji_steps(rows, pitch)
    if len(steps) < 4 or np.mean(steps) > 1.8:
        return TWO_CELLS
    return round(max(float(np.mean(steps)), 1.4) * _UNITS)


def _kanji_steps(rows: list[Reading], pitch: Pitch) -> list[float]:
    """The distances, in cells, between kanji or hiragana that follow each other."""
    steps = [
        (second.x - first.x) / row.strip.zoom / pitch.at(row.strip.y)
        for row in rows
        for first, second in pairwise(row.tokens)
        if not half_width(first.character) and not half_width(second.character)
    ]
    return [step for step in steps if 1 < step < 2.6]


def _cuts(row: Reading, width: float, edge: float, wide: int) -> Picture:
    """The cheapest places to cut a strip, in its pixels. `edge` is one that neighbours suggest."""
    unit = width / _UNITS
    x = np.arange(-2 * _UNITS, row.strip.ink.shape[1] / unit + 2 * _UNITS) * unit
    columns = np.minimum(row.strip.ink.sum(axis=0) / CAPITAL, 0.5)
    ink = np.interp(x, np.arange(len(columns)) + 0.5, columns, 0, 0)
    at_cut = 2 * cv2.GaussianBlur(ink[None], (0, 0), 1.2)[0]
    at_cut += 0.06 * (1 - np.cos(2 * np.pi * (x - edge) / width))
    steps = _steps(row, x, ink, wide)
    sizes = np.array(list(steps))
    costs = np.array(list(steps.values())) + at_cut
    total = np.full(len(x), np.inf)
    total[:_UNITS] = at_cut[:_UNITS]
    came_by = np.zeros(len(x), int)
    for start in range(_UNITS, len(x), sizes.min()):
        ends = np.arange(start, min(start + sizes.min(), len(x)))
        options = total[ends - sizes[:, None]] + costs[:, ends]
        total[ends], came_by[ends] = options.min(axis=0), sizes[options.argmin(axis=0)]
    cuts = [len(x) - _UNITS + int(total[-_UNITS:].argmin())]
    while came_by[cuts[-1]]:
        cuts.append(cuts[-1] - came_by[cuts[-1]])
    return np.asarray(x[cuts[::-1]])


def _steps(row: Reading, x: Picture, ink: Picture, wide: int) -> dict[int, Picture]:
    """For each size of cell, the cost of one that ends at each place."""
    unit = x[1] - x[0]

    def count(places: list[float], size: float, inset: float = 0) -> Picture:
        low, high = x - (size - inset) * unit, x - inset * unit
        return np.asarray(np.searchsorted(places, high) - np.searchsorted(places, low))

    every = [token.x for token in row.tokens]
    letters = [token.x for token in row.tokens if token.character.isascii()]
    foreign = [token for token in row.tokens if not token.character.isascii()]
    if len(foreign) < 2 and not any(token.character.isalpha() for token in foreign):
        foreign = []  # a speck, read as a Japanese stop
    japanese = [token.x for token in foreign]
    kanji = [token.x for token in foreign if not half_width(token.character)]
    narrow = crowded_kana(row.tokens, 1.3 * _UNITS * unit)
    # A kanji with no other kanji or hiragana near it is more often a misread letter or kana.
    reach = 5 * _UNITS * unit
    company = kanji if narrow else japanese
    lone = [place for place in kanji if sum(abs(place - other) < reach for other in company) == 1]
    steps = {}
    for size in range(_UNITS - 4, _UNITS + 5):
        inked = np.convolve(ink, np.ones(size))[: len(x)] > 0.25
        off = abs(size - _UNITS)
        strain = np.where(inked, 0.12 * off**2, min(0.12 * off**2, 0.3 + 0.05 * off))
        steps[size] = strain + 0.15 * (inked & (count(every, size, -2) == 0))
        steps[size] += 0.8 * count(kanji, size) - 0.6 * count(lone, size)
    for size in (wide - 1, wide, wide + 1) if japanese else ():
        strain = 0.1 * abs(size - wide) + 0.15 + 0.6 * np.abs(count(every, size, 3) - 1)
        steps[size] = strain + 0.6 * (count(japanese, size, 3) == 0)
        steps[size] += 2.0 * (count(letters, size) > 1)  # Two that touch are not one kanji.
        half = np.convolve(ink, np.ones(size // 2))[: len(x)] < 0.25
        steps[size] += 0.4 * (half | np.roll(half, size // 2))  # A kanji has ink in both halves.
        steps[size] += 0.25 * np.minimum(count(narrow, size, -3 * _UNITS), 3)
    return steps


def _fill(row: Reading, cuts: Picture, width: float) -> list[Cell]:
    """The cells that hold ink, each with its votes."""
    cells: list[Cell] = []
    blanks = 0
    for low, high in zip(cuts.tolist(), cuts[1:].tolist(), strict=False):
        left, right = max(round(low), 0), max(round(high), 0)
        wide = high - low > 1.3 * width
        # A neighbour's serif may reach over the edge.
        inner = row.strip.ink[:, left + 2 : max(right - 2, 0)]
        if (inner * (inner > 0.3)).sum() < _LEAST_INK:
            blanks += 1 + wide
            continue
        cells.append(Cell(left, right, {}, wide=wide, blanks=blanks if cells else 0))
        blanks = 0
    _give_votes(row, cells)
    return fit_widths(row, cells)


def _give_votes(row: Reading, cells: list[Cell]) -> None:
    """Pair cells and tokens in order, as closely as can be. Either may be left over."""
    places = np.array([token.x for token in row.tokens])
    totals = np.zeros((len(cells) + 1, len(places) + 1))
    for at, cell in enumerate(cells):
        apart = (places - (cell.left + cell.right) / 2) / (cell.right - cell.left)
        totals[at + 1, 1:] = np.maximum(totals[at, 1:], totals[at, :-1] + 1 - apart**2 / 0.8)
        totals[at + 1] = np.maximum.accumulate(totals[at + 1])
    last, spare = len(places), set(range(len(places)))
    for at, cell in reversed(list(enumerate(cells))):
        while last and totals[at + 1, last] == totals[at + 1, last - 1]:
            last -= 1
        if last and totals[at + 1, last] > totals[at, last]:
            last -= 1
            spare.remove(last)
            cell.votes = row.frames.votes(row.tokens[last].start, row.tokens[last].end)
        else:
            cell.votes = row.frames.votes(*np.searchsorted(row.frames.x, (cell.left, cell.right)))
            cell.weight = 0.05
    # A speck beside a glyph makes a second token in its cell, and either may be the glyph's.
    for cell in cells:
        for token in (row.tokens[at] for at in spare):
            if cell.left <= token.x < cell.right and cell.weight > 0.5:
                for reading, vote in row.frames.votes(token.start, token.end).items():
                    cell.votes[reading] = cell.votes.get(reading, 0.0) + vote / 2
