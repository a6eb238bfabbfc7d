"""Numbers as PRINT and STR$ show them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple


class Style(NamedTuple):
    """How a dialect writes numbers, whatever the arithmetic."""

    single_digits: int
    cuts: bool = False  # digits are cut off, not rounded
    # The marks of PRINT USING.
    currency: str = "\\"
    string_ends: str = "&"
    whole_string: str = "@"
    # The 8086 rewrite, GW-BASIC, differs from the 8-bit BASICs in corners of the layout.
    gw_layout: bool = False
    # With no values left, PRINT USING passes over `@` fields and prints the text after them.
    skips_spare_whole_strings: bool = False
    # After `&`, VAL ignores every blank, and an octal number ends at an 8 or a 9.
    val_tidies_radix: bool = False
    # Bytes after a number that make VAL give zero.
    val_spoilers: tuple[bytes, ...] = ()

    def width(self, kind: str) -> int:
        return 16 if kind == "#" else self.single_digits


class Digits(NamedTuple):
    """A positive number, scaled so that its printable digits stand before the point.

    `keep(0)` is those digits, and the number is about `keep(0)` * 10**`exponent`. `keep(n)` is
    the same with n digits fewer, rounded or cut in the dialect's way.
    """

    exponent: int
    keep: Callable[[int], int]


def _scale(numerator: int, denominator: int, width: int) -> tuple[int, int, int]:
    """The same ratio with `width` digits before the point, and the power of ten taken out."""
    exponent = int((numerator.bit_length() - denominator.bit_length()) * 0.30103) - width - 1
    if exponent < 0:
        numerator *= 10**-exponent
    else:
        denominator *= 10**exponent
    while numerator >= denominator * 10**width:
        denominator *= 10
        exponent += 1
    return numerator, denominator, exponent


def _round(numerator: int, denominator: int, drop: int) -> int:
    denominator *= 10**drop
    return int((2 * numerator + denominator) // (2 * denominator))


def _cut(digits: int, drop: int) -> int:
    return int(digits // 10**drop)


def rounded_digits(numerator: int, denominator: int, width: int) -> Digits:
    """The exact ratio's digits, with halves rounded up."""
    numerator, denominator, exponent = _scale(numerator, denominator, width)
    if _round(numerator, denominator, 0) == 10**width:
        denominator *= 10
        exponent += 1
    return Digits(exponent, partial(_round, numerator, denominator))


def cut_digits(
    numerator: int, denominator: int, width: int, stored_as: Callable[[int, int], bool]
) -> Digits:
    """The exact ratio's digits, cut off, unless the next decimal up is stored as this number.

    Without the exception .7, which is stored as .69999999, would print as .699999.
    """
    numerator, denominator, exponent = _scale(numerator, denominator, width)
    digits, rest = divmod(numerator, denominator)
    if rest and stored_as(digits + 1, exponent):
        digits += 1
    if digits == 10**width:
        digits //= 10
        exponent += 1
    return Digits(exponent, partial(_cut, digits))


def exponent_text(kind: str, power: int) -> str:
    return f"{'D' if kind == '#' else 'E'}{power:+03d}"


def free_format(number: Digits, kind: str, style: Style) -> bytes:
    """Fixed notation where it is short enough, and otherwise scientific. No sign."""
    digits = str(number.keep(0))
    before = len(digits) + number.exponent  # digits before the point, or minus the zeros after it
    digits = digits.rstrip("0")
    decimals = len(digits) - before
    if kind != "#":
        short = decimals <= 7
    elif style.gw_layout:
        short = decimals <= 16
    else:
        short = before >= -1 or (decimals <= 16 and before >= -14)
    if before > style.width(kind) or not short:
        text = f"{digits[0]}.{digits[1:]}".rstrip(".") + exponent_text(kind, before - 1)
    elif decimals <= 0:
        text = digits + "0" * -decimals
    else:
        text = f"{digits[:-decimals]}.{digits[-decimals:].zfill(decimals)}"
    return text.encode()
