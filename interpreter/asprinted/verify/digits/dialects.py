"""Where the other dialects print other numbers for the same listing."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from asprinted import api
from asprinted.dialects import DIALECTS
from asprinted.errors import InputError
from asprinted.loading import Source
from asprinted.verify.digits.alignment import counterparts, numbers_in
from asprinted.verify.digits.conditions import Conditions
from asprinted.verify.listings.readout import printed_by


@dataclass(frozen=True)
class Difference:
    """A number on a `row` of the screen, from 1. `other` is None if nothing stands in its place."""

    row: int
    text: str
    other: str | None


@dataclass(frozen=True)
class OtherDialect:
    """`error` is what ended its run, if that is not what ended the first."""

    dialect: str
    differences: tuple[Difference, ...]
    extra_numbers: int
    error: str | None


def other_runs(
    source: Source, errata: Path | None, dialect: str, conditions: Conditions
) -> Iterator[tuple[str, api.Result]]:
    """A run as each dialect but `dialect`, if the listing can be opened as that one."""
    for name in DIALECTS:
        if name == dialect:
            continue
        try:
            program = api.Program(source.open(name, errata).listing, name)
        except InputError:
            continue
        yield name, conditions.run(program)


def compare(first: api.Result, dialect: str, other: api.Result) -> OtherDialect:
    screen, other_screen = printed_by(first), printed_by(other)
    others = counterparts(screen, other_screen)
    differences = []
    row, counted = 1, 0
    for number, text in zip(numbers_in(screen), others, strict=True):
        if text != number[0]:
            row += screen.count("\n", counted, number.start())
            counted = number.start()
            differences.append(Difference(row, number[0], text))
    extra = len(numbers_in(other_screen)) - sum(text is not None for text in others)
    error = None
    if other.status != first.status:
        error = str(other.error or f"its run {other.status}")
    return OtherDialect(dialect, tuple(differences), extra, error)
