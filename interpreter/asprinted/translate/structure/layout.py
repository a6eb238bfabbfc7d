"""Write a tree as rows of text, in paragraphs that name their lines of the listing."""

import textwrap
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence

from asprinted.translate.structure.tree import (
    Aside,
    Body,
    Comment,
    If,
    Leave,
    Loop,
    Simple,
    Statement,
    size,
    walk,
)

WIDTH = 88
INDENT = "    "

_PARAGRAPH = 12  # statements, after which a new one starts
_SUBSTANTIAL = 5  # statements that make a loop or a test a paragraph of its own
_LONG_BODY = 30  # statements, above which the paragraphs inside a loop or a test are numbered
_GAP = 6  # lines of the listing that may be missing from a range
_MOST_RANGES = 3
_UNBROKEN = "\0"


def wrapped(text: str, width: int = WIDTH - 4) -> list[str]:
    # A kanji takes two columns.
    rows = textwrap.wrap(text, width if text.isascii() else width // 2, break_on_hyphens=False)
    return [row.replace(_UNBROKEN, " ") for row in rows]


def with_span(text: str, span: str) -> str:
    """A comment with its lines, for `wrapped`, which keeps those on one row."""
    return f"{text.removesuffix('.')} ({span.replace(' ', _UNBROKEN)})"


def comment_rows(texts: Iterable[str], indent: str = "") -> Iterator[str]:
    for text in texts:
        yield from (f"{indent}# {row}" for row in wrapped(text, max(WIDTH - len(indent) - 2, 40)))


class Layout:
    """`listing` has the numbers of all the listing's lines, in order."""

    def __init__(self, listing: Sequence[int]) -> None:
        self._listing = listing

    def span(self, lines: Iterable[int | None]) -> str:
        """`line 10`, `lines 10-40, 90`, or nothing."""
        ranges: list[list[int]] = []
        for line in sorted({line for line in lines if line is not None}):
            place = bisect_left(self._listing, line)
            near = ranges and place - bisect_left(self._listing, ranges[-1][-1]) <= _GAP
            if near or len(ranges) == _MOST_RANGES:
                ranges[-1][1:] = [line]
            else:
                ranges.append([line])
        text = ", ".join("-".join(map(str, each)) for each in ranges)
        return text and (f"line {text}" if text.isdigit() else f"lines {text}")

    def rows(self, body: Body, depth: int = 1, *, headed: bool = False) -> Iterator[str]:
        """With `headed`, even a short body gets the numbers of its lines."""
        indent = INDENT * depth
        spaced = headed or size(body) > _PARAGRAPH
        paragraphs = _paragraphs(body)
        numbered = headed or (size(body) > _LONG_BODY and len(paragraphs) > 1)
        for index, paragraph in enumerate(paragraphs):
            if index and spaced:
                yield ""
            yield from comment_rows(self._heading(paragraph, numbered=numbered), indent)
            for statement in paragraph:
                first, *others = self._statement(statement, depth)
                asides = [text for text in statement.remarks if isinstance(text, Aside)]
                if len(asides) == 1 and len(f"{first}  # {asides[0]}".encode()) <= WIDTH:
                    first += f"  # {asides.pop()}"
                yield from (*comment_rows(asides, indent), first, *others)
        if all(isinstance(statement, Comment) for statement in body):
            yield indent + "pass"

    def _heading(self, paragraph: Body, *, numbered: bool) -> list[str]:
        heading = _headings(paragraph[0])
        lines = [statement.line for statement in walk(paragraph) if statement.line is not None]
        span = f"from line {lines[0]}" if len(lines) > _LONG_BODY else self.span(lines)
        if heading and span:
            return [*heading[:-1], with_span(heading[-1], span)]
        return heading or [span.capitalize()] * (numbered and bool(span))

    def _statement(self, statement: Statement, depth: int) -> Iterator[str]:
        indent = INDENT * depth
        match statement:
            case Simple(text, target) if target:
                yield f"{indent}{target} = {text}"
            case Simple(text) | Leave(text):
                yield indent + text
            case Comment(text):
                yield from comment_rows([text], indent)
            case If():
                yield from self._if(statement, depth)
            case Loop(header, body, orelse):
                if not isinstance(header, str):
                    header = f"while {header.code() if header else True}"
                yield f"{indent}{header}:"
                yield from self.rows(body, depth + 1)
                if orelse:
                    yield f"{indent}else:"
                    yield from self.rows(orelse, depth + 1)
            case _:
                raise AssertionError(f"a jump is left: {statement}")

    def _if(self, statement: If, depth: int) -> Iterator[str]:
        indent, word = INDENT * depth, "if"
        while True:
            yield f"{indent}{word} {statement.test.code()}:"
            if word == "elif":
                yield from comment_rows(statement.remarks, indent + INDENT)
            yield from self.rows(statement.body, depth + 1)
            if len(statement.orelse) != 1 or not isinstance(statement.orelse[0], If):
                break
            statement, word = statement.orelse[0], "elif"
        if statement.orelse:
            yield f"{indent}else:"
            yield from self.rows(statement.orelse, depth + 1)


def _headings(statement: Statement) -> list[str]:
    return [text for text in statement.remarks if not isinstance(text, Aside)]


def _paragraphs(body: Body) -> list[Body]:
    """A comment starts one. So does a large loop or test, with the short run-up to it."""
    long = size(body) > _PARAGRAPH
    paragraphs: list[Body] = []
    for index, statement in enumerate(body):
        last = paragraphs[-1] if paragraphs else ()
        substantial = max(size((statement,)), size(last[-1:])) >= _SUBSTANTIAL
        full = size(last) >= _PARAGRAPH or (substantial and size(last) > 3)
        leftover = len(body) - index < 4 and size(body[index:]) < 4
        same_line = bool(last) and statement.line == last[-1].line
        if not last or _headings(statement) or (long and full and not (leftover or same_line)):
            paragraphs.append((statement,))
        else:
            paragraphs[-1] += (statement,)
    return paragraphs
