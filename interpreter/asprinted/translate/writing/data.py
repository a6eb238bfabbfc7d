"""DATA as a list, and what READ must do to an item."""

from itertools import groupby

from asprinted.compiler.ir import Kind
from asprinted.translate.helpers.asking import as_text, datum
from asprinted.translate.program import model as m
from asprinted.translate.program.model import Program
from asprinted.translate.structure.layout import INDENT, WIDTH
from asprinted.translate.writing.expressions import number_literal
from asprinted.translate.writing.strings import columns, quote


def _number(text: str) -> float | None:
    try:
        return datum(text)
    except ValueError:
        return None


class DataText:
    """An item is a number unless a string may be read from it and would not get its very text."""

    def __init__(self, program: Program) -> None:
        self._items = program.data
        self._has_strings = m.Helper(Kind.STRING, "next", (m.DATA,)) in program.parts()
        kept = [self._is_number(item.text) for item in self._items]
        texts = [item.text for item, number in zip(self._items, kept, strict=True) if not number]
        # The functions that turn any item into a string, and into a number. Empty if it is one.
        self.to_text = "str" if any(kept) else ""
        self.to_number = "float" if texts else ""
        if not all(float_agrees(text) for text in texts):
            self.to_number = "datum"
        if program.data_is_open and self._has_strings:
            self.to_text, self.to_number = "typed", "datum"

    def _is_number(self, text: str) -> bool:
        number = _number(text)
        if number is None or not self._has_strings:
            return number is not None
        return str(_as_listed(number)) == text.strip()

    def _literal(self, text: str) -> str:
        if self._is_number(text):
            return number_literal(datum(text)).text
        try:
            return quote(as_text(text).replace("¥", "\\")).text
        except ValueError:
            return "None"  # reading it is a syntax error

    def rows(self) -> list[str]:
        """Each DATA statement starts a row, whatever the formatter would prefer."""
        rows = ["# fmt: off", "DATA = ["]
        for line, items in groupby(self._items, lambda item: item.line):
            note = f"  # line {line}" if line else "  # supplied"
            row = INDENT
            for item in items:
                literal = self._literal(item.text) + ","
                if row.strip() and columns(row + literal + note) >= WIDTH:
                    rows.append(row.rstrip() + note)
                    row, note = INDENT, ""
                row += literal + " "
            rows.append(row.rstrip() + note)
        return [*rows, "]", "# fmt: on"]


def _as_listed(number: float) -> float:
    """The value as the list holds it."""
    return int(number) if number_literal(number).text.lstrip("-").isdigit() else number


def float_agrees(text: str) -> bool:
    """Whether Python's `float` reads an item as BASIC does, or refuses it as BASIC does."""
    try:
        return float(text.strip().strip('"')) == _number(text)
    except ValueError:
        return _number(text) is None
