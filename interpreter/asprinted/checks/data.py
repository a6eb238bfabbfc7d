"""READ with nothing to read, and DATA items that look misread."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from asprinted.checks.findings import Confidence, Finding, Severity, shown
from asprinted.checks.lexicon import Habits
from asprinted.checks.line import Line
from asprinted.checks.program import Program
from asprinted.source.lookalikes import NUMBER, as_digits, as_number
from asprinted.syntax import tree as t

_ITEM = re.compile(r'(?:^|,)\s*((?:"[^"]*"?)?[^,]*)')
_MOST_WORDS = 8  # in one DATA


class _Item(NamedTuple):
    column: int
    text: str

    @property
    def unsigned(self) -> str:
        return self.text.lstrip("+- ").rstrip("!#%").replace(" ", "")

    @property
    def numeric(self) -> bool:
        return NUMBER.fullmatch(self.unsigned) is not None


def check_data(program: Program, habits: Habits) -> Iterator[Finding]:
    reads, blocks = program.having(t.Read), program.having(t.Data)
    if reads and not blocks and not ("DATA" in program.hidden_words or program.merges):
        yield program.finding(reads[0][0], Severity.ERROR, "no-data", "READ has no DATA to read")
    elif reads and blocks and not any(block.text.strip() for _, block in blocks):
        message = "this DATA is blank, so READ has nothing to read: `run --data` supplies it"
        yield program.finding(blocks[0][0], Severity.ERROR, "no-data", message)
    places = [place for _, read in reads for place in read.places if not isinstance(place, t.Fault)]
    only_numbers = bool(places) and all(program.key(place.name)[-1] in "%!#" for place in places)
    for at, block in blocks:
        found = _ITEM.finditer(block.text)
        items = [_Item(block.column + item.start(1), item[1].rstrip()) for item in found]
        words = [item for item in items if item.text and not item.numeric]
        if only_numbers:
            yield from _words_for_numbers(program.line(at), words[:_MOST_WORDS])
        elif habits.damaged and 2 * len(words) < len(items):
            # A READ may take it as a string, so this is only a guess.
            for item in [word for word in words if as_number(word.unsigned)][:_MOST_WORDS]:
                yield program.line(at).warning(item.column, "lookalike", _looks_like(item))


def _looks_like(item: _Item) -> str:
    return f"the DATA item {shown(item.text)} looks like the number {as_digits(item.text)}"


def _words_for_numbers(line: Line, words: list[_Item]) -> Iterator[Finding]:
    for item in words:
        if not as_number(item.unsigned):
            reason = f"the DATA item {shown(item.text)} is not a number, and every READ takes one"
            yield line.warning(item.column, "data-item", reason)
            return
        reason = f"{_looks_like(item)}, and every READ takes one"
        meant = as_digits(item.text, hexadecimal="&H" in item.text.upper())
        strong = re.search(r"\d", item.text) is not None
        confidence = Confidence.STRONG if strong else Confidence.MODERATE
        repair = line.respelling(item.column, item.text, meant, confidence, reason)
        yield line.error(item.column, "lookalike", reason, repair)
