"""Line numbers that are misread, repeated, out of order or out of range."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from asprinted.checks.findings import Confidence, Finding, Repair, shown
from asprinted.checks.lexicon import Habits
from asprinted.checks.line import AT_NUMBER, Line, start_of
from asprinted.checks.number_readings import Choice, NumberReading, choose, readings_of
from asprinted.checks.repair import LEAD
from asprinted.source import code_or_prose
from asprinted.source.errata import Number
from asprinted.source.lines import LAST_LINE
from asprinted.source.lookalikes import RARE

# A speck may stand before the number, and a blank inside it.
_HEAD = re.compile(r"\s*((?:[-.,:;'`_~*•°] )?[^\s\"=(]{1,6}?(?: \d{1,3}(?= [A-Z]))?)(?=[\s'*]|$)")
_SLASHED_ZERO = re.compile(r"\s*\d+[@Øø]")
_MOST_IN_DOUBT = 2000  # numbers whose other readings are weighed


class _Head(NamedTuple):
    """The first word of a row. `number` is None if it is not all digits."""

    row: Line
    word: str
    end: int  # in the row with its number
    number: int | None


def usual_step(numbers: list[int]) -> int:
    steps = Counter(after - before for before, after in pairwise(numbers) if after > before)
    return steps.most_common(1)[0][0] if steps else 10


class NumberRepair:
    """Gives each row the number that was printed, where the evidence is strong."""

    def __init__(self, rows: list[Line], habits: Habits) -> None:
        self._habits = habits
        self._heads = [head for head in map(_head, rows) if head]
        self._numbers = [head.number for head in self._heads if head.number is not None]
        rising = _longest_rise(self._numbers)
        self._misplaced = {number for at, number in enumerate(self._numbers) if at not in rising}
        self._named = {target for row in rows for target in code_or_prose.jump_targets(row.text)}
        self._wanted = self._named - set(self._numbers)

    def findings(self) -> Iterator[Finding]:
        if len(self._numbers) == len(self._heads) and not (self._misplaced or self._wanted):
            return
        choices = choose(list(self._readings()), _round_step(self._numbers), self._wanted)
        changes = [
            (head, choice)
            for head, choice in zip(self._heads, choices, strict=True)
            if choice.reading.number != head.number
        ]
        self._learn([(head, choice.reading) for head, choice in changes if choice.lead >= LEAD])
        taken = set(self._numbers) - self._misplaced
        for head, choice in changes:
            number = choice.reading.number
            confidence = None if number in taken else self._confidence(head, choice)
            if confidence or head.number is None:
                taken.add(number)
                yield _renumber(head, number, confidence)

    def _readings(self) -> Iterator[list[NumberReading]]:
        slashed = any(_SLASHED_ZERO.match(head.word) for head in self._heads)
        numbers = [None, *(head.number for head in self._heads), None]
        in_doubt = 0
        for at, head in enumerate(self._heads):
            before, number, after = numbers[at : at + 3]
            settled = number and number % 10 == 0 and (before, after) == (number - 10, number + 10)
            in_doubt += not settled
            if head.number is not None and (settled or in_doubt > _MOST_IN_DOUBT):
                yield [NumberReading(0, head.number)]
            else:
                yield readings_of(head.word, slashed=slashed)

    def _learn(self, changes: list[tuple[_Head, NumberReading]]) -> None:
        """Numbers in order run as they are, so they are believed until others show damage."""
        letters = any(head.number is None and reading.pairs for head, reading in changes)
        signs = sum(
            head.number in self._misplaced or reading.number in self._wanted
            for head, reading in changes
        )
        for _, reading in changes if letters or signs > 2 else ():
            self._habits.learn(reading.pairs)

    def _confidence(self, head: _Head, choice: Choice) -> Confidence | None:
        reading, lead = choice
        if lead < LEAD:
            return None
        if head.number is None:
            strong = lead >= 2 * LEAD and reading.cost <= RARE
            return Confidence.STRONG if strong else Confidence.MODERATE
        habitual = bool(reading.pairs) and all(map(self._habits.has, reading.pairs))
        if head.number in self._misplaced:
            sure = habitual or (lead >= 2 * LEAD and head.number not in self._named)
        else:
            wanted = reading.number in self._wanted and self._habits.damaged
            sure = (habitual or wanted) and head.number not in self._named
        return Confidence.MODERATE if sure else None


def _round_step(numbers: list[int]) -> int:
    """What most numbers are multiples of. Their last digits may all be misread."""
    steps = sorted(after - before for before, after in pairwise(numbers))
    tens = sum(number % 10 == 0 for number in numbers) > len(numbers) / 5
    return 10 if tens or not steps or steps[len(steps) // 2] >= 8 else usual_step(numbers)


def _renumber(head: _Head, number: int, confidence: Confidence | None) -> Finding:
    row, repair = head.row, None
    reason = f"the line number {shown(head.word)} "
    reason += "is misread" if head.number is None else "does not fit between its neighbours"
    row.take_number(number, head.end - len(row.head))
    if confidence:
        evidence = confidence.evidence(reason)
        entry = Number(line=number, old=head.word, starts=start_of(row.text), evidence=evidence)
        repair = Repair(f"{shown(head.word)} becomes `{number}`", confidence, (entry,))
    else:
        reason += f": it may be {number}"
        row.number_is_guessed = True
    return row.error(AT_NUMBER, "line-number", reason, repair)


def _head(row: Line) -> _Head | None:
    """A row's first word, if it may be a line number."""
    whole = row.head + row.text
    found = _HEAD.match(whole)
    if found and not found[1].isdecimal() and not code_or_prose.is_statement(row.text):
        word = found[1]
        if _follows_number(word, whole[found.end() :]) and readings_of(word, slashed=False):
            return _Head(row, word, found.end(), None)
    if (
        row.head
        and row.text.strip()
        and (row.text[0] in " '*" or code_or_prose.is_statement(row.text))
    ):
        return _Head(row, row.head, len(row.head), row.number)
    return None


