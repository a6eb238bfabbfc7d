"""Read a record, and refuse one that is damaged or newer, naming the place."""

import json
import math
import re
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from asprinted.errors import InputError
from asprinted.source.text import read_text
from asprinted.textio.schema import is_number
from asprinted.verify.archive.record import FORMAT, KIND, Data


class _Each(NamedTuple):
    """An object with any keys, whose values all have one form."""

    form: Any


# A form is a type, a list of one form, a dictionary of required keys, or `_Each`.
_CELL = (str, float)
_INPUT = "input"
_TEXTS = _Each(str)
_EXAMPLE = {
    "inputs_sha256": str,
    "inputs": _Each(_INPUT),
    "settings": _TEXTS,
    "runs": _Each({"status": str, "screen_sha256": str, "screen_rows": str}),
    "results": _Each({"verdict": str, "witnesses": _Each({"shape": [int], "values": [_CELL]})}),
    "problems": [str],
}
_LISTING = {
    **dict.fromkeys(("dialect", "sha256", "lines", "errata_sha256", "corrected_sha256"), str),
    "errata": [_Each(_CELL)],
}
_CASE = {
    "title": str,
    "passed": bool,
    **{key: [str] for key in ("citations", "assumptions", "misprints", "problems")},
    "listings": _Each(_LISTING),
    "pictures": _TEXTS,
    "port": {"name": str, "version": str, "sha256": str},
    "examples": _Each(_EXAMPLE),
    "sweeps": _Each({"settings": _TEXTS, "counts": _Each(int), "failing_input": _Each(_INPUT)}),
}
_RECORD = {
    "passed": bool,
    "versions": _TEXTS,
    "settings": {"sweep": int, "seed": int, "timeout": float},
    "cases": _Each(_CASE),
    "sha256": str,
}
_WORDS = {str: "a text", float: "a number", int: "a whole number", bool: "true or false"}


class _DamageError(Exception):
    pass


def _fail(place: str, cause: str) -> NoReturn:
    raise _DamageError(f"{place.lstrip('.')[:200]} {cause}")


def _is_input(value: Any) -> bool:
    if not isinstance(value, list):
        return isinstance(value, str | bool) or is_number(value)
    rows = value if all(isinstance(row, list) for row in value) else [value]
    return len({len(row) for row in rows}) == 1 and all(is_number(n) for row in rows for n in row)


def _check(value: Any, form: Any, place: str) -> None:
    if isinstance(form, dict | _Each):
        if not isinstance(value, dict):
            _fail(place, "must be an object")
        forms = dict.fromkeys(value, form.form) if isinstance(form, _Each) else form
        for key, inner in forms.items():
            if key not in value:
                _fail(f"{place}.{key}", "is missing")
            _check(value[key], inner, f"{place}.{key}")
        if "shape" in forms and isinstance(form, dict):
            shape = value["shape"]
            if (
                len(shape) > 32
                or min(shape, default=1) < 1
                or math.prod(shape) != len(value["values"])
            ):
                _fail(place, "has values that do not fit its shape")
    elif isinstance(form, list):
        if not isinstance(value, list):
            _fail(place, "must be a list")
        for at, item in enumerate(value, 1):
            _check(item, form[0], f"{place}[{at}]")
    elif form is _INPUT:
        if not _is_input(value):
            _fail(place, "must be a number, a text, a vector or a matrix")
    else:
        kinds = form if isinstance(form, tuple) else (form,)
        if not any(is_number(value) if kind is float else type(value) is kind for kind in kinds):
            _fail(place, f"must be {' or '.join(_WORDS[kind] for kind in kinds)}")


def read_record(path: Path) -> Data:
    text = read_text(path)
    try:
        record = json.loads(text)
    except json.JSONDecodeError as error:
        what = "the record is damaged" if KIND in text else "not a record"
        cut = (
            KIND in text and not re.search(r"^\}\s*\Z", text, re.MULTILINE) and text.startswith("{")
        )
        cause = "it is cut short" if cut else f"not valid JSON ({error.msg.removesuffix(' at')})"
        raise InputError(f"{path}:{error.lineno}: {what}: {cause}") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{path}: not a record: its JSON is too deep, or a number too long"
        ) from None
    version = record.get("format") if isinstance(record, dict) else None
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{path}: format {version} is newer than this asprinted reads ({FORMAT}): upgrade it"
        )
    if not isinstance(record, dict) or record.get("kind") != KIND:
        raise InputError(f"{path}: not a record: make one with `asprinted verify --record FILE`")
    try:
        if type(version) is not int or version < 1:
            _fail("format", f"must be {FORMAT}")
        _check(record, _RECORD, "")
    except _DamageError as error:
        cause = "".join(c if c.isprintable() else "?" for c in str(error))
        raise InputError(f"{path}: the record is damaged: {cause}") from None
    return record
