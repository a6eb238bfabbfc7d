"""Read one picture of a page as rows of glyphs."""

from concurrent.futures import Executor
from dataclasses import dataclass, field
from itertools import pairwise

import cv2
import numpy as np
from scipy.stats import siegelslopes

from asprinted.scan import grid, spacing
from asprinted.scan.cells import Cell, Reading, shares
from asprinted.scan.grid import Pitch
from asprinted.scan.layout import spaced_rows
from asprinted.scan.prints import Print, take_prints
from asprinted.scan.recogniser import tokens_of
from asprinted.scan.rows import Extent, Glyph, Picture, Place, Row, Shape, known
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
    rows: list[Row] = []
    passages: list[list[_Draft]] = []
    for block, column in enumerate(columns):
        for at, spaced in enumerate(spaced_rows([strip.y for strip in column.strips])):
            rows.append(Row(place._replace(block=block), [], spaced=spaced))
            if reading := column.readings.get(at):
                rows[-1].defaced = reading.strip.defaced
                if at - 1 not in column.readings:
                    passages.append([])
                passages[-1].append(_Draft(rows[-1], reading, is_numbered(reading)))
        drafts = [d for passage in passages for d in passage if d.row.place.block == block]
        for draft, margin in zip(drafts, _margins(drafts) if drafts else (), strict=True):
            draft.margin = margin
    for face in _faces(passages):
        _read_face(face)
    for passage in passages if pictures else ():
        for draft in passage:
            draft.row.picture = _png(draft.reading.strip.ink)
    return rows


def _read_face(face: list[list[_Draft]]) -> None:
    """Give glyphs to the passages of one typeface. A passage is a run of rows that were read."""
    _cut(face)
    drafts = [draft for passage in face for draft in passage]
    pitch = drafts[0].pitch
    taken = take_prints([d.reading for d in drafts], [d.cells for d in drafts], pitch)
    for draft, prints in zip(drafts, taken, strict=True):
        draft.prints = prints
    if pitch:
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
        _sweep(draft)
    cells = [cell for draft in drafts for cell in draft.cells]
    shapes = iter(find_shapes(cells, [each for draft in drafts for each in draft.prints]))
    for draft in drafts:
        edge = 0
        for at, cell in enumerate(draft.cells):
            draft.row.glyphs += _blanks(cell, edge) if at else []
            draft.row.glyphs.append(Glyph(next(shapes), cell.left, cell.right, cell.likeliest))
            edge = cell.right
        if draft.cells:
            _measure(draft)


def _sweep(draft: _Draft) -> None:
    """Drop the specks that stand in the margin, or where no character of their size does."""
    edge = (draft.margin - draft.reading.strip.x) * draft.reading.strip.zoom
    kept: list[tuple[Cell, Print]] = []
    blanks = 0
    for cell, taken in zip(draft.cells, draft.prints, strict=True):
        speck = taken.extent.is_speck and not cell.wide
        if speck and (cell.right < edge + 4 or not _may_be_character(cell, taken.extent)):
            blanks += cell.blanks + draft.row.fixed_pitch
        else:
            cell.blanks, blanks = cell.blanks + blanks, 0
            kept.append((cell, taken))
    draft.cells, draft.prints = [cell for cell, _ in kept], [taken for _, taken in kept]


def _may_be_character(cell: Cell, speck: Extent) -> bool:
    height = speck.top - speck.bottom
    read_as_stop = cell.likeliest == "." and cell.weight > 0.5
    stop = -0.25 < speck.bottom < (0.3 if read_as_stop else 0.16) and speck.top > 0.05
    dash = 0.2 < speck.bottom < 0.65 and (speck.width > 1.4 * height or cell.likeliest == "･")
    quote = 0.8 < speck.top < 1.3 and max(height, speck.width) > 0.2
    return stop or dash or quote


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
