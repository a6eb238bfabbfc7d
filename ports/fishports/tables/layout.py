"""Find the header and the data among titles, notes and totals."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import multimode

from fishports import _checks
from fishports.errors import FishportsError
from fishports.tables.cells import Grid, Row, quoted, trimmed
from fishports.tables.labels import parse_label
from fishports.tables.numbers import is_missing, is_number

_TOTAL = re.compile(
    r"(grand|sub)?(totals?|sum|mean|average)|all(ages|years)?|[合総小]?計|総数|平均"
)
_NOTE = re.compile(
    r"#(?![A-Z/0]+[!?]?$)|[※*†]|(sources?|notes?|units?)\b|注|出典|資料|単位|備考", re.I
)
_BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LABEL_COLUMNS = {"age", "ages", "length", "len", "class", "lengthclass", "年齢", "体長"}
_LABEL_WORDS = re.compile(r"x|.*(age|len|length|size|class|group|year)s?|年齢|年|体長|.*階級")
_FILLERS = {"number", "numbers", "num", "no", "n", "of", "fish", "total", "tagged", "tag", "tags"}


def key(name: str) -> str:
    """A header without its case, spacing and unit: "Day (d)" is "day"."""
    return re.sub(r"[\W_]+", "", _BRACKETED.sub("", name).casefold())


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(key(label)))


def data_rows(header: Row, below: Sequence[Row], needed: Sequence[int] = ()) -> list[Row]:
    """The rows under a header, less comments, units, totals, repeated headers and footnotes.

    A row with numbers in all the `needed` columns is no comment, however it starts.
    """
    rows: list[Row] = []
    for row in below:
        first = next(filter(None, row.cells))
        if not is_number(first):
            if is_total(first) or row.cells == header.cells:
                continue
            if all(map(_is_rule, filter(None, row.cells))) or (not rows and _is_units(row)):
                continue
            complete = bool(needed) and all(is_number(row.cell(i)) for i in needed)
            if _NOTE.match(first) and not complete and not _is_numbered(first.strip("※*† ")):
                continue
        rows.append(row)
    while rows and _is_footnote(rows[-1]):
        rows.pop()
    return rows


def named_header(
    grid: Grid, names: Mapping[str, Sequence[str]], required: Sequence[str]
) -> tuple[Row, list[Row], dict[str, int]]:
    """The first row with all `required` columns, the rows below it, and where each name is."""
    meaning = {key(alias): name for name, aliases in names.items() for alias in (name, *aliases)}
    closest: tuple[Row, list[str | None]] | None = None
    for index, row in enumerate(grid.rows[:1000]):
        exact = [meaning.get(key(cell)) for cell in row.cells]
        loose = [meaning.get(_gist(cell)) for cell in row.cells]
        named = set(exact)
        found = [a or (None if b in named else b) for a, b in zip(exact, loose, strict=True)]
        if set(required) <= set(found):
            if (single := _stacked(grid, index)) is not grid:
                return named_header(single, names, required)
            places = {n: _position(grid, row, found, n) for n in names if n in found}
            return row, grid.rows[index + 1 :], places
        if closest is None or sum(map(bool, found)) > sum(map(bool, closest[1])):
            closest = row, found
    assert closest is not None
    if set(required) <= {meaning.get(key(row.cells[0])) for row in grid.rows[:1000]}:
        raise FishportsError(
            f"{grid.source}: {' and '.join(required)} run along rows, but must be columns"
        )
    absent = " or ".join(f'"{name}"' for name in required if name not in closest[1])
    raise FishportsError(
        f"{grid.source}: no column is headed {absent}; the header must name "
        f"{', '.join(required)}, and row {closest[0].number} has "
        + ", ".join(map(quoted, closest[0].cells[:8]))
    )


def labelled_block(grid: Grid) -> tuple[Row, list[Row], int]:
    """The header, the data rows and the index of the label column of a two-way table."""
    numeric = [row for row in grid.rows if _has_values(row)]
    if not numeric:
        raise FishportsError(
            f"{grid.source}: no table found: each row needs a label, then numbers, separated by "
            "commas, semicolons or tabs"
        )
    left = min(multimode(next(i for i, cell in enumerate(row.cells) if cell) for row in numeric))
    width = max(multimode(len(row.cells) for row in numeric))
    _check_labels_first(grid, left)
    index, header = _header(grid, left, width)
    rows = data_rows(grid.rows[index], grid.rows[index + 1 :])
    # R and pandas write their own row numbers before the labels.
    if not header.cell(left) and _are_labels(header, rows, left + 1):
        left += 1
    return header, rows, left


def under_their_headings(grid: Grid) -> Grid:
    """R's write.table numbers the rows and gives that column no heading: supply a blank one."""
    header, *rows = grid.rows
    if (
        grid.delimiter not in (None, ",")
        and len(rows) > 1
        and not _is_numbered(header.cells[0])
        and all(len(row.cells) == len(header.cells) + 1 > 2 for row in rows)
        and _count_rows(rows, 0, start=1)
        and _ascends([row.cells[1] for row in rows])
    ):
        _checks.warn(f"{grid.source}: the header is one short, so column 1 is read as row numbers")
        return replace(grid, rows=[_with_corner(header, 0), *rows])
    return grid


