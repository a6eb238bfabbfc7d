"""Pick the rows of each listing from a document's.

The finder for plain text says where the listings are. A page also shows what text cannot: which
rows are of another typeface, and which stand close under a line. That corrects its choice.
"""

import re
from collections.abc import Iterator
from itertools import islice, pairwise
from statistics import median
from typing import NamedTuple

from asprinted import limits
from asprinted.proofread.row_text import heads_of, is_unfinished, last_part, split_head
from asprinted.scan.rows import Place, Row
from asprinted.source.code_or_prose import (
    has_marks_of_code,
    is_prompt,
    is_prose,
    is_sentence,
    is_statement,
    jump_targets,
    starts_with_keyword,
)
from asprinted.source.lines import excerpt
from asprinted.source.paper import find_listings
from asprinted.source.paper.wrapping import is_furniture

_NEAR = 4  # rows beyond the ends of a listing in which a lost line is looked for
_MOST_PROBLEMS = 5
_MOST_FURNITURE = 6  # rows between the foot of a column and the top of the next
_CENTRED = 8  # characters from the margin
_INNER_NUMBER = re.compile(r"(?<![\d.,])\d{1,4}0 +(?=[A-Z])")
_UNREAD = "This is a row of the prose."


class Selection(NamedTuple):
    """`left_out` has the rows among the listing's that are not part of it, with the row above."""

    rows: list[Row]
    left_out: list[tuple[Row, Row]]
    problems: tuple[str, ...]


def select_listings(rows: list[Row], name: str) -> list[Selection]:
    found = find_listings("\n".join(map(_as_text, rows, heads_of(rows))), name)
    chosen = [[at - 1 for at in dict.fromkeys(each.rows)] for each in found]
    chosen = [[at for at in kept if not _is_stray(rows, at)] for kept in chosen]
    taken = {at for kept in chosen for at in kept}
    orders = [_Picker(rows, kept, taken).pick() for kept in chosen if kept]
    return [_selection(rows, order, taken) for order in orders]


def _selection(rows: list[Row], order: list[int], taken: set[int]) -> Selection:
    left_out = [
        (rows[above], rows[at])
        for above, below in pairwise(order)
        for at in range(above + 1, below)
        if at not in taken and rows[at].glyphs
    ]
    after = order[-1] + 1
    if after not in taken and _touches(rows, after) and _may_be_code(rows[after]):
        left_out.append((rows[order[-1]], rows[after]))
    problems = islice(_problems(rows, order, taken), _MOST_PROBLEMS)
    return Selection([rows[at] for at in order], left_out, tuple(problems))


def _may_be_code(row: Row) -> bool:
    text = row.text
    return bool(text) and not (row.foreign or is_prompt(text) or is_sentence(text))


def _problems(rows: list[Row], order: list[int], taken: set[int]) -> Iterator[str]:
    """Reasons to believe that the listing has lost lines."""
    numbers = {at: head[0] for at in taken if (head := split_head(rows[at].text))}
    own = [at for at in order if at in numbers]
    pages, present = {rows[at].place[:2] for at in order}, {numbers[at] for at in own}
    near = range(min(order) - _NEAR, max(order) + _NEAR + 1)
    for at, row in enumerate(rows):
        if at in taken or not (at in near or row.place[:2] in pages):
            continue
        if _holds_line(row.text, present, near=at in near):
            yield f"page {row.place.page}: left out what may be a line: {excerpt(row.text)}"
    elsewhere = set(numbers.values()) - present
    targets = (target for at in order for target in jump_targets(rows[at].text))
    if missing := elsewhere.intersection(targets):
        yield f"it jumps to line {min(missing)}, which was taken for another listing's"
    steps = [numbers[below] - numbers[above] for above, below in pairwise(own)]
    for above, below in pairwise(own):
        between = {row.place[:2] for row in rows[above:below]}
        between -= {rows[above].place[:2], rows[below].place[:2]}
        if between and numbers[below] - numbers[above] > 10 * median(steps):
            gap = f"line {numbers[below]} follows line {numbers[above]}"
            yield f"page {min(between)[1]} gave no lines, and {gap}"


def _holds_line(text: str, present: set[int], *, near: bool) -> bool:
    """Whether a row that was left out has a line which the listing lacks, even after some prose."""
    head = split_head(text)
    if near and head and head[0] % 5 == 0 and has_marks_of_code(head[1]):
        return True
    return any(
        min(present, default=0) < int(found[0]) < max(present, default=0)
        and int(found[0]) not in present
        and is_statement(text[found.end() :])
        and has_marks_of_code(text[found.end() :])
        for found in _INNER_NUMBER.finditer(text)
    )


def _as_text(row: Row, head: tuple[int, str] | None) -> str:
    """Wide gaps are closed, or the finder would look for columns again."""
    text = " ".join(row.text.split())[: limits.LINE_CHARACTERS]
    if (found := split_head(text)) and not row.foreign:
        return f"{found[0]} {found[1]}" if head else f":{found[1]}"
    return text or _UNREAD


def _is_stray(rows: list[Row], at: int) -> bool:
    """Whether the finder was wrong to keep a row."""
    row, head = rows[at], split_head(rows[at].text)
    if head and is_statement(head[1]) and not is_sentence(head[1]):
        return False
    if row.foreign or not row.glyphs:
        return True
    set_apart = row.spaced or row.start > _CENTRED or row.text.isdigit()
    return _is_alone(rows, at) and set_apart and is_furniture(row.text)


def _is_alone(rows: list[Row], at: int) -> bool:
    return not _touches(rows, at) and not _touches(rows, at + 1)


