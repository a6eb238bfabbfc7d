"""What a case knows of its paper's listing: enough to recognise it, and none of its code."""

from collections.abc import Mapping
from dataclasses import dataclass

from asprinted.source.reader import parse_listing
from asprinted.verify.originals.tokens import line_hash

Lines = dict[int, str]


def lines_of(text: str, dialect: str) -> Lines:
    """What follows each line number. Of two lines with one number, a machine keeps the later."""
    return {line.number: line.text for line in parse_listing(text, dialect=dialect).lines}


def text_of(lines: Lines) -> str:
    return "".join(f"{number}{lines[number]}\n" for number in sorted(lines))


def hashes_of(lines: Lines, dialect: str) -> dict[int, str]:
    return {number: line_hash(text, dialect) for number, text in lines.items()}


@dataclass(frozen=True)
class Code:
    """The hash of each corrected line. A line that is only a comment has an empty one.

    `uncorrected` has the lines that the errata change, as they were before.
    `errata_sha256` tells which errata those were.
    """

    dialect: str
    lines: Mapping[int, str]
    uncorrected: Mapping[int, str]
    errata_sha256: str

    @classmethod
    def of(cls, copy: str, corrected: str, dialect: str, errata_sha256: str) -> "Code":
        before, after = (hashes_of(lines_of(text, dialect), dialect) for text in (copy, corrected))
        changed = {number: mark for number, mark in before.items() if mark != after.get(number)}
        return cls(dialect, after, changed, errata_sha256)

    def share_in(self, lines: Lines) -> float:
        """The share of the code that stands in `lines`, under any numbers."""
        wanted = set(self.lines.values()) - {""}
        return len(wanted & set(hashes_of(lines, self.dialect).values())) / max(len(wanted), 1)

    def differences(self, lines: Lines) -> list[int]:
        """The numbers of the lines that are changed, missing or added."""
        marks = hashes_of(lines, self.dialect)
        numbers = sorted(marks.keys() | self.lines.keys())
        return [n for n in numbers if marks.get(n, "") != self.lines.get(n, "")]
