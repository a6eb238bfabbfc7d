"""Undo what word processors and PDFs do to code, leaving strings, DATA and comments alone."""

import re
from collections.abc import Iterator
from typing import Literal

Part = Literal["code", "string", "data", "comment"]

# One character for one, so that columns stay true.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {
    ord(character): ord(plain)
    for characters, plain in (
        ("\xa0\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000", " "),
        ("“”„‟″〝〞〟", '"'),
        ("‘’‚‛′", "'"),
        ("−‐‑‒–—―﹣", "-"),
        ("¥￥", "\\"),
        ("∗", "*"),
        ("ˆ", "^"),
    )
    for character in characters
}
_OPENER = re.compile(
    r"""["|']|(?:^|:)[ \t]*/"""
    r"|(?:(?<![A-Z])REM|(?:^|:)[ \t]*DATA)(?![A-Z0-9$%(]|\.[A-Z])",
    re.I | re.A,
)
_DATA = re.compile(r'(?:[^":]|"[^"]*"?)*')
# The usual Japanese line: ASCII but for plain strings and a closing comment.
_ALREADY_PLAIN = re.compile(r"""(?:[\t !#-&(-{]++|"[^"”]*+"|'[^:]*+)*+""")
# A Japanese keyboard gives the long-vowel mark for the minus key.
_VOWEL_AS_MINUS = re.compile(r"(?<=[ -~])ー")


def plain(text: str) -> str:
    """Every full-width or typographic character as its ASCII twin."""
    return text if text.isascii() else text.translate(_PLAIN)


def parts(text: str) -> Iterator[tuple[Part, int, int]]:
    """Cut one row, without its number, into spans. Quotes and comment marks count as code."""
    flat, at = plain(text), 0
    while match := _OPENER.search(flat, at):
        start, mark = match.end(), match[0].upper().lstrip(": \t")
        if mark == "DATA" and flat[start : start + 1] == " ":
            start += 1
        yield "code", at, start
        if mark == "DATA":
            items = _DATA.match(text, start)
            at = items.end() if items else start
            yield "data", start, at
        elif mark in ('"', "|"):
            end = _string_end(text, flat, start)
            yield "string", start, end
            at = min(end + 1, len(text))
            yield "code", end, at
        else:
            yield "comment", start, len(text)
            return
    yield "code", at, len(text)


def _string_end(text: str, flat: str, start: int) -> int:
    mark = flat[start - 1]
    end = flat.find(mark, start)
    if text[start - 1] == mark:
        # Inside plain quotes a typographic one is text, unless the plain ones do not pair up.
        strict = text.find(mark, start)
        if end < 0 or text[end] != "”" or text.count(mark, start) % 2:
            end = strict
    return len(text) if end < 0 else end


def normalise(text: str) -> str:
    """One row, without its number, with its code in ASCII. The length does not change."""
    if text.isascii() or _ALREADY_PLAIN.fullmatch(text):
        return text
    return "".join(
        _VOWEL_AS_MINUS.sub("-", plain(text[start:end])) if part == "code" else text[start:end]
        for part, start, end in parts(text)
    )
