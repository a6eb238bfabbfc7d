"""The machines' character sets: Unicode at the edge, bytes inside the interpreter."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache

LINE_FEED = "\u2028"  # byte 0A inside a line, kept apart from the line ends of the file

_ASCII = "".join(map(chr, range(0x80)))
# Codes that have no glyph of their own take private-use characters, so that every byte survives.
NEC_TABLE = (
    _ASCII
    + "▁▂▃▄▅▆▇█▏▎▍▌▋▊▉┼┴┬┤├▔─│▕┌┐└┘╭╮╰╯\uf8a0"
    + bytes(range(0xA1, 0xE0)).decode("cp932")
    + "═╞╪╡◢◣◥◤♠♥♦♣●○╱╲╳円年月日時分秒"
    + "".join(map(chr, range(0xF8F8, 0xF900)))
)
CP437_TABLE = bytes(range(0x100)).decode("cp437")

_JAPANESE = ("nec", "shift-jis")

# Unicode has two code points for each of these JIS characters. We keep Windows's choice.
_JIS_TWINS = dict(zip("〜‖−¢£¬—", "～∥－￠￡￢―", strict=True))
_SAME_BYTE = {LINE_FEED: "\n", "¥": "\\", "‾": "~"}
# KI ... KO. A run with no KO ends where the JIS codes do.
_KANJI_RUN = re.compile(rb"\x1bK((?:[\x21-\x7e]{2})*)(?:\x1bH)?|\x1bH")
_SHIFT_JIS_UNIT = re.compile(rb"[\x00-\x7f]+|[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]|.", re.S)
# What Python's cp932 makes of the user-defined area and of the bytes 80, A0 and FD..FF.
_UNASSIGNED = re.compile("[\x80\ue000-\uf8ff]")


def is_japanese(characters: Iterable[str]) -> bool:
    """Whether there is a kana or a kanji among them."""
    return any("ぁ" <= c <= "ヺ" or "一" <= c <= "鿿" or "ｦ" <= c <= "ﾝ" for c in characters)


def unify_japanese(text: str) -> str:
    """Spell Japanese text one way, whichever encoding it came from."""
    if any(twin in text for twin in _JIS_TWINS) and is_japanese(set(text)):
        for twin, kept in _JIS_TWINS.items():
            text = text.replace(twin, kept)
    return text


def jis_to_shift_jis(high: int, low: int) -> bytes:
    """The Shift-JIS code of a JIS X 0208 code."""
    lead = (high + 1) // 2 + (0x70 if high < 0x5F else 0xB0)
    return bytes((lead, low + (0x7E if high % 2 == 0 else 0x1F if low < 0x60 else 0x20)))


def _decode_jis(codes: bytes) -> str:
    pairs = (jis_to_shift_jis(*codes[at : at + 2]) for at in range(0, len(codes), 2))
    return "".join(_double_byte(pair) or "〓" for pair in pairs)


def _double_byte(pair: bytes) -> str | None:
    try:
        return pair.decode("cp932")
    except UnicodeDecodeError:
        return None


def shift_jis_code(character: str) -> bytes | None:
    """None for a character that Shift-JIS lacks."""
    code = character.encode("cp932", "ignore")
    return code if code.decode("cp932") == character and not _UNASSIGNED.match(character) else None


@cache
def code_page_table(encoding: str) -> str | None:
    """The character of each byte, if the encoding is ASCII with one more character to a byte."""
    if encoding in _JAPANESE:
        return None
    table = []
    for byte in range(0x100):
        try:
            character = codecs.getincrementaldecoder(encoding)().decode(bytes((byte,)))
        except UnicodeError:
            character = chr(0xF800 + byte)
        if len(character) != 1:  # the start of a longer code
            return None
        table.append(character)
    return "".join(table) if table[:0x80] == list(_ASCII) and encoding != "ascii" else None


class Charset:
    """Turns text into a machine's bytes and back. Neither direction ever fails.

    `name` is "nec", "shift-jis", or a code page such as "cp437".
    `borrowed` gives spare codes to characters of one listing that the machine lacks.
    `file_encoding` is the encoding that the user named, for the files that a run reads.
    """

    __slots__ = ("_codes", "_glyphs", "_table", "borrowed", "file_encoding", "kanji", "name", "yen")

    def __init__(
        self,
        name: str,
        *,
        yen: bool,
        borrowed: Mapping[str, bytes] | None = None,
        file_encoding: str | None = None,
    ) -> None:
        self.name = name
        self.file_encoding = file_encoding
        self.kanji = name == "shift-jis"
        self.yen = yen
        self.borrowed = dict(borrowed or {})
        self._glyphs = {code: character for character, code in self.borrowed.items()}
        table = NEC_TABLE if name in _JAPANESE else code_page_table(name)
        assert table
        self._table = "".join(self._glyphs.get(bytes((at,)), c) for at, c in enumerate(table))
        own = _ASCII if self.kanji else self._table
        self._codes = {c: bytes((at,)) for at, c in enumerate(own)} | self.borrowed

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Charset):
            return NotImplemented
        return (self.name, self.yen, self.borrowed) == (other.name, other.yen, other.borrowed)

    def __hash__(self) -> int:
        return hash((self.name, self.yen))

    def __repr__(self) -> str:
        return f"<Charset {self.name}>"

    def encode(self, text: str) -> bytes:
        """The machine's bytes. A character with no code and no plain equivalent gives `?`."""
        if text.isascii():
            return text.encode("ascii")
        return b"".join(self._code(c) or self._nearest(c) for c in text)

    def decode(self, data: bytes) -> str:
        """The text that the screen shows. Control bytes stand for themselves."""
        if self.name in _JAPANESE and b"\x1b" in data:
            parts = _KANJI_RUN.split(data)
            text = "".join(
                _decode_jis(part or b"") if at % 2 else self._decode(part)
                for at, part in enumerate(parts)
            )
        else:
            text = self._decode(data)
        return text.replace("\\", "¥") if self.yen else text

    def _code(self, character: str) -> bytes | None:
        return self._codes.get(character) or (shift_jis_code(character) if self.kanji else None)

    def _nearest(self, character: str) -> bytes:
        for plain in (
            _SAME_BYTE.get(character, character),
            _JIS_TWINS.get(character, character),
            unicodedata.normalize("NFKC", character),
        ):
            if len(plain) == 1 and (code := self._code(plain)):
                return code
        return b"?"

    def _decode(self, data: bytes) -> str:
        if not self.kanji or data.isascii():
            return codecs.charmap_decode(data, "strict", self._table)[0]
        text = _double_byte(data)
        if text is not None and not _UNASSIGNED.search(text):
            return text
        return "".join(map(self._decode_unit, _SHIFT_JIS_UNIT.findall(data)))

    def _decode_unit(self, unit: bytes) -> str:
        """Bytes that are no kanji show as the graphic characters that they also are."""
        text = self._glyphs.get(unit) or (_double_byte(unit) if len(unit) > 1 else None)
        return text or "".join(NEC_TABLE[byte] for byte in unit)
