"""Which printed digits survive a change of arithmetic.

The listing runs in period arithmetic, in binary64, and several times with random rounding. A
digit is stable if no rerun moves the number by a whole unit of that digit's place.
"""

import re
import zlib
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from asprinted import api
from asprinted.verify.digits.alignment import common_start, counterparts, numbers_in
from asprinted.verify.digits.conditions import Conditions
from asprinted.verify.listings.readout import printed_by
from asprinted.verify.listings.runner import out_of_answers

RANDOM_RUNS = 8

_KEPT_LINES = 2_000_000  # Past this, only a checksum of the path is kept.


@dataclass(frozen=True)
class PrintedNumber:
    """A number of the period run's screen, from `start` to `end` in it.

    `stable` of its `digits` significant digits survive; the rest begin at `first_unstable`.
    `matched` is false if some rerun printed nothing in its place.
    """

    text: str
    start: int
    end: int
    digits: int
    stable: int
    first_unstable: int
    spread: float
    binary64: str | None
    matched: bool


@dataclass(frozen=True)
class Branch:
    """After `line`, the period run went to `period_next` and `run` to `next`. None is the end.

    All three are None if the paths part too late in a long run to say where.
    """

    run: str
    line: int | None
    period_next: int | None
    next: int | None


@dataclass(frozen=True)
class Digits:
    """`endings` tells of reruns that did not end as the period run did."""

    output: str
    numbers: tuple[PrintedNumber, ...]
    reruns: int
    branches: tuple[Branch, ...]
    endings: tuple[str, ...]
    format: int = 1


class _Path:
    """The lines that a run executed. Called with each event of its trace."""

    def __init__(self) -> None:
        self.lines = array("i")
        self.checksum = 0

    def __call__(self, event: Mapping[str, Any]) -> None:
        if event["event"] != "line":
            return
        if len(self.lines) < _KEPT_LINES:
            self.lines.append(event["line"])
        else:
            self.checksum = zlib.crc32(b"%d " % event["line"], self.checksum)

    def branch(self, name: str, other: "_Path") -> Branch | None:
        mine, theirs = self.lines, other.lines
        if mine == theirs:
            return None if self.checksum == other.checksum else Branch(name, None, None, None)
        at = common_start(mine, theirs)
        before, here, there = mine[at - 1 : at], mine[at : at + 1], theirs[at : at + 1]
        return Branch(name, *(part[0] if part else None for part in (before, here, there)))


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace("D", "E"))


def _judge(match: re.Match[str], others: Sequence[str | None]) -> PrintedNumber:
    text, value = match[0], _decimal(match[0])
    spread = max((abs(_decimal(t) - value) for t in others if t and t != text), default=Decimal(0))
    places = [i for i, c in enumerate(re.split("[ED]", text)[0]) if c.isdigit()]
    digits = len(value.as_tuple().digits)
    stable = digits
    if None in others or (spread and not value):
        stable = 0
    elif spread:
        stable = min(max(value.adjusted() - spread.adjusted(), 0), digits)
    first = len(text) if stable == digits else places[len(places) - digits + stable]
    start, end = match.span()
    return PrintedNumber(
        text,
        start,
        end,
        digits,
        stable,
        start + first,
        float(spread),
        others[0],
        None not in others,
    )


def stable_digits(
    program: api.Program, conditions: Conditions, runs: int = RANDOM_RUNS, seed: int = 0
) -> tuple[Digits, api.Result]:
    """The findings, and the period run."""

    def run(arithmetic: str, seed: int) -> tuple[api.Result, _Path]:
        path = _Path()
        return conditions.run(program, arithmetic, seed, path), path

    period, path = run("period", 0)
    output = printed_by(period)
    if period.status == "limit" and not out_of_answers(period):
        return Digits(output, (), 0, (), ()), period
    numbers = numbers_in(output)
    reruns = [("binary64", "ieee", 0)]
    reruns += [(f"random rounding {n}", "random", seed * runs + n) for n in range(1, runs + 1)]
    columns: list[list[str | None]] = []
    branches, endings = [], []
    for name, arithmetic, run_seed in reruns:
        result, other_path = run(arithmetic, run_seed)
        if branch := path.branch(name, other_path):
            branches.append(branch)
        if (result.status, str(result.error)) != (period.status, str(period.error)):
            endings.append(f"{name}: {result.error or 'no error'}")
        columns.append(counterparts(output, printed_by(result)))
    judged = (_judge(match, others) for match, *others in zip(numbers, *columns, strict=True))
    return Digits(output, tuple(judged), len(reruns), tuple(branches), tuple(endings)), period
