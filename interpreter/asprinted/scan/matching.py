"""Cut rows of a proportional typeface into cells, by matching their blots with the tokens.

The recogniser knows what a row says, but places a narrow character only roughly, and loses repeats.
So a first match learns the size of each character on this page, and a second one uses it.
"""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from asprinted.scan.cells import Cell, Reading, shares
from asprinted.scan.recogniser import Token
from asprinted.scan.strips import BASELINE, CAPITAL

_REACH = 12  # pixels by which a token may miss its ink
_NO_TOKEN, _NO_INK, _TOUCHING = 1.8, 2.4, 0.5  # costs


class _Blot(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


class _Size(NamedTuple):
    """A character's ink in capitals, up from the baseline. `slack` is how far off it may be."""

    width: float
    top: float
    bottom: float
    slack: float


_ROUGH = {
    character: _Size(*size, 0.3)
    for characters, size in {
        ".": (0.2, 0.2, 0),
        ",": (0.2, 0.2, -0.2),
        ":": (0.2, 0.7, 0),
        ";": (0.2, 0.7, -0.2),
        "'`": (0.15, 1, 0.65),
        '"': (0.4, 1, 0.65),
        "-": (0.4, 0.45, 0.35),
        "!|iIl": (0.25, 1, 0),
        "()[]/j": (0.35, 1.05, -0.25),
        "MWmw%@": (1.15, 0.9, 0),
    }.items()
    for character in characters
}
_UNSEEN, _JAPANESE = _Size(0.7, 0.9, 0, 0.5), _Size(1.1, 1.05, -0.05, 0.8)

_Match = list[tuple[_Blot, list[Token]]]


def match_rows(rows: list[Reading]) -> list[list[Cell]]:
    blots = [_blots(row) for row in rows]
    first = [_match(row.tokens, each, _ROUGH) for row, each in zip(rows, blots, strict=True)]
    sizes = _ROUGH | _learn(first)
    return [
        _cells(row, _match(row.tokens, each, sizes), sizes)
        for row, each in zip(rows, blots, strict=True)
    ]


def _blots(row: Reading) -> list[_Blot]:
    """From the left. Pieces that stand over each other are one, but a stop under a `T` is not."""
    stats = cv2.connectedComponentsWithStats((row.strip.ink > 0.36).astype(np.uint8))[2][1:]
    pieces = [_Blot(x, y, x + w, y + h) for x, y, w, h, _ in stats.tolist()]
    blots: list[_Blot] = []
    for piece in sorted(pieces, key=lambda each: each.left + each.right):
        while blots and _are_stacked(blots[-1], piece):
            piece = _joined([blots.pop(), piece])
        blots.append(piece)
    return _with_quotes(blots)


def _are_stacked(one: _Blot, other: _Blot) -> bool:
    narrow, broad = sorted((one, other), key=lambda blot: blot.right - blot.left)
    width = broad.right - broad.left
    middle = (narrow.left + narrow.right) / 2
    if narrow.top > BASELINE - 0.35 * CAPITAL and narrow.bottom - narrow.top > 0.1 * CAPITAL:
        return abs(middle - (broad.left + broad.right) / 2) < max(0.25 * width, 3)
    return broad.left <= middle <= broad.right


def _with_quotes(blots: list[_Blot]) -> list[_Blot]:
    """Join the two ticks of each quote."""
    ticks = [
        blot.bottom < BASELINE - 0.45 * CAPITAL and blot.right - blot.left < 0.27 * CAPITAL
        for blot in blots
    ]
    joined, at = [], 0
    while at < len(blots):
        pair = blots[at : at + 2]
        count = (
            2
            if ticks[at : at + 2] == [True, True] and pair[1].left - pair[0].right < 0.25 * CAPITAL
            else 1
        )
        joined.append(_joined(pair[:count]))
        at += count
    return joined


def _joined(blots: list[_Blot]) -> _Blot:
    lefts, tops, rights, bottoms = zip(*blots, strict=True)
    return _Blot(min(lefts), min(tops), max(rights), max(bottoms))


def _size(blot: _Blot) -> tuple[float, float, float]:
    width, top, bottom = blot.right - blot.left, BASELINE - blot.top, BASELINE - blot.bottom
    return width / CAPITAL, top / CAPITAL, bottom / CAPITAL


def _learn(matches: list[_Match]) -> dict[str, _Size]:
    found = defaultdict(list)
    for blot, tokens in (pair for match in matches for pair in match):
        if len(tokens) == 1 and tokens[0].character.isascii():
            found[tokens[0].character].append(_size(blot))
    return {
        character: _Size._make([*np.median(sizes, axis=0).tolist(), 0.15])
        for character, sizes in found.items()
        if len(sizes) > 2
    }


def _match(tokens: list[Token], blots: list[_Blot], sizes: dict[str, _Size]) -> _Match:
    """Glyphs may touch, one glyph may be several blots, and a blot or a token may be left over."""
    places = [token.x for token in tokens]
    best: dict[tuple[int, int], tuple[float, int, int]] = {(0, 0): (0.0, 0, 0)}
    for at in range(len(blots) + 1):
        near = int(np.searchsorted(places, blots[at].left)) if at < len(blots) else len(tokens)
        for first in range(len(tokens) + 1):
            if (at, first) not in best:
                continue
            steps = [(0, 1, _NO_INK)]
            if at < len(blots) and abs(first - near) <= 4:
                inside = int(np.searchsorted(places, blots[at].right)) - first
                counts = {1, 2, inside - 1, inside, inside + 1}
                ways = [(1, n) for n in counts if n > 0] + [(n, 1) for n in (2, 3, 4)]
                steps.append((1, 0, _NO_TOKEN))
                steps += [
                    (n, m, _misfit(tokens[first : first + m], blots[at : at + n], sizes))
                    for n, m in ways
                    if at + n <= len(blots) and first + m <= len(tokens)
                ]
            for taken, count, cost in steps:
                if first + count <= len(tokens):
                    state = at + taken, first + count
                    option = best[at, first][0] + cost, at, first
                    best[state] = min(best.get(state, option), option)
    state, match = max(best), []
    while state != (0, 0):
        _, at, first = best[state]
        if at < state[0]:
            match.append((_joined(blots[at : state[0]]), tokens[first : state[1]]))
        state = at, first
    return match[::-1]


def _sizes_of(tokens: list[Token], sizes: dict[str, _Size]) -> list[_Size]:
    return [sizes.get(t.character, _UNSEEN if t.character.isascii() else _JAPANESE) for t in tokens]


def _misfit(tokens: list[Token], blots: list[_Blot], sizes: dict[str, _Size]) -> float:
    """The cost of taking these blots for these characters."""
    whole, japanese = _joined(blots), not tokens[0].character.isascii()
    own = _sizes_of(tokens, sizes)
    width, top, bottom = _size(whole)
    slack = max(each.slack for each in own)
    wide = abs(width - sum(each.width for each in own)) / math.hypot(*(e.slack for e in own))
    tall = abs(top - max(each.top for each in own)) + abs(bottom - min(each.bottom for each in own))
    cost = 0.7 * wide + min(0.5 * tall / slack, 1.5) + _TOUCHING * (len(tokens) - 1)
    cost += sum(max(whole.left - t.x, t.x - whole.right, 0) / _REACH for t in tokens)
    if japanese:
        return cost + 6 * max(width / len(tokens) - 1.4, 0)
    gaps = [max(after.left - before.right, 0) for before, after in pairwise(blots)]
    return cost + (0.0 if tokens[0].character == "%" else 0.2 * len(gaps) + 0.25 * sum(gaps))


def _cells(row: Reading, match: _Match, sizes: dict[str, _Size]) -> list[Cell]:
    cells: list[Cell] = []
    for (left, _, right, _), tokens in match:
        if not tokens:
            # A piece that has broken off a letter lies within its reach.
            if not any(other and b.left - 2 < left < right < b.right + 2 for b, other in match):
                votes = row.frames.votes(*np.searchsorted(row.frames.x, (left - 4, right + 4)))
                cells.append(Cell(left, right, shares(votes), weight=0.05))
            continue
        own = _sizes_of(tokens, sizes)
        ends = np.cumsum([0, *(each.width for each in own)])
        edges = (left + (right - left) * ends / ends[-1]).round().astype(int).tolist()
        # One tick of a quote may have gone with the letter that it touches.
        halved = tokens[0].character == '"' and right - left < 0.6 * ends[-1] * CAPITAL
        alone = len(tokens) == 1 and not halved
        for token, low, high in zip(tokens, edges, edges[1:], strict=False):
            votes = shares(row.frames.votes(token.start, token.end))
            cells.append(Cell(low, high, votes, wide=not token.character.isascii(), alone=alone))
    # A print is cut by columns, and would take in the ink of a neighbour that reaches over.
    for before, cell in pairwise(cells):
        if cell.left < before.right:
            before.alone = cell.alone = False
    return cells
