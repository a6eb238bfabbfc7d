"""Mend a line that does not parse or whose quotes are wrong, by trying likely edits."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from asprinted.checks.facts import Facts, Reader
from asprinted.checks.findings import Finding, Severity
from asprinted.checks.line import Line, difference
from asprinted.checks.lookalikes import CONFUSED, WORD, Words, as_number
from asprinted.checks.quotes import quote_edits, without_strays
from asprinted.checks.uses import parts_of
from asprinted.syntax import tree as t

FAULT = 20.0  # the cost of a statement that fails; a strange name costs 2
_DOUBT = 5.0
_STRANGE = 2.0
_BUDGET = 600_000  # characters of trial lines parsed for one listing
_TRIALS = 120  # for one edit
LONGEST = 1000  # four times what the machines took in a line
_EDITS = 6  # to one line
# A listing that leaves this many strings open at the end of a line does so on purpose.
_HABIT = 4


class Mender:
    """Judges a line by whether it parses, and by how well it agrees with the rest."""

    def __init__(self, reader: Reader, texts: Iterable[str], numbers: Iterable[int]) -> None:
        self.reader = reader
        self._numbers = set(numbers)
        self._names: Counter[str] = Counter()  # how many sound lines hold each
        for facts in map(reader.facts, texts):
            if not (facts.faults or facts.doubts):
                self._names.update({use.name for uses in facts.uses for use in uses})
        names = {name.rstrip("$%!#") for name in self._names}
        self.keywords = Words((word.rstrip("$") for word in reader.keywords), any_case=True)
        self._words = Words(names | {"FN" + name for name in names})
        self._budget = _BUDGET
        self._mended: dict[str, str | None] = {}

    @property
    def exhausted(self) -> bool:
        return self._budget <= 0

    def spend(self, text: str) -> None:
        # Recovering from a fault takes the parser more than linear time.
        self._budget -= 20 + len(text) + len(text) ** 2 // 200

    def sound(self, text: str) -> bool:
        facts = self.reader.facts(text)
        return not (facts.faults or facts.doubts)

    def allows(self, trial: str, text: str) -> bool:
        """Whether an edited line has no more wrong with it than the line had."""
        if self.exhausted:
            return False
        self.spend(trial)
        new, old = self.reader.facts(trial), self.reader.facts(text)
        return len(new.faults + new.doubts) <= len(old.faults + old.doubts)

    def cost(self, text: str) -> float:
        """How unlikely the text is to be what was printed. Below 1, nothing is wrong with it."""
        self.spend(text)
        facts = self.reader.facts(text)
        # A fault that comes later is progress, where a statement is damaged more than once.
        cost = sum(FAULT + 1 - fault.column / (len(text) + 1) for fault in facts.faults)
        cost += _DOUBT * len(facts.doubts)
        strange: set[str] = set()
        for statement, uses in zip(facts.statements, facts.uses, strict=True):
            if statement.problem:
                continue
            strange.update(use.name for use in uses if use.name not in self._names)
            cost += _STRANGE * self._oddities(statement.node)
        for kind, start, _ in facts.spans:
            cost += _STRANGE * (kind == "comment" and text[start - 1 : start].isalpha())
        # Of two sound readings, the one that hides less code in strings is the likelier.
        shown = len(facts.code) - facts.code.count(" ")
        return cost + _STRANGE * len(strange) + 10 / (40 + shown)

    def _oddities(self, node: t.Node) -> int:
        if isinstance(node, t.Jump | t.On):
            places = (part.place for part in parts_of(node) if isinstance(part, t.Target))
            return sum(isinstance(at, int) and at > 0 and at not in self._numbers for at in places)
        if isinstance(node, t.Print):
            bare = [not isinstance(item, t.String | t.Spacing) for item in node.items]
            strings = [isinstance(item, t.String) for item in node.items]
            return sum(map(all, [*pairwise(bare), *pairwise(strings)]))
        return 0

    def readings(self, word: str) -> list[str]:
        """The keywords, numbers and names of the listing that a word may stand for."""
        number = as_number(word)
        return [*self.keywords.like(word), *([number] if number else []), *self._words.like(word)]

    def mend(self, text: str) -> str | None:
        """The likeliest sound text within a few edits, if there is one."""
        if text not in self._mended:
            self._mended[text] = self._search(text) if len(text) <= LONGEST else None
        return self._mended[text]

    def _search(self, text: str) -> str | None:
        best = text
        for _ in range(_EDITS):
            if self.sound(best) or self.exhausted:
                break
            lowest, start = self.cost(best) - 1e-3, best
            for penalty, trial in islice(self._edits(start), _TRIALS):
                if not self.exhausted and (cost := self.cost(trial) + penalty) < lowest:
                    lowest, best = cost, trial
            if best == start:
                break
        # Any text parses once enough of it is hidden in a string or read as new names.
        own = {use.name for uses in self.reader.facts(text).uses for use in uses}
        most = _STRANGE * (1.5 + min(len(own - self._names.keys()), 6))
        if not (self.sound(best) and self.cost(best) < most):
            return None
        tidied = without_strays(text, best)
        return tidied if self.sound(tidied) else best

    def _edits(self, text: str) -> Iterator[tuple[float, str]]:
        """Trial texts, each with a penalty for how unusual the edit is."""
        facts = self.reader.facts(text)
        column = min(fault.column for fault in (*facts.faults, *facts.doubts))
        first = max((s.column for s in facts.statements if s.column <= column), default=0)
        words = [word for word in WORD.finditer(facts.code) if first - 12 <= word.start()]
        words = sorted(words, key=lambda word: abs(word.start() - column))[:24]
        for word in words:
            for reading in self.readings(word[0]):
                yield 0, text[: word.start()] + reading + text[word.end() :]
        if any(doubt.code == "quote" for doubt in facts.doubts) or re.search("[\"'`´|]", text):
            start = text.rfind("\n", 0, column) + 1
            end = text.find("\n", column) % (len(text) + 1)
            row = text[start:end]
            marks = '|"' if self.reader.kbasic and ("|" in row or not row.isascii()) else '"'
            closed = self.cost(f'{text[:end]}"{text[end:]}') < 1
            for penalty, new in quote_edits(row, marks, self.reader.keywords, may_stay_open=closed):
                yield penalty, text[:start] + new + text[end:]
        if found := re.compile(r"(?<=,) *8(?= *(?:[,:']|$))").search(facts.code, first):
            yield 0.6, text[: found.end() - 1] + "B" + text[found.end() :]  # LINE's box
        for word in words[:4]:
            for at in range(word.start(), min(word.end(), word.start() + 12)):
                for character in CONFUSED.get(text[at], ""):
                    yield 0.6, text[:at] + character + text[at + 1 :]
                if at > word.start() and text[word.start() : at].upper() in self.reader.keywords:
                    yield 0.8, f"{text[:at]} {text[at:]}"


def mend_lines(lines: list[Line], mender: Mender) -> list[Finding]:
    """Report each line that fails or looks damaged, and put its mended text in its place."""
    findings, left_open = [], []
    for line in lines:
        if mender.sound(line.text):
            continue
        facts = mender.reader.facts(line.text)
        text = mender.mend(line.text)
        found = _describe(line, facts, text)
        if found[0].code == "open-string":
            left_open += found
        else:
            findings += found
        if text:
            line.rewrite(text)
    return findings + (left_open if len(left_open) < _HABIT else [])


def _describe(line: Line, facts: Facts, text: str | None) -> list[Finding]:
    column, code, reason = (facts.faults or facts.doubts)[0]
    severity: Severity = "error" if facts.faults or text else "warning"
    unclosed = not facts.faults and code == "quote" and "\n" not in line.text[column:].rstrip()
    if unclosed and text == line.text + '"':
        severity, code = "warning", "open-string"
        reason += ": BASIC allows that at the end of a line, but the quote may be lost"
    elif text and code == "quote":
        reason += ": a quote is lost or misread"
    if text is None:
        faults = facts.faults[:3] or facts.doubts[:1]
        return [line.finding(f.column, severity, f.code, f.reason) for f in faults]
    repair = line.replacement(text, f"{reason}. With this change the line is sound")
    start = difference(line.text, text)[0]
    if text.count("|") != line.text.count("|") and start < column:
        column = start
    return [line.finding(column, severity, code, reason, repair)]
