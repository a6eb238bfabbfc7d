"""Pick the rows of each listing.

Numbered statements are the backbone of a listing. Each row between them is kept or left out by
its own shape and by the row before it. Blank rows never count, so the result does not depend on
the layout, and extracting an extracted listing changes nothing.
"""

import re
from itertools import pairwise
from statistics import median_high, median_low
from typing import NamedTuple

from asprinted import limits
from asprinted.errors import InputError
from asprinted.source import code_or_prose
from asprinted.source.lines import check_rows
from asprinted.source.paper.problems import find_problems
from asprinted.source.paper.rows import Row, read_rows
from asprinted.source.paper.wrapping import (
    is_continuation,
    is_cut_off,
    is_damaged_line,
    is_furniture,
    is_word_wrapped,
    is_wrapped,
    overflows,
    resumes,
    wrap_width,
)
from asprinted.textio.charsets import unify_japanese
from asprinted.textio.reading import check_size

_NEXT_CAPTION = re.compile(
    r"\W*(?:Listing|Program|Appendix|プログラム|リスト|付録|付表) ?(?:[2-9B-F]|II)\b"
    r"(?!.*(?:cont|つづき|続))",
    re.IGNORECASE,
)
_LAST_STATEMENT = re.compile(r"\b(?:END|STOP|RETURN|DATA .*)$|^ *GOTO", re.IGNORECASE)
_MOST_EXAMINED = 50  # listings, when looking for problems


class Found(NamedTuple):
    """One listing, with its rows in the paper and the rows among them that were left out."""

    text: str
    first_row: int
    last_row: int
    lines: int
    dropped: tuple[tuple[int, str], ...]
    rows: tuple[int, ...]  # the paper's row, from 1, for each row of `text`
    problems: tuple[str, ...]  # reasons to believe that it is not the whole listing


class _Edge(NamedTuple):
    """How a listing's long lines were broken."""

    width: int  # at which a printer cut them, or 0
    margin: int = 0  # before which a typesetter broke them at a blank
    habit: bool = False  # whether several rows bear that margin out
    blurred: bool = False  # whether several rows of about that width go on below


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
    rows = read_rows(text, name)
    groups = [_trim(group, rows) for group in _group(rows)]
    listings, floor = [], 0
    for group, following in zip(groups, [*groups[1:], [len(rows)]], strict=False):
        kept = _collect(rows, group, floor, following[0])
        floor = kept[-1] + 1
        listings.append(kept)
    listings = [
        kept
        for kept in _join_pieces(rows, listings)
        if _is_program([rows[index] for index in kept], len(rows))
    ]
    longest = sorted(listings, key=len)[-_MOST_EXAMINED:]
    taken = {index for kept in listings for index in kept}
    problems = {kept[0]: tuple(find_problems(rows, kept, taken - {*kept})) for kept in longest}
    return [_assemble(rows, kept, problems.get(kept[0], ())) for kept in listings]


def _group(rows: list[Row]) -> list[list[int]]:
    """The indices of the sure rows, listing by listing."""
    sure = [index for index, row in enumerate(rows) if row.sure]
    groups: list[list[int]] = []
    for at, index in enumerate(sure):
        if (
            not groups
            or _starts_again(rows, groups[-1], sure[at : at + 5])
            or _is_captioned(rows, groups[-1][-1], index)
        ):
            groups.append([])
        groups[-1].append(index)
    return groups


def _starts_again(rows: list[Row], above: list[int], below: list[int]) -> bool:
    """Whether the numbers start again. A few misread ones, on either side, do not end a listing."""
    before = [rows[index].number or 0 for index in above[-5:]]
    after = [rows[index].number or 0 for index in below]
    number = after[0]
    if number > before[-1] or (number == before[-1] and len(before) > 1):
        return False
    apart = _interrupted(rows, above[-1], below[0])
    if len(before) > 1:
        near = [n for index, n in zip(below, after, strict=True) if index - below[0] <= 5]
        too_low = len(near) > 1 and median_low(near[1:3]) > before[-1]
        too_high = median_low(before) < number < before[-1] and (not apart or before[-2] < number)
        if too_low or too_high or (not apart and median_high(near) > median_low(before) > number):
            return False
    rises = len(before) > 1 and len(after) > 1 and after[1] > number
    return apart or (rises and number <= (rows[above[0]].number or 0))


