"""GET@ and PUT@ keep a picture in the bytes of a numeric array."""

from collections.abc import Iterator
from itertools import islice, product
from typing import TYPE_CHECKING, Any

from asprinted.errors import BasicError, Code

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

_FORMATS = {"%": (2, "mki", "cvi"), "!": (4, "mks", "cvs"), "#": (8, "mkd", "cvd")}


class Images:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine

    def _slots(self, name: str, start: tuple[int, ...]) -> Iterator[tuple[list[Any], int]]:
        """The elements in the order of the machine's memory: the first subscript runs fastest."""
        variables, base = self._machine.variables, self._machine.context.base
        if name[-1] == "$":
            raise BasicError(Code.TYPE_MISMATCH, "a picture needs a numeric array")
        if start:
            variables.slot(name, *start)
        if name not in variables.bounds:
            raise BasicError(Code.ILLEGAL_CALL, f"{name} is not an array")
        bounds = variables.bounds[name]
        array = variables.array(name, len(bounds))
        for reverse in product(*(range(base, bound + 1) for bound in reversed(bounds))):
            if reverse >= start[::-1]:
                row = array
                for index in reverse[:0:-1]:
                    row = row[index]
                yield row, reverse[0]

    def store(self, data: bytes, name: str, *start: int) -> None:
        size, _, unpack = _FORMATS.get(name[-1], _FORMATS["%"])
        count = -(-len(data) // size)
        slots = list(islice(self._slots(name, start), count))
        if len(slots) < count:
            raise BasicError(Code.ILLEGAL_CALL, f"the picture needs {count} elements of {name}")
        data, value = data.ljust(count * size, b"\0"), getattr(self._machine.arithmetic, unpack)
        for number, (row, index) in enumerate(slots):
            row[index] = value(data[number * size : (number + 1) * size])

    def load(self, name: str, *start: int) -> bytes:
        slots = list(self._slots(name, start))
        pack = getattr(self._machine.arithmetic, _FORMATS[name[-1]][1])
        return b"".join(pack(row[index]) for row, index in slots)
