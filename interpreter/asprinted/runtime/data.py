"""READ and RESTORE."""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from asprinted.errors import BasicError, Code
from asprinted.runtime.items import leading_value, split_items
from asprinted.runtime.setup import PlacedError
from asprinted.syntax import tree as t

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

_DATA = re.compile("DATA", re.IGNORECASE)


class Data:
    """Values supplied from outside fill the first blank DATA, or else follow the last DATA.

    As in Microsoft's source, a READ assigns what it can make of a faulty item before it fails,
    and a READ that fails uses up no item.
    """

    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._origin: object = None
        self._values: dict[tuple[bytes, str], Any] = {}  # of the items read without a fault
        self.restore(0)

    def restore(self, position: int) -> None:
        if self._origin != (self._machine.unit, position):
            self._origin = self._machine.unit, position
            self._blocks = self._read_on(position)
            self._items: list[tuple[int | None, bytes]] = []
        self._used = self._at = 0
        self._fault: Exception | None = None
        self._position: int | None = None  # of the DATA being read, or None if it was supplied

    def _statements(self, start: int) -> Iterator[tuple[int, str]]:
        for position, statement in self._machine.unit.outline.walk(start, _DATA):
            if isinstance(statement.node, t.Data) and not statement.joined:
                yield position, statement.node.text

    def _read_on(self, start: int) -> Iterator[tuple[int | None, list[bytes]]]:
        machine = self._machine
        encode, supplied = machine.unit.charset.encode, machine.setup.data
        blank = None
        if supplied is not None:
            blank = next((at for at, text in self._statements(0) if not text.strip()), None)
            if blank is None and any(self._statements(0)):
                machine.warn("no DATA is blank, so the supplied values follow the listing's own")
        for position, text in self._statements(start):
            if supplied is None or text.strip():
                yield position, split_items(encode(text))
            elif position == blank:
                yield None, [encode(item) for item in supplied]
        if supplied is not None and blank is None:
            yield None, [encode(item) for item in supplied]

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
        while self._at == len(self._items):
            block = next(self._blocks, None)
            if block is None:
                raise BasicError(Code.OUT_OF_DATA, self._why_out())
            self._items += [(block[0], item) for item in block[1]]
        self._position, item = self._items[self._at]
        self._at += 1
        if (value := self._values.get((item, kind))) is not None:
            return value
        faults = self._machine.numbers.faults
        value, rest = leading_value(self._machine, item, kind)
        if rest:
            self._fault = self._not_a_value(item, kind)
        elif faults == self._machine.numbers.faults:
            self._values[item, kind] = value
        return value

    def _not_a_value(self, item: bytes, kind: str) -> Exception:
        text = self._machine.unit.charset.decode(item).strip()
        wanted = "a string" if kind == "$" else "a number"
        if self._position is None:
            return BasicError(Code.SYNTAX, f"the supplied value {text!r} is not {wanted}")
        error = BasicError(Code.SYNTAX, f"the item {text!r} is not {wanted}")
        return PlacedError(error, self._position, blamed=True)

    def _why_out(self) -> str:
        supplied = self._machine.setup.data
        if supplied is not None:
            return f"the {len(supplied)} supplied values are used up"
        if any(not text.strip() for _, text in self._statements(0)):
            return "a DATA statement is blank: supply its values with --data"
        return "READ has used every item"
