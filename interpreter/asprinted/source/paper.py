"""Find the listings in a paper's text.

Numbered statements are the backbone of a listing. Each row between them is kept or left out by
its own shape and by the row before it. Blank rows never count, so the result does not depend on
the layout, and extracting an extracted listing changes nothing.
"""

import re
from typing import NamedTuple

from asprinted import limits
from asprinted.errors import InputError
from asprinted.source import shape
from asprinted.source.charset import unify_japanese
from asprinted.source.lines import check_length, split_rows
from asprinted.source.text import check_size, tidy
from asprinted.source.typography import parts, plain

_FULL_ROW = 72  # a row this long may have been wrapped by an 80-column printer
_PAGE_MARK = re.compile(
    r"[-=*_#~ .]*|[-(\[< ]*(?:p\.?|page)? ?\d+(?: ?(?:/|of) ?\d+)?[-)\]> ]*|<!--.*-->", re.I
)
_UNFINISHED = re.compile(r"(?:[-+*/^=<>(,]|\b(?:THEN|ELSE|GOTO|GOSUB|TO|STEP|AND|OR|USING))\s*$")


class Found(NamedTuple):
    """One listing, with its rows in the paper and the rows among them that were left out."""

    text: str
    first_row: int
    last_row: int
    lines: int
    dropped: tuple[tuple[int, str], ...]


class _Row(NamedTuple):
    at: int
    text: str
    number: int | None
    body: str
    sure: bool  # a numbered statement beyond doubt
    fenced: bool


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
    text = unify_japanese(tidy(text, "utf-8", name).text).replace("¥", "\\").replace("‾", "~")
    rows, fenced = [], False
    for at, raw in enumerate(split_rows(text), 1):
        row = raw.replace("\f", "").rstrip()
        if not row:
            continue
        if marked := re.fullmatch(r"(?:> ?)+(\s*\d+ .*)|\s*`(\d+ [^`]*)`", row):
            row = marked[1] or marked[2]
        if shape.is_fence(row):
            fenced = not fenced
            continue
        # A paragraph may be any length, but only its start is needed to see that it is not code.
        start = row[: limits.LINE_CHARACTERS]
        number, end = shape.split_number(start) or (None, 0)
        sure = number is not None and shape.is_statement(start[end:])
        if (meant := shape.damaged_number(start)) is not None:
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
        elif number > numbers[-1]:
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
    return len(_between(rows, above, below, closed=True)) < below - above - 1


def _trim(group: list[int], rows: list[_Row]) -> list[int]:
    """Drop lone rows at either end, far from the rest, that are only sentences or equations."""

    def stray(index: int, neighbour: int) -> bool:
        row, other = rows[index], rows[neighbour]
        if not _interrupted(rows, min(index, neighbour), max(index, neighbour)):
            return False
        off_step = (row.number or 0) % 5 != 0 and (other.number or 0) % 10 == 0
        return off_step and not (row.fenced and shape.starts_with_keyword(row.body))

    start, end = 0, len(group)
    while end - start > 2 and stray(group[start], group[start + 1]):
        start += 1
    while end - start > 2 and stray(group[end - 1], group[end - 2]):
        end -= 1
    return group[start:end]


def _collect(rows: list[_Row], group: list[int], floor: int, ceiling: int) -> list[int]:
    """The indices of all the rows of one listing."""
    first = group[0]
    while first > floor and _is_damaged_line(rows[first - 1], -1, rows[first].number, edge=True):
        first -= 1
    kept = list(range(first, group[0]))
    for above, below in zip(group, [*group[1:], ceiling], strict=True):
        kept += [above, *_between(rows, above, below, closed=above != group[-1])]
    return kept


def _between(rows: list[_Row], above: int, below: int, *, closed: bool) -> list[int]:
    """The rows to keep after a sure row. `closed` says that the listing goes on at `below`."""
    kept: list[int] = []
    last, low = above, rows[above].number or 0
    high = rows[below].number if closed else None
    for index in range(above + 1, below):
        row = rows[index]
        adjacent = last == index - 1 and rows[last].fenced == row.fenced
        if not closed and not adjacent:
            break
        if _is_damaged_line(row, low, high, edge=not closed):
            low = row.number or low
        elif (rows[last].fenced and not row.fenced) or not _continues(
            rows[last].body, row.text, adjacent=adjacent, closed=closed
        ):
            continue
        kept.append(index)
        last = index
    return kept


