"""What the ANSI output shows, read back through a terminal emulator."""

import os
from unittest import mock

import pyte
from hypothesis import given, settings
from hypothesis import strategies as st


class Emulator(pyte.Screen):
    def delete_lines(self, count=None):
        # pyte does not move a row up unless something has touched it.
        self.buffer.update({row: self.buffer[row] for row in range(self.lines)})
        super().delete_lines(count)


def shown(text, height=40):
    terminal = Emulator(80, height)
    pyte.Stream(terminal).feed(text.replace("\n", "\r\n"))
    return terminal


def sized(height):
    return mock.patch("os.get_terminal_size", return_value=os.terminal_size((80, height)))


def test_an_ordinary_program_sends_no_escape_codes(machine):
    screen = machine(terminal=True)
    screen.print("hello")
    assert screen.output() == "hello\n"


def test_colour_and_place_show_and_are_put_back(machine):
    screen = machine(terminal=True)
    screen.cls()
    screen.locate(5, 3, 0)
    screen.color(2)
    screen.put("R")
    screen.locate(0, 0)
    assert shown("".join(screen.sent)).cursor.hidden
    terminal = shown("old text\n" + screen.output())
    assert [row.rstrip() for row in terminal.display[:4]] == ["", "", "", "     R"]
    assert terminal.buffer[3][5].fg == "brightred"
    cursor = terminal.cursor
    assert (cursor.x, cursor.y, cursor.hidden, cursor.attrs.fg) == (0, 4, False, "default")


def test_monochrome_codes_and_color_at(machine):
    screen = machine(terminal=True)
    screen.console(None, None, None, 0)
    screen.print("abc")
    screen.color_area((1, 0, False), (0, 0, True), 4)
    row = shown(screen.output()).buffer[0]
    assert [(row[x].data, row[x].reverse) for x in range(3)] == [
        ("a", False),
        ("b", True),
        ("c", False),
    ]


@given(st.binary(max_size=20), st.sampled_from(["n88", "n88-86", "gw"]), st.booleans())
def test_a_programs_own_escape_codes_never_get_through(machine, data, dialect, kanji):
    screen = machine(dialect, kanji=kanji, terminal=True)
    screen.text.write(data + b"\x1b]0;title\x07\x1b[6n\x9b6n")
    output = screen.output()
    assert not any(code in output for code in ("\x1b]", "\x1b[6n", "\x9b"))


ACTIONS = st.one_of(
    st.tuples(st.just("move"), st.integers(0, 24), st.integers(0, 79)),
    st.tuples(st.just("region"), st.integers(0, 9), st.integers(1, 25)),
    st.tuples(st.just("lines"), st.integers(1, 30)),
    st.tuples(st.sampled_from(["word", "word", "cls", "answer"])),
)


@settings(max_examples=60)
@given(
    st.lists(ACTIONS, max_size=14), st.sampled_from([24, 25, 40]), st.sampled_from(["n88", "gw"])
)
def test_the_terminal_shows_the_machines_screen(machine, actions, height, dialect):
    screen = machine(dialect, terminal=True)
    with sized(height):
        screen.cls()
        for count, (action, *args) in enumerate(actions):
            if action == "word":
                screen.put(f"w{count}")
            elif action == "move":
                screen.text.move(*args)
            elif action == "region":
                screen.text.scroll_between(args[0], min(sum(args) - 1, 24))
            elif action == "lines":
                for n in range(*args):
                    screen.print(str(n))
            elif action == "answer":
                screen.text.flush()
                screen.sent.append("y\n")
                screen.text.typed(b"y", echoed=True)
            else:
                screen.cls()
        screen.text.flush()
    terminal = shown("".join(screen.sent), height)
    offset = terminal.cursor.y - screen.text.grid.row
    display = [row.rstrip() for row in terminal.display]
    for row, text in enumerate(screen.rows()):
        if 0 <= row + offset < height:
            assert display[row + offset] == text
    assert terminal.cursor.x == screen.text.column
