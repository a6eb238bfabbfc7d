"""Split a line into statements, and each statement into the grammar's tokens.

Which words are keywords depends on the dialect and on the place in the statement, and REM and
DATA switch tokenising off, so this is done here and not by lark.
"""

import re
from functools import cache
from typing import NamedTuple

import lark

from asprinted.syntax.vocabulary import SOFT_KEYWORDS, VOCABULARIES

_NAME_LENGTH = 40
_EXPONENT = r"(?:(?:E(?![LQ])|D)[-+]?\d*)?[!#%]?"
_NUMBER = rf"(?:\d+\.?\d*|\.\d*){_EXPONENT}"
# Microsoft's number reader goes on over blanks.
_SPACED_NUMBER = rf"(?:\d(?: *\d)*(?: *\.(?: *\d)*)?|\.(?: *\d)*)(?: *[ED] *[-+] *\d+|{_EXPONENT})"
_DATA_TEXT = re.compile(r'(?:"[^"\n]*"?|[^":\n])*')
_BARS = re.compile(r'("[^"\n]*"?)|\|([^|"\n]*)\|')

_PUNCTUATION = {
    "(": "_LP",
    ")": "_RP",
    ",": "_COMMA",
    ";": "_SEMI",
    "#": "_HASH",
    "+": "_PLUS",
    "-": "_MINUS",
    "*": "TIMES",
    "/": "TIMES",
    "\\": "BACKSLASH",
    "^": "CARET",
}
# By their signs in sorted order: `=<` and `><` are as good as `<=` and `<>`.
_RELATIONS = {"<": "<", ">": ">", "<=": "<=", "=>": ">=", "<>": "<>", "<=>": "<=>"}

# Keywords whose terminal is shared, or keeps its text.
_TERMINALS = {word: word for word in ("AND", "OR", "XOR", "EQV", "IMP", "MOD")} | {
    word: terminal
    for terminal, words in {
        "ALIGN": "LSET RSET",
        "DECLARE": "DIM ERASE",
        "DEFTYPE": "DEFINT DEFSNG DEFDBL DEFSTR",
        "JUMP": "RETURN RESTORE",
        "LINES": "LIST LLIST DELETE",
        "PRINT": "PRINT LPRINT",
        "_LINE_INPUT": "KINPUT",
    }.items()
    for word in words.split()
}
_AT_START = {"MID$": "_MID", "DATE$": "CLOCK", "TIME$": "CLOCK"}
_INSIDE = {"ERROR": "_ERROR", "STOP": "_STOP", "DELETE": "_DELETE", "WAIT": "_WAIT"}
_INSIDE |= {"MERGE": "MERGE"}
_DRAWING_MODES = frozenset({"PSET", "PRESET", "AND", "OR", "XOR"})
_BEFORE_LABEL = frozenset({"_GOTO", "_GOSUB", "_RESUME", "JUMP", "_COMMA", "_EQ", "RELATION"})
_GLUED = re.compile("AS|BASE|OUTPUT|APPEND")
_BEFORE_SOFT_WORD = frozenset({"NUMBER", "STRING", "IDENTIFIER", "_RP", "_OPTION", "_FOR"})
_BEFORE_SOFT_WORD |= {"_INPUT", "_OUTPUT", "_APPEND", "_RANDOM"}

# Two tokens that open a statement together: (first, second) -> (terminal, name).
_PAIRS = {
    ("LINE", "INPUT"): ("_LINE_INPUT", "LINE INPUT"),
    ("VIEW", "PRINT"): ("_VIEW_PRINT", "VIEW PRINT"),
    ("VIEW", "SCREEN"): ("GRAPHIC", "VIEW SCREEN"),
    ("WINDOW", "SCREEN"): ("GRAPHIC", "WINDOW SCREEN"),
    ("WIDTH", "LPRINT"): ("COMMAND", "WIDTH LPRINT"),
    ("KEY", "LIST"): ("COMMAND", "KEY LIST"),
    ("PALETTE", "USING"): ("COMMAND", "PALETTE USING"),
    ("PLAY", "ALLOC"): ("COMMAND", "PLAY"),
    ("COLOR", "="): ("_PALETTE", "COLOR="),
    ("COLOR", "@"): ("GRAPHIC", "COLOR@"),
    ("GET", "@"): ("GRAPHIC", "GET@"),
    ("PUT", "@"): ("GRAPHIC", "PUT@"),
    ("DEF", "USR"): ("OPAQUE", "DEF USR"),
    ("NEW", "CMD"): ("OPAQUE", "NEW CMD"),
    ("NEW", "ON"): ("OPAQUE", "NEW ON"),
}


class Token(lark.Token):
    """A token's text, with its terminal in the grammar and its offset in the line."""

    __slots__ = ()
    value: str
    start_pos: int


