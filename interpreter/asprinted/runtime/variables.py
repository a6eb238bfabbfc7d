"""Variables and arrays: their defaults, declarations, and values for the outside."""

import math
import re
from collections.abc import Container
from itertools import starmap
from typing import Any

from asprinted import limits
from asprinted.compiler.python.names import array_name
from asprinted.errors import BasicError, Code, OutOfMemoryError
from asprinted.numeric.base import Arithmetic
from asprinted.runtime.program import CurrentProgram

_UNDECLARED_BOUND = 10
_ROW_COST = 8  # a Python list costs as much as this many elements


def _bad_subscript(detail: str) -> BasicError:
    return BasicError(Code.SUBSCRIPT, detail)


def above_bound() -> BasicError:
    return _bad_subscript("a subscript is above the array's bound")


class _Index(dict[float, int]):
    """A subscript as a list index. It remembers the whole ones, which makes them one look-up."""

    def __init__(self, program: CurrentProgram, arithmetic: Arithmetic) -> None:
        self._program = program
        self._arithmetic = arithmetic
        program.listeners.append(self.clear)

    def __missing__(self, subscript: float) -> int:
        index = self._arithmetic.s_to_i(subscript)
        if index < 0:
            raise BasicError(self._program.dialect.negative_subscript, "a subscript is negative")
        if index < self._program.context.base:
            raise _bad_subscript("subscripts start at 1 after OPTION BASE 1")
        if index == subscript:
            self[subscript] = index
        return index


class _Undeclared:
    """Stands for an array until its first use declares it."""

    def __init__(self, variables: "Variables", name: str, rank: int) -> None:
        self._variables = variables
        self._name = name
        self._rank = rank

    def _array(self, index: int) -> list[Any]:
        array = self._variables.array(self._name, self._rank)
        if index >= len(array):
            raise _bad_subscript(f"{self._name} has no DIM, so its bound is {_UNDECLARED_BOUND}")
        return array

    def __getitem__(self, index: int) -> Any:
        return self._array(index)[index]

    def __setitem__(self, index: int, value: Any) -> None:
        self._array(index)[index] = value


