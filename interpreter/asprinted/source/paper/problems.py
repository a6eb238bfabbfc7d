"""Signs that an extracted listing has lost lines, or has taken in the text beside it."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from asprinted.source import code_or_prose
from asprinted.source.paper.rows import Row
from asprinted.source.paper.wrapping import is_furniture, state_at_end
from asprinted.source.typography import plain

# A line number and a statement in the middle of a row. A jump is followed by ELSE or a comment.
_INNER_LINE = re.compile(r"(?<=\S)\s+(\d{1,5}) +(?!ELSE|THEN|REM|GO)(?=[A-Z][A-Z0-9$%]*\b)")
_END_OF_STRING = re.compile(r'[ !#-`]*"[ !#-`]*')  # capitals, with one quote
_SOILED_LINE = re.compile(r"\s*\S{1,8}0 (?:REM|PRINT|INPUT|DIM|DATA|END|RETURN)\b")
_FEWEST_APART = 3
_NARROWEST = 32  # characters in a printed row
_NEAR = 3  # rows of the page that may stand between a listing and a piece of it
_MOST_SHOWN = 6


def find_problems(rows: list[Row], kept: list[int], others: set[int]) -> Iterator[str]:
    """`kept` has the indices of this listing's rows, and `others` those of all other listings."""
    taken = others.union(kept)
    start, stop = _reach(rows, min(kept), -1, taken), _reach(rows, max(kept), 1, taken)
    around = [rows[at] for at in range(start, stop + 1) if at not in taken]
    own = [rows[at] for at in kept]
    if detached := _detached_numbers(rows[start : stop + 1]):
        yield f"line numbers stand apart from their statements, from {_named(detached[:1])}"
    elif lost := {*_lost_inside(rows, kept, others), *filter(_is_code, around)}:
        yield f"left out what may be code, in {_named(lost)}"
    hidden = [row for row in (*own, *around) if _holds_line(row)]
    if mixed := {*hidden, *filter(_ends_in_prose, own)}:
        yield f"two columns seem to be run together, in {_named(mixed)}"
    elsewhere = {rows[at].number for at in others} - {row.number for row in own}
    targets = (target for row in own for target in code_or_prose.jump_targets(row.body))
    if missing := sorted(elsewhere.intersection(targets), key=lambda number: number or 0):
        yield f"it jumps to line {missing[0]}, which was taken for part of another listing"


def _named(rows: Sequence[Row] | set[Row]) -> str:
    places = sorted({row.at for row in rows})
    more = f" and {len(places) - _MOST_SHOWN} more" * (len(places) > _MOST_SHOWN)
    return f"row{'s' * (len(places) > 1)} {', '.join(map(str, places[:_MOST_SHOWN]))}{more}"


def _reach(rows: list[Row], end: int, step: int, taken: set[int]) -> int:
    """How far pieces of the listing go on beyond one of its ends."""
    at = end + step
    while 0 <= at < len(rows) and at not in taken and abs(at - end) <= _NEAR + 1:
        row = rows[at]
        if row.is_bare_number or row.is_bare_statement or _is_code(row) or _holds_line(row):
            end = at
        at += step
    return end


def _is_code(row: Row) -> bool:
    """Whether it is a statement that no sentence, equation or heading would be taken for."""
    if code_or_prose.is_prompt(row.text) or is_furniture(row.text):
        return False
    if row.number is not None and row.number % 5 == 0:
        return code_or_prose.has_marks_of_code(row.body)
    if _SOILED_LINE.match(row.text) or _END_OF_STRING.fullmatch(plain(row.text)):
        return True
    keyword = re.match(r"\s*[A-Z]{2}", row.body) and code_or_prose.starts_with_keyword(row.body)
    return bool(keyword) and code_or_prose.has_marks_of_code(row.body)


def _detached_numbers(rows: list[Row]) -> list[Row]:
    """A run of rising numbers, each alone on its row, where there are statements with none."""
    if sum(row.is_bare_statement for row in rows) >= _FEWEST_APART:
        for bare, group in groupby(rows, key=lambda row: row.is_bare_number):
            run = list(group)
            rises = sum((a.number or 0) < (b.number or 0) for a, b in pairwise(run))
            if bare and rises + 1 >= _FEWEST_APART:
                return run
    return []


def _lost_inside(rows: list[Row], kept: list[int], others: set[int]) -> Iterator[Row]:
    """Rows left out between two lines, where there is no sign of a page or a paragraph."""
    wraps = any(rows[at].number is None and not rows[at].is_bare_statement for at in kept)
    widest = max(len(rows[at].text) for at in kept)
    for above, below in pairwise(kept):
        gap = rows[above + 1 : below]
        if not gap or not others.isdisjoint(range(above, below)):
            continue
        furniture = any(is_furniture(row.text) for row in gap)
        if len(gap) == 1:
            # A row by itself may well be the end of the line above, or a line that is past reading.
            touches = rows[above].at + 1 == gap[0].at and "-" not in gap[0].text
            full = len(rows[above].text) >= max(widest - 1, _NARROWEST)
            suspect = not furniture or (touches and (wraps or full))
        else:
            page = furniture or any(_is_words(row.text) for row in gap)
            capitals = {
                row.text for row in gap if row.text.isupper() and not is_furniture(row.text)
            }
            suspect = not page or len(capitals) >= _FEWEST_APART
        if suspect:
            yield from (row for row in gap if re.search(r"\w\w|\d", row.text))
        else:
            yield from (row for row in gap if re.fullmatch(r"\s*[=;)][^a-z]+", plain(row.text)))


def _is_words(text: str) -> bool:
    heading = re.search(r"[A-Z][a-z]{3}|[一-鿿]", text) and not re.search(r'[="]', plain(text))
    return bool(heading) or code_or_prose.is_prompt(text) or code_or_prose.is_sentence(text)


def _holds_line(row: Row) -> bool:
    """Whether another numbered statement starts in the middle of the row."""
    text = plain(row.body)
    for found in list(_INNER_LINE.finditer(text))[:8]:
        left, right = text[: found.start()], text[found.end() :]
        if row.sure:
            complete = state_at_end(left) == "code" and code_or_prose.is_statement(left)
            apart = complete and not re.search(r"\b(?:PRINT|DATA|[:'])\s*$", left)
        else:
            apart = code_or_prose.is_sentence(left)
        if apart and code_or_prose.is_statement(right):
            return True
    return False


def _ends_in_prose(row: Row) -> bool:
    """Whether a sentence follows a statement. One that may have lost its quotes is not counted."""
    words = re.search(r"\s(?:[A-Za-z]?[a-z]+\b|[ぁ-鿿])", row.body)
    if row.number is None or words is None:
        return False
    left, right = row.body[: words.start()], row.body[words.start() :]
    complete = code_or_prose.is_statement(left) and state_at_end(left) == "code"
    quoted = re.search(r"(?i)(?:PRINT|INPUT)[^\"]*$", left) or re.search(r'["|]', plain(right))
    return complete and not quoted and code_or_prose.is_sentence(right)
