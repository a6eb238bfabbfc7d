"""Text from a modern computer, typed or in a data file, as the machine would have held it."""

import re

from asprinted.devices.streams import END_MARK
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.setup import Warn
from asprinted.textio.charsets import is_japanese
from asprinted.textio.decoding import decode_as
from asprinted.textio.detection import Origin, likeliest_encoding

_BINARY = re.compile(rb"[\x00-\x08\x0b\x0e-\x19\x1b-\x1f]")
_LONE_FEED = re.compile(rb"(?<!\r)\n(?!\r)")


class Recoder:
    def __init__(self, program: CurrentProgram, warn: Warn) -> None:
        self._program = program
        self._warn = warn

    def text(self, text: str, origin: str) -> bytes:
        program = self._program
        data = program.charset.encode(text)
        if data.count(b"?") > text.count("?") and program.charset.yen and is_japanese(text):
            program.expect_kanji()
            data = program.charset.encode(text)
        if data.count(b"?") > text.count("?"):
            self._warn(f"{origin} holds characters that {program.charset.name} lacks: they are ?")
        return data

    def data_file(self, data: bytes, name: str) -> bytes:
        """The contents up to Ctrl-Z, in the machine's characters and with its line ends."""
        data = self._recoded(data, name).partition(END_MARK)[0]
        if _BINARY.search(data):
            return data
        if b"\r" not in data:
            return data.replace(b"\n", b"\r\n")
        if _LONE_FEED.search(data):
            self._warn(f"{name} mixes its line ends: LF alone continues a line, as on the original")
        return data

    def _recoded(self, data: bytes, name: str) -> bytes:
        if data.isascii():
            return data
        marked = data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"))
        text = data.decode("utf-16" if marked and data[0] != 0xEF else "utf-8-sig", "replace")
        charset = self._program.charset
        # Pairs of half-width kana can pass for UTF-8, but never for its longer codes.
        if "\ufffd" not in text and (marked or not charset.yen or max(text) > "\u07ff"):
            return self.text(text, name)
        encoding = self._program.file_encoding
        if encoding == charset.name or (encoding and _BINARY.search(data)):
            return data
        if encoding in ("nec", "shift-jis", "euc-jp"):
            return self.text(decode_as(data, encoding, name), name)
        if charset.yen and not charset.kanji and not _BINARY.search(data):
            wide = (c for c in set(data.decode("cp932", "replace")) if c < "ｦ")
            if is_japanese(wide) and likeliest_encoding(data, Origin.JAPANESE_PC)[0] == "shift-jis":
                self._program.expect_kanji()
        return data
