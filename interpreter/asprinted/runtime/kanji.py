"""The kanji string functions. A kanji is two bytes of Shift-JIS, or of JIS between KI and KO."""

import re
import unicodedata
from typing import NamedTuple

from asprinted.errors import BasicError, Code
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.strings import check_start
from asprinted.textio.charsets import jis_to_shift_jis

_KI, _KO = b"\x1bK", b"\x1bH"
_SINGLE, _FULL, _HALF, _IN, _OUT = range(5)  # the values of KTYPE
_COUNTED = {
    0: (_SINGLE, _FULL, _HALF, _IN, _OUT),
    1: (_SINGLE,),
    2: (_FULL, _HALF),
    3: (_FULL,),
    4: (_HALF,),
    5: (_IN, _OUT),
}
_SHIFT_JIS = re.compile(rb"(?s)\x1b[KH]|[\x81-\x9f\xe0-\xfc][\x40-\x7e\x80-\xfc]|.")
_JIS = re.compile(rb"(?s)..?")

_KANA = [chr(code) for code in range(0xFF61, 0xFFA0)]
_WIDE = {chr(code): chr(code + 0xFEE0) for code in range(0x21, 0x7F)}
_WIDE |= {kana: unicodedata.normalize("NFKC", kana) for kana in _KANA}
_WIDE |= {" ": "\u3000", '"': "”", "'": "’", "\\": "￥", "ﾞ": "゛", "ﾟ": "゜"}
_NARROW = {wide: narrow for narrow, wide in _WIDE.items()}
_NARROW |= {
    voiced: kana + mark
    for kana in _KANA
    for mark in "ﾞﾟ"
    if len(voiced := unicodedata.normalize("NFKC", kana + mark)) == 1
}


class _Character(NamedTuple):
    data: bytes
    kind: int
    jis: bool = False


def _illegal(detail: str) -> BasicError:
    return BasicError(Code.ILLEGAL_CALL, detail)


def _split(text: bytes) -> list[_Character]:
    characters, at, jis = [], 0, False
    while found := (_JIS if jis else _SHIFT_JIS).match(text, at):
        data, at = found[0], found.end()
        if data in (_KI, _KO):
            jis = data == _KI
            characters.append(_Character(data, _IN if jis else _OUT))
        elif len(data) == 1:
            characters.append(_Character(data, _SINGLE))
        else:
            half = data[0] in ((0x29, 0x2A) if jis else (0x85,))
            characters.append(_Character(data, _HALF if half else _FULL, jis))
    return characters


def _join(characters: list[_Character]) -> bytes:
    return b"".join(character.data for character in characters)


def _shift_jis(character: _Character) -> bytes:
    return jis_to_shift_jis(*character.data) if character.jis else character.data


def _nth(text: bytes, number: int) -> _Character:
    characters = _split(text)
    if not 0 < number <= len(characters):
        raise _illegal(f"the string has no character {number}")
    return characters[number - 1]


def length(text: bytes, counted: int = 0) -> int:
    if counted not in _COUNTED:
        raise _illegal("KLEN's second argument runs from 0 to 5")
    return sum(character.kind in _COUNTED[counted] for character in _split(text))


def middle(text: bytes, start: int, length: int = 255) -> bytes:
    check_start(start)
    return _join(_split(text)[start - 1 : start - 1 + length])


def find(start: int, text: bytes, wanted: bytes) -> int:
    characters = [_shift_jis(character) for character in _split(text)]
    sought = [_shift_jis(c) for c in _split(wanted) if c.kind not in (_IN, _OUT)]
    places = range(start - 1, len(characters))
    return next((at + 1 for at in places if characters[at : at + len(sought)] == sought), 0)


def type_at(text: bytes, number: int) -> int:
    return _nth(text, number).kind


def position(text: bytes, number: int) -> int:
    characters = _split(text)
    return len(_join(characters[: number - 1])) + 1 if 0 < number <= len(characters) else 0


def extract(text: bytes, double: int) -> bytes:
    if double > 1:
        raise _illegal("KEXT$'s second argument is 0 or 1")
    return _join([c for c in _split(text) if (c.kind != _SINGLE) == bool(double)])


def narrow(text: bytes) -> bytes:
    return _map(text, _NARROW)


def _map(text: bytes, table: dict[str, str]) -> bytes:
    parts = []
    for character in _split(text):
        if character.kind not in (_IN, _OUT):
            data = _shift_jis(character)
            other = table.get(data.decode("cp932", "replace"))
            parts.append(other.encode("cp932") if other else data)
    return b"".join(parts)


def to_code(text: bytes) -> bytes:
    first = next((c for c in _split(text) if c.kind not in (_IN, _OUT)), None)
    if first is None:
        raise _illegal("the string is empty")
    if first.jis or first.kind == _SINGLE:
        return first.data.hex().upper().encode()
    lead, trail = first.data
    row = (lead - (0x81 if lead < 0xA0 else 0xC1)) * 2 + 0x21
    cell = trail - 0x7E if trail >= 0x9F else trail - 0x1F - (trail > 0x7F)
    return b"%02X%02X" % (row + (trail >= 0x9F), cell)


class Kanji:
    """The two functions that can make kanji in a program that had none."""

    def __init__(self, program: CurrentProgram) -> None:
        self._program = program

    def widen(self, text: bytes) -> bytes:
        self._program.expect_kanji()
        wide = _map(text, _WIDE)
        if len(wide) > 255:
            raise BasicError(Code.STRING_TOO_LONG)
        return wide

    def from_code(self, digits: bytes) -> bytes:
        if digits[:4].upper() in (b"1B4B", b"1B48"):
            return b""  # KI and KO: what we make is Shift-JIS, which needs neither
        if not re.match(rb"(?i)(?:2[1-9A-F]|[3-6][0-9A-F]|7[0-9A-E]){2}", digits):
            raise _illegal("KNJ$ takes the four hexadecimal digits of a JIS code")
        self._program.expect_kanji()
        return jis_to_shift_jis(*bytes.fromhex(digits[:4].decode()))
