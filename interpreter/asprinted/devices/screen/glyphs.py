"""The shape of each character, from fonts that pip installs with this package.

Latin letters are DejaVu Sans Mono, which comes with matplotlib. Kana and kanji are IPAexGothic,
from matplotlib-fontja. Both are found without importing their packages, which is slow.
"""

from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from asprinted.devices.screen.semigraphics import drawn
from asprinted.errors import InputError

_LATIN = ("matplotlib", "mpl-data/fonts/ttf/DejaVuSansMono.ttf", 13)
_JAPANESE = ("matplotlib_fontja", "fonts/ipaexg.ttf", 16)
_HEIGHT = 16


@cache
def _font(package: str, file: str, size: int) -> ImageFont.FreeTypeFont:
    spec = find_spec(package)
    path = Path(spec.origin).parent / file if spec and spec.origin else None
    if path is None or not path.is_file():
        name = package.replace("_", "-")
        raise InputError(f"the screen's font {Path(file).name} is missing: pip install {name}")
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


def _typeset(character: str, cells: int, *, smooth: bool) -> Image.Image:
    """A character 16 pixels high and 8 wide for each cell."""
    japanese = cells == 2 or character >= "\u3000"
    font = _font(*(_JAPANESE if japanese else _LATIN))
    width, advance = 8 * cells, round(font.getlength(character))
    image = Image.new("L", (max(width, advance), _HEIGHT))
    pen = ImageDraw.Draw(image)
    pen.fontmode = "L" if smooth else "1"
    pen.text(((image.width - advance) // 2, 14 if japanese else 12), character, 255, font, "ls")
    return image.resize((width, _HEIGHT), Image.Resampling.BOX)


@lru_cache(maxsize=4096)
def mask(character: str, cells: int, width: int, height: int) -> Image.Image:
    """How much ink each pixel of a box takes. Blocks and rules reach its edges, so they join up."""
    if (shape := drawn(character, width, height)) is not None:
        return shape
    letter = _typeset(character, cells, smooth=True)
    image = Image.new("L", (width, height))
    image.paste(
        letter.resize((width, _HEIGHT), Image.Resampling.NEAREST), (0, (height - _HEIGHT) // 2)
    )
    return image


@lru_cache(maxsize=4096)
def dots(character: str, width: int, height: int) -> list[bytes]:
    """A character as rows of 0 and 1, for PUT@ KANJI."""
    image = drawn(character, width, height) or _typeset(character, width // 8, smooth=False)
    pixels = image.resize((width, height), Image.Resampling.BOX).tobytes()
    bits = bytes(value > 100 for value in pixels)
    return [bits[at : at + width] for at in range(0, len(bits), width)]
