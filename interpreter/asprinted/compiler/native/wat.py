"""Pieces of WebAssembly text, one instruction to a line.

A local's name ends in its type, as in `$add_s.a:f64`. So a piece needs no declarations, and can be
pasted into any function.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

FLOAT = "f64"
INT = "i64"
BOOL = "i32"
# Every function has a block of this name. Branching to it leaves the statement to Python.
GIVE_UP = "$give_up"

Types = tuple[str, ...]


class Code(NamedTuple):
    """Instructions that leave values of these types on the stack. None if they never finish."""

    text: str
    types: Types | None = ()


@dataclass(frozen=True)
class Cells:
    """Values in memory, which the subset reads and writes by subscript."""

    types: Types
    address: int
    stride: int = 8

    def __getitem__(self, index: Any) -> Any:
        raise NotImplementedError("only compiled code can reach its memory")

    def __setitem__(self, index: int, value: Any) -> None:
        raise NotImplementedError("only compiled code can reach its memory")


NEVER = Code(f"br {GIVE_UP}", None)


def lines(*parts: str) -> str:
    return "\n".join(part for part in parts if part)


def constant(value: object) -> Code:
    if isinstance(value, bool):
        return Code(f"i32.const {int(value)}", (BOOL,))
    if isinstance(value, int) and -(2**63) <= value < 2**63:
        return Code(f"i64.const {int(value)}", (INT,))
    if isinstance(value, float):
        return Code(f"f64.const {value!r}", (FLOAT,))
    if isinstance(value, tuple):
        return sequence(map(constant, value))
    raise TypeError(f"{value!r} is not a value of native code")


def sequence(parts: Iterable[Code]) -> Code:
    """One after another, as far as the first that never finishes."""
    text = ""
    types: Types = ()
    for part in parts:
        text = lines(text, part.text)
        if part.types is None:
            return Code(text, None)
        types += part.types
    return Code(text, types)


def apply(instructions: str, result: Types, *operands: Code) -> Code:
    given = sequence(operands)
    return given if given.types is None else Code(lines(given.text, instructions), result)


def as_float(value: Code) -> Code:
    return apply("f64.convert_i64_s", (FLOAT,), value) if value.types == (INT,) else value


def truth(value: Code) -> Code:
    if value.types == (FLOAT,):
        return apply("f64.const 0\nf64.ne", (BOOL,), value)
    if value.types == (INT,):
        return apply("i64.const 0\ni64.ne", (BOOL,), value)
    return value


def compare(relation: str, left: Code, right: Code) -> Code:
    """`relation` is eq, ne, lt, gt, le or ge."""
    if (FLOAT,) in (left.types, right.types):
        return apply(f"f64.{relation}", (BOOL,), as_float(left), as_float(right))
    kind = BOOL if left.types == (BOOL,) else INT
    signed = "" if relation in ("eq", "ne") else "_s"
    return apply(f"{kind}.{relation}{signed}", (BOOL,), left, right)


def result_of(types: Types | None) -> str:
    return f" (result {' '.join(types)})" if types else ""


def local_names(stem: str, types: Types) -> list[str]:
    if len(types) == 1:
        return [f"${stem}:{types[0]}"]
    return [f"${stem}.{index}:{kind}" for index, kind in enumerate(types)]


def get(stem: str, types: Types) -> Code:
    return Code(lines(*(f"local.get {name}" for name in local_names(stem, types))), types)


def put(stem: str, types: Types) -> str:
    """Instructions that take values off the stack into a local."""
    return lines(*(f"local.set {name}" for name in reversed(local_names(stem, types))))


def load(kind: str, address: int) -> Code:
    return Code(f"i32.const 0\n{kind}.load offset={address}", (kind,))


def store(address: int, value: Code) -> Code:
    kind = value.types[0] if value.types else INT
    return apply(f"{kind}.store offset={address}", (), Code("i32.const 0"), value)


def set_flag(address: int) -> Code:
    return Code(f"i32.const 0\ni32.const 1\ni32.store8 offset={address}")


def function(head: str, body: str) -> str:
    """`head` has the name, and any parameters and results. The locals are found in the body."""
    names = dict.fromkeys(re.findall(r"local\.(?:set|tee) (\$\S+)", body))
    declarations = lines(*(f"(local {name} {name[-3:]})" for name in names))
    return lines(f"(func {head}", declarations, body, ")")


def indented(text: str) -> str:
    rows, depth = [], 0
    for row in text.split("\n"):
        word = row.partition(" ")[0]
        depth -= word in ("end", "else", ")")
        rows.append("  " * depth + row)
        depth += word in ("block", "loop", "if", "else", "(func", "(module")
    return "\n".join(rows)
