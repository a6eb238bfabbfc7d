"""A quantity as rows of cells, one for each witness."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from asprinted.verify.results.report import ExampleReport, QuantityReport, Status, Values
from asprinted.verify.results.values import describe_shape, position, subscript
from asprinted.verify.views.rows import notable_index

WITNESSES = ("paper", "original", "companion", "port")

_SHOWN_WHOLE = 8
_MOST_ROWS = 400


class Row(NamedTuple):
    place: str
    cells: list[str]
    mark: str  # "bad", "known" or none


class Block(NamedTuple):
    """A long array shows one row, and has the rest `folded`, but for those `left_out`."""

    quantity: QuantityReport
    size: str
    rows: list[Row]
    folded: list[Row]
    left_out: int


def columns(example: ExampleReport) -> list[str]:
    printed = any("paper" in q.values or q.equal_to for q in example.quantities)
    return [w for w in WITNESSES if w in example.runs or (w == "paper" and printed)]


def shape_of(quantity: QuantityReport) -> tuple[int, ...]:
    return next((values.shape for values in quantity.values.values()), ())


def _number(values: Values, index: int, scale: float) -> str:
    """As printed, if it was. Single precision has no more than seven digits."""
    if index >= len(values.numbers):
        return ""
    text = values.texts[index]
    return (
        text if scale == 1 and len(text.strip("-0")) < 9 else f"{values.numbers[index] / scale:.7g}"
    )


def _cell(quantity: QuantityReport, example: ExampleReport, witness: str, index: int) -> str:
    values, run = quantity.values.get(witness), example.runs.get(witness)
    if witness == "paper" and quantity.equal_to:
        return "=" + _number(quantity.equal_to, index, 1)
    if values is None:
        return "not run" if run and run.status == Status.ABSENT else ""
    if witness == "paper":
        return values.texts[index]
    star = "*" if run and run.status == Status.RECORDED else ""
    return _number(values, index, quantity.scale) + star


def block(quantity: QuantityReport, example: ExampleReport, witnesses: Sequence[str]) -> Block:
    shape = shape_of(quantity)
    size = math.prod(shape)
    marks = {at: "known" for known in quantity.known for at in known.at}
    marks |= {mismatch.at: "bad" for mismatch in quantity.mismatches}

    def row(index: int) -> Row:
        at = position(index, shape)
        cells = [_cell(quantity, example, witness, index) for witness in witnesses]
        return Row(subscript(at), cells, marks.get(at, ""))

    rows = [row(index) for index in range(min(size, _MOST_ROWS))]
    if size <= _SHOWN_WHOLE:
        return Block(quantity, "", rows, [], 0)
    notable = [row(notable_index(quantity, shape))]
    return Block(quantity, describe_shape(shape), notable, rows, size - len(rows))
