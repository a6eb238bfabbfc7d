"""The control stack (FOR, WHILE and GOSUB), error trapping, and stopping."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NoReturn

from asprinted import limits
from asprinted.errors import BasicError, Code, OutOfMemoryError
from asprinted.runtime.setup import Finished, PlacedError
from asprinted.syntax.outline import DIRECT

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

# A GOSUB's frame is the position to return to. A loop's is a tuple, for speed:
# (closer, counter, limit, step, body) for FOR, and (closer, None, position) for WHILE.
Frame = Any
Choice = int | tuple[int, str]  # a position, or the error that choosing it gives


class Control:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._scope = machine.scope
        self._add = machine.arithmetic.add_s
        self._tracing = machine.context.trace
        self._stack: list[Frame] = []
        self.pop = self._stack.pop
        self.reset()

    def reset(self) -> None:
        self._stack.clear()
        self._handler: int | None = None
        self._trapped: PlacedError | None = None
        self._failed_at = self._code = self._line = 0
        self._continuation: int | None = None

    def _too_deep(self) -> BasicError:
        return OutOfMemoryError(f"GOSUBs and loops are nested {limits.STACK_DEPTH:,} deep")

    def _find_loop(self, closer: int) -> int:
        """Where the stack holds this loop, since the last GOSUB. -1 if it does not."""
        stack = self._stack
        for index in range(len(stack) - 1, -1, -1):
            if type(frame := stack[index]) is int:
                break
            if frame[0] == closer:
                return index
        return -1

    # FOR

    def enter(
        self, start: float, limit: float, step: float, name: str, body: int, closer: int, past: int
    ) -> int:
        stack = self._stack
        for index in range(len(stack) - 1, -1, -1):
            if type(frame := stack[index]) is int:
                break
            if frame[0] == closer and frame[4] == body:  # left by GOTO, and now begun again
                del stack[index:]
                break
        self._scope[name] = start
        if self._tracing:
            self._machine.tracer.stepped(self._machine.unit.outline.before(body), name)
        if (step > 0 and start > limit) or (step < 0 and start < limit):
            return past
        if len(stack) >= limits.STACK_DEPTH:
            raise self._too_deep()
        stack.append((closer, name, limit, step, body))
        return body

    def count(self, least: int, most: int) -> range | None:
        """The values of the loop just entered, if they are whole numbers within these bounds."""
        _, name, limit, step, _ = self._stack[-1]
        start = self._scope[name]
        if start % 1 or step % 1 or not step:
            return None
        if not (least <= start <= most and least <= limit <= most):
            return None
        if step > 0:
            return range(int(start), int(limit // 1) + 1, int(step))
        return range(int(start), -int(-limit // 1) - 1, int(step))

    def next(self, closer: int, name: str | None, past: int | None) -> int:
        """Step a loop. `past` is None where what follows NEXT is not a statement."""
        stack = self._stack
        frame: Frame = stack[-1] if stack else None
        if type(frame) is not tuple or frame[0] != closer or (name and frame[1] != name):
            frame = self._unwind(closer, name)
        _, name, limit, step, body = frame
        assert name
        value: float
        if name[-1] == "%":
            value = self._machine.arithmetic.s_to_i(self._scope[name] + step)
        else:
            value = self._add(self._scope[name], step)
        self._scope[name] = value
        if self._tracing:
            self._machine.tracer.stepped(closer, name)
        if value <= limit if step > 0 else (value >= limit or not step):
            return int(body)
        stack.pop()
        if past is None:
            raise BasicError(Code.SYNTAX)
        return past

    def turns(self, closer: int, name: str, past: int) -> Iterator[None]:
        """Yield once for each turn of the loop just entered."""
        try:
            yield
            while self.next(closer, name, past) != past:
                yield
        except BasicError as error:
            raise PlacedError(error, closer) from None

    def _unwind(self, closer: int, name: str | None) -> Frame:
        """Drop the loops inside the one that a NEXT steps, and return that one's frame."""
        stack = self._stack
        index = self._find_loop(closer)
        if index >= 0 and name and stack[index][1] != name:
            index = -1
        if index < 0 and not self._machine.dialect.one_next:
            for candidate in range(len(stack) - 1, -1, -1):
                if type(frame := stack[candidate]) is int:
                    break
                if frame[1] and name in (None, frame[1]):
                    index = candidate
                    break
        if index < 0:
            raise BasicError(Code.NEXT_WITHOUT_FOR)
        del stack[index + 1 :]
        return stack[index]

    def wrong_next(self, closer: int, code: int, *_evaluated: object) -> NoReturn:
        error = BasicError(code, "this NEXT closes a FOR with another counter")
        raise PlacedError(error, closer, blamed=True)

    # WHILE

    def forget_while(self, closer: int) -> None:
        if self._stack and (index := self._find_loop(closer)) >= 0:
            del self._stack[index:]

    def enter_while(self, position: int, closer: int) -> None:
        self._stack.append((closer, None, position))

    def wend(self, closer: int) -> int:
        index = self._find_loop(closer)
        if index < 0:
            raise BasicError(Code.WEND_WITHOUT_WHILE)
        position: int = self._stack[index][2]
        del self._stack[index:]
        return position

    # GOSUB and ON

    def gosub(self, target: int, back: int) -> int:
        if len(self._stack) >= limits.STACK_DEPTH:
            raise self._too_deep()
        self._stack.append(back)
        return target

    def go_back(self) -> int:
        stack = self._stack
        while stack:
            if type(frame := stack.pop()) is int:
                return frame
        raise BasicError(Code.RETURN_WITHOUT_GOSUB)

    def choose(
        self, number: int, choices: tuple[Choice, ...], call: bool, following: int, whole: bool
    ) -> int:
        if not 0 < number <= len(choices):
            if not whole:
                raise BasicError(Code.SYNTAX)
            return following
        choice = choices[number - 1]
        if isinstance(choice, tuple):
            raise BasicError(*choice)
        return self.gosub(choice, following) if call else choice

    # Errors

    @property
    def trapping(self) -> bool:
        return self._handler is not None

    def on_error(self, handler: int | None) -> None:
        self._handler = handler
        if handler is None and self._trapped:
            raise self._trapped

    def trap(self, error: BasicError, running: int, reported: int) -> int | None:
        """Note an error, and return the handler's position if it may take it."""
        line = self._machine.unit.outline.line(reported)
        self._code, self._line = error.code, line.number if line else DIRECT
        if self._handler is None or self._trapped:
            self._trapped = self._continuation = None
            return None
        self._trapped, self._failed_at = PlacedError(error.with_traceback(None), reported), running
        return self._handler

    def raise_error(self, code: int) -> NoReturn:
        raise BasicError(code or Code.ILLEGAL_CALL, "raised by the ERROR statement")

    def error_code(self) -> int:
        return self._code

    def error_line(self) -> float:
        return float(self._line)

    def require_error(self) -> None:
        if not self._trapped:
            self._handler = None  # or the handler's own RESUME would bring it back here
            raise BasicError(Code.RESUME_WITHOUT_ERROR)

    def resume(self, skip: bool) -> int:
        self.require_error()
        outline = self._machine.unit.outline
        find = outline.skip_point if skip else outline.retry_point
        return self.resume_at(find(self._failed_at))

    def resume_at(self, position: int) -> int:
        self._trapped, self._code = None, 0
        return position

    # Stopping

    def run_out(self, position: int) -> NoReturn:
        outline = self._machine.unit.outline
        if position == outline.end and outline.lines:
            self._continuation = None
            if self._trapped:
                error = BasicError(Code.NO_RESUME, "the program ends inside its error handler")
                raise PlacedError(error, outline.find(outline.lines[-1].number) or 0)
        raise Finished("ended")

    def end(self, following: int) -> NoReturn:
        self._machine.close_files()
        self._trapped = None
        self._keep(following)
        raise Finished("ended")

    def stop(self, following: int) -> NoReturn:
        self.pause(self._machine.unit.outline.before(following), following)
        raise Finished("stopped")

    def pause(self, position: int | None, continuation: int | None) -> None:
        line = None if position is None else self._machine.unit.outline.line(position)
        number = line.number if line and line.number != DIRECT else None
        self._machine.output.announce("Break", number)
        self._keep(continuation)

    def _keep(self, continuation: int | None) -> None:
        if continuation is not None and continuation <= self._machine.unit.outline.end:
            self._continuation = continuation

    def proceed(self, _following: int = 0) -> int:
        """CONT."""
        if self._continuation is None:
            raise BasicError(Code.CANT_CONTINUE)
        return self._continuation

    def quit(self, _following: int) -> NoReturn:
        raise Finished("quit")

    def trace_on(self, following: int) -> int:
        self._machine.change(self._machine.context._replace(show_lines=True))
        return following

    def trace_off(self, following: int) -> int:
        self._machine.change(self._machine.context._replace(show_lines=False))
        return following
