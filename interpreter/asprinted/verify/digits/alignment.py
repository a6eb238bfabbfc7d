"""Line up the numbers that two runs printed."""

import difflib
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from asprinted.verify.case.readings import NUMBER

_MAX_ALIGNED = 3000  # Aligning takes quadratic time.
_NUMBER = re.compile(NUMBER)


def numbers_in(screen: str) -> list[re.Match[str]]:
    return list(_NUMBER.finditer(screen))


def counterparts(screen: str, other: str) -> list[str | None]:
    """For each number of `screen`, the one that `other` has in its place, if it has one."""
    numbers, words = _tokens(screen)
    other_numbers, other_words = _tokens(other)
    if len(words) != len(other_words):
        words = _with_rows(screen, numbers, words)
        other_words = _with_rows(other, other_numbers, other_words)
    pairs = _align(words, other_words)
    return [other_numbers[pairs[i]][0] if i in pairs else None for i in range(len(numbers))]


def common_start(a: Sequence[object], b: Sequence[object]) -> int:
    pairs = enumerate(zip(a, b, strict=False))
    return next((i for i, (x, y) in pairs if x != y), min(len(a), len(b)))


def _tokens(screen: str) -> tuple[list[re.Match[str]], list[str]]:
    """The numbers, and the words before each, by which two screens are lined up."""
    numbers = numbers_in(screen)
    starts = [0, *(number.end() for number in numbers)]
    between = (screen[start : n.start()] for start, n in zip(starts, numbers, strict=False))
    return numbers, ["".join(text.split()).replace("%", "") for text in between]


def _with_rows(screen: str, numbers: list[re.Match[str]], words: list[str]) -> list[str]:
    """The words, with how many numbers share the row, which tells a table from what follows."""
    ends = [found.start() for found in re.finditer("\n|$", screen)]
    rows = [bisect_left(ends, number.start()) for number in numbers]
    counts = Counter(rows)
    # A long row may have wrapped, at a place that depends on the digits.
    return [f"{word} {min(counts[row], 5)}" for word, row in zip(words, rows, strict=True)]


def _align(ours: list[str], theirs: list[str]) -> dict[int, int]:
    """For each of our numbers, the other run's number in the same place, if it has one."""
    head = common_start(ours, theirs)
    tail = common_start(ours[head:][::-1], theirs[head:][::-1])
    pairs = {i: i for i in range(head)}
    pairs |= {len(ours) - back: len(theirs) - back for back in range(1, tail + 1)}
    a, b = ours[head : len(ours) - tail], theirs[head : len(theirs) - tail]
    if max(len(a), len(b)) <= _MAX_ALIGNED:
        for i, j, size in difflib.SequenceMatcher(None, a, b).get_matching_blocks():
            pairs |= {head + i + k: head + j + k for k in range(size)}
    return pairs
