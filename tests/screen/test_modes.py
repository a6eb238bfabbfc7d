import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.errors import BasicError

ORIGIN = (0.0, 0.0, False)
RED, BLUE, WHITE, BLACK = (255, 0, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)


def at(x, y):
    return x, y, False


def test_n88_window_has_y_downwards_and_fills_the_viewport(pc88):
    pc88.view(at(100, 50), at(200, 150), False)
    pc88.window(at(-1, -1), at(1, 1), False)
    for x, y in ((-1, -1), (0.5, 1), (2, 0)):
        pc88.pset(at(x, y))
    assert set(pc88.pixels()) == {(100, 50), (175, 150)}
    assert [pc88.point(n) for n in range(4)] == [2, 0, 150, 50]
    assert [pc88.map(0.5, 0), pc88.map(1, 1), pc88.map(75, 2), pc88.map(0, 3)] == [75, 100, 0.5, -1]
    assert [pc88.view_at(2), pc88.window_at(1)] == [200, -1]
    assert (pc88.point(75, 100), pc88.point(101, 0)) == (7, -1)


@pytest.mark.parametrize(("screen", "y"), [(False, 199), (True, 0)])
def test_gw_window_has_y_upwards_unless_screen(gw, screen, y):
    gw.screen(2)
    gw.window(at(0, 0), at(1, 1), screen)
    gw.pset(at(1, 0))
    assert list(gw.pixels()) == [(639, y)]


def test_view_fills_frames_and_confines_cls(pc88):
    pc88.view(at(10, 10), at(12, 11), False, 1, 2)
    assert sorted(pc88.pixels().values()) == [1] * 6 + [2] * 14
    pc88.cls(2)
    assert sorted(pc88.pixels().values()) == [2] * 14
    pc88.screen(0)
    assert pc88.view_at(2) == 639


def test_monochrome_pages_are_the_colour_planes_as_measured(pc88):
    for page in (0, 2):
        pc88.screen(1, 0, page)
        pc88.pset(at(5, 5), 6)
        assert pc88.point(5, 5) == 1
    pc88.screen(0, 0)
    assert pc88.pixels() == {(5, 5): 5}


def test_a_page_shows_only_when_displayed(pc98):
    pc98.screen(3, 0, 1, 1)
    pc98.pset(ORIGIN, 2)
    assert pc98.images()[-1].getpixel((0, 0)) == BLACK
    pc98.screen(None, None, None, 17)
    assert pc98.images()[-1].getpixel((0, 0)) == RED
    pc98.screen(None, 2)
    assert pc98.images()[-1].getpixel((0, 0)) == BLACK


def test_a_palette_change_recolours_what_is_drawn(pc88):
    pc88.pset(at(0, 1), 2)
    pc88.palette(2, 1)
    (image,) = pc88.images()
    assert [image.getpixel((0, y)) for y in range(5)] == [BLACK, BLACK, BLUE, BLUE, BLACK]
    assert pc88.point(0, 1) == 2


def test_sixteen_analogue_colours_are_green_red_blue(pc98):
    pc98.color(None, None, None, None, 2)
    pc98.palette(12, 0x18F)
    pc98.pset(ORIGIN, 12)
    assert pc98.images()[-1].getpixel((0, 0)) == (0x88, 0x11, 0xFF)


def test_gw_cga_palette(gw):
    gw.screen(1)
    gw.color(1, 0)
    gw.pset(ORIGIN, 2)
    image = gw.images()[-1]
    assert (image.getpixel((1, 1)), image.getpixel((2, 2))) == ((170, 0, 0), (0, 0, 170))
    assert gw.text.width == 40


def test_each_wiped_picture_is_kept_once_with_its_text(pc88):
    pc88.print("no picture yet")
    pc88.cls(3)
    for colour in (2, 1):
        pc88.pset(at(100, 100), colour)
        pc88.put("█")
        pc88.cls(1)
        pc88.cls(2)
    seen = [(image.getpixel((100, 200)), image.getpixel((0, 0))) for image in pc88.images()]
    assert seen == [(RED, WHITE), (BLUE, WHITE), (BLACK, BLACK)]


def test_leaving_a_gw_graphics_mode_keeps_its_picture(gw):
    gw.screen(9)
    gw.pset(ORIGIN)
    gw.screen(0)
    assert [image.size for image in gw.images()] == [(640, 350), (640, 400)]


def test_an_animation_keeps_its_first_and_last_pictures(pc88, monkeypatch):
    monkeypatch.setattr("asprinted.devices.screen.render.png", lambda shot, ibm: shot.cells[0][0])
    for frame in range(130):
        pc88.pset(at(frame, 0))
        pc88.put("a" if frame < 50 else "b" if frame < 80 else "c")
        pc88.cls(3)
    assert "".join(pc88.text.pictures()[:-1]) == "a" * 50 + "c" * 50
    assert pc88.text.album.dropped == 30


