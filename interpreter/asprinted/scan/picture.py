"""Read one picture of a page as rows of glyphs."""

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from itertools import pairwise

import cv2
import numpy as np
from scipy.stats import siegelslopes

from asprinted.scan import grid, spacing
from asprinted.scan.cells import Cell, Reading, shares
from asprinted.scan.dust import sweep, wipe
from asprinted.scan.grid import Pitch
from asprinted.scan.layout import spaced_rows
from asprinted.scan.prints import Print, take_prints
from asprinted.scan.recogniser import tokens_of
from asprinted.scan.rows import Glyph, Picture, Place, Row, Shape, known
from asprinted.scan.shapes import familiarity, find_shapes
from asprinted.scan.strips import CAPITAL, MARGIN
from asprinted.scan.survey import Column, is_numbered, survey

_SURE_BLANK = 1e-4


@dataclass(eq=False)
class _Draft:
    """A row on its way from the recogniser's reading to glyphs."""

    row: Row
    reading: Reading
    numbered: bool
    margin: float = 0.0
    pitch: Pitch | None = None
    strain: float = 0.0
    cells: list[Cell] = field(default_factory=list)
    prints: list[Print] = field(default_factory=list)


def read_picture(
    grey: Picture, place: Place, pool: Executor, *, pictures: bool, goes_on: bool
) -> list[Row]:
    return rows_of(survey(grey, pool, goes_on=goes_on), place, pictures=pictures)


def rows_of(columns: list[Column], place: Place, *, pictures: bool) -> list[Row]:
    blocks = [[Row(place._replace(block=n), []) for _ in c.strips] for n, c in enumerate(columns)]
    passages: list[list[_Draft]] = []
    for column, rows in zip(columns, blocks, strict=True):
        drafts = []
        for at, reading in sorted(column.readings.items()):
            rows[at].defaced = reading.strip.defaced
            rows[at].picture = _png(reading.strip.ink) if pictures else b""
            drafts.append(_Draft(rows[at], reading, is_numbered(reading)))
            if at - 1 not in column.readings:
                passages.append([])
            passages[-1].append(drafts[-1])
        for draft, margin in zip(drafts, _margins(drafts) if drafts else (), strict=True):
            draft.margin = margin
    for face in _faces(passages):
        _read_face(face)
    return [row for each in zip(columns, blocks, strict=True) for row in _printed(*each)]


def _printed(column: Column, rows: list[Row]) -> list[Row]:
    """The rows that proved to be more than dust, each told whether it has a gap above."""
    kept = [at for at, row in enumerate(rows) if row.glyphs or at not in column.readings]
    for at, spaced in zip(kept, spaced_rows([column.strips[at].y for at in kept]), strict=False):
        rows[at].spaced = spaced
    return [rows[at] for at in kept]


def _read_face(face: list[list[_Draft]]) -> None:
    """Give glyphs to the passages of one typeface. A passage is a run of rows that were read."""
    _cut(face)
    drafts = [draft for passage in face for draft in passage]
    pitch = drafts[0].pitch
    doubles = {d: _narrow(d, pitch) for d in drafts if pitch and any(c.wide for c in d.cells)}
    every = [*drafts, *doubles.values()]
    cells = [draft.cells for draft in every]
    taken = take_prints(wipe([draft.reading for draft in every], cells), cells, pitch)
    for draft, prints in zip(every, taken, strict=True):
        draft.prints = prints
    if pitch:
        _undo_false_kanji(drafts, doubles)
        _find_foreign(drafts)
    _give_glyphs([draft for draft in drafts if not draft.row.foreign])
    for draft in drafts:
        if draft.row.foreign:
            draft.row.glyphs = _plain_glyphs(draft.reading)


def _numbered(passages: list[list[_Draft]]) -> list[Reading]:
    return [draft.reading for passage in passages for draft in passage if draft.numbered]


def _faces(passages: list[list[_Draft]]) -> list[list[list[_Draft]]]:
    """Give each passage its pitch, and group those that have the same one."""
    if not _numbered(passages):
        # This may be the end of a line from the page before.
        for passage in passages:
            pitch = grid.find_pitch([draft.reading for draft in passage[:1]])
            for draft in passage:
                draft.pitch = pitch
        return [[passage] for passage in passages]
    usual = grid.find_pitch(_numbered(passages))
    faces: dict[Pitch | None, list[list[_Draft]]] = {}
    for passage in passages:
        pitch, own = usual, _numbered([passage])
        if len(own) >= 4 and len(passages) > 1 and not (usual and grid.keep_to(own, usual)):
            pitch = grid.find_pitch(own)
        for draft in passage:
            draft.pitch = pitch
        faces.setdefault(pitch, []).append(passage)
    return list(faces.values())


def _cut(face: list[list[_Draft]]) -> None:
    """Cut the rows of one typeface into cells."""
    drafts = [draft for passage in face for draft in passage]
    pitch = drafts[0].pitch
    if pitch is None:
        cut = spacing.cut_rows([draft.reading for draft in drafts])
        for draft, cells in zip(drafts, cut, strict=True):
            draft.cells, draft.row.fixed_pitch = cells, False
        return
    wide = grid.wide_step(_numbered(face), pitch)
    fits = []
    for passage in face:
        fits += grid.cut_rows([draft.reading for draft in passage], pitch, passage[0].margin, wide)
    for draft, fit in zip(drafts, fits, strict=True):
        draft.cells, draft.strain = fit


