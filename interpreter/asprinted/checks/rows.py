"""Put rows together as lines, where the scan misread a number, wrapped a line or numbered a row."""

import re
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from asprinted import limits
from asprinted.checks.findings import Finding, Repair, Severity, shown
from asprinted.checks.line import AT_NUMBER, Line, evidence_of, opening
from asprinted.checks.lookalikes import as_digits
from asprinted.checks.mending import FAULT, Mender
from asprinted.source import code_or_prose
from asprinted.source.errata import Delete, Erratum, Join, Number, Unwrap
from asprinted.source.lines import LAST_LINE
from asprinted.syntax import tree as t

_FIRST_WORD = re.compile(r"\s*([0-9OolI|SsB]{1,5})(?=[\s'/*:]|$)(?!\s*[=(])")
_INSIDE_WORD = re.compile(r" *(?:THEN|ELSE|TO|STEP|AND|OR)\b", re.IGNORECASE)
_TYPED = 255  # the longest line that the machines took
_SCREEN_WIDTHS = (40, 80)


class Joined(NamedTuple):
    """A row that had the number `number`, and is now the end of `line`."""

    line: Line
    number: int
    finding: Finding


def mend_numbers(rows: list[Line]) -> list[Finding]:
    """Find line numbers with letters in them, such as `1O0` and `l00`."""
    findings = []
    words = [_FIRST_WORD.match(row.head + row.text) for row in rows]
    numbers = [int(as_digits(word[1])) if word else None for word in words]
    previous = -1
    for index, (row, word, number) in enumerate(zip(rows, words, numbers, strict=True)):
        if word and number is not None and not word[1].isdigit() and number <= LAST_LINE:
            rest = word.string[word.end() :]
            following = next((n for n in numbers[index + 1 : index + 9] if n), LAST_LINE + 1)
            fits = previous < number < following
            if rest.strip() and (fits or (len(word[1]) > 1 and code_or_prose.is_statement(rest))):
                reason = f"the line number {shown(word[1])} has a letter for a digit"
                entry = Number(
                    line=number, old=word[1], starts=opening(rest), evidence=evidence_of(reason)
                )
                row.take_number(number, word.end() - len(row.head))
                repair = Repair(f"{shown(word[1])} becomes `{number}`", (entry,))
                findings.append(row.finding(AT_NUMBER, "error", "line-number", reason, repair))
        previous = row.number if row.head else previous
    return findings


def _trails(text: str) -> bool:
    """Whether the text after a number reads as if the number ended a statement."""
    return text[0] != " " or text.lstrip()[0] in ":'"


def usual_step(numbers: list[int]) -> int:
    steps = Counter(after - before for before, after in pairwise(numbers) if after > before)
    return steps.most_common(1)[0][0] if steps else 10


def join_entry(row: Line, reason: str) -> Join:
    return Join(line=row.number, starts=opening(row.text), evidence=evidence_of(reason))