@pytest.mark.parametrize(
    ("dialect", "statement", "args", "code"),
    [
        ("n88", "cls", (4,), 5),
        ("n88", "cls", (b"a",), 13),
        ("n88", "screen", (3,), 5),
        ("n88", "screen", (0, 0, 3), 5),
        ("n88", "screen", (0, 0, 0, 8), 5),
        ("n88", "screen", (0, 0, 0, 0, 0), 2),
        ("n88", "screen", (), 22),
        ("n88", "console", (25, 1), 5),
        ("n88", "console", (0, 0), 5),
        ("n88", "color", (None, 8), 5),
        ("n88", "width", (60,), 5),
        ("n88", "locate", (-1, 0), 5),
        ("n88", "pset", (at(32768, 0),), 6),
        ("n88", "pset", (at(b"a", 0),), 13),
        ("n88", "pset", (ORIGIN, -0.5), 5),
        ("n88", "pset", (ORIGIN, 1e10), 6),
        ("n88", "pset", (ORIGIN, 1, 2), 2),
        ("n88", "pset", (ORIGIN, None), 22),
        ("n88", "line", (ORIGIN, ORIGIN, 7, "BF", 5), 2),
        ("n88", "line", (ORIGIN, ORIGIN, 7, "F"), 2),
        ("n88", "line", (ORIGIN, ORIGIN, 7, None, 65535), 6),
        ("n88", "circle", (ORIGIN, -0.4), 5),
        ("n88", "circle", (ORIGIN, 32768), 6),
        ("n88", "circle", (ORIGIN, 9, 7, 0, 6.2832), 5),
        ("n88", "paint", (at(640, 0),), 5),
        ("n88", "paint", (ORIGIN, b"ab"), 5),
        ("n88", "get_image", (ORIGIN, at(640, 0)), 5),
        ("n88", "put_image", (at(633, 0), b"\x08\0\1\0abc"), 5),
        ("n88", "put_image", (ORIGIN, b"\x08\0\1\0ab"), 5),
        ("n88", "point", (4,), 5),
        ("n88", "window", (at(0, 1), at(1, 0), False), 5),
        ("gw", "pset", (ORIGIN,), 5),
        ("gw", "locate", (26, 1), 5),
        ("gw", "color", (32,), 5),
        ("gw", "screen", (3,), 5),
    ],
)
def test_errors(machine, dialect, statement, args, code):
    with pytest.raises(BasicError) as caught:
        getattr(machine(dialect), statement)(*args)
    assert caught.value.code == code


NUMBERS = st.sampled_from([0.0, 1.0, 2.0, 3.0, 7.0, 9.0, 20.0, 40.0, -1.0, 0.3, 1e-38, 1e38, -1e38])
POINTS = st.tuples(NUMBERS, NUMBERS, st.booleans())
STRINGS = st.sampled_from(
    [b"", b"abcd", b"S255R99999T1,2", b"A1M+9,9P1,2", b"TA9U9X", b"\2\0\2\0" * 5]
)
ARGUMENTS = st.lists(
    st.one_of(NUMBERS, NUMBERS, st.none(), STRINGS, st.sampled_from(["B", "BF", "F", "XOR"])),
    max_size=7,
).map(tuple)
PLAIN = "cls locate color palette console width screen draw roll point screen_at map"
CALLS = st.one_of(
    st.tuples(st.sampled_from(PLAIN.split()), st.just(()), ARGUMENTS),
    st.tuples(st.sampled_from(["pset", "preset", "circle", "paint"]), st.tuples(POINTS), ARGUMENTS),
    st.tuples(st.sampled_from(["line", "color_area"]), st.tuples(POINTS, POINTS), ARGUMENTS),
    st.tuples(st.just("put_image"), st.tuples(POINTS, STRINGS), ARGUMENTS),
    st.tuples(st.just("view"), st.tuples(POINTS, POINTS, st.booleans()), ARGUMENTS),
    st.tuples(st.just("window"), st.tuples(POINTS, POINTS, st.booleans()), st.just(())),
)


@given(
    st.sampled_from([("n88", 1), ("n88-86", 3), ("gw", 1), ("gw", 9)]), st.lists(CALLS, max_size=8)
)
@settings(max_examples=100)
def test_any_arguments_give_at_worst_a_basic_error(machine, mode, calls):
    screen = machine(mode[0])
    screen.screen(mode[1])
    for statement, points, args in calls:
        with contextlib.suppress(BasicError):
            getattr(screen, statement)(*points, *args)
    if graphics := screen.text.graphics:
        pixels, palette = graphics.shown() or (b"", [])
        assert len(pixels) in (0, graphics.canvas.width * graphics.canvas.height)
        assert not pixels.translate(None, bytes(range(len(palette))))
