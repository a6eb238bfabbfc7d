"""Parse a line into statements. Nothing here raises: a fault becomes part of the tree.

The originals ran a statement as they read it, so `PRINT 1,(2` printed the 1 before it failed.
When a token does not fit, a FAULT is put in its place and the statement is closed round it.
"""

from dataclasses import replace
from typing import Any

from lark import UnexpectedToken

from asprinted import limits
from asprinted.dialects import DIALECTS
from asprinted.errors import Code
from asprinted.syntax import tree as t
from asprinted.syntax.builder import MalformedError
from asprinted.syntax.grammar import parser_for
from asprinted.syntax.lexer import Piece, Token, lexer_for

END = "$END"
# What may close a statement after a fault. These tokens are never reached at run time.
_CLOSERS = ("_RP", "_THEN", "_EQ", "_TO", "_GOTO", "_SEMI", "_AS", "FAULT", "_COMMA", "_LP")
_SPELLINGS = {
    "_RP": "`)`",
    "_THEN": "THEN",
    "_TO": "TO",
    "_GOTO": "GOTO",
    "_AS": "AS",
    "_EQ": "`=`",
    "_SEMI": "`;`",
    "_COMMA": "`,`",
    "_LP": "`(`",
}


def parse_line(text: str, dialect: str) -> tuple[t.Statement, ...]:
    """Parse the text that follows a line number."""
    pieces = lexer_for(DIALECTS[dialect].family).split(text)
    return tuple(_parse(piece, dialect) for piece in pieces)


def _parse(piece: Piece, dialect: str) -> t.Statement:
    column = piece.tokens[0].start_pos
    try:
        node, problem = _attempt(piece, dialect)
    except MalformedError as error:
        node, problem = t.Broken(), t.Problem(column, str(error))
    if len(piece.tokens) > limits.NESTING // 2 and _depth(node) > limits.NESTING:
        reason = f"an expression is nested more than {limits.NESTING} deep"
        node, problem = t.Broken(), t.Problem(column, reason, too_deep=True)
    return t.Statement(node, column, piece.joined, problem)


def _attempt(piece: Piece, dialect: str) -> tuple[t.Node, t.Problem | None]:
    try:
        return _fed(piece.tokens, dialect).feed_eof(), None
    except UnexpectedToken as error:
        for count, token in enumerate(piece.tokens):
            if token is error.token:
                return _recover(piece.tokens[:count], token, dialect)
        return _recover(piece.tokens, Token(END, "", piece.end), dialect)


def _fed(tokens: list[Token], dialect: str) -> Any:
    """Lark's interactive parser, after these tokens. It has no type annotations."""
    parser = parser_for(dialect).parse_interactive("")
    for token in tokens:
        parser.feed_token(token)
    return parser


class _Start:
    """The start of a statement, which can be asked what may follow, and be continued."""

    def __init__(self, tokens: list[Token], dialect: str) -> None:
        self._tokens = list(tokens)
        self._dialect = dialect
        self._parser = _fed(tokens, dialect)

    def fits(self, terminal: str) -> bool:
        # Lark's `accepts` tries every terminal, which is several times slower.
        if terminal not in self._parser.choices():
            return False
        try:
            _fed([*self._tokens, Token(terminal, "0", 0)], self._dialect)
        except UnexpectedToken:
            return False
        except MalformedError:
            pass  # it fits the grammar, and `end` will report the rest
        return True

    def add(self, terminal: str, code: Code, column: int) -> None:
        self._tokens.append(Token(terminal, str(code), column))
        self._parser.feed_token(self._tokens[-1])

    def end(self) -> t.Node:
        node: t.Node = self._parser.feed_eof()
        return node


def _recover(before: list[Token], found: Token, dialect: str) -> tuple[t.Node, t.Problem]:
    """Make a whole statement of the tokens before the one that did not fit."""
    column = found.start_pos
    # The parser may have reduced before it noticed the bad token, so start again.
    start = _Start(before, dialect)
    problem = t.Problem(column, _reason(start, before, found))
    if not before or sum(token.type == "_LP" for token in before) > limits.NESTING:
        return t.Broken(), problem
    if _is_relation(found) and start.fits("CUT"):
        start.add("CUT", Code.SYNTAX, column)
    elif start.fits("FAULT"):
        missing = found.type == END and start.fits("_NOT")
        code = Code.MISSING_OPERAND if missing else Code.SYNTAX
        start.add("FAULT", code, column)
    elif start.fits(END):
        return start.end(), replace(problem, trailing=True)
    elif start.fits("CUT"):
        start.add("CUT", Code.SYNTAX, column)
    else:
        return t.Broken(), problem
    for _ in range(2 * len(before) + 8):
        if start.fits(END):
            return start.end(), problem
        closer = next((terminal for terminal in _CLOSERS if _would_close(terminal, start)), None)
        if closer is None:
            break
        start.add(closer, Code.SYNTAX, column)
    return t.Broken(), problem


def _would_close(terminal: str, start: _Start) -> bool:
    # After a value, `=` would only compare it with another.
    return start.fits(terminal) and not (terminal == "_EQ" and start.fits("CUT"))


def _is_relation(token: Token) -> bool:
    """Whether this is a faulty comparison, such as `==`."""
    return token.type == "UNKNOWN" and token[0] in "<=>"


def _reason(start: _Start, before: list[Token], found: Token) -> str:
    if found.type == "ROW":
        return "this row has no line number: it may have wrapped from the row above"
    if found.type == "LETTERS":
        return "expected a letter, or a rising range such as A-H"
    if found.type == "UNKNOWN" and not _is_relation(found):
        return f"{found.value!r} cannot stand outside a string: a quote may be lost"
    shown = {END: "the end of the statement", "STRING": "a string"}.get(found.type, f"`{found}`")
    if not before:
        return f"a statement cannot start with {shown}"
    if len(before) == 1 and before[0].type == "IDENTIFIER":
        return f"{before[0]} is not a statement of this dialect, and no `=` follows it"
    if start.fits(END):
        return f"{shown} cannot follow here"
    if start.fits("FAULT"):
        wanted = "a value" if start.fits("_NOT") else "a variable"
        wanted = wanted if start.fits("IDENTIFIER") else "a line number"
        return f"expected {wanted}, found {shown}"
    for terminal, spelling in _SPELLINGS.items():
        if _would_close(terminal, start):
            return f"expected {spelling}, found {shown}"
    return f"{shown} cannot follow here"


def _depth(node: t.Node) -> int:
    level: list[object] = [node]
    depth = 0
    while level := [child for parent in level for child in t.children(parent)]:
        depth += 1
    return depth
