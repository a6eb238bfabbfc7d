"""What a user must be told about a translation, and why there may be none."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from asprinted.errors import AsprintedError


class Topic(Enum):
    """A member's value starts the sentence that tells of it."""

    REFUSED = "Not translated, so the script stops there"
    TRAP = "Left as a comment, so an error stops the script"
    FAULT = "The listing fails if it gets there, and so does the script"
    LEFT_OUT = "Left as comments"
    RANDOM = "Python's random numbers are another sequence than the listing's"
    CLOCK = "These read the clock, so no two runs agree"
    KEYS = "Keys are typed as a line, followed by Enter"
    STOP = "The script ends there, unless it is started or translated with --cont"
    DATA = "Fill in the list DATA, or give --data"
    KNOT = "Jumps that could not be untied use a dispatch variable"
    DEAD = "Nothing leads there, so it is left out"


@dataclass(frozen=True)
class Note:
    topic: Topic
    line: int
    name: str  # of the statement or function
    reason: str = ""
    last: int = 0  # if it is about several lines


def lines_text(numbers: Iterable[int | tuple[int, int]], most: int = 12) -> str:
    """Each item is a line, or the first and last of several."""
    spans = sorted({each if isinstance(each, tuple) else (each, each) for each in numbers})
    shown = ", ".join("-".join(map(str, dict.fromkeys(span))) for span in spans[:most])
    if len(spans) > most:
        shown += f" and {len(spans) - most} more"
    return f"line {shown}" if shown.isdigit() else f"lines {shown}"


def sentences(notes: Iterable[Note]) -> list[str]:
    """One for each topic."""
    found: dict[Topic, dict[str, list[tuple[int, int]]]] = {topic: {} for topic in Topic}
    for note in sorted(notes, key=lambda note: note.line):
        found[note.topic].setdefault(note.name, []).append((note.line, note.last or note.line))
    return [
        f"{topic.value}: "
        + "; ".join(f"{name} in {lines_text(lines)}" for name, lines in names.items())
        + "."
        for topic, names in found.items()
        if names
    ]


class UntranslatableError(AsprintedError):
    """The listing holds something that Python cannot be made to do in the same way."""

    exit_status = 1

    def __init__(self, refusals: Iterable[Note]) -> None:
        self.refusals = sorted(set(refusals), key=lambda note: (note.line, note.name))
        super().__init__(self.refusals)

    def __str__(self) -> str:
        lines: dict[tuple[str, str], list[int]] = {}
        for note in self.refusals:
            lines.setdefault((note.name, note.reason), []).append(note.line)
        return "\n".join(
            f"{lines_text(numbers)}: {name} cannot be translated: {reason}"
            for (name, reason), numbers in lines.items()
        )
