"""The flow of the repaired lines, with the place of each statement in the file."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from asprinted.checks.findings import Finding, Severity
from asprinted.checks.lexicon import WORD
from asprinted.checks.line import Line
from asprinted.checks.parsing import LineParser
from asprinted.flow.analysis import Flow
from asprinted.flow.declarations import UNKNOWN, Declarations
from asprinted.source.listing import SourceLine
from asprinted.syntax import tree as t


class Program(Flow):
    """`numbers` has the number of each line, and `aliases` further ones with a line's index."""

    def __init__(
        self,
        lines: Sequence[Line],
        parser: LineParser,
        numbers: Sequence[int] | None = None,
        aliases: Mapping[int, int] | None = None,
    ) -> None:
        self.lines = lines
        self.parser = parser
        parsed = (
            (SourceLine(number, line.text, line.row, 1), parser.parse(line.text).statements)
            for number, line in zip(numbers or [line.number for line in lines], lines, strict=True)
        )
        super().__init__(parsed, parser.dialect, aliases)

    def line(self, at: int) -> Line:
        return self.lines[self.sites[at].line_index]

    def finding(self, at: int, severity: Severity, code: str, message: str) -> Finding:
        return self.line(at).finding(self.sites[at].statement.column, severity, code, message)

    def key(self, name: str) -> str:
        """A name with its type mark, so that `A` and `A!` are one. The mark may be UNKNOWN."""
        if self.parser.types[ord(name[0]) - ord("A")] == UNKNOWN:
            return name.rstrip("%!#$") + UNKNOWN
        return Declarations(self.parser.types).full_name(name)

    def code(self, at: int) -> str:
        """A statement's code in upper case, in its own columns."""
        parsed = self.parser.parse(self.line(at).text)
        start, end = parsed.extent(self.sites[at].statement.column)
        return " " * start + parsed.code[start:end].encode("ascii", "replace").decode().upper()

    @cached_property
    def unreadable(self) -> list[int]:
        """The statements that we cannot follow, which may do anything."""
        return [
            at
            for at, site in enumerate(self.sites)
            if site.broken or isinstance(site.node, t.Opaque)
        ]

    @cached_property
    def hidden_words(self) -> set[str]:
        """The words of those statements, without their marks."""
        return {word.rstrip("$%") for at in self.unreadable for word in WORD.findall(self.code(at))}
