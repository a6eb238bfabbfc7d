"""Errata files: corrections to a scanned listing, kept apart from it, each with its evidence."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import NamedTuple

from asprinted.errors import InputError
from asprinted.source.corrections import (
    Delete,
    Erratum,
    Insert,
    Join,
    MismatchError,
    Number,
    Renumber,
    Replace,
    Row,
    Unwrap,
    to_rows,
)
from asprinted.source.lines import split_rows
from asprinted.textio.reading import read_toml

__all__ = [
    "Delete",
    "Errata",
    "Erratum",
    "Insert",
    "Join",
    "Number",
    "Renumber",
    "Replace",
    "Unwrap",
    "apply_errata",
    "correct_rows",
    "format_errata",
    "load_errata",
]

FORMAT = 1


class Errata(NamedTuple):
    """The entries of one file, in its order."""

    name: str
    entries: tuple[Erratum, ...]


def load_errata(path: str | Path) -> Errata:
    """Read and check an errata file."""
    from asprinted.source.errata_schema import read_entries

    return Errata(str(path), read_entries(read_toml(path), str(path), FORMAT))


def apply_errata(text: str, errata: Errata | str | Path) -> str:
    """The corrected listing. An entry that does not fit is an InputError."""
    if not isinstance(errata, Errata):
        errata = load_errata(errata)
    before = split_rows(text)
    after = correct_rows(before, errata)
    return "\n".join(new for old, new in zip(before, after, strict=True) if new or not old)


def correct_rows(texts: list[str], errata: Errata) -> list[str]:
    """Correct rows one for one. A removed row is left empty, and a split one holds "\\n"."""
    filled = [at for at, text in enumerate(texts) if text.strip()]
    rows = to_rows([texts[at] for at in filled])
    repeats = _repeats(rows)
    # Rows get their numbers first and new lines come last, whatever the order in the file.
    stages = {Number: 0, Renumber: 2, Insert: 3}
    ordered = sorted(enumerate(errata.entries, 1), key=lambda pair: stages.get(type(pair[1]), 1))
    for at, entry in ordered:
        try:
            entry.apply(rows)
        except MismatchError as error:
            raise InputError(
                f"{errata.name}: erratum {at} ({entry.kind}, {entry.place}) does not apply: {error}"
            ) from None
    if clashes := _repeats(rows) - repeats:
        raise InputError(f"{errata.name}: the errata give two lines the number {min(clashes)}")
    corrected = list(texts)
    for at, row in zip(filled, rows, strict=True):
        corrected[at] = str(row)
    return corrected


def _repeats(rows: list[Row]) -> Counter[int]:
    numbers = Counter(int(row.head.strip()) for row in rows if row.numbered)
    return numbers - Counter(numbers.keys())


def format_errata(entries: Iterable[Erratum]) -> str:
    """The text of an errata file that holds these entries."""
    import tomlkit

    tables = tomlkit.aot()
    for entry in entries:
        table: dict[str, object] = {"kind": entry.kind}
        for field in sorted(fields(entry), key=lambda field: field.name == "evidence"):
            value = getattr(entry, field.name)
            if value == field.default:
                continue
            # BASIC is full of double quotes, which read better without backslashes.
            if isinstance(value, str) and '"' in value and "'" not in value and value.isprintable():
                value = tomlkit.string(value, literal=True)
            table[field.name] = value
        tables.append(tomlkit.item(table))
    document = tomlkit.document().add("format", tomlkit.item(FORMAT))
    if tables:
        document.add("erratum", tables)
    return document.as_string()
