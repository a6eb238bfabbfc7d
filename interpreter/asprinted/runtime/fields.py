"""FIELD, and the statements that change a string in place: LSET, RSET and MID$.

FIELD ties a variable to part of a random file's buffer. The variable still holds plain bytes,
which are replaced whenever the buffer changes. The tie lasts only while the variable holds the
very object that was put there, so an ordinary assignment cuts it at no cost.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from asprinted.errors import BasicError, Code
from asprinted.runtime.variables import Variables

Key = tuple[Any, ...]  # a name and its subscripts


class _View(bytes):
    """Bytes that are never shared, as Python shares the short ones."""


@dataclass
class _Tie:
    buffer: bytearray
    part: slice
    value: bytes = b""

    def refresh(self) -> bytes:
        self.value = _View(self.buffer[self.part])
        return self.value


class Fields:
    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._ties: dict[Key, _Tie] = {}
        self._buffer = bytearray()
        self._offset = 0

    def begin(self, buffer: bytearray) -> None:
        self._buffer = buffer
        self._offset = 0

    def bind(self, key: Key, width: int) -> bytes:
        start, self._offset = self._offset, self._offset + width
        if self._offset > len(self._buffer):
            detail = f"the record holds {len(self._buffer)} bytes"
            raise BasicError(Code.FIELD_OVERFLOW, detail)
        tie = self._ties[key] = _Tie(self._buffer, slice(start, self._offset))
        return tie.refresh()

    def refresh(self, buffer: bytearray) -> None:
        variables = self._variables
        for key, tie in list(self._ties.items()):
            if tie.buffer is not buffer:
                continue
            del self._ties[key]
            if tie.part.stop > len(buffer) or (key[1:] and key[0] not in variables.bounds):
                continue
            with suppress(BasicError, KeyError):  # it has been erased
                container, index = variables.slot(*key)
                if container[index] is tie.value:
                    container[index] = tie.refresh()
                    self._ties[key] = tie

    def _store(self, key: Key, old: bytes, new: bytes) -> bytes:
        tie = self._ties.get(key)
        if tie is None or tie.value is not old:
            return new
        tie.buffer[tie.part] = new
        self.refresh(tie.buffer)
        return tie.value

    def align(self, key: Key, old: bytes, text: bytes, right: bool) -> bytes:
        text = text[: len(old)]
        return self._store(key, old, text.rjust(len(old)) if right else text.ljust(len(old)))

    def overwrite(
        self, key: Key, old: bytes, start: int, length: int, text: bytes, overlaps: bool
    ) -> bytes:
        if not length:
            return old
        if start > len(old):
            raise BasicError(Code.ILLEGAL_CALL, "MID$ cannot write past the end of the string")
        if overlaps and start > 1:  # copied from left to right, the start repeats
            text = old[: start - 1] * len(old)
        text = text[: min(length, len(old) - start + 1)]
        return self._store(key, old, old[: start - 1] + text + old[start - 1 + len(text) :])

    def swap(self, first: Key, second: Key) -> None:
        if self._ties:
            moved = {second: self._ties.pop(first, None), first: self._ties.pop(second, None)}
            self._ties.update({key: tie for key, tie in moved.items() if tie})
