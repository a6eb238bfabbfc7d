"""Typed access to the tables of a case file, with errors that name the key."""

import difflib
import math
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NoReturn

from asprinted.errors import InputError

MAX_ENTRIES = 1000
MAX_CASE_CELLS = 2_000_000


def suggestion(word: str, known: Collection[str]) -> str:
    """The end of a message about a name that is not one of `known`."""
    close = difflib.get_close_matches(word[:100], list(known), n=1)
    if close:
        return f"did you mean {close[0]!r}?"
    return f"there is {', '.join(list(known)[:20])}" if known else "there are none"


def is_number(value: object) -> bool:
    """True for a finite number. TOML also has `inf`, `nan` and integers of any length."""
    if isinstance(value, bool):
        return False
    if isinstance(value, int):
        return abs(value) < 2**63
    return isinstance(value, float) and math.isfinite(value)


def file_inside(folder: Path, name: str) -> Path:
    """The regular file `name` of `folder`. Neither `..` nor a link may lead out of it."""
    try:
        path = (folder / name).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise InputError(f"{name!r} leads outside the case folder")
        if not path.is_file():
            raise InputError(f"there is no file {name!r} in the case folder")
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"{name[:100]!r} is not a usable file name") from error
    return path


class Fields:
    """One TOML table, and the place where it stands in its file."""

    def __init__(
        self, values: object, source: Path, place: str = "", cells: list[int] | None = None
    ) -> None:
        self.source = source
        self.place = place
        self._cells = [] if cells is None else cells  # Shared by all the tables of one file.
        if not isinstance(values, dict):
            self.fail("must be a table of keys and values")
        if len(values) > MAX_ENTRIES:
            self.fail(f"has more than {MAX_ENTRIES:,} keys")
        self.values: dict[str, Any] = values

    def child(self, values: object, key: str = "") -> "Fields":
        return Fields(values, self.source, self._place(key), self._cells)

    def spend(self, cells: int) -> None:
        """Count cells read or fed. A short file could otherwise ask for work without end."""
        self._cells[:] = [sum(self._cells) + cells]
        if self._cells[0] > MAX_CASE_CELLS:
            self.fail(f"the case reads and feeds more than {MAX_CASE_CELLS:,} values in all")

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def _place(self, key: str) -> str:
        return ".".join(part for part in (self.place, key) if part)

    def fail(self, cause: str, key: str = "") -> NoReturn:
        place = self._place(key)
        raise InputError(f"{self.source}: {place + ': ' if place else ''}{cause}")

    def allow(self, *keys: str) -> None:
        for key in self.values:
            if key not in keys:
                self.fail(f"unknown key; {suggestion(key, keys)}", key)

    def get(self, key: str) -> Any:
        if key not in self.values:
            self.fail(f"`{key}` is required")
        return self.values[key]

    def text(self, key: str, default: str | None = None) -> str:
        if key not in self and default is not None:
            return default
        value = self.get(key)
        if not isinstance(value, str) or not value.strip():
            self.fail("must be a text in quotes, and not empty", key)
        return value

    def texts(self, key: str) -> tuple[str, ...]:
        values = self.values.get(key, [])
        if not isinstance(values, list) or not all(isinstance(v, str) and v for v in values):
            self.fail('must be a list of texts, as in ["one", "two"]', key)
        return tuple(values)

    def choice(self, key: str, options: Collection[str], default: str) -> str:
        value = self.text(key, default)
        if key in self and value not in options:
            self.fail(f"{value!r} is not one of {', '.join(options)}", key)
        return value

    def flag(self, key: str, default: bool = False) -> bool:
        value = self.values.get(key, default)
        if not isinstance(value, bool):
            self.fail("must be true or false", key)
        return value

    def number(self, key: str, default: float) -> float:
        value = self.values.get(key, default)
        if not is_number(value) or value < 0:
            self.fail("must be a number, not negative", key)
        return float(value)

    def scale(self) -> float:
        scale = self.number("scale", 1)
        if not 1e-30 <= scale <= 1e30:
            self.fail("must be between 1e-30 and 1e30", "scale")
        return scale

    def integer(self, key: str, low: int, high: int, default: int) -> int:
        value = self.values.get(key, default)
        if type(value) is not int or not low <= value <= high:
            self.fail(f"must be a whole number from {low} to {high}", key)
        return value

    def file(self, key: str, name: str | None = None) -> Path:
        name = self.text(key) if name is None else name
        try:
            return file_inside(self.source.parent, name)
        except InputError as error:
            self.fail(str(error), key)

    def table(self, key: str) -> "Fields":
        return self.child(self.values.get(key, {}), key)

    def tables(self, key: str) -> list["Fields"]:
        entries = self.values.get(key, [])
        if not isinstance(entries, list):
            self.fail(f"must be a list of tables: write [[{key}]]", key)
        if len(entries) > MAX_ENTRIES:
            self.fail(f"has more than {MAX_ENTRIES:,} entries", key)
        return [self.child(entry, f"{key}[{number}]") for number, entry in enumerate(entries, 1)]
