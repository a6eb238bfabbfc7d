"""Errata files: corrections to a scanned listing, kept apart from it, each with its evidence."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, NamedTuple

from asprinted import limits
from asprinted.errors import InputError, LimitError
from asprinted.source.corrections import (
    KINDS,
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
from asprinted.source.lines import LAST_LINE, split_rows
from asprinted.source.text import read_toml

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
_MOST_ENTRIES = 2000


class Errata(NamedTuple):
    """The entries of one file, in its order."""

    name: str
    entries: tuple[Erratum, ...]


def load_errata(path: str | Path) -> Errata:
    """Read and check an errata file."""
    table = read_toml(path)
    version = table.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"{path}: an errata file starts with `format = {FORMAT}`")
    if version > FORMAT:
        raise InputError(
            f"{path}: format {version} is newer than this asprinted reads ({FORMAT}): upgrade it"
        )
    if unknown := sorted(table.keys() - {"format", "erratum"}):
        raise InputError(f"{path}: unknown key `{unknown[0]}`: each entry is an [[erratum]]")
    tables = table.get("erratum", [])
    if not isinstance(tables, list) or not all(isinstance(entry, dict) for entry in tables):
        raise InputError(f"{path}: each entry is an [[erratum]], in double brackets")
    if len(tables) > _MOST_ENTRIES:
        raise LimitError(f"{path}: more entries than the limit of {_MOST_ENTRIES}")
    entries = (_entry(entry, f"{path}: erratum {at}") for at, entry in enumerate(tables, 1))
    return Errata(str(path), tuple(entries))


def _entry(table: dict[str, Any], where: str) -> Erratum:
    values = dict(table)
    name = values.pop("kind", None)
    if not isinstance(name, str) or name not in KINDS:
        raise InputError(f"{where}: `kind` must be one of {', '.join(sorted(KINDS))}")
    known = {field.name: field for field in fields(KINDS[name])}
    if unknown := sorted(values.keys() - known.keys()):
        raise InputError(f"{where}: unknown key `{unknown[0]}`: {name} takes {', '.join(known)}")
    for key, field in known.items():
        value = values.get(key, field.default)
        if value is MISSING:
            raise InputError(f"{where}: `{key}` is missing")
        if field.type is int:
            least = {"count": 1, "last": values["line"]}.get(key, 0)
            if type(value) is not int or not least <= value <= 999_999_999:
                raise InputError(f"{where}: `{key}` must be a whole number, {least} or more")
        elif not isinstance(value, str):
            raise InputError(f"{where}: `{key}` must be text, in quotes")
        elif (
            key in ("evidence", "starts", "text") and field.default is MISSING and not value.strip()
        ):
            raise InputError(f"{where}: `{key}` is empty")
        elif len(value) > limits.LINE_CHARACTERS:
            raise LimitError(f"{where}: `{key}` is past {limits.LINE_CHARACTERS} characters")
    entry = KINDS[name](**values)
    if isinstance(entry, Replace) and entry.old in ("", entry.new):
        raise InputError(f"{where}: `old` must be a fragment of the line, and differ from `new`")
    if isinstance(entry, Number) and not (entry.old + entry.starts).strip():
        raise InputError(f"{where}: a lost number needs `starts`, to find its row")
    if isinstance(entry, Number | Insert) and entry.line > LAST_LINE:
        raise InputError(f"{where}: line numbers end at {LAST_LINE}")
    return entry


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
    rows = [f"format = {FORMAT}"]
    for entry in entries:
        rows += ["", "[[erratum]]", f'kind = "{entry.kind}"']
        for field in sorted(fields(entry), key=lambda field: field.name == "evidence"):
            if (value := getattr(entry, field.name)) != field.default:
                rows.append(f"{field.name} = {_toml(value)}")
    return "\n".join(rows) + "\n"


def _toml(value: str | int) -> str:
    if isinstance(value, str) and '"' in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    # JSON's escapes are TOML's too, but JSON leaves DEL as it is.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