def _is_damaged_line(row: _Row, low: int, high: int | None, *, edge: bool) -> bool:
    """Whether a numbered row that is no clean statement is a line, not a header or a table row."""
    if row.number is None or row.sure:
        return False
    body = plain(row.body)
    keyword = shape.starts_with_keyword(body) or shape.starts_with_keyword(body, damaged=True)
    marks = re.search(r'["|]|\w\$|[\w)] ?=|\w\(', body) is not None
    if not (low < row.number and (high is None or row.number < high)):
        return keyword and marks and not edge
    round_number = row.number % 10 == 0
    if keyword:
        return marks or (round_number and not (edge and re.search(r"( [a-z]+){3}", body)))
    if marks and (round_number or not shape.is_prose(body)):
        return not edge or not re.search(r"( [a-z]+){3}|\$\\|\t", body)
    table = re.fullmatch(r"[-+\d\s.,%]*\d[-\s.%]*", body) is not None
    return round_number and not edge and not table and not re.search(r"( [a-z]+){3}", body)


def _continues(above: str, row: str, *, adjacent: bool, closed: bool) -> bool:
    """Whether an unnumbered row is a continuation line, or the rest of a wrapped one."""
    flat = plain(row).strip()
    if shape.is_prompt(flat) or flat.upper() in ("DATA", "INPUT", "NAME", "ERROR", "KEY"):
        return False
    spans = list(parts(above))
    last = next((part for part, start, end in reversed(spans) if end > start), "code")
    code = shape.code_of(above)
    unfinished = (last == "code" and _UNFINISHED.search(code) is not None) or (
        last == "data" and above.endswith(",")
    )
    if _PAGE_MARK.fullmatch(flat):
        wrapped = (unfinished and not code.rstrip().endswith("THEN")) or len(above) >= _FULL_ROW
        jump = unfinished and flat.endswith("0")
        return adjacent and flat.isdigit() and (wrapped or jump)
    if last == "string" and flat.count(code.rstrip()[-1:]) % 2:
        return True
    if shape.is_statement(row) and (shape.starts_with_keyword(flat) or (adjacent and closed)):
        return True
    if adjacent and shape.starts_with_keyword(flat) and re.search(r'["|]', flat):
        return True
    if adjacent and closed and last != "code" and len(above) >= _FULL_ROW:
        return True
    if shape.is_prose(row) or "\t" in flat:
        return False
    if unfinished or (adjacent and len(above) >= _FULL_ROW and closed):
        return adjacent or re.search(r'[,;=()"]', flat) is not None
    unbalanced = code.count("(") > code.count(")") and ")" in flat
    if adjacent and (unbalanced or re.match(r"[:;,]|(?:TO|STEP|AND|OR) ", flat)):
        return True
    return (
        adjacent and closed and re.search(r'[;=":]|\w\(|\w[,*+/^]\w|^[-+*/^)]\S', flat) is not None
    )


def _is_program(rows: list[_Row], total: int) -> bool:
    """A numbered equation, or a line quoted in the prose, is not a listing."""
    sure = [row for row in rows if row.sure]
    if len(rows) == total:
        return True
    keyword = any(shape.starts_with_keyword(row.body) for row in sure)
    return (len(sure) > 1 and keyword) or (sure[0].fenced and (keyword or len(sure) > 1))


def _assemble(rows: list[_Row], kept: list[int]) -> Found:
    texts, indent = [], 0
    for index in kept:
        row = rows[index]
        blanks = len(row.text) - len(row.text.lstrip())
        if row.number is not None:
            indent = blanks
        texts.append(row.text[min(indent, blanks) :] + "\n")
    dropped = sorted(set(range(kept[0], kept[-1])) - set(kept))
    return Found(
        "".join(texts),
        rows[kept[0]].at,
        rows[kept[-1]].at,
        sum(rows[index].number is not None for index in kept),
        tuple((rows[index].at, rows[index].text) for index in dropped),
    )