def _follows_number(word: str, rest: str) -> bool:
    """Whether the rest of a row is a statement, so that its first word must be a line number."""
    if code_or_prose.is_statement(rest) or code_or_prose.starts_with_keyword(rest, damaged=True):
        return True
    goes_on = re.match(r"\s*(?:[-+*/=(]|THEN|TO\b|ELSE)", rest)
    return bool(re.search(r"\d", word)) and not goes_on and code_or_prose.has_marks_of_code(rest)


def check_numbering(lines: list[Line]) -> Iterator[Finding]:
    """The numbers that are still wrong."""
    numbers = [line.number for line in lines]
    rising, counts = _longest_rise(numbers), Counter(numbers)
    for index, line in enumerate(lines):
        if line.number > LAST_LINE:
            yield line.error(AT_NUMBER, "line-number", f"line numbers end at {LAST_LINE}")
        elif not line.text.strip():
            message = "a number with nothing after it deletes its line: the text may be lost"
            yield line.warning(AT_NUMBER, "line-number", message)
        elif index not in rising:
            state = (
                "repeated, and only the last one runs"
                if counts[line.number] > 1
                else "out of order"
            )
            yield line.warning(AT_NUMBER, "line-number", f"line {line.number} is {state}")


def _longest_rise(numbers: list[int]) -> set[int]:
    """The indexes of the longest rising subsequence. The rest are the ones out of place."""
    tails: list[int] = []
    ends: list[int] = []
    before = []
    for index, number in enumerate(numbers):
        length = bisect_left(tails, number)
        before.append(ends[length - 1] if length else -1)
        # Of two equal numbers, keep the one that follows its predecessor directly.
        if tails[length : length + 1] != [number] or numbers[index - 1] < number:
            tails[length : length + 1], ends[length : length + 1] = [number], [index]
    kept, at = set(), ends[-1] if ends else -1
    while at >= 0:
        kept.add(at)
        at = before[at]
    return kept
