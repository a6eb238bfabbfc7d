"""The texts of a new `case.toml` and `port.py`. The listing's words go in strings and comments."""

import json
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from asprinted.verify.case.model import FORMAT
from asprinted.verify.scaffold.feed import Entry, Input
from asprinted.verify.scaffold.results import Quantity
from asprinted.verify.views.layout import harmless

_EXAMPLE = "first"
_WIDTH = 96
_COMMENT = 110


class Draft(NamedTuple):
    """`keys` are the listing's plain keys. The last three are for comments."""

    title: str
    keys: dict[str, Any]
    answers: Sequence[Entry]
    data: Sequence[Entry]
    inputs: Sequence[Input]
    quantities: Sequence[Quantity]
    invented: bool
    draws: bool
    unasked: Sequence[str]
    missed: Sequence[int]
    unread: Sequence[str]


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    # JSON's values are TOML's too, but JSON leaves DEL as it is.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _noted(code: str, note: str) -> str:
    return f"{code}  # {harmless(note)[:_COMMENT]}" if note.strip() else code


def _comment(text: str) -> list[str]:
    return textwrap.wrap(harmless(text), _WIDTH, initial_indent="# ", subsequent_indent="# ")


def _feed(key: str, entries: Sequence[Entry]) -> Iterator[str]:
    if entries:
        yield f"{key} = ["
        for templates, origin in entries:
            yield _noted(f"    {_toml(templates if templates[1:] else templates[0])},", origin)
        yield "]"


def _listing(draft: Draft) -> Iterator[str]:
    yield from (f"{key} = {_toml(value)}" for key, value in draft.keys.items() if value)
    yield from _feed("answers", draft.answers)
    yield from _feed("data", draft.data)


def _origin(item: Input) -> str:
    return f"{item.variable}, {item.origin}".removeprefix(", ")


def _input(item: Input) -> Iterator[str]:
    value = item.value
    if not isinstance(value, list) or (len(_toml(value)) < 60 and not isinstance(value[0], list)):
        yield _noted(f"{item.name} = {_toml(value)}", _origin(item))
        return
    yield _noted(f"{item.name} = [", _origin(item))
    if isinstance(value[0], list):
        yield from (f"    {_toml(row)}," for row in value)
    else:
        yield from (f"    {row}" for row in textwrap.wrap(f"{_toml(value)[1:-1]},", _WIDTH - 4))
    yield "]"


def _range(item: Input) -> Any:
    """From half to twice the example's value. Counts stay, for the vectors must fit them."""
    if item.is_count or isinstance(item.value, str):
        return None if isinstance(item.value, list) else item.value
    rows = item.value if isinstance(item.value, list) else [item.value]
    numbers = [n for row in rows for n in (row if isinstance(row, list) else [row])]
    ends = [float(f"{number * factor:.3g}") for number in numbers for factor in (0.5, 2)]
    ends = ends if any(ends) else [0.0, 1.0]  # An input left at 0 would hide its terms' faults.
    if not max(map(abs, ends)) < 1e9 or len(numbers) > 10_000:
        return None
    spec: dict[str, Any] = {"real": [min(ends), max(ends)]}
    if "%" in item.variable:
        spec = {"integer": [int(min(ends)), int(max(ends))]}
    if isinstance(item.value, list):
        spec["size"] = [len(rows), len(rows[0])] if isinstance(rows[0], list) else len(rows)
    return spec


def _sweep(draft: Draft) -> Iterator[str]:
    ranges = {item.name: spec for item in draft.inputs if (spec := _range(item)) is not None}
    if draft.quantities and any(isinstance(spec, dict) for spec in ranges.values()):
        yield from ("", "# For --sweep N. Set the ranges that the method is meant for.")
        yield from ("[[sweeps]]", f'like = "{_EXAMPLE}"', "", "[sweeps.inputs]")
        yield from (f"{name} = {_toml(spec)}" for name, spec in ranges.items())


def _where(quantity: Quantity) -> str:
    return f"line {quantity.line}: {quantity.label}".removesuffix(": ")


def _case(draft: Draft) -> Iterator[str]:
    yield from (f"format = {FORMAT}", f"title = {_toml(draft.title)}")
    yield 'citations = []  # The paper first, as in ["Author. Title. Journal, year."]'
    yield "assumptions = []  # What you had to choose or recover"
    yield from ("", "[original]", *_listing(draft))
    if draft.unasked:
        yield "# Not reached with these answers:"
        yield from (f"#   {harmless(question)[:_COMMENT]}" for question in draft.unasked)
    yield from ("", "# The quantities to compare. The port must give each one.", "[original.read]")
    for quantity in draft.quantities:
        yield _noted(f"{quantity.name} = {_toml(quantity.entry)}", _where(quantity))
    if draft.missed:
        lines = ", ".join(map(str, draft.missed))
        yield from _comment(f"Lines that print numbers which need a pattern of yours: {lines}")
    if draft.unread:
        yield from _comment(f"Other variables: {' '.join(draft.unread)}")
    yield from ("", "[[examples]]", f'name = "{_EXAMPLE}"', "")
    if draft.invented:
        yield "# These values are made up. Replace them with those of the paper's worked example."
    yield from ("[examples.inputs]", *(row for item in draft.inputs for row in _input(item)))
    yield from ("", "# The figures that the paper prints, in quotes so that every digit counts.")
    yield "[examples.paper]"
    for quantity in draft.quantities[:1]:
        yield f'# {quantity.name} = {{ value = "1.230", place = "Table 1" }}'
    yield from _sweep(draft)
    if draft.draws:
        yield from ("", "# For the page that --html writes.", "[[pictures]]")
        yield from ('title = "The screen"', f'example = "{_EXAMPLE}"', *_listing(draft))


def case_text(draft: Draft) -> str:
    return "\n".join(_case(draft)) + "\n"


def _port(draft: Draft) -> Iterator[str]:
    yield from ('"""The port that case.toml is checked against."""', "", "")
    if draft.inputs:
        yield "def port("
        yield from (_noted(f"    {item.name},", _origin(item)) for item in draft.inputs)
        yield "):"
    else:
        yield "def port():"
    yield "    # Vectors and matrices come as NumPy arrays. Raise ValueError to refuse an input."
    yield "    # Replace each None with a number or an array."
    yield "    return {"
    yield from (_noted(f'        "{q.name}": None,', _where(q)) for q in draft.quantities)
    yield "    }"


def port_text(draft: Draft) -> str:
    return "\n".join(_port(draft)) + "\n"
