"""A line that can be repaired, and still knows where each character stood in the file."""

from collections.abc import Iterator
from os.path import commonprefix

from asprinted.checks.findings import Confidence, Finding, Repair, Severity, shown
from asprinted.source.errata import Erratum, Replace
from asprinted.source.listing import SourceLine
from asprinted.source.typography import plain
from asprinted.syntax.excerpt import excerpt, locate
from asprinted.syntax.outline import DIRECT

AT_NUMBER = -1  # the offset of a finding about the line's number

_Origin = tuple[SourceLine, int]


class Line:
    """`head` is the number as the file has it, and is empty for an unnumbered row."""

    def __init__(self, number: int, head: str, text: str, row: int, column: int) -> None:
        self.number = number
        self.head = head
        self.text = text
        self.row = row
        self.number_is_guessed = False  # then no erratum can name it
        self.width = column - 1  # of the number, with what stands before it
        self._source = SourceLine(DIRECT, head + text, row, column - len(head))
        self._origins: list[_Origin] | None = None  # of each character, once the text has changed
        self._respelt: dict[int, tuple[int, str]] = {}  # by start: the end, and the new word

    def _origin(self, offset: int) -> _Origin:
        if offset == AT_NUMBER:
            return self._source, len(self._source.text) - len(self._source.text.lstrip())
        if self._origins is None:
            return self._source, len(self.head) + offset
        return self._origins[min(offset, len(self.text))]

    def _all_origins(self) -> list[_Origin]:
        return self._origins or [self._origin(at) for at in range(len(self.text) + 1)]

    def finding(
        self, offset: int, severity: Severity, code: str, message: str, repair: Repair | None = None
    ) -> Finding:
        source, at = self._origin(offset)
        row, column = locate(source, at)
        return Finding(
            row, column, self.number, severity, code, message, excerpt(source, at), repair
        )

    def error(self, offset: int, code: str, message: str, repair: Repair | None = None) -> Finding:
        return self.finding(offset, Severity.ERROR, code, message, repair)

    def warning(self, offset: int, code: str, message: str) -> Finding:
        return self.finding(offset, Severity.WARNING, code, message)

    def rewrite(self, text: str) -> None:
        start, old_end, new_end = difference(self.text, text)
        origins = self._all_origins()
        changed = [origins[min(at, old_end)] for at in range(start, new_end)]
        self._origins = [*origins[:start], *changed, *origins[old_end:]]
        self.text = text

    def take_number(self, number: int, length: int) -> None:
        """Count the first `length` characters of the text as part of the number."""
        self._origins = self._all_origins()[length:]
        self.number, self.head = number, self.head + self.text[:length]
        self.text = self.text[length:]

    def append(self, row: "Line", gap: str, *, with_head: bool = False) -> None:
        """Take in the row below."""
        kept, tail = self.text.rstrip(), row.text if with_head and row.head else row.text.lstrip()
        head = row.head if with_head else ""
        between = [row._origin(AT_NUMBER)] * len(gap + head)
        after = row._all_origins()[len(row.text) - len(tail) :]
        self._origins = [*self._all_origins()[: len(kept)], *between, *after]
        self.text = kept + gap + head + tail

    def replacement(self, text: str, confidence: Confidence, reason: str) -> Repair:
        """The repair that turns this line's text into another with as many rows."""
        return _replacement(self.number, self.text, text, confidence, reason)

    def respelling(
        self, start: int, old: str, new: str, confidence: Confidence, reason: str
    ) -> Repair | None:
        """The repair that changes one word, to be applied after those proposed before it."""
        if start in self._respelt or old == new:
            return None
        before = self._draft()
        self._respelt[start] = start + len(old), new
        repair = _replacement(self.number, before, self._draft(), confidence, reason)
        return repair._replace(change=f"{shown(old)} becomes {shown(new)}")

    def _draft(self) -> str:
        text = self.text
        for start, (end, word) in sorted(self._respelt.items(), reverse=True):
            text = text[:start] + word + text[end:]
        return text


def rows_of(line: SourceLine) -> Iterator[Line]:
    """Each row of a line by itself."""
    first, *others = line.text.split("\n")
    yield Line(line.number, str(line.number) * (line.column > 1), first, line.row, line.column)
    for below, text in enumerate(others, 1):
        if text.strip():
            yield Line(line.number, "", text, line.row + below, 1)


def start_of(text: str) -> str:
    """Enough of a row's start for an erratum to know it by."""
    return text.lstrip().partition("\n")[0][:24].rstrip()


def difference(old: str, new: str) -> tuple[int, int, int]:
    """Where two texts start to differ, and where in each they agree again."""
    start = len(commonprefix([old, new]))  # noqa: RUF071
    tail = len(commonprefix([old[start:][::-1], new[start:][::-1]]))  # noqa: RUF071
    return start, len(old) - tail, len(new) - tail


def _replacement(
    number: int, before: str, after: str, confidence: Confidence, reason: str
) -> Repair:
    entries: list[Erratum] = []
    changes = []
    rows = before.split("\n")
    for index, new in enumerate(after.split("\n")):
        if rows[index] != new:
            old_part, new_part = _fragments(rows[index], new, plain("\n".join(rows)))
            entries.append(
                Replace(
                    line=number, old=old_part, new=new_part, evidence=confidence.evidence(reason)
                )
            )
            changes.append(f"{shown(old_part)} becomes {shown(new_part)}")
            rows[index] = new
    return Repair(", and ".join(changes), confidence, tuple(entries))


def _fragments(old: str, new: str, whole: str) -> tuple[str, str]:
    """The changed part of a row, with whole words round it, and enough to stand only once."""
    start, end, _ = difference(old, new)
    growth, margin = len(new) - len(old), 1
    while True:
        left, right = max(start - margin, 0), min(end + margin, len(old))
        while left and old[left - 1].isalnum() and start - left < 12:
            left -= 1
        while right < len(old) and old[right].isalnum() and right - end < 12:
            right += 1
        while left < start and old[left] == " ":
            left += 1
        while right > end and old[right - 1] == " ":
            right -= 1
        found, made = old[left:right], new[left : right + growth]
        unique = whole.find(plain(found)) == whole.rfind(plain(found))
        if (unique and not (found in made and made in whole)) or margin > len(old):
            return found, made
        margin *= 2
