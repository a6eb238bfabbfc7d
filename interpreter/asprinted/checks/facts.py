"""All that can be known of a line from its own text."""

import re
from typing import NamedTuple

from asprinted.checks.uses import Use, uses_in, words_in
from asprinted.compiler import ir
from asprinted.compiler.context import Context
from asprinted.compiler.lowering.statements import Lowering
from asprinted.compiler.services import Service
from asprinted.dialects import Dialect
from asprinted.errors import Code
from asprinted.source.charset import Charset
from asprinted.source.listing import SourceLine
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.syntax.vocabulary import SOFT_KEYWORDS, VOCABULARIES

# Failures that no other line has a part in.
_OWN_FAILURES = {
    Code.SYNTAX: "syntax",
    Code.MISSING_OPERAND: "syntax",
    Code.TYPE_MISMATCH: "type-mismatch",
    Code.OVERFLOW: "syntax",
    Code.STRING_TOO_LONG: "syntax",
}
_SERVICES = {Service.SKIP: "skipped", Service.IDLE: "idle", Service.REFUSE: "refused"}
_WHOLE_NUMBER = re.compile(r"[\d.]+(?:[ED][-+]?\d+)?|&H[0-9A-F]+", re.I | re.A)
_STARTS_WITH_DIGIT = re.compile(r"(?<![A-Z0-9.&])(?:&H|\.?\d)[A-Z0-9.]*", re.I | re.A)


class Fault(NamedTuple):
    column: int
    code: str
    reason: str


class Span(NamedTuple):
    """A string with its quotes, a comment with its mark, or the items of a DATA."""

    kind: str
    start: int
    end: int


class Facts(NamedTuple):
    statements: tuple[t.Statement, ...]
    uses: tuple[list[Use], ...]  # of each statement
    faults: tuple[Fault, ...]  # what fails when it is reached
    doubts: tuple[Fault, ...]  # what runs, but looks like damage
    hardware: tuple[Fault, ...]  # the code is how we treat it, and the reason is its name
    spans: tuple[Span, ...]
    code: str  # the text with its spans blanked out


