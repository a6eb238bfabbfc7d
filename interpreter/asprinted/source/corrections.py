"""The kinds of erratum, and what each does to the rows of a listing.

Every entry names lines by their numbers as scanned, so that one can be removed without rewriting
the others. Each quotes a little of the text that it expects, so that it cannot apply by accident.
"""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import ClassVar

from asprinted import limits
from asprinted.source import code_or_prose
from asprinted.source.lines import LAST_LINE, excerpt
from asprinted.source.typography import plain
from asprinted.textio.charsets import unify_japanese


class MismatchError(Exception):
    """An erratum does not fit the listing. The message says why."""


@dataclass
class Row:
    """A row of the file: `head` is its indentation and line number, or empty."""

    head: str
    text: str
    # The numbers that its line answers to: as scanned, and as a `number` entry repairs it.
    names: set[int] = field(default_factory=set)
    numbered: bool = False
    # Inserted lines share a neighbour's row, so that the rows keep their places in the file.
    before: list[str] = field(default_factory=list)
    after: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return "\n".join([*self.before, self.head + self.text, *self.after])

    def set_number(self, number: int) -> None:
        """Write a line number, keeping the text in its column if there is room."""
        self.head = str(number).rjust(len(self.head))
        self.numbered = True


def to_rows(texts: list[str]) -> list[Row]:
    """Rows that know which line they belong to."""
    rows, names = [], set[int]()
    for text in texts:
        number, end = code_or_prose.split_number(text) or (None, 0)
        names = names if number is None else {number}
        rows.append(Row(text[:end], text[end:], names, number is not None))
    return rows


def _fold(text: str) -> str:
    """Fragments match however the scan spelt quotes, blanks and full-width characters."""
    return plain(unify_japanese(text + "あ")[:-1]).replace("ー", "-")


def _begins(text: str, starts: str) -> bool:
    return _fold(text).lstrip().startswith(_fold(starts).lstrip())


def _shared_start(one: str, other: str) -> int:
    shorter = min(len(one), len(other))
    return next((at for at in range(shorter) if one[at] != other[at]), shorter)


def _line(rows: list[Row], number: int) -> list[Row]:
    found = [row for row in rows if number in row.names]
    if not found:
        raise MismatchError(f"there is no line {number}")
    return found


def _only(found: list[Row], what: str, instead: Row | None = None) -> Row:
    if len(found) > 1:
        raise MismatchError(f"{len(found)} rows are {what}: quote more in `starts`")
    if not found:
        reads = f"; it reads `{excerpt(instead.head + instead.text)}`" if instead else ""
        raise MismatchError(f"no row is {what}{reads}")
    return found[0]


def _head(rows: list[Row], number: int, starts: str) -> Row:
    line = _line(rows, number)
    found = [row for row in line if row.numbered and _begins(row.text, starts)]
    return _only(found, f"line {number} starting with `{starts}`", line[0])


