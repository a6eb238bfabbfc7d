"""For a port, whose answers are its arguments."""

import functools
from collections.abc import Callable
from typing import Any


def typed(value: Any) -> str:
    """An input as it would be typed."""
    if isinstance(value, str):
        return value
    return repr(float(value)).removesuffix(".0").upper()


def in_turn(*columns: Any) -> list[Any]:
    """One value of each vector in turn. A single value is repeated."""
    single = [isinstance(column, str | int | float) for column in columns]
    length = len(columns[single.index(False)])
    vectors = [[c] * length if one else c for c, one in zip(columns, single, strict=True)]
    return [value for row in zip(*vectors, strict=True) for value in row]


def refusing(port: Callable[..., Any]) -> Callable[..., Any]:
    """Where BASIC ran out of an array or of its data, a port refuses its inputs."""

    @functools.wraps(port)
    def wrapped(*inputs: Any, **named: Any) -> Any:
        try:
            return port(*inputs, **named)
        except (IndexError, StopIteration) as error:
            raise ValueError(f"out of range, or out of data: {error}") from error

    return wrapped
