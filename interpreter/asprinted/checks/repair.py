"""Search for what was printed, where a line fails or looks damaged.

A reading costs what its edits cost, and more for whatever is odd about it. The search takes the
cheapest unfinished reading, and tries the edits near its first fault. The best finished one is
proposed only if it is cheap, brings in no new name, and leaves every other reading well behind.
"""

import re
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from asprinted.checks.compiled import Fault
from asprinted.checks.edits import edits_near
from asprinted.checks.findings import Confidence
from asprinted.checks.lexicon import WORD, Edit, Lexicon, Pair
from asprinted.checks.parsing import LineParser, Parsed
from asprinted.checks.quotes import code_in_strings, quote_edits, without_strays
from asprinted.flow.uses import Role, Space, Use, targets_of
from asprinted.source.lookalikes import COMMON, MISREADINGS, RARE, USUAL
from asprinted.syntax import tree as t

FAULT = 20.0  # the cost of a statement that fails
_ODD = 3.0  # the cost of a strange name, or of something that few programs do
LEAD = 1.5  # by how much the best reading must beat the next
_MOST_COST = 12.0
_EXPANSIONS = 24  # unfinished readings that are followed up, for one line
_LONGEST = 1000  # four times what the machines took in a line
_BUDGET = 1_000_000  # characters of trial lines parsed for one listing
_RELATIONS = frozenset({"=", "<", ">", "<=", ">=", "<>"})


class Reading(NamedTuple):
    """`cost` is that of the edits, and `rarest` that of the least likely character among them."""

    cost: float
    text: str
    pairs: tuple[Pair, ...] = ()
    rarest: float = 0


class Outcome(NamedTuple):
    """The likeliest reading. Without a `confidence` it is only a guess."""

    reading: Reading
    confidence: Confidence | None


