import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asprinted.errors import BasicError


def test_plain_text_streams(pc88):
    pc88.print(" 1 ")
    pc88.put("? ")
    assert "".join(pc88.sent) == " 1 \n? "
    assert pc88.text.column == 2


@pytest.mark.parametrize("dialect", ["n88", "gw"])
def test_filling_the_last_column_wraps_at_once(machine, dialect):
    screen = machine(dialect)
    screen.print("x" * 80)
    screen.put("y" * 85)
    assert screen.output() == "x" * 80 + "\n\n" + "y" * 80 + "\nyyyyy"


def test_gw_fills_its_last_cell_without_scrolling(gw):
    gw.print("top")
    gw.put_at(79, 23, "x")
    assert gw.rows()[0] == "top"
    gw.put("y")
    assert gw.rows()[22:24] == [" " * 79 + "x", "y"]


def test_a_kanji_is_not_split_by_the_edge_or_by_two_writes(pc98):
    pc98.put("x" * 79)
    for byte in "表示".encode("cp932"):  # the second byte of 表 is a backslash
        pc98.text.write(bytes([byte]))
    assert pc98.output() == "x" * 79 + "\n表示"
    assert pc98.text.column == 4


def test_ki_and_ko_take_no_room(machine):
    screen = machine("n88-86")
    for byte in b"a\x1bK4A;z\x1bHb":
        screen.text.write(bytes([byte]))
    assert (screen.output(), screen.text.column) == ("a漢字b", 6)


def test_half_a_kanji_left_at_the_end_of_a_line_still_shows(pc98):
    pc98.text.write(b"\x87")
    pc98.print()
    pc98.put("A")
    assert pc98.output() == "█\nA"


def test_overwriting_half_a_kanji_blanks_the_other_half(pc98):
    pc98.put("漢字z")
    pc98.put_at(1, 0, "ab")
    assert pc98.rows()[0] == " ab z"


@pytest.mark.parametrize(
    ("dialect", "data", "rows"),
    [
        ("n88", b"a\tb", ["a       b", "", ""]),
        ("n88", b"abc\rX", ["Xbc", "", ""]),
        ("n88", b"a\nb", ["a", " b", ""]),
        ("n88", b"a\r\nb", ["a", "b", ""]),
        ("n88", b"ab\x08c\x07\x01", ["ac", "", ""]),
        ("n88", b"a\x1c\x1fb\x1e\x1d\x1dc", ["ac", "  b", ""]),
        ("n88", b"a\r\nb\x0bc", ["c", "b", ""]),
        ("n88", b"a\r\nb\x0cc", ["c", "", ""]),
        ("n88", b"\\\xb1\x95", ["¥ｱ─", "", ""]),
        ("gw", b"a\r\nb", ["a", "", "b"]),
        ("gw", b"\\\x01\x1b\xc9", ["\\☺←╔", "", ""]),
    ],
)
def test_control_and_special_characters(machine, dialect, data, rows):
    screen = machine(dialect)
    screen.text.write(data)
    assert screen.rows()[:3] == rows


@given(
    st.sampled_from(["n88", "n88-86", "gw"]),
    st.booleans(),
    st.lists(st.binary(max_size=90), max_size=6),
)
def test_any_bytes_give_clean_text_that_fits(machine, dialect, kanji, writes):
    screen = machine(dialect, kanji=kanji)
    for data in writes:
        screen.text.write(data)
    for line in screen.output().split("\n"):
        assert len(line) <= 80
        assert line.replace("\u3000", " ").isprintable()


def test_an_answer_is_sent_unless_the_terminal_echoed_it(pc88):
    pc88.text.typed(b"one", echoed=False)
    pc88.text.typed(b"two", echoed=True)
    assert pc88.output() == "one\n"
    assert pc88.rows()[:2] == ["one", "two"]


def test_locate_in_each_dialects_order(pc88, gw):
    pc88.locate(10, 3)
    gw.locate(10, 3)
    assert (pc88.text.column, pc88.csrlin()) == (10, 3)
    assert (gw.text.column, gw.csrlin()) == (2, 10)
    pc88.locate(None, 5)
    gw.locate(None, 5)
    assert (pc88.text.column, pc88.csrlin(), gw.text.column, gw.csrlin()) == (0, 5, 4, 10)
    pc88.locate(200, 200)
    assert (pc88.text.column, pc88.csrlin()) == (79, 24)


def test_console_scrolls_and_clears_only_its_rows(pc88):
    for word in "abcde":
        pc88.print(word)
    pc88.console(1, 3)
    pc88.print()  # from below the region, as measured
    assert pc88.rows()[:5] == ["a", "c", "d", "", "e"]
    pc88.cls()
    assert (pc88.rows()[:5], pc88.csrlin()) == (["a", "", "", "", "e"], 1)


def test_console_clears_only_when_the_colour_mode_changes(pc88):
    pc88.print("a")
    pc88.console(None, None, None, 0)
    assert pc88.rows()[0] == "a"
    pc88.console(None, None, None, 1)
    assert pc88.rows()[0] == ""


def test_width_sets_the_size(pc88):
    pc88.width(40, 20)
    pc88.console(None, None, 1)
    pc88.put("x" * 1001)
    assert (pc88.text.column, pc88.csrlin()) == (1, 18)


def test_view_print_confines_the_cursor(gw):
    gw.print("title")
    gw.view_print(3, 4)
    for word in "abc":
        gw.print(word)
    assert gw.rows()[:4] == ["title", "", "c", ""]
    with pytest.raises(BasicError, match="3 to 4"):
        gw.locate(1, 1)


def test_screen_function_reads_a_cell(gw):
    gw.color(14, 1)
    gw.text.write(b"A\xc9")
    assert [gw.screen_at(1, n) for n in (1, 2, 3)] == [65, 0xC9, 32]
    assert gw.screen_at(1, 1, 1) == 0x1E


def test_drawing_imports_no_imaging_library_until_a_picture_is_asked_for():
    code = """
import sys
from asprinted.devices.console import Console
from asprinted.dialects import DIALECTS
from asprinted.devices.screen.display import Display
from asprinted.source.charset import default_charset
console = Console(DIALECTS["n88"], default_charset("n88"), len, record=True)
display = Display(console, DIALECTS["n88"], print, print)
display.circle((50, 50, False), 20), display.cls(3), console.close()
print(sorted({"numpy", "PIL", "matplotlib"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"
