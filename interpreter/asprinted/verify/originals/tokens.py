"""The tokens of a line, and their hash: what is left without case, blanks, comments and prompts.

Cases store these hashes, so the rules here must never change. That is why they do not use the
interpreter's lexer.
"""

import hashlib
import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple


class Kind(Enum):
    CODE = auto()
    PROMPT = auto()  # A string that is only shown.
    FORMAT = auto()  # The string after USING.
    STRING = auto()  # Any other string. Its content may decide a result.


class Token(NamedTuple):
    """A string's `text` is without its quotes, and `start` and `end` include them."""

    kind: Kind
    text: str
    start: int = 0
    end: int = 0


_COMMON = r"""
    (?P<comment>(?:'|REM(?![A-Z0-9$%(]|\.[A-Z]))[^\n]*)
  | DATA(?![A-Z0-9$%(]|\.[A-Z])(?P<data>(?:[^":\n]|"[^"\n]*"?)*)
  | "(?P<quoted>[^"\n]*)"?
  | GO[ \t]*(?P<jump>TO|SUB)(?![A-Z])
  | [A-Z]+ | [0-9]*\.[0-9]* | [0-9]+ | \n | \S
"""
_FLAGS = re.VERBOSE | re.IGNORECASE
_MICROSOFT = re.compile(_COMMON, _FLAGS)
_KBASIC = re.compile(r"\|(?P<barred>[^|\n]*)\|? |" + _COMMON, _FLAGS)
_SYNONYMS = {"?": "PRINT", "\n": ":"}
_SHOWING = ("PRINT", "LPRINT", "INPUT")
_COMPARISONS = ("=", "<", ">")
_IDLE_GAP = re.compile(r"(?<![-+#.,^*$]) | (?![-+#.,^*$])")
_PART_OF_A_NUMBER = re.compile(r"\s*(?:[-+]|[-+]?[0-9]*\.?[0-9]+)\s*")


def _lex(line: str, kbasic: bool) -> Iterator[Token]:
    pattern = _KBASIC if kbasic else _MICROSOFT
    previous, at = ":", 0
    while match := pattern.search(line, at):
        at, group = match.end(), match.lastgroup
        if group == "comment":
            continue
        if kbasic and match[0] == "/" and previous in (":", "THEN", "ELSE"):
            at += len(line[at:].partition("\n")[0])
            continue
        if group in ("quoted", "barred"):
            previous = '"'
            yield Token(Kind.STRING, match[group], *match.span())
            continue
        word = match[0].upper()
        if group == "jump":
            word = "GO" + match["jump"].upper()
        elif group == "data":
            word = "DATA " + re.sub(r"\s*,\s*", ",", match["data"].upper().strip())
        elif word.startswith("0."):
            word = word[1:]
        previous = _SYNONYMS.get(word, word)
        yield Token(Kind.CODE, previous)


def with_clear_comments(line: str, dialect: str) -> str:
    """Put a blank after each REM that counts as a comment here. BASIC reads `REM.` as a name."""

    def cleared(match: re.Match[str]) -> str:
        if match.lastgroup != "comment":
            return match[0]
        return re.sub(r"(?i)^REM(?=\S)", r"\g<0> ", match[0])

    return (_KBASIC if dialect == "kbasic" else _MICROSOFT).sub(cleared, line)


def _without_empty_statements(found: list[Token]) -> list[Token]:
    """A colon and the end of a K-BASIC row are the same. Next to THEN or ELSE they mean nothing."""
    separator = Token(Kind.CODE, ":")
    openers = (separator, Token(Kind.CODE, "THEN"), Token(Kind.CODE, "ELSE"))
    kept = [separator]
    for token in found:
        if token == separator and kept[-1] in openers:
            continue
        if token == Token(Kind.CODE, "ELSE") and len(kept) > 1 and kept[-1] == separator:
            kept.pop()
        kept.append(token)
    if kept[-1] == separator:
        kept.pop()
    return kept[1:]


@lru_cache(maxsize=4096)
def tokens_of(line: str, dialect: str) -> tuple[Token, ...]:
    """The tokens of what follows a line's number, its continuation rows included."""
    found = _without_empty_statements(list(_lex(line, dialect == "kbasic")))
    words = [token.text if token.kind == Kind.CODE else '"' for token in found]
    showing, in_format, depth = False, False, 0
    for index, token in enumerate(found):
        word, following = words[index], "".join(words[index + 1 : index + 2])
        if word in (":", "ELSE"):
            showing, in_format, depth = False, False, 0
        elif word in _SHOWING and following != "$":
            showing = following != "#"
        elif word in ("(", ")"):
            depth += 1 if word == "(" else -1
        elif word in ("USING", ";"):
            in_format = word == "USING"
        elif token.kind == Kind.STRING and not depth:
            compared = following in _COMPARISONS or words[index - 1] in _COMPARISONS
            if in_format:
                found[index] = token._replace(kind=Kind.FORMAT)
            elif showing and not compared and not _PART_OF_A_NUMBER.fullmatch(token.text):
                found[index] = token._replace(kind=Kind.PROMPT)
    return tuple(found)


def significant(token: Token) -> str:
    """The part of a token that counts. In a format, a gap counts only between two fields."""
    if token.kind == Kind.PROMPT:
        return ""
    if token.kind == Kind.FORMAT:
        return _IDLE_GAP.sub("", " ".join(token.text.split()))
    return token.text


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()[:8]


def line_hash(line: str, dialect: str) -> str:
    """Empty for a line with no code."""
    words = [
        token.text if token.kind == Kind.CODE else f'"{significant(token).upper()}"'
        for token in tokens_of(line, dialect)
    ]
    return short_hash("\n".join(words)) if words else ""
