"""The texts of a new `case.toml` and `port.py`. The listing's words go in strings and comments."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import tomlkit
from tomlkit.items import Array, Item, Table

from asprinted.verify.case.model import FORMAT
from asprinted.verify.scaffold.feed import Entry, Input
from asprinted.verify.scaffold.ranges import SweepDraft
from asprinted.verify.scaffold.results import Quantity
from asprinted.verify.views.layout import harmless

_EXAMPLE = "first"
_WIDTH = 94
_COMMENT = 110
_NUMBERS_IN_A_ROW = 10


class Draft(NamedTuple):
    """`keys` are the listing's plain keys. The last three are for comments."""

    title: str
    keys: dict[str, Any]
    answers: Sequence[Entry]
    data: Sequence[Entry]
    inputs: Sequence[Input]
    quantities: Sequence[Quantity]
    sweep: SweepDraft
    invented: bool
    shortened: bool  # only the first round of the user's answers is kept
    draws: bool
    unasked: Sequence[str]
    missed: Sequence[int]
    unread: Sequence[str]


def _short(note: str) -> str:
    return harmless(note)[:_COMMENT].strip()


def _value(value: Any, note: str = "") -> Item:
    """A value on one line, with a comment after it."""
    item: Item
    if isinstance(value, dict):
        item = tomlkit.inline_table()
        item.update(value)
    else:
        item = tomlkit.item(value)
    if _short(note):
        item.trivia.comment_ws, item.trivia.comment = "  ", f"# {_short(note)}"
    return item


def _table(*comments: str) -> Table:
    table = tomlkit.table(is_super_table=False)
    _explain(table, *comments)
    return table


def _explain(table: Table, *comments: str) -> None:
    for comment in comments:
        for row in textwrap.wrap(harmless(comment), _WIDTH):
            table.add(tomlkit.comment(row))


def _by_rows(rows: Sequence[tuple[Sequence[Any], str]]) -> Array:
    """An array with a line for each row of values, and its comment."""
    array = tomlkit.array()
    for values, note in rows:
        array.add_line(*values, comment=_short(note) or None)
    array.add_line(indent="")
    return array


def _add_listing(table: Table, draft: Draft) -> None:
    table.update({key: value for key, value in draft.keys.items() if value})
    for key, entries in (("answers", draft.answers), ("data", draft.data)):
        rows = [([group] if len(group) > 1 else group, origin) for group, origin in entries]
        if rows:
            table.add(key, _by_rows(rows))


def _origin(item: Input) -> str:
    return f"{item.variable}, {item.origin}".removeprefix(", ")


def _where(quantity: Quantity) -> str:
    return f"line {quantity.line}: {quantity.label}".removesuffix(": ")


def _original(draft: Draft) -> Table:
    original = _table()
    _add_listing(original, draft)
    if draft.unasked:
        _explain(original, "Not reached with these answers:")
    for question in draft.unasked:
        original.add(tomlkit.comment(f"  {_short(question)}"))
    read = _table("The quantities to compare. The port must give each one.")
    for quantity in draft.quantities:
        read.add(quantity.name, _value(quantity.entry, _where(quantity)))
    if draft.missed:
        lines = ", ".join(map(str, draft.missed))
        _explain(read, f"Lines that print numbers which need a pattern of yours: {lines}")
    if draft.unread:
        _explain(read, f"Other variables: {' '.join(draft.unread)}")
    return original.add(tomlkit.nl()).add("read", read)


def _input(item: Input) -> Item:
    value = item.value
    if isinstance(value, list) and isinstance(value[0], list):
        value = _by_rows([([row], "") for row in value])
    elif isinstance(value, list) and len(value) > _NUMBERS_IN_A_ROW:
        starts = range(0, len(value), _NUMBERS_IN_A_ROW)
        value = _by_rows([(value[at : at + _NUMBERS_IN_A_ROW], "") for at in starts])
    return _value(value, _origin(item))


def _example(draft: Draft) -> Table:
    inputs = _table()
    if draft.invented:
        _explain(
            inputs, "These values are made up. Replace them with those of the paper's example."
        )
    for item in draft.inputs:
        inputs.add(item.name, _input(item))
    paper = _table("The figures that the paper prints, in quotes so that every digit counts.")
    for quantity in islice(draft.quantities, 1):
        _explain(paper, f'{quantity.name} = {{ value = "1.230", place = "Table 1" }}')
    return _table().add("name", _EXAMPLE).add("inputs", inputs).add("paper", paper)


def _sweep(draft: SweepDraft) -> Table:
    sweep = _table("For --sweep N. Set the ranges that the method is meant for.")
    sweep.add("like", _EXAMPLE)
    if draft.sizes:
        sweep.add("sizes", _value(draft.sizes))
    inputs = _table()
    for name, spec in draft.inputs.items():
        inputs.add(name, _value(spec))
    return sweep.add("inputs", inputs)


def case_text(draft: Draft) -> str:
    case = tomlkit.document()
    case.update(format=FORMAT, title=draft.title)
    case["citations"] = _value([], 'The paper first, as in ["Author. Title. Journal, year."]')
    case["assumptions"] = _value([], "What you had to choose or recover")
    case["original"] = _original(draft)
    case["examples"] = [_example(draft)]
    if draft.quantities and any(isinstance(spec, dict) for spec in draft.sweep.inputs.values()):
        case["sweeps"] = [_sweep(draft.sweep)]
    if draft.draws:
        picture = _table("For the page that --html writes.")
        picture.update(title="The screen", example=_EXAMPLE)
        _add_listing(picture, draft)
        case["pictures"] = [picture]
    return tomlkit.dumps(case)


def _noted(code: str, note: str) -> str:
    return f"{code}  # {_short(note)}" if _short(note) else code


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
