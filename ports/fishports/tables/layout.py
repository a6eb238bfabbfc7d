"""Find the header, the labels and the data of a two-way table, among titles, notes and totals."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import multimode

from asprinted.textio.cells import Grid, Row
from asprinted.textio.numbers import is_number
from fishports.errors import FishportsError
from fishports.labels.headings import Axis, axis_named, is_total, key
from fishports.labels.parsing import parse_all
from fishports.labels.years import era_base, year_numbers
from fishports.tables.rows import Body, body_of, counts_rows, is_numbered, is_rule, with_corner

_LABEL_AXES = (Axis.AGE, Axis.LENGTH, Axis.YEAR, Axis.COHORT)
_LABEL_WORDS = re.compile(r"x|.*(age|len|length|size|class|group|year)s?|年齢|年|体長|.*階級")


def labelled_block(grid: Grid) -> tuple[Body, int]:
    """The header and the data of a two-way table, and the index of its column of labels."""
    numeric = [row for row in grid.rows if _has_values(row)]
    if not numeric:
        raise FishportsError(
            f"{grid.source}: no table found: each row needs a label, then numbers, separated by "
            "commas, semicolons or tabs"
        )
    left = min(multimode(next(i for i, cell in enumerate(row.cells) if cell) for row in numeric))
    width = max(multimode(len(row.cells) for row in numeric))
    if elsewhere := _labels_elsewhere(grid, left, width):
        index, left = elsewhere
        return body_of(grid, index, grid.rows[index], range(width)), left
    index, header = _header(grid, left, width)
    body = body_of(grid, index, header, range(left + 1, width))
    # R and pandas write their own row numbers before the labels.
    if not header.cell(left) and _are_labels(header, body.rows, left + 1):
        left += 1
    return body, left


def in_sequence(cells: Sequence[str], *, evenly: bool = False) -> bool:
    """Whether the cells are labels that run up or down."""
    labels = parse_all([cell for cell in cells if evenly or not is_total(cell)])
    if not labels:
        return labels is not None
    steps = {b - a for a, b in pairwise(year_numbers(labels))}
    monotonic = all(step > 0 for step in steps) or all(step < 0 for step in steps)
    return monotonic and not (evenly and len(steps) > 1)


def _labels_elsewhere(grid: Grid, left: int, width: int) -> tuple[int, int] | None:
    """The header's row and the labels' column, where a heading such as "age" is not the first."""
    for index, (row, below) in enumerate(pairwise(grid.rows[:20])):
        named = [i for i, cell in enumerate(row.cells) if axis_named(cell) in _LABEL_AXES]
        if not named or named[0] <= left or len(row.cells) < width:
            continue
        if is_numbered(below.cell(named[0])) and any(map(is_numbered, row.cells)):
            return index, named[0]
    return None


def _are_labels(header: Row, rows: list[Row], column: int) -> bool:
    """Whether a column holds the labels, and the one before it mere row numbers."""
    heading = key(header.cell(column))
    if axis_named(header.cell(column)) in _LABEL_AXES:
        return True
    texts = [row.cell(column) for row in rows]
    return (
        not re.search(r"\d", heading)
        and (counts_rows(rows, column - 1, start=0) or counts_rows(rows, column - 1, start=1))
        and in_sequence(texts)
        and (bool(_LABEL_WORDS.fullmatch(heading)) or not all(map(is_number, texts)))
    )


def _header(grid: Grid, left: int, width: int) -> tuple[int, Row]:
    """The first row of mostly numbers is the header of years, or else follows a header of names."""
    rows = grid.rows
    for index, row in enumerate(rows):
        if _is_title(rows, index, left, width):
            continue
        numbered = sum(is_numbered(cell) for cell in row.cells[left + 1 :])
        if 2 * numbered > width - left - 1 or (numbered and _is_data(rows, index, left)):
            break
        if _lacks_corner(rows, index, left):
            break
    else:
        index = next(i for i, row in enumerate(rows) if _has_values(row))
    row = rows[index]
    earlier = [i for i in range(index) if not all(map(is_rule, filter(None, rows[i].cells)))]
    above = rows[earlier[-1]] if earlier else Row(0, [])
    names = [above.cell(i) for i in range(left + 1, width)]
    named_above = all(names) and len(set(names)) == len(names)
    if _lacks_corner(rows, index, left):
        return index, with_corner(row, left)
    if _is_data(rows, index, left):
        if named_above:
            return earlier[-1], above
        if len(above.cells) == width - 1 > left + 1 and not any(map(is_number, above.cells)):
            return earlier[-1], with_corner(above, left)
        raise FishportsError(
            f"{grid.source}: row {row.number} holds data, and no header above it labels each of "
            f"its {width - left} columns"
        )
    # Under a full row of words, this row is the header only if it runs in order above ages.
    ages_follow = index + 1 < len(rows) and is_numbered(rows[index + 1].cell(left))
    if named_above and not (ages_follow and in_sequence(row.cells[left + 1 :])):
        return earlier[-1], above
    # A heading that spans two rows leaves the lower cell blank.
    filled = list(row.cells)
    if not row.cell(left) and axis_named(above.cell(left)):
        filled[left] = above.cell(left)
    elif not row.cell(left) and len(spanning := set(above.cells) - {""}) == 1:
        over = spanning.pop()  # A heading over the columns also says what the rows are not.
        filled[left] = f"year/{over}" * (axis_named(over) in (Axis.AGE, Axis.LENGTH))
    for column in range(left + 1, len(filled)):
        if filled[column]:
            break
        filled[column] = above.cell(column)
    return index, Row(row.number, filled)


def _is_title(rows: Sequence[Row], index: int, left: int, width: int) -> bool:
    """A title with numbers in it, such as "Catch, 1986, 1993", is narrower than the header."""
    return (
        len(rows[index].cells) < width
        and not is_numbered(rows[index].cell(left))
        and any(
            len(row.cells) == width
            and not is_numbered(row.cell(left))
            and in_sequence(row.cells[left + 1 :], evenly=True)
            and is_numbered(below.cell(left))
            for row, below in pairwise(rows[index + 1 : index + 10])
        )
    )


def _lacks_corner(rows: Sequence[Row], index: int, left: int) -> bool:
    """R's write.table, and text aligned with spaces, start the header at the first year."""
    row, below = rows[index], rows[index + 1 : index + 4]
    return (
        len(row.cells) > left + 1
        and in_sequence(row.cells[left:], evenly=True)
        and bool(below)
        and all(len(other.cells) == len(row.cells) + 1 for other in below)
    )


def _is_data(rows: Sequence[Row], index: int, left: int) -> bool:
    """Whether a row's first cell is a label of the same kind as the next row's."""
    labels = parse_all([row.cell(left) for row in rows[index : index + 2]])
    if not labels:
        return False
    return len({label.unit for label in labels}) == 1 or era_base(labels[0]) is not None


def _has_values(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return any(map(is_number, filled[1:]))
