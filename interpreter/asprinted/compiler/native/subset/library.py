"""The functions compiled so far. A short one is pasted where it is used, and a long one called."""

import ast
import dataclasses
import inspect
import re
import struct
import textwrap
from collections.abc import Sequence
from functools import cache
from types import FunctionType, MethodType
from typing import Any, NamedTuple

from asprinted.compiler.native import wat
from asprinted.compiler.native.subset.expressions import (
    Expressions,
    Known,
    SubsetError,
    Value,
    code_of,
)
from asprinted.compiler.native.subset.intrinsics import INSTRUCTIONS, SUBSTITUTES
from asprinted.compiler.native.subset.statements import Statements
from asprinted.compiler.native.wat import FLOAT, GIVE_UP, NEVER, Cells, Code, Types, lines
from asprinted.numeric.subset import PYTHON_ONLY

_LONGEST_PASTED = 200  # instructions


class _Table(NamedTuple):
    values: Sequence[Any]
    cells: Cells
    data: str


def _definition(function: FunctionType) -> ast.FunctionDef:
    try:
        source = inspect.getsource(function)
    except OSError as error:
        raise SubsetError(f"the source of {function.__qualname__} is not installed") from error
    node = ast.parse(textwrap.dedent(source)).body[0]
    if not isinstance(node, ast.FunctionDef) or node.name != function.__name__:
        raise SubsetError(f"the source of {function.__qualname__} has changed")
    return node


_signature = cache(inspect.signature)


def _passed(value: Value) -> Value:
    """Numbers and pairs are passed when the code runs. A function is compiled anew for the rest."""
    if isinstance(value, Known):
        item = value.value
        if isinstance(item, int | float) and not isinstance(item, bool):
            return code_of(value)
        if type(item) is tuple and len(item) == 2:
            return code_of(value)
    return value


class Library:
    """Memory from `state` on holds the fields of one dataclass, and from `tables` on constants."""

    def __init__(self, state: int, tables: range) -> None:
        self._state = state
        self._free = tables
        self._uses: dict[object, Code] = {}
        self._labels: set[str] = set()
        self._functions: dict[str, str] = {}
        self._tables: dict[int, _Table] = {}

    def call(self, function: Any, *arguments: Value, **keywords: Value) -> Code:
        if isinstance(function, MethodType):
            return self.call(function.__func__, Known(function.__self__), *arguments, **keywords)
        arguments = tuple(map(_passed, arguments))
        given = wat.sequence(value for value in arguments if isinstance(value, Code))
        if given.types is None or function in PYTHON_ONLY:
            return NEVER
        if (function, given.types) in INSTRUCTIONS:
            instructions, result = INSTRUCTIONS[function, given.types]
            return wat.apply(instructions, (result,), given)
        function = SUBSTITUTES.get((function, given.types), function)
        if not isinstance(function, FunctionType):
            raise SubsetError(f"{function!r} of {given.types} is outside the subset")
        parameters: dict[str, Value] = {}
        for name, value in _signature(function).bind(*arguments, **keywords).arguments.items():
            parameters[name] = wat.sequence(value) if type(value) is tuple else _passed(value)
        for name, parameter in _signature(function).parameters.items():
            parameters.setdefault(name, _passed(Known(parameter.default)))
        shape = [v.types if isinstance(v, Code) else v for v in parameters.values()]
        key = function, *shape
        if key not in self._uses:
            self._uses[key] = self._compile(function, parameters)
        use = self._uses[key]
        if use.types is None:
            return NEVER
        passed = [value for value in parameters.values() if isinstance(value, Code)]
        return wat.apply(use.text, use.types, *passed)

    def _compile(self, function: FunctionType, parameters: dict[str, Value]) -> Code:
        """Instructions that take the arguments off the stack, and leave the result."""
        label = function.__name__.strip("_")
        while label in self._labels:
            label += "'"
        self._labels.add(label)
        names, entry = dict(parameters), ""
        takes: Types = ()
        for name, value in parameters.items():
            if isinstance(value, Code) and value.types:
                names[name] = wat.get(f"{label}.{name}", value.types)
                entry = lines(wat.put(f"{label}.{name}", value.types), entry)
                takes += value.types
        body = Statements(Expressions(self, function, label, names)).body(
            _definition(function).body
        )
        if body.types is None or body.text.count("\n") < _LONGEST_PASTED:
            return Code(lines(entry, body.text), body.types)
        # A called function has one more result, which says whether it gave up.
        gets = lines(*(f"local.get {index}" for index in range(len(takes))))
        done = lines(f"block {GIVE_UP}", gets, entry, body.text, "i32.const 0", "return", "end")
        zeros = lines(*(f"{kind}.const 0" for kind in body.types), "i32.const 1")
        head = f"${label} (param {' '.join(takes)}){wat.result_of((*body.types, wat.BOOL))}"
        self._functions[label] = wat.function(head, lines(done, zeros))
        return Code(f"call ${label}\nbr_if {GIVE_UP}", body.types)

    def table(self, values: Sequence[Any]) -> Cells:
        if id(values) not in self._tables:
            rows = [row if isinstance(row, tuple) else (row,) for row in values]
            types = wat.constant(rows[0]).types or ()
            form = "<" + "".join("d" if kind == FLOAT else "q" for kind in types)
            data = b"".join(struct.pack(form, *row) for row in rows)
            if len(data) > len(self._free):
                raise SubsetError("the tables of constants do not fit their part of memory")
            cells = Cells(types, self._free.start, 8 * len(types))
            self._free = self._free[len(data) :]
            text = f'(data (i32.const {cells.address}) "\\{data.hex(chr(92))}")'
            self._tables[id(values)] = _Table(values, cells, text)
        return self._tables[id(values)].cells

    def field(self, owner: object, name: str) -> Cells | None:
        if dataclasses.is_dataclass(owner):
            for index, field in enumerate(dataclasses.fields(owner)):
                if field.name == name:
                    return Cells(wat.constant(field.default).types or (), self._state + 8 * index)
        return None

    def needed_by(self, text: str) -> str:
        """The functions and tables that some code uses."""
        pieces = [text]
        seen = set()
        for piece in pieces:
            for label in re.findall(r"call \$(\S+)", piece):
                if label not in seen:
                    seen.add(label)
                    pieces.append(self._functions[label])
        tables = [
            table.data
            for table in self._tables.values()
            if any(f"load offset={table.cells.address}\n" in piece for piece in pieces)
        ]
        return lines(*pieces[1:], *tables)
