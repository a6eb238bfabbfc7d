"""All that can be known of a line from its own text."""

import re
from collections.abc import Container, Iterator
from dataclasses import replace
from typing import NamedTuple

from asprinted.checks.compiled import Fault, Hardware, LineCompiler
from asprinted.dialects import Dialect
from asprinted.flow.uses import Use, uses_in
from asprinted.source.lookalikes import NUMBER
from asprinted.syntax import tree as t
from asprinted.syntax.vocabulary import SOFT_KEYWORDS, VOCABULARIES
from asprinted.textio.charsets import Charset

_STARTS_WITH_DIGIT = re.compile(r"(?<![A-Z0-9.&])(?:&H|\.?\d)[A-Z0-9.]*", re.I | re.A)


class Span(NamedTuple):
    """A string with its quotes, a comment with its mark, or the items of a DATA."""

    kind: str
    start: int
    end: int


class Parsed(NamedTuple):
    text: str
    statements: tuple[t.Statement, ...]
    uses: tuple[Use, ...]
    faults: tuple[Fault, ...]  # what fails when it is reached
    doubts: tuple[Fault, ...]  # what runs, but looks like damage
    hardware: tuple[Hardware, ...]
    spans: tuple[Span, ...]
    code: str  # the text with its spans blanked out

    def extent(self, column: int) -> tuple[int, int]:
        """Where the statement at a column starts and ends."""
        starts = [statement.column for statement in self.statements]
        return (
            max((start for start in starts if start <= column), default=0),
            min((start for start in starts if start > column), default=len(self.code)),
        )


class LineParser:
    """Parses lines of one listing. `types` has the mark of each letter, as `flow` gives it."""

    def __init__(
        self, dialect: Dialect, charset: Charset, types: str, numbers: Container[int]
    ) -> None:
        self.dialect = dialect
        self.types = types
        self.numbers = numbers
        self.kbasic = dialect.family == "kbasic"
        reserved = VOCABULARIES[dialect.family].reserved() | {"TAB", "SPC"}
        self.keywords = reserved.union(*SOFT_KEYWORDS.values())
        self._compiler = LineCompiler(dialect, charset, types)
        self._known: dict[str, Parsed] = {}
        start = r"(?:^|(?<=[:\n])|(?<=THEN )|(?<=ELSE ))[ \t]*"
        word_end = r"(?![A-Z0-9.$])"
        bars, slash = (r"|\|[^|\n]*\|?", rf"|{start}/") if self.kbasic else ("", "")
        self._spans = re.compile(
            rf'(?P<string>"[^"\n]*"?{bars})'
            rf"|(?P<comment>(?:'|(?<![A-Z0-9.])REM{word_end}{slash})[^\n]*)"
            rf'|{start}DATA{word_end}(?P<data>(?:"[^"\n]*"?|[^":\n])*)',
            re.IGNORECASE | re.ASCII,
        )

    def parse(self, text: str) -> Parsed:
        if text not in self._known:
            self._known[text] = self._parse(text)
        return self._known[text]

    def fails(self, text: str) -> bool:
        return bool(self.parse(text).faults)

    def _parse(self, text: str) -> Parsed:
        spans, code = self._split(text)
        statements, faults, hardware = self._compiler.examine(text)
        ignored = []
        for index, statement in enumerate(statements):
            problem = statement.problem
            if problem and problem.trailing and self._jumps_away(statement.node):
                statements[index] = replace(statement, problem=None)
                reason = "BASIC ignores what follows the line number of a jump"
                ignored.append(Fault(problem.column, "ignored-text", reason))
            elif (
                problem
                and isinstance(statement.node, t.Declare)
                and statement.node.verb == "COMMON"
            ):
                reason = f"{problem.reason}: a run passes over COMMON, but CHAIN reads it"
                ignored.append(Fault(problem.column, "ignored-text", reason))
            elif problem:
                faults.append(Fault(problem.column, "syntax", problem.reason))
        doubts = [*self._run_together(code), *ignored]
        if not ignored:
            doubts += _quote_doubts(text, spans, statements)
        uses = tuple(use for statement in statements for use in uses_in(statement))
        return Parsed(
            text,
            tuple(statements),
            uses,
            tuple(sorted(faults)),
            tuple(doubts),
            tuple(hardware),
            spans,
            code,
        )

    def _jumps_away(self, node: t.Node) -> bool:
        if not (isinstance(node, t.Jump) and node.verb in ("GOTO", "GOSUB") and node.target):
            return False
        place = node.target.place
        return isinstance(place, str) or (place is not None and place in self.numbers)

    def _split(self, text: str) -> tuple[tuple[Span, ...], str]:
        spans, pieces, done = [], [], 0
        for found in self._spans.finditer(text):
            kind = found.lastgroup or ""
            start, end = found.span(kind)
            spans.append(Span(kind, start, end))
            pieces += [text[done:start], " " * (end - start)]
            done = end
        return tuple(spans), "".join(pieces) + text[done:]

    def _run_together(self, code: str) -> Iterator[Fault]:
        """PRINT takes `1O` for two items, and so does not fail on it."""
        for word in _STARTS_WITH_DIGIT.finditer(code):
            number = NUMBER.match(code, word.start())
            rest = code[number.end() if number else word.start() : word.end()].upper()
            # In `1ELSE`, the E is not that of an exponent.
            if rest.strip(".") and self.keywords.isdisjoint({rest, rest + "$", "E" + rest}):
                yield Fault(word.start(), "lookalike", "a number runs into letters")


def _quote_doubts(
    text: str, spans: tuple[Span, ...], statements: list[t.Statement]
) -> Iterator[Fault]:
    for kind, start, end in spans:
        part = text[start:end]
        if kind == "string" and (len(part) == 1 or part[-1] != part[0]):
            yield Fault(start, "open-string", "this string is not closed")
        elif kind == "string" and re.search(r"'[;,][^' ]{1,40}[;,]'", part) and "';" in part:
            yield Fault(start, "quote", "apostrophes stand where this string should break")
        elif kind == "data" and part.count('"') % 2:
            yield Fault(start + part.rindex('"'), "open-string", "this quote has no partner")
        elif kind == "comment" and part[0] == "'" and _hides_string(text, start, end, statements):
            yield Fault(start, "quote", "this apostrophe makes a comment of a string")


def _hides_string(text: str, start: int, end: int, statements: list[t.Statement]) -> bool:
    before = [statement.node for statement in statements if statement.column < start]
    if not before or not isinstance(before[-1], t.Print | t.Write | t.Command | t.Opaque):
        return False
    comment = text[start + 1 : end]
    paired = re.match(r"[^']*'\s*(?:$|[;,:+])", comment) is not None
    return not text[:start].rstrip().endswith(":") and (paired or comment.count('"') % 2 == 1)
