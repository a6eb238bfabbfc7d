"""Read `NAME VALUE...` lines, with numbers as R, Fortran, C and others print them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from asprinted.textio.schema import suggestion
from asprinted.verify.listings.readout import MAX_VALUES
from asprinted.verify.ports import base
from asprinted.verify.ports.base import PortOutcome
from asprinted.verify.results.report import RunReport, Status
from asprinted.verify.results.values import Value

# C's %g and R's cat drop final zeros, so their 0.5 is good to six digits or more. Nor may a
# port pass by printing few digits.
FEWEST_DIGITS = 6

# Fortran writes the exponent with D or Q too, and with no letter if it has three digits.
_DECIMAL = re.compile(
    r"([-+]?(?:\d+\.?\d*|\.\d+))(?:[EDQ]([-+]?\d{1,4})|([-+]\d{3}))?", re.ASCII | re.IGNORECASE
)
_WORDS = {"na": math.nan, "nan": math.nan, "inf": math.inf, "infinity": math.inf}
_LOGICALS = {"TRUE": 1.0, "T": 1.0, "FALSE": 0.0, "F": 0.0}
_REPEAT = re.compile(r"(\d{1,9})\*([^*]+)", re.ASCII)
# R's print starts a row with [1] or [2,], and quotes a text.
_R_PREFIX = re.compile(r"\s*\[\d+,?\]")
_REFUSAL = re.compile(r"refused\b[\s:]*(.*)")
_LONGEST_REASON = 300


class Number(NamedTuple):
    """It stands for `value` ± `slack`."""

    value: float
    slack: float = 0.0


class _UnreadableError(Exception):
    pass


def rounded(digits: Decimal) -> Number:
    """A printed number, which may be off by half of its last digit."""
    if not digits or not math.isfinite(digits):
        return Number(float(digits))
    place = min(int(digits.as_tuple().exponent), digits.adjusted() + 1 - FEWEST_DIGITS)
    return Number(float(digits), 10.0**place / 2)


def as_value(numbers: Sequence[Number]) -> Value:
    """Numbers by rows, which take the shape that another witness gives them."""
    values, slack = np.array(numbers).T
    exact = Value.exact(values if len(values) > 1 else values.reshape(()))
    return replace(exact, slack=slack, loose=True)


def _number(word: str) -> Number | None:
    if found := _DECIMAL.fullmatch(word):
        return rounded(Decimal(f"{found[1]}E{found[2] or found[3] or 0}"))
    if word in _LOGICALS:
        return Number(_LOGICALS[word])
    special = _WORDS.get(word.lstrip("+-").lower())
    if special is None:
        return None
    return Number(-special if word.startswith("-") else special)


def _numbers(text: str) -> list[Number]:
    numbers: list[Number] = []
    for word in re.findall(r"[^\s,]+", text):
        repeat = _REPEAT.fullmatch(word)
        count = int(repeat[1]) if repeat else 1
        number = _number(repeat[2] if repeat else word)
        if number is None and "*" in word and not repeat:
            raise _UnreadableError("it has stars for a number that is too wide for its format")
        if number is None:
            raise _UnreadableError(f"{word[:40]!r} is not a number")
        if len(numbers) + count > MAX_VALUES:
            raise _UnreadableError(f"it has more than {MAX_VALUES:,} numbers")
        numbers += [number] * count
    return numbers


@dataclass
class _Quantity:
    """The numbers on the lines that name it, and the same with the bare rows after them."""

    named: list[Number] = field(default_factory=list)
    wrapped: list[Number] = field(default_factory=list)
    fault: str = ""  # Of a line that starts with its name, but is not all numbers.
    spoilt: bool = False  # That line began as a row of values, so it cannot be ignored as prose.

    def add(self, text: str, *, named: bool) -> bool:
        """Whether `text` was a row of numbers."""
        try:
            numbers = _numbers(text)
        except _UnreadableError as error:
            if named and not self.spoilt:
                self.fault, self.spoilt = str(error), bool(re.match(r"\s*[-+.]*[\d*]", text))
            return False
        if len(self.wrapped) > MAX_VALUES:
            self.spoilt |= named
            self.fault = f"it has more than {MAX_VALUES:,} numbers"
            return False
        self.wrapped += numbers
        self.named += numbers if named else []
        return named or bool(numbers)


def _plain(line: str) -> str:
    prefix = _R_PREFIX.match(line)
    return line[prefix.end() :].replace('"', " ").strip() if prefix else line.strip()


def read_output(text: str, names: Sequence[str]) -> PortOutcome:
    """The quantities `names` in a command's output, or its refusal."""
    quantities = {name: _Quantity() for name in names}
    choices = "|".join(map(re.escape, sorted(names, key=len, reverse=True))) or "(?!)"
    naming = re.compile(rf"({choices})(?:\s*[=:]|\s|,|$)(.*)")
    last: _Quantity | None = None
    for line in map(_plain, text.split("\n")):
        if found := naming.match(line):
            last = quantities[found[1]]
            if not last.add(found[2], named=True):
                last = None
        elif refusal := _REFUSAL.match(line):
            return base.refused(" ".join(refusal[1][:_LONGEST_REASON].split()) or "refused")
        elif last and not line.startswith("[,") and not last.add(line, named=False):
            last = None  # Only R's heading of columns, [,1] [,2], may stand between the rows.

    values, unread, wrapped = {}, {}, {}
    for name, quantity in quantities.items():
        if quantity.wrapped and not quantity.spoilt:
            values[name] = as_value(quantity.named or quantity.wrapped)
            if len(quantity.wrapped) > values[name].numbers.size:
                wrapped[name] = as_value(quantity.wrapped)
        elif quantity.fault:
            unread[name] = f"its line for {name!r} cannot be read: {quantity.fault}"
        else:
            unread[name] = f"it printed no line `{name} VALUE...`; {_hint(name, text)}"
    return PortOutcome(RunReport(Status.RAN), values, unread, wrapped=wrapped)


def _hint(name: str, text: str) -> str:
    words = list(dict.fromkeys(re.findall(r"^ *([^\W\d]\w{0,39})", text[: 2**16], re.MULTILINE)))
    if not words:
        return "it printed no name at all"
    same_letters = [word for word in words if word != name and word.lower() == name.lower()]
    if same_letters:
        return f"write {same_letters[0]!r} as {name!r}"
    return "give the values after the name" if name in words else suggestion(name, words)