class Repairer:
    def __init__(self, parser: LineParser, lexicon: Lexicon) -> None:
        self.parser = parser
        self.lexicon = lexicon
        self._budget = _BUDGET
        self._outcomes: dict[str, Outcome | None] = {}

    @property
    def exhausted(self) -> bool:
        return self._budget <= 0

    def spend(self, text: str) -> None:
        # Recovering from a fault takes the parser more than linear time.
        self._budget -= 20 + len(text) + len(text) ** 2 // 200

    def relearn(self, texts: list[str]) -> None:
        """Take the listing's words from these lines, and judge every line afresh."""
        self.lexicon = Lexicon(self.parser, texts, self.lexicon.habits)
        self._outcomes.clear()

    def cost(self, text: str) -> float:
        """How unlikely it is that this was printed, after any repair. 0 is a plain line."""
        self.spend(text)
        if not self.parser.fails(text):
            return self._oddness(text, self.parser.parse(text))
        if outcome := self.repair(text):
            repaired = outcome.reading.text
            return outcome.reading.cost + self._oddness(repaired, self.parser.parse(repaired))
        return FAULT

    def repair(self, text: str) -> Outcome | None:
        if text not in self._outcomes:
            self._outcomes[text] = self._judge(text) if len(text) <= _LONGEST else None
        return self._outcomes[text]

    def _judge(self, text: str) -> Outcome | None:
        ranked = sorted(self._search(text))
        if not ranked:
            return None
        total, best = ranked[0]
        rivals = [cost for cost, other in ranked if self._gist(other) != self._gist(best)]
        lead = min(rivals, default=FAULT) - total
        parsed = self.parser.parse(best.text)
        new = set(self._strange(parsed)) or self._adds_unread_name(text, parsed)

        odd = total - best.cost - _ODD * self._old_missing_targets(text, parsed) >= _ODD
        if new or odd or lead < LEAD or self._may_hide_more(best.text):
            return Outcome(best, None)
        strong = lead >= 2 * LEAD and best.rarest <= USUAL and best.cost <= 4 * COMMON
        return Outcome(best, Confidence.STRONG if strong else Confidence.MODERATE)

    def _search(self, text: str) -> Iterator[tuple[float, Reading]]:
        """Readings that do not fail, each with its whole cost."""
        waiting, seen, lowest = [(0.0, Reading(0, text))], {text}, _MOST_COST
        for _ in range(_EXPANSIONS):
            if not waiting or self.exhausted:
                return
            _, reading = heappop(waiting)
            before = self._unfinished(reading.text)
            for edit in sorted(self._edits(reading.text), key=lambda edit: (edit.cost, edit)):
                trial = _edited(reading, edit)
                if trial.text in seen or trial.cost >= lowest + 2 * LEAD or self.exhausted:
                    continue
                seen.add(trial.text)
                self.spend(trial.text)
                parsed = self.parser.parse(trial.text)
                if not parsed.faults and not self._blocking_doubts(trial.text, parsed):
                    total = trial.cost + self._oddness(trial.text, parsed)
                    lowest = min(lowest, total)
                    if total <= _MOST_COST + 2 * LEAD:
                        yield total, trial
                left = self._unfinished(trial.text)
                if left and (left < before or (edit.text == "(" and left < before + _ODD)):
                    heappush(waiting, (trial.cost + left, trial))

    def _unfinished(self, text: str) -> float:
        """A guess at the cost of the edits that are still needed."""
        parsed = self.parser.parse(text)
        faults = (*parsed.faults, *self._blocking_doubts(text, parsed))
        # A fault that comes later is progress, where a statement is damaged more than once.
        unread = sum(_ODD + (len(text) - fault.column) / 5 for fault in faults[:1])
        strange = len(self._strange(parsed))
        # Names come to light as a line starts to parse, so they count for little until it does.
        return unread + _ODD * len(faults[1:]) + (strange / 10 if faults else min(strange, _ODD))

    def _blocking_doubts(self, text: str, parsed: Parsed) -> list[Fault]:
        """An open string is good BASIC, unless code seems to stand on its wrong side."""
        hides = code_in_strings(text, parsed, self.lexicon) or self._strange(parsed)
        return [each for each in parsed.doubts if each.code != "open-string" or hides]

    def _edits(self, text: str) -> set[Edit]:
        parsed = self.parser.parse(text)
        faults = [*parsed.faults, *self._blocking_doubts(text, parsed)]
        columns = [each.column for each in faults or self._strange(parsed)]
        if not columns:
            return set()
        column = min(columns)
        statement = range(*parsed.extent(column))
        # The compiler blames a whole statement, and the parser one token.
        parses = not any(each.problem for each in parsed.statements if each.column in statement)
        focus = statement if parses and parsed.faults else range(column, column)
        edits = edits_near(text, parsed.code, focus, statement, self.lexicon)
        if faults:
            edits.update(quote_edits(text, column, self.lexicon, bars=self.parser.kbasic))
        return edits

    def _strange(self, parsed: Parsed) -> list[Use]:
        """The names that it reads, which the listing neither sets nor keeps using."""
        lexicon = self.lexicon
        own = {use.name for use in parsed.uses if use.role is not Role.READ}
        return [
            use
            for use in parsed.uses
            if not (use.name in own or lexicon.is_set(use))
            and (lexicon.lines[use.name] < 2 or lexicon.keywords.like(use.name))
        ]

    def _adds_unread_name(self, text: str, parsed: Parsed) -> bool:
        old = {word.upper() for word in WORD.findall(self.parser.parse(text).code)}
        counts = any(isinstance(each.node, t.For | t.Next) for each in parsed.statements)
        read = {use.name for use in parsed.uses if use.role is Role.READ}
        added = {use.name for use in parsed.uses if use.space is Space.VARIABLE} - old - read
        return not counts and any(not self.lexicon.lines[name.rstrip("!#")] for name in added)

    def _old_missing_targets(self, text: str, parsed: Parsed) -> int:
        """How many of a reading's jumps miss as they did before, and are no doing of its edits."""
        places = (target.place for each in parsed.statements for target in targets_of(each.node))
        missing = [
            place for place in places if isinstance(place, int) and place not in self.parser.numbers
        ]
        return sum(str(place) in re.findall(r"(?<![^ ,])\d+(?![^ ,:])", text) for place in missing)

    def _oddness(self, text: str, parsed: Parsed) -> float:
        odd = len({use.name for use in self._strange(parsed)})
        odd += sum(self._oddities(each.node) for each in parsed.statements)
        odd += sum(
            kind == "comment" and (text[start - 1].isalpha() or text[start - 1] == '"')
            for kind, start, _ in parsed.spans
            if start
        )
        slight = len(parsed.doubts) + code_in_strings(text, parsed, self.lexicon)
        return _ODD * odd + RARE * slight

    def _oddities(self, node: t.Node) -> int:
        places = [each.place for each in targets_of(node) if isinstance(each.place, int)]
        count = sum(place not in self.parser.numbers for place in places)
        if isinstance(node, t.For) and isinstance(node.start, t.Variable):
            count += node.start.name == node.counter.name
        if isinstance(node, t.Print):
            values = [not isinstance(item, t.String | t.Spacing) for item in node.items]
            count += sum(map(all, pairwise(values)))
        if isinstance(node, t.Let | t.Print | t.For):
            # A comparison as a value is more often a bracket or a sign that was misread.
            operators = (part.operator for part in t.walk(node) if isinstance(part, t.Binary))
            count += sum(operator in _RELATIONS for operator in operators)
        return count

    def _may_hide_more(self, text: str) -> bool:
        """Whether a character that this listing often has wrong could be wrong here, unseen."""
        habits, parsed = self.lexicon.habits, self.parser.parse(text)
        unreliable = {read for read, printed in habits.seen if habits.has((read, printed))}
        oddness = self._oddness(text, parsed)
        for at, read in enumerate(parsed.code):
            # In a word, the keywords and the listing's names settle what each character is.
            if read in unreliable and not read.isalpha():
                for printed in MISREADINGS.get(read, ()):
                    trial = text[:at] + printed + text[at + 1 :]
                    plausible = not read.isdigit() or habits.has((read, printed))
                    if plausible and not self.parser.fails(trial) and self.cost(trial) <= oddness:
                        return True
        return False

    def _gist(self, reading: Reading) -> str:
        """The same for readings that compute the same."""
        return re.sub(r"\s", "", self.parser.parse(reading.text).code).upper()


def _edited(reading: Reading, edit: Edit) -> Reading:
    rarest = max(reading.rarest, edit.cost / max(len(edit.pairs), 1))
    text = without_strays(reading.text, edit.apply(reading.text))
    return Reading(reading.cost + edit.cost, text, reading.pairs + edit.pairs, rarest)
