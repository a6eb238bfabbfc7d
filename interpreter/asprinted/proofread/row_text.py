"""What the text of a row says about its place in a line, before its readings are settled."""

import re
from bisect import bisect

from asprinted.scan.rows import Row
from asprinted.source.code_or_prose import is_statement
from asprinted.source.lookalikes import as_digits
from asprinted.source.paper.wrapping import state_at_end
from asprinted.source.typography import plain

_SHORTEST = 12  # characters in a row that was cut
_LATE = 4.5  # characters, which is more than a short line number is set in by
_NEAR = 30  # rows
_HEAD = re.compile(
    r"(\d[\dOo@QDlI|]{0,4}|[lI|][\dO@]{1,4}|[\d@SB]{2,5})(?: +|$)"
    r"|(\d{1,5})(?=[A-Za-z'/*?:])"
    r"|[.,･]? ?(\d{1,5})[.,･・`~-]? *(?=[A-Z][A-Za-z]+\b|[A-Z]\w*=)"  # with a speck beside it
)
_UNFINISHED = re.compile(r"(?:[-+*/^=<>(,:]|\b(?:THEN|ELSE|GOTO|GOSUB|TO|STEP|AND|OR)) *$", re.I)


def split_head(text: str) -> tuple[int, str] | None:
    """The line number that a row may start with, however misread, and the rest of the row."""
    found = _HEAD.match(plain(text[:8]) + text[8:])
    if found is None:
        return None
    return int(as_digits(found[1] or found[2] or found[3])), text[found.end() :]


def heads_of(rows: list[Row]) -> list[tuple[int, str] | None]:
    """`split_head` of each row, unless a cut made it: `GOSUB 4` may go on as `10:END`."""
    heads = [split_head(row.text) for row in rows]
    sure = [(at, head[0]) for at, head in enumerate(heads) if head and _is_plain(head[1])]
    for at, head in enumerate(heads):
        if not (head and head[1].startswith((":", "'", "/", "*")) and _may_follow_cut(rows, at)):
            continue
        number, above = head[0], rows[at - 1].text
        spaced = rows[at].text.startswith(f"{number} ")
        place = bisect(sure, (at, 0))
        low = sure[place - 1][1] if place else -1
        high = sure[place][1] if place < len(sure) else -1
        in_order = low < number and (number < high or high < low)
        cut = last_part(above) == "code" and is_unfinished(above)
        if spaced and not head[1].startswith(":"):
            goes_on = cut and not in_order
        else:
            goes_on = cut or not in_order or not (spaced or number % 5 == 0)
        if goes_on:
            heads[at] = None
    return heads


def _is_plain(body: str) -> bool:
    return body[:1].isalpha() and is_statement(body)


def _may_follow_cut(rows: list[Row], at: int) -> bool:
    """Blanks at a cut leave no ink: the row above ends short, and this one may start late."""
    if not at:
        return False
    above, near = rows[at - 1], rows[max(at - _NEAR, 0) : at + _NEAR]
    width = max(row.end for row in near if row.place == above.place)
    margin = min(row.start for row in near if row.place == rows[at].place and row.glyphs)
    full = above.end > width - 1.6 and above.end - above.start > _SHORTEST
    return full or rows[at].start - margin > _LATE


def last_part(line: str) -> str:
    """What the end of a line is in: code, a string, DATA or a comment."""
    return state_at_end(line.rsplit("\n", 1)[-1].lstrip("0123456789"))


def is_unfinished(line: str) -> bool:
    part = last_part(line)
    if part in ("code", "data"):
        return _UNFINISHED.search(line) is not None or line.count("(") > line.count(")")
    return part == "string"
