"""Read the comma-separated items of a DATA statement or a typed answer."""

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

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


def item_value(machine: "Machine", item: bytes, kind: str) -> Any:
    """The item as a value of the kind, or None if it is not one."""
    item = item.lstrip(_BLANKS)
    if kind == "$":
        if not item.startswith(b'"'):
            return item.rstrip(_BLANKS)[:255]
        text, _, rest = item[1:].partition(b'"')
        return None if rest.strip(_BLANKS) else text[:255]
    have, value, end = machine.arithmetic.scan(item, double=kind == "#")
    return None if item[end:].strip(_BLANKS) else machine.numbers.convert((have, value), kind)
