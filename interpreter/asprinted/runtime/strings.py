"""The string functions. Strings are bytes, and counts have already been checked to be bytes."""

from typing import NoReturn

from asprinted.errors import BasicError, Code

CHARACTERS = [bytes((code,)) for code in range(256)]


def check_start(start: int) -> int:
    if not start:
        raise BasicError(Code.ILLEGAL_CALL, "positions in a string start at 1")
    return start


def code(text: bytes) -> int:
    if not text:
        raise BasicError(Code.ILLEGAL_CALL, "the string is empty")
    return text[0]


def too_long() -> NoReturn:
    raise BasicError(Code.STRING_TOO_LONG, "a string holds 255 bytes")


def middle(text: bytes, start: int, length: int = 255) -> bytes:
    if not start:
        check_start(start)
    return text[start - 1 : start - 1 + length]


def left(text: bytes, length: int) -> bytes:
    return text[:length]


def right(text: bytes, length: int) -> bytes:
    return text[-length:] if length else b""


def spaces(count: int) -> bytes:
    return b" " * count


def repeat(count: int, character: bytes | float) -> bytes:
    if isinstance(character, bytes):
        return bytes((code(character),)) * count
    if not -32768.5 < character < 32767.5:
        raise BasicError(Code.OVERFLOW)
    if not -0.5 < character < 255.5:
        raise BasicError(Code.ILLEGAL_CALL, f"{character:g} is not between 0 and 255")
    return bytes((int(character + 0.5),)) * count


def find(start: int, text: bytes, wanted: bytes) -> int:
    return text.find(wanted, start - 1) + 1 if start <= len(text) else 0


def hexadecimal(word: int) -> bytes:
    return b"%X" % (word & 0xFFFF)


def octal(word: int) -> bytes:
    return b"%o" % (word & 0xFFFF)
