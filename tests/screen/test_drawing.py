"""Figures marked as measured are from PC88Behavior's notes on the PC-8801's ROM."""

import math
import struct

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asprinted.errors import BasicError


def at(x, y):
    return x, y, False


def step(x, y):
    return x, y, True


@pytest.mark.parametrize(
    ("given_point", "pixels", "last"),
    [
        ((10.4, 20.6), [(10, 21)], (10, 21)),
        ((10.5, 20.5), [(11, 21)], (11, 21)),
        ((-0.4, 24), [(0, 24)], (0, 24)),
        ((-0.6, 25), [], (-1, 25)),
        ((639.6, 27), [], (640, 27)),
        ((-32768, 0), [], (-32768, 0)),
    ],
)
def test_pset_rounds_and_clips_as_measured(pc88, given_point, pixels, last):
    pc88.pset(at(*given_point))
    assert list(pc88.pixels()) == pixels
    assert (pc88.point(0), pc88.point(1)) == last


def test_default_colours_and_point(pc88):
    pc88.color(None, 5, None, 2)
    pc88.cls(3)
    pc88.pset(at(1, 1))
    pc88.pset(step(1, 0), 2.5)
    pc88.pset(step(1, 0), 1.0)
    pc88.preset(step(0, 0))
    assert [pc88.point(x, 1) for x in (-1, 0, 1, 2, 3)] == [-1, 5, 2, 3, 5]


def test_the_last_point_moves_even_when_the_colour_is_refused(pc88):
    with pytest.raises(BasicError):
        pc88.line(at(1, 1), at(20, 30), 8.0)
    assert (pc88.point(0), pc88.point(1), pc88.pixels()) == (20, 30, {})


@pytest.mark.parametrize("order", [1, -1])
def test_a_line_has_the_same_pixels_from_either_end(pc88, order):
    pc88.line(*[at(0, 0), at(4, 1)][::order])
    assert set(pc88.pixels()) == {(0, 0), (1, 0), (2, 1), (3, 1), (4, 1)}


def test_a_clipped_line_is_redrawn_between_its_crossings_as_measured(machine):
    clipped, inside = machine(), machine()
    clipped.line(at(-30, -40), at(300, 260))
    inside.line(at(14, 0), at(233, 199))
    assert clipped.pixels() == inside.pixels()


@pytest.mark.parametrize(
    ("start", "end", "lit"), [(10, 28, [28, 27, 12, 11]), (620, 700, [620, 621, 636, 637])]
)
def test_dashes_start_where_measured(pc88, start, end, lit):
    pc88.line(at(start, 5), at(end, 5), 7, None, -0x4000)
    assert set(pc88.pixels()) == {(x, 5) for x in lit}


def test_boxes_are_cut_by_the_screen(pc88):
    pc88.line(at(-20, 120), at(800, 180), 2, "B")
    assert set(pc88.pixels()) == {(x, y) for x in range(640) for y in (120, 180)}
    pc88.line(at(3, 2), at(-5, -5), 4, "BF")
    assert list(pc88.pixels().values()).count(4) == 12


def test_a_tile_is_planes_of_blue_red_and_green_fixed_to_the_screen(pc98):
    pc98.line(at(3, 0), at(40, 9), 7, "BF", b"\x55\x33\x0f")
    assert [pc98.point(x, 4) for x in range(8, 16)] == list(range(8))


def test_a_quarter_circle_as_measured(pc88):
    pc88.circle(at(56, 32), 28, 7, 0, math.pi / 2, 1)
    firsts = [56, 62, 66, 68, 70, 72, 73, 74, 76, 77, 77, 78, 79, 80, 80, 81, 81, 82, 82]
    firsts += [83] * 4 + [84] * 6
    lasts = [61, 65, 67, 69, 71, 72, 73, 75, *firsts[8:]]
    spans = enumerate(zip(firsts, lasts, strict=True), 4)
    assert set(pc88.pixels()) == {(x, y) for y, (a, b) in spans for x in range(a, b + 1)}


