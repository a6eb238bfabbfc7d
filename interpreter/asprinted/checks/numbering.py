"""Line numbers that are misread, repeated, out of order or out of range.

Each row's number has a few readings. Numbers rise, mostly by one step, and jumps name them: the
series of readings that fits this best is found by dynamic programming, in both directions, so that
each reading can be compared with its best rival.
"""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from asprinted.checks.findings import Confidence, Finding, Repair, shown
from asprinted.checks.lexicon import Habits, Pair
from asprinted.checks.line import AT_NUMBER, Line, start_of
from asprinted.source import code_or_prose
from asprinted.source.errata import Number
from asprinted.source.lines import LAST_LINE
from asprinted.source.lookalikes import COMMON, MISREADINGS, RARE, USUAL

# A speck may stand before the number, and a blank inside it.
_HEAD = re.compile(r"\s*((?:[-.,:;'`_~*•°] )?[^\s\"=(]{1,6}?(?: \d{1,3}(?= [A-Z]))?)(?=[\s'*]|$)")
_SLASHED = re.compile(r"\s*\d+[@Øø]")
_SPECK = 3.0  # the cost of a character that was not printed at all
_DISORDER = 7.0
_NAMED = 3.0  # what it is worth that a jump names the number, which no other line has
_LEAD = 1.5
_MOST_READINGS = 12


class _Reading(NamedTuple):
    cost: float
    number: int
    pairs: tuple[Pair, ...] = ()


class _Head(NamedTuple):
    row: Line
    word: str
    end: int  # in the row with its number
    readings: list[_Reading]

    @property
    def number(self) -> int | None:
        return int(self.word) if self.word.isdecimal() else None


class _Choice(NamedTuple):
    """`lead` is by how much the best reading beats the next, or 0 if even the best does not fit."""

    head: _Head
    best: _Reading
    lead: float

    @property
    def changes(self) -> bool:
        return self.best.number != self.head.number


def usual_step(numbers: list[int]) -> int:
    steps = Counter(after - before for before, after in pairwise(numbers) if after > before)
    return steps.most_common(1)[0][0] if steps else 10


def repair_numbers(rows: list[Line], habits: Habits) -> list[Finding]:
    """Give each row the number that was printed, where the evidence is strong."""
    slashed = any(_SLASHED.match(row.head + row.text) for row in rows)
    heads = [head for row in rows if (head := _head(row, slashed=slashed))]
    numbers = [head.number for head in heads if head.number is not None]
    named = {target for row in rows for target in code_or_prose.jump_targets(row.text)}
    rising, wanted = _longest_rise(numbers), named - set(numbers)
    if len(rising) == len(heads) and not wanted:
        return []
    misplaced = {number for at, number in enumerate(numbers) if at not in rising}
    choices = [each for each in _choose(heads, _round_step(numbers), wanted) if each.changes]
    sure = [each for each in choices if each.lead >= _LEAD]
    # Numbers in order run as they are, so they are believed until the others show damage.
    telling = [
        each
        for each in sure
        if each.head.number in (None, *misplaced) or each.best.number in wanted
    ]
    if len(telling) > 2 or any(each.head.number is None and each.best.pairs for each in telling):
        for choice in sure:
            habits.learn(choice.best.pairs)
    taken, findings = set(numbers) - misplaced, []
    for choice in choices:
        head, best, lead = choice
        free = lead >= _LEAD and best.number not in taken
        habitual = bool(best.pairs) and all(map(habits.has, best.pairs))
        if head.number is None:
            reason = f"the line number {shown(head.word)} is misread"
        else:
            reason = f"the line number {head.word} does not fit between its neighbours"
            if head.number in misplaced:
                free &= habitual or lead >= 2 * _LEAD
            else:
                free &= head.number not in named and (
                    habitual or (best.number in wanted and habits.damaged)
                )
        if free or head.number is None:
            strong = lead >= 2 * _LEAD and best.cost <= RARE and head.number is None
            confidence = Confidence.STRONG if strong else Confidence.MODERATE
            findings.append(_renumber(head, best.number, reason, confidence if free else None))
            taken.add(best.number)
    return findings