def _is_captioned(rows: list[Row], above: int, below: int) -> bool:
    """Whether one program ends, and a caption names the next, which may count on from it."""
    captioned = any(_NEXT_CAPTION.match(row.text) for row in rows[above + 1 : below])
    return captioned and _LAST_STATEMENT.search(rows[above].body) is not None


def _join_pieces(rows: list[Row], pieces: list[list[int]]) -> list[list[int]]:
    """Put together a listing whose columns or pages were read in the wrong order."""
    joined: list[list[int]] = []
    for piece in pieces:
        if joined and _leads_to(rows, piece, joined[-1]):
            joined[-1] = piece + joined[-1]
        elif joined and _leads_to(rows, joined[-1], piece):
            joined[-1] = joined[-1] + piece
        else:
            joined.append(piece)
    return joined


def _leads_to(rows: list[Row], first: list[int], second: list[int]) -> bool:
    """Whether `second` counts on from `first`, and control passes between them."""
    above, below = ([rows[at] for at in piece if rows[at].sure] for piece in (first, second))
    if min(len(above), len(below)) < 2 or (above[-1].number or 0) >= (below[0].number or 0):
        return False
    jumps = _jumps_into(rows, first, second) or _jumps_into(rows, second, first)
    step = (below[0].number or 0) - (above[-1].number or 0)
    return jumps or (step <= 100 and not _LAST_STATEMENT.search(above[-1].body))


def _jumps_into(rows: list[Row], source: list[int], target: list[int]) -> bool:
    wanted = {to for index in source for to in code_or_prose.jump_targets(rows[index].body)}
    return any(rows[index].number in wanted for index in target)


def _interrupted(rows: list[Row], above: int, below: int) -> bool:
    edge = _Edge(wrap_width([rows[above].text]))
    return len(_between(rows, above, below, edge, closed=True)) < below - above - 1


def _trim(group: list[int], rows: list[Row]) -> list[int]:
    """Drop lone rows at either end, far from the rest, that are only sentences or equations."""

    def stray(index: int, neighbour: int) -> bool:
        row, other = rows[index], rows[neighbour]
        if not _interrupted(rows, min(index, neighbour), max(index, neighbour)):
            return False
        if _LAST_STATEMENT.search(row.body) or _jumps_into(rows, group, [index]):
            return False
        off_step = (row.number or 0) % 5 != 0 and (other.number or 0) % 10 == 0
        return off_step and not (row.fenced and code_or_prose.starts_with_keyword(row.body))

    start, end = 0, len(group)
    while end - start > 2 and stray(group[start], group[start + 1]):
        start += 1
    while end - start > 2 and stray(group[end - 1], group[end - 2]):
        end -= 1
    return group[start:end]


def _collect(rows: list[Row], group: list[int], floor: int, ceiling: int) -> list[int]:
    """The indices of all the rows of one listing."""
    first = group[0]
    while first > floor and _is_damaged(rows[first - 1], -1, rows[first].number, edge=True):
        first -= 1
    kept = list(range(first, group[0]))
    edge = _edge(rows, group)
    for above, below in zip(group, [*group[1:], ceiling], strict=True):
        kept += [above, *_between(rows, above, below, edge, closed=above != group[-1])]
    return kept


def _edge(rows: list[Row], group: list[int]) -> _Edge:
    texts = [rows[index].text.strip() for index in group]
    margin = max(map(len, texts))
    unsure = [
        (rows[above].text.strip(), rows[above + 1].text)
        for above, below in pairwise(group)
        if below > above + 1 and not is_furniture(rows[above + 1].text)
    ]
    breaks = sum(overflows(above, row, margin) for above, row in unsure)
    habit = breaks >= 3 or breaks == len(unsure) == 2
    blurred = sum(len(above) >= max(0.7 * margin, 30) for above, _ in unsure) >= 3
    return _Edge(wrap_width(texts), margin, habit, blurred)


