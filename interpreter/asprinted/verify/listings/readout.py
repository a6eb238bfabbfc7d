"""Take a quantity from a finished run: from its variables, or from what it printed."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np

from asprinted.api import Result
from asprinted.errors import AsprintedError
from asprinted.verify.case.inputs import Inputs
from asprinted.verify.case.readings import NUMBER, Bound, Reading, screen_pattern, text_pattern
from asprinted.verify.results.values import Value, describe_shape

MAX_VALUES = 250_000
_MAX_SCREEN = 8 * 2**20
_MAX_LINE = 1024
_PLAIN_DIGITS = 6  # No dialect's PRINT shows fewer significant digits.


class UnreadableError(AsprintedError):
    """The run does not hold the quantity where the case says."""


@dataclass(frozen=True)
class PrintStyle:
    """How a listing shortens numbers.

    Plain PRINT drops final zeros, so its `.5` is good to six digits, while PRINT USING's `0.5`
    is good to one. `decimals` are those of the listing's formats, which tell the two apart.
    """

    cuts: bool
    decimals: frozenset[int]
    commas: bool

    @classmethod
    def of(cls, text: str, dialect: str) -> "PrintStyle":
        strings = re.findall(r'"[^"\n]*"?|\|[^|\n]*\|', text) if "USING" in text.upper() else []
        formats = re.findall(r"#[#,]*(?:\.#*)?|\.#+", " ".join(strings))
        decimals = frozenset(len(field.partition(".")[2]) for field in formats)
        commas = any(re.search(r"#,[#.]", field) for field in formats)
        return cls(dialect == "kbasic", decimals, commas)

    def interval(self, text: str, decimals: int | None) -> tuple[float, float]:
        """The centre and half-width of the values that print as `text`."""
        number = Decimal(text.replace("D", "E"))
        last = int(number.as_tuple().exponent)
        shown = len(re.split("[ED]", text)[0].partition(".")[2])
        if decimals is not None:  # The listing rounds by its own rule, which we do not know.
            return float(number), 10.0**-decimals
        if shown not in self.decimals:
            place = min(last, number.adjusted() + 1 - _PLAIN_DIGITS)
            return float(number), float(Decimal(1).scaleb(place)) if number else 0.0
        half = float(Decimal(1).scaleb(last)) / 2
        if self.cuts and number:
            return float(number) + (half if number > 0 else -half), half
        return float(number), half * (2 if self.cuts else 1)


def printed_by(result: Result) -> str:
    """The screen, and then what went to the printer, where many listings put their results."""
    screen, printer = result.output, result.printer
    return screen + ("\n" if printer and screen[-1:] not in ("", "\n") else "") + printer


def _section(lines: list[str], reading: Reading) -> list[str]:
    def first(text: str) -> int | None:
        pattern = re.compile(text_pattern(text))
        return next((i for i, line in enumerate(lines) if pattern.search(line)), None)

    if reading.after:
        start = first(reading.after)
        if start is None:
            raise UnreadableError(f"it did not print {reading.after!r}")
        lines = lines[start + 1 :]
    lines = lines[: first(reading.before)] if reading.before else lines
    if reading.rows is None:
        return lines
    lines = [line for line in lines if line.strip()]
    top, bottom = (row - 1 if row > 0 else len(lines) + row for row in reading.rows)
    if not 0 <= top <= bottom < len(lines):
        raise UnreadableError(f"it printed {len(lines)} rows, too few for {reading.wording}")
    return lines[top : bottom + 1]


def from_screen(screen: str, reading: Reading, style: PrintStyle) -> Value:
    """The numbers that a `printed` reading finds in a screen's text."""
    if len(screen) > _MAX_SCREEN:
        raise UnreadableError(f"its screen is too long to search (over {_MAX_SCREEN >> 20} MB)")
    if style.commas:
        screen = re.sub(r"(?<=[0-9]),(?=[0-9]{3}(?![0-9]))", "", screen)
    pattern = screen_pattern(reading.printed)
    labelled = not reading.printed.lstrip().startswith("{")  # It may then recur in a line.
    texts: list[str] = []
    for line in _section([line[:_MAX_LINE] for line in screen.split("\n")], reading):
        for match in pattern.finditer(line):
            texts += [text for group in match.groups() for text in re.findall(NUMBER, group)]
            if not labelled:
                break
        if len(texts) > MAX_VALUES:
            raise UnreadableError(f"{reading.printed!r} matches over {MAX_VALUES:,} numbers")
    if not texts:
        raise UnreadableError(f"it printed nothing like {reading.printed!r}")
    numbers = np.array([float(text.replace("D", "E")) for text in texts])
    centre, slack = np.array([style.interval(text, reading.decimals) for text in texts]).T
    shape = (len(texts),) if len(texts) > 1 else ()
    return Value(numbers, shape, centre, slack, np.zeros_like(numbers), tuple(texts), loose=True)


