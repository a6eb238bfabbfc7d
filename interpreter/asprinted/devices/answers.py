"""Where the answers to INPUT, and the keys for INKEY$, come from."""

from collections.abc import Iterable


class Answers:
    """Answers given beforehand, a line each. A terminal overrides the methods."""

    # Whether a person is typing, whose terminal shows each line as it is typed.
    interactive = False
    echoes = False

    def __init__(self, lines: Iterable[str] = ()) -> None:
        self._lines = iter(lines)

    def line(self) -> str | None:
        """The next answer, or None when there are no more."""
        return next(self._lines, None)

    def keys(self, *, wait: bool) -> str | None:
        """The next keys pressed, or None when there are no more. An empty answer is Return."""
        line = self.line()
        return line if line is None else line or "\r"

    def close(self) -> None:
        """Leave the source as it was found."""
