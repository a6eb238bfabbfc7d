"""One call of native code: pass it the run's state, and take the state back."""

import struct
from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

from asprinted import limits
from asprinted.compiler.context import Context
from asprinted.compiler.ir import Kind
from asprinted.compiler.native import layout
from asprinted.compiler.native.layout import FrameKind, site
from asprinted.numeric.formats import STRAYS
from asprinted.numeric.native.words import from_word, to_word
from asprinted.runtime.native.arrays import Arrays
from asprinted.runtime.native.memory import Memory
from asprinted.runtime.native.modules import Compiled
from asprinted.runtime.native.state import Interrupted, NativeState
from asprinted.runtime.stack import ForFrame, Frame, WhileFrame

# Native code comes back after this much work, for Python to look for Ctrl-C and the time limit.
FUEL = 3_000_000
# CPU seconds: what Python takes for a unit of work, and what a call costs.
_WORK = 0.15e-6
_CALL = 35e-6
_PASS_VARIABLE = 0.15e-6
_PASS_WORD = 0.5e-6

_FRAMES_PASSED = 24
_HEAD = struct.Struct("<7q")
_FRAME = struct.Struct("<qqqdd")
_OTHER_COUNTER = -2


class Outcome(NamedTuple):
    position: int
    gave_up: bool  # Python must run the statement there
    gain: float  # the time saved, or lost


class Session:
    def __init__(
        self, state: NativeState, context: Context, may_spend: Callable[[float], bool]
    ) -> None:
        self._state = state
        self._scope = state.variables.scope
        self._memory = Memory()
        self._arrays = Arrays(state.variables, self._memory, context.arithmetic, may_spend)
        fields = vars(state.arithmetic.generator).values()
        self._generator = struct.Struct(
            "<" + "".join("d" if type(x) is float else "q" for x in fields)
        )

    def run(self, code: Compiled, position: int) -> Outcome:
        function = self._memory.function(code)
        cost = _CALL + _PASS_VARIABLE * len(code.zeros) + _PASS_WORD * len(code.words)
        cost += self._arrays.wasted
        self._arrays.wasted = 0.0
        shapes = self._arrays.shapes(code.arrays)
        if shapes is None or not self._pass_variables(code):
            return Outcome(position, True, -cost)
        memory, frames = self._memory.bytes, self._state.stack.frames
        struct.pack_into(f"<{len(shapes)}q", memory, layout.SHAPES, *shapes)
        kept = self._pass_frames(code)
        room = min(layout.MOST_FRAMES, limits.STACK_DEPTH - kept)
        entry = code.region.entries[position]
        _HEAD.pack_into(memory, 0, entry, len(frames) - kept, room, FUEL, position, 0, 0)
        generator = vars(self._state.arithmetic.generator)
        self._generator.pack_into(memory, layout.GENERATOR, *generator.values())
        try:
            function()
        except KeyboardInterrupt:  # Python raises it before the call or after, never during it
            raise Interrupted(self._take_back(code, kept, cost).position) from None
        return self._take_back(code, kept, cost)

    def _take_back(self, code: Compiled, kept: int, cost: float) -> Outcome:
        memory, region = self._memory.bytes, code.region
        _, top, _, fuel, position, gave_up, drew = _HEAD.unpack_from(memory)
        self._take_variables(code)
        self._take_frames(code, kept, top)
        if drew:
            # Python will draw again the numbers of a statement that gave up.
            again = gave_up and position in region.draws
            place = layout.SAVED_GENERATOR if again else layout.GENERATOR
            generator = vars(self._state.arithmetic.generator)
            generator.update(
                zip(generator, self._generator.unpack_from(memory, place), strict=True)
            )
            self._state.rnd(0.0)  # this draws nothing, but gives any warning about RND
        if region.lines:
            flags = slice(layout.LINE_FLAGS, layout.LINE_FLAGS + len(region.lines))
            self._state.reached.update(dict.fromkeys(compress(region.lines, memory[flags]), True))
            memory[flags] = bytes(len(region.lines))
        return Outcome(position, bool(gave_up), (FUEL - fuel) * _WORK - cost)

    def _pass_variables(self, code: Compiled) -> bool:
        """False if one is a zero with stray bytes, which only Python can keep."""
        memory, names = self._memory.bytes, code.region.variables
        values = list(map(self._scope.get, names, code.zeros))
        if not STRAYS.isdisjoint(map(type, values)):
            return False
        for slot in code.words:
            values[slot] = to_word(int(values[slot]))
        code.cells.pack_into(memory, layout.VARIABLES, *values)
        exist = bytes(map(self._scope.__contains__, names))
        memory[layout.FLAGS : layout.FLAGS + len(names)] = exist
        return True

    def _take_variables(self, code: Compiled) -> None:
        memory, names = self._memory.bytes, code.region.variables
        values = list(code.cells.unpack_from(memory, layout.VARIABLES))
        for slot in code.words:
            values[slot] = from_word(values[slot])
        exist = memory[layout.FLAGS : layout.FLAGS + len(names)]
        self._scope.update(compress(zip(names, values, strict=True), exist))

    def _pass_frames(self, code: Compiled) -> int:
        """Pass the top of the stack. Return the number of frames below it, which Python keeps."""
        frames, rows = self._state.stack.frames, []
        for frame in frames[: -_FRAMES_PASSED - 1 : -1]:
            row = _frame_row(code, frame)
            if row is None:
                break
            rows.append(row)
        kept = len(frames) - len(rows)
        rows.append(_FRAME.pack(layout.MORE_BELOW if kept else layout.BOTTOM, 0, 0, 0, 0))
        data = b"".join(reversed(rows))
        self._memory.bytes[layout.FRAMES : layout.FRAMES + len(data)] = data
        return kept

    def _take_frames(self, code: Compiled, kept: int, top: int) -> None:
        frames, first = self._state.stack.frames, layout.FRAMES + layout.FRAME_SIZE
        rows = _FRAME.iter_unpack(self._memory.bytes[first : first + top * layout.FRAME_SIZE])
        frames[kept:] = [
            _frame_of(code, made_by, limit, step) if made_by >> 2 else frames[index]
            for index, (made_by, _, _, limit, step) in enumerate(rows, kept)
        ]

    def close(self) -> None:
        try:
            self._arrays.copy_all_out()
        finally:
            self._memory.close()


