"""A witness's numbers for one quantity, with how precisely they are known."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from asprinted.verify.case.figures import Floats, Tolerance
from asprinted.verify.results.report import RunReport, Values

# Two binary64 programs that order their sums differently part at about this share of the
# largest element.
BINARY64_SLACK = 1e-12
# Shares of a quantity's largest element: a rounding error that could hide a real fault, and a gap
# at which the witnesses have no digit in common.
_BLURRED, _NO_DIGITS_LEFT = 1e-3, 0.3


@dataclass(frozen=True, eq=False)
class Value:
    """`numbers` by rows. A number from the screen stands for `centre` ± `slack`.

    `noise` is the allowance for the listing's own rounding, once it has been measured. Numbers
    from the screen are `loose`: they take the shape of another witness's.
    """

    numbers: Floats
    shape: tuple[int, ...]
    centre: Floats
    slack: Floats
    noise: Floats
    texts: tuple[str, ...] = ()
    loose: bool = False

    @classmethod
    def exact(cls, array: Floats) -> "Value":
        numbers = np.array(array, dtype=np.float64).ravel()
        return cls(numbers, array.shape, numbers, np.zeros_like(numbers), np.zeros_like(numbers))

    def text(self, index: int) -> str:
        return self.texts[index] if self.texts else f"{self.numbers[index]:.9g}"

    def reported(self) -> Values:
        texts = tuple(self.text(i) for i in range(self.numbers.size))
        return Values(self.shape, tuple(self.numbers.tolist()), texts)


@dataclass(frozen=True, eq=False)
class Outcome:
    """One run of one witness. `unread` says why a quantity could not be had from it."""

    run: RunReport
    values: Mapping[str, Value] = field(default_factory=dict)
    unread: Mapping[str, str] = field(default_factory=dict)
    unreached: frozenset[int] | None = None  # A listing's lines, if it was asked to note them.


def shaped_like(value: Value, shape: tuple[int, ...]) -> Value | None:
    """`value` with `shape`, or None if it is really another shape."""
    same = [n for n in value.shape if n != 1] == [n for n in shape if n != 1]
    fits = same or (value.loose and value.numbers.size == math.prod(shape))
    return replace(value, shape=shape) if fits else None


def describe_shape(shape: tuple[int, ...]) -> str:
    return "1 value" if math.prod(shape) == 1 else f"{'×'.join(map(str, shape))} values"


def position(index: int, shape: tuple[int, ...]) -> tuple[int, ...]:
    """The place of a flat index, counted from 1. A single value has none."""
    if math.prod(shape) == 1:
        return ()
    return tuple(int(n) + 1 for n in np.unravel_index(index, shape))


def subscript(at: tuple[int, ...]) -> str:
    return f"[{','.join(map(str, at))}]" if at else ""


def largest(numbers: Floats) -> float:
    return float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0))


def gap(a: Value, b: Value) -> Floats:
    """How far apart two witnesses are, beyond what printing hides. NaN is infinitely far."""
    with np.errstate(invalid="ignore", over="ignore"):
        distance = np.abs(a.centre - b.centre) - a.slack - b.slack
    return np.where(np.isnan(distance), np.inf, np.maximum(distance, 0))


def allowance(a: Value, b: Value, tolerance: Tolerance | None) -> Floats:
    """The largest `gap` at which two witnesses still agree."""
    stated = tolerance.width(a.numbers) if tolerance else 0
    return stated + a.noise + b.noise + BINARY64_SLACK * largest(a.numbers)


def blur(a: Value, b: Value, tolerance: Tolerance | None = None) -> tuple[float, bool]:
    """The rounding error that agreement needs, if it is large, and whether it leaves no digit."""
    size, distance = max(largest(a.numbers), largest(b.numbers)), gap(a, b)
    stated = tolerance.width(a.numbers) if tolerance else 0
    noise = np.where(distance > stated + BINARY64_SLACK * size, a.noise + b.noise, 0)
    if noise.max() <= _BLURRED * size:
        return 0.0, False
    return float(noise.max()), bool(distance.max() > _NO_DIGITS_LEFT * size)


def agreeing_digits(a: float, b: float) -> int:
    """How many leading significant digits two numbers share, to the nearest half digit."""
    if a == b:
        return 17
    difference = abs(a - b) / max(abs(a), abs(b), 1e-300)
    return max(0, int(0.5 - math.log10(difference))) if 0 < difference < math.inf else 0


def describe_pair(names: tuple[str, str], a: Value, b: Value, index: int, allowed: float) -> str:
    digits = agreeing_digits(float(a.numbers[index]), float(b.numbers[index]))
    return (
        f"{names[0]} {a.text(index)}, {names[1]} {b.text(index)}: "
        f"{digits} {'digit agrees' if digits == 1 else 'digits agree'}, "
        f"and {allowed + a.slack[index] + b.slack[index]:.2g} is the most they may differ"
    )
