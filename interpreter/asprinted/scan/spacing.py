"""Count the blanks between the cells of a proportional typeface."""

from itertools import pairwise

import numpy as np

from asprinted.scan.cells import Cell, Reading
from asprinted.scan.matching import match_rows
from asprinted.scan.strips import CAPITAL


def cut_rows(rows: list[Reading]) -> list[list[Cell]]:
    cells = match_rows(rows)
    pairs = [
        (row, before, cell)
        for row, each in zip(rows, cells, strict=True)
        for before, cell in pairwise(each)
    ]
    if not pairs:
        return cells
    gaps = np.array([cell.left - before.right for _, before, cell in pairs], float)
    heard = np.array([_blank_belief(*pair) for pair in pairs])
    blank = float(np.median(gaps[heard > 0.5])) if (heard > 0.5).any() else 0.6 * CAPITAL
    tight = float(np.median(gaps[heard <= 0.5])) if (heard <= 0.5).any() else 0.0
    blank = max(blank - tight, 0.25 * CAPITAL)
    gaps -= _bearings(pairs, gaps - blank * (heard > 0.5), tight, blank)
    for (_, _, cell), gap, belief in zip(pairs, gaps / blank, heard, strict=True):
        odds = 14 * (gap - 0.5) + np.log((belief + 0.1) / (1.1 - belief))
        if gap < 1.4:
            cell.blanks = int(odds > 0)
            cell.other_blanks = 1 - cell.blanks, float(np.exp(-abs(odds)))
        else:
            # The error in a blank's width adds up over a long gap.
            cell.blanks = round(gap)
            other = cell.blanks + (1 if gap > cell.blanks else -1)
            odds = (0.5 - abs(gap - cell.blanks)) * 30 / gap
            cell.other_blanks = other, float(np.exp(-odds))
    return cells


def _bearings(
    pairs: list[tuple[Reading, Cell, Cell]], gaps: np.ndarray, tight: float, blank: float
) -> np.ndarray:
    """The white that the two characters of each pair bring with them, as a `1` does."""
    usable = np.abs(gaps - tight) < blank
    expected = np.full(len(pairs), tight)
    for side in (1, 2):
        labels = np.array([(before, cell)[side - 1].likeliest for _, before, cell in pairs])
        for label in set(labels.tolist()):
            own = (gaps - expected)[(labels == label) & usable]
            expected[labels == label] += np.median([0, *own])
    return expected


def _blank_belief(row: Reading, before: Cell, cell: Cell) -> float:
    between = (row.frames.x > before.right - 4) & (row.frames.x < cell.left + 4)
    blanks = row.frames.probabilities[between] * (row.frames.characters[between] == " ")
    return float(blanks.max(initial=0))
