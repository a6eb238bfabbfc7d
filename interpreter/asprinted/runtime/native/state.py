"""What the two halves of this package share: a run's state, and two ways to stop."""

from collections.abc import Callable
from typing import NamedTuple

from asprinted.numeric.base import Arithmetic
from asprinted.runtime.setup import Warn
from asprinted.runtime.stack import Stack
from asprinted.runtime.variables import Variables


class NativeState(NamedTuple):
    """All of a run that native code reads or changes."""

    variables: Variables
    stack: Stack
    arithmetic: Arithmetic
    rnd: Callable[[float], float]
    reached: dict[int, bool]
    warn: Warn


class Unavailable(Exception):
    """This computer cannot compile or run native code."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C came during native code, which has stopped before the statement at `position`."""

    def __init__(self, position: int) -> None:
        super().__init__()
        self.position = position