def _frame_row(code: Compiled, frame: Frame) -> bytes | None:
    """None for a loop that was begun before a DEFtype changed its counter."""
    entries = code.region.entries
    if isinstance(frame, ForFrame):
        loop = code.loops.get(frame.body)
        if loop and loop.counter.name != frame.counter:
            return None
        made_by = site(FrameKind.FOR, entries[frame.body] if loop else 0)
        counter = code.slots.get(frame.counter, _OTHER_COUNTER)
        return _FRAME.pack(made_by, frame.closer, counter, frame.limit, frame.step)
    if isinstance(frame, WhileFrame):
        entry = entries[frame.position] if frame.position in code.whiles else 0
        return _FRAME.pack(site(FrameKind.WHILE, entry), 0, 0, 0, 0)
    return _FRAME.pack(site(FrameKind.GOSUB, entries.get(frame, 0)), 0, 0, 0, 0)


def _frame_of(code: Compiled, made_by: int, limit: float, step: float) -> Frame:
    position = code.positions[made_by >> 2]
    if made_by & 3 == FrameKind.GOSUB:
        return position
    if made_by & 3 == FrameKind.WHILE:
        return WhileFrame(code.whiles[position], position)
    loop = code.loops[position]
    if loop.counter.kind is Kind.INTEGER:
        limit, step = int(limit), int(step)
    return ForFrame(loop.closer, loop.counter.name, limit, step, position)
