"""Find the listings in a paper's text.

Numbered statements are the backbone of a listing. Each row between them is kept or left out by
its own shape and by the row before it. Blank rows never count, so the result does not depend on
the layout, and extracting an extracted listing changes nothing.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from asprinted import limits
from asprinted.errors import InputError
from asprinted.source import code_or_prose, wrapping
from asprinted.source.charset import unify_japanese
from asprinted.source.lines import check_length, check_rows, split_rows
from asprinted.source.text import check_size, tidy


class Found(NamedTuple):
    """One listing, with its rows in the paper and the rows among them that were left out."""

    text: str
    first_row: int
    last_row: int
    lines: int
    dropped: tuple[tuple[int, str], ...]
    rows: tuple[int, ...]  # the paper's row, from 1, for each row of `text`
    problems: tuple[str, ...] = ()  # reasons to believe that it is not the whole listing


class _Row(NamedTuple):
    at: int
    text: str
    number: int | None
    body: str
    sure: bool  # a numbered statement beyond doubt
    fenced: bool


class _Edge(NamedTuple):
    """How a listing's long lines were broken."""

    width: int  # at which a printer cut them, or 0
    margin: int = 0  # before which a typesetter broke them at a blank
    habit: bool = False  # whether several rows bear that margin out


def extract_listing(text: str) -> str:
    """The listing as scanned, or the one with the most lines if the text holds several.

    Line endings are "\\n", and blank rows, trailing blanks and the page's indentation are gone.
    """
    return choose_listing(find_listings(text), "the text").text


def choose_listing(found: list[Found], name: str, number: int | None = None) -> Found:
    """The listing with that number, counting from 1, or else the longest."""
    if not found:
        raise InputError(f"{name}: no BASIC listing found: no numbered rows read as statements")
    if number is None:
        return max(found, key=lambda listing: listing.lines)
    if not 1 <= number <= len(found):
        raise InputError(f"{name}: there is no listing {number}: it holds {len(found)}")
    return found[number - 1]


def find_listings(text: str, name: str = "the text") -> list[Found]:
    """Every listing in the text, in order. A new one starts where the line numbers start again."""
    check_size(len(text), name)
    check_rows(text, name)
    rows = _read_rows(text, name)
    groups = [_trim(group, rows) for group in _group(rows)]
    found, floor = [], 0
    for group, following in zip(groups, [*groups[1:], [len(rows)]], strict=False):
        kept = _collect(rows, group, floor, following[0])
        floor = kept[-1] + 1
        if _is_program([rows[index] for index in kept], len(rows)):
            found.append(_assemble(rows, kept))
    return found


def _read_rows(text: str, name: str) -> list[_Row]:
    text = tidy(text, "utf-8", name).text.replace("¥", "\\").replace("‾", "~")
    rows, fenced = [], False
    for at, raw in enumerate(split_rows(text), 1):
        row = raw.replace("\f", "").rstrip()
        if not row:
            continue
        if marked := re.fullmatch(r"(?:> )+(\s*\d+ .*)|\s*`(\d+ [^`]*)`", row):
            row = marked[1] or marked[2]
        if code_or_prose.is_fence(row):
            fenced = not fenced
            continue
        # A paragraph may be any length, but only its start is needed to see that it is not code.
        start = row[: limits.LINE_CHARACTERS]
        number, end = code_or_prose.split_number(start) or (None, 0)
        sure = number is not None and code_or_prose.is_statement(start[end:])
        if (meant := code_or_prose.damaged_number(start)) is not None:
            number, end, sure = meant, len(start) - len(start.split(None, 1)[1]), True
        if sure:
            check_length(len(row), name, at)
        rows.append(_Row(at, start, number, start[end:], sure, fenced))
    return rows


def _group(rows: list[_Row]) -> list[list[int]]:
    """The indices of the sure rows, listing by listing."""
    sure = [(index, row.number or 0) for index, row in enumerate(rows) if row.sure]
    groups: list[list[int]] = []
    numbers: list[int] = []
    for at, (index, number) in enumerate(sure):
        if not groups:
            starts = True
        elif number > numbers[-1] or (number == numbers[-1] and len(numbers) > 1):
            starts = False
        else:
            # One misread number, too low here or too high just before, does not end a listing.
            previous = groups[-1][-1]
            after, next_number = sure[at + 1] if at + 1 < len(sure) else (index, -1)
            dip = next_number > numbers[-1] and after - index <= 3 and len(numbers) > 1
            peak = len(numbers) > 1 and numbers[-2] < number < numbers[-1]
            apart = _interrupted(rows, previous, index)
            again = number <= numbers[0] and (apart or (len(numbers) > 1 and next_number > number))
            starts = not (dip or peak) and (again or apart)
        if starts:
            groups.append([])
            numbers = []
        groups[-1].append(index)
        numbers.append(number)
    return groups


def _interrupted(rows: list[_Row], above: int, below: int) -> bool:
    edge = _Edge(wrapping.wrap_width([rows[above].text]))
    return len(_between(rows, above, below, edge, closed=True)) < below - above - 1


