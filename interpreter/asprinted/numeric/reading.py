"""The syntax of a number in a program, DATA, INPUT or VAL. Each arithmetic gives its value."""

import re
from typing import NamedTuple

from asprinted.errors import BasicError, Code

_BLANKS = b" \t\n"
# Blanks count for nothing, even between digits. The E of ELSE or EQV opens no exponent.
_DECIMAL = re.compile(
    rb"[ \t\n]*(?P<number>(?P<sign>[+-]?)(?P<whole>[0-9 \t\n]*)(?P<fraction>\.[0-9 \t\n]*)?"
    rb"(?:(?P<suffix>[!#%])|(?P<letter>D|E(?![ \t\n]*[LQ]))[ \t\n]*(?P<power>[+-]?[0-9 \t\n]*))?)",
    re.IGNORECASE,
)
_RADIX = rb"(?i)&[ \t\n]*(?:H([0-9A-F]*)|O?([0-9 \t\n]*))"
# More digits than a line of BASIC can hold. Any beyond them only count places.
_MOST_DIGITS = 400


class Decimal(NamedTuple):
    """The number `digits` * 10**`exponent`, to be read as a `kind`."""

    kind: str
    digits: str  # no leading zeros, so empty for zero
    exponent: int
    negative: bool


def scan(data: bytes, start: int, *, double: bool) -> tuple[int | Decimal, int]:
    """The integer or decimal at `start`, and its end, which is `start` if there is none."""
    match = _DECIMAL.match(data, start)
    assert match  # every part is optional
    number, sign, whole, fraction, suffix, letter, power = match.groups(b"")
    if not number and (radix := re.compile(_RADIX).match(data, match.end())):
        return _radix(*radix.groups()), radix.end()
    end = match.end() if number else start
    decimals = fraction[1:].translate(None, _BLANKS)
    digits = (whole.translate(None, _BLANKS) + decimals).lstrip(b"0").decode()
    negative = sign == b"-"
    mark = (suffix or letter).upper()
    long = double or len(digits) > 7
    if not long and not fraction and mark in (b"", b"%"):
        value = -int(digits or 0) if negative else int(digits or 0)
        if -32768 <= value <= 32767:
            return value, end
    exponent = (_power(power) if power else 0) - len(decimals) + max(len(digits) - _MOST_DIGITS, 0)
    kind = "#" if mark in (b"#", b"D") or (long and mark != b"!") else "!"
    return Decimal(kind, digits[:_MOST_DIGITS], exponent, negative), end


def tidy_radix(data: bytes) -> bytes:
    """A text that starts with `&`, less its blanks and all from an octal number's first 8 or 9."""
    packed = data.translate(None, _BLANKS)
    found = re.match(rb"(?i)&(?:H[0-9A-F]*|O?[0-7]*)", packed)
    return found[0] if found else data


def _power(text: bytes) -> int:
    size = min(int(text.translate(None, _BLANKS + b"+-").lstrip(b"0")[:6] or 0), 32767)
    return -size if text.startswith(b"-") else size


def _radix(hexadecimal: bytes | None, octal: bytes | None) -> int:
    if hexadecimal is not None:
        value = int(hexadecimal or b"0", 16)
    else:
        digits = (octal or b"").translate(None, _BLANKS)
        if b"8" in digits or b"9" in digits:
            raise BasicError(Code.SYNTAX, "an octal number has only the digits 0 to 7")
        value = int(digits or b"0", 8)
    if value > 0xFFFF:
        raise BasicError(Code.OVERFLOW, "a number after & holds 16 bits")
    return value - 0x10000 if value & 0x8000 else value
