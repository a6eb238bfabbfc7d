"""Where a case says that a listing's result is: in a variable, or on the screen."""

import re
from dataclasses import dataclass

from asprinted.verify.case.fields import Fields

NUMBER = r"(?>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ED][-+]?[0-9]{1,3})?)"
MAX_PATTERN = 200

_NAME = r"[A-Za-z][A-Za-z0-9._]*[%!#]?"
_VARIABLE = re.compile(rf"({_NAME})(?:\((.+)\))?")
_BOUND = re.compile(rf"([0-9]{{1,8}})|({_NAME})([-+][0-9]{{1,8}})?")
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


def screen_pattern(printed: str) -> re.Pattern[str]:
    """Compile a `printed` pattern. Its parts never backtrack, so a case cannot make it hang."""
    pieces = [piece for piece in re.split(r"(\{(?:_|\.\.\.)?\})", printed) if piece.strip()]
    parts = [f"%?{_SLOTS[piece]}" if piece in _SLOTS else text_pattern(piece) for piece in pieces]
    if pieces[0] in _SLOTS:
        start = r"(?<![0-9.])"
    else:  # "F =" must not match in "SELF =".
        start = r"(?<![A-Za-z0-9])" if re.match(r"\s*[A-Za-z0-9]", printed) else ""
    return re.compile(start + r"\s*+".join(parts))


def _variable(fields: Fields, text: str) -> tuple[str, tuple[tuple[Bound, ...], ...]]:
    def bound(part: str) -> Bound:
        found = _BOUND.fullmatch(part)
        if not found:
            fields.fail(f"{part!r} is not a subscript: write one like 3, K, K-1 or 1..K")
        return Bound((found[2] or "").upper(), int(found[1] or found[3] or 0))

    match = _VARIABLE.fullmatch("".join(text.split()))
    if not match:
        fields.fail(f"{text!r} is not a numeric variable such as P or A(1..N)")
    parts = match[2].split(",") if match[2] else []
    subscripts = tuple(tuple(bound(end) for end in part.split("..", 1)) for part in parts)
    if sum(len(ends) == 2 for ends in subscripts) > 2:
        fields.fail("at most two subscripts may be ranges")
    return match[1].upper(), subscripts


def _rows(fields: Fields) -> tuple[int, int]:
    value = fields.get("rows")
    ends = value if isinstance(value, list) else [value, value]
    if len(ends) != 2 or not all(type(end) is int and end for end in ends):
        fields.fail("must be a row or [first, last], counted from 1, or from -1 at the end", "rows")
    return ends[0], ends[1]


def read_reading(parent: Fields, key: str) -> Reading:
    """One entry of a listing's `read`."""
    value = parent.get(key)
    entry = {"variable": value} if isinstance(value, str) else value
    fields = parent.child(entry, key)
    if ("variable" in fields) == ("printed" in fields):
        fields.fail("give `variable` or `printed`")
    kind = "variable" if "variable" in fields else "printed"
    for name in (kind, "after", "before"):
        if len(fields.text(name, "")) > MAX_PATTERN:
            fields.fail(f"is longer than {MAX_PATTERN} characters", name)
    text, scale, times = fields.text(kind), fields.scale(), fields.text("times", "")
    if kind == "variable":
        fields.allow("variable", "decimals", "scale", "times")
        decimals = fields.integer("decimals", -9, 17, 0) if "decimals" in fields else None
        return Reading(
            *_variable(fields, text), decimals=decimals, scale=scale, times=times, wording=text
        )
    fields.allow("printed", "after", "before", "rows", "decimals", "scale", "times")
    if "{}" not in text and "{...}" not in text:
        fields.fail("needs {} where the number stands", "printed")
    rows = _rows(fields) if "rows" in fields else None
    return Reading(
        printed=text,
        after=fields.text("after", ""),
        before=fields.text("before", ""),
        rows=rows,
        decimals=fields.integer("decimals", -9, 17, 0) if "decimals" in fields else None,
        scale=scale,
        times=times,
        wording=f"{text}, rows {rows[0]} to {rows[1]}" if rows else text,
    )
