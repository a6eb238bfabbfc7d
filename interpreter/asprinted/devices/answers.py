"""Where the answers to INPUT, and the keys for INKEY$, come from."""

from collections.abc import Iterable, Iterator
from numbers import Integral, Real

from asprinted.errors import InputError
from asprinted.textio.decoding import plain_newlines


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


def answer_lines(text: str) -> list[str]:
    """A text's answers. Only CR and LF end one: a form feed, say, is a key like any other."""
    return plain_newlines(text).removesuffix("\n").split("\n") if text else []


def answer_texts(inputs: Iterable[object] | str) -> Iterator[str]:
    """Answers given from Python. A sequence stands for values joined by commas."""
    if isinstance(inputs, str):
        return iter(answer_lines(inputs))
    return (",".join(value_texts(answer)) for answer in inputs)


def value_texts(values: object) -> Iterator[str]:
    """A number or a text, or any nest of them, as a listing is given it."""
    if hasattr(values, "tolist"):  # NumPy's arrays and scalars
        values = values.tolist()
    if isinstance(values, str):
        yield values
    elif isinstance(values, Integral):
        yield str(int(values))
    elif isinstance(values, Real) and abs(number := float(values)) < float("inf"):
        yield repr(number).removesuffix(".0").upper()
    elif isinstance(values, Iterable) and not isinstance(values, bytes):
        for value in values:
            yield from value_texts(value)
    else:
        raise InputError(f"{values!r} is neither text nor a finite number")
