"""Where a case says that a listing's result is: in a variable, or on the screen."""

import re
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from asprinted.textio.schema import Fault, Schema, Text, filled, parse
from asprinted.verify.case.tables import Scale

NUMBER = r"(?>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ED][-+]?[0-9]{1,3})?)"
MAX_PATTERN = 200

_NAME = r"[A-Za-z][A-Za-z0-9._]*[%!#]?"
_VARIABLE = re.compile(rf"({_NAME})(?:\((.+)\))?")
_BOUND = re.compile(rf"([0-9]{{1,8}})|({_NAME})([-+][0-9]{{1,8}})?")
_SLOT = re.compile(r"(\{(?:_|\.\.\.)?\})")
_SLOTS = {"{}": f"({NUMBER})", "{_}": NUMBER, "{...}": rf"((?:[\s,%]*+{NUMBER})++)"}


@dataclass(frozen=True)
class Bound:
    """A subscript: a BASIC variable (or none) plus a number."""

    variable: str
    offset: int


@dataclass(frozen=True)
class Reading:
    """A variable with its subscripts (one bound, or a first and a last), or a screen pattern."""

    variable: str = ""
    subscripts: tuple[tuple[Bound, ...], ...] = ()
    printed: str = ""
    after: str = ""
    before: str = ""
    rows: tuple[int, int] | None = None  # From 1, or from -1 at the end.
    decimals: int | None = None
    scale: float = 1.0
    times: str = ""
    wording: str = ""  # As the case puts it, for messages.


def text_pattern(text: str) -> str:
    """A regular expression for `text` in which blanks do not count."""
    return r"\s*+".join(re.escape(character) for character in text if not character.isspace())


def literal_parts(printed: str) -> list[str]:
    """The words of a `printed` pattern, without the slots for numbers."""
    return _SLOT.split(printed)[::2]


def screen_pattern(printed: str) -> re.Pattern[str]:
    """Compile a `printed` pattern. Its parts never backtrack, so a case cannot make it hang."""
    pieces = [piece for piece in _SLOT.split(printed) if piece.strip()]
    parts = [f"%?{_SLOTS[piece]}" if piece in _SLOTS else text_pattern(piece) for piece in pieces]
    if pieces[0] in _SLOTS:
        start = r"(?<![0-9.])"
    else:  # "F =" must not match in "SELF =".
        start = r"(?<![A-Za-z0-9])" if re.match(r"\s*[A-Za-z0-9]", printed) else ""
    return re.compile(start + r"\s*+".join(parts))


_Pattern = Annotated[str, Field(max_length=MAX_PATTERN), AfterValidator(filled)]


class _ReadingKeys(Schema):
    decimals: int | None = Field(None, ge=-9, le=17)
    scale: Scale = 1.0
    times: Text = ""


class _VariableKeys(_ReadingKeys):
    variable: _Pattern


class _ScreenKeys(_ReadingKeys):
    printed: _Pattern
    after: _Pattern = ""
    before: _Pattern = ""
    rows: Any = None


def _variable(text: str) -> tuple[str, tuple[tuple[Bound, ...], ...]]:
    def bound(part: str) -> Bound:
        found = _BOUND.fullmatch(part)
        if not found:
            raise Fault(f"{part!r} is not a subscript: write one like 3, K, K-1 or 1..K")
        return Bound((found[2] or "").upper(), int(found[1] or found[3] or 0))

    match = _VARIABLE.fullmatch("".join(text.split()))
    if not match:
        raise Fault(f"{text!r} is not a numeric variable such as P or A(1..N)")
    parts = match[2].split(",") if match[2] else []
    subscripts = tuple(tuple(bound(end) for end in part.split("..", 1)) for part in parts)
    if sum(len(ends) == 2 for ends in subscripts) > 2:
        raise Fault("at most two subscripts may be ranges")
    return match[1].upper(), subscripts


def _rows(value: Any) -> tuple[int, int]:
    ends = value if isinstance(value, list) else [value, value]
    if len(ends) != 2 or not all(type(end) is int and end for end in ends):
        raise Fault("must be a row or [first, last], counted from 1, or from -1 at the end", "rows")
    return ends[0], ends[1]


def read_reading(entry: object) -> Reading:
    """One entry of a listing's `read`. A plain text names a variable."""
    entry = {"variable": entry} if isinstance(entry, str) else entry
    if not isinstance(entry, dict) or ("variable" in entry) == ("printed" in entry):
        raise Fault("give `variable` or `printed`")
    if "variable" in entry:
        keys = dict(parse(_VariableKeys, entry))
        wording = keys.pop("variable")
        return Reading(*_variable(wording), **keys, wording=wording)
    keys = dict(parse(_ScreenKeys, entry))
    wording = keys["printed"]
    if "{}" not in wording and "{...}" not in wording:
        raise Fault("needs {} where the number stands", "printed")
    if keys["rows"] is not None:
        keys["rows"] = first, last = _rows(keys["rows"])
        wording += f", rows {first} to {last}"
    return Reading(**keys, wording=wording)
