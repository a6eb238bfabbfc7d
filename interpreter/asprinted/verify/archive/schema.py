"""The stored form of a record, described in `docs/reference/archive.md`, and reading it back.

A key with a default of None was added after the first release, so older records lack it.
"""

import json
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from asprinted.errors import InputError
from asprinted.textio.reading import read_text
from asprinted.textio.schema import Fault, Schema, check_format, in_file, is_number, parse
from asprinted.verify.results.report import sha256_of
from asprinted.verify.views.layout import harmless

FORMAT = 1
KIND = "asprinted record"


def _cell(value: Any) -> Any:
    if not isinstance(value, str) and not is_number(value):
        raise Fault("must be a text or a number")
    return value


def _input(value: Any) -> Any:
    if isinstance(value, list):
        rows = value if all(isinstance(row, list) for row in value) else [value]
        sound = len(set(map(len, rows))) == 1 and all(is_number(n) for row in rows for n in row)
    else:
        sound = isinstance(value, str | bool) or is_number(value)
    if not sound:
        raise Fault("must be a number, a text, a vector or a matrix")
    return value


Cell = Annotated[Any, AfterValidator(_cell)]
StoredInputs = dict[str, Annotated[Any, AfterValidator(_input)]]


class _Part(Schema):
    model_config = ConfigDict(extra="ignore")


class StoredValues(_Part):
    shape: Annotated[list[Annotated[int, Field(ge=1)]], Field(max_length=32)]
    values: list[Cell]

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if math.prod(self.shape) != len(self.values):
            raise Fault("has values that do not fit its shape")
        return self


class StoredResult(_Part):
    verdict: str
    evidence: str | None = None
    calibration: str | None = None
    witnesses: dict[str, StoredValues]


class StoredRun(_Part):
    status: str
    screen_sha256: str
    screen_rows: str


class StoredExample(_Part):
    inputs_sha256: str
    inputs: StoredInputs
    settings: dict[str, str]
    runs: dict[str, StoredRun]
    results: dict[str, StoredResult]
    problems: list[str]


class StoredListing(_Part):
    dialect: str
    sha256: str
    lines: str
    errata_sha256: str
    errata: list[dict[str, Cell]]
    corrected_sha256: str


class StoredPort(_Part):
    name: str
    version: str
    sha256: str
    files: dict[str, str] | None = None


class StoredSweep(_Part):
    settings: dict[str, str]
    counts: dict[str, int]
    details: dict[str, int] | None = None
    unreached_lines: list[int] | None = None
    failing_input: StoredInputs


class StoredCase(_Part):
    title: str
    passed: bool
    citations: list[str]
    assumptions: list[str]
    misprints: list[str]
    listings: dict[str, StoredListing]
    pictures: dict[str, str]
    port: StoredPort
    examples: dict[str, StoredExample]
    sweeps: dict[str, StoredSweep]
    problems: list[str]


class Settings(_Part):
    sweep: int
    seed: int
    timeout: float


class Record(_Part):
    format: int
    kind: str
    passed: bool
    versions: dict[str, str]
    settings: Settings
    cases: dict[str, StoredCase]
    sha256: str

    def data(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)


def content_sha256(data: Mapping[str, Any]) -> str:
    """It survives a reformatting of the JSON, even one that writes 5.0 as 5."""
    text = json.dumps({key: value for key, value in data.items() if key != "sha256"})
    return sha256_of(json.loads(text, parse_int=float, parse_float=lambda n: float(n) + 0.0))


def _read_json(path: Path) -> Any:
    text = read_text(path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        what = "the record is damaged" if KIND in text else "not a record"
        cause = f"not valid JSON ({error.msg.removesuffix(' at')})"
        if KIND in text and text.startswith("{") and not re.search(r"\n\}\s*\Z", text):
            cause = "it is cut short"
        raise InputError(f"{path}:{error.lineno}: {what}: {cause}") from None
    except (ValueError, RecursionError):
        cause = "its JSON is too deep, or a number too long"
        raise InputError(f"{path}: not a record: {cause}") from None


def read_record(path: Path) -> tuple[Record, bool]:
    """The record, and whether it still matches its own hash."""
    data = _read_json(path)
    if isinstance(data, dict) and type(data.get("format")) is int:
        with in_file(path):
            check_format(data, FORMAT)
    if not isinstance(data, dict) or data.get("kind") != KIND:
        raise InputError(f"{path}: not a record: make one with `asprinted verify --record FILE`")
    try:
        record = parse(Record, data)
    except Fault as fault:
        raise InputError(f"{path}: the record is damaged: {harmless(str(fault))}") from None
    return record, record.sha256 == content_sha256(data)
