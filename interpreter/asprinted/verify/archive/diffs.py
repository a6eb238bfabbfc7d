"""Errata as diffs: the rows that each one changes, with the changed characters marked."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from asprinted.source.corrections import (
    KINDS,
    Erratum,
    Insert,
    MismatchError,
    Number,
    Renumber,
    Replace,
    to_rows,
)
from asprinted.verify.results.report import ListingReport

_ROWS_SHOWN = 3
_LONGEST_MARKED = 400  # Marking takes time as the square of a row's length.


class DiffRow(NamedTuple):
    """`sign` is "-" or "+". Each piece is a text, and whether it differs."""

    sign: str
    pieces: list[tuple[str, bool]]


class Correction(NamedTuple):
    place: str
    change: str
    evidence: str
    rows: list[DiffRow]
    more: int  # Changed rows that are not shown.


def _pair(old: str, new: str) -> Iterator[DiffRow]:
    if "\n" in new or not old or not new or max(len(old), len(new)) > _LONGEST_MARKED:
        yield from (DiffRow("-", [(row, False)]) for row in old.split("\n") if row)
        yield from (DiffRow("+", [(row, False)]) for row in new.split("\n") if row)
        return
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    yield DiffRow("-", [(old[a:b], tag != "equal") for tag, a, b, _, _ in steps if a < b])
    yield DiffRow("+", [(new[a:b], tag != "equal") for tag, _, _, a, b in steps if a < b])


def _changed_rows(text: str, entries: Sequence[Erratum]) -> dict[int, list[tuple[str, str]]]:
    """Apply the entries one by one, in the order that the interpreter does."""
    rows = to_rows([row for row in text.split("\n") if row.strip()])
    stages = {Number: 0, Renumber: 2, Insert: 3}
    changed = {}
    for at, entry in sorted(enumerate(entries), key=lambda pair: stages.get(type(pair[1]), 1)):
        before = [str(row) for row in rows]
        try:
            entry.apply(rows)
        except MismatchError:
            continue  # The paper is absent, or the user's copy is already corrected.
        pairs = zip(before, map(str, rows), strict=True)
        changed[at] = [(old, new) for old, new in pairs if old != new]
    return changed


def corrections(listing: ListingReport) -> list[Correction]:
    entries = [
        KINDS[table["kind"]](**{key: value for key, value in table.items() if key != "kind"})
        for table in listing.errata
    ]
    changed = _changed_rows(listing.text, entries) if listing.text != listing.corrected_text else {}
    found = []
    for at, entry in enumerate(entries):
        replaces = isinstance(entry, Replace)
        pairs = changed.get(at) or ([(entry.old, entry.new)] if isinstance(entry, Replace) else [])
        rows = [row for pair in pairs[:_ROWS_SHOWN] for row in _pair(*pair)]
        change = "" if replaces else entry.change
        found.append(
            Correction(entry.place, change, entry.evidence, rows, len(pairs[_ROWS_SHOWN:]))
        )
    return found
