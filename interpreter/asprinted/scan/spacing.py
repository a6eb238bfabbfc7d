"""Cut rows of a proportional typeface into cells, at the white columns between glyphs."""

from itertools import pairwise

import numpy as np

from asprinted.scan.cells import Cell, Reading, shares
from asprinted.scan.layout import runs
from asprinted.scan.recogniser import Token
from asprinted.scan.strips import CAPITAL

_REACH = 9  # pixels by which a token may miss its ink


def cut_rows(rows: list[Reading]) -> list[list[Cell]]:
    cells = [_cut(row) for row in rows]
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


def _cut(row: Reading) -> list[Cell]:
    spans = runs((row.strip.ink > 0.36).any(axis=0)).tolist()
    cells: list[Cell] = []
    for (left, right), tokens in _share_out(row.tokens, spans):
        if not tokens:
            votes = row.frames.votes(*np.searchsorted(row.frames.x, (left - 4, right + 4)))
            cells.append(Cell(left, right, shares(votes), weight=0.05))
        inner = [round((a.x + b.x) / 2) for a, b in pairwise(tokens)]
        edges = [left, *np.clip(inner, left, right).tolist(), right]
        for token, low, high in zip(tokens, edges, edges[1:], strict=False):
            votes = shares(row.frames.votes(token.start, token.end))
            wide = not token.character.isascii()
            cells.append(Cell(low, high, votes, wide=wide, alone=len(tokens) == 1))
    return cells


def _share_out(
    tokens: list[Token], spans: list[list[int]]
) -> list[tuple[tuple[int, int], list[Token]]]:
    """Match runs of ink with tokens. Glyphs may touch, and one glyph may be several runs."""
    best: dict[tuple[int, int], tuple[float, int, int]] = {(0, 0): (0.0, 0, 0)}
    places = [token.x for token in tokens]
    for at, (left, _) in enumerate(spans):
        near = int(np.searchsorted(places, left))
        for first in range(len(tokens) + 1):
            if (at, first) not in best or abs(first - near) > 4:
                continue
            for taken in range(1, min(5, len(spans) - at + 1)):
                right = spans[at + taken - 1][1]
                inside = int(np.searchsorted(places, right)) - first
                counts = {0, 1, inside - 1, inside, inside + 1} if taken == 1 else {1}
                for count in counts:
                    if 0 <= count <= len(tokens) - first:
                        own = tokens[first : first + count]
                        cost = best[at, first][0] + _misfit(own, spans[at : at + taken])
                        state = at + taken, first + count
                        best[state] = min(best.get(state, (np.inf, 0, 0)), (cost, at, first))
    state = max(best)
    shared = []
    while state != (0, 0):
        _, at, first = best[state]
        shared.append(((spans[at][0], spans[state[0] - 1][1]), tokens[first : state[1]]))
        state = at, first
    return shared[::-1]


def _misfit(tokens: list[Token], spans: list[list[int]]) -> float:
    """The cost of taking these runs of ink for these characters."""
    if not tokens:
        return 1.5
    left, right = spans[0][0], spans[-1][1]
    width = (right - left) / CAPITAL / len(tokens)
    cost = sum(max(left - token.x, token.x - right, 0) / _REACH for token in tokens)
    cost += 0.3 * abs(sum(token.x for token in tokens) / len(tokens) - (left + right) / 2) / _REACH
    if not tokens[0].character.isascii():
        return cost + 6 * max(width - 1.4, 0)
    if len(spans) == 1:
        return cost + (len(tokens) - 1) * (0.6 + 4 * max(0.4 - width, 0))
    gaps = [after[0] - before[1] for before, after in pairwise(spans)]
    if tokens[0].character in '"%':
        gaps.remove(min(gaps))
    return cost + 0.3 * sum(gaps) + 4 * max(width - 1, 0)
