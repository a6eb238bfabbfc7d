"""What an errata file may hold. It is apart from `errata`, because pydantic is slow to import."""

from dataclasses import MISSING, fields
from functools import cache
from typing import Annotated, Any

from pydantic import Field, create_model

from asprinted import limits
from asprinted.errors import LimitError
from asprinted.source.corrections import KINDS, Erratum, Insert, Number, Renumber, Replace
from asprinted.source.lines import LAST_LINE
from asprinted.textio.schema import Fault, Schema, Text, at, check_format, in_file, parse

_MOST_ENTRIES = 2000
_LINE = Annotated[int, Field(ge=0, le=999_999_999)]
_TYPES = {"line": _LINE, "last": _LINE, "to": _LINE, "count": Annotated[_LINE, Field(ge=1)]}
_FILLED = ("evidence", "starts", "text")


class _File(Schema):
    format: int
    erratum: list[dict[str, Any]] = Field(default_factory=list)


@cache
def _schema(kind: str) -> type[Schema]:
    """The keys of a kind of erratum are the fields of its class."""
    keys: dict[str, Any] = {}
    for field in fields(KINDS[kind]):
        required = field.default is MISSING
        text = Text if required and field.name in _FILLED else str
        keys[field.name] = (_TYPES.get(field.name, text), ... if required else field.default)
    return create_model(kind, __base__=Schema, **keys)


def _entry(table: dict[str, Any]) -> Erratum:
    values = dict(table)
    kind = values.pop("kind", None)
    if not isinstance(kind, str) or kind not in KINDS:
        raise Fault(f"must be one of {', '.join(sorted(KINDS))}", "kind")
    entry = KINDS[kind](**dict(parse(_schema(kind), values)))
    if isinstance(entry, Replace) and entry.old in ("", entry.new):
        raise Fault("must be a fragment of the line, and differ from `new`", "old")
    if isinstance(entry, Renumber) and entry.last < entry.line:
        raise Fault(f"must be {entry.line} or more", "last")
    if isinstance(entry, Number) and not (entry.old + entry.starts).strip():
        raise Fault("a lost number needs `starts`, to find its row")
    if isinstance(entry, Number | Insert) and entry.line > LAST_LINE:
        raise Fault(f"line numbers end at {LAST_LINE}", "line")
    return entry


def read_entries(data: dict[str, Any], name: str, newest: int) -> tuple[Erratum, ...]:
    """The entries of the file `name`, whose tables are `data`."""
    entries = []
    with in_file(name):
        check_format(data, newest)
        if isinstance(data.get("erratum"), list) and len(data["erratum"]) > _MOST_ENTRIES:
            raise LimitError(f"{name}: more entries than the limit of {_MOST_ENTRIES}")
        for index, table in enumerate(parse(_File, data).erratum):
            with at("erratum", index):
                entries.append(_entry(table))
            for key, value in table.items():
                if isinstance(value, str) and len(value) > limits.LINE_CHARACTERS:
                    most = f"{limits.LINE_CHARACTERS} characters"
                    raise LimitError(f"{name}: erratum[{index + 1}].{key}: is past {most}")
    return tuple(entries)