def _between(rows: list[Row], above: int, below: int, edge: _Edge, *, closed: bool) -> list[int]:
    """The rows to keep after a sure row. `closed` says that the listing goes on at `below`."""
    kept: list[int] = []
    last, low = above, rows[above].number or 0
    high = rows[below].number if closed else None
    line, width = rows[above].body, edge.width
    indent = rows[above].indent
    for index in range(above + 1, below):
        row = rows[index]
        adjacent = last == index - 1 and rows[last].fenced == row.fenced
        if not (closed or adjacent):
            break
        full = overflows(rows[last].text[indent:], row.text, edge.margin)
        hangs = edge.habit and 0 < row.indent - indent <= 8
        if _is_damaged(row, low, high, edge=not closed) or (
            edge.habit and index + 1 < below and _is_bare(row, rows[index + 1], low, high)
        ):
            low, line = row.number or low, row.body
        elif rows[last].fenced and not row.fenced:
            continue
        elif (
            (full or hangs)
            and is_word_wrapped(line, row.text, habit=(edge.habit and closed) or row.fenced)
            if adjacent
            else full and edge.habit and resumes(line, row.text)
        ):
            line = f"{line} {row.text.strip()}"[-limits.LINE_CHARACTERS :]
        elif row.text.strip().isdigit() and index + 1 < below and closed and not (width or hangs):
            continue  # A page number, which must not pass for the last item of a DATA line.
        elif is_wrapped(line, row.text, rows[last].text, width, adjacent=adjacent):
            line = (line + row.text)[-limits.LINE_CHARACTERS :]
        elif is_continuation(row.text, inside=adjacent and closed):
            line = row.text
        elif (
            edge.blurred
            and adjacent
            and closed
            and is_cut_off(rows[last].text, row.text, edge.margin)
        ):
            line = (line + row.text)[-limits.LINE_CHARACTERS :]
        else:
            continue
        kept.append(index)
        last = index
    return kept


def _is_bare(row: Row, below: Row, low: int, high: int | None) -> bool:
    """Whether the row is a line number whose statement was too long to stand beside it."""
    if row.number is None or high is None or row.body.strip():
        return False
    return low < row.number < high and code_or_prose.is_statement(below.text)


def _is_damaged(row: Row, low: int, high: int | None, *, edge: bool) -> bool:
    if row.number is None or row.sure:
        return False
    in_order = low < row.number and (high is None or row.number < high)
    return is_damaged_line(row.number, row.body, in_order=in_order, edge=edge)


def _is_program(rows: list[Row], total: int) -> bool:
    """A numbered equation, or a line quoted in the prose, is not a listing."""
    several = sum(row.sure for row in rows) > 1 or len(rows) > 2
    keyword = any(
        code_or_prose.starts_with_keyword(row.body) or row.body.strip()[:1] == "?" for row in rows
    )
    many = sum(row.sure for row in rows) >= 8
    return len(rows) == total or many or several + keyword + rows[0].fenced >= 2


def _assemble(rows: list[Row], kept: list[int], problems: tuple[str, ...]) -> Found:
    texts, indent = [], 0
    for index in kept:
        row = rows[index]
        blanks = row.indent
        if row.number is not None and (row.body.strip() or blanks < indent):
            indent = blanks
        texts.append(row.text[min(indent, blanks) :] + "\n")
    dropped = sorted(set(range(min(kept), max(kept))) - set(kept))
    return Found(
        unify_japanese("".join(texts)),
        min(rows[index].at for index in kept),
        max(rows[index].at for index in kept),
        sum(rows[index].number is not None for index in kept),
        tuple((rows[index].at, rows[index].text) for index in dropped),
        tuple(rows[index].at for index in kept),
        problems,
    )