class Piece(NamedTuple):
    """The tokens of one statement."""

    tokens: list[Token]
    end: int
    joined: bool


class Lexer:
    """The tokeniser of one family of dialects."""

    def __init__(self, family: str) -> None:
        self._family = family
        self._words = VOCABULARIES[family]
        self._reserved = self._words.reserved()
        self._punctuation = _PUNCTUATION | ({"[": "_LP", "]": "_RP"} if family == "gw" else {})
        number = _NUMBER if family == "kbasic" else _SPACED_NUMBER
        kanji = r"|\|[^|\n]*\|" if family == "kbasic" else ""
        gap = " +" if family == "gw" else " "
        self._pattern = re.compile(
            r"[ \t\u2028]*(?:"
            rf"(?P<go>GO(?:{gap}TO| SUB)(?![A-Z0-9.]))"
            r"|(?P<word>[A-Z][A-Z0-9.]*[$%!#]?)"
            rf"|(?P<number>{number}|&H[0-9A-F]*|&O?[0-7]*)"
            rf'|(?P<string>"[^"\n]*"?{kanji})'
            r"|(?P<relation>[<>=](?: *[<>=])*)"
            r"|(?P<other>[^ \t\u2028]))",
            re.IGNORECASE | re.ASCII,
        )

    def split(self, text: str) -> list[Piece]:
        """Return the line's statements. Remarks and empty statements give none."""
        pieces: list[Piece] = []
        tokens: list[Token] = []
        joined = False

        def close(end: int, *, joins: bool = False) -> None:
            nonlocal tokens, joined
            if tokens:
                pieces.append(Piece(self._refine(tokens), end, joined))
            tokens, joined = [], joins

        at = 0
        while found := self._pattern.match(text, at):
            group = found.lastgroup or ""
            start, at = found.span(group)
            value = found[group]
            if value == "\n" and self._family != "kbasic":
                close(start)
                row = len(text) - len(text[at:].lstrip())
                return [*pieces, Piece([Token("ROW", "", row)], len(text), False)]
            if value == ":" or value == "\n":
                close(start)
                continue
            if group == "word" and not (tokens and self._opens_label(tokens)):
                token, length = self._word(value.upper(), start, tokens, text[at:])
                at = start + length
            else:
                token = self._symbol(group, value, start, tokens)
            kind = token.type
            if kind == "_REM":
                if tokens and value != "'":  # REM needs a colon before it
                    tokens.append(token)
                close(start)
                at = text.find("\n", at) % (len(text) + 1)
            elif kind == "_DATA" and not tokens:
                data = _DATA_TEXT.match(self._with_quotes(text, at), at)
                assert data
                tokens += [token, Token("TEXT", data[0], at)]
                at = data.end()
            elif kind == "_ELSE":
                close(start)
                tokens.append(token)
                close(at, joins=True)
            elif kind in ("_THEN", "_GOTO") and tokens and tokens[0].type == "_IF":
                tokens.append(Token("_THEN", token.value, start))
                close(at, joins=True)
            elif kind == "_COMMA" and len(tokens) == 2 and tokens[0].type == "_NEXT":
                close(start, joins=True)
                tokens.append(Token("_NEXT", "NEXT", start))
            elif (
                kind == "_USING"
                and self._family == "kbasic"
                and any(t.type == kind for t in tokens)
            ):
                verb = _verb(tokens)  # each further format goes on as a PRINT of its own
                close(start, joins=True)
                tokens += [*verb, token]
            elif kind == "LABEL":
                tokens[-1] = token
                if len(tokens) == 1 and not (pieces or joined):
                    close(at)
            else:
                tokens.append(token)
            if joined and len(tokens) == 1 and kind in ("NUMBER", "LABEL"):
                tokens.insert(0, Token("_GOTO", "GOTO", start))
        close(len(text.rstrip()))
        return pieces

    def _with_quotes(self, text: str, start: int) -> str:
        """The line, with K-BASIC's `|` strings in quotes from `start` on."""
        if self._family != "kbasic":
            return text
        return text[:start] + _BARS.sub(lambda found: found[1] or f'"{found[2]}"', text[start:])

    def _opens_label(self, tokens: list[Token]) -> bool:
        """Whether the last token is a `*` in a place where it cannot mean multiplication."""
        if self._family != "n88" or tokens[-1].value != "*" or tokens[-1].type != "TIMES":
            return False
        return len(tokens) == 1 or tokens[-2].type in _BEFORE_LABEL or tokens[-2].value == "RUN"

    def _symbol(self, group: str, value: str, start: int, tokens: list[Token]) -> Token:
        if group == "word":
            return Token("LABEL", value.upper(), tokens[-1].start_pos)
        if group == "number":
            return Token("NUMBER", value.upper().replace(" ", ""), start)
        if group == "string":
            return Token("STRING", value[1:].removesuffix(value[0]), start)
        if group == "go":
            word = value.upper().replace(" ", "")
            return Token("_" + word, word, start)
        if value == "=":
            return Token("_EQ", value, start)
        if group == "relation" and (relation := _RELATIONS.get("".join(sorted(value)).strip())):
            return Token("RELATION", relation, start)
        if value == "?":
            return Token("PRINT", "PRINT", start)
        if value == "'" or (value == "/" and self._family == "kbasic" and not tokens):
            return Token("_REM", value, start)
        return Token(self._punctuation.get(value, "UNKNOWN"), value, start)

    def _word(self, text: str, start: int, tokens: list[Token], rest: str) -> tuple[Token, int]:
        """Classify a word. Also return how much of it was used: `PRINT#` leaves its `#`."""
        word = text.rstrip("$%!#")
        if tokens and (soft := SOFT_KEYWORDS.get(tokens[0].value)):
            # Where no name can stand, these need no blank after them: `AS1`, `OPTION BASE1`.
            glued = tokens[-1].type in _BEFORE_SOFT_WORD and _GLUED.match(word)
            if glued and glued[0] in soft:
                text = word = glued[0]
            if "$" not in text and (word in soft or (word == "LEN" and rest.lstrip()[:1] == "=")):
                return Token("_" + word, word, start), len(word)
        if text in self._reserved:
            word = text
        if word in self._reserved and (word == text or "$" not in text or self._family == "gw"):
            return Token(self._terminal(word, tokens), word, start), len(word)
        if word.startswith("FN"):
            return Token("_FN", "FN", start), 2
        if word in ("TAB", "SPC") and word == text and rest.lstrip().startswith("("):
            return Token("SPACING", word, start), 3
        if len(word) == 4 and word.startswith("USR") and word[3].isdigit():
            return Token("FUNCTION", "USR", start), 4
        return Token("IDENTIFIER", word[:_NAME_LENGTH] + text[len(word) :], start), len(text)

    def _terminal(self, word: str, tokens: list[Token]) -> str:
        words = self._words
        if not tokens:
            if word in words.graphics:
                return "GRAPHIC"
            if word in words.commands:
                return "COMMAND"
            if word in words.opaque:
                return "OPAQUE"
            if word in _AT_START:
                return _AT_START[word]
        elif word in words.events and len(tokens) == 1 and tokens[0].type == "_ON":
            return "EVENT"
        elif word in _DRAWING_MODES and tokens[-1].type == "_COMMA":
            return "WORD"
        elif word in _INSIDE:
            return _INSIDE[word]
        if word in words.functions:
            return "FUNCTION"
        if word in words.bare_functions:
            return "BARE_FUNCTION"
        return _TERMINALS.get(word) or "_" + word

    def _refine(self, tokens: list[Token]) -> list[Token]:
        """Settle the first token of a statement where it takes later ones to tell."""
        head = tokens[0]
        if head.type == "DEFTYPE":
            return _letters(tokens)
        if len(tokens) > 1 and head.type not in ("IDENTIFIER", "STRING"):
            second = tokens[1]
            pair = None if second.type == "STRING" else _PAIRS.get((head.value, second.value))
            if pair:
                tokens[:2] = [Token(*pair, head.start_pos)]
            elif head.value in ("GET", "PUT") and second.type in ("_LP", "_STEP"):
                tokens[0] = Token("GRAPHIC", head.value + "@", head.start_pos)
            elif head.value in self._words.events and tokens[-1].type in ("_ON", "_OFF", "_STOP"):
                tokens[0] = Token("EVENT", head.value, head.start_pos)
        return tokens[:1] if tokens[0].type == "OPAQUE" else tokens


def _verb(tokens: list[Token]) -> list[Token]:
    """PRINT, with its `#n,` if it has one."""
    types = [token.type for token in tokens]
    to_file = types[1:2] == ["_HASH"] and "_COMMA" in types
    return tokens[: types.index("_COMMA") + 1 if to_file else 1]


def _letters(tokens: list[Token]) -> list[Token]:
    """DEFINT and its kin read single letters, and act on the ranges before a faulty one."""
    for index, token in enumerate(tokens):
        if token.type != "IDENTIFIER":
            continue
        if index > 2 and tokens[index - 1].type == "_MINUS" and token[0] < tokens[index - 2]:
            return [*tokens[:index], Token("LETTERS", token.value, token.start_pos)]
        if len(token) > 1:
            rest = Token("LETTERS", token[1:], token.start_pos + 1)
            return [*tokens[:index], Token(token.type, token[0], token.start_pos), rest]
    return tokens


@cache
def lexer_for(family: str) -> Lexer:
    return Lexer(family)
