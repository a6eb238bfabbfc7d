"""Settle the doubts of a scanned listing by the case's line hashes.

Only a glyph that is unclear on the page is open to another reading. A line that is clearly printed
otherwise stays as it is, and then fails as other code.
"""

import math
import re
from contextlib import suppress
from difflib import SequenceMatcher
from typing import NamedTuple

from asprinted.errors import AsprintedError
from asprinted.proofread.result import Choice, ScannedLine, ScannedListing
from asprinted.verify.originals.code import Code, hashes_of, lines_of

_MOST_READINGS = 2000  # Of one line. A wrong one has the right hash once in 2^32.
# The odds against a reading, as the scan's reader judged them from the glyph's shape.
_UNCLEAR = math.log(100)
_UNCLEAR_IN_A_FAULTY_LINE = math.log(1000)
# Many faces draw these alike, so the reader's odds mean little. None turns 1 into I, or I into 1.
_TWINS = {"l": "I1|", "I": "|"}
# A capital inside a word of small letters, as in `EIse`. On its own, I is a name and so is l.
_CAPITAL_FOR_L = re.compile(r"(?<=[A-Za-z])I(?=[a-z])")

_Key = tuple[int, str]  # A line's number and hash.


class Settled(NamedTuple):
    """The listing's text, and a description of each line that was read anew."""

    text: str
    changes: list[str]


def _key(text: str, code: Code) -> _Key | None:
    with suppress(AsprintedError):
        return next(iter(hashes_of(lines_of(text, code.dialect), code.dialect).items()), None)
    return None


def _open_choices(line: ScannedLine) -> tuple[Choice, ...]:
    """The other readings that the print leaves open."""
    named = {(d.start, d.end, other) for d in line.doubts for other in d.alternatives}
    # A doubt with no alternative, such as a line that does not parse, points at no one glyph.
    vague = any(not doubt.alternatives for doubt in line.doubts)
    most = _UNCLEAR_IN_A_FAULTY_LINE if vague else _UNCLEAR
    costs = dict.fromkeys(named, _UNCLEAR)
    for at, glyph in enumerate(line.text):
        costs |= {(at, at + 1, twin): _UNCLEAR for twin in _TWINS.get(glyph, "")}
    costs |= {(*found.span(), "l"): _UNCLEAR for found in _CAPITAL_FOR_L.finditer(line.text)}
    for cost, start, end, other in line.choices:
        if cost <= most or (start, end, other) in named:
            costs[start, end, other] = cost
    return tuple(
        Choice(cost, start, end, other)
        for (start, end, other), cost in costs.items()
        if other.isascii()  # Kana and kanji are never code.
    )


def _describe(number: int, old: str, new: str) -> str:
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    changes = [f"`{old[a:b]}` as `{new[c:d]}`" for tag, a, b, c, d in steps if tag != "equal"]
    return f"line {number}, {' and '.join(dict.fromkeys(changes))}"


def settle(scan: ScannedListing, code: Code) -> Settled:
    known = {*code.lines.items(), *code.uncorrected.items()}
    keys = [_key(line.text, code) for line in scan.lines]
    taken = {key[0] for key in keys if key and key in known}
    texts, changes = [line.text for line in scan.lines], []
    for index, line in enumerate(scan.lines):
        if keys[index] in known:
            continue
        for reading in line._replace(choices=_open_choices(line)).readings(_MOST_READINGS):
            key = _key(reading, code)
            if key and key in known and key[0] not in taken:
                taken.add(key[0])
                texts[index] = reading
                changes.append(_describe(key[0], line.text, reading))
                break
    return Settled("".join(f"{text}\n" for text in texts), changes)
