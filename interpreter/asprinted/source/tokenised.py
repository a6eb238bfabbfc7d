"""List a tokenised save of GW-BASIC, the PC-88 or the PC-98, protected or not."""

import re
from typing import NamedTuple

from asprinted.errors import InputError, LimitError
from asprinted.source.protection import unprotect
from asprinted.source.tokens import KEYWORDS

_MACHINES = {"gw": "GW-BASIC", "n88": "PC-88", "n88-86": "PC-98"}
_SAVE_BYTES = 2**17  # no machine had more than 64 KiB for a program's text
_LINE_BYTES = 1024  # four times what could be typed, as constants grow when tokenised
_OPERAND_BYTES = {0x0B: 2, 0x0C: 2, 0x0D: 2, 0x0E: 2, 0x0F: 1, 0x1C: 2, 0x1D: 4, 0x1F: 8}
# A JIS code between KI and KO can hold the byte of a quote or a colon.
_KANJI = rb"\x1bK(?:[\x21-\x7e]{2})*\x1bH"
_STRING = re.compile(rb'"(?:%b|[^"\0])*"?' % _KANJI)
_DATA = re.compile(rb'(?:%b|%b|[^":\0])*' % (_KANJI, _STRING.pattern))
_COMMENT = re.compile(rb"[^\0]*")
_PLAIN = re.compile(rb"(?:\n\r?|[\t !#-9;-~])+|:")


class Save(NamedTuple):
    """A listed save. The rows are still in the machine's character set."""

    dialect: str
    rows: list[bytes]
    unread: int  # bytes after the end of the program


class _DamageError(Exception):
    """The bytes stop making sense. `lines` is how many whole lines came before."""

    lines = 0


def read_save(data: bytes, name: str) -> Save | None:
    """The program, or None if not even one line reads as a save. A damaged one is an error."""
    header, body = data[:1], data[1 : _SAVE_BYTES + 1]
    readings = []
    if header in (b"\xff", b"\xfe"):
        readings.append(("gw", body if header == b"\xff" else unprotect(body, "gw"), 1))
    for dialect in ("n88", "n88-86"):
        # The first line shows whether unscrambling the whole file is worth its time.
        for protected in (False, True):
            head = unprotect(data[:_LINE_BYTES], dialect) if protected else data
            if 5 <= int.from_bytes(head[:2], "little") < _LINE_BYTES:
                whole = data[:_SAVE_BYTES]
                readings.append((dialect, unprotect(whole, dialect) if protected else whole, 0))
    failures = []
    for dialect, program, offset in readings:
        try:
            lister = _Lister(program, dialect, offset)
            return Save(dialect, lister.rows(), len(data) - offset - lister.at)
        except _DamageError as error:
            failures.append((error.lines, dialect, str(error)))
    lines, dialect, cause = max(failures, key=lambda failure: failure[0], default=(0, "", ""))
    if not lines and dialect != "gw":
        return None
    if len(data) > _SAVE_BYTES and "cut short" in cause:
        raise LimitError(f"{name}: a tokenised save is past the limit of {_SAVE_BYTES // 1024} KiB")
    raise InputError(f"{name}: damaged tokenised {_MACHINES[dialect]} save: {cause}")


