"""The text of a listing that is not code: its comments, and each statement as it was written."""

import re
from collections import defaultdict
from collections.abc import Iterator

from asprinted.flow.analysis import Flow
from asprinted.syntax.lexer import lexer_for
from asprinted.translate.structure.tree import Aside

_COMMENT = re.compile(r"(?:REM|'|/)(.*)", re.IGNORECASE)
_ORNAMENT = re.compile(r"^(?:[-=*#_~+.'/<>:]{2,}|[*=#'\s])+|[-=*#_~+<>\s]{2,}$|\s\*$")


def printable(text: str) -> str:
    """Text that is safe on one row of a Python comment."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _plain(comment: str) -> str:
    text = _ORNAMENT.sub("", printable(comment))
    if not any(character.isalnum() for character in text):
        return ""
    if text.isupper() and text.isascii():
        return ". ".join(sentence.capitalize() for sentence in text.split(". "))
    return text


class Remarks:
    """By the index of a statement in the flow."""

    def __init__(self, flow: Flow) -> None:
        self.written: dict[int, str] = {}
        self.above: dict[int, list[str]] = defaultdict(list)  # on lines of their own
        self.beside: dict[int, list[str]] = defaultdict(list)  # by the first statement of the line
        for start in flow.line_starts[:-1]:
            text = flow.sites[start].line.text
            pieces = lexer_for(flow.dialect.family).split(text)
            comments = self.beside[start] if pieces else self.above[start]
            done = 0
            for at, piece in enumerate(pieces, start):
                column = flow.sites[at].statement.column
                comments += map(Aside, _comments(text[done:column]))
                self.written[at] = printable(text[column : piece.end])
                done = piece.end
            comments += map(Aside if pieces else str, _comments(text[done:]))


def _comments(gap: str) -> Iterator[str]:
    return filter(None, (_plain(found[1]) for found in _COMMENT.finditer(gap)))
