"""The characters that a PDF page holds as text, put into rows by where they stand.

The order in the file says nothing: line numbers often come as a column of their own.
"""

import ctypes
import math
import unicodedata
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from asprinted.scan import layout
from asprinted.scan.layout import Indices
from asprinted.scan.rows import UNKNOWN, Glyph, Place, Row, Shape, known

_CAPITAL = 0.7  # of the font's size
_UNSEEN = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)


class Character(NamedTuple):
    """`x` and `y` are its start on the baseline, with y running down the page.

    `blank` is the width of a blank, if the file has any between the last character and this one.
    """

    text: str
    x: float
    y: float
    width: float
    size: float
    hidden: bool
    blank: float
    order: int
    turns: int  # quarter turns from the page's own x axis to the direction of the text


# Gives a PNG of the part of the page between two corners, in the characters' coordinates.
Camera = Callable[[complex, complex, int], bytes]
CAMERA_SCALE = 3


def read_characters(text: pdfium.PdfTextPage) -> list[Character]:
    """The characters that run in the page's main direction, turned to run to the right."""
    x, y, matrix, box = ctypes.c_double(), ctypes.c_double(), raw.FS_MATRIX(), raw.FS_RECTF()
    found: list[Character] = []
    blank = 0.0
    for at in range(text.count_chars()):
        if raw.FPDFText_IsGenerated(text, at) == 1:
            continue
        character = _text_of(text, at)
        raw.FPDFText_GetCharOrigin(text, at, x, y)
        raw.FPDFText_GetMatrix(text, at, matrix)
        raw.FPDFText_GetLooseCharBox(text, at, box)
        turns = round(math.atan2(matrix.b, matrix.a) / (math.pi / 2)) % 4
        place = complex(x.value, y.value) * (-1j) ** turns
        width = abs(box.top - box.bottom if turns % 2 else box.right - box.left)
        if character.isspace() and character != "\u3000":
            blank = width
            continue
        size = abs(raw.FPDFText_GetFontSize(text, at)) * math.hypot(matrix.c, matrix.d)
        if not 0.2 * width < size < 8 * width:
            size = 1.7 * width  # A bitmap font need not state its size.
        hidden = raw.FPDFTextObj_GetTextRenderMode(raw.FPDFText_GetTextObject(text, at)) in _UNSEEN
        if 0.1 < size < 1000 and abs(place) < 20_000:
            where = place.real, -place.imag, width, size
            found.append(Character(character, *where, hidden, blank, len(found), turns))
        blank = 0.0
    directions = Counter(each.turns for each in found)
    main = max(directions, key=directions.__getitem__, default=0)
    return [each for each in found if each.turns == main]


def _text_of(text: pdfium.PdfTextPage, at: int) -> str:
    if raw.FPDFText_IsHyphen(text, at) == 1:
        return "-"  # PDFium takes a minus at the end of a row for a hyphen, and hides it.
    code = raw.FPDFText_GetUnicode(text, at)
    character = chr(code) if code <= 0x10FFFF else UNKNOWN
    if "\ufb00" <= character <= "\ufb06":
        return unicodedata.normalize("NFKC", character)
    if character.isprintable() or character.isspace():
        return character
    return UNKNOWN


def rows_of(characters: list[Character], place: Place, camera: Camera | None = None) -> list[Row]:
    if not characters:
        return []
    boxes = np.array([(c.x, c.y - _CAPITAL * c.size, c.x + c.width, c.y) for c in characters])
    # The smaller print decides, since listings are often set smaller than the prose.
    size = _CAPITAL * float(np.percentile([each.size for each in characters], 25))
    size = max(size, np.ptp(boxes) / 1000)
    # Rows go by their baselines, whatever the size of their print.
    boxes[:, layout.TOP] = boxes[:, layout.BOTTOM] - size

    def heads(rows: list[Indices]) -> list[str]:
        return [_row([characters[at] for at in row[:12]], place, 0).text for row in rows]

    rows = []
    for block, marks in enumerate(layout.find_blocks(boxes, size, heads)):
        margin = min(boxes[row[0], layout.LEFT] for row in marks)
        levels = [float(np.median(boxes[row, layout.BOTTOM])) for row in marks]
        for row, spaced in zip(marks, layout.spaced_rows(levels), strict=True):
            rows.append(_row([characters[at] for at in row], place._replace(block=block), margin))
            rows[-1].spaced = spaced
            if camera:
                first, last = characters[row[0]], characters[row[-1]]
                corner = complex(first.x - first.size / 2, first.y - first.size)
                other = complex(last.x + last.width + first.size / 2, first.y + 0.3 * first.size)
                rows[-1].picture = camera(corner, other, first.turns)
    return rows


def _row(characters: list[Character], place: Place, margin: float) -> Row:
    pitch = _pitch(characters)
    left = characters[0].x - characters[0].size / 2
    glyphs = [_glyph(characters[0], left)]
    for before, character in pairwise(characters):
        glyphs += [Glyph(known(" "))] * min(_blanks(before, character, pitch), 255)
        glyphs.append(_glyph(character, left))
    unit = pitch or characters[0].size / 2
    last = characters[-1]
    end = last.x + (_cells(last) * pitch if pitch else last.width)
    return Row(place, glyphs, (characters[0].x - margin) / unit, (end - margin) / unit, bool(pitch))


def _glyph(character: Character, left: float) -> Glyph:
    shape = Shape({UNKNOWN: 1.0}) if character.text == UNKNOWN else known(character.text)
    start = (character.x - left) * CAMERA_SCALE
    return Glyph(shape, round(start), round(start + character.width * CAMERA_SCALE))


def _cells(character: Character) -> int:
    return 2 if unicodedata.east_asian_width(character.text[0]) in "WF" else 1


def _pitch(characters: list[Character]) -> float:
    """The width of a cell if the row has a fixed pitch, or else 0."""
    narrow = [each.width for each in characters if each.text.isascii()]
    narrow += [each.blank for each in characters if each.blank]
    width = median(narrow or [each.width / _cells(each) for each in characters])
    # PDFium widens the box of a glyph that overhangs its cell.
    if width <= 0 or any(not 0.97 < each / width < 1.2 for each in narrow):
        return 0.0
    steps = [b.x - a.x for a, b in pairwise(characters) if a.text.isascii()]
    steps = [step for step in steps if 0.7 < step / width < 1.4]
    return median(steps) if steps else width


def _blanks(before: Character, character: Character, pitch: float) -> int:
    gap = character.x - before.x - before.width
    if pitch:
        width = pitch if before.text.isascii() else before.width
        return max(round((character.x - before.x - width) / pitch), 0)
    # PDFium gives only the first blank of a run.
    if character.blank > 0.1 * character.size and character.order == before.order + 1:
        return max(round(gap / character.blank - 0.2), 1)
    return max(round(gap / character.size / 0.33), int(gap > 0.16 * character.size))
