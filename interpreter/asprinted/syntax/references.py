"""Find the line numbers that a line refers to, for RENUM."""

import re
from collections.abc import Iterator

from asprinted.syntax.lexer import lexer_for

_LEADS = frozenset({"GOTO", "GOSUB", "RETURN", "RESTORE", "RESUME", "RUN", "LIST", "LLIST"})
_LEADS |= {"DELETE", "ERL"}
_LINKS = frozenset({"_COMMA", "_MINUS", "_EQ", "RELATION", "LABEL"})
_DIGITS = re.compile(r"\d+(?: +\d+)*")


def line_references(text: str, family: str) -> Iterator[tuple[int, int, int]]:
    """The start, end and value of each reference. Line 0 means "none", and is left out."""
    for piece in lexer_for(family).split(text):
        expecting = False
        for token in piece.tokens:
            if expecting and token.type == "NUMBER" and token.isdigit():
                digits = _DIGITS.match(text, token.start_pos)
                if digits and int(token):
                    yield digits.start(), digits.end(), int(token)
            elif token.type not in _LINKS:
                expecting = token.type != "STRING" and token.value in _LEADS