class _Lister:
    """Walks the chain of lines, and checks each one's link against where it really ends."""

    def __init__(self, data: bytes, dialect: str, offset: int) -> None:
        self.data = data
        self.dialect = dialect
        self.offset = offset  # of `data` in the file
        self.keywords = KEYWORDS[dialect]
        self.at = 0
        self.number: int | None = None
        self.numbers_by_address: dict[int, int] = {}

    def rows(self) -> list[bytes]:
        lines: list[tuple[int, list[bytes | int]]] = []
        # GW's links are addresses in the memory of the machine that saved it.
        base = 1 if self.dialect == "n88" else None
        try:
            while link := self._word():
                start, number = self.at - 2, self._word()
                if self.number is not None and number <= self.number:
                    raise self._damage(f"the next line is numbered {number}")
                self.number = number
                pieces = self._line(start + link if self.dialect == "n88-86" else None)
                if self.dialect != "n88-86":
                    base = link - self.at if base is None else base
                    if (link - self.at - base) % 0x10000:
                        raise self._damage("its length does not match its link")
                    self.numbers_by_address[(base + start - 1) % 0x10000] = number
                lines.append((number, pieces))
            if not lines:
                raise self._damage("it holds no lines")
            return [b"%d %b" % (n, b"".join(map(self._resolve, pieces))) for n, pieces in lines]
        except _DamageError as error:
            error.lines = len(lines)
            raise

    def _resolve(self, piece: bytes | int) -> bytes:
        """A run turns the line number in a jump into that line's address."""
        if isinstance(piece, bytes):
            return piece
        if piece not in self.numbers_by_address:
            raise _DamageError(f"a jump points to address {piece}, where no line starts")
        return b"%d" % self.numbers_by_address[piece]

    def _damage(self, cause: str) -> _DamageError:
        line = "" if self.number is None else f", line {self.number}"
        return _DamageError(f"at byte {min(self.at, len(self.data)) + self.offset}{line}: {cause}")

    def _take(self, size: int) -> bytes:
        self.at += size
        if self.at > len(self.data):
            raise self._damage("the file is cut short")
        return self.data[self.at - size : self.at]

    def _word(self) -> int:
        return int.from_bytes(self._take(2), "little")

    def _match(self, pattern: re.Pattern[bytes]) -> bytes:
        match = pattern.match(self.data, self.at, self.at + _LINE_BYTES)
        return self._take(len(match[0])) if match else b""

    def _skip(self, expected: bytes) -> bool:
        found = self.data.startswith(expected, self.at)
        self.at += len(expected) * found
        return found

    def _line(self, end: int | None) -> list[bytes | int]:
        """The pieces of one line. Only a PC-98 line knows its `end` beforehand."""
        start, pieces = self.at, list[bytes | int]()
        joins = False  # whether a letter or a digit would run into the piece before
        while not self._skip(b"\0"):
            if self.at - start > _LINE_BYTES or (end is not None and self.at >= end):
                raise self._damage("the line does not end where it should")
            keyword, piece = self._piece()
            text = piece if isinstance(piece, bytes) else b"0"
            # The text must split into the same tokens again.
            after_name = keyword and pieces and re.search(rb"[\w.]$", self._tail(pieces))
            if (joins and re.match(rb"[\w.]", text)) or (after_name and text[:1].isalpha()):
                pieces.append(b" ")
            pieces.append(piece)
            joins = keyword and text[-1:].isalpha() and text not in (b"FN", b"USR")
            if keyword and text in (b"REM", b"'", b"DATA"):
                rest = self._match(_DATA if text == b"DATA" else _COMMENT)
                pieces.append(b" " * (joins and rest[:1].isalnum()) + rest)
                joins = False
        if end is not None and self.at != end:
            pieces.append(self._match(_COMMENT))  # The PC-98 keeps REM and ' as text, after a zero.
            if self._take(1) != b"\0" or self.at != end:
                raise self._damage("the line does not end where it should")
        return pieces

    @staticmethod
    def _tail(pieces: list[bytes | int]) -> bytes:
        return pieces[-1][-1:] if isinstance(pieces[-1], bytes) else b"0"

    def _piece(self) -> tuple[bool, bytes | int]:
        """The next token as text, and whether it is a keyword."""
        pc98 = self.dialect == "n88-86"
        ahead = self.data[self.at : self.at + 3]
        if ahead.startswith(b'"'):
            return False, self._match(_STRING)
        # ELSE is stored after a colon, and the apostrophe after a colon and REM. Neither lists.
        if ahead.startswith(b":") and self.keywords.get(ahead[1:2]) == "ELSE":
            self.at += 1
        elif ahead.startswith(b":\x8f") and self.keywords.get(ahead[2:]) == "'":
            self.at += 2
        elif not pc98 and (text := self._match(_PLAIN)):
            return False, text
        code = self._take(1)
        if code[0] >= 0x80:
            return True, self._keyword(code)
        if code[0] in _OPERAND_BYTES:
            return False, self._constant(code[0], self._take(_OPERAND_BYTES[code[0]]))
        if 0x10 + (not pc98) <= code[0] <= 0x1B:
            return False, b"%d" % (code[0] - 0x10 - (not pc98))
        if pc98 and code[0] <= 0x0A:
            return False, b"\n" if code == b"\n" else b" " * code[0]
        if pc98 and code.isalpha():
            name = code + self._take(self._take(1)[0])
            if not re.fullmatch(rb"[\w.]+[$%!#]?", name):
                raise self._damage("a variable's name is not letters and digits")
            return False, name
        if pc98 and code[0] >= 0x20:
            return False, code
        raise self._damage(f"{code.hex().upper()} is not a token")

    def _keyword(self, code: bytes) -> bytes:
        if code == b"\xff" or (self.dialect == "gw" and code >= b"\xfd"):
            code += self._take(1)
        if code not in self.keywords:
            raise self._damage(f"{code.hex(' ').upper()} is not a token")
        word = self.keywords[code]
        if word == "WHILE" and self.dialect != "n88-86":
            self._skip(b"\xe9" if self.dialect == "gw" else b"\xf3")  # a plus that never lists
        return word.encode()

    def _constant(self, code: int, raw: bytes) -> bytes | int:
        if len(raw) > 2:
            from asprinted.source.constants import spell_real

            return spell_real(raw, self.dialect).encode()
        value = int.from_bytes(raw, "little", signed=code == 0x1C)
        if code == 0x0D:
            return value
        return {0x0B: b"&O%o", 0x0C: b"&H%X"}.get(code, b"%d") % value
