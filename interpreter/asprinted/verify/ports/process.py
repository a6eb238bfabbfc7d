"""A port's own process, held to a time limit and to a limit on what it prints."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from enum import Enum, auto
from typing import IO

from asprinted.errors import InputError
from asprinted.textio.decoding import decode_as, detect, plain_newlines
from asprinted.textio.detection import Origin
from asprinted.verify.ports.base import OUTPUT_BYTES

_CHUNK = 2**16
_DRAIN_SECONDS = 5
_QUOTED_ROWS, _QUOTED_CHARACTERS = 3, 300


class Ending(Enum):
    ANSWERED = auto()
    EXITED = auto()
    FLOODED = auto()
    TIMED_OUT = auto()


def text_of(output: bytes | bytearray) -> str:
    """What a program printed, in whichever encoding its system uses."""
    data = bytes(output)
    try:
        text = decode_as(data, detect(data, Origin.UNKNOWN)[0], "")
    except InputError:
        text = data.decode(errors="replace")
    return plain_newlines(text.removeprefix("\ufeff"))


@contextmanager
def tidy_on_signals() -> Iterator[None]:
    """Exit in order on a signal to end, since it does not reach a port's process by itself."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in fatal:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)


class Process:
    """Started at once, without a shell. Threads serve its pipes, so that none can block us."""

    def __init__(self, words: Sequence[str], environment: Mapping[str, str] | None = None) -> None:
        pipe = subprocess.PIPE
        try:
            self._child = subprocess.Popen(
                words,
                bufsize=0,
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                env=environment,
                start_new_session=True,  # So that we can stop whatever it starts.
            )
        except OSError as error:
            raise InputError(f"{words[0]} cannot be started: {error.strerror}") from None
        self.stdout, self.stderr = bytearray(), bytearray()
        self._changed = threading.Condition()
        self._readers = [
            threading.Thread(target=self._read, args=pair, daemon=True)
            for pair in ((self._child.stdout, self.stdout), (self._child.stderr, self.stderr))
        ]
        for thread in (*self._readers, threading.Thread(target=self._await_exit, daemon=True)):
            thread.start()

    @property
    def status(self) -> int | None:
        return self._child.returncode

    def _flooded(self) -> bool:
        return len(self.stdout) + len(self.stderr) > OUTPUT_BYTES

    def _read(self, pipe: IO[bytes], kept: bytearray) -> None:
        with pipe:
            while not self._flooded():
                chunk = pipe.read(_CHUNK)
                if not chunk:
                    return
                with self._changed:
                    kept += chunk
                    self._changed.notify()

    def _await_exit(self) -> None:
        self._child.wait()
        with self._changed:
            self._changed.notify()

    def _write(self, request: bytes, *, last: bool) -> None:
        assert self._child.stdin
        with suppress(OSError, ValueError):  # It need not read all that we send.
            rest = memoryview(request)
            while rest:
                rest = rest[self._child.stdin.write(rest) :]
            if last:
                self._child.stdin.close()

    def ask(self, request: bytes, timeout: float, end_mark: bytes | None = None) -> Ending:
        """Send `request`, and wait for `end_mark`, or without one for the process to exit."""

        def answered() -> bool:
            return end_mark is not None and end_mark in self.stdout[-_CHUNK:]

        options = {"last": end_mark is None}
        threading.Thread(target=self._write, args=[request], kwargs=options, daemon=True).start()
        with self._changed:
            in_time = self._changed.wait_for(
                lambda: answered() or self._flooded() or self.status is not None, timeout
            )
            if answered() and not self._flooded():
                return Ending.ANSWERED
        self.stop()
        if self._flooded():
            return Ending.FLOODED
        return Ending.EXITED if in_time else Ending.TIMED_OUT

    def take_output(self) -> bytes:
        """What it has printed since the last time. The limit then counts from nothing again."""
        with self._changed:
            output = bytes(self.stdout)
            self.stdout.clear()
            self.stderr.clear()
        return output

    def stop(self) -> None:
        """End the process and those that it started, and read what is left in its pipes."""
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.kill()
        self._child.wait()
        for reader in self._readers:
            reader.join(_DRAIN_SECONDS)
        if self._child.stdin:
            self._child.stdin.close()

    def describe_exit(self) -> str:
        """The status, and the end of what it printed on stderr."""
        status = self.status or 0
        cause = f"it exited with status {status}"
        if status < 0:
            cause = f"it was ended by signal {-status} ({signal.strsignal(-status)})"
        rows = [row.strip() for row in text_of(self.stderr[-_CHUNK:]).split("\n") if row.strip()]
        # A backtrace has addresses, which would make each record differ from the last.
        rows = [row for row in rows if not row.startswith(("#", "at ")) and "Backtrace" not in row]
        said = " ".join(rows[-_QUOTED_ROWS:])[-_QUOTED_CHARACTERS:]
        return f"{cause}: {said}" if said else cause
