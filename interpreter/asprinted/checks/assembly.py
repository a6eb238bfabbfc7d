"""Put rows together as lines, where a line has wrapped, or a row lost or gained a number."""

import re
from typing import NamedTuple

from asprinted import limits
from asprinted.checks.findings import Confidence, Finding, Repair
from asprinted.checks.line import AT_NUMBER, Line, start_of
from asprinted.checks.numbering import usual_step
from asprinted.checks.repair import FAULT, Repairer
from asprinted.source import code_or_prose
from asprinted.source.errata import Delete, Erratum, Join, Number, Unwrap
from asprinted.source.lines import LAST_LINE
from asprinted.source.paper.wrapping import is_page_mark
from asprinted.syntax import tree as t

_INSIDE_WORD = re.compile(r" *(?:THEN|TO|STEP|AND|OR)\b", re.IGNORECASE)
_TYPED = 255  # the longest line that the machines took
_NARROWEST = 32  # characters in a printed row
_SCREEN_WIDTHS = (40, 80)
_ALMOST_FULL = 0.85  # of the widest row: OCR drops and adds blanks


class Joined(NamedTuple):
    """A row that had the number `number`, and is now the end of `line`."""

    line: Line
    number: int
    finding: Finding


class _Glued(NamedTuple):
    cost: float
    gap: str


def join_entry(row: Line, reason: str) -> Join:
    evidence = Confidence.MODERATE.evidence(reason)
    return Join(line=row.number, starts=start_of(row.text), evidence=evidence)


