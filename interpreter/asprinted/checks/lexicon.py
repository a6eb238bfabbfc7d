"""What a listing tells about its own damage: its words, and how its characters were misread."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from string import digits
from typing import NamedTuple

from asprinted.checks.parsing import LineParser
from asprinted.flow.uses import Role, Space, Use
from asprinted.source.lookalikes import COMMON, MISREADINGS, RARE, USUAL

Pair = tuple[str, str]  # a character as it was read, and as it was printed

WORD = re.compile(r"(?<![\d.])[A-Z][A-Z0-9.]*[$%]?", re.I | re.A)
_SLASHED_ZERO = re.compile("[@Øø]")
_BAR_AS_NAME = re.compile(r"(?:^|:|FOR|NEXT|INPUT) *\|")
UNHEARD_OF = 4.0  # the cost of a misreading that is not in the table
_HABIT = 2  # lines with one misreading, after which it is common in this listing


class Edit(NamedTuple):
    """Write `text` in place of the characters from `start` to `end`."""

    start: int
    end: int
    text: str
    cost: float
    pairs: tuple[Pair, ...] = ()

    def apply(self, line: str) -> str:
        return line[: self.start] + self.text + line[self.end :]


class Habits:
    """The misreadings found in a listing so far.

    Until `damaged` is set, only the common ones are tried: a listing that was typed in has its own
    slips and foreign words, which are no misreadings.
    """

    def __init__(self) -> None:
        self.seen: Counter[Pair] = Counter()
        self.damaged = False

    def learn(self, pairs: Iterable[Pair]) -> None:
        self.seen.update(set(pairs))
        self.damaged |= bool(self.seen)

    def has(self, pair: Pair) -> bool:
        return self.seen[pair] >= _HABIT

    def readings(self, character: str) -> dict[str, float]:
        """What else may have been printed, each with its cost."""
        most = RARE if self.damaged else USUAL
        table = MISREADINGS.get(character.upper(), {}) | MISREADINGS.get(character, {})
        return {
            printed: COMMON if self.has((character, printed)) else cost
            for printed, cost in table.items()
            if cost <= most
        }

    def is_echo(self, text: str, at: int) -> bool:
        """Whether a character may be its neighbour read a second time, as in `xX`, `O0` or `t+`."""
        read = text[at]
        beside = {text[max(at - 1, 0) : at], text[at + 1 : at + 2]} - {read, ""}
        beside -= set(digits * read.isdigit())
        return self.damaged and any(
            each.upper() == read.upper() or each in MISREADINGS.get(read, ()) for each in beside
        )


class Words:
    """Words in upper case, to be found in a text however they were misread."""

    def __init__(self, words: Iterable[str], habits: Habits, *, loose: bool = False) -> None:
        """`loose` also allows a blank inside a word, and one wrong letter in a long one."""
        self._habits = habits
        self._loose = loose
        self._words = set(words)
        self._like: dict[str, list[Edit]] = {}
        self._following: dict[str, set[str]] = {}
        for word in self._words:
            for at, letter in enumerate(word):
                self._following.setdefault(word[:at], set()).add(letter)

    def __contains__(self, word: str) -> bool:
        return word.upper() in self._words

    def at(self, text: str, start: int) -> Iterator[Edit]:
        """Each word that the text may hold from `start` on."""
        waiting = [Edit(start, start, "", 0)]
        while waiting:
            edit = waiting.pop()
            if edit.text in self._words and edit.cost <= _most_cost(edit.text):
                yield edit
            if edit.end < len(text) and edit.cost <= 2 * RARE + COMMON:
                waiting += self._longer(edit, text)

    def like(self, word: str) -> list[Edit]:
        """The other words that this one may be a misreading of, the likeliest first."""
        if word not in self._like:
            whole = [edit for edit in self.at(word, 0) if edit.end == len(word)]
            cheapest = {edit.text: edit for edit in sorted(whole, key=lambda edit: -edit.cost)}
            cheapest.pop(word.upper(), None)
            self._like[word] = sorted(cheapest.values(), key=lambda edit: (edit.cost, edit.text))
        return self._like[word]

    def longest_at(self, text: str, start: int) -> str:
        """The longest word that stands at `start` exactly, or nothing."""
        word = longest = ""
        for letter in text[start:].upper():
            if letter not in self._following.get(word, ()):
                break
            word += letter
            longest = word if word in self._words else longest
        return longest

    def _longer(self, edit: Edit, text: str) -> Iterator[Edit]:
        start, end, word, cost, pairs = edit
        read = text[end]
        following = self._following.get(word, set())
        if read.upper() in following:
            yield Edit(start, end + 1, word + read.upper(), cost, pairs)
        costs = self._habits.readings(read)
        if self._loose and self._habits.damaged and read.isalnum() and not cost:
            costs = dict.fromkeys(following, UNHEARD_OF) | costs
        for letter in sorted(following.intersection(costs) - {read.upper()}):
            yield Edit(
                start, end + 1, word + letter, cost + costs[letter], (*pairs, (read, letter))
            )
        inner_blank = self._loose and read == " " and word and word not in self._words
        if (inner_blank and text[end + 1 : end + 2].isalnum()) or self._habits.is_echo(text, end):
            yield Edit(start, end + 1, word, cost + RARE, pairs)


def _most_cost(word: str) -> float:
    """The longer a word, the more of it may be misread and still leave it known."""
    return max(RARE, 1.25 * len(word.rstrip("$%")))


class Lexicon:
    """The keywords of the dialect and the names of the listing."""

    def __init__(self, parser: LineParser, texts: Iterable[str], habits: Habits) -> None:
        self.habits = habits
        self.numbers = parser.numbers
        self.keywords = Words(parser.keywords, habits, loose=True)
        self.lines: Counter[str] = Counter()  # how many lines hold each word
        self._set: set[tuple[Space, str]] = set()
        parsed_lines = [parser.parse(text) for text in texts]
        words = [word for parsed in parsed_lines for word in WORD.findall(parsed.code)]
        small = sum(re.search("[a-km-z]", word) is not None for word in words)
        self.capitals = small <= len(words) / 10
        for parsed in parsed_lines:
            # A name may have had its slashed zero, or its 1, misread wherever it stands.
            code = _SLASHED_ZERO.sub("0", parsed.code)
            code = code.replace("l", "1") if self.capitals else code
            self.lines.update({word.upper() for word in WORD.findall(code)})
            self._set.update(_key(use) for use in parsed.uses if use.role is not Role.READ)
            if _BAR_AS_NAME.search(code):  # Then a bar elsewhere may be an I too, and not a 1.
                self._set.add((Space.VARIABLE, "I"))
        # A `$` read as S leaves an INPUT that still runs.
        self._set |= {(space, re.sub("(?<=.)S$", "$", name)) for space, name in self._set}
        names = {name for _, name in self._set}
        names |= {"FN" + name for space, name in self._set if space is Space.FUNCTION}
        names |= {word for word, count in self.lines.items() if count > 1}
        self.names = Words(names - parser.keywords, habits)

    def is_set(self, use: Use) -> bool:
        return _key(use) in self._set


def _key(use: Use) -> tuple[Space, str]:
    return use.space, use.name.rstrip("!#")
