"""The edits that may put right a lost or misread quote."""

import re
from collections.abc import Iterator
from itertools import combinations, islice

from asprinted.checks.lexicon import Edit, Lexicon
from asprinted.checks.parsing import Parsed
from asprinted.source.lookalikes import COMMON, RARE

_FALSE_QUOTE = re.compile(r"''|``|(?<![a-z])['`´“”’‘″™]|['`´“”’‘″™](?![a-z])")
_BLOT = re.compile(
    r"(?:(?<=PRINT)|(?<=INPUT)|(?<=PRINT )|(?<=INPUT )|(?<==))[-*®°]|(?:\*\*|[-*®°])(?=;|$)"
)
_FALSE_BAR = re.compile(r"[lI1!/\[\]]")
_BEFORE_STRING = re.compile(r"(?<= )[;,=+] |[;,(=+<>]|([A-Za-z]+) ?")
_AFTER_STRING = re.compile(r" ?(?:[;,:)+]|\b(?:AND|OR|FOR|AS)\b|(?:THEN|ELSE|GOTO)\b)|$", re.I)
_CODE = re.compile(
    r"; ?(?P<name>[A-Z][A-Z0-9]*[$%]?)(?= *(?:[-+*/;,:(\"]|$)| ELSE )"
    r"|: ?(?:PRINT|INPUT|RETURN|NEXT)(?= *(?:$|[:\"]))"
    r"|(?:: ?|THEN |ELSE )(?:GOTO|GOSUB) \d|THEN \d|';"
    r'|(?<=")USING '
)
_LOST = 2.0  # the cost of a quote that left no trace
_MOST = 12


def without_strays(scanned: str, repaired: str) -> str:
    """A repaired row without the apostrophes that are left beside its quotes.

    Only where one of its apostrophes has already proved to be a quote are the others in doubt.
    """
    if repaired.count("'") >= scanned.count("'"):
        return repaired
    pieces = repaired.split('"')
    depth = 0
    for at in range(1, len(pieces) - 1, 2):
        text, after = pieces[at], pieces[at + 1]
        if text == "'" and depth > 0:
            text = ","  # It separates two subscripts.
        elif text.endswith("';") and after[:1].isalnum():
            text, pieces[at + 1] = text[:-2], ";" + after
        if re.match(r"'[)\]=]", text):
            text = text[1:]
        pieces[at] = text = re.sub(r"(?<=[)\]])'(?==)", "", text)
        depth += text.count("(") - text.count(")")
    return '"'.join(pieces)


def code_in_strings(parsed: Parsed, lexicon: Lexicon) -> int:
    """How many pieces of its strings read as code, such as `;X` and `:GOTO`."""
    count = 0
    doubted = {doubt.column for doubt in parsed.doubts}
    for kind, start, end in parsed.spans:
        if kind == "string" or start in doubted:
            pieces = _CODE.finditer(parsed.text, start, end)
            count += sum(not each["name"] or each["name"] in lexicon.names for each in pieces)
    return count


def quote_edits(text: str, column: int, lexicon: Lexicon, *, bars: bool) -> Iterator[Edit]:
    """Edits to the row at a column. `bars` says that a string may stand between `|` too."""
    start = text.rfind("\n", 0, column) + 1
    row = text[start:].partition("\n")[0]
    marks = '|"' if bars and ("|" in row or not row.isascii()) else '"'
    for edit in _row_edits(row, marks, lexicon):
        yield edit._replace(start=start + edit.start, end=start + edit.end)


def _row_edits(row: str, marks: str, lexicon: Lexicon) -> Iterator[Edit]:
    false = [(found, COMMON) for found in islice(_FALSE_QUOTE.finditer(row), _MOST)]
    if lexicon.habits.damaged:
        false += [(found, RARE) for found in islice(_BLOT.finditer(row), _MOST)]
    for found, cost in false:
        yield Edit(found.start(), found.end(), '"', cost, ((found[0], '"'),))
    for (first, cost), (last, more) in combinations(false[:6], 2):
        if first.end() <= last.start():
            string = f'"{row[first.end() : last.start()]}"'
            yield Edit(first.start(), last.end(), string, cost + more, ((first[0], '"'),))
    if "|" in marks:
        for found in islice(_FALSE_BAR.finditer(row), _MOST):
            yield Edit(found.start(), found.end(), "|", COMMON, ((found[0], "|"),))
    opens = [
        found.end()
        for found in _BEFORE_STRING.finditer(row)
        if not found[1] or found[1] in lexicon.keywords
    ]
    closes = [found.start() for found in _AFTER_STRING.finditer(row)]
    for mark in marks:
        for places, inside in ((closes, 1), (opens, 0)) if row.count(mark) % 2 else ():
            for at in places[: 2 * _MOST]:
                beside = mark in (row[at - 1 : at], row[at : at + 1])
                if row.count(mark, 0, at) % 2 == inside and not beside:
                    yield Edit(at, at, mark, _LOST)
