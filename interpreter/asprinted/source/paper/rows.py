"""A paper's text as rows in reading order, each judged by itself."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

from asprinted import limits
from asprinted.source import code_or_prose
from asprinted.source.lines import check_length, split_rows
from asprinted.source.paper.columns import TextRow, in_reading_order
from asprinted.textio.decoding import tidy

_MARKDOWN = re.compile(r"(?:> )+(\s*\d+ .*)|\s*`(\d+ [^`]*)`")
_FEWEST_DETACHED = 3  # fewer numbers on rows of their own may be page numbers


class Row(NamedTuple):
    """`at` is the row of the text, from 1, and `body` is what follows the line number."""

    at: int
    text: str
    number: int | None
    body: str
    sure: bool  # a numbered statement beyond doubt
    fenced: bool

    @property
    def indent(self) -> int:
        return len(self.text) - len(self.text.lstrip())

    @property
    def is_bare_number(self) -> bool:
        return self.number is not None and not self.body.strip()

    @property
    def is_bare_statement(self) -> bool:
        return self.number is None and code_or_prose.is_statement(self.text)


def read_rows(text: str, name: str) -> list[Row]:
    """The rows that are not blank."""
    text = tidy(text, "utf-8", name).text.replace("¥", "\\").replace("‾", "~")
    rows, fenced = [], False
    for page in _pages(text):
        for at, row in in_reading_order(page):
            if code_or_prose.is_fence(row):
                fenced = not fenced
                continue
            rows.append(_judge(at, row, fenced=fenced))
            if rows[-1].sure:
                check_length(len(row), name, at)
    return _attach_numbers(rows)


def _pages(text: str) -> Iterator[list[TextRow]]:
    page: list[TextRow] = []
    for at, raw in enumerate(split_rows(text), 1):
        if "\f" in raw:
            yield page
            page = []
        row = raw.replace("\f", "").rstrip()
        if marked := _MARKDOWN.fullmatch(row):
            row = marked[1] or marked[2]
        if row:
            page.append(TextRow(at, row))
    yield page


def _judge(at: int, row: str, *, fenced: bool) -> Row:
    # A paragraph may be any length, but only its start is needed to see that it is not code.
    row = row[: limits.LINE_CHARACTERS]
    misread = code_or_prose.misread_number(row)
    number, end = misread or code_or_prose.split_number(row) or (None, 0)
    sure = number is not None and code_or_prose.is_statement(row[end:])
    return Row(at, row, number, row[end:], sure, fenced)


def _attach_numbers(rows: list[Row]) -> list[Row]:
    """Give statements their numbers, where these were read as a column of their own.

    It is done only where rising numbers are followed by exactly as many statements.
    """
    runs = [
        list(run) for _, run in groupby(rows, lambda r: (r.is_bare_number, r.is_bare_statement))
    ]
    result: list[Row] = []
    index = 0
    while index < len(runs):
        numbers: list[Row] = []
        statements: list[Row] = []
        end = index
        while end + 1 < len(runs) and _pair_up(runs[end], runs[end + 1]):
            numbers += runs[end]
            statements += runs[end + 1]
            end += 2
        rising = all((a.number or 0) < (b.number or 0) for a, b in pairwise(numbers))
        if len(numbers) >= _FEWEST_DETACHED and rising:
            result += [
                _judge(row.at, f"{number.text} {row.text.strip()}", fenced=row.fenced)
                for number, row in zip(numbers, statements, strict=True)
            ]
        else:
            end = max(end, index + 1)
            result += [row for run in runs[index:end] for row in run]
        index = end
    return result


def _pair_up(numbers: list[Row], statements: list[Row]) -> bool:
    same_count = len(numbers) == len(statements)
    return same_count and numbers[0].is_bare_number and statements[0].is_bare_statement