class Assembly:
    """The lines that the rows make, the findings on the way, and the rows that lost a number."""

    def __init__(self, rows: list[Line], repairer: Repairer) -> None:
        self.lines: list[Line] = []
        self.findings: list[Finding] = []
        self.joined: list[Joined] = []
        self._repairer = repairer
        self._parser = repairer.parser
        self._step = usual_step([row.number for row in rows if row.head])
        widths = [len(row.head + row.text) for row in rows]
        wrapping = sorted(
            width for width, below in zip(widths, rows[1:], strict=False) if not below.head
        )
        edge = wrapping[len(wrapping) * 3 // 4] if len(wrapping) > 2 else max(widths)
        self._wraps = len(wrapping) > 1 or edge in _SCREEN_WIDTHS
        following, later = [], LAST_LINE + 1
        for row in reversed(rows):
            following.append(later)
            later = row.number if row.head else later
        self._full = False  # whether the row above reaches the edge of the paper
        self._adrift = False  # whether a row above, since the last number, found no place
        for row, width, after in zip(rows, widths, reversed(following), strict=True):
            self._adrift &= not row.head
            if not self.lines or (row.head and repairer.exhausted):
                self.lines.append(row)
            elif row.head:
                self._numbered(self.lines[-1], row, after)
            else:
                self._unnumbered(self.lines[-1], row, after)
            self._full = width >= max(_NARROWEST, _ALMOST_FULL * edge)
            if self.lines[-1] is not row and len(self.lines[-1].text) > _TYPED:
                repairer.spend(self.lines[-1].text)  # it is parsed again for each row that it takes

    def _glue(self, line: Line, tail: str) -> _Glued:
        """The cost of the line with a wrapped part put back, and what goes between them."""
        head = line.text.rstrip()
        if len(head + tail) >= limits.LINE_CHARACTERS or self._repairer.exhausted:
            return _Glued(FAULT, " ")
        # A printer breaks a line in mid-word, and a typesetter at a blank.
        cut = self._full and head == line.text and tail == tail.lstrip()
        gaps = ("", " ") if cut else (" ", "")
        trials = [_Glued(self._repairer.cost(head + gap + tail.lstrip()), gap) for gap in gaps]
        return min(trials, key=lambda trial: trial.cost)

    def _ends_in_text(self, line: Line) -> bool:
        """Whether the line ends in a comment, DATA or an open string, which take in anything."""
        parsed = self._parser.parse(line.text)
        if not parsed.spans or parsed.spans[-1].end < len(line.text):
            return False
        return parsed.spans[-1].kind != "string" or any(
            each.code == "open-string" for each in parsed.doubts
        )

    def _dangles(self, line: Line) -> bool:
        """Whether the line ends in an IF or ELSE that governs nothing."""
        statements = self._parser.parse(line.text).statements
        last = statements[-1].node if statements else None
        return isinstance(last, t.If | t.Else) and not self._ends_in_text(line)

    def _is_cut(self, line: Line) -> bool:
        return self._parser.fails(line.text) or self._dangles(line)

    def _unnumbered(self, line: Line, row: Line, following: int) -> None:
        row.number = line.number
        repairer = self._repairer
        if self._parser.kbasic:
            whole = f"{line.text}\n{row.text}"
            fails = not repairer.exhausted and self._parser.fails(whole)
            glued = self._glue(line, row.text) if fails else None
            if glued and glued.cost < repairer.cost(whole):
                self._unwrap(line, row, glued)
            else:
                line.append(row, "\n")
            return
        glued = self._glue(line, row.text)
        room = following - line.number
        if self._is_whole_line(line, row, glued, room):
            self._give_number(line, row, room)
        elif self._is_stray(line, row, glued):
            self._stray(line, row)
        else:
            self._unwrap(line, row, glued)

    def _is_whole_line(self, line: Line, row: Line, glued: _Glued, room: int) -> bool:
        if row.text.strip()[0] == ":" or not code_or_prose.is_statement(row.text):
            return False
        if self._adrift or glued.cost >= FAULT:
            return True
        apart = self._repairer.cost(line.text) + self._repairer.cost(row.text)
        wrapped = self._full and room <= self._step and glued.cost <= apart
        return not (wrapped or self._is_cut(line))

    def _is_stray(self, line: Line, row: Line, glued: _Glued) -> bool:
        if is_page_mark(row.text) and not (self._is_cut(line) or (self._full and self._wraps)):
            return True
        if self._ends_in_text(line):
            belongs = self._full or self._is_unfinished_text(line, row)
        else:
            belongs = self._is_cut(line) or glued.cost == 0
        words = code_or_prose.is_prose(row.text) and not code_or_prose.has_marks_of_code(row.text)
        return words and not belongs

    def _is_unfinished_text(self, line: Line, row: Line) -> bool:
        return line.text.rstrip().endswith(",") or row.text.count('"') % 2 == 1

    def _give_number(self, line: Line, row: Line, room: int) -> None:
        reason, repair = "this row is a whole statement, but has no line number", None
        # Only a gap of one line shows that it is a line, and which.
        if room == 2 * self._step and not self._adrift:
            row.number = line.number + self._step
            evidence = Confidence.MODERATE.evidence(reason)
            entry = Number(line=row.number, old="", starts=start_of(row.text), evidence=evidence)
            repair = Repair(f"give it the number {row.number}", Confidence.MODERATE, (entry,))
            self.lines.append(row)
        else:
            self._adrift = True
        self.findings.append(row.error(AT_NUMBER, "line-number", reason, repair))

    def _stray(self, line: Line, row: Line) -> None:
        reason = "this row has no line number, and does not read as the rest of the line above"
        repair = None
        if re.search(r"[a-z]{4}|[ぁ-鿿]|^ *- ?\d+ ?-$", row.text) and not self._repairer.exhausted:
            evidence = Confidence.MODERATE.evidence(reason)
            entry = Delete(line=line.number, starts=start_of(row.text), evidence=evidence)
            repair = Repair("delete the row", Confidence.MODERATE, (entry,))
        self.findings.append(row.error(AT_NUMBER, "stray-row", reason, repair))

    def _unwrap(self, line: Line, row: Line, glued: _Glued) -> None:
        cut = self._is_cut(line)
        row.number = line.number
        if self._adrift or not self._surely_wrapped(line, row, glued):
            self._adrift = True
            reason = f"this row has no line number: it may be the rest of line {line.number}"
            self.findings.append(row.error(AT_NUMBER, "wrapped-line", reason))
            return
        reason = f"this row is the rest of line {line.number}, which has wrapped"
        confidence = Confidence.STRONG if cut and glued.cost == 0 else Confidence.MODERATE
        starts, evidence = start_of(row.head + row.text), confidence.evidence(reason)
        entry = Unwrap(line=line.number, starts=starts, gap=glued.gap, evidence=evidence)
        change = f"join it to the row above, with {'a' if glued.gap else 'no'} blank between"
        self._cut_short(line)
        repair = Repair(change, confidence, (entry,))
        self.findings.append(row.error(AT_NUMBER, "wrapped-line", reason, repair))
        line.append(row, glued.gap, with_head=True)

    def _surely_wrapped(self, line: Line, row: Line, glued: _Glued) -> bool:
        if self._ends_in_text(line):
            return self._full or self._is_unfinished_text(line, row)
        if self._is_cut(line):
            return self._full or glued.cost < FAULT
        return glued.cost == 0 or (self._full and glued.cost < FAULT / 4)

    def _cut_short(self, line: Line) -> None:
        """A run stops at the first half of a broken line, so that is shown too."""
        if self._is_cut(line):
            reason = "the line breaks off here, and goes on in the next row"
            self.findings.append(line.error(len(line.text.rstrip()), "wrapped-line", reason))

    def _numbered(self, line: Line, row: Line, following: int) -> None:
        """The digits that start a row may be the end of the line above, or may have been added."""
        if glued := self._as_wrapped(line, row, following):
            self._unwrap(line, row, glued)
        elif why := self._continues(line, row, following):
            self._join(line, row, why)
        else:
            self.lines.append(row)

    def _as_wrapped(self, line: Line, row: Line, following: int) -> _Glued | None:
        """The two rows as one line, if the number is rather the end of the line above."""
        if row.text.strip() and not self._parser.fails(row.text):
            return None
        in_order = line.number < row.number and not line.number < following <= row.number
        cut = self._is_cut(line) or (self._ends_in_text(line) and line.text.endswith(","))
        if in_order and not (cut and self._full and self._repairer.cost(row.text) >= FAULT):
            return None
        # The reader drops the zeros that lead a number, and `1.` may wrap before `05`.
        digits = row.head.zfill(row.width) if re.search(r"[\d.]$", line.text) else row.head
        glued = self._glue(line, digits + row.text)
        # A number alone may be a page's, unless the listing is known to wrap.
        overflows = self._full and not in_order and (self._wraps or bool(row.text.strip()))
        if (cut and glued.cost == 0) or (overflows and glued.cost < FAULT):
            row.head = digits
            return glued
        return None

    def _continues(self, line: Line, row: Line, following: int) -> str | None:
        """Why a numbered row must be the rest of the line above, if it must."""
        own, above = self._parser.parse(row.text), self._parser.parse(line.text)
        too_long = len(line.text + row.text) >= limits.LINE_CHARACTERS
        if too_long or not (own.statements and above.statements):
            return None
        if _INSIDE_WORD.match(row.text) and above.faults and self._glue(line, row.text).cost == 0:
            return f"it makes sense only as the rest of line {line.number}"
        # These two run as they stand, so they need a second sign. K-BASIC has unnumbered rows.
        squeezed = following - line.number == self._step and row.number % self._step
        if not (self._parser.kbasic or (squeezed and self._repairer.lexicon.habits.damaged)):
            return None
        conditional = any(isinstance(each.node, t.If) for each in above.statements)
        if conditional and isinstance(own.statements[0].node, t.Else):
            return f"its ELSE belongs to the IF of line {line.number}"
        if not above.faults and self._dangles(line):
            return f"line {line.number} ends in a condition that governs nothing"
        return None

    def _join(self, line: Line, row: Line, why: str) -> None:
        reason = f"this row seems a continuation that was given a number: {why}"
        entries: list[Erratum] = [join_entry(row, reason)]
        whole = self._parser.kbasic and not self._parser.fails(f"{line.text}\n{row.text}")
        gap = "\n" if whole else " "
        if not whole:
            evidence = entries[0].evidence
            entries.append(
                Unwrap(line=line.number, starts=start_of(row.text), gap=gap, evidence=evidence)
            )
        change = f"take its number off, and join it to line {line.number}"
        self._cut_short(line)
        repair = Repair(change, Confidence.MODERATE, tuple(entries))
        finding = row.error(AT_NUMBER, "numbered-continuation", reason, repair)
        self.joined.append(Joined(line, row.number, finding))
        line.append(row, gap)
