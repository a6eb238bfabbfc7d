"""The control stack: the open FOR and WHILE loops, and the GOSUBs that have not returned."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from asprinted import limits
from asprinted.dialects import Dialect
from asprinted.errors import BasicError, Code, OutOfMemoryError
from asprinted.numeric.base import Arithmetic


@dataclass(slots=True)
class ForFrame:
    closer: int
    counter: str
    limit: float
    step: float
    body: int


@dataclass(slots=True)
class WhileFrame:
    closer: int
    position: int


Frame = ForFrame | WhileFrame | int  # a GOSUB's frame is the position to return to


class Stack:
    def __init__(
        self,
        scope: dict[str, Any],
        arithmetic: Arithmetic,
        dialect: Dialect,
        assigned: Callable[[str, tuple[int, ...], float], None] | None,
    ) -> None:
        """`assigned` hears of each new value of a counter."""
        self.frames: list[Frame] = []
        self._scope = scope
        self._arithmetic = arithmetic
        self._one_next = dialect.one_next
        self._assigned = assigned

    def _push(self, frame: Frame) -> None:
        if len(self.frames) >= limits.STACK_DEPTH:
            raise OutOfMemoryError(f"GOSUBs and loops are nested {limits.STACK_DEPTH:,} deep")
        self.frames.append(frame)

    def _loops(self) -> Iterator[tuple[int, ForFrame | WhileFrame]]:
        """The loops begun since the last GOSUB, innermost first, each with its index."""
        for index in reversed(range(len(self.frames))):
            frame = self.frames[index]
            if isinstance(frame, int):
                return
            yield index, frame

    # FOR

    def enter_for(
        self, start: float, limit: float, step: float, name: str, body: int, closer: int, past: int
    ) -> int:
        for index, frame in self._loops():
            if isinstance(frame, ForFrame) and frame.body == body:  # left by GOTO, and begun again
                del self.frames[index:]
                break
        self._scope[name] = start
        if self._assigned:
            self._assigned(name, (), start)
        if (step > 0 and start > limit) or (step < 0 and start < limit):
            return past
        self._push(ForFrame(closer, name, limit, step, body))
        return body

    def next(self, closer: int, name: str | None) -> int | None:
        """Step a loop. Return the position of its body, or None if it is done."""
        frame = self.frames[-1] if self.frames else None
        if (
            type(frame) is not ForFrame
            or frame.closer != closer
            or (name and name != frame.counter)
        ):
            frame = self._unwind(closer, name)
        name, step = frame.counter, frame.step
        before = self._scope[name]
        value: float = before + step
        # Small whole numbers add exactly in every arithmetic, and most counters are such.
        if before % 1.0 or step % 1.0 or not -32768.0 <= value <= 32767.0:
            if name[-1] == "%":
                value = self._arithmetic.s_to_i(value)
            else:
                value = self._arithmetic.add_s(before, step)
        self._scope[name] = value
        if self._assigned:
            self._assigned(name, (), value)
        if (step > 0.0 and value > frame.limit) or (step < 0.0 and value < frame.limit):
            self.frames.pop()
            return None
        return frame.body

    def _unwind(self, closer: int, name: str | None) -> ForFrame:
        """Drop the loops inside the one that a NEXT steps, and return that one's frame."""
        named = [
            (index, frame)
            for index, frame in self._loops()
            if isinstance(frame, ForFrame) and name in (None, frame.counter)
        ]
        found = [(index, frame) for index, frame in named if frame.closer == closer]
        if not (found or self._one_next):
            found = named
        if not found:
            raise BasicError(Code.NEXT_WITHOUT_FOR)
        index, frame = found[0]
        del self.frames[index + 1 :]
        return frame

    # WHILE

    def enter_while(self, position: int, closer: int) -> None:
        self.frames.append(WhileFrame(closer, position))

    def forget_while(self, closer: int) -> int | None:
        """Drop a loop and those inside it. Return the position of its WHILE, if it was open."""
        for index, frame in self._loops():
            if isinstance(frame, WhileFrame) and frame.closer == closer:
                del self.frames[index:]
                return frame.position
        return None

    def wend(self, closer: int) -> int:
        position = self.forget_while(closer)
        if position is None:
            raise BasicError(Code.WEND_WITHOUT_WHILE)
        return position

    # GOSUB

    def gosub(self, target: int, back: int) -> int:
        self._push(back)
        return target

    def go_back(self) -> int:
        while self.frames:
            frame = self.frames.pop()
            if isinstance(frame, int):
                return frame
        raise BasicError(Code.RETURN_WITHOUT_GOSUB)