def _stacked(grid: Grid, index: int) -> Grid:
    """A long table set in blocks side by side, as in print, with the blocks one below another."""
    header = grid.rows[index]
    starts = [i for i, cell in enumerate(header.cells) if cell == next(filter(None, header.cells))]
    spans = list(pairwise([*starts, len(header.cells)]))
    headings = {tuple(trimmed(header.cells[a:b])) for a, b in spans}
    if len(spans) < 2 or len(headings) > 1 or len(block := headings.pop()) < 2:
        return grid
    _checks.warn(f"{grid.source}: {len(spans)} blocks side by side are read as one table")
    spans[-1] = starts[-1], max(len(row.cells) for row in grid.rows)
    rows = [
        Row(row.number, cells, a)
        for a, b in spans
        for row in grid.rows[index + 1 :]
        if (cells := trimmed(row.cells[a:b]))
    ]
    return replace(grid, rows=[Row(header.number, list(block), starts[0]), *rows])


def _gist(heading: str) -> str:
    """A heading without words that add nothing: "Number of fish released" is "released"."""
    words = re.split(r"[\W_]+", _BRACKETED.sub("", heading).casefold())
    return "".join(word for word in words if word not in _FILLERS)


def _are_labels(header: Row, rows: list[Row], column: int) -> bool:
    """Whether a column holds the labels, and the one before it mere row numbers."""
    heading = key(header.cell(column))
    if heading in _LABEL_COLUMNS:
        return True
    texts = [row.cell(column) for row in rows]
    return (
        not re.search(r"\d", heading)
        and (_count_rows(rows, column - 1, start=0) or _count_rows(rows, column - 1, start=1))
        and _in_sequence(texts)
        and (bool(_LABEL_WORDS.fullmatch(heading)) or not all(map(is_number, texts)))
    )


def _ascends(texts: Sequence[str]) -> bool:
    lows = [label.low for label in map(parse_label, texts) if label]
    return len(lows) == len(texts) and lows == sorted(lows)


def _count_rows(rows: Sequence[Row], column: int, *, start: int) -> bool:
    return all(row.cell(column) == str(i) for i, row in enumerate(rows, start))


def _position(grid: Grid, row: Row, found: list[str | None], name: str) -> int:
    places = [i for i, meant in enumerate(found) if meant == name]
    exact = [i for i in places if key(row.cells[i]) == key(name)] or places
    if len(exact) > 1:
        raise FishportsError(
            f"{grid.source}: row {row.number}: columns {exact[0] + 1} and {exact[1] + 1} "
            f'both stand for "{name}"'
        )
    return exact[0]


def _check_labels_first(grid: Grid, left: int) -> None:
    for row in grid.rows[:20]:
        words = [i for i, cell in enumerate(row.cells) if cell and not _is_numbered(cell)]
        if (
            len(words) == 1
            and key(row.cells[words[0]]) in _LABEL_COLUMNS
            and _is_numbered(row.cell(left))
        ):
            raise FishportsError(
                f"{grid.source}: row {row.number}, column {words[0] + 1}: the labels, "
                f"{quoted(row.cells[words[0]])}, must be the first column"
            )


