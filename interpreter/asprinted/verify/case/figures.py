"""What the paper printed, how closely values must agree, and where they are known not to."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asprinted.verify.case import tables
from asprinted.verify.case.fields import Fields
from asprinted.verify.case.inputs import grid

Floats = NDArray[np.float64]
RULES = ("rounded", "cut")


@dataclass(frozen=True)
class Tolerance:
    """Values agree if they differ by at most `absolute` + `relative` × the value."""

    absolute: float
    relative: float
    reason: str

    def width(self, values: Floats) -> Floats:
        return self.absolute + self.relative * np.abs(np.nan_to_num(values))


@dataclass(frozen=True)
class Figure:
    """Printed numbers as text, by rows. An empty text is a figure that is not printed."""

    texts: tuple[str, ...]
    shape: tuple[int, ...]
    rule: str = "rounded"
    scale: float = 1.0
    tolerance: Tolerance | None = None
    bound: bool = False  # The paper says only that the value is no larger in size than this.

    @cached_property
    def values(self) -> Floats:
        return np.array([float(text or "nan") * self.scale for text in self.texts])

    @cached_property
    def units(self) -> Floats:
        """The worth of each figure's last digit."""
        exponents = [int(Decimal(text or "0").as_tuple().exponent) for text in self.texts]
        return np.array([10.0**exponent * self.scale for exponent in exponents])


@dataclass(frozen=True)
class Claim:
    """What the paper says of a quantity: a `figure`, or that it `equals` another quantity."""

    place: str
    figure: Figure | None
    equals: str = ""
    tolerance: Tolerance | None = None
    calibrated: str = ""  # What was recovered from this figure, if anything.


@dataclass(frozen=True)
class Difference:
    """At the positions `at` (from 1; none for all), `witness` gives `printed`, not `computed`."""

    quantity: str
    witness: str
    at: tuple[tuple[int, ...], ...]
    printed: Figure
    computed: Figure
    cause: str
    open: bool = False


def read_tolerance(parent: Fields) -> Tolerance | None:
    if "tolerance" not in parent:
        return None
    fields = parent.table("tolerance")
    fields.allow("absolute", "relative", "reason")
    if "absolute" not in fields and "relative" not in fields:
        fields.fail("give `absolute`, `relative` or both")
    relative = fields.number("relative", 0)
    if relative >= 1:
        fields.fail("must be below 1, or anything would agree; 1% is 0.01", "relative")
    return Tolerance(fields.number("absolute", 0), relative, fields.text("reason"))


def _texts(fields: Fields, key: str, value: Any) -> tuple[tuple[str, ...], tuple[int, ...]]:
    cells, shape = grid(fields, key, value)
    texts = []
    for cell in cells:
        if not isinstance(cell, str):
            fields.fail('put each figure in quotes, as in "9.30", so that its digits count', key)
        text = tables.number_text(cell) if cell.strip() else ""
        if text is None:
            fields.fail(f"{cell[:40]!r} is not a plain number", key)
        texts.append(text)
    if not any(texts):
        fields.fail("holds no figure", key)
    return tuple(texts), shape


def read_claim(fields: Fields, rule: str) -> Claim:
    """One entry of an example's `paper`."""
    kinds = [key for key in ("value", "table", "at_most", "equals") if key in fields]
    if len(kinds) != 1:
        fields.fail("give one of `value`, `table`, `at_most` and `equals`")
    if kinds == ["equals"]:
        fields.allow("equals", "place", "tolerance", "calibrated")
        return Claim(fields.text("place"), None, fields.text("equals"), read_tolerance(fields))
    if kinds == ["at_most"]:
        fields.allow("at_most", "place", "scale", "calibrated")
        texts, shape = _texts(fields, "at_most", fields.get("at_most"))
        return Claim(fields.text("place"), Figure(texts, shape, scale=fields.scale(), bound=True))
    source = tables.KEYS if kinds == ["table"] else ("value",)
    fields.allow(*source, "place", "rule", "scale", "tolerance", "calibrated")
    cells = tables.read_cells(fields, blanks=True) if kinds == ["table"] else fields.get("value")
    texts, shape = _texts(fields, kinds[0], cells)
    tolerance = read_tolerance(fields)
    figure = Figure(texts, shape, fields.choice("rule", RULES, rule), fields.scale(), tolerance)
    return Claim(fields.text("place"), figure, tolerance=tolerance)


def _side(fields: Fields, key: str, scale: float, tolerance: Tolerance | None) -> Figure:
    value = fields.get(key)
    if isinstance(value, dict):
        table = fields.table(key)
        table.allow(*tables.KEYS, "scale")
        scale = table.scale() if "scale" in table else scale
        value = tables.read_cells(table, blanks=True)
    return Figure(*_texts(fields, key, value), scale=scale, tolerance=tolerance)


def _positions(fields: Fields) -> tuple[tuple[int, ...], ...]:
    if "at" not in fields:
        return ()
    cells, shape = grid(fields, "at", fields.get("at"))
    width = shape[1] if len(shape) == 2 else 1
    if not shape or width > 2 or not all(type(n) is int and 0 < n < 2**31 for n in cells):
        fields.fail("must be positions from 1, as in [3, 5] or [[1, 2], [4, 1]]", "at")
    positions = tuple(tuple(cells[i : i + width]) for i in range(0, len(cells), width))
    if len(set(positions)) < len(positions):
        fields.fail("names a position twice", "at")
    return positions


def flat_positions(at: tuple[tuple[int, ...], ...], shape: tuple[int, ...]) -> list[int] | None:
    """Indices by rows for the positions `at`, or None if one is outside `shape`."""
    if not at:
        return list(range(int(np.prod(shape))))
    try:
        return [int(np.ravel_multi_index([n - 1 for n in place], shape)) for place in at]
    except ValueError:
        return None


def read_difference(fields: Fields, paper: dict[str, Claim]) -> Difference:
    """One known difference. Its figures are in the unit of the paper's."""
    fields.allow("quantity", "witness", "at", "printed", "computed", "cause", "tolerance", "open")
    quantity = fields.text("quantity")
    witness = fields.choice("witness", ("paper", "original", "companion"), "paper")
    figure = paper[quantity].figure if quantity in paper else None
    if witness == "paper" and figure is None:
        fields.fail(f"the example's `paper` has no figure for {quantity!r}", "quantity")
    scale = figure.scale if figure else 1.0
    at = _positions(fields)
    printed = _side(fields, "printed", scale, None)
    computed = _side(fields, "computed", scale, read_tolerance(fields))
    count = len(at) or len((figure or printed).texts)
    if len(printed.texts) != count or len(computed.texts) != count:
        fields.fail(f"`printed` and `computed` must each have {count} figures")
    if any(a and not b for a, b in zip(printed.texts, computed.texts, strict=True)):
        fields.fail("must have a figure wherever `printed` has one", "computed")
    if figure and flat_positions(at, figure.shape) is None:
        fields.fail(f"is outside the printed figures, whose shape is {figure.shape}", "at")
    return Difference(
        quantity, witness, at, printed, computed, fields.text("cause"), fields.flag("open")
    )
