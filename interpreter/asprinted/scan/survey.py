"""Find the parts of a page that may hold a listing, and read only those.

Reading is nine tenths of the work, so a row of prose gets no more than a look at its start.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from asprinted.scan import layout, recogniser, strips
from asprinted.scan.cells import Reading
from asprinted.scan.ink import Sheet, straighten
from asprinted.scan.layout import NUMBERED, Indices
from asprinted.scan.margins import printed_rows, without_dust
from asprinted.scan.recogniser import Frames, text_of, tokens_of
from asprinted.scan.rows import Picture
from asprinted.scan.strips import Strip

_HEAD = strips.MARGIN + 130  # pixels of a strip: a line number and a little more
_BEFORE, _AFTER = 2, 3  # rows round a numbered one that are read
_LONGEST_LINE = 7  # rows
_MOST_ROWS = 600
_LEGIBLE = 0.85


class Column(NamedTuple):
    """The rows of one block. `readings` has those that were read, by their places."""

    strips: list[Strip]
    readings: dict[int, Reading]


def is_numbered(row: Reading) -> bool:
    return NUMBERED.match(text_of(row.frames)) is not None


def survey(grey: Picture, pool: Executor, *, goes_on: bool = False) -> list[Column]:
    """The page's columns. A page that is on its side or upside down is turned.

    `goes_on` says that the page before has a listing, whose last line may end on this one.
    """
    best: tuple[float, list[Column]] = 0.0, []
    for turns in (0, 2, 1, 3):
        sheet = straighten(np.ascontiguousarray(np.rot90(grey, turns)))
        if sheet is None:
            continue
        page = _Page(sheet, pool)
        legibility = page.legibility()
        if legibility > _LEGIBLE:
            return page.read(goes_on)
        if legibility > best[0] + 0.05:
            best = legibility, page.read(goes_on) if legibility > 0.5 else []
    return best[1]


class _Page:
    def __init__(self, sheet: Sheet, pool: Executor) -> None:
        self._sheet, self._pool = sheet, pool
        self._reader = recogniser.recogniser()
        self._heads: dict[tuple[int, ...], Frames] = {}

    def legibility(self) -> float:
        """How sure the recogniser is of a few rows. It is never sure of print that is turned."""
        rows = self._real(layout.find_rows(self._sheet.boxes, self._left_part(), self._sheet.size))
        rows = [row for row in rows if len(row) > 3]
        beliefs = [
            frames.probabilities[token.start : token.end, 0].max()
            for frames in self._read_heads(rows[:: len(rows) // 8 + 1])
            for token in tokens_of(frames)
        ]
        return float(np.sum(beliefs) / (len(beliefs) + 1)) if beliefs else 0.0

    def _left_part(self) -> Indices:
        lefts = self._sheet.boxes[:, layout.LEFT]
        return np.flatnonzero(lefts <= np.percentile(lefts, 35) + 6 * self._sheet.size)

    def read(self, goes_on: bool) -> list[Column]:
        blocks = layout.find_blocks(self._sheet.boxes, self._sheet.size, self._head_texts)
        blocks = [rows for block in blocks if (rows := printed_rows(self._sheet, block))]
        if sum(map(len, blocks)) > _MOST_ROWS:
            return []
        columns = [self._read_block(rows) for rows in blocks]
        for column in columns:
            if goes_on:
                self._read_rows(column, range(_LONGEST_LINE // 2 + 1))
            if len(column.strips) > _AFTER:
                goes_on = len(column.strips) - 1 in column.readings
        return columns

    def _real(self, rows: list[Indices]) -> list[Indices]:
        """The rows that are more than dust, without the dust in their margins."""
        return [row for row in (without_dust(self._sheet, row) for row in rows) if len(row)]

    def _head_texts(self, rows: list[Indices]) -> list[str]:
        return [text_of(frames) for frames in self._read_heads(self._real(rows))]

    def _read_heads(self, rows: list[Indices]) -> list[Frames]:
        keys = [tuple(row[:5].tolist()) for row in rows]
        new = {key: row for key, row in zip(keys, rows, strict=True) if key not in self._heads}
        inks = (strips.cut_row(self._sheet, row[:40]).ink[:, :_HEAD] for row in new.values())
        self._heads.update(zip(new, self._pool.map(self._reader.read, inks), strict=True))
        return [self._heads[key] for key in keys]

    def _read_block(self, rows: list[Indices]) -> Column:
        column = Column(strips.cut_block(self._sheet, rows), {})
        # Most of a listing is found from every fourth row, which saves looking at the others twice.
        for step in (4, 1):
            unseen = [at for at in range(0, len(rows), step) if at not in column.readings]
            heads = self._read_heads([rows[at] for at in unseen])
            found = [
                at for at, head in zip(unseen, heads, strict=True) if NUMBERED.match(text_of(head))
            ]
            while found:
                new = self._read_rows(
                    column, (at + near for at in found for near in range(-_BEFORE, _AFTER + 1))
                )
                found = [at for at in new if is_numbered(column.readings[at])]
        numbered = [at for at, row in column.readings.items() if is_numbered(row)]
        # A long line has many rows, and may have begun in the column before.
        for above, below in zip(
            [-1, *sorted(numbered)], [*sorted(numbered), len(rows)], strict=True
        ):
            if below - above <= _LONGEST_LINE and (numbered or len(rows) <= _AFTER):
                self._read_rows(column, range(above + 1, below))
        ends = [self._sheet.boxes[row, layout.RIGHT].max() for row in rows]
        edge = max((ends[at] for at in numbered), default=0) - 2 * self._sheet.size
        for at in numbered:
            full = takewhile(lambda row: ends[row] > edge, range(at, len(rows))[:_LONGEST_LINE])
            self._read_rows(column, (row + 1 for row in full))
        return column

    def _read_rows(self, column: Column, places: Iterable[int]) -> list[int]:
        new = sorted(set(places) & set(range(len(column.strips))) - column.readings.keys())
        inks = (column.strips[at].ink for at in new)
        for at, frames in zip(new, self._pool.map(self._reader.read, inks), strict=True):
            tokens = [token for token in tokens_of(frames) if token.character != " "]
            column.readings[at] = Reading(column.strips[at], frames, tokens)
        return new
