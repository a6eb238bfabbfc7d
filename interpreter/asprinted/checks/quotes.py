"""The edits that may put right a lost or misread quote."""

import re
from collections.abc import Container, Iterator
from itertools import combinations, islice

_FALSE_QUOTE = re.compile(r"''|``|(?<![a-z])['`´“”]|['`´“”](?![a-z])")
_FALSE_BAR = re.compile(r"[lI1!/\[\]]")
_BEFORE_STRING = re.compile(r"(?<= )[;,=+] |[;,(=+<>]|([A-Za-z]+) ?")
_AFTER_STRING = re.compile(r" ?(?:[;,:)+]|\b(?:AND|OR|FOR|AS)\b|(?:THEN|ELSE|GOTO)\b)|$", re.I)
# Punctuation as sentences have it.
_PROSE = re.compile(r"[,:;] +[\w(]|,[A-Z][a-z]| ?[)+]| +[a-z]| ?[:,] *$")
_MOST = 12


def without_strays(scanned: str, mended: str) -> str:
    """A mended row without the apostrophes that are left beside its quotes.

    Only where one of its apostrophes has already proved to be a quote are the others in doubt.
    """
    if mended.count("'") >= scanned.count("'"):
        return mended
    pieces = mended.split('"')
    depth = 0
    for at in range(1, len(pieces) - 1, 2):
        text, after = pieces[at], pieces[at + 1]
        if text == "'" and depth > 0:
            text = ","  # It parts two subscripts.
        elif text.endswith("';") and after[:1].isalnum():
            text, pieces[at + 1] = text[:-2], ";" + after
        if re.match(r"'[)\]=]", text):
            text = text[1:]
        pieces[at] = text = re.sub(r"(?<=[)\]])'(?==)", "", text)
        depth += text.count("(") - text.count(")")
    return '"'.join(pieces)


def quote_edits(
    row: str, marks: str, keywords: Container[str], *, may_stay_open: bool
) -> Iterator[tuple[float, str]]:
    """Trial rows, each with a penalty for how unusual the edit is.

    `may_stay_open` says that the row makes sense if its last string runs to the end.
    """
    false = [found.span() for found in islice(_FALSE_QUOTE.finditer(row), _MOST)]
    if may_stay_open and len(false) > 1 and not re.search("'[;:']|``", row):
        false = []  # they quote a word inside the string
    for mark in marks:
        alike = _FALSE_BAR.finditer(row) if mark == "|" else ()
        for left, right in [*false, *(found.span() for found in islice(alike, _MOST))]:
            yield 0, row[:left] + mark + row[right:]
    for (a, b), (c, d) in combinations(false[:6], 2):
        yield 0.05, f'{row[:a]}"{row[b:c]}"{row[d:]}'
    opens = [
        found.end()
        for found in _BEFORE_STRING.finditer(row)
        if not found[1] or found[1].upper() in keywords
    ]
    closes = [found.start() for found in _AFTER_STRING.finditer(row)]
    if may_stay_open:
        closes = [at for at in closes if not _PROSE.match(row, at)]
    for mark in marks:
        if row.count(mark) % 2:
            for places, inside in ((closes, 1), (opens, 0)):
                for at in places:
                    if row.count(mark, 0, at) % 2 == inside:
                        beside = mark in (row[at - 1 : at], row[at : at + 1])
                        yield 0.3 + 0.3 * beside, row[:at] + mark + row[at:]
    for found in islice(re.finditer('"', row), _MOST * (row.count('"') % 2)):
        yield 1.5, row[: found.start()] + row[found.end() :]