class Assembly:
    """The lines that the rows make, the findings on the way, and the rows that lost a number."""

    def __init__(self, rows: list[Line], mender: Mender) -> None:
        self.lines: list[Line] = []
        self.findings: list[Finding] = []
        self.joined: list[Joined] = []
        self._mender = mender
        self._reader = mender.reader
        self._step = usual_step([row.number for row in rows if row.head])
        self._widest = max(len(row.head + row.text) for row in rows)
        following, later = [], LAST_LINE + 1
        for row in reversed(rows):
            following.append(later)
            later = row.number if row.head else later
        self._width = 0  # of the row above
        for row, after in zip(rows, reversed(following), strict=True):
            width = len(row.head + row.text)
            if not self.lines or (row.head and mender.exhausted):
                self.lines.append(row)
            elif row.head:
                self._numbered(self.lines[-1], row, after)
            else:
                self._unnumbered(self.lines[-1], row, after)
            self._width = width
            if self.lines[-1] is not row and len(self.lines[-1].text) > _TYPED:
                mender.spend(self.lines[-1].text)  # it is parsed again for each row that it takes

    def _glue(self, line: Line, tail: str) -> tuple[float, str]:
        """The cost of the line with a wrapped part put back, and what goes between them."""
        head = line.text.rstrip()
        if len(head + tail) >= limits.LINE_CHARACTERS or self._mender.exhausted:
            return 2 * FAULT, " "
        # A screen breaks a line in mid-word, and a typesetter at a blank.
        cut = head == line.text and tail == tail.lstrip()
        full = self._width in _SCREEN_WIDTHS or self._width == self._widest >= _SCREEN_WIDTHS[0]
        gaps = ("", " ") if cut and full else (" ", "")
        costs = [(self._mender.cost(head + gap + tail.lstrip()), gap) for gap in gaps]
        return min(costs, key=lambda pair: round(pair[0]))

    def _ends_in_text(self, line: Line) -> bool:
        """Whether the line ends in a comment or DATA, which would take in anything."""
        spans = self._reader.facts(line.text).spans
        return bool(spans) and spans[-1].kind != "string" and spans[-1].end == len(line.text)

    def _unnumbered(self, line: Line, row: Line, following: int) -> None:
        mender = self._mender
        row.number = line.number
        if mender.exhausted:
            self._stray(line, row)
        elif self._reader.kbasic:
            whole = f"{line.text}\n{row.text}"
            stands = mender.sound(line.text) and (mender.sound(row.text) or mender.mend(row.text))
            if not stands and (glued := self._glue(line, row.text))[0] < min(
                FAULT, mender.cost(mender.mend(whole) or whole) + 0.5, mender.cost(whole) - 1
            ):
                self._unwrap(line, row, glued[1])
            else:
                line.append(row, "\n")
        else:
            self._wrapped_or_lost(line, row, following)

    def _wrapped_or_lost(self, line: Line, row: Line, following: int) -> None:
        mender = self._mender
        cost, gap = self._glue(line, row.text)
        room = following - line.number
        whole = mender.sound(line.text)
        if whole and mender.sound(row.text) and row.text.strip()[0] != ":" and room > 1:
            skipped = room >= 2 * self._step and code_or_prose.is_statement(row.text)
            worse = cost >= mender.cost(line.text) + mender.cost(row.text) + 1
            if worse or (skipped and not self._dangles(line)):
                self._give_number(row, line.number + min(self._step, room // 2))
                return
        opaque = any(isinstance(s.node, t.Opaque) for s in self._reader.facts(line.text).statements)
        if (
            whole
            and cost >= 4
            and not (opaque or self._ends_in_text(line))
            and code_or_prose.is_prose(row.text)
        ):
            self._stray(line, row)
        else:
            self._unwrap(line, row, gap)

    def _give_number(self, row: Line, number: int) -> None:
        reason = "this row is a whole statement, but has no line number"
        entry = Number(line=number, old="", starts=opening(row.text), evidence=evidence_of(reason))
        row.number = number
        repair = Repair(f"give it the number {number}", (entry,))
        self.findings.append(row.finding(AT_NUMBER, "error", "line-number", reason, repair))
        self.lines.append(row)

    def _stray(self, line: Line, row: Line) -> None:
        if self._reader.kbasic:
            line.append(row, "\n")
            return
        reason = "this row has no line number, and does not read as the rest of the line above"
        entry = Delete(line=line.number, starts=opening(row.text), evidence=evidence_of(reason))
        repair = None if self._mender.exhausted else Repair("delete the row", (entry,))
        self.findings.append(row.finding(AT_NUMBER, "error", "stray-row", reason, repair))

    def _unwrap(self, line: Line, row: Line, gap: str) -> None:
        reason = f"this row is the rest of line {line.number}, which has wrapped"
        starts = opening(row.head + row.text)
        entry = Unwrap(line=line.number, starts=starts, gap=gap, evidence=evidence_of(reason))
        between = "with a blank between" if gap else "with no blank between"
        row.number = line.number
        repair = Repair(f"join it to the row above, {between}", (entry,))
        self._cut_short(line)
        self.findings.append(row.finding(AT_NUMBER, "error", "wrapped-line", reason, repair))
        line.append(row, gap, with_head=True)

    def _cut_short(self, line: Line) -> None:
        """A run stops at the first half of a broken line, so that is shown too."""
        if not self._mender.sound(line.text) or self._dangles(line):
            reason = "the line breaks off here, and goes on in the next row"
            end = len(line.text.rstrip())
            self.findings.append(line.finding(end, "error", "wrapped-line", reason))

    def _dangles(self, line: Line) -> bool:
        """Whether the line ends in an IF or ELSE that governs nothing."""
        facts = self._reader.facts(line.text)
        last = facts.statements[-1].node if facts.statements else None
        return isinstance(last, t.If | t.Else) and not self._ends_in_text(line)

    def _numbered(self, line: Line, row: Line, following: int) -> None:
        facts = self._reader.facts(row.text)
        rises = line.number < row.number
        in_order = rises and (row.number < following or following <= line.number)
        cut = not self._mender.sound(line.text) or self._dangles(line)
        if in_order and facts.statements and self._join(line, row, following):
            return
        broken = bool(facts.faults) or not facts.statements
        if broken or (not in_order and (cut or _trails(row.text))):
            # The reader drops the zeros that lead a number, and `1.` may wrap before `05`.
            digits = (
                row.head.zfill(row.width) if line.text[-1:] in tuple(".0123456789") else row.head
            )
            cost, gap = self._glue(line, digits + row.text)
            if cost < FAULT and (not in_order or (cut and cost < 1 and not self._mends(row))):
                row.head = digits
                self._unwrap(line, row, gap)
                return
        if in_order or not (facts.statements and self._join(line, row, following)):
            self.lines.append(row)

    def _mends(self, row: Line) -> bool:
        text = self._mender.mend(row.text)
        return bool(text and text.strip() and self._mender.cost(text) < 3)

    def _continues(self, line: Line, row: Line, following: int) -> tuple[Severity, str] | None:
        """Why a numbered row seems to be the rest of the line above, if it does."""
        mender = self._mender
        own, above = self._reader.facts(row.text), self._reader.facts(line.text)
        if len(line.text + row.text) >= limits.LINE_CHARACTERS or not above.statements:
            return None
        conditional = any(isinstance(each.node, t.If) for each in above.statements)
        if conditional and isinstance(own.statements[0].node, t.Else):
            return "error", f"its ELSE belongs to the IF of line {line.number}"
        if not above.faults and self._dangles(line):
            return "error", f"line {line.number} ends in a condition that governs nothing"
        if not (own.faults or above.faults):
            colon = line.text.rstrip().endswith(":") or row.text.lstrip().startswith(":")
            squeezed = following - line.number == self._step and row.number % self._step
            if colon and squeezed and not self._ends_in_text(line):
                return "warning", "a colon stands at the break, and this number is out of step"
            return None
        if not above.faults and not _INSIDE_WORD.match(row.text):
            starts = code_or_prose.starts_with_keyword(row.text, damaged=True)
            if starts or code_or_prose.is_statement(row.text) or self._mends(row):
                return None
        cost, _ = self._glue(line, row.text)
        # Both halves may be at fault, and yet each be damaged by itself.
        apart = (mender.mend(each.text) for each in (line, row))
        alone = sum(mender.cost(text) if text else FAULT for text in apart)
        if cost < (FAULT if above.faults else 3) and cost < alone + bool(own.faults):
            return "error", f"it makes sense only as the rest of line {line.number}"
        return None

    def _join(self, line: Line, row: Line, following: int) -> bool:
        found = self._continues(line, row, following)
        if found is None:
            return False
        reason = f"this row seems a continuation that was given a number: {found[1]}"
        entries: list[Erratum] = [join_entry(row, reason)]
        whole = self._reader.kbasic and self._mender.sound(f"{line.text}\n{row.text}")
        gap = "\n" if whole else self._glue(line, row.text)[1]
        if not whole:
            starts = opening(row.text)
            entries.append(
                Unwrap(line=line.number, starts=starts, gap=gap, evidence=evidence_of(reason))
            )
        repair = Repair(f"take its number off, and join it to line {line.number}", tuple(entries))
        self._cut_short(line)
        finding = row.finding(AT_NUMBER, found[0], "numbered-continuation", reason, repair)
        self.joined.append(Joined(line, row.number, finding))
        line.append(row, gap)
        return True
