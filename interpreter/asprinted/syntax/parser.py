"""Parse a line into statements. Nothing here raises: a fault becomes part of the tree.

The originals ran a statement as they read it, so `PRINT 1,(2` printed the 1 before it failed.
When a token does not fit, a FAULT is put in its place and the statement is closed round it.
"""

from dataclasses import replace

from asprinted import limits
from asprinted.errors import Code
from asprinted.syntax import tree as t
from asprinted.syntax.automaton import END, Automaton
from asprinted.syntax.builder import MalformedError
from asprinted.syntax.grammar import table_for
from asprinted.syntax.lexer import Piece, Token, lexer_for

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


def parse_line(text: str, family: str) -> tuple[t.Statement, ...]:
    """Parse the text that follows a line number."""
    return tuple(_parse(piece, family) for piece in lexer_for(family).split(text))


def _parse(piece: Piece, family: str) -> t.Statement:
    column = piece.tokens[0].start_pos
    try:
        node, problem = _attempt(piece, family)
    except MalformedError as error:
        node, problem = t.Broken(), t.Problem(column, str(error))
    if len(piece.tokens) > limits.NESTING // 2 and _depth(node) > limits.NESTING:
        reason = f"an expression is nested more than {limits.NESTING} deep"
        node, problem = t.Broken(), t.Problem(column, reason, too_deep=True)
    return t.Statement(node, column, piece.joined, problem)


def _attempt(piece: Piece, family: str) -> tuple[t.Node, t.Problem | None]:
    parser = Automaton(table_for(family))
    for count, token in enumerate([*piece.tokens, Token(END, "", piece.end)]):
        if not parser.feed(token):
            return _recover(piece.tokens[:count], token, family)
    return parser.node, None


def _recover(before: list[Token], found: Token, family: str) -> tuple[t.Node, t.Problem]:
    column = found.start_pos
    # The parser may have reduced before it noticed the bad token, so start again.
    parser = Automaton(table_for(family))
    for token in before:
        parser.feed(token)
    problem = t.Problem(column, _reason(parser, before, found))
    if not before or sum(token.type == "_LP" for token in before) > limits.NESTING:
        return t.Broken(), problem
    if parser.fits("FAULT"):
        missing = found.type == END and parser.fits("_NOT")
        code = Code.MISSING_OPERAND if missing else Code.SYNTAX
        parser.feed(Token("FAULT", str(code), column))
    elif parser.fits(END) and not (_is_relation(found) and parser.fits("CUT")):
        problem = replace(problem, trailing=True)
    elif parser.fits("CUT"):
        parser.feed(Token("CUT", str(Code.SYNTAX), column))
    else:
        return t.Broken(), problem
    for _ in range(2 * len(before) + 8):
        if parser.fits(END) and parser.feed(Token(END, "")):
            return parser.node, problem
        # After a value, `=` would only compare it with another.
        closers = (c for c in _CLOSERS if c != "_EQ" or not parser.fits("CUT"))
        closer = next((terminal for terminal in closers if parser.fits(terminal)), None)
        if closer is None:
            break
        parser.feed(Token(closer, str(Code.SYNTAX), column))
    return t.Broken(), problem


def _is_relation(token: Token) -> bool:
    """Whether this is a faulty comparison, such as `==`."""
    return token.type == "UNKNOWN" and token[0] in "<=>"


def _reason(parser: Automaton, before: list[Token], found: Token) -> str:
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
    if parser.fits(END):
        return f"{shown} cannot follow here"
    if parser.fits("FAULT"):
        wanted = "a value" if parser.fits("_NOT") else "a variable"
        wanted = wanted if parser.fits("IDENTIFIER") else "a line number"
        return f"expected {wanted}, found {shown}"
    for terminal, spelling in _SPELLINGS.items():
        if parser.fits(terminal) and not (terminal == "_EQ" and parser.fits("CUT")):
            return f"expected {spelling}, found {shown}"
    return f"{shown} cannot follow here"


def _depth(node: t.Node) -> int:
    level: list[object] = [node]
    depth = 0
    while level := [child for parent in level for child in t.children(parent)]:
        depth += 1
    return depth
