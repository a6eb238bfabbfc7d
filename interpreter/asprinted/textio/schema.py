"""Validate the data of a TOML or JSON file with pydantic, and say what is wrong in plain words.

A `Schema` describes one table. `validate` checks a whole file in one step. A reader that has
more to check works inside `in_file`, marks where it is with `at`, and raises `Fault`.

pydantic is slow to import, so a plain `asprinted run` must not import this module.
"""

import difflib
import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, model_validator

from asprinted.errors import InputError

Key = str | int  # A key of a table, or an index of a list, from 0.
_Model = TypeVar("_Model", bound=BaseModel)

_TABLE = "must be a table of keys and values"
_MESSAGES = {
    "string_type": "must be a text in quotes",
    "bool_type": "must be true or false",
    "int_type": "must be a whole number",
    "float_type": "must be a number",
    "finite_number": "must be a finite number",
    "list_type": "must be a list, in square brackets",
    "dict_type": _TABLE,
    "model_type": _TABLE,
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be {ge:g} or more",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:,}",
    "too_short": "has too few entries: it needs {min_length:,}",
    "too_long": "has more than {max_length:,} entries",
    "string_too_long": "is longer than {max_length:,} characters",
    "literal_error": "{given} is not one of {expected}",
}


class Fault(InputError, ValueError):
    """What is wrong with a value, and the keys that lead to it. Validators may raise it too."""

    def __init__(self, cause: str, *place: Key) -> None:
        super().__init__(cause)
        self.cause, self.place = cause, place

    def __str__(self) -> str:
        keys = (f"[{key + 1}]" if isinstance(key, int) else f".{key[:100]}" for key in self.place)
        place = "".join(keys).removeprefix(".")
        return f"{place}: {self.cause}" if place else self.cause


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


def filled(text: str) -> str:
    if not text.strip():
        raise Fault("must not be empty")
    return text


Text = Annotated[str, AfterValidator(filled)]


class Schema(BaseModel):
    """One table. No value is converted, and an unknown key is an error unless `extra` says not."""

    model_config = ConfigDict(
        strict=True, extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        # This comes first, so that a misspelt key is not reported as a missing one.
        if isinstance(data, dict) and cls.model_config["extra"] == "forbid":
            for key in data:
                if key not in cls.model_fields:
                    raise Fault(f"unknown key; {suggestion(str(key), cls.model_fields)}", str(key))
        return data


def parse(schema: type[_Model], data: object) -> _Model:
    """`data` as `schema`, or a `Fault` for the first thing that is wrong."""
    try:
        return schema.model_validate(data)
    except ValidationError as errors:
        error = errors.errors(include_url=False)[0]
    kind, place, context = error["type"], error["loc"], error.get("ctx", {})
    if isinstance(context.get("error"), Fault):
        raise Fault(context["error"].cause, *place, *context["error"].place)
    if kind == "missing":
        raise Fault(f"`{place[-1]}` is required", *place[:-1])
    if kind == "list_type" and isinstance(error["input"], dict):
        raise Fault("must be a list: write its heading in double brackets", *place)
    if kind in _MESSAGES:
        raise Fault(_MESSAGES[kind].format(given=repr(error["input"])[:40], **context), *place)
    raise Fault(error["msg"].removeprefix("Value error, "), *place)


@contextmanager
def at(*place: Key) -> Iterator[None]:
    """Put `place` in front of the place of any `Fault` or `InputError` raised inside."""
    try:
        yield
    except Fault as fault:
        raise Fault(fault.cause, *place, *fault.place) from None
    except InputError as error:
        raise Fault(str(error), *place) from None


@contextmanager
def in_file(source: object) -> Iterator[None]:
    """Turn a `Fault` into an `InputError` that names `source`."""
    try:
        yield
    except Fault as fault:
        raise InputError(f"{source}: {fault}") from None


def check_format(data: object, newest: int) -> None:
    """Call this before `parse`: a newer file has keys that we would only call unknown."""
    version = data.get("format") if isinstance(data, dict) else None
    if type(version) is not int or version < 1:
        raise Fault(f"`format` is required: the file starts with `format = {newest}`")
    if version > newest:
        raise Fault(f"format {version} is newer than this asprinted reads ({newest}): upgrade it")


def validate(schema: type[_Model], data: object, source: object, *, newest: int) -> _Model:
    """A whole file, whose format is at most `newest`. Any fault is an `InputError`."""
    with in_file(source):
        check_format(data, newest)
        return parse(schema, data)
