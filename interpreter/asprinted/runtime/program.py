"""The program in memory, and the context that its code is compiled for. A run may change both."""

from collections.abc import Callable

from asprinted.compiler.context import Context
from asprinted.compiler.unit import Unit
from asprinted.syntax.outline import DIRECT, Outline
from asprinted.textio.charsets import Charset


class CurrentProgram:
    def __init__(self, unit: Unit, context: Context) -> None:
        self.unit = unit
        self.context = context
        self.dialect = unit.dialect
        self.file_encoding = unit.charset.file_encoding
        # Each is called after a change, to drop what it keeps of the old program or context.
        self.listeners: list[Callable[[], None]] = []

    @property
    def outline(self) -> Outline:
        return self.unit.outline

    @property
    def charset(self) -> Charset:
        return self.unit.charset

    def line_number(self, position: int | None) -> int | None:
        """None for a direct command, and at the end."""
        line = None if position is None else self.outline.line(position)
        return line.number if line and line.number != DIRECT else None

    def change(self, context: Context, unit: Unit | None = None) -> None:
        """Go on with code compiled for another context or program."""
        if context != self.context or unit:
            self.context, self.unit = context, unit or self.unit
            for listener in self.listeners:
                listener()

    def set_types(self, mark: str, letters: str) -> None:
        self.change(self.context.with_type(mark, letters))

    def trace_on(self) -> None:
        self.change(self.context._replace(show_lines=True))

    def trace_off(self) -> None:
        self.change(self.context._replace(show_lines=False))

    def wider(self, charset: Charset | None) -> Charset:
        """Strings that outlive a change of program must still read as they did."""
        settled = self.charset.kanji or self.charset.name == self.file_encoding
        if charset and (charset.kanji or charset.borrowed) and not settled:
            return charset
        return self.charset

    def widen(self, charset: Charset) -> None:
        """Make room for characters that the program has not used so far. It can still go on."""
        if (wider := self.wider(charset)) != self.charset:
            self.change(self.context, Unit(self.unit.name, self.outline, wider))

    def expect_kanji(self) -> None:
        """A listing with no kanji of its own has met some, so the screen must be ready for them."""
        self.widen(Charset("shift-jis", yen=True))
