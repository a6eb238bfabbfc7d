"""Apply just those errata that a copy needs.

The errata were written for one scan. Another copy may need any of them, in other letter case or
with some lines already renumbered. Each is tried, and the line hashes say whether it helped.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from asprinted.errors import InputError
from asprinted.source.corrections import Erratum, Insert, Join, Number, Renumber, Replace, to_rows
from asprinted.source.errata import Errata, apply_errata
from asprinted.source.typography import plain
from asprinted.verify.case.readings import text_pattern
from asprinted.verify.originals.code import Code, lines_of

# Lines get their numbers first. Fragments come last, when each line has its final number.
_STAGES = {Number: 0, Renumber: 2, Insert: 3, Replace: 4}


@dataclass(frozen=True)
class Fitted:
    """A copy after the `applied` errata, and the lines that still differ."""

    text: str
    applied: tuple[Erratum, ...]
    wrong: list[int]

    def number_in_copy(self, number: int) -> int:
        """The number that a line had before the errata."""
        for entry in self.applied:
            if isinstance(entry, Renumber) and 0 <= number - entry.to <= entry.last - entry.line:
                return number - entry.to + entry.line
        return number


def _renumbered(line: int, entries: Sequence[Erratum]) -> int:
    for entry in entries:
        if isinstance(entry, Renumber) and entry.line <= line <= entry.last:
            return line + entry.to - entry.line
    return line


def _as_written(fragment: str, line: str) -> str:
    """`fragment` with the letter case and the blanks that it has in `line`."""
    match = re.search(text_pattern(plain(fragment)), plain(line), re.IGNORECASE)
    return line[match.start() : match.end()] if match and fragment.strip() else fragment


def _replacements(entry: Replace, line: str) -> Iterator[tuple[Erratum, bool]]:
    old, new = entry.old, entry.new
    yield entry, True
    yield replace(entry, old=_as_written(old, line), new=new.strip()), True
    # The text on one side of the change may be a prompt that this copy words otherwise.
    changes = [step for step in SequenceMatcher(None, old, new).get_opcodes() if step[0] != "equal"]
    left, right = changes[0][1], len(old) - changes[-1][2]
    for start, cut in ((0, right), (left, 0)):
        shorter = old[start : len(old) - cut]
        if shorter.strip():
            written = _as_written(shorter, line)
            yield replace(entry, old=written, new=new[start : len(new) - cut]), False


def _forms(entry: Erratum, text: str, entries: Sequence[Erratum]) -> Iterator[tuple[Erratum, bool]]:
    """Forms of `entry` for this copy, and whether each still quotes all that `entry` does."""
    rows = to_rows(text.split("\n"))

    def line(number: int) -> str:
        return "\n".join(row.text for row in rows if number in row.names)

    moved = _renumbered(entry.line, entries)
    if isinstance(entry, Replace):
        yield from _replacements(replace(entry, line=moved), line(moved))
    elif isinstance(entry, Renumber):
        # The copy may lack the first or the last line, above all if that is a comment.
        inside = [n for row in rows for n in row.names if entry.line <= n <= entry.last]
        if inside:
            first, shift = min(inside), entry.to - entry.line
            entry = replace(entry, line=first, last=max(inside), to=first + shift)
            yield replace(entry, starts=_as_written(entry.starts, line(first))), True
            yield replace(entry, starts=""), False
    elif isinstance(entry, Insert):
        yield entry, True
    else:
        for number in dict.fromkeys([entry.line, moved]):
            starts = _as_written(getattr(entry, "starts", ""), line(number) or text)
            yield replace(entry, line=number, starts=starts), True  # type: ignore[call-arg]
        if isinstance(entry, Join):
            yield replace(entry, starts=""), False


def _after(entries: Sequence[Erratum], fitted: Fitted, code: Code) -> Fitted:
    text = apply_errata(fitted.text, Errata("errata", tuple(entries)))
    return Fitted(text, (*fitted.applied, *entries), code.differences(lines_of(text, code.dialect)))


def _improved(
    fitted: Fitted, entry: Erratum, entries: Sequence[Erratum], code: Code
) -> Fitted | None:
    for form, whole in _forms(entry, fitted.text, entries):
        with suppress(InputError):
            result = _after([form], fitted, code)
            gain = len(fitted.wrong) - len(result.wrong)
            # A line may need two errata, so one that fits as written need only do no harm.
            if gain > 0 or (whole and gain == 0):
                return replace(result, applied=(*fitted.applied, entry))
    return None


def fit_errata(text: str, entries: Sequence[Erratum], code: Code) -> Fitted:
    """`text` as near to `code` as the errata can bring it."""
    fitted = _after([], Fitted(text, (), []), code)
    if not fitted.wrong:
        return fitted
    whole = fitted
    with suppress(InputError):
        whole = _after(entries, fitted, code)
    if not whole.wrong:
        return whole
    pending = sorted(entries, key=lambda entry: _STAGES.get(type(entry), 1))
    for _ in range(2):  # An erratum may fit only after one of a later stage.
        for entry in list(pending):
            if fitted.wrong and (result := _improved(fitted, entry, entries, code)):
                fitted = result
                pending.remove(entry)
    return min(fitted, whole, key=lambda result: len(result.wrong))
