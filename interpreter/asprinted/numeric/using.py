"""PRINT USING: splitting the template into text and fields, and filling the fields."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from asprinted.errors import BasicError, Code
from asprinted.numeric.printing import Digits, Style, exponent_text, free_format

ToDigits = Callable[[str, Any], Digits]
_WIDEST = 24


class _NumberField(NamedTuple):
    left: int  # places before the point, with a leading sign, stars and currency
    right: int  # places after the point, with the point
    plus: bool
    trailing_sign: bool
    commas: bool
    stars: bool
    currency: str
    scientific: bool


# A string field is its width, or 0 for the whole string.
_Field = _NumberField | int


def print_using(
    template: bytes,
    values: Iterable[tuple[str, Any]],
    style: Style,
    to_digits: ToDigits,
    *,
    kanji: bool,
) -> Iterator[bytes]:
    texts, fields = _split(template, style, kanji)
    if texts[0]:
        yield texts[0]
    if not fields:
        raise BasicError(Code.ILLEGAL_CALL, "the USING format has no field")
    place = 0
    pending = iter(values)
    while True:
        # The template starts again only if a value is left, even one that fails.
        again = texts[0] if place == len(fields) else b""
        try:
            item = next(pending, None)
        except BasicError:
            yield again
            raise
        if item is None:
            while style.skips_spare_whole_strings and fields[place : place + 1] == (0,):
                place += 1
                yield texts[place]
            return
        if again:
            yield again
        place %= len(fields)
        yield _fill(fields[place], *item, style, to_digits)
        place += 1
        if texts[place]:
            yield texts[place]


@lru_cache(maxsize=256)
def _split(
    template: bytes, style: Style, kanji: bool
) -> tuple[tuple[bytes, ...], tuple[_Field, ...]]:
    """The fields, and the texts before, between and after them."""
    money, ends = re.escape(style.currency), re.escape(style.string_ends)
    character = r"(?:[\x81-\x9f\xe0-\xfc].|.)" if kanji else "."
    pattern = (
        rf"(?P<plus>\+)?(?P<digits>(?:\*\*{money}?|{money}{money}|#)[#,]*(?:\.#*)?|\.#+)"
        r"(?P<carets>\^{4})?(?(plus)|(?P<sign>[+-])?)"
        rf"|(?P<string>!|{ends} *{ends})|(?P<whole>{style.whole_string})|_?(?P<text>{character})"
    )
    texts = [b""]
    fields: list[_Field] = []
    for match in re.finditer(pattern, template.decode("latin-1"), re.DOTALL):
        if match["text"]:
            texts[-1] += match["text"].encode("latin-1")
            continue
        fields.append(
            _number_field(match, style) if match["digits"] else len(match["string"] or "")
        )
        texts.append(b"")
    return tuple(texts), tuple(fields)


def _number_field(match: re.Match[str], style: Style) -> _NumberField:
    before, point, after = match["digits"].partition(".")
    return _NumberField(
        left=len(before) + bool(match["plus"]),
        right=len(point + after),
        plus="+" in (match["plus"], match["sign"]),
        trailing_sign=bool(match["sign"]),
        commas="," in before,
        stars="*" in before,
        currency=style.currency if style.currency in before else "",
        scientific=bool(match["carets"]),
    )


def _fill(field: _Field, kind: str, value: Any, style: Style, to_digits: ToDigits) -> bytes:
    if isinstance(field, int):
        if kind != "$":
            raise BasicError(Code.TYPE_MISMATCH, "the USING field is for a string")
        return bytes(value[:field].ljust(field) if field else value)
    if field.left + field.right > _WIDEST:
        raise BasicError(Code.ILLEGAL_CALL, f"a USING field holds at most {_WIDEST} places")
    if kind == "$":
        raise BasicError(Code.TYPE_MISMATCH, "the USING field is for a number")
    negative, size = value < 0, abs(value)
    if kind == "%" and not field.scientific:
        body = _fixed(field, Digits(0, lambda drop: int(size)), 5)
    else:
        if kind == "%":
            kind, size = "!", float(size)
        number = to_digits(kind, size) if size else Digits(0, lambda drop: 0)
        width = style.width(kind)
        if field.scientific:
            body = _scientific(field, number, kind, style)
        elif number.exponent + width > 16:
            sign = b"-" if negative and not style.gw_layout else b" "
            return b"%" + sign + free_format(number, kind, style)
        else:
            body = _fixed(field, number, width)
    return _fit(field, body, negative, style).encode()


def _fixed(field: _NumberField, number: Digits, width: int) -> str:
    """The digits with their point and commas, and with zeros in the places that they leave."""
    decimals = max(field.right - 1, 0)
    spare = decimals + number.exponent
    digits = str(number.keep(max(-spare, 0))).zfill(width) + "0" * spare
    digits = digits.zfill(decimals)
    whole, fraction = digits[: len(digits) - decimals], digits[len(digits) - decimals :]
    padding = "0" * (field.left - len(whole))
    if field.commas:
        whole = "".join(
            "," * ((len(whole) - place) % 3 == 0) + digit for place, digit in enumerate(whole)
        )
    return padding + whole + ("." + fraction if field.right else "")


def _scientific(field: _NumberField, number: Digits, kind: str, style: Style) -> str:
    width = style.width(kind)
    before = field.left - (field.left > 0 and not field.trailing_sign)
    decimals = max(field.right - 1, 0)
    wanted = before + decimals
    power = number.exponent + width - before if number.keep(0) else 0
    kept = number.keep(max(width - wanted, 0))
    # Where rounding carries, N88-BASIC keeps the extra digit and prints 10.00E+02.
    if style.gw_layout and wanted < width and kept >= 10**wanted:
        kept //= 10
        power += 1
    digits = str(kept).zfill(width) + "0" * (wanted - width)
    point = len(digits) - decimals
    return digits[:point] + "." * bool(field.right) + digits[point:] + exponent_text(kind, power)


def _fit(field: _NumberField, body: str, negative: bool, style: Style) -> str:
    """Turn leading zeros into fill, place sign and currency, and trim to the field or mark it."""
    fill = "*" if field.stars else " "
    sign = "-" if negative else "+" if field.plus else " "
    text = body.lstrip("0,")
    # GW-BASIC tests for a lower-case "e" here, so a single's zero has no digit.
    if text[:1] in ("", ".", "D") or (text[0] == "E" and not style.gw_layout):
        text = "0" + text
    text = field.currency + text
    if not field.trailing_sign:
        text = (fill if sign == " " else sign) + text
    if style.gw_layout:
        # Its buffer has one spare place, so a minus before a currency sign can fall off.
        text = text[-len(body) - 1 :]
    after = field.right + (len(body.lstrip("0123456789.")) if field.scientific else 0)
    size = field.left + after
    text = text.lstrip(fill)
    if len(text) > size:
        text = re.sub(r"^([-+$\\]*)0(?=\.\d)", r"\1", text)
    text = text.rjust(size, fill) if len(text) <= size else "%" + text
    return text + sign if field.trailing_sign else text
