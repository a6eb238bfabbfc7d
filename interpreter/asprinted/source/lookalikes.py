"""Characters that OCR takes for one another, and the other readings of a word."""

import re
from collections import defaultdict

# Each entry is what was read and then what was printed. A cost is about the negative natural
# logarithm of how often such a misreading is seen, beside the commonest ones.
_COSTS = {
    1.0: "O0 0O o0 @0 Ø0 ø0 l1 lI I1 1I |1 |I >) <( {( })",
    1.5: "S5 5S s5 i1 iI B8 8B Q0 @O QO ØO :; ;: ]) [( S$ s$ §$ !1 !I «* »* •* ×* x* ~- —- °^",
    2.5: "D0 80 90 60 6G G6 Z2 2Z z2 T7 7T -= «= »= •= *+ *, ., ,. C( (< )> «< »> *^ ~^ ]1 ]I J; "
    "j; i; 1L IL lL UV VU VW UW HM NM MN HN OG OD DO CG EF FE PF 0D 0G 0Q OQ 8$ 5$ $S +* £E ¢( €(",
}
MISREADINGS: dict[str, dict[str, float]] = defaultdict(dict)
for _cost, _pairs in _COSTS.items():
    for _seen, _printed in _pairs.split():
        MISREADINGS[_seen][_printed] = _cost
MISREADINGS = dict(MISREADINGS)

NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[ED][-+]?\d*)?|&H[0-9A-F]+|&O?[0-7]+", re.I | re.A)

_DIGITS = str.maketrans("Oo@ØøQD®lIi|!]SsBZ", "000000001111115582")


def as_digits(word: str) -> str:
    """The word with a digit for each character that is commonly a misread one."""
    return word.translate(_DIGITS)


def as_number(word: str) -> str | None:
    """The number that a word may be a misreading of."""
    number = as_digits(word)
    return number if NUMBER.fullmatch(number) and not NUMBER.fullmatch(word) else None