def _position(rows: list[Row], row: Row) -> int:
    return next(at for at, other in enumerate(rows) if other is row)


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """One correction. `kind` is its name in the file, and `evidence` why it is right."""

    kind: ClassVar[str]
    line: int
    evidence: str

    @property
    def place(self) -> str:
        """Where it applies, in the scan's numbering."""
        return f"line {self.line}"

    @property
    def change(self) -> str:
        """What it does, in a few words."""
        raise NotImplementedError

    def apply(self, rows: list[Row]) -> None:
        """Correct the rows in place, or raise MismatchError."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Replace(Erratum):
    """Replace a fragment that stands `count` times in the line and its continuation rows."""

    kind = "replace"
    old: str
    new: str
    count: int = 1

    @property
    def change(self) -> str:
        return f"`{self.old}` becomes `{self.new}`"

    def apply(self, rows: list[Row]) -> None:
        line = _line(rows, self.line)
        # An exact match goes first, so that an entry can tell “ from ".
        exact = any(self.old in row.text for row in line)
        fold = str if exact else _fold
        old, new = fold(self.old), fold(self.new)
        found = sum(fold(row.text).count(old) for row in line)
        if not found:
            reads = excerpt(line[0].head + line[0].text)
            raise MismatchError(f"`{self.old}` is not in the line, which reads `{reads}`")
        if found != self.count:
            raise MismatchError(
                f"`{self.old}` is in the line {found} times, not {self.count}: "
                "quote more of it, or set `count`"
            )
        if old != new and old in new and sum(fold(row.text).count(new) for row in line) == found:
            raise MismatchError(f"the line already reads `{self.new}`")
        # Touch only what differs, so that the scan's own characters stay around it.
        left = _shared_start(self.old, self.new)
        right = _shared_start(self.old[left:][::-1], self.new[left:][::-1])
        middle = self.new[left : len(self.new) - right]
        for row in line:
            folded, pieces, done, at = fold(row.text), [], 0, 0
            while (at := folded.find(old, at)) >= 0:
                pieces += [row.text[done : at + left], middle]
                at += len(old)
                done = at - right
            row.text = "".join(pieces) + row.text[done:]
            if len(row.text) > limits.LINE_CHARACTERS:
                raise MismatchError(f"the line would pass {limits.LINE_CHARACTERS} characters")


@dataclass(frozen=True, kw_only=True)
class Join(Erratum):
    """Take the number off a line, which makes it a K-BASIC continuation of the line above."""

    kind = "join"
    starts: str

    @property
    def change(self) -> str:
        return "loses its number and continues the line above"

    def apply(self, rows: list[Row]) -> None:
        row = _head(rows, self.line, self.starts)
        if not any(other.numbered for other in rows[: _position(rows, row)]):
            raise MismatchError("there is no line above it")
        row.head, row.numbered = " " * len(row.head), False


@dataclass(frozen=True, kw_only=True)
class Unwrap(Erratum):
    """Glue a wrapped row, which begins with `starts`, to the row above, with `gap` between."""

    kind = "unwrap"
    starts: str
    gap: str = ""

    @property
    def change(self) -> str:
        return f"takes back the wrapped row `{self.starts}`"

    def apply(self, rows: list[Row]) -> None:
        _line(rows, self.line)
        filled = [row for row in rows if row.head or row.text.strip()]
        # The wrapped part may begin with digits, and so pass for a line of its own.
        pairs = [
            (above, row)
            for above, row in pairwise(filled)
            if self.line in above.names and _begins(row.head + row.text, self.starts)
        ]
        if not pairs:
            raise MismatchError(f"no row below line {self.line} starts with `{self.starts}`")
        above, row = pairs[0]
        above.text = above.text.rstrip() + self.gap + (row.head + row.text).lstrip()
        row.head, row.text, row.numbered = "", "", False


@dataclass(frozen=True, kw_only=True)
class Renumber(Erratum):
    """Shift the numbers of `line` to `last`, so that the first becomes `to`. Jumps stay."""

    kind = "renumber"
    last: int
    to: int
    starts: str

    @property
    def place(self) -> str:
        return super().place if self.last == self.line else f"lines {self.line} to {self.last}"

    @property
    def change(self) -> str:
        end = self.to + self.last - self.line
        return f"becomes {self.to}" if end == self.to else f"become {self.to} to {end}"

    def apply(self, rows: list[Row]) -> None:
        start = _position(rows, _head(rows, self.line, self.starts))
        if self.to + self.last - self.line > LAST_LINE:
            raise MismatchError(f"the last number would pass {LAST_LINE}")
        for row in rows[start:]:
            inside = [n for n in row.names if self.line <= n <= self.last]
            if row.numbered and inside:
                row.set_number(max(inside) + self.to - self.line)
            if self.last in row.names:
                return
        raise MismatchError(f"there is no line {self.last} from line {self.line} on")


@dataclass(frozen=True, kw_only=True)
class Number(Erratum):
    """Give the number `line` to the row whose number was scanned as `old`, or lost if empty."""

    kind = "number"
    old: str
    starts: str = ""

    @property
    def change(self) -> str:
        return f"its number was scanned as `{self.old}`" if self.old else "gets its lost number"

    def apply(self, rows: list[Row]) -> None:
        def rest(row: Row) -> str | None:
            whole = (row.head + row.text).lstrip()
            after = whole[len(self.old) :]
            fits = _begins(whole, self.old) and not after[:1].isdigit()
            return after if fits and _begins(after, self.starts) else None

        found = [row for row in rows if (self.old or not row.numbered) and rest(row)]
        row = _only(found, f"one that starts with `{f'{self.old} {self.starts}'.strip()}`")
        text = rest(row) or ""
        names = {self.line} | row.names
        row.head = " " * (len(row.head + row.text) - len(text))
        row.text = text if self.old else f" {text}"
        row.set_number(self.line)
        row.names = names
        for below in rows[_position(rows, row) + 1 :]:
            if below.numbered:
                break
            below.names = names


@dataclass(frozen=True, kw_only=True)
class Delete(Erratum):
    """Remove the row of a line that begins with `starts`: a page header, or a repeated line."""

    kind = "delete"
    starts: str

    @property
    def change(self) -> str:
        return f"loses the row `{self.starts}`"

    def apply(self, rows: list[Row]) -> None:
        line = _line(rows, self.line)
        found = [row for row in line if _begins(row.text, self.starts)]
        if len({row.text.strip() for row in found}) == 1:
            found = found[-1:]
        row = _only(found, f"in line {self.line} and starts with `{self.starts}`", line[0])
        row.head, row.text, row.numbered = "", "", False


@dataclass(frozen=True, kw_only=True)
class Insert(Erratum):
    """Add a line that the scan lost."""

    kind = "insert"
    text: str

    @property
    def change(self) -> str:
        return f"is added: `{self.text}`"

    def apply(self, rows: list[Row]) -> None:
        heads = [(int(row.head.strip()), at) for at, row in enumerate(rows) if row.numbered]
        if any(number == self.line for number, _ in heads):
            raise MismatchError(f"there is a line {self.line} already")
        if not heads:
            raise MismatchError("the listing has no lines")
        new = f"{self.line} {self.text.strip()}"
        above = max((head for head in heads if head[0] < self.line), default=None)
        if above is None:
            rows[heads[0][1]].before.append(new)
            return
        end = next((at for _, at in heads if at > above[1]), None)
        if end is None:
            code = (r for r in reversed(rows) if r.numbered or code_or_prose.is_statement(r.text))
            next(code).after.append(new)
        else:
            rows[end].before.append(new)


KINDS = {kind.kind: kind for kind in (Number, Unwrap, Replace, Delete, Join, Renumber, Insert)}