def _variable(result: Result, name: str, *, array: bool) -> Any:
    try:
        value = result.array(name) if array else result[name]
    except KeyError:
        raise UnreadableError(f"it has no {'array' if array else 'variable'} {name}") from None
    if np.asarray(value).dtype.kind not in "iuf":
        raise UnreadableError(f"{name} holds text")
    return np.asarray(value, dtype=np.float64)


def _from_variables(result: Result, reading: Reading) -> Value:
    def bound(end: Bound) -> int:
        base = _variable(result, end.variable, array=False) if end.variable else 0
        return int(base) + end.offset

    array = _variable(result, reading.variable, array=bool(reading.subscripts))
    if array.ndim != len(reading.subscripts):
        raise UnreadableError(f"{reading.variable} takes {array.ndim} subscripts")
    index: list[int | slice] = []
    for ends, length in zip(reading.subscripts, array.shape, strict=True):
        first, last = bound(ends[0]), bound(ends[-1])
        if not 0 <= first <= last < length:
            span = f"{first}..{last}" if len(ends) == 2 else first
            raise UnreadableError(f"{reading.wording} needs {span}, but the DIM is {length - 1}")
        index.append(slice(first, last + 1) if len(ends) == 2 else first)
    part = np.asarray(array[tuple(index)])
    if part.size > MAX_VALUES:
        raise UnreadableError(f"{reading.wording} has over {MAX_VALUES:,} numbers")
    value = Value.exact(part)
    if reading.decimals is None:
        return value
    return replace(value, slack=np.full(part.size, 10.0**-reading.decimals))


def _product(value: Value, name: str, inputs: Inputs) -> Value:
    factor = np.atleast_1d(np.asarray(inputs[name], dtype=np.float64))
    columns = len(factor)
    fits = value.loose or value.shape[-1:] == (columns,) or columns == 1
    if not fits or value.numbers.size % columns:
        raise UnreadableError(f"{describe_shape(value.shape)} cannot multiply the input {name}")
    if value.numbers.size // columns * (factor.size // columns) > MAX_VALUES:
        raise UnreadableError(f"the product with {name} has over {MAX_VALUES:,} numbers")
    numbers, centre, slack = (
        part.reshape(-1, columns) for part in (value.numbers, value.centre, value.slack)
    )
    return replace(
        Value.exact(numbers @ factor),
        centre=(centre @ factor).ravel(),
        slack=(slack @ np.abs(factor)).ravel(),
    )


def read_value(result: Result, reading: Reading, style: PrintStyle, inputs: Inputs) -> Value:
    """The quantity that `reading` describes, or `UnreadableError`."""
    if reading.printed:
        value = from_screen(printed_by(result), reading, style)
    else:
        value = _from_variables(result, reading)
    if reading.times:
        value = _product(value, reading.times, inputs)
    if reading.scale == 1:
        return value
    numbers, centre, slack = (a * reading.scale for a in (value.numbers, value.centre, value.slack))
    return replace(value, numbers=numbers, centre=centre, slack=slack, texts=())
