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
    position: int  # of its question
    group: int  # Inputs that are fed together share it.
    by_columns: bool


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


class _Pattern(NamedTuple):
    """What the repeats of a question share. Only numbers can make a vector."""

    position: int
    names: tuple[str, ...]
    texts: tuple[str | None, ...]  # None for a value that may vary
    steers: bool

    def is_like(self, other: "_Pattern") -> bool:
        """Whether they differ at most in an answer that steers, as Y and N do."""
        return self == other or (self.steers and other.steers and self[:2] == other[:2])


class _Cycle(NamedTuple):
    length: int = 1
    repeats: int = 1
    last_differs: bool = False  # in the answer to "Any more?"


def _cycle(patterns: Sequence[_Pattern], start: int) -> _Cycle:
    """The cycle from `start` that covers most questions. One with no vector would not repeat."""
    best = _Cycle()
    for length in range(1, min(_LONGEST_CYCLE, (len(patterns) - start) // 2) + 1):
        first = patterns[start : start + length]
        end = start + length
        while patterns[end : end + length] == first:
            end += length
        following = patterns[end : end + length]
        like = len(following) == length and all(map(_Pattern.is_like, first, following))
        repeats = (end - start) // length + like
        varies = any(None in pattern.texts for pattern in first)
        if varies and repeats > 1 and length * repeats > best.length * best.repeats:
            best = _Cycle(length, repeats, like)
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
        self._groups = 0
        self.inputs: dict[str, Input] = {}

    def _origin(self, position: int, verb: str = "") -> str:
        words = verb or self._survey.prompt(position)
        return f"line {self._survey.line(position)}: {words}".removesuffix(": ")

    def _pattern(self, ask: Ask) -> _Pattern:
        texts: list[str | None] = []
        for item in ask.items:
            if _stands(item):
                texts.append(item.reply.text)
            elif self._survey.is_label(item.name):
                texts.append("")  # It may differ each time. The first is used for all.
            elif isinstance(_value(item), str):
                texts.append(item.reply.text)
            else:
                texts.append(None)
        position = self._survey.first_turns.get(ask.position, ask.position)
        names = tuple(item.name for item in ask.items)
        return _Pattern(position, names, tuple(texts), all(map(_stands, ask.items)))

    def _fields(self, items: Sequence[Item], ask: Ask, origin: str, *, split: bool) -> list[str]:
        """One value of a question as a template: for the rounds before the last, and for that."""
        first = items[0]
        if _stands(first):
            return [first.reply.text, items[-1].reply.text]
        name = fresh_name(first.name, self.inputs)
        value, ending = _shaped(items[:1] if self._survey.is_label(first.name) else items)
        if split and isinstance(value, list):
            value, ending = [_value(item) for item in items], ""
        is_count = not self._survey.counts.isdisjoint(first.name + mark for mark in ("", *"%!#"))
        variable = first.name + "()" if first.index else first.name
        self.inputs[name] = Input(
            name, value, variable, origin, is_count, ask.position, self._groups, bool(ending)
        )
        if split and isinstance(value, list):
            return [f"{{{name}.but_last}}", f"{{{name}.last}}"]
        return [f"{{{name}{ending}}}"] * 2

    def entries(self, asks: Sequence[Ask], verb: str = "") -> list[Entry]:
        patterns = [self._pattern(ask) for ask in asks]
        entries, start = [], 0
        while start < len(asks):
            length, repeats, last_differs = _cycle(patterns, start)
            self._groups += 1
            templates, last_round, origins = [], [], []
            for first in range(start, start + length):
                same = asks[first : start + length * repeats : length]
                origin = self._origin(same[0].position, verb)
                columns = zip(*(ask.items for ask in same), strict=True)
                fields = [self._fields(c, same[-1], origin, split=last_differs) for c in columns]
                templates.append(",".join(field[0] for field in fields))
                last_round.append(Entry([",".join(field[1] for field in fields)], origin))
                origins.append(origin)
            entries.append(Entry(templates, "; ".join(dict.fromkeys(origins))))
            entries += last_round if last_differs else []
            start += length * repeats
        return entries
