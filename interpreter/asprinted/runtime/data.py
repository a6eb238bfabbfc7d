"""READ and RESTORE."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from asprinted.errors import BasicError, Code
from asprinted.runtime.items import leading_value, split_items
from asprinted.runtime.numbers import Numbers
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.setup import PlacedError, Warn
from asprinted.runtime.traps import Faults
from asprinted.syntax import tree as t

_DATA = re.compile("DATA", re.IGNORECASE)
_Item = tuple[int | None, bytes]  # the position of its DATA, or None if it was supplied


class Data:
    """Values supplied from outside fill the first blank DATA, or else follow the last DATA.

    As in Microsoft's source, a READ assigns what it can make of a faulty item before it fails,
    and a READ that fails uses up no item.
    """

    def __init__(
        self,
        program: CurrentProgram,
        numbers: Numbers,
        faults: Faults,
        supplied: Sequence[str] | None,
        warn: Warn,
    ) -> None:
        self._program = program
        self._numbers = numbers
        self._faults = faults
        self._supplied = supplied
        self._warn = warn
        self._origin: object = None
        self._values: dict[tuple[bytes, str], Any] = {}  # of the items read without a fault
        self.restore(0)

    def restore(self, position: int) -> None:
        if self._origin != (self._program.unit, position):
            self._origin = self._program.unit, position
            self._unread = self._read_on(position)
            self._items: list[_Item] = []
        self._used = self._at = 0
        self._fault: Exception | None = None

    def _statements(self, start: int) -> Iterator[tuple[int, str]]:
        for position, statement in self._program.outline.walk(start, _DATA):
            if isinstance(statement.node, t.Data) and not statement.joined:
                yield position, statement.node.text

    def _read_on(self, start: int) -> Iterator[_Item]:
        blank = None
        if self._supplied is not None:
            blank = next((at for at, text in self._statements(0) if not text.strip()), None)
            if blank is None and any(self._statements(0)):
                self._warn("no DATA is blank, so the supplied values follow the listing's own")
        encode = self._program.charset.encode
        supplied = ((None, encode(item)) for item in self._supplied or ())
        for position, text in self._statements(start):
            if self._supplied is None or text.strip():
                yield from ((position, item) for item in split_items(encode(text)))
            elif position == blank:
                yield from supplied
        if blank is None:
            yield from supplied

    def begin(self) -> None:
        self._at, self._fault = self._used, None

    def finish(self, whole: bool) -> None:
        if self._fault:
            raise self._fault
        if whole:
            self._used = self._at

    def read(self, kind: str) -> Any:
        if self._fault:
            raise self._fault
        if self._at == len(self._items):
            unread = next(self._unread, None)
            if unread is None:
                raise BasicError(Code.OUT_OF_DATA, self._why_out())
            self._items.append(unread)
        position, item = self._items[self._at]
        self._at += 1
        if (value := self._values.get((item, kind))) is not None:
            return value
        faults = self._faults.count
        value, rest = leading_value(self._numbers, item, kind)
        if rest:
            self._fault = self._not_a_value(position, item, kind)
        elif faults == self._faults.count:
            self._values[item, kind] = value
        return value

    def _not_a_value(self, position: int | None, item: bytes, kind: str) -> Exception:
        text = self._program.charset.decode(item).strip()
        wanted = "a string" if kind == "$" else "a number"
        if position is None:
            return BasicError(Code.SYNTAX, f"the supplied value {text!r} is not {wanted}")
        error = BasicError(Code.SYNTAX, f"the item {text!r} is not {wanted}")
        return PlacedError(error, position, blamed=True)

    def _why_out(self) -> str:
        if self._supplied is not None:
            return f"the {len(self._supplied)} supplied values are used up"
        if any(not text.strip() for _, text in self._statements(0)):
            return "a DATA statement is blank: supply its values with --data"
        return "READ has used every item"
