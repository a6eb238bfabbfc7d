"""Input ranges of a sweep, and drawing from them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from random import Random
from typing import Any, Literal

import numpy as np
from pydantic import Field

from asprinted.errors import InputError
from asprinted.textio.schema import Fault, Schema, Text, at, is_number, parse
from asprinted.verify.case.folder import CaseFolder
from asprinted.verify.case.inputs import MAX_ITEMS, Input, Inputs, read_input

MAX_ELEMENTS = 40_000
MAX_BOUND = 1e30

_MATRIX_FORMS = ("dominant", "lower", "upper")
_SIZE = re.compile(r"(\w+?)([-+][0-9]{1,6})?")


@dataclass(frozen=True)
class Range:
    """How one input is drawn. Each size is a name (or none) plus a number."""

    low: tuple[float, ...] = ()
    high: tuple[float, ...] = ()
    integer: bool = False
    choices: tuple[Input, ...] = ()
    size: tuple[tuple[str, int], ...] = ()
    log: bool = False
    digits: int = 4
    times: str = ""
    form: str = ""


class _ChoiceKeys(Schema):
    choice: list[Any] = Field(min_length=1)


class _RangeKeys(Schema):
    integer: Any = None
    real: Any = None
    size: Any = Field(default=[])
    log: bool = False
    digits: int = Field(4, ge=1, le=15)
    times: Text = ""
    form: Literal["increasing", "decreasing", "shares", "dominant", "lower", "upper"] | None = None


def _bounds(pair: object, integer: bool) -> list[tuple[float, ...]]:
    if not isinstance(pair, list) or len(pair) != 2:
        raise Fault("must be [low, high]")
    low, high = (tuple(end) if isinstance(end, list) else (end,) for end in pair)
    if not all(is_number(n) and abs(n) <= MAX_BOUND for n in low + high):
        raise Fault(f"the bounds must be numbers, at most {MAX_BOUND:g}")
    if integer and not all(type(n) is int and abs(n) < 2**40 for n in low + high):
        raise Fault("the bounds must be whole numbers, below 2^40")
    if not low or len(low) != len(high) or any(a > b for a, b in zip(low, high, strict=True)):
        raise Fault("needs a high bound for each low one, and none below it")
    return [low, high]


def read_size_range(entry: object) -> Range:
    """One entry of a sweep's `sizes`."""
    low, high = _bounds(entry, integer=True)
    if len(low) != 1 or low[0] < 1:
        raise Fault("must be [low, high], from 1 up")
    return Range(low, high, integer=True)


def _size(value: object) -> tuple[tuple[str, int], ...]:
    sizes = []
    for item in value if isinstance(value, list) else [value]:
        match = _SIZE.fullmatch(item[:100].replace(" ", "")) if isinstance(item, str) else None
        if type(item) is int:
            sizes.append(("", item))
        elif match:
            sizes.append((match[1], int(match[2] or 0)))
        else:
            raise Fault('must be a number or a name, as in 4, "n" or ["n", "n+1"]', "size")
    if len(sizes) > 2:
        raise Fault("must be a length or [rows, columns]", "size")
    return tuple(sizes)


def read_range(name: str, entry: object, folder: CaseFolder) -> Range:
    """One entry of a sweep's `inputs`. A fixed value is a range with one choice."""
    if not isinstance(entry, dict) or "table" in entry or not name.isidentifier():
        return Range(choices=(read_input(name, entry, folder),))
    if "choice" in entry:
        options = parse(_ChoiceKeys, entry).choice
        with at("choice"):
            return Range(choices=tuple(read_input(name, option, folder) for option in options))
    keys, integer = parse(_RangeKeys, entry), "integer" in entry
    if integer == ("real" in entry):
        raise Fault("give one of `integer`, `real` and `choice`")
    kind = "integer" if integer else "real"
    with at(kind):
        low, high = _bounds(entry[kind], integer)
    size, form = _size(keys.size), keys.form or ""
    if not size and len(low) > 1:
        size = (("", len(low)),)
    if form and len(size) < (2 if form in _MATRIX_FORMS else 1):
        raise Fault(f"needs the `size` of a {'matrix' if form in _MATRIX_FORMS else 'vector'}")
    if form == "shares" and (integer or min(low) < 0 or max(low) == 0):
        raise Fault("shares must be real and not negative, and one low bound must be above 0")
    if keys.log and (integer or min(low) <= 0):
        raise Fault("needs a real range above 0", "log")
    return Range(low, high, integer, (), size, keys.log, keys.digits, keys.times, form)


