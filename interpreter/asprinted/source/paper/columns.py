"""Put text whose columns stand side by side, as `pdftotext -layout` leaves them, in reading order.

A wide blank alone is no gutter: listings align their comments and tables with blanks too. We look
for rows that cannot be one line of BASIC, such as a statement with a sentence beside it.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple
from unicodedata import east_asian_width

from asprinted import limits
from asprinted.source import code_or_prose
from asprinted.source.paper.wrapping import is_page_mark, is_unfinished, state_at_end

_GAP = re.compile(r"(?<=\S)(?:[ \xa0\u3000]{2,}|[ ]*\t[ \t]*)(?=\S)")
_NARROWEST = 12  # characters in a column
_RAGGED = 4  # how far a row may start from its column's edge
_MOST_COLUMNS = 4

Measure = Callable[[str], int]


class TextRow(NamedTuple):
    """A row of the text, or one column's part of it. `at` counts from 1."""

    at: int
    text: str


def in_reading_order(page: list[TextRow], columns: int = _MOST_COLUMNS) -> list[TextRow]:
    """The rows of one page, a column at a time."""
    seams = {index: seam for index, row in enumerate(page) if (seam := _seam(row.text))}
    if len(seams) < 2 or columns == 1:
        return page
    gutter = max(
        (_Gutter(page, seams, measure) for measure in (len, _cells)), key=lambda each: each.votes
    )
    ordered: list[TextRow] = []
    for block in gutter.blocks():
        if not any(index in seams for index in block):
            ordered += [page[index] for index in block]
            continue
        halves = [gutter.halves(index) for index in block]
        for side in zip(*halves, strict=True):
            ordered += in_reading_order([row for row in side if row.text.strip()], columns - 1)
    return ordered


def _cells(text: str) -> int:
    """The width on a screen, where kanji take two cells."""
    return sum(1 + (east_asian_width(character) in "WF") for character in text.expandtabs())


def _seam(row: str) -> int | None:
    """Where a second column starts, if this row alone shows that one does."""
    for gap in list(_GAP.finditer(row[: limits.LINE_CHARACTERS]))[:16]:
        left, right = row[: gap.start()], row[gap.end() : gap.end() + limits.LINE_CHARACTERS]
        if gap.end() < _NARROWEST and "\t" not in gap[0]:
            continue
        statement = code_or_prose.numbered_statement(left)
        beside_line = code_or_prose.numbered_statement(right) is not None
        if statement is None:
            apart = beside_line and code_or_prose.is_sentence(left)
        else:
            complete = state_at_end(statement) == "code" and not is_unfinished(statement)
            apart = complete and (beside_line or _is_running_text(right))
        if apart:
            return gap.end()
    return None


def _is_running_text(text: str) -> bool:
    return text[0] not in ":;,'’\"|/" and code_or_prose.is_sentence(text)


class _Gutter:
    """The blank strip between two columns of a page. `edge` is where the second one starts."""

    def __init__(self, page: list[TextRow], seams: dict[int, int], measure: Measure) -> None:
        self._page = page
        self._seams = seams
        self._measure = measure
        edges = Counter(measure(page[index].text[:seam]) for index, seam in seams.items())
        self.edge, self.votes = edges.most_common(1)[0]
        self._tabbed = all(page[index].text[seam - 1] == "\t" for index, seam in seams.items())
        self._span = range(min(seams), max(seams) + 1)

    def _cut(self, index: int) -> int | None:
        """Where a row divides, or None if it runs across the gutter."""
        text = self._page[index].text[: limits.LINE_CHARACTERS]
        indent = len(text) - len(text.lstrip())
        if indent >= self.edge - _RAGGED:
            return min(indent, self.edge)
        if self._tabbed and "\t" in text:
            return text.rindex("\t") + 1
        for gap in _GAP.finditer(text):
            start, end = self._measure(text[: gap.start()]), self._measure(text[: gap.end()])
            if start > self.edge + _RAGGED:
                break
            if end >= self.edge - _RAGGED:
                return gap.end() if self._divides(index, gap.end()) else None
        if index in self._seams:
            return self._seams[index]
        return len(text) if self._measure(text) < self.edge else None

    def _divides(self, index: int, cut: int) -> bool:
        """Above and below the columns, a full line may have blanks at the gutter by chance."""
        text = self._page[index].text
        if index in self._span or code_or_prose.numbered_statement(text[:cut]) is None:
            return True
        closes_string = text.count('"', 0, cut) % 2 and text.count('"', cut) % 2
        return not (closes_string or text[cut] in ":'’")

    def halves(self, index: int) -> tuple[TextRow, TextRow]:
        at, text = self._page[index]
        cut = self._cut(index)
        if cut is None:
            cut = len(text)
        return TextRow(at, text[:cut].rstrip()), TextRow(at, text[cut:])

    def blocks(self) -> Iterator[list[int]]:
        """The stretches of rows in which the first column is read before the second."""
        block: list[int] = []
        last_on_right = None
        for index, (_, text) in enumerate(self._page):
            left, right = (_line_number(half.text) for half in self.halves(index))
            crosses = self._cut(index) is None and (left is None or index not in self._span)
            if crosses or (is_page_mark(text) and text.startswith(" " * _NARROWEST)):
                yield from (block, [index])
                block, last_on_right = [], None
                continue
            if left and last_on_right and self._starts_page(block, left, last_on_right):
                yield block
                block = []
            block.append(index)
            last_on_right = right or (last_on_right if len(block) > 1 else None)
        yield block

    def _starts_page(self, block: list[int], left: int, last_on_right: int) -> bool:
        """Where form feeds are lost, a page starts when the left column overtakes the right."""
        lefts = [_line_number(self.halves(index)[0].text) for index in block[-3:]]
        firsts = [_line_number(self.halves(index)[1].text) for index in block[:3]]
        above, start = max(filter(None, lefts), default=0), min(filter(None, firsts), default=0)
        return above < start <= last_on_right < left


def _line_number(text: str) -> int | None:
    head = code_or_prose.split_number(text)
    return head[0] if head and code_or_prose.is_statement(text[head[1] :]) else None
