"""Write a tokenised real constant as text that reads back to the same bits and type."""

from collections.abc import Iterator
from decimal import Context, Decimal
from functools import cache, lru_cache

from asprinted.numeric.base import Arithmetic
from asprinted.numeric.choice import make_arithmetic

_EXACT = Context(prec=200)
_DIGITS = {"!": range(1, 11), "#": range(1, 21)}
_NUDGES = (0, 1, -1, 2, -2, 3, -3, 4, -4)


@cache
def _arithmetic(dialect: str) -> Arithmetic:
    return make_arithmetic(dialect, on_fault=lambda code: None)


@lru_cache(maxsize=4096)
def spell_real(raw: bytes, dialect: str) -> str:
    """The text of a 4-byte single or an 8-byte double.

    It is what LIST shows, if that is exact. LIST rounds to the digits of PRINT, and the period's
    reader is not correctly rounded, so otherwise we search for digits that it reads as these bits.
    """
    arithmetic = _arithmetic(dialect)
    kind, unpack = ("!", arithmetic.cvs) if len(raw) == 4 else ("#", arithmetic.cvd)
    value = unpack(raw)
    if value < 0:
        positive = raw[:-2] + bytes((raw[-2] & 0x7F, raw[-1]))
        return f"(-{spell_real(positive, dialect)})"
    for text in _spellings(arithmetic.format(kind, value).decode().strip(), raw, kind):
        if arithmetic.literal(text) == (kind, value):
            return text
    # The reader skips a few values, but another machine's reader may have stored one.
    codes = "+".join(f"CHR$({byte})" for byte in raw)
    return f"{'CVS' if kind == '!' else 'CVD'}({codes})"


def _spellings(listed: str, raw: bytes, kind: str) -> Iterator[str]:
    marked = "E" in listed or "D" in listed or (kind == "!" and "." in listed)
    yield listed if marked else listed + kind
    mantissa = int.from_bytes(raw[:-1], "little") | 1 << (8 * len(raw) - 9)
    exact = _EXACT.multiply(mantissa, _EXACT.power(2, raw[-1] - 120 - 8 * len(raw)))
    for size in _DIGITS[kind]:
        power = exact.adjusted() - size + 1
        digits = round(exact.scaleb(-power, _EXACT))
        for nudge in _NUDGES if size >= _DIGITS[kind][-4] else (0,):
            yield from _forms(digits + nudge, power, kind)


def _forms(digits: int, power: int, kind: str) -> Iterator[str]:
    """Fixed and exponent notation, the shorter first. A single of eight digits needs its `!`."""
    fixed = f"{Decimal(digits).scaleb(power, _EXACT):f}".removeprefix("0")
    text = str(digits)
    point = f"{text[0]}.{text[1:]}".rstrip(".")
    forms = [fixed + kind, f"{point}{'E' if kind == '!' else 'D'}{power + len(text) - 1:+03d}"]
    if kind == "!" and "." in fixed:
        forms.insert(0, fixed)
    yield from sorted(forms, key=lambda form: len(form) - 4 * form.startswith(fixed))