def _short(value: float, digits: int) -> float:
    """A short decimal, as a person would type: both sides then read the same number."""
    return float(f"{value:.{digits - 1}e}")


def _number(spec: Range, index: int, rng: Random, reach: float) -> float:
    low, high = spec.low[index % len(spec.low)], spec.high[index % len(spec.high)]
    share = rng.random()  # The one method whose stream Python promises to keep.
    if spec.integer:
        return low + int(share * (1 if spec.size else reach) * (high - low + 1))
    if spec.log:
        value = math.exp(math.log(low) + share * (math.log(high) - math.log(low)))
    else:
        value = low + share * (high - low)
    digits = spec.digits if reach == 1 else min(spec.digits, 2)
    return float(min(max(_short(value, digits), low), high))


def _shape(spec: Range, known: Inputs) -> tuple[int, ...]:
    shape = []
    for name, offset in spec.size:
        base = known.get(name) if name else 0
        if type(base) is not int:
            raise InputError(f"the size {name!r} is not in `sizes` or an earlier integer input")
        shape.append(base + offset)
    if min(shape, default=1) < 1 or math.prod(shape) > MAX_ELEMENTS:
        raise InputError(f"the size {shape} must give from 1 to {MAX_ELEMENTS:,} elements")
    if len(spec.low) > 1 and shape[-1] != len(spec.low):
        raise InputError(f"has {len(spec.low)} pairs of bounds for {shape[-1]} elements")
    return tuple(shape)


def _formed(values: Any, spec: Range) -> Any:
    if spec.form == "increasing":
        return np.cumsum(values, axis=0)
    if spec.form == "decreasing":
        return np.sort(values, axis=0)[::-1]
    if spec.form == "shares":
        unit = 10**spec.digits
        totals = values.sum(axis=0)
        parts = np.floor(values / np.where(totals, totals, 1) * unit).reshape(len(values), -1)
        parts[parts.argmax(axis=0), range(parts.shape[1])] += unit - parts.sum(axis=0)
        return parts.reshape(values.shape) / unit
    if spec.form == "dominant":
        weights = np.abs(values).sum(axis=1) + np.abs(values).max()
        np.fill_diagonal(
            values, np.where(values.diagonal() < 0, -1, 1) * weights[: values.shape[1]]
        )
    if spec.form in ("lower", "upper"):
        return np.tril(values) if spec.form == "lower" else np.triu(values)
    return values


def _draw_one(spec: Range, known: Inputs, rng: Random, reach: float) -> Input:
    if spec.choices:
        return spec.choices[int(rng.random() * len(spec.choices))]
    shape = _shape(spec, known)
    numbers = [_number(spec, index, rng, reach) for index in range(math.prod(shape))]
    values = _formed(np.array(numbers).reshape(shape), spec)
    digits = 14  # Enough to undo the binary error of sums.
    if spec.times:
        factor = known.get(spec.times)
        if factor is None or isinstance(factor, str) or np.shape(factor) not in ((), shape):
            raise InputError("`times` must name an earlier input: a number, or of the same size")
        with np.errstate(all="ignore"):
            values, digits = values * factor, spec.digits + 2
        if not np.isfinite(values).all():
            raise InputError("the product with `times` is too large")
    if values.dtype.kind == "f":
        values = np.array([_short(v, digits) for v in np.ravel(values)]).reshape(shape)
    drawn: Input = np.ascontiguousarray(values) if shape else values.item()
    return drawn


def draw(
    fixed: Inputs,
    sizes: Mapping[str, Range],
    ranges: Mapping[str, Range],
    rng: Random,
    reach: float = 1.0,
) -> dict[str, Input]:
    """One set of inputs. A `reach` below 1 keeps sizes and integers low, and reals short."""
    known = dict(fixed)
    elements = 0
    for name, spec in {**sizes, **ranges}.items():
        try:
            known[name] = _draw_one(spec, known, rng, reach)
            elements += np.size(known[name])
            if elements > MAX_ITEMS:
                raise InputError(f"the inputs have more than {MAX_ITEMS:,} elements in all")
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return {name: value for name, value in known.items() if name not in sizes}
