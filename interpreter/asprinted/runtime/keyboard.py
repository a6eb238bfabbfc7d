"""INPUT, LINE INPUT, INPUT$ and INKEY$ from the keyboard."""

import unicodedata
from collections import deque
from typing import TYPE_CHECKING, Any

from asprinted import limits
from asprinted.errors import OutOfAnswersError
from asprinted.runtime.items import item_value, split_items
from asprinted.runtime.modern import machine_text

if TYPE_CHECKING:
    from asprinted.runtime.machine import Machine

# With answers given beforehand, INKEY$ gets a key only once the program is seen to be waiting,
# so that a look for a stray key does not eat the answer to a later INPUT.
_IDLE_POLLS = 3  # with no variable changing between them
_BUSY_POLLS = 20_000


class Keyboard:
    def __init__(self, machine: "Machine") -> None:
        self._machine = machine
        self._answers = machine.setup.answers
        self._values: deque[Any] = deque()
        self._keys = b""
        self._polls = self._idle_polls = 0
        self._last_seen: list[object] = []

    def _encode(self, text: str) -> bytes:
        return machine_text(self._machine, text, "an answer")

    def _wait(self) -> None:
        self._polls = self._idle_polls = 0
        if self._answers.interactive:
            self._machine.console.flush()

    def typed_line(self, prompt: bytes, *, numbers: bool = False, stay: bool = False) -> bytes:
        """The screen editor drops the blanks at the end. With `stay`, no new row is begun."""
        console = self._machine.console
        console.write(prompt)
        self._wait()
        self._keys = b""
        line = self._answers.line()
        if line is None:
            raise OutOfAnswersError("the program asks for more, and the answers have run out")
        if numbers and not line.isascii():  # a Japanese keyboard gives full-width digits
            line = unicodedata.normalize("NFKC", line).replace("−", "-")
        data, most = self._encode(line).rstrip(b" "), self._machine.dialect.longest_answer
        if len(data) > most:
            self._machine.warn(f"an answer is longer than the {most} bytes that a line holds")
        if stay and not self._answers.echoes:
            console.write(data[:most])
        else:
            console.typed(data[:most], self._answers.echoes)
        return data[:most]

    def ask_line(self, prompt: bytes, stay: bool = False) -> None:
        self._values = deque([self.typed_line(prompt, stay=stay)])

    def ask(self, prompts: tuple[bytes, ...], kinds: str, stay: bool = False) -> None:
        """Ask until every variable has a value of its kind."""
        machine = self._machine
        values: list[Any] = []
        while wanted := kinds[len(values) :]:
            line = self.typed_line(prompts[len(values)], numbers="$" not in wanted, stay=stay)
            items, faults = split_items(line), machine.numbers.faults
            given = [item_value(machine, *pair) for pair in zip(items, wanted, strict=False)]
            short = len(items) < len(wanted) and not machine.dialect.piecewise_input
            if (
                short
                or len(items) > len(wanted)
                or None in given
                or machine.numbers.faults > faults
            ):
                machine.output.announce(machine.dialect.redo_message)
            else:
                values += given
        self._values = deque(values)

    def take(self, _kind: str) -> Any:
        return self._values.popleft()

    def keys(self, count: int) -> bytes:
        """Wait for this many keys."""
        self._wait()
        while len(self._keys) < count:
            keys = self._answers.keys(wait=True)
            if keys is None:
                raise OutOfAnswersError("the program waits for a key, and the answers have run out")
            self._keys += self._encode(keys)
        taken, self._keys = self._keys[:count], self._keys[count:]
        return taken

    def poll(self) -> bytes:
        """INKEY$."""
        if self._answers.interactive and not self._keys:
            self._wait()
            self._keys = self._encode(self._answers.keys(wait=False) or "")
        elif not self._keys:
            self._poll_answers()
        taken, self._keys = self._keys[:1], self._keys[1:]
        return taken

    def _poll_answers(self) -> None:
        seen = list(self._machine.scope.values())
        same = len(seen) == len(self._last_seen) and all(
            now is then or (type(now) is not list and now == then)
            for now, then in zip(seen, self._last_seen, strict=True)
        )
        self._last_seen = seen
        self._idle_polls = self._idle_polls + 1 if same else 0
        self._polls += 1
        if self._idle_polls < _IDLE_POLLS and self._polls < _BUSY_POLLS:
            return
        if keys := self._answers.keys(wait=False):
            self._wait()
            self._keys = self._encode(keys)
        elif self._idle_polls > limits.IDLE_POLLS or self._polls > limits.POLLS:
            raise OutOfAnswersError("the program waits for a key, and the answers have run out")
