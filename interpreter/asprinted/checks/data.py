"""READ with nothing to read, and DATA items that look misread."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from asprinted.checks.findings import Finding, Severity, shown
from asprinted.checks.line import Line
from asprinted.checks.lookalikes import NUMBER, as_digits, as_number
from asprinted.checks.program import Program
from asprinted.syntax import tree as t

_ITEM = re.compile(r'(?:^|,)\s*((?:"[^"]*"?)?[^,]*)')
# A digit inside a word, a letter of the wrong case for l or I, or a letter inside a number.
_ODD_CHARACTER = re.compile(
    r"(?<![\w&])(?:[A-Z]{2,}[05][A-Z]{2,}|[A-Z]{2,}l[A-Z]+|[A-Z]l[A-Z]{2,}|[A-Z][01][a-z]{3,}"
    r"|[A-Z]?[a-z]+[01I][a-z]+|[58][a-z]{4,}"
    r"|\d+[OlISB]\d{2,}|\d{2,}[OlISB]\d+)(?!\w)"
)
_HEX = re.compile(r"[0-9A-F]{2}(?:[0-9A-F]{2})?")


class _Item(NamedTuple):
    column: int
    text: str

    @property
    def unsigned(self) -> str:
        return self.text.lstrip("+- ").rstrip("!#%").replace(" ", "")

    @property
    def numeric(self) -> bool:
        return NUMBER.fullmatch(self.unsigned) is not None


def check_data(program: Program) -> Iterator[Finding]:
    reads, blocks = program.having(t.Read), program.having(t.Data)
    places = [place for _, read in reads for place in read.places if not isinstance(place, t.Fault)]
    kinds = {program.key(place.name)[-1] for place in places}
    only_numbers = bool(kinds) and "$" not in kinds
    hidden = any(use.name == "DATA" for s in program.steps if s.broken for use in s.uses)
    if reads and not blocks and not (hidden or program.borrows):
        yield program.steps[reads[0][0]].finding("error", "no-data", "READ has no DATA to read")
    elif reads and not any(block.text.strip() for _, block in blocks):
        for at, _ in blocks[:1]:
            message = "this DATA is blank, so READ has nothing to read: `run --data` supplies it"
            yield program.steps[at].finding("error", "no-data", message)
        return
    rows = [
        [
            _Item(block.column + item.start(1), item[1].rstrip())
            for item in _ITEM.finditer(block.text)
        ]
        for _, block in blocks
    ]
    for index, ((at, _), items) in enumerate(zip(blocks, rows, strict=True)):
        beside = rows[max(index - 1, 0) : index] + rows[index + 1 : index + 2]
        yield from _check_items(program.steps[at].line, items, beside, only_numbers=only_numbers)


def _check_items(
    line: Line, items: list[_Item], beside: list[list[_Item]], *, only_numbers: bool
) -> Iterator[Finding]:
    words = [item for item in items if item.text and not item.numeric]
    near = [item for row in (items, *beside) for item in row]
    lettered = sum(bool(_HEX.fullmatch(item.text)) and not item.numeric for item in near)
    hexadecimal = lettered > 1 and not only_numbers
    hexadecimal &= 4 * sum(bool(_HEX.fullmatch(item.text)) for item in near) > 3 * len(near)
    alike = [item for item in near if not item.numeric and as_number(item.unsigned)]
    for item in words[:8]:
        index = items.index(item)
        meant = as_digits(item.text, hexadecimal=hexadecimal or "&H" in item.text.upper())
        if hexadecimal:
            suspect = meant != item.text and _HEX.fullmatch(meant) is not None
        else:
            above = [row[index] for row in beside if len(row) == len(items)]
            column = bool(above) and all(each.numeric for each in above) and len(words) < len(items)
            among_numbers = column or len(words) == 1 < len(items) or 2 * len(words) < len(items)
            has_digit = re.search(r"[\dl]", item.text) is not None and item.text[-1] != "s"
            suspect = item in alike and (
                only_numbers or (len(alike) <= 2 and (has_digit or among_numbers))
            )
        if suspect:
            reason = f"the DATA item {shown(item.text)} looks like the number {meant}"
            repair = line.respelling(item.column, meant, reason)
            severity: Severity = "error" if only_numbers else "warning"
            yield line.finding(item.column, severity, "lookalike", reason, repair)
        elif only_numbers:
            reason = f"the DATA item {shown(item.text)} is not a number, and every READ takes one"
            yield line.finding(item.column, "warning", "data-item", reason)
            return
        elif not hexadecimal and (found := _ODD_CHARACTER.search(item.text)):
            reason = f"in the DATA item {shown(item.text)}, {found[0]} looks misread"
            yield line.finding(item.column + found.start(), "warning", "lookalike", reason)
