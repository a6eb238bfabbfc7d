"""Named inputs: how a case states them, and how they become a listing's answers and DATA."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from asprinted.errors import InputError
from asprinted.textio.schema import Fault, is_number, parse, suggestion
from asprinted.verify.case.folder import CaseFolder
from asprinted.verify.case.tables import TableKeys, read_cells

Input = bool | int | float | str | NDArray[Any]
Inputs = Mapping[str, Input]
# Each group is a few templates that repeat together, once for each element of their arrays.
Feed = tuple[tuple[str, ...], ...]

MAX_ITEMS = 250_000
MAX_TEMPLATE = 255

_FIELD = re.compile(r"\{([^{}]*)\}")


def grid(value: Any) -> tuple[list[Any], tuple[int, ...]]:
    """The elements by rows, and the shape, of a value, a list or a list of lists."""
    if not isinstance(value, list):
        return [value], ()
    if not value or [] in value:
        raise Fault("must not be an empty list")
    if not any(isinstance(row, list) for row in value):
        return value, (len(value),)
    if not all(isinstance(row, list) and len(row) == len(value[0]) for row in value):
        raise Fault("the rows of a matrix must be lists of one length")
    return [cell for row in value for cell in row], (len(value), len(value[0]))


def read_input(name: str, value: Any, folder: CaseFolder) -> Input:
    """One input: a scalar as it is, a vector or matrix as an array."""
    if not name.isidentifier():
        raise Fault("an input's name must be letters, digits and underscores")
    if isinstance(value, str) and (len(value) > MAX_TEMPLATE or not value.isprintable()):
        raise Fault(f"a text must be one line of at most {MAX_TEMPLATE} characters")
    if isinstance(value, str | bool):
        return value
    if isinstance(value, dict):
        keys = parse(TableKeys, value)
        texts, shape = grid(read_cells(keys, folder, blanks=False))
        exact = [Decimal(text) * Decimal(repr(keys.scale)) for text in texts]
        whole = all(number == int(number) and abs(number) < 2**53 for number in exact)
        cells = [int(number) if whole else float(number) for number in exact]
    else:
        cells, shape = grid(value)
    for cell in cells:
        if not is_number(cell):
            raise Fault(f"{str(cell)[:40]!r} is not a finite number")
    return np.array(cells).reshape(shape) if shape else cells[0]


def plain(inputs: Inputs) -> dict[str, Any]:
    """The inputs as JSON holds them."""
    return {name: v.tolist() if isinstance(v, np.ndarray) else v for name, v in inputs.items()}


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(int(value))
    return repr(value).removesuffix(".0").upper() if isinstance(value, float) else str(value)


def read_feed(items: list[Any]) -> list[tuple[str, ...]]:
    """The groups of templates in `answers` or `data`."""
    groups = [item if isinstance(item, list) else [item] for item in items]
    for item in (item for group in groups for item in group):
        if not (isinstance(item, str) or is_number(item)):
            raise Fault('each item must be a number or a text, as in "{stock}"')
        if len(_text(item)) > MAX_TEMPLATE or not _text(item).isprintable():
            raise Fault(f"each item must be one line of at most {MAX_TEMPLATE} characters")
    return [tuple(_text(item) for item in group) for group in groups]


def _look_up(field: str, inputs: Inputs) -> Any:
    """The value of `{field}`: a scalar, or a list of elements in feeding order."""
    name, _, part = field.strip().partition(".")
    if name not in inputs:
        raise InputError(f"{{{field}}} is not an input; {suggestion(name, inputs)}")
    value = inputs[name]
    if not isinstance(value, np.ndarray):
        if part:
            raise InputError(f"{{{field}}}: {name} is a single value")
        return value
    if part in ("", "T"):
        return value.ravel(order="F" if part else "C").tolist()
    if part == "but_last":
        return value.ravel()[:-1].tolist()
    if part == "last":
        return value.ravel()[-1].item()
    counts = {"size": value.size, "rows": value.shape[0], "columns": value.shape[-1]}
    if part not in counts:
        raise InputError(
            f"{{{field}}}: after the dot write size, rows, columns, T, but_last or last"
        )
    return counts[part]


def expand(feed: Feed, inputs: Inputs) -> list[str]:
    """The lines that a feed gives for these inputs."""
    lines: list[str] = []
    for group in feed:
        pieces = [_FIELD.split(template) for template in group]  # Odd pieces are fields.
        values = {field: _look_up(field, inputs) for piece in pieces for field in piece[1::2]}
        lengths = {field: len(v) for field, v in values.items() if isinstance(v, list)}
        if len(set(lengths.values())) > 1:
            sizes = ", ".join(f"{field} has {length}" for field, length in lengths.items())
            raise InputError(f"arrays that are fed together must be equally long, but {sizes}")
        repeats = max(lengths.values(), default=1)
        if len(lines) + repeats * sum(len(piece) // 2 or 1 for piece in pieces) > MAX_ITEMS:
            raise InputError(f"would feed more than {MAX_ITEMS:,} values")
        for i in range(repeats):
            texts = {f: _text(v[i] if f in lengths else v) for f, v in values.items()}
            lines += [
                "".join(texts[part] if n % 2 else part for n, part in enumerate(piece))
                for piece in pieces
            ]
    return lines
