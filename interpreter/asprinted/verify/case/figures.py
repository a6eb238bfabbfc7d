"""What the paper printed, how closely values must agree, and where they are known not to."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, PlainValidator

from asprinted.textio.schema import Fault, Schema, Text, at, parse
from asprinted.verify.case.folder import CaseFolder
from asprinted.verify.case.inputs import grid
from asprinted.verify.case.tables import Scale, TableKeys, number_text, read_cells

Floats = NDArray[np.float64]
Rule = Literal["rounded", "cut"]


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


class _ToleranceKeys(Schema):
    absolute: float = Field(0.0, ge=0)
    relative: float = Field(0.0, ge=0)
    reason: Text


def read_tolerance(entry: object) -> Tolerance:
    keys = parse(_ToleranceKeys, entry)
    if keys.model_fields_set == {"reason"}:
        raise Fault("give `absolute`, `relative` or both")
    if keys.relative >= 1:
        raise Fault("must be below 1, or anything would agree; 1% is 0.01", "relative")
    return Tolerance(keys.absolute, keys.relative, keys.reason)


StatedTolerance = Annotated[Tolerance | None, PlainValidator(read_tolerance)]


class _ClaimKeys(Schema):
    place: Text
    calibrated: Text = ""


class _IdentityKeys(_ClaimKeys):
    equals: Text
    tolerance: StatedTolerance = None


class _BoundKeys(_ClaimKeys):
    at_most: Any
    scale: Scale = 1.0


class _FigureKeys(_ClaimKeys):
    rule: Rule | None = None
    scale: Scale = 1.0
    tolerance: StatedTolerance = None


class _ValueKeys(_FigureKeys):
    value: Any


class _TableFigureKeys(_FigureKeys, TableKeys):
    pass


class _DifferenceKeys(Schema):
    quantity: Text
    witness: Literal["paper", "original", "companion"] = "paper"
    at: Any = None
    printed: Any
    computed: Any
    cause: Text
    tolerance: StatedTolerance = None
    open: bool = False


def _figure(key: str, value: Any) -> Figure:
    with at(key):
        cells, shape = grid(value)
    texts = []
    for cell in cells:
        if not isinstance(cell, str):
            raise Fault('put each figure in quotes, as in "9.30", so that its digits count', key)
        text = number_text(cell) if cell.strip() else ""
        if text is None:
            raise Fault(f"{cell[:40]!r} is not a plain number", key)
        texts.append(text)
    if not any(texts):
        raise Fault("holds no figure", key)
    return Figure(tuple(texts), shape)


def read_claim(entry: object, rule: Rule, folder: CaseFolder) -> Claim:
    """One entry of an example's `paper`."""
    given = entry.keys() if isinstance(entry, dict) else set()
    if len(given & {"value", "table", "at_most", "equals"}) != 1:
        raise Fault("must be a table with one of `value`, `table`, `at_most` and `equals`")
    if "equals" in given:
        identity = parse(_IdentityKeys, entry)
        return Claim(identity.place, None, identity.equals, identity.tolerance, identity.calibrated)
    if "at_most" in given:
        bound = parse(_BoundKeys, entry)
        figure = replace(_figure("at_most", bound.at_most), scale=bound.scale, bound=True)
        return Claim(bound.place, figure, calibrated=bound.calibrated)
    keys: _TableFigureKeys | _ValueKeys
    if "table" in given:
        keys = parse(_TableFigureKeys, entry)
        figure = _figure("table", read_cells(keys, folder, blanks=True))
    else:
        keys = parse(_ValueKeys, entry)
        figure = _figure("value", keys.value)
    figure = replace(figure, rule=keys.rule or rule, scale=keys.scale, tolerance=keys.tolerance)
    return Claim(keys.place, figure, tolerance=keys.tolerance, calibrated=keys.calibrated)


def _side(key: str, value: Any, scale: float, folder: CaseFolder) -> Figure:
    if isinstance(value, dict):
        with at(key):
            table = parse(TableKeys, value)
            scale = table.scale if "scale" in value else scale
            value = read_cells(table, folder, blanks=True)
    return replace(_figure(key, value), scale=scale)


def _positions(value: Any) -> tuple[tuple[int, ...], ...]:
    cells, shape = grid(value)
    width = shape[1] if len(shape) == 2 else 1
    if not shape or width > 2 or not all(type(n) is int and 0 < n < 2**31 for n in cells):
        raise Fault("must be positions from 1, as in [3, 5] or [[1, 2], [4, 1]]")
    positions = tuple(tuple(cells[i : i + width]) for i in range(0, len(cells), width))
    if len(set(positions)) < len(positions):
        raise Fault("names a position twice")
    return positions


def flat_positions(at: tuple[tuple[int, ...], ...], shape: tuple[int, ...]) -> list[int] | None:
    """Indices by rows for the positions `at`, or None if one is outside `shape`."""
    if not at:
        return list(range(int(np.prod(shape))))
    try:
        return [int(np.ravel_multi_index([n - 1 for n in place], shape)) for place in at]
    except ValueError:
        return None


def read_difference(entry: object, paper: dict[str, Claim], folder: CaseFolder) -> Difference:
    """One known difference. Its figures are in the unit of the paper's."""
    keys = parse(_DifferenceKeys, entry)
    figure = paper[keys.quantity].figure if keys.quantity in paper else None
    if keys.witness == "paper" and figure is None:
        raise Fault(f"the example's `paper` has no figure for {keys.quantity!r}", "quantity")
    scale = figure.scale if figure else 1.0
    with at("at"):
        places = () if keys.at is None else _positions(keys.at)
    printed = _side("printed", keys.printed, scale, folder)
    computed = replace(_side("computed", keys.computed, scale, folder), tolerance=keys.tolerance)
    count = len(places) or len((figure or printed).texts)
    if len(printed.texts) != count or len(computed.texts) != count:
        raise Fault(f"`printed` and `computed` must each have {count} figures")
    if any(a and not b for a, b in zip(printed.texts, computed.texts, strict=True)):
        raise Fault("must have a figure wherever `printed` has one", "computed")
    if figure and flat_positions(places, figure.shape) is None:
        raise Fault(f"is outside the printed figures, whose shape is {figure.shape}", "at")
    return Difference(keys.quantity, keys.witness, places, printed, computed, keys.cause, keys.open)