class Reader:
    """Reads lines in one dialect, with one set of DEFtype letters."""

    def __init__(
        self, dialect: Dialect, charset: Charset, context: Context, *, check_types: bool
    ) -> None:
        self._check_types = check_types
        self.dialect = dialect
        self.context = context
        self.kbasic = dialect.family == "kbasic"
        reserved = VOCABULARIES[dialect.family].reserved()
        self.keywords = reserved.union({"TAB", "SPC"}, *SOFT_KEYWORDS.values())
        self._charset = charset
        self._known: dict[str, Facts] = {}
        start = r"(?:^|(?<=[:\n])|(?<=THEN )|(?<=ELSE ))[ \t]*"
        word_end = r"(?![A-Z0-9.$])"
        bars, slash = (r"|\|[^|\n]*\|?", rf"|{start}/") if self.kbasic else ("", "")
        self._spans = re.compile(
            rf'(?P<string>"[^"\n]*"?{bars})'
            rf"|(?P<comment>(?:'|(?<![A-Z0-9.])REM{word_end}{slash})[^\n]*)"
            rf'|{start}DATA{word_end}(?P<data>(?:"[^"\n]*"?|[^":\n])*)',
            re.IGNORECASE | re.ASCII,
        )

    def facts(self, text: str) -> Facts:
        if text not in self._known:
            self._known[text] = self._read(text)
        return self._known[text]

    def _read(self, text: str) -> Facts:
        spans, code = self._split(text)
        outline = Outline([SourceLine(1, text, 1, 1)], self.dialect)
        lowering = Lowering(outline, self._charset, self.context)
        walked = list(outline.walk())
        statements = tuple(statement for _, statement in walked)
        ends = [statement.column for statement in statements[1:]] + [len(text)]
        uses, faults, hardware = [], [], []
        for (at, statement), end in zip(walked, ends, strict=False):
            node, column, problem = statement.node, statement.column, statement.problem
            found = uses_in(statement)
            if problem:
                faults.append(Fault(problem.column, "syntax", problem.reason))
            elif not isinstance(node, t.Else | t.Next | t.Jump | t.Data | t.Remark):
                failure, needs = self._lower(lowering, at, statement)
                faults += failure
                hardware += needs
            elif isinstance(node, t.Jump) and node.target and node.target.place is None:
                faults.append(Fault(node.target.column, "syntax", "this is not a line number"))
            if problem or isinstance(node, t.Opaque):
                found = [use._replace(role="any") for use in found if use.space == "label"]
                found += words_in(code, column, end)
            uses.append(found)
        doubts = (*_quote_doubts(text, spans, statements), *self._run_together(code))
        return Facts(statements, tuple(uses), tuple(faults), doubts, tuple(hardware), spans, code)

    def _split(self, text: str) -> tuple[tuple[Span, ...], str]:
        spans, pieces, done = [], [], 0
        for found in self._spans.finditer(text):
            kind = found.lastgroup or ""
            start, end = found.span(kind)
            spans.append(Span(kind, start, end))
            pieces += [text[done:start], " " * (end - start)]
            done = end
        return tuple(spans), "".join(pieces) + text[done:]

    def _lower(
        self, lowering: Lowering, at: int, statement: t.Statement
    ) -> tuple[list[Fault], list[Fault]]:
        """Ask the compiler what is sure to fail, and what needs hardware."""
        node, column = statement.node, statement.column
        steps: object = lowering.steps(at)
        if isinstance(node, t.While):  # its WEND is on another line, and the steps stop at that
            steps = lowering.expressions.condition(node.condition)
        faults, hardware = [], []
        for part in ir.walk(steps):
            if type(part) is ir.Fail and part.code in _OWN_FAILURES:
                reason = part.detail or self.dialect.messages[part.code]
                faults.append(Fault(column, _OWN_FAILURES[Code(part.code)], reason))
            elif type(part) is ir.Call and part.service in _SERVICES:
                name = part.arguments[0]
                assert isinstance(name, ir.Const)
                hardware.append(Fault(column, _SERVICES[part.service], name.value))
        match node:
            case t.Graphic("LINE", arguments=(_, t.Number(), *_)):
                faults.append(Fault(column, "syntax", "LINE takes B or BF after its colour"))
            case t.On(targets=targets):
                bad = [each.column for each in targets if each and each.place is None]
                faults += [Fault(at, "syntax", "this is not a line number") for at in bad]
        faults = [f for f in faults if self._check_types or f.code != "type-mismatch"]
        return faults[:1], hardware

    def _run_together(self, code: str) -> list[Fault]:
        """PRINT takes `1O` for two items, and so does not fail on it."""
        doubts = []
        for word in _STARTS_WITH_DIGIT.finditer(code):
            number = _WHOLE_NUMBER.match(code, word.start())
            rest = code[number.end() if number else word.start() : word.end()].upper()
            if rest.strip(".") and rest not in self.keywords:
                doubts.append(Fault(word.start(), "lookalike", "a number runs into letters"))
        return doubts


def _quote_doubts(
    text: str, spans: tuple[Span, ...], statements: tuple[t.Statement, ...]
) -> list[Fault]:
    doubts = []
    for kind, start, end in spans:
        part = text[start:end]
        if kind == "string" and (len(part) == 1 or part[-1] != part[0]):
            doubts.append(Fault(start, "quote", "this string is not closed"))
        elif kind == "string" and re.search(r"'[;,][^' ]{1,40}[;,]'", part) and "';" in part:
            doubts.append(Fault(start, "quote", "apostrophes stand where this string should break"))
        elif kind == "data" and part.count('"') % 2:
            doubts.append(Fault(start + part.rindex('"'), "quote", "this quote has no partner"))
        elif kind == "comment" and part[0] == "'" and _hides_string(text, start, end, statements):
            doubts.append(Fault(start, "quote", "this apostrophe makes a comment of a string"))
    return doubts


def _hides_string(text: str, start: int, end: int, statements: tuple[t.Statement, ...]) -> bool:
    before = [statement.node for statement in statements if statement.column < start]
    if not before or not isinstance(before[-1], t.Print | t.Write | t.Command | t.Opaque):
        return False
    comment = text[start + 1 : end]
    paired = re.match(r"[^']*'\s*(?:$|[;,:+])", comment) is not None
    return not text[:start].rstrip().endswith(":") and (paired or comment.count('"') % 2 == 1)
