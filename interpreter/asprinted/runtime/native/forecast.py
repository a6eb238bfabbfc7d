"""How long the open FOR loops will still take. A long job can then go native near its start."""

from asprinted.compiler import ir
from asprinted.runtime.program import CurrentProgram
from asprinted.runtime.stack import ForFrame, Stack
from asprinted.runtime.variables import Variables

_OUTER_FRAMES = 6
_SHORTEST_WATCH = 0.002


class Forecast:
    def __init__(self, program: CurrentProgram, stack: Stack, variables: Variables) -> None:
        self._program = program
        self._stack = stack
        self._scope = variables.scope
        # By depth: a frame, and its counter and the time when it was first seen.
        self._watched: dict[int, tuple[ForFrame, float, float]] = {}
        self._runs_out: dict[int, bool] = {}
        program.listeners.append(self._runs_out.clear)

    def time_to_come(self, now: float) -> float:
        longest = 0.0
        for depth, frame in enumerate(self._stack.frames[:_OUTER_FRAMES]):
            if not isinstance(frame, ForFrame) or not frame.step:
                continue
            counter = self._scope.get(frame.counter, 0)
            seen, first, since = self._watched.get(depth, (None, 0.0, 0.0))
            if seen is not frame:
                self._watched[depth] = frame, counter, now
            elif now - since > _SHORTEST_WATCH and self._will_run_out(frame):
                turns = abs((counter - first) / frame.step) + 1
                longest = max(longest, (frame.limit - counter) / frame.step * (now - since) / turns)
        return longest

    def _will_run_out(self, frame: ForFrame) -> bool:
        if frame.body not in self._runs_out:
            program, at = self._program, frame.body
            while at < frame.closer and all(
                _stays(step, frame) for step in program.unit.steps(program.context, at)
            ):
                at = program.outline.after(at)
            self._runs_out[frame.body] = at == frame.closer
        return self._runs_out[frame.body]


def _stays(step: ir.Step, frame: ForFrame) -> bool:
    """Whether a step neither leaves a loop nor changes its counter."""
    inside = range(frame.body, frame.closer + 1)
    match step:
        case ir.Jump(target) | ir.JumpUnless(_, target):
            return target in inside
        case ir.On(_, targets, None):
            return all(isinstance(target, int) and target in inside for target in targets)
        case ir.End() | ir.Return() | ir.Transfer():
            return False
    places = ir.places_set(step)
    return not any(isinstance(place, ir.Var) and place.name == frame.counter for place in places)
