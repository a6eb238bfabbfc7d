"""Search for what was printed, where a line fails or looks damaged.

A reading costs what its edits cost, and more for whatever is odd about it. The search takes the
cheapest unfinished reading, and tries the edits near its first fault. The best finished one is
proposed only if it is cheap, brings in no new name, and leaves every other reading well behind.
"""

import re
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from asprinted.checks.compiled import Fault
from asprinted.checks.edits import edits_near
from asprinted.checks.findings import Confidence
from asprinted.checks.lexicon import Edit, Lexicon, Pair
from asprinted.checks.oddness import ODD, is_implausible, oddness, strange_names
from asprinted.checks.parsing import LineParser, Parsed
from asprinted.checks.quotes import code_in_strings, quote_edits, without_strays
from asprinted.source.lookalikes import COMMON, MISREADINGS, USUAL

FAULT = 20.0  # the cost of a statement that fails
LEAD = 1.5  # by how much the best reading must beat the next
_MOST_COST = 12.0
_EXPANSIONS = 24  # unfinished readings that are followed up, for one line
_LONGEST = 1000  # four times what the machines took in a line
_BUDGET = 1_000_000  # characters of trial lines parsed for one listing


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
    """Finds readings for the lines of one listing, within one budget."""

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
        reading = Reading(0, text)
        if self.parser.fails(text):
            outcome = self.repair(text)
            if outcome is None:
                return FAULT
            reading = outcome.reading
        return reading.cost + oddness(self.parser.parse(reading.text), self.lexicon)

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
        implausible = is_implausible(parsed, self.parser.parse(text), self.lexicon)
        if lead < LEAD or implausible or self._may_hide_more(best.text):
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
                if not parsed.faults and not self._blocking_doubts(parsed):
                    total = trial.cost + oddness(parsed, self.lexicon)
                    lowest = min(lowest, total)
                    if total <= _MOST_COST + 2 * LEAD:
                        yield total, trial
                left = self._unfinished(trial.text)
                # A `(` may have to make a line worse before its `)` makes it whole.
                if left and (left < before or (edit.text == "(" and left < before + ODD)):
                    heappush(waiting, (trial.cost + left, trial))

    def _unfinished(self, text: str) -> float:
        """A guess at the cost of the edits that are still needed."""
        parsed = self.parser.parse(text)
        faults = (*parsed.faults, *self._blocking_doubts(parsed))
        # A fault that comes later is progress, where a statement is damaged more than once.
        unread = sum(ODD + (len(text) - fault.column) / 5 for fault in faults[:1])
        strange = len(strange_names(parsed, self.lexicon))
        # Names come to light as a line starts to parse, so they count for little until it does.
        return unread + ODD * len(faults[1:]) + (strange / 10 if faults else min(strange, ODD))

    def _blocking_doubts(self, parsed: Parsed) -> list[Fault]:
        """An open string is good BASIC, unless code seems to stand on its wrong side."""
        hides = code_in_strings(parsed, self.lexicon) or strange_names(parsed, self.lexicon)
        return [each for each in parsed.doubts if each.code != "open-string" or hides]

    def _edits(self, text: str) -> set[Edit]:
        parsed = self.parser.parse(text)
        faults = [*parsed.faults, *self._blocking_doubts(parsed)]
        columns = [each.column for each in faults or strange_names(parsed, self.lexicon)]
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

    def _may_hide_more(self, text: str) -> bool:
        """Whether a character that this listing often has wrong could be wrong here, unseen."""
        habits, parsed = self.lexicon.habits, self.parser.parse(text)
        unreliable = {read for read, printed in habits.seen if habits.has((read, printed))}
        cost = oddness(parsed, self.lexicon)
        for at, read in enumerate(parsed.code):
            # In a word, the keywords and the listing's names settle what each character is.
            if read in unreliable and not read.isalpha():
                for printed in MISREADINGS.get(read, ()):
                    trial = text[:at] + printed + text[at + 1 :]
                    plausible = not read.isdigit() or habits.has((read, printed))
                    if plausible and not self.parser.fails(trial) and self.cost(trial) <= cost:
                        return True
        return False

    def _gist(self, reading: Reading) -> str:
        """The same for readings that compute the same."""
        return re.sub(r"\s", "", self.parser.parse(reading.text).code).upper()


def _edited(reading: Reading, edit: Edit) -> Reading:
    rarest = max(reading.rarest, edit.cost / max(len(edit.pairs), 1))
    text = without_strays(reading.text, edit.apply(reading.text))
    return Reading(reading.cost + edit.cost, text, reading.pairs + edit.pairs, rarest)
