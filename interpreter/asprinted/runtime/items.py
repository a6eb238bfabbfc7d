"""Read the comma-separated items of a DATA statement or a typed answer."""

import re
from typing import Any

from asprinted.runtime.numbers import Numbers

_ITEM = re.compile(rb'((?:[ \t]*"[^"]*"?)?[^,]*)(,?)')
_BLANKS = b" \t\n"


def split_items(text: bytes) -> list[bytes]:
    items, at = [], 0
    while found := _ITEM.match(text, at):
        items.append(found[1])
        at = found.end()
        if not found[2]:
            break
    return items


def leading_value(numbers: Numbers, item: bytes, kind: str) -> tuple[Any, bytes]:
    """The value of this kind that an item starts with, and what is left over."""
    item = item.lstrip(_BLANKS)
    if kind == "$":
        if not item.startswith(b'"'):
            return item.rstrip(_BLANKS)[:255], b""
        text, _, rest = item[1:].partition(b'"')
        return text[:255], rest.strip(_BLANKS)
    have, value, end = numbers.arithmetic.scan(item, double=kind == "#")
    return numbers.convert((have, value), kind), item[end:].strip(_BLANKS)


def item_value(numbers: Numbers, item: bytes, kind: str) -> Any:
    """The item as a value of the kind, or None if it is not one."""
    value, rest = leading_value(numbers, item, kind)
    return None if rest else value