def _round_step(numbers: list[int]) -> int:
    """What most numbers are multiples of. Their last digits may all be misread."""
    steps = sorted(after - before for before, after in pairwise(numbers))
    tens = sum(number % 10 == 0 for number in numbers) > len(numbers) / 5
    return 10 if tens or not steps or steps[len(steps) // 2] >= 8 else usual_step(numbers)


def _renumber(head: _Head, number: int, reason: str, confidence: Confidence | None) -> Finding:
    row, repair = head.row, None
    row.take_number(number, head.end - len(row.head))
    if confidence:
        evidence = confidence.evidence(reason)
        entry = Number(line=number, old=head.word, starts=start_of(row.text), evidence=evidence)
        repair = Repair(f"{shown(head.word)} becomes `{number}`", confidence, (entry,))
    else:
        reason += f": it may be {number}"
        row.number_is_guessed = True
    return row.error(AT_NUMBER, "line-number", reason, repair)


def _head(row: Line, *, slashed: bool) -> _Head | None:
    """A row's first word with its readings, if it may be a line number."""
    whole = row.head + row.text
    found = _HEAD.match(whole)
    if found and not found[1].isdigit():
        word, rest = found[1], whole[found.end() :]
        readings = [each for each in _readings(word, slashed=slashed) if each.cost <= 2 * RARE]
        if readings and _follows_number(word, rest) and not code_or_prose.is_statement(row.text):
            return _Head(row, word, found.end(), readings)
    if not row.head or not (row.text[:1] in " '*" or code_or_prose.is_statement(row.text)):
        return None
    return (
        _Head(row, row.head, len(row.head), _readings(row.head, slashed=slashed))
        if row.text.strip()
        else None
    )


def _follows_number(word: str, rest: str) -> bool:
    """Whether the rest of a row is a statement, so that its first word must be a line number."""
    if code_or_prose.is_statement(rest) or code_or_prose.starts_with_keyword(rest, damaged=True):
        return True
    goes_on = re.match(r"\s*(?:[-+*/=(]|THEN|TO\b|ELSE)", rest)
    return bool(re.search(r"\d", word)) and not goes_on and code_or_prose.has_marks_of_code(rest)


def _readings(word: str, *, slashed: bool) -> list[_Reading]:
    """Where zeros are `slashed`, they are read as 8 or 6 as often as they are read as `@`."""
    partial: list[tuple[float, str, tuple[Pair, ...]]] = [(0, "", ())]
    for read in word:
        options = {
            digit: cost for digit, cost in MISREADINGS.get(read, {}).items() if digit.isdigit()
        }
        options[""] = _SPECK if read.isalnum() or options else COMMON / 2
        if slashed and read in "68":
            options["0"] = USUAL
        if read.isdigit():
            options |= {read: 0, "": _SPECK + COMMON}
        longer = [
            (cost + more, digits + digit, pairs + ((read, digit),) * (digit not in ("", read)))
            for cost, digits, pairs in partial
            for digit, more in options.items()
        ]
        partial = sorted(longer)[: 3 * _MOST_READINGS]
    readings: dict[int, _Reading] = {}
    for cost, digits, pairs in partial:
        if digits and (int(digits) <= LAST_LINE or not cost):
            readings.setdefault(int(digits), _Reading(cost, int(digits), pairs))
    return sorted(
        readings.values(), key=lambda each: each.cost + (each.number % 10 > 0 < each.cost)
    )[:_MOST_READINGS]


def _choose(heads: list[_Head], step: int, wanted: set[int]) -> Iterator[_Choice]:
    own = [
        [each.cost - _NAMED * (each.number in wanted) for each in head.readings] for head in heads
    ]
    numbers = [[each.number for each in head.readings] for head in heads]
    above = _cheapest_paths(numbers, own, step, 1)
    below = _cheapest_paths(numbers[::-1], own[::-1], step, -1)[::-1]
    ranked = [
        sorted(zip(map(sum, zip(*costs, strict=True)), head.readings, strict=True))
        for head, *costs in zip(heads, above, own, below, strict=True)
    ]
    series = [_Reading(0, -1), *(each[0][1] for each in ranked), _Reading(0, LAST_LINE + 1)]
    for at, (head, ((lowest, best), *others)) in enumerate(zip(heads, ranked, strict=True)):
        before, after = series[at], series[at + 2]
        gaps = best.number - before.number, after.number - best.number
        # A rare misreading must be borne out by a neighbour, and a surplus digit by two sound ones.
        if best.pairs:
            borne_out = min(gaps) <= 2 * step
        else:
            borne_out = max(gaps) <= 2 * step and not (before.cost or after.cost)
        fits = min(gaps) > 0 and (best.cost < RARE or borne_out)
        lead = others[0][0] - lowest if others else _DISORDER
        yield _Choice(head, best, lead * fits)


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
