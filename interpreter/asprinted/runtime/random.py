"""RND and RANDOMIZE."""

from asprinted.dialects import Dialect
from asprinted.errors import BasicError
from asprinted.numeric.base import Arithmetic
from asprinted.runtime.keyboard import Keyboard
from asprinted.runtime.numbers import Tagged
from asprinted.runtime.setup import Warn


class Random:
    def __init__(
        self, arithmetic: Arithmetic, dialect: Dialect, keyboard: Keyboard, warn: Warn
    ) -> None:
        self._arithmetic = arithmetic
        self._dialect = dialect
        self._keyboard = keyboard
        self._warn = warn

    def rnd(self, argument: float | None = None) -> float:
        if not self._arithmetic.rnd_known:
            self._warn(f"the RND of {self._dialect.title} is unknown: these are other numbers")
        return self._arithmetic.rnd(argument)

    def randomize(self, seed: Tagged | None = None) -> None:
        if seed is None:
            self._keyboard.ask((self._dialect.seed_prompt.encode(),), "%")
            seed = "%", self._keyboard.next_answer("%")
        if seed[0] == "$":
            raise BasicError(self._dialect.string_seed, "a seed is a number")
        self._arithmetic.randomize(*seed)
