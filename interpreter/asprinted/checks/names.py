"""The names of a program, and those that are read but never set."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from typing import NamedTuple

from asprinted.checks.findings import Finding, Severity
from asprinted.checks.line import Line
from asprinted.checks.program import Program
from asprinted.flow.uses import Role, Space, Use

NameKey = tuple[Space, str, str]

_NEVER_SET = {
    Space.VARIABLE: (Severity.WARNING, "unset-variable", "{} is read but never set"),
    Space.ARRAY: (Severity.WARNING, "unset-variable", "the array {} is read but never set"),
    Space.FUNCTION: (Severity.ERROR, "undefined-function", "there is no DEF FN{}"),
    Space.LABEL: (Severity.ERROR, "missing-line", "there is no label *{}"),
}


class Mention(NamedTuple):
    """A use of a name in the statement with the index `at`."""

    at: int
    line: Line
    use: Use

    @property
    def start(self) -> int:
        """Where the name starts, after any FN or `*`."""
        if self.use.space in (Space.VARIABLE, Space.ARRAY):
            return self.use.column
        pattern = re.compile(rf"(?:FN|\*) *({re.escape(self.use.name.rstrip('$%!#'))})", re.I)
        found = pattern.search(self.line.text, max(self.use.column - 2, 0))
        return found.start(1) if found else self.use.column

    @property
    def word(self) -> str:
        """Its spelling in the listing, without its mark."""
        return self.line.text[self.start : self.start + len(self.use.name.rstrip("$%!#"))]


class Name(NamedTuple):
    """`hidden` says that it stands in a statement that we cannot follow, too."""

    space: Space
    stem: str
    mark: str
    mentions: list[Mention]
    hidden: bool

    @property
    def key(self) -> NameKey:
        return self.space, self.stem, self.mark

    @property
    def spelling(self) -> str:
        return self.stem + "$" * self.mentions[0].use.name.endswith("$")

    def having(self, *roles: Role) -> list[Mention]:
        return [mention for mention in self.mentions if mention.use.role in roles]

    @property
    def unset(self) -> bool:
        return not (self.hidden or self.having(Role.SET, Role.ANY))

    @property
    def unread(self) -> bool:
        return not (self.hidden or self.having(Role.READ, Role.ANY))

    @property
    def unset_code(self) -> str:
        return _NEVER_SET[self.space][1]


def collect_names(program: Program) -> list[Name]:
    mentions: dict[tuple[Space, str], list[Mention]] = defaultdict(list)
    for at, uses in enumerate(program.uses):
        for use in uses:
            key = use.name + " " if use.space is Space.LABEL else program.key(use.name)
            mentions[use.space, key].append(Mention(at, program.line(at), use))
    hidden = program.hidden_words
    return [
        Name(space, key[:-1], key[-1], found, not hidden.isdisjoint({key[:-1], "FN" + key[:-1]}))
        for (space, key), found in mentions.items()
    ]


def check_names(
    program: Program, names: list[Name], explained: Container[NameKey]
) -> Iterator[Finding]:
    """`explained` has the names that were already reported as misread."""
    for name in names:
        reads = name.having(Role.READ)
        if name.unset and reads and name.key not in explained:
            severity, code, message = _NEVER_SET[name.space]
            if program.merges or not any(each.at in program.reached for each in reads):
                severity = Severity.WARNING
            _, line, use = reads[0]
            yield line.finding(use.column, severity, code, message.format(use.name))
        if name.space is Space.LABEL:
            for _, line, use in name.having(Role.SET)[1:]:
                yield line.error(
                    use.column, "repeated-label", f"the label *{use.name} is defined twice"
                )
