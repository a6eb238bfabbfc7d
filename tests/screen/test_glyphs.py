"""Letters are checked by their shape, never by exact pixels, which vary with FreeType."""

import pytest
from PIL import ImageDraw

from asprinted.devices.screen import glyphs
from asprinted.errors import InputError


def test_kana_and_kanji_each_have_a_shape_of_their_own():
    text = bytes(b for row in (0xA4, 0xB0, 0xCE) for n in range(0xA1, 0xF4) for b in (row, n))
    wide = [glyphs.mask(c, 2, 16, 16).tobytes() for c in text.decode("euc_jp")]
    narrow = [glyphs.mask(c, 1, 8, 16).tobytes() for c in bytes(range(0xA1, 0xE0)).decode("cp932")]
    assert len(set(wide + narrow)) == len(wide + narrow)


def test_a_kanji_is_drawn_across_its_two_cells_in_its_colour(pc98):
    pc98.color(4)
    pc98.put_at(2, 1, "三")
    red, green, _ = pc98.images()[-1].split()
    left, top, right, bottom = green.getbbox()
    assert red.getbbox() is None
    assert 16 <= left < 20 < 28 < right <= 32
    assert 16 <= top < bottom <= 32
    middle = "".join("#" if green.getpixel((24, y)) > 64 else " " for y in range(16, 32))
    assert len(middle.split()) == 3


@pytest.mark.parametrize(
    ("dialect", "size", "lines"),
    [
        ("n88", (80, 25), ["┌─┬┐", "│ ││", "└─┴┘"]),
        ("n88", (40, 20), ["╭──╮", "├ ─┤", "╰──╯"]),
        ("gw", (80, 25), ["╔═╤╗", "║ │║", "╚═╧╝"]),
    ],
)
def test_box_characters_join_into_a_closed_frame(machine, dialect, size, lines):
    screen = machine(dialect)
    screen.width(*size)
    for line in lines:
        screen.print(line)
    image = screen.images()[-1].crop((0, 0, 80, 80))
    inside = 640 // size[0] + 2, 400 // size[1] + 2
    ImageDraw.floodfill(image, inside, (1, 2, 3))
    assert image.getpixel(inside) == (1, 2, 3)
    assert image.getpixel((79, 79)) == (0, 0, 0)


def test_blocks_leave_no_gap(pc88):
    pc88.width(80, 20)
    pc88.print("▄▄")
    pc88.print("██")
    image = pc88.images()[-1]
    assert image.crop(image.getbbox()).getcolors() == [(16 * 30, (255, 255, 255))]


def test_a_missing_font_is_named():
    with pytest.raises(InputError, match="pip install no-such-font"):
        glyphs._font("no_such_font", "a.ttf", 16)