def _narrow(draft: _Draft, pitch: Pitch) -> _Draft:
    """The row as it would be cut if it had no Japanese."""
    tokens = [token for token in draft.reading.tokens if token.character.isascii()]
    reading = draft.reading._replace(tokens=tokens)
    [fit] = grid.cut_rows([reading], pitch, draft.margin, grid.TWO_CELLS)
    return replace(draft, reading=reading, cells=fit.cells, strain=fit.strain)


def _undo_false_kanji(drafts: list[_Draft], doubles: dict[_Draft, _Draft]) -> None:
    """Stars, and letters that touch, pass for kanji. But half a kanji is like no other glyph."""
    known_prints = [each for d in drafts if d not in doubles for each in d.prints]
    halves = [
        [
            taken
            for cell, taken in zip(narrow.cells, narrow.prints, strict=True)
            if any(c.wide and c.left < (cell.left + cell.right) / 2 < c.right for c in draft.cells)
        ]
        for draft, narrow in doubles.items()
    ]
    for (draft, narrow), share in zip(
        doubles.items(), familiarity(known_prints, halves), strict=True
    ):
        if known_prints[1:] and share > 0.85:
            draft.cells, draft.prints, draft.strain = narrow.cells, narrow.prints, narrow.strain


def _find_foreign(drafts: list[_Draft]) -> None:
    """Mark the rows that keep badly to the grid, above all if their glyphs are new as well."""
    usual = np.median([draft.strain for draft in drafts if draft.numbered] or [0])
    strained = [draft for draft in drafts if draft.strain > usual + 0.04]
    known_prints = [each for d in drafts if d.numbered and d not in strained for each in d.prints]
    shares_known = familiarity(known_prints, [draft.prints for draft in strained])
    for draft, share in zip(strained, shares_known, strict=True):
        odd = not draft.numbered and share < 0.2 and len(draft.cells) > 3
        japanese = sum(cell.wide for cell in draft.cells) > 0.7 * len(draft.cells)
        draft.row.foreign = bool(
            (draft.strain > 2 * usual + 0.2 and share < 0.5) or (odd and not japanese)
        )


def _margins(drafts: list[_Draft]) -> list[float]:
    """For rows of one block, the x at which most of them start. In a photo it is not upright."""
    strips = [draft.reading.strip for draft in drafts]
    x, y = np.array([(strip.x + MARGIN / strip.zoom, strip.y) for strip in strips]).T
    slope = siegelslopes(x, y)[0] if len(strips) >= 8 and np.ptp(y) else 0.0
    return list(np.percentile(x - slope * y, 25) + slope * y)


def _give_glyphs(drafts: list[_Draft]) -> None:
    for draft in drafts:
        edge = (draft.margin - draft.reading.strip.x) * draft.reading.strip.zoom
        draft.cells, draft.prints = sweep(draft.cells, draft.prints, edge, grid=bool(draft.pitch))
    cells = [cell for draft in drafts for cell in draft.cells]
    shapes = iter(find_shapes(cells, [each for draft in drafts for each in draft.prints]))
    for draft in drafts:
        for at, cell in enumerate(draft.cells):
            draft.row.glyphs += _blanks(cell, draft.cells[at - 1].right) if at else []
            draft.row.glyphs.append(Glyph(next(shapes), cell.left, cell.right, cell.likeliest))
        if draft.cells:
            _measure(draft)


def _blanks(cell: Cell, edge: int) -> list[Glyph]:
    if cell.other_blanks and cell.other_blanks[1] > _SURE_BLANK:
        count, odds = cell.other_blanks
        return [Glyph(Shape(shares({" " * cell.blanks: 1, " " * count: odds})), edge, cell.left)]
    edges = np.linspace(edge, cell.left, cell.blanks + 1).round().astype(int).tolist()
    return [Glyph(known(" "), *ends) for ends in pairwise(edges)]


def _measure(draft: _Draft) -> None:
    strip, cells = draft.reading.strip, draft.cells
    width = draft.pitch.at(strip.y) if draft.pitch else 0.75 * CAPITAL / strip.zoom
    draft.row.start = (strip.x + cells[0].left / strip.zoom - draft.margin) / width
    draft.row.end = draft.row.start + (cells[-1].right - cells[0].left) / strip.zoom / width


def _plain_glyphs(reading: Reading) -> list[Glyph]:
    glyphs = []
    for token in tokens_of(reading.frames):
        votes = shares(reading.frames.votes(token.start, token.end))
        shape = known(" ") if token.character == " " else Shape(votes)
        glyphs.append(Glyph(shape, round(token.x) - 8, round(token.x) + 8))
    return glyphs


def _png(ink: Picture) -> bytes:
    # Sixteen greys are enough to read, and a third of the size.
    grey = 255 - (ink * 15).round().astype(np.uint8) * 17
    return cv2.imencode(".png", grey, [cv2.IMWRITE_PNG_COMPRESSION, 9])[1].tobytes()
