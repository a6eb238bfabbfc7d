"""Characters that a scan takes for one another, and the other readings of a word."""

import re
from collections import defaultdict
from collections.abc import Iterable

# What each character, as scanned, may have been on the page.
CONFUSED = {"O": "0", "o": "0", "0": "O", "l": "1I", "I": "1L", "i": "1L", "1": "IL"}
CONFUSED |= {"S": "5", "s": "5", "5": "S", "B": "8", "8": "B", "|": "1IL"}

WORD = re.compile(r"&?[A-Za-z0-9.|]+")
NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d*)?|&H[0-9A-F]+|&O?[0-7]+", re.I | re.A)

_SHAPES = str.maketrans("OLI|SB", "011158")
_DIGITS = str.maketrans("OolIi|SsB", "001111558")
_HEX_DIGITS = str.maketrans("OolIi|Ss", "00111155")


def shape(word: str) -> str:
    """The same for any two words that look alike."""
    return word.upper().translate(_SHAPES)


def as_digits(word: str, *, hexadecimal: bool = False) -> str:
    return word.translate(_HEX_DIGITS if hexadecimal else _DIGITS)


def as_number(word: str) -> str | None:
    """The number that a word may be a misreading of."""
    if NUMBER.fullmatch(word):
        return None
    number = as_digits(word, hexadecimal=word[:2].upper() == "&H")
    return number if NUMBER.fullmatch(number) else None


def respell(scanned: str, meant: str, *, any_case: bool = False) -> str | None:
    """`meant`, in the case of `scanned`, if a scan could have read the one as the other.

    Only a small l looks like 1 or I, so a word in capitals gets no L unless `any_case` is set.
    """
    if len(scanned) != len(meant):
        return None
    small = re.search("[a-km-z]", scanned) is not None
    letters = []
    for at, (seen, true) in enumerate(zip(scanned, meant, strict=True)):
        if seen.upper() == true:
            letters.append(seen)
        elif true in CONFUSED.get(seen, "") and (true != "L" or small or any_case):
            letters.append(true.lower() if small and (at or scanned[0].islower()) else true)
        else:
            return None
    return "".join(letters)


class Words:
    """Upper-case words, found by their shape."""

    def __init__(self, words: Iterable[str], *, any_case: bool = False) -> None:
        self._any_case = any_case
        self._by_shape: dict[str, list[str]] = defaultdict(list)
        for word in sorted(set(words)):
            self._by_shape[shape(word)].append(word)

    def like(self, scanned: str) -> list[str]:
        """The other words that this one may be a misreading of."""
        others = [
            word for word in self._by_shape.get(shape(scanned), ())[:16] if word != scanned.upper()
        ]
        spelled = (respell(scanned, word, any_case=self._any_case) for word in others)
        return [word for word in spelled if word]
