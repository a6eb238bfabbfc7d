"""GET@ and PUT@ keep a picture in the bytes of a numeric array."""

from collections.abc import Callable, Iterator
from itertools import islice, product
from typing import Any

from asprinted.errors import BasicError, Code
from asprinted.numeric.base import Arithmetic
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.variables import Variables


class Images:
    def __init__(
        self, program: CurrentProgram, variables: Variables, arithmetic: Arithmetic
    ) -> None:
        self._program = program
        self._variables = variables
        self._arithmetic = arithmetic

    def _format(self, name: str) -> tuple[int, Callable[[Any], bytes], Callable[[bytes], Any]]:
        """The size of an element, and how it is packed and unpacked."""
        arithmetic = self._arithmetic
        if name[-1] == "!":
            return 4, arithmetic.mks, arithmetic.cvs
        if name[-1] == "#":
            return 8, arithmetic.mkd, arithmetic.cvd
        return 2, arithmetic.mki, arithmetic.cvi

    def _slots(self, name: str, start: tuple[int, ...]) -> Iterator[tuple[list[Any], int]]:
        """The elements in the order of the machine's memory: the first subscript runs fastest."""
        variables, base = self._variables, self._program.context.base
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
        size, _, unpack = self._format(name)
        count = -(-len(data) // size)
        slots = list(islice(self._slots(name, start), count))
        if len(slots) < count:
            raise BasicError(Code.ILLEGAL_CALL, f"the picture needs {count} elements of {name}")
        data = data.ljust(count * size, b"\0")
        for number, (row, index) in enumerate(slots):
            row[index] = unpack(data[number * size : (number + 1) * size])

    def load(self, name: str, *start: int) -> bytes:
        slots = list(self._slots(name, start))
        _, pack, _ = self._format(name)
        return b"".join(pack(row[index]) for row, index in slots)