def walked_circle(radius, across, down):
    """The measured rule, step by step."""
    x, y, total, pixels = 2 * radius, 0, 0, set()
    while True:
        if y % 2 == 0:
            for a, b in (((x + 1) // 2, y // 2), (y // 2, (x + 1) // 2)):
                a, b = (a * across + 128) // 256, (b * down + 128) // 256
                pixels |= {(a, b), (-a, b), (a, -b), (-a, -b)}
        if y >= x:
            return pixels
        total += 2 * y + 1
        if total >= 0:
            total, x = total - (2 * x - 1), x - 1
        y += 1


@given(
    st.integers(0, 100) | st.integers(0, 900),
    st.sampled_from([(None, 256, 128), (1, 256, 256), (3, 85, 256), (0, 256, 0), (-2, 256, 256)]),
    st.integers(-100, 700),
    st.integers(-100, 300),
)
def test_circles_match_the_measured_walk(machine, radius, shape, x, y):
    screen = machine()
    screen.circle(at(x, y), radius, 7, None, None, shape[0])
    walked = {(x + dx, y + dy) for dx, dy in walked_circle(radius, *shape[1:])}
    assert set(screen.pixels()) == {(a, b) for a, b in walked if 0 <= a < 640 and 0 <= b < 200}


@settings(max_examples=40)
@given(st.integers(5, 60), st.floats(0.01, 6.28), st.floats(0.01, 6.28), st.floats(0.3, 3))
def test_paint_does_not_leak_into_a_sector(machine, radius, start, end, aspect):
    screen = machine()
    screen.circle(at(100, 100), radius, 7, -start, -end, aspect)
    screen.paint(at(0, 0), 1, 7)
    sweep = (end - start) % math.tau
    middle, reach = start + sweep / 2, radius / 2
    x, y = reach * math.cos(middle) / max(aspect, 1), reach * math.sin(middle) * min(aspect, 1)
    assert screen.point(639, 199) == 1
    if 0.5 < sweep < 6:
        assert screen.point(100 + x, 100 - y) != 1


@pytest.mark.parametrize("aspect", [0.4, 1, 2.5])
def test_a_filled_circle_is_its_outline_painted(machine, aspect):
    filled, painted = machine("n88-86"), machine("n88-86")
    filled.circle(at(90, 90), 47, 7, None, None, aspect, "F", 2)
    painted.circle(at(90, 90), 47, 7, None, None, aspect)
    painted.paint(at(90, 90), 2, 7)
    assert filled.pixels() == painted.pixels()


def test_a_filled_sector_has_its_share_of_the_area(pc98):
    pc98.circle(at(200, 200), 100, 7, 3 * math.pi / 2, math.pi, None, "F")
    assert len(pc98.pixels()) == pytest.approx(0.75 * math.pi * 100**2, rel=0.02)
    assert (pc98.point(150, 250), pc98.point(250, 250)) == (0, 7)


def test_paint_stops_only_at_the_border_colour(pc88):
    pc88.line(at(0, 20), at(20, 0), 7)
    pc88.line(at(2, 2), at(6, 6), 3, "B")
    pc88.paint(at(0, 0), 3, 7)
    assert {p for p, colour in pc88.pixels().items() if colour == 3} == {
        (x, y) for x in range(20) for y in range(20 - x)
    }


def test_huge_figures_are_clipped_not_walked(pc98):
    pc98.line(at(-1e30, -1e30), at(1e30, 1e30), 1)
    assert set(pc98.pixels()) == {(n, n) for n in range(400)}
    pc98.circle(at(320, 32967), 32767, 2)
    assert pc98.point(320, 200) == 2
    pc98.line(at(-1e38, -1e38), at(1e38, 1e38), 4, "BF")
    assert pc98.point(639, 399) == 4


def test_get_lays_an_array_out_as_measured(pc88):
    for x in range(8):
        pc88.pset(at(10 + x, 10), x)
    assert pc88.get_image(at(10, 10), step(7, 0)) + b"\0" == struct.pack("<4h", 8, 1, 13141, 15)


@pytest.mark.parametrize(
    ("action", "colour"), [("PSET", 3), ("PRESET", 4), ("AND", 2), ("OR", 7), ("XOR", 5), (None, 5)]
)
def test_put_combines_colours(pc88, action, colour):
    pc88.pset(at(0, 0), 3)
    pc88.pset(at(9, 9), 6)
    pc88.put_image(at(9, 9), pc88.get_image(at(0, 0), at(0, 0)), action)
    assert pc88.point(9, 9) == colour


@pytest.mark.parametrize(("dialect", "mode"), [("n88", 0), ("n88", 1), ("gw", 1), ("gw", 9)])
def test_get_then_put_copies(machine, dialect, mode):
    screen = machine(dialect)
    screen.screen(mode)
    for n in range(11):
        screen.line(at(n, 0), at(0, n), n % 4)
    before = screen.pixels()
    screen.put_image(at(103, 50), screen.get_image(at(0, 0), at(10, 10)))
    assert screen.pixels() == before | {(x + 103, y + 50): c for (x, y), c in before.items()}


def test_put_colours_a_monochrome_image(pc88):
    pc88.put_image(at(0, 0), b"\2\0\1\0\x80", "PSET", 5, 2)
    assert pc88.pixels() == {(0, 0): 5, (1, 0): 2}


def test_put_kanji_draws_the_character(pc98):
    pc98.put_kanji(at(0, 0), 0x306C, "PSET", 6, 1)  # 一 is one level stroke
    pixels = pc98.pixels()
    stroke = [p for p, colour in pixels.items() if colour == 6]
    assert len(pixels) == 256
    assert len({x for x, _ in stroke}) >= 12
    assert {y for _, y in stroke} <= {6, 7, 8, 9}


def test_roll(pc98):
    pc98.pset(at(100, 100))
    pc98.roll(10, -17)
    assert list(pc98.pixels()) == [(116, 90)]
    pc98.roll(-20, 8)
    assert list(pc98.pixels()) == [(108, 110)]


def test_gw_draw(gw):
    gw.screen(1)
    gw.variables.update({"SIDE$": b"R=N;", "N": 2.0})
    gw.draw(b"bm10,10 c2 s8 xside$; a1 nr1 a0 s4 bm+0,3 f")
    line = {(x, 10) for x in range(10, 15)}
    assert gw.pixels() == dict.fromkeys(line | {(14, 9), (14, 8), (14, 13), (15, 14)}, 2)


def test_n88_draw_is_in_world_coordinates(pc98):
    pc98.window(at(0, 0), at(63.9, 39.9), False)
    pc98.draw(b"BM1,1 C2 Z4 S.5 T4,2")
    assert (pc98.point(10, 10), pc98.point(20, 15), pc98.point(30, 20)) == (2, 4, 2)


def test_draw_that_calls_itself_is_an_error(gw):
    gw.screen(1)
    gw.variables["A$"] = b"XA$;XA$;"
    with pytest.raises(BasicError, match="call each other"):
        gw.draw(b"XA$;")