class Variables:
    """`scope` holds the variables that exist, and is the globals of compiled code.

    `defaults` stands behind it, where Python's built-ins would. It holds the values of the
    variables that do not exist yet, and the services.
    """

    def __init__(self, program: CurrentProgram, arithmetic: Arithmetic) -> None:
        self._program = program
        self._arithmetic = arithmetic
        self.defaults: dict[str, Any] = {}
        self.scope: dict[str, Any] = {"__builtins__": self.defaults}
        self._zeros = {"%": 0, "!": 0.0, "#": arithmetic.zero_d, "$": b""}
        self.index = _Index(program, arithmetic)
        self.bounds: dict[str, tuple[int, ...]] = {}  # of each declared array
        self._base_given = False

    def default(self, name: str) -> Any:
        """What a name in generated code means before the program has set it."""
        if name[-1] != ")":
            return self._zeros[name[-1]]
        name, _, rank = name[:-1].partition("(")
        return _Undeclared(self, name, int(rank))

    def names(self) -> set[str]:
        """The variables that exist. An array's name ends in `()`."""
        return {_without_rank(name) for name in self.scope if name[0].isupper()}

    def clear(self, keep: Container[str] = ()) -> None:
        self._base_given = False
        for name in list(self.scope):
            if name[0].isupper() and _without_rank(name) not in keep:
                del self.scope[name]
        self.bounds = {name: bounds for name, bounds in self.bounds.items() if name + "()" in keep}

    def require(self, first: str, second: str) -> None:
        """Microsoft's SWAP makes its first variable if need be, and refuses to make its second."""
        self.scope.setdefault(first, self._zeros[first[-1]])
        if second not in self.scope:
            self.scope[second] = self._zeros[second[-1]]
            raise BasicError(Code.ILLEGAL_CALL, f"{second} has not been given a value")

    # Arrays

    def set_base(self, base: int) -> None:
        context = self._program.context
        if base == context.base:
            refused = self._base_given and self._program.dialect.base_once
        else:
            refused = bool(self._base_given or self.bounds or context.base)
        if refused:
            raise BasicError(Code.DUPLICATE_DEFINITION, "OPTION BASE comes once, before any array")
        self._base_given = True
        self._program.change(context._replace(base=base))

    def dimension(self, name: str, *bounds: int) -> None:
        if min(bounds) < 0:
            raise BasicError(self._program.dialect.negative_subscript, "a bound is negative")
        if name in self.bounds:
            raise BasicError(Code.DUPLICATE_DEFINITION, f"{name} is already an array")
        if min(bounds) < self._program.context.base:
            raise _bad_subscript("bounds start at 1 after OPTION BASE 1")
        if sum(starmap(_cost, [(name, bounds), *self.bounds.items()])) > limits.ARRAY_ELEMENTS:
            most = limits.ARRAY_ELEMENTS // limits.ELEMENT_WEIGHTS.get(name[-1], 1)
            raise OutOfMemoryError(f"arrays are limited to {most:,} elements of this type in all")
        self.scope[array_name(name, len(bounds))] = _filled(bounds, self._zeros[name[-1]])
        self.bounds[name] = bounds

    def erase(self, name: str) -> None:
        if name not in self.bounds:
            raise BasicError(Code.ILLEGAL_CALL, f"{name} is not an array")
        del self.scope[array_name(name, len(self.bounds.pop(name)))]

    def array(self, name: str, rank: int) -> list[Any]:
        """An array's nested lists, declaring it if this is its first use."""
        if name not in self.bounds:
            self.dimension(name, *[_UNDECLARED_BOUND] * rank)
        if rank != len(self.bounds[name]):
            raise _bad_subscript(f"{name} takes {len(self.bounds[name])} subscripts, not {rank}")
        array = self.scope[array_name(name, rank)]
        lists: list[Any] = array if isinstance(array, list) else array.take_back()  # on loan
        return lists

    def slot(self, name: str, *subscripts: int) -> tuple[Any, Any]:
        """The container of a variable or element, and its key there."""
        if not subscripts:
            return self.scope, name
        row = self.array(name, len(subscripts))
        indexes = [self.index[subscript] for subscript in subscripts]
        if any(index > bound for index, bound in zip(indexes, self.bounds[name], strict=True)):
            raise above_bound()
        for index in indexes[:-1]:
            row = row[index]
        return row, indexes[-1]

    def search(self, name: str, wanted: int, start: int | None = None, step: int = 1) -> int:
        """N88-BASIC's SEARCH: the first subscript that holds a value, or -1."""
        start = self._program.context.base if start is None else start
        if len(self.bounds.get(name, ())) != 1 or start < 0 or step < 1:
            raise BasicError(Code.ILLEGAL_CALL, "SEARCH takes an array of one dimension")
        array = self.array(name, 1)
        return next((at for at in range(start, len(array), step) if array[at] == wanted), -1)

    # For the outside

    def export(self, kind: str, value: Any) -> int | float | str:
        """A value as Python's own."""
        if kind == "$":
            return self._program.charset.decode(value)
        if kind == "%":
            return int(value)
        return float(self._arithmetic.d_to_float(value) if kind == "#" else value) + 0.0

    def export_array(self, name: str) -> list[Any]:
        def export(item: Any) -> Any:
            return [*map(export, item)] if type(item) is list else self.export(name[-1], item)

        return [*map(export, self.array(name, len(self.bounds[name])))]

    def for_drawing(self, reference: str) -> float | bytes:
        """The variable that a DRAW string names."""
        found = re.fullmatch(r"([A-Z][A-Z0-9.]*[%!#$]?)(?:\((\d{1,5}(?:,\d{1,5})*)\))?", reference)
        if not found:
            raise BasicError(Code.ILLEGAL_CALL, f"{reference} is not a variable")
        name = self._program.context.full_name(found[1])
        if found[2]:
            row, index = self.slot(name, *map(int, found[2].split(",")))
            value = row[index]
        else:
            value = self.scope.get(name, self._zeros[name[-1]])
        return value if isinstance(value, bytes) else float(self.export(name[-1], value))


def _without_rank(name: str) -> str:
    return re.sub(r"\(\d+", "(", name)


def _cost(name: str, bounds: tuple[int, ...]) -> int:
    sizes = [bound + 1 for bound in bounds]
    rows = sum(math.prod(sizes[:depth]) for depth in range(len(sizes)))
    return math.prod(sizes) * limits.ELEMENT_WEIGHTS.get(name[-1], 1) + _ROW_COST * rows


def _filled(bounds: tuple[int, ...], zero: object) -> list[Any]:
    if len(bounds) == 1:
        return [zero] * (bounds[0] + 1)
    return [_filled(bounds[1:], zero) for _ in range(bounds[0] + 1)]
