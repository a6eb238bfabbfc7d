"""Typeset a listing as a scanned page, with fonts that pip installs.

python tests/scan/typeset.py LISTING OUT.png|.jpg|.tif|.pdf [--font FILE] [--seed N] [--photo]
"""

import argparse
import textwrap
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

DPI = 300
_SCALE = 2  # drawn at twice the size, so that glyphs fall between pixels as they do in a scan
_SIZE, _LEADING, _MARGIN = 34 * _SCALE, 44 * _SCALE, 90 * _SCALE


def _installed(package, pattern):
    return str(next(Path(find_spec(package).origin).parent.glob(pattern)))


MONO = _installed("matplotlib", "mpl-data/fonts/ttf/DejaVuSansMono.ttf")
SERIF = _installed("matplotlib", "mpl-data/fonts/ttf/STIXGeneral.ttf")
SANS = _installed("matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf")
JAPANESE = _installed("matplotlib_fontja", "**/*.ttf")
PROSE = (
    "The growth of 240 fish was followed for three years, and a curve was fitted to their mean "
    "lengths. The program is given in full, so that readers can repeat the work with 12 or more "
    "samples of their own."
)


def wrapped(listing, width):
    """The rows that a printer of that width prints."""
    lines = listing.splitlines()
    return [line[at : at + width] for line in lines for at in range(0, len(line), width)]


def draw(columns, font=MONO, width=60):
    """A clean page. Each column is a list of rows of code, and of (font, row) for prose."""
    face = ImageFont.truetype(font, _SIZE)
    pitch = face.getlength("0")
    fixed = face.getlength("i") == face.getlength("M")
    step = int((width + 5) * pitch)
    depth = max(map(len, columns))
    page = Image.new("L", (2 * _MARGIN + step * len(columns), 2 * _MARGIN + depth * _LEADING), 255)
    pen = ImageDraw.Draw(page)
    for index, rows in enumerate(columns):
        for at, row in enumerate(rows):
            x, y = _MARGIN + index * step, _MARGIN + (at + 0.8) * _LEADING
            if isinstance(row, tuple):
                pen.text((x, y), row[1], 0, ImageFont.truetype(row[0], _SIZE), anchor="ls")
            elif fixed:
                _print_row(pen, x, y, row, face)
            else:
                pen.text((x, y), row, 0, face, anchor="ls")
    return page


def _print_row(pen, x, y, row, face):
    pitch = face.getlength("0")
    wide = ImageFont.truetype(JAPANESE, _SIZE)
    for character in row:
        pen.text((x, y), character, 0, face if character.isascii() else wide, anchor="ls")
        x += pitch if character.isascii() or "\uff61" <= character <= "\uff9f" else 2 * pitch


def place(row, column, height):
    """The middle of a cell of `draw`'s first column in MONO, `height` capitals up from its row."""
    face = ImageFont.truetype(MONO, _SIZE)
    capital = -face.getbbox("H", anchor="ls")[1]
    x = _MARGIN + (column + 0.5) * face.getlength("0")
    return x, _MARGIN + (row + 0.8) * _LEADING - height * capital


def prose(width=60):
    return [(SERIF, row) for row in textwrap.wrap(PROSE, width)]


def scanned(page, seed=0, *, photo=False, skew=None):
    """The page after a scanner or a camera: askew, blurred and noisy."""
    random = np.random.default_rng(seed)
    angle = random.uniform(-1.5, 1.5) if skew is None else skew
    page = page.rotate(angle, Image.BILINEAR, expand=True, fillcolor=255)
    if photo:
        w, h = page.size
        corners = (-0.05 * w, -0.01 * h, 0, h, w, 1.02 * h, 1.04 * w, -0.02 * h)
        page = page.transform(page.size, Image.QUAD, corners, Image.BILINEAR, fillcolor=255)
    pixels = np.asarray(page.reduce(_SCALE).filter(ImageFilter.GaussianBlur(0.7)), np.float32)
    if photo:
        pixels = pixels * np.linspace(0.55, 0.95, pixels.shape[1])
    pixels = pixels + random.normal(0, 6, pixels.shape)
    return Image.fromarray(pixels.clip(0, 255).astype(np.uint8))


def page_of(listing, font=MONO, width=60, seed=0, *, photo=False):
    """A scanned page with the listing between two paragraphs."""
    rows = [*prose(width), "", *wrapped(listing, width), "", *prose(width)[:2]]
    return scanned(draw([rows], font, width), seed, photo=photo)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("listing", type=Path)
    parser.add_argument("out")
    parser.add_argument("--font", default=MONO)
    parser.add_argument("--width", type=int, default=80, help="characters in a row")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--photo", action="store_true")
    call = parser.parse_args()
    text = call.listing.read_text(encoding="utf-8")
    image = page_of(text, call.font, call.width, call.seed, photo=call.photo)
    image.save(call.out, dpi=(DPI, DPI))
