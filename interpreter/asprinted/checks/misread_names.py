"""Names that look like a misreading of a function, of another name or of a number.

Such a line runs, and programs do have stray names. So a change is proposed only on two signs: the
name is never set or never read, and there is one more, such as other damage in the listing.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from asprinted.checks.findings import Confidence, Finding
from asprinted.checks.lexicon import Words
from asprinted.checks.names import Mention, Name, NameKey
from asprinted.checks.program import Program
from asprinted.checks.repair import Repairer
from asprinted.flow.uses import Role, Space
from asprinted.source.lookalikes import as_digits, as_number
from asprinted.syntax import tree as t

_DIGIT_AMONG_LETTERS = re.compile("[A-Z][015][A-Z]")
_MOST_ALIKE = 8


def _outline(spelling: str) -> str:
    """The same for any two names that are often read as one another."""
    return as_digits(spelling.replace("L", "1").replace("D", "d").replace("$", "S"))


def _family(name: Name) -> tuple[Space, str, str]:
    return name.space, _outline(name.spelling), name.mark.strip("!$")


class MisreadNames:
    """`explained` gets the key of each name that has a finding."""

    def __init__(self, program: Program, names: list[Name], repairer: Repairer) -> None:
        self.explained: set[NameKey] = set()
        self._program = program
        self._names = names
        self._repairer = repairer
        self._damaged = repairer.lexicon.habits.damaged
        self._by_stem = {name.key: name for name in names}
        self._stems = Words((name.stem for name in names), repairer.lexicon.habits)
        self._families: dict[tuple[Space, str, str], list[Name]] = defaultdict(list)
        for name in names:
            self._families[_family(name)].append(name)
        self._hidden = {
            _outline(word)
            for at in program.unreadable
            for word in re.findall(r"[\w|]+", program.code(at))
        }

    def findings(self) -> Iterator[Finding]:
        for name in self._names:
            found = list(self._as_counter(name))
            if name.unset != name.unread and not (found or self._repairer.exhausted):
                found = list(self._as_keyword(name)) or list(self._as_other(name))
            if found:
                self.explained.add(name.key)
            yield from found

    def _as_counter(self, name: Name) -> Iterator[Finding]:
        """In a listing in capitals, a small `l` after FOR or NEXT is an I."""
        if not self._repairer.lexicon.capitals or any(each.word != "l" for each in name.mentions):
            return
        counts = [
            each
            for each in name.having(Role.SET, Role.DECLARE)
            if isinstance(self._program.nodes[each.at], t.For | t.Next)
        ]
        for mention in name.mentions if counts else ():
            line, column = mention.line, mention.use.column
            reason = "a small l stands in a listing whose names are capitals"
            if mention in counts:
                repair = line.respelling(column, "l", "I", Confidence.STRONG, reason)
                yield line.error(column, "lookalike", reason, repair)
            else:
                yield line.warning(column, "lookalike", f"{reason}: it may be I or 1")

    def _as_keyword(self, name: Name) -> Iterator[Finding]:
        """`L0G(X)` reads as an array. That it has no DIM is the second sign."""
        odd = name.space is Space.ARRAY or _DIGIT_AMONG_LETTERS.search(name.stem)
        if not (odd and name.unset) or name.having(Role.DECLARE):
            return
        for mention in name.mentions:
            word = mention.word + name.spelling[len(name.stem) :]
            alike = self._repairer.lexicon.keywords.like(word)
            readings = [each for each in alike if self._fits(mention, each.text, word)]
            if len(readings) == 1:
                strong = _DIGIT_AMONG_LETTERS.search(name.stem) or readings[0].cost <= 1.5
                confidence = Confidence.STRONG if strong else Confidence.MODERATE
                yield self._finding(name, mention, word, [readings[0].text], confidence)

    def _as_other(self, name: Name) -> Iterator[Finding]:
        family = self._families[_family(name)][:_MOST_ALIKE]
        setters = [each for each in family if not each.unset]
        if len(family) > 1 and len(setters) == 1 and setters[0].unread and not name.hidden:
            # One is set and never read, and the others are read and never set: they are one name.
            best = max(family, key=_plausibility)
            odd = any(_DIGIT_AMONG_LETTERS.search(each.stem) for each in family)
            confidence = Confidence.STRONG if odd or self._damaged else None
            if not confidence and all(_differ_in_zeros(each.stem, best.stem) for each in family):
                confidence = Confidence.MODERATE
            for mention in name.mentions if name is not best else ():
                word = mention.word + name.spelling[len(name.stem) :]
                yield self._finding(name, mention, word, [best.spelling], confidence)
            if name is best:
                self.explained.add(name.key)
            return
        if self._damaged and name.unread and (twin := _string_twin(name, family)):
            for mention in name.mentions:
                if self._fits(mention, twin.spelling, mention.word):
                    yield self._finding(
                        name, mention, mention.word, [twin.spelling], Confidence.MODERATE
                    )
            return
        for mention in name.having(Role.READ, Role.SET):
            if readings := self._readings(name, mention):
                sure = len(readings) == 1 and self._has_second_sign(name, mention, readings[0])
                confidence = Confidence.MODERATE if sure else None
                yield self._finding(name, mention, mention.word, readings, confidence)

    def _readings(self, name: Name, mention: Mention) -> list[str]:
        """The names that have a value here, and the number, that a mention may stand for."""
        readings = []
        node = self._program.nodes[mention.at]
        for edit in self._stems.like(mention.word)[:_MOST_ALIKE]:
            other = self._by_stem.get((name.space, edit.text, name.mark))
            if other is None or other.unset or (name.unread and other.unread):
                continue
            counter = isinstance(node, t.For) and node.counter.name.rstrip("%!") == other.stem
            if name.unread or (not counter and self._has_value(other, mention.at)):
                readings.append(other.stem)
        number = as_number(mention.word) if name.space is Space.VARIABLE else None
        if number and name.unset and self._fits(mention, number, mention.word):
            readings.append(number)
        return readings

    def _has_value(self, name: Name, at: int) -> bool:
        program = self._program
        traced = name.space is Space.VARIABLE and at in program.reached and not name.hidden
        return not traced or program.may_be_set(name.stem + name.mark, at)

    def _has_second_sign(self, name: Name, mention: Mention, reading: str) -> bool:
        # The statement that sets it may be one that is past reading.
        if _outline(name.stem) in self._hidden or self._program.merges:
            return False
        if self._repairer.parser.fails(mention.line.text):
            return False
        small_letter = self._repairer.lexicon.capitals and re.fullmatch(
            "[^a-z]*[lo][^a-z]*", mention.word
        )
        if small_letter or re.search(r"\.\d", name.stem) or _DIGIT_AMONG_LETTERS.search(name.stem):
            return True
        if reading[0].isdigit():
            return self._damaged and name.stem == "O"
        if not name.unset:
            return False
        usual = _outline(reading) == _outline(name.stem) or len(reading) != len(name.stem)
        return _differ_in_zeros(name.stem, reading) or (self._damaged and usual)

    def _fits(self, mention: Mention, reading: str, word: str) -> bool:
        text, parser = mention.line.text, self._repairer.parser
        trial = text[: mention.start] + reading + text[mention.start + len(word) :]
        self._repairer.spend(trial)
        return len(parser.parse(trial).faults) <= len(parser.parse(text).faults)

    def _finding(
        self,
        name: Name,
        mention: Mention,
        word: str,
        readings: list[str],
        confidence: Confidence | None,
    ) -> Finding:
        state = "read but never set" if name.unset else "set but never read"
        reason = f"{word} is {state}, and looks like {' or '.join(readings[:3])}"
        code = name.unset_code if name.unset else "lookalike"
        line, start = mention.line, mention.start
        repair = confidence and line.respelling(start, word, readings[0], confidence, reason)
        if repair or (name.unset and name.space in (Space.FUNCTION, Space.LABEL)):
            return line.error(start, code, reason, repair or None)
        return line.warning(start, code, reason)


def _differ_in_zeros(one: str, other: str) -> bool:
    """Whether two names differ only as O and 0. Programs have P1 beside PI, but not these."""
    return one.replace("O", "0") == other.replace("O", "0")


def _string_twin(name: Name, family: list[Name]) -> Name | None:
    """The `A$` that an `AS` may be."""
    twins = (each for each in family if each.spelling == name.stem[:-1] + "$" and not each.unread)
    return next(twins, None)


def _plausibility(name: Name) -> tuple[bool, bool, int, int]:
    digits = len(re.findall(r"\d", name.stem))
    return name.mark == "$", not _DIGIT_AMONG_LETTERS.search(name.stem), len(name.mentions), -digits