def _trim(group: list[int], rows: list[_Row]) -> list[int]:
    """Drop lone rows at either end, far from the rest, that are only sentences or equations."""

    def stray(index: int, neighbour: int) -> bool:
        row, other = rows[index], rows[neighbour]
        if not _interrupted(rows, min(index, neighbour), max(index, neighbour)):
            return False
        off_step = (row.number or 0) % 5 != 0 and (other.number or 0) % 10 == 0
        return off_step and not (row.fenced and code_or_prose.starts_with_keyword(row.body))

    start, end = 0, len(group)
    while end - start > 2 and stray(group[start], group[start + 1]):
        start += 1
    while end - start > 2 and stray(group[end - 1], group[end - 2]):
        end -= 1
    return group[start:end]


def _collect(rows: list[_Row], group: list[int], floor: int, ceiling: int) -> list[int]:
    """The indices of all the rows of one listing."""
    first = group[0]
    while first > floor and _is_damaged(rows[first - 1], -1, rows[first].number, edge=True):
        first -= 1
    kept = list(range(first, group[0]))
    edge = _edge(rows, group)
    for above, below in zip(group, [*group[1:], ceiling], strict=True):
        kept += [above, *_between(rows, above, below, edge, closed=above != group[-1])]
    return kept


def _edge(rows: list[_Row], group: list[int]) -> _Edge:
    texts = [rows[index].text.strip() for index in group]
    margin = max(map(len, texts))
    unsure = [
        (rows[above].text.strip(), rows[above + 1].text)
        for above, below in pairwise(group)
        if below > above + 1 and not wrapping.is_furniture(rows[above + 1].text)
    ]
    breaks = sum(wrapping.overflows(above, row, margin) for above, row in unsure)
    return _Edge(wrapping.wrap_width(texts), margin, breaks >= 3 or breaks == len(unsure) == 2)


def _between(rows: list[_Row], above: int, below: int, edge: _Edge, *, closed: bool) -> list[int]:
    """The rows to keep after a sure row. `closed` says that the listing goes on at `below`."""
    kept: list[int] = []
    last, low = above, rows[above].number or 0
    high = rows[below].number if closed else None
    line, width = rows[above].body, edge.width
    indent = _indent(rows[above])
    for index in range(above + 1, below):
        row = rows[index]
        adjacent = last == index - 1 and rows[last].fenced == row.fenced
        if not (closed or adjacent):
            break
        full = wrapping.overflows(rows[last].text[indent:], row.text, edge.margin)
        hangs = edge.habit and 0 < _indent(row) - indent <= 8
        if _is_damaged(row, low, high, edge=not closed) or (
            edge.habit and index + 1 < below and _is_bare(row, rows[index + 1], low, high)
        ):
            low, line = row.number or low, row.body
        elif rows[last].fenced and not row.fenced:
            continue
        elif (
            (full or hangs)
            and wrapping.is_word_wrapped(
                line, row.text, habit=(edge.habit and closed) or row.fenced
            )
            if adjacent
            else full and edge.habit and wrapping.resumes(line, row.text)
        ):
            line = f"{line} {row.text.strip()}"[-limits.LINE_CHARACTERS :]
        elif row.text.strip().isdigit() and index + 1 < below and closed and not (width or hangs):
            continue  # A page number, which must not pass for the last item of a DATA line.
        elif wrapping.is_wrapped(line, row.text, rows[last].text, width, adjacent=adjacent):
            line = (line + row.text)[-limits.LINE_CHARACTERS :]
        elif wrapping.is_continuation(row.text, inside=adjacent and closed):
            line = row.text
        else:
            continue
        kept.append(index)
        last = index
    return kept


def _indent(row: _Row) -> int:
    return len(row.text) - len(row.text.lstrip())


def _is_bare(row: _Row, below: _Row, low: int, high: int | None) -> bool:
    """Whether the row is a line number whose statement was too long to stand beside it."""
    if row.number is None or high is None or row.body.strip():
        return False
    return low < row.number < high and code_or_prose.is_statement(below.text)


def _is_damaged(row: _Row, low: int, high: int | None, *, edge: bool) -> bool:
    if row.number is None or row.sure:
        return False
    in_order = low < row.number and (high is None or row.number < high)
    return wrapping.is_damaged_line(row.number, row.body, in_order=in_order, edge=edge)


def _is_program(rows: list[_Row], total: int) -> bool:
    """A numbered equation, or a line quoted in the prose, is not a listing."""
    several = sum(row.sure for row in rows) > 1 or len(rows) > 2
    keyword = any(
        code_or_prose.starts_with_keyword(row.body) or row.body.strip()[:1] == "?" for row in rows
    )
    return len(rows) == total or several + keyword + rows[0].fenced >= 2


def _assemble(rows: list[_Row], kept: list[int]) -> Found:
    texts, indent = [], 0
    for index in kept:
        row = rows[index]
        blanks = _indent(row)
        if row.number is not None and (row.body.strip() or blanks < indent):
            indent = blanks
        texts.append(row.text[min(indent, blanks) :] + "\n")
    dropped = sorted(set(range(kept[0], kept[-1])) - set(kept))
    return Found(
        unify_japanese("".join(texts)),
        rows[kept[0]].at,
        rows[kept[-1]].at,
        sum(rows[index].number is not None for index in kept),
        tuple((rows[index].at, rows[index].text) for index in dropped),
        tuple(rows[index].at for index in kept),
    )