def _touches(rows: list[Row], at: int) -> bool:
    """Whether a row stands directly below the one before it."""
    return 0 < at < len(rows) and rows[at].place == rows[at - 1].place and not rows[at].spaced


class _Picker:
    """Adds to the rows that the finder kept. `taken` has those of all listings, and grows."""

    def __init__(self, rows: list[Row], kept: list[int], taken: set[int]) -> None:
        self._rows, self._kept, self._taken = rows, kept, taken
        self._margins: dict[Place, float] = {}
        for row in (rows[at] for at in kept):
            self._margins[row.place] = min(self._margins.get(row.place, row.start), row.start)
        self._reach = max(rows[at].end - self._margins[rows[at].place] for at in kept)

    def pick(self) -> list[int]:
        rows = self._rows
        order = self._above(self._kept[0])
        for at, following in zip(self._kept, [*self._kept[1:], -1], strict=True):
            order.append(at)
            if following > at:
                self._add_between(order, following)
            else:
                self._add_below(order, len(rows))
        return order

    def _is_free(self, at: int) -> bool:
        if not 0 <= at < len(self._rows) or at in self._taken:
            return False
        return bool(self._rows[at].glyphs) and not self._rows[at].foreign

    def _above(self, first: int) -> list[int]:
        """Lines at the start that were too damaged for the finder."""
        start = first
        for at in range(first - 1, first - 12, -1):
            if not (self._is_free(at) and _touches(self._rows, at + 1)):
                break
            if self._counts_on(at, start):
                start = at
            elif start - at > 2:
                break
        self._taken.update(range(start, first))
        return list(range(start, first))

    def _counts_on(self, above: int, below: int) -> bool:
        """Whether two rows are lines that follow each other, with their numbers in one column."""
        one, other = self._rows[above], self._rows[below]
        first, second = split_head(one.text), split_head(other.text)
        if not (first and second and first[1] and second[1]) or abs(one.start - other.start) > 1.5:
            return False
        step = second[0] - first[0]
        coded = not any(is_sentence(text) or _is_table(text) for text in (first[1], second[1]))
        return coded and (0 < step <= 100 or (step > 0 and first[0] % 10 == second[0] % 10 == 0))

    def _add_between(self, order: list[int], following: int) -> None:
        rows, between = self._rows, range(order[-1] + 1, following)
        # Prose does not interrupt a listing without a gap, unless in a run of its own.
        others = sum(rows[at].foreign or not rows[at].glyphs for at in between)
        sentences = sum(is_sentence(rows[at].text) for at in between)
        if all(_touches(rows, at) for at in [*between, following]) and others < 2 and sentences < 4:
            self._take(order, [at for at in between if rows[at].glyphs and at not in self._taken])
            return
        self._add_below(order, following)
        # The rows that stand close above the next line, as at the top of a column.
        start = following
        while start - 1 > order[-1] and _touches(self._rows, start) and self._is_free(start - 1):
            start -= 1
        for at in range(start, following):
            if self._goes_on(order, at):
                self._take(order, [at])

    def _add_below(self, order: list[int], end: int) -> None:
        at = order[-1] + 1
        while at < end:
            if not _touches(self._rows, at) and self._is_cut(order):
                at = self._next_column(at)
            elif not _touches(self._rows, at):
                return
            if not (at < end and self._is_free(at) and self._goes_on(order, at)):
                return
            self._take(order, [at])
            at += 1

    def _next_column(self, start: int) -> int:
        """The first row after the foot of this column and the head of the next."""
        rows = self._rows
        for at, row in enumerate(rows[start : start + _MOST_FURNITURE], start):
            other = row.foreign or not row.glyphs or is_furniture(row.text)
            if not (other and _is_alone(rows, at)):
                return at if row.place != rows[start - 1].place else len(rows)
        return len(rows)

    def _take(self, order: list[int], more: list[int]) -> None:
        order += more
        self._taken.update(more)

    def _line(self, order: list[int]) -> tuple[int, str]:
        """The first row of the last line, and its text so far."""
        recent = order[-8:]
        start = max(
            (n for n, at in enumerate(recent) if split_head(self._rows[at].text)), default=0
        )
        return recent[start], "".join(self._rows[at].text for at in recent[start:])

    def _is_full(self, row: Row) -> bool:
        return row.end - self._margins.get(row.place, 0) > max(self._reach - 1.6, 28)

    def _is_cut(self, order: list[int]) -> bool:
        return self._is_full(self._rows[order[-1]]) or is_unfinished(self._line(order)[1])

    def _goes_on(self, order: list[int], at: int) -> bool:
        """Whether a row that the finder left out is the next part of the listing."""
        row, (first, line) = self._rows[at], self._line(order)
        if self._counts_on(first, at):
            return True
        if is_prompt(row.text) and not self._is_cut(order):
            return False
        part, full = last_part(line), self._is_full(self._rows[order[-1]])
        if part == "string":
            return full or row.text.count('"') % 2 == 1
        if part == "comment":
            return full and (row.fixed_pitch or not is_sentence(row.text))
        if is_sentence(row.text):
            return False
        if full or is_unfinished(line):
            wordy = re.fullmatch(r'[^"]*[a-z]{4}[^"]*', row.text) is not None
            return not (wordy and is_prose(line[-20:] + row.text))
        # K-BASIC's unnumbered statements are in small letters, and a program's output is not.
        unnumbered = starts_with_keyword(row.text) and is_statement(row.text)
        return row.text.startswith(":") or (unnumbered and not row.text.isupper())


def _is_table(text: str) -> bool:
    return re.fullmatch(r"[-+\s.]*\d[-+\d\s.,%E]*", text) is not None
