"""Turn the answers of one run into named inputs, and the templates that feed them."""

import keyword
import re
from collections.abc import Container, Sequence
from itertools import product
from typing import Any, NamedTuple

from asprinted.verify.scaffold.probe import Ask, Item
from asprinted.verify.scaffold.survey import Survey

_LONGEST_CYCLE = 64
_NUMBER = re.compile(r"[-+]?([0-9]{1,15}\.?[0-9]{0,17}|\.[0-9]{1,17})([eE][-+]?[0-9]{1,2})?")


class Input(NamedTuple):
    name: str
    value: Any
    variable: str
    origin: str  # For a comment: the line and the prompt.
    is_count: bool


class Entry(NamedTuple):
    """One item of `answers` or `data`: a template, or a group of them that repeats."""

    templates: list[str]
    origin: str


def fresh_name(words: str, taken: Container[str], fallback: str = "value") -> str:
    """A name that TOML and Python both take, and that is not taken."""
    stem = re.sub("[^a-z0-9]+", "_", words.lower()).strip("_")[:30].rstrip("_")
    stem = stem if re.match("[a-z]", stem) else fallback
    stem += "_" if keyword.iskeyword(stem) else ""
    name, count = stem, 1
    while name in taken:
        count += 1
        name = f"{stem.rstrip('_')}_{count}"
    return name


def _value(item: Item) -> int | float | str:
    text = item.reply.text.strip()
    if not _NUMBER.fullmatch(text) or (item.name.endswith("$") and re.match(r"0\d|\+", text)):
        return item.reply.text
    return int(text) if text.lstrip("+-").isdigit() else float(text)


def _stands(item: Item) -> bool:
    """Whether it is written into the template. Braces there would name an input."""
    return (item.reply.fixed or not item.name) and "{" not in item.reply.text


def _pattern(ask: Ask) -> tuple[object, ...]:
    """What repeats of a question share. Only numbers can make a vector."""
    return ask.position, *(
        (item.name, item.reply.text if _stands(item) or isinstance(_value(item), str) else None)
        for item in ask.items
    )


def _cycle(patterns: Sequence[object], start: int) -> tuple[int, int]:
    """The length and the repeats of the cycle from `start` that covers most questions."""
    best = (1, 1)
    for length in range(1, min(_LONGEST_CYCLE, (len(patterns) - start) // 2) + 1):
        end = start + length
        while end < len(patterns) and patterns[end] == patterns[end - length]:
            end += 1
        repeats = (end - start) // length
        if repeats > 1 and length * repeats > best[0] * best[1]:
            best = length, repeats
    return best


def _shaped(items: Sequence[Item]) -> tuple[Any, str]:
    """The repeats of one variable as a number, vector or matrix, and the field's ending."""
    values = [_value(item) for item in items]
    if len(values) == 1 or isinstance(values[0], str):
        return values[0], ""
    indices = [item.index for item in items]
    if all(len(index) == 2 for index in indices):
        rows, columns = (sorted({index[axis] for index in indices}) for axis in (0, 1))
        by_columns = [(row, column) for column, row in product(columns, rows)]
        if indices in (list(product(rows, columns)), by_columns) and rows[1:] and columns[1:]:
            cells = dict(zip(indices, values, strict=True))
            matrix = [[cells[row, column] for column in columns] for row in rows]
            return matrix, ".T" if indices == by_columns else ""
    return values, ""


class Feeder:
    """Gathers the `inputs` of the entries that it makes."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self.inputs: dict[str, Input] = {}

    def _origin(self, position: int, verb: str = "") -> str:
        words = verb or self._survey.prompt(position)
        return f"line {self._survey.line(position)}: {words}".removesuffix(": ")

    def _field(self, items: Sequence[Item], origin: str) -> str:
        if _stands(first := items[0]):
            return first.reply.text
        name = fresh_name(first.name, self.inputs)
        value, ending = _shaped(items)
        is_count = not self._survey.counts.isdisjoint(first.name + mark for mark in ("", *"%!#"))
        variable = first.name + ("()" if first.index else "")
        self.inputs[name] = Input(name, value, variable, origin, is_count)
        return f"{{{name}{ending}}}"

    def entries(self, asks: Sequence[Ask], verb: str = "") -> list[Entry]:
        patterns = [_pattern(ask) for ask in asks]
        entries, start = [], 0
        while start < len(asks):
            length, repeats = _cycle(patterns, start)
            items = [item for ask in asks[start : start + length] for item in ask.items]
            if all(_stands(item) or isinstance(_value(item), str) for item in items):
                length = repeats = 1  # With no vector in it, a group would not repeat.
            templates, origins = [], []
            for first in range(start, start + length):
                same = asks[first : start + length * repeats : length]
                origins.append(self._origin(same[0].position, verb))
                columns = zip(*(ask.items for ask in same), strict=True)
                templates.append(",".join(self._field(c, origins[-1]) for c in columns))
            entries.append(Entry(templates, "; ".join(dict.fromkeys(origins))))
            start += length * repeats
        return entries
