"""A case's `answers` or `data` as expressions in the inputs of a port."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind
from asprinted.errors import InputError
from asprinted.translate.helpers.asking import as_number, as_text, split_values
from asprinted.translate.helpers.ports import typed
from asprinted.translate.port.function import input_variable, python
from asprinted.translate.program.model import Form, number
from asprinted.translate.writing.data import float_agrees
from asprinted.verify.case.inputs import Feed, Inputs, expand

_FIELD = re.compile(r"\{\s*(\w+)(?:\.(\w+))?\s*\}")
_VECTOR_PARTS = ("", "T", "but_last")


@dataclass(frozen=True, eq=False)
class Piece:
    """One value of a template: a part of an input, or a fixed text."""

    text: str
    name: str = ""
    part: str = ""
    rank: int = 0  # of the input
    is_text: bool = False

    @property
    def repeats(self) -> bool:
        return self.rank > 0 and self.part in _VECTOR_PARTS

    def value(self) -> ir.Expr:
        """A number, a text, or a vector in the order of feeding."""
        whole = input_variable(self.name)
        if not self.name:
            return _fixed(self.text)
        if not self.rank:
            return input_variable(self.name, Kind.STRING if self.is_text else Kind.SINGLE)
        flat: ir.Expr = whole
        if self.rank > 1:
            flat = python(".ravel", whole, *[ir.constant("F")] * (self.part == "T"))
        match self.part:
            case "" | "T":
                return flat
            case "but_last":
                return python("np.delete", flat, number(-1))
            case "last":
                return python(".item", flat, number(-1), kind=Kind.SINGLE)
            case "columns" if self.rank > 1:
                return python("len", python(Form.ITEM, whole, number(0)), kind=Kind.SINGLE)
        return python("len", whole if self.part == "rows" else flat, kind=Kind.SINGLE)

    def as_kind(self, kind: Kind) -> ir.Expr:
        """The one value, for a string variable or for a numeric one."""
        if self.name:
            return converted(self.value(), kind)
        if kind is Kind.STRING:
            return ir.Const(kind, as_text(self.text).encode("cp932", "replace"))
        return number(as_number(self.text))

    def subscripts(self, repeat: int, inputs: Inputs) -> tuple[int, ...]:
        order = "F" if self.part == "T" else "C"
        found = np.unravel_index(repeat, np.shape(inputs[self.name]), order=order)  # type: ignore[call-overload]
        return tuple(map(int, found))


def converted(value: ir.Expr, kind: Kind) -> ir.Expr:
    if (kind is Kind.STRING) == (value.kind is Kind.STRING):
        return value
    return python("typed" if kind is Kind.STRING else "datum", value, kind=kind)


def _fixed(text: str) -> ir.Expr:
    try:
        if typed(as_number(text)) == text.strip():
            return number(as_number(text))
    except (ValueError, NotImplementedError):
        pass
    return ir.constant(as_text(text))


class Pieces:
    def __init__(self, feed: Feed, inputs: Inputs) -> None:
        self._feed = feed
        self._groups = [
            [[_piece(text, inputs) for text in split_values(template)] for template in group]
            for group in feed
        ]

    def lines(self, inputs: Inputs) -> Iterator[list[tuple[Piece, int]]]:
        """The pieces of each line that these inputs give, each with the number of its repeat."""
        for templates, group in zip(self._feed, self._groups, strict=True):
            for line in range(len(expand((templates,), inputs))):
                repeat, template = divmod(line, len(group))
                yield [(piece, repeat) for piece in group[template]]

    def to_number(self) -> str:
        """The function that reads any item of the list as a number. Empty if none is needed."""
        pieces = [piece for group in self._groups for line in group for piece in line]
        texts = [p.text for p in pieces if not p.name and p.value().kind is Kind.OTHER]
        if not all(map(float_agrees, texts)):
            return "datum"
        return "float" if texts or any(piece.is_text for piece in pieces) else ""

    def as_list(self) -> ir.Expr:
        """All the values, in the order of feeding."""
        items: list[ir.Expr] = []
        for group in self._groups:
            pieces = [piece for line in group for piece in line]
            values = [piece.value() for piece in pieces]
            if any(piece.repeats for piece in pieces):
                values = [
                    python(Form.SPLAT, python("in_turn", *values) if values[1:] else values[0])
                ]
            items += values
        return python(Form.LIST, *items)


def _piece(text: str, inputs: Inputs) -> Piece:
    found = _FIELD.fullmatch(text.strip())
    if found:
        value = inputs[found[1]]
        return Piece(text, found[1], found[2] or "", np.ndim(value), isinstance(value, str))
    if "{" in text:
        raise InputError(f"{text!r}: a translated port needs each input alone between commas")
    return Piece(text)