def _header(grid: Grid, left: int, width: int) -> tuple[int, Row]:
    """The first row of mostly numbers is the header of years, or else follows a header of names."""
    rows = grid.rows
    for index, row in enumerate(rows):
        if _is_title(rows, index, left, width):
            continue
        numbered = sum(_is_numbered(cell) for cell in row.cells[left + 1 :])
        if 2 * numbered > width - left - 1 or (numbered and _is_data(rows, index, left)):
            break
        if _lacks_corner(rows, index, left):
            break
    else:
        index = next(i for i, row in enumerate(rows) if _has_values(row))
    row = rows[index]
    earlier = [i for i in range(index) if not all(map(_is_rule, filter(None, rows[i].cells)))]
    above = rows[earlier[-1]] if earlier else Row(0, [])
    names = [above.cell(i) for i in range(left + 1, width)]
    named_above = all(names) and len(set(names)) == len(names)
    if _lacks_corner(rows, index, left):
        return index, _with_corner(row, left)
    if _is_data(rows, index, left):
        if named_above:
            return earlier[-1], above
        if len(above.cells) == width - 1 > left + 1 and not any(map(is_number, above.cells)):
            return earlier[-1], _with_corner(above, left)
        raise FishportsError(
            f"{grid.source}: row {row.number} holds data, and no header above it labels each of "
            f"its {width - left} columns"
        )
    # Under a full row of words, this row is the header only if it runs in order above ages.
    ages_follow = index + 1 < len(rows) and _is_numbered(rows[index + 1].cell(left))
    if named_above and not (ages_follow and _in_sequence(row.cells[left + 1 :])):
        return earlier[-1], above
    # A heading that spans two rows leaves the lower cell blank.
    filled = list(row.cells)
    for column in range(left + 1, len(filled)):
        if filled[column]:
            break
        filled[column] = above.cell(column)
    return index, Row(row.number, filled)


def _is_title(rows: Sequence[Row], index: int, left: int, width: int) -> bool:
    """A title with numbers in it, such as "Catch, 1986, 1993", is narrower than the header."""
    return (
        len(rows[index].cells) < width
        and not _is_numbered(rows[index].cell(left))
        and any(
            len(row.cells) == width
            and not _is_numbered(row.cell(left))
            and _in_sequence(row.cells[left + 1 :], evenly=True)
            and _is_numbered(below.cell(left))
            for row, below in pairwise(rows[index + 1 : index + 10])
        )
    )


def _with_corner(row: Row, left: int) -> Row:
    return Row(row.number, [*row.cells[:left], "", *row.cells[left:]])


def _lacks_corner(rows: Sequence[Row], index: int, left: int) -> bool:
    """R's write.table, and text aligned with spaces, start the header at the first year."""
    row, below = rows[index], rows[index + 1 : index + 4]
    return (
        len(row.cells) > left + 1
        and _in_sequence(row.cells[left:], evenly=True)
        and bool(below)
        and all(len(other.cells) == len(row.cells) + 1 for other in below)
    )


def _is_data(rows: Sequence[Row], index: int, left: int) -> bool:
    """Whether a row's first cell is a label of the same kind as the next row's."""
    labels = [parse_label(row.cell(left)) for row in rows[index : index + 2]]
    return all(labels) and len({label.unit for label in labels if label}) == 1


def _in_sequence(cells: Sequence[str], *, evenly: bool = False) -> bool:
    labels = [parse_label(cell) for cell in cells if evenly or not is_total(cell)]
    steps = {b.low - a.low for a, b in pairwise(filter(None, labels))}
    monotonic = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    return all(labels) and monotonic and not (evenly and len(steps) > 1)


def _has_values(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return any(map(is_number, filled[1:]))


def _is_numbered(cell: str) -> bool:
    return bool(cell) and (is_number(cell) or parse_label(cell) is not None)


def _is_units(row: Row) -> bool:
    return all(_BRACKETED.fullmatch(cell) or not re.search(r"\d", cell) for cell in row.cells)


def _is_rule(cell: str) -> bool:
    return bool(re.fullmatch(r":?[-=_][-=_ +]{2,}:?", cell))


def _is_footnote(row: Row) -> bool:
    """Only words. A label with its numbers missing is not one."""
    filled = [cell[:100] for cell in row.cells if cell]
    if any(re.match(r"\d[\d.,+-]*(?:$|[ ,;]+\d)", cell) or is_missing(cell) for cell in filled):
        return False
    return not any(map(_is_numbered, filled))
