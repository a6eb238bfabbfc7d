"""Characters that OCR takes for one another, and the other readings of a word."""

import re

COMMON, USUAL, RARE = 1.0, 1.5, 2.5

# Each entry is what was read and then what was printed. They come from Tesseract's and rapidocr's
# text of typeset listings, and from a magazine's. A cost is a rough negative logarithm of the odds.
_PAIRS = {
    COMMON: "O0 0O o0 @0 @O Ø0 ø0 ØO l1 lI I1 1I |1 |I >) <( {( }) §$",
    USUAL: "S5 5S s5 i1 B8 8B Q0 QO ®0 :; ;: ]) [( ]1 S$ s$ !1 !I [I ×* °^ ~^ »> «< ¥Y \\Y",
    RARE: """D0 80 60 90 08 68 98 38 83 58 85 65 56 71 17 Z2 2Z 6G G6 T7 7T 4A A4 b5 b6 1L
        -= «= »= •= *= ~- *+ t+ 4+ 4* *^ 7^ «* »* •* x* #* %* *, *; ., ,. !: i: J; j; 3; 5; s; i;
        1; I; 7; C( ¢( I) D) 8$ 5$ %$ ]I 0G OG OD DO 0D OQ 0Q 8O 6O 9O CG EF FE PF UV VU VW UW
        HM NM MN HN KX XK YX XY TI IT dJ""",
}


def _by_character() -> dict[str, dict[str, float]]:
    table: dict[str, dict[str, float]] = {}
    for cost, pairs in _PAIRS.items():
        for read, printed in map(tuple, pairs.split()):
            table.setdefault(read, {})[printed] = cost
    return table


MISREADINGS = _by_character()
"""For a character as it was read, what may have been printed, each with its cost."""

NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d*)?|&H[0-9A-F]+|&O?[0-7]+", re.I | re.A)

_DIGITS = str.maketrans("Oo@ØøQD®lIi|!]SsBZ", "000000001111115582")
_HEX_DIGITS = {code: digit for code, digit in _DIGITS.items() if chr(code) not in "BD"}


def as_digits(word: str, *, hexadecimal: bool = False) -> str:
    """The word with a digit for each character that is commonly a misread one."""
    return word.translate(_HEX_DIGITS if hexadecimal else _DIGITS)


def as_number(word: str) -> str | None:
    """The number that a word may be a misreading of."""
    number = as_digits(word, hexadecimal=word[:2].upper() == "&H")
    return number if NUMBER.fullmatch(number) and not NUMBER.fullmatch(word) else None
