"""Text over graphics, as a PNG."""

import io
import zlib

from PIL import Image

from asprinted.devices.screen import glyphs
from asprinted.devices.screen.graphics import Colour, Picture
from asprinted.devices.screen.grid import SECOND_HALF
from asprinted.devices.screen.machines import IBM_COLOURS, WHITE
from asprinted.devices.screen.shot import Shot

_WIDTH, _HEIGHT = 640, 400
# NEC's text colours are pure: the bright half of IBM's numbering, without its grey.
_NEC_INKS = [(255 * (n >> 2 & 1), 255 * (n >> 1 & 1), 255 * (n & 1)) for n in range(16)]


def png(shot: Shot, *, ibm: bool) -> bytes:
    """640×400, with 200-line modes doubled; GW-BASIC's SCREEN 9 keeps its 640×350."""
    picture = shot.picture
    image = _graphics(picture) if picture else Image.new("RGB", (_WIDTH, _HEIGHT))
    if not ibm:
        _write(image, shot, _NEC_INKS, WHITE)
    elif picture:
        _write(image, shot, list(picture.palette), picture.palette[-1])
    else:
        _write(image, shot, IBM_COLOURS, IBM_COLOURS[7])
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def _graphics(picture: Picture) -> Image.Image:
    image = Image.frombytes("P", (picture.width, picture.height), zlib.decompress(picture.packed))
    image.putpalette([level for colour in picture.palette for level in colour])
    height = _HEIGHT if picture.height == _HEIGHT // 2 else picture.height
    return image.resize((_WIDTH, height), Image.Resampling.NEAREST).convert("RGB")


def _write(image: Image.Image, shot: Shot, inks: list[Colour], plain: Colour) -> None:
    width, height = image.width // shot.columns, image.height // shot.rows
    for row, (line, styles) in enumerate(zip(shot.cells, shot.styles, strict=True)):
        for column, (character, style) in enumerate(zip(line, styles, strict=True)):
            if character == SECOND_HALF:
                continue
            cells = 2 if line[column + 1 : column + 2] == [SECOND_HALF] else 1
            box = column * width, row * height, (column + cells) * width, (row + 1) * height
            ink = plain if style.ink is None else inks[style.ink % len(inks)]
            if style.reverse:
                image.paste(ink, box)
                ink = inks[0]
            elif style.paper:
                image.paste(inks[style.paper % len(inks)], box)
            if character > " " and not style.hidden:
                image.paste(ink, box, glyphs.mask(character, cells, cells * width, height))
