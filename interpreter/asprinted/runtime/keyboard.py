"""INPUT, LINE INPUT, INPUT$ and INKEY$ from the keyboard."""

import unicodedata
from collections import deque
from typing import Any

from asprinted import limits
from asprinted.devices.answers import Answers
from asprinted.devices.console import Console
from asprinted.errors import OutOfAnswersError
from asprinted.runtime.items import item_value, split_items
from asprinted.runtime.numbers import Numbers
from asprinted.runtime.recoding import Recoder
from asprinted.runtime.setup import Warn
from asprinted.runtime.traps import Faults
from asprinted.runtime.variables import Variables

# With answers given beforehand, INKEY$ gets a key only once the program is seen to be waiting,
# so that a look for a stray key does not eat the answer to a later INPUT.
_IDLE_POLLS = 3  # with no variable changing between them
_BUSY_POLLS = 20_000


class Keyboard:
    def __init__(
        self,
        answers: Answers,
        console: Console,
        recoder: Recoder,
        numbers: Numbers,
        faults: Faults,
        variables: Variables,
        warn: Warn,
    ) -> None:
        self._answers = answers
        self._console = console
        self._dialect = console.dialect
        self._recoder = recoder
        self._numbers = numbers
        self._faults = faults
        self._variables = variables
        self._warn = warn
        self._values: deque[Any] = deque()
        self._keys = b""
        self._polls = self._idle_polls = 0
        self._last_seen: list[object] = []

    def _encode(self, text: str) -> bytes:
        return self._recoder.text(text, "an answer")

    def _wait(self) -> None:
        self._polls = self._idle_polls = 0
        if self._answers.interactive:
            self._console.flush()

    def typed_line(self, prompt: bytes, *, numbers: bool = False, stay: bool = False) -> bytes:
        """The screen editor drops the blanks at the end. With `stay`, no new row is begun."""
        console = self._console
        console.write(prompt)
        self._wait()
        self._keys = b""
        line = self._answers.line()
        if line is None:
            raise OutOfAnswersError("the program asks for more, and the answers have run out")
        if numbers and not line.isascii():  # a Japanese keyboard gives full-width digits
            line = unicodedata.normalize("NFKC", line).replace("−", "-")
        data, most = self._encode(line).rstrip(b" "), self._dialect.longest_answer
        if len(data) > most:
            self._warn(f"an answer is longer than the {most} bytes that a line holds")
        if stay and not self._answers.echoes:
            console.write(data[:most])
        else:
            console.typed(data[:most], self._answers.echoes)
        return data[:most]

    def ask_line(self, prompt: bytes, stay: bool = False) -> None:
        self._values = deque([self.typed_line(prompt, stay=stay)])

    def ask(self, prompts: tuple[bytes, ...], kinds: str, stay: bool = False) -> None:
        """Ask until every variable has a value of its kind."""
        values: list[Any] = []
        while wanted := kinds[len(values) :]:
            line = self.typed_line(prompts[len(values)], numbers="$" not in wanted, stay=stay)
            items, faults = split_items(line), self._faults.count
            given = [item_value(self._numbers, *pair) for pair in zip(items, wanted, strict=False)]
            short = len(items) < len(wanted) and not self._dialect.piecewise_input
            if short or len(items) > len(wanted) or None in given or self._faults.count > faults:
                self._console.announce(self._dialect.redo_message)
            else:
                values += given
        self._values = deque(values)

    def next_answer(self, _kind: str) -> Any:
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
        # Arrays are left out, because comparing them would take too long.
        seen = [value for name, value in self._variables.scope.items() if name[-1] in "%!#$"]
        self._idle_polls = self._idle_polls + 1 if seen == self._last_seen else 0
        self._last_seen = seen
        self._polls += 1
        if self._idle_polls < _IDLE_POLLS and self._polls < _BUSY_POLLS:
            return
        if keys := self._answers.keys(wait=False):
            self._wait()
            self._keys = self._encode(keys)
        elif self._idle_polls > limits.IDLE_POLLS or self._polls > limits.POLLS:
            raise OutOfAnswersError("the program waits for a key, and the answers have run out")
