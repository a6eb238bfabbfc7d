"""The likeliest reading of each line number.

Each number has a few readings. Numbers rise, mostly by one step, and jumps name them. The series
of readings that fits this best is found by dynamic programming. That is done in both directions,
so that each reading can be compared with its best rival.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from asprinted.checks.lexicon import Pair
from asprinted.source.lines import LAST_LINE
from asprinted.source.lookalikes import COMMON, MISREADINGS, RARE, USUAL

_SPECK = 3.0  # the cost of a character that was not printed at all
_DISORDER = 7.0
_NAMED = 3.0  # what it is worth that a jump names the number, which no other line has
_MOST_READINGS = 12


class NumberReading(NamedTuple):
    cost: float
    number: int
    pairs: tuple[Pair, ...] = ()


class Choice(NamedTuple):
    """`lead` is by how much the reading beats the next, or 0 if even it does not fit."""

    reading: NumberReading
    lead: float


def readings_of(word: str, *, slashed: bool) -> list[NumberReading]:
    """`slashed` says that the listing's zeros are, and so are often read as 8 or 6."""
    partial: list[tuple[float, str, tuple[Pair, ...]]] = [(0, "", ())]
    for read in word:
        longer = [
            (cost + more, digits + digit, pairs + ((read, digit),) * (digit not in ("", read)))
            for cost, digits, pairs in partial
            for digit, more in _digits_for(read, slashed=slashed).items()
        ]
        partial = sorted(longer)[: 3 * _MOST_READINGS]
    readings: dict[int, NumberReading] = {}
    for cost, digits, pairs in partial:
        if digits and cost <= 2 * RARE and (int(digits) <= LAST_LINE or not cost):
            readings.setdefault(int(digits), NumberReading(cost, int(digits), pairs))
    # Of equal readings, keep the round ones.
    ranked = sorted(readings.values(), key=lambda each: (each.cost, each.number % 10))
    return ranked[:_MOST_READINGS]


def _digits_for(read: str, *, slashed: bool) -> dict[str, float]:
    """What a character may stand for, with nothing as one choice."""
    digits = {each: cost for each, cost in MISREADINGS.get(read, {}).items() if each.isdecimal()}
    if slashed and read in "68":
        digits["0"] = USUAL
    if read.isdecimal():
        return digits | {read: 0, "": _SPECK + COMMON}
    return digits | {"": _SPECK if read.isalnum() or digits else COMMON / 2}


def choose(rows: Sequence[list[NumberReading]], step: int, wanted: set[int]) -> Iterator[Choice]:
    """One of the readings of each row. `wanted` has the numbers that jumps name and miss."""
    own = [[each.cost - _NAMED * (each.number in wanted) for each in row] for row in rows]
    numbers = [[each.number for each in row] for row in rows]
    above = _cheapest_paths(numbers, own, step, 1)
    below = _cheapest_paths(numbers[::-1], own[::-1], step, -1)[::-1]
    ranked = [
        sorted(zip(map(sum, zip(*costs, strict=True)), row, strict=True))
        for row, costs in zip(rows, zip(above, own, below, strict=True), strict=True)
    ]
    series = [NumberReading(0, -1), *(row[0][1] for row in ranked), NumberReading(0, LAST_LINE + 1)]
    for at, ((lowest, best), *others) in enumerate(ranked):
        lead = others[0][0] - lowest if others else _DISORDER
        yield Choice(best, lead if _fits(series[at], best, series[at + 2], step) else 0)


def _fits(before: NumberReading, reading: NumberReading, after: NumberReading, step: int) -> bool:
    """A rare misreading needs a close neighbour, and a surplus digit needs two sound ones."""
    near, far = sorted([reading.number - before.number, after.number - reading.number])
    if near <= 0 or reading.cost < RARE:
        return near > 0
    if reading.pairs:
        return near <= 2 * step
    return far <= 2 * step and not (before.cost or after.cost)


def _cheapest_paths(
    numbers: list[list[int]], own: list[list[float]], step: int, direction: int
) -> list[list[float]]:
    """For each reading of each row, the least cost of all the rows before it."""
    paths = [[0.0] * len(each) for each in numbers[:1]]
    for at in range(1, len(numbers)):
        earlier = list(
            zip(numbers[at - 1], map(sum, zip(paths[-1], own[at - 1], strict=True)), strict=True)
        )
        paths.append(
            [
                min(
                    cost + _step_cost((number - last) * direction, max(last, number), step)
                    for last, cost in earlier
                )
                for number in numbers[at]
            ]
        )
    return paths


def _step_cost(rise: int, number: int, step: int) -> float:
    if rise <= 0:
        return _DISORDER
    if number % step == 0:
        return 0 if rise <= step else 1.5
    return 2 if number % 5 == 0 or rise == 1 else 3.5
