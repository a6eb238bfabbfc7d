"""What the text of a row says about its place in a line, before its readings are settled."""

import re

from asprinted.source.lookalikes import as_digits
from asprinted.source.paper.wrapping import state_at_end
from asprinted.source.typography import plain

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


def last_part(line: str) -> str:
    """What the end of a line is in: code, a string, DATA or a comment."""
    return state_at_end(line.rsplit("\n", 1)[-1].lstrip("0123456789"))


def is_unfinished(line: str) -> bool:
    part = last_part(line)
    if part in ("code", "data"):
        return _UNFINISHED.search(line) is not None or line.count("(") > line.count(")")
    return part == "string"
