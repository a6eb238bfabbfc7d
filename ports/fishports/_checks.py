"""Argument checks shared by the ports. Each failure names the argument, the element and why."""

import inspect
import warnings
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishports.errors import FishportsError, FishportsWarning

Floats = NDArray[np.float64]
Sign = Literal["any", "nonnegative", "positive"]

_SHAPES = {0: "a single number", 1: "a list of numbers", 2: "a table of numbers"}


def array(
    name: str,
    value: ArrayLike,
    *,
    ndim: int | tuple[int, ...] | None = None,
    sign: Sign = "nonnegative",
    at_most: float | None = None,
    gaps: bool = False,
) -> Floats:
    """A finite, non-empty float copy of `value`. With `gaps` it may hold NaN."""
    if np.ma.is_masked(value):
        raise FishportsError(f"{name} has masked (missing) values")
    try:
        if value is None or np.iscomplexobj(value):
            raise TypeError
        values = np.array(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise FishportsError(f"{name} must hold real numbers, in rows of equal length") from None
    allowed = (ndim,) if isinstance(ndim, int) else ndim
    if allowed is not None and values.ndim not in allowed:
        wanted = " or ".join(_SHAPES.get(n, f"a {n}-dimensional array") for n in allowed)
        raise FishportsError(f"{name} must be {wanted}, but has shape {values.shape}")
    if values.size == 0:
        raise FishportsError(f"{name} is empty")
    absent = np.isnan(values) & gaps
    require(name, values, np.isfinite(values) | absent, "must be a finite number")
    if sign == "positive":
        require(name, values, (values > 0) | absent, "must be greater than 0")
    elif sign == "nonnegative":
        require(name, values, (values >= 0) | absent, "must not be negative")
    if at_most is not None:
        require(name, values, (values <= at_most) | absent, f"must be at most {at_most:g}")
    return values


def number(
    name: str, value: ArrayLike, *, sign: Sign = "nonnegative", at_most: float | None = None
) -> float:
    """One finite number."""
    return float(array(name, value, ndim=0, sign=sign, at_most=at_most))


def whole(name: str, value: ArrayLike, *, at_least: int = 0, at_most: int | None = None) -> int:
    """One whole number."""
    result = number(name, value, sign="any", at_most=at_most)
    if not result.is_integer() or result < at_least:
        raise FishportsError(f"{name} must be a whole number from {at_least}, but is {result:g}")
    return int(result)


def each(
    name: str,
    value: ArrayLike,
    count: int,
    kind: str,
    *,
    sign: Sign = "nonnegative",
    at_most: float | None = None,
) -> Floats:
    """`count` values, from one for all or one for each `kind` (such as "age")."""
    values = array(name, value, ndim=(0, 1), sign=sign, at_most=at_most)
    if values.size not in (1, count):
        raise FishportsError(
            f"{name} must be one value or one for each of {count} {kind}s, but has {values.size}"
        )
    return np.broadcast_to(values, count).copy()


def choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise FishportsError(f"{name} must be one of {', '.join(choices)}, but is {value!r}")


def same_length(**arrays: Floats) -> None:
    if len({len(values) for values in arrays.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(values)}" for name, values in arrays.items())
        raise FishportsError(f"the lengths must agree, but {sizes}")


def broadcast(**arrays: Floats) -> tuple[Floats, ...]:
    """The arrays in their common shape."""
    try:
        return tuple(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} is {values.shape}" for name, values in arrays.items())
        raise FishportsError(f"the shapes do not fit together: {shapes}") from None


def first(name: str, bad: NDArray[np.bool_]) -> tuple[str, tuple[int, ...]]:
    """The first true element of `bad`, as `name[i, j]` and as an index."""
    index = tuple(int(i) for i in np.unravel_index(np.argmax(bad), np.shape(bad)))
    return (f"{name}{list(index)}" if index else name), index


def require(name: str, values: Floats, good: Any, rule: str) -> None:
    """Raise, naming the first element of `values` where `good` is false."""
    if not np.all(good):
        place, index = first(name, ~np.asarray(good))
        raise FishportsError(f"{place} {rule}, but is {values[index]:g}")


def warn(message: str) -> None:
    """Warn at the user's call: the first frame outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("fishports."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, FishportsWarning, stacklevel=level)
