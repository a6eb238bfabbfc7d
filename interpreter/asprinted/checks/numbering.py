"""Line numbers that repeat, stand out of order, or are out of range."""

from bisect import bisect_left
from collections.abc import Iterator

from asprinted.checks.findings import Finding, Repair, Severity
from asprinted.checks.line import AT_NUMBER, Line, evidence_of, opening
from asprinted.checks.rows import usual_step
from asprinted.source.errata import Number
from asprinted.source.lines import LAST_LINE


def check_numbering(lines: list[Line]) -> Iterator[Finding]:
    """A line whose right number is plain from its neighbours is given it."""
    numbers = [line.number for line in lines]
    step, rising = usual_step(numbers), _longest_rise(numbers)
    first_row = {line.number: line.row for line in reversed(lines)}
    for index, line in enumerate(lines):
        number = line.number
        if not line.text.strip():
            message = "a number with nothing after it deletes its line: the text may be lost"
            yield line.finding(AT_NUMBER, "warning", "line-number", message)
            continue
        if index in rising and number <= LAST_LINE:
            continue
        if number > LAST_LINE:
            reason = f"line numbers end at {LAST_LINE}"
        elif first_row[number] != line.row or numbers[index + 1 : index + 2] == [number]:
            reason = f"line {number} is repeated, and only the last one runs"
        else:
            reason = f"line {number} is out of order"
        repair = None
        if 0 < index < len(lines) - 1 and line.head.isdigit():
            meant = lines[index - 1].number + step
            if meant + step == numbers[index + 1] <= LAST_LINE and meant not in first_row:
                starts, evidence = opening(line.text), evidence_of(reason)
                entry = Number(line=meant, old=line.head, starts=starts, evidence=evidence)
                repair = Repair(f"`{number}` becomes `{meant}`, by its neighbours", (entry,))
                line.number, first_row[meant] = meant, line.row
        severity: Severity = "error" if number > LAST_LINE else "warning"
        yield line.finding(AT_NUMBER, severity, "line-number", reason, repair)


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
