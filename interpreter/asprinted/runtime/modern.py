"""Text from a modern computer, typed or in a data file, as the machine would have held it."""

import re
from typing import TYPE_CHECKING

from asprinted.devices.streams import END_MARK
from asprinted.source.charset import Charset, is_japanese

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

_BINARY = re.compile(rb"[\x00-\x08\x0b\x0e-\x19\x1b-\x1f]")
_LONE_FEED = re.compile(rb"(?<!\r)\n(?!\r)")


def expect_kanji(machine: "Machine") -> None:
    """A listing with no kanji of its own has met some, so the screen must be ready for them."""
    machine.loader.widen(Charset("shift-jis", yen=True))


def machine_text(machine: "Machine", text: str, origin: str) -> bytes:
    data = machine.unit.charset.encode(text)
    if data.count(b"?") > text.count("?") and machine.unit.charset.yen and is_japanese(text):
        expect_kanji(machine)
        data = machine.unit.charset.encode(text)
    if data.count(b"?") > text.count("?"):
        name = machine.unit.charset.name
        machine.warn(f"{origin} holds characters that {name} lacks: they are ?")
    return data


def data_file(machine: "Machine", data: bytes, name: str) -> bytes:
    """The contents up to Ctrl-Z, in the machine's characters and with its line ends."""
    data = _recoded(machine, data, name).partition(END_MARK)[0]
    if _BINARY.search(data):
        return data
    if b"\r" not in data:
        return data.replace(b"\n", b"\r\n")
    if _LONE_FEED.search(data):
        machine.warn(f"{name} mixes its line ends: LF alone continues a line, as on the original")
    return data


def _recoded(machine: "Machine", data: bytes, name: str) -> bytes:
    if data.isascii():
        return data
    marked = data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"))
    text = data.decode("utf-16" if marked and data[0] != 0xEF else "utf-8-sig", "replace")
    charset = machine.unit.charset
    # Pairs of half-width kana can pass for UTF-8, but never for its longer codes.
    if "\ufffd" not in text and (marked or not charset.yen or max(text) > "\u07ff"):
        return machine_text(machine, text, name)
    if charset.yen and not charset.kanji and not _BINARY.search(data):
        from asprinted.source.guess import guess_encoding

        wide = (c for c in set(data.decode("cp932", "replace")) if c < "ｦ")
        if is_japanese(wide) and guess_encoding(data, machine.dialect.name)[0] == "shift-jis":
            expect_kanji(machine)
    return data
