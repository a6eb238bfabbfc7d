"""Answers from standard input: a pipe read a line at a time, or a person at a terminal."""

import os
import select
import sys
import time
from typing import Any

from asprinted import limits
from asprinted.devices.answers import Answers, answer_lines
from asprinted.errors import LimitError
from asprinted.textio.decoding import decode, wide_encoding

if sys.platform == "win32":
    import msvcrt
else:
    import termios
    import tty

_CHUNK = 65536
_WAIT = 0.1  # seconds between looks at the time limit
_POLL_PAUSE = 0.002  # seconds: keeps a loop round INKEY$ from using a whole core


class StandardInput(Answers):
    def __init__(self, timeout: float | None) -> None:
        super().__init__()
        self.waiting = self.interrupted = False
        self._deadline = timeout and time.monotonic() + timeout

    def _ready(self, seconds: float) -> bool:
        return sys.platform == "win32" or bool(select.select([0], [], [], seconds)[0])

    def _read(self) -> bytes:
        """What has arrived, waiting no longer than the run may last. Empty at the end."""
        try:
            self.waiting = True
            while not self._ready(_WAIT):
                if self.interrupted:  # just before the wait began
                    raise KeyboardInterrupt
                if self._deadline and time.monotonic() > self._deadline:
                    raise LimitError("the time limit has passed while waiting for an answer")
            return os.read(0, _CHUNK)
        except OSError:  # it is closed
            return b""
        finally:
            self.waiting = False


class PipedAnswers(StandardInput):
    def __init__(self, timeout: float | None) -> None:
        super().__init__(timeout)
        self._pending: list[str] = []
        self._rest = b""

    def line(self) -> str | None:
        if not self._pending:
            sys.stdout.flush()  # whoever writes the answers may be reading the prompts
            self._pending = self._whole_lines()[::-1]
        return self._pending.pop() if self._pending else None

    def _whole_lines(self) -> list[str]:
        data = self._rest
        while more := self._read():
            data += more
            if len(data) > limits.FILE_BYTES:
                raise LimitError(f"an answer is over the limit of {limits.FILE_BYTES >> 20} MB")
            if b"\n" in more and not wide_encoding(data):
                data, end, self._rest = data.rpartition(b"\n")
                return decoded_answers(data + end)
        self._rest = b""
        return decoded_answers(data)


class TypedAnswers(StandardInput):
    interactive = True

    def __init__(self, timeout: float | None) -> None:
        super().__init__(timeout)
        self.echoes = sys.stdout.isatty()
        self._saved: Any = None  # the terminal's settings, while single keys are being read

    def _text(self, data: bytes) -> str:
        return data.decode(sys.stdin.encoding, "replace")

    def line(self) -> str | None:
        self.close()
        sys.stdout.flush()
        data = self._read()
        return self._text(data).rstrip("\r\n") if data else None

    def keys(self, *, wait: bool) -> str | None:
        sys.stdout.flush()
        if sys.platform == "win32":
            return msvcrt.getwch() if wait or msvcrt.kbhit() else ""
        if self._saved is None:
            self._saved = termios.tcgetattr(0)
            tty.setcbreak(0, termios.TCSANOW)
        if not (wait or self._ready(_POLL_PAUSE)):
            return ""
        return self._text(self._read()).replace("\n", "\r").replace("\x7f", "\b") or None

    def close(self) -> None:
        if sys.platform != "win32" and self._saved is not None:
            termios.tcsetattr(0, termios.TCSANOW, self._saved)
            self._saved = None


def decoded_answers(data: bytes) -> list[str]:
    return answer_lines(decode(data, "standard input").text)


def standard_input(timeout: float | None = None) -> StandardInput:
    return TypedAnswers(timeout) if os.isatty(0) else PipedAnswers(timeout)
