"""Arrays lent to native code.

An array is copied to native memory once, and stays there between calls. In its place Python has a
`Loan`, which reads and writes single elements. When Python has used so many of them that lists
would have been quicker, the array comes back.
"""

from array import array
from collections.abc import Callable, Iterable
from itertools import chain
from math import prod
from typing import Any

from asprinted.compiler.ir import Kind
from asprinted.compiler.native import layout
from asprinted.numeric.formats import STRAYS
from asprinted.numeric.native.words import from_word, to_word
from asprinted.runtime.native.memory import Memory
from asprinted.runtime.variables import Variables, above_bound

# CPU seconds: to copy an element out and back, the same for a word, and to use one on loan.
_COPY = 0.07e-6
_COPY_WORD = 0.5e-6
_USE = 0.6e-6
_CHUNK = 4096


class Loan:
    def __init__(self, arrays: "Arrays", key: str, name: str, sizes: list[int]) -> None:
        self._arrays = arrays
        self.key = key
        self.sizes = sizes
        self.length = prod(sizes)
        self.start = 0  # in cells
        self._is_float = layout.is_float(name[-1], arrays.arithmetic)
        self._is_word = name[-1] == Kind.DOUBLE and not self._is_float
        self.cost = self.length * (_COPY_WORD if self._is_word else _COPY)
        self._lists: list[Any] | None = None  # once it is back
        self._copy: memoryview | None = None  # once native memory is gone

    def _cells(self) -> Any:
        if self._copy is not None:
            return self._copy
        memory = self._arrays.memory
        return memory.floats if self._is_float else memory.integers

    def copy_in(self, lists: list[Any]) -> bool:
        """False if the array holds a zero with stray bytes, or if memory runs out."""
        if not STRAYS.isdisjoint(map(type, self._flat(lists))):
            return False
        values = map(to_word, self._flat(lists)) if self._is_word else self._flat(lists)
        try:
            cells = array("d" if self._is_float else "q", values)
        except MemoryError:
            return False
        self._cells()[self.start : self.start + self.length] = cells
        return True

    def _flat(self, lists: Iterable[Any]) -> Iterable[Any]:
        for _ in self.sizes[1:]:
            lists = chain.from_iterable(lists)
        return lists

    def copy_out(self) -> None:
        """Outlive native memory. Lists take five times the room, so they wait until asked for."""
        cells = self._cells()[self.start : self.start + self.length]
        self._copy, self.start = memoryview(cells.tobytes()).cast(cells.format), 0

    def take_back(self) -> list[Any]:
        if self._lists is None:
            lists = self._values()
            for size in reversed(self.sizes[1:]):
                lists = [lists[at : at + size] for at in range(0, len(lists), size)]
            self._lists = self._arrays.scope[self.key] = lists
        return self._lists

    def _values(self) -> list[Any]:
        cells = self._cells()[self.start : self.start + self.length]
        values: list[Any] = []
        for at in range(0, self.length, _CHUNK):
            chunk = cells[at : at + _CHUNK]
            if chunk.tobytes().count(0) == chunk.nbytes:  # these can share one zero, as after DIM
                values += [chunk[0]] * len(chunk)
            else:
                values += map(from_word, chunk) if self._is_word else chunk.tolist()
        return values

    def __getitem__(self, index: int) -> Any:
        return self.read((index,))

    def __setitem__(self, index: int, value: Any) -> None:
        self.write((index,), value)

    def _cell(self, indexes: tuple[int, ...]) -> int | None:
        """Where an element is, or None if the array has come back."""
        self._arrays.wasted += _USE
        if self._arrays.wasted > self.cost + 20 * _USE:
            self.take_back()
        offset = 0
        for index, size in zip(indexes, self.sizes, strict=True):
            if index >= size:
                raise above_bound()
            offset = offset * size + index
        return self.start + offset if self._lists is None else None

    def _row(self, indexes: tuple[int, ...]) -> list[Any]:
        row = self.take_back()
        for index in indexes[:-1]:
            row = row[index]
        return row

    def read(self, indexes: tuple[int, ...]) -> Any:
        if len(indexes) < len(self.sizes):
            return _Row(self, indexes)
        cell = self._cell(indexes)
        if cell is None:
            return self._row(indexes)[indexes[-1]]
        value = self._cells()[cell]
        return from_word(value) if self._is_word else value

    def write(self, indexes: tuple[int, ...], value: Any) -> None:
        cell = self._cell(indexes)
        if cell is None or type(value) in STRAYS:
            self._row(indexes)[indexes[-1]] = value
        else:
            self._cells()[cell] = to_word(value) if self._is_word else value


class _Row:
    """A loan with its first subscripts given."""

    def __init__(self, loan: Loan, indexes: tuple[int, ...]) -> None:
        self._loan = loan
        self._indexes = indexes

    def __getitem__(self, index: int) -> Any:
        return self._loan.read((*self._indexes, index))

    def __setitem__(self, index: int, value: Any) -> None:
        self._loan.write((*self._indexes, index), value)


class Arrays:
    def __init__(
        self,
        variables: Variables,
        memory: Memory,
        arithmetic: str,
        may_spend: Callable[[float], bool],
    ) -> None:
        self._variables = variables
        self.scope = variables.scope
        self.memory = memory
        self.arithmetic = arithmetic
        self._may_spend = may_spend
        self._loans: list[Loan] = []
        self.wasted = 0.0  # in using elements on loan, since native code last ran

    def shapes(self, arrays: list[tuple[str, str, int]]) -> list[int] | None:
        """Lend the arrays of these keys, names and ranks. None if one cannot be lent now."""
        shapes: list[int] = []
        for key, name, rank in arrays:
            loan = self.scope.get(key)
            if isinstance(loan, list):
                loan = self._lend(key, name)
                if loan is None:
                    return None
            shapes += [8 * loan.start, *loan.sizes] if loan else [0] * (1 + rank)
        return shapes

    def _lend(self, key: str, name: str) -> Loan | None:
        loan = Loan(self, key, name, [bound + 1 for bound in self._variables.bounds[name]])
        if not self._may_spend(loan.cost):
            return None
        loan.start = self._first_gap(loan.length)
        self.memory.reach(8 * (loan.start + loan.length))
        if not loan.copy_in(self.scope[key]):
            return None
        self.scope[key] = loan
        self._loans.append(loan)
        return loan

    def _outstanding(self) -> list[Loan]:
        """The loans that have been neither taken back nor erased."""
        self._loans = [loan for loan in self._loans if self.scope.get(loan.key) is loan]
        return self._loans

    def _first_gap(self, length: int) -> int:
        start = layout.ARRAYS // 8
        for loan in sorted(self._outstanding(), key=lambda loan: loan.start):
            if loan.start - start >= length:
                break
            start = loan.start + loan.length
        return start

    def copy_all_out(self) -> None:
        for loan in self._outstanding():
            loan.copy_out()
