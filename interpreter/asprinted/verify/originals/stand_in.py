"""The original's recorded numbers, which stand in for it where the paper is absent."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, ConfigDict, Field, PlainValidator, model_validator

from asprinted.errors import InputError
from asprinted.textio.reading import read_text
from asprinted.textio.schema import Fault, Schema, Text, validate
from asprinted.textio.writing import write_atomic
from asprinted.verify.case.folder import MAX_ENTRIES, file_inside
from asprinted.verify.case.inputs import expand, plain
from asprinted.verify.case.model import Example
from asprinted.verify.case.schema import DialectName
from asprinted.verify.originals.code import Code
from asprinted.verify.originals.wording import Wording
from asprinted.verify.results.report import RunReport, Status, sha256_of
from asprinted.verify.results.values import Outcome, Value

FILE = "recorded.json"
FORMAT = 1
REMEDY = "with the paper at hand, run verify with --update-recorded"

_LINE_HASH = re.compile(r"([0-9]{1,5}):([0-9a-f]*)")


@dataclass(frozen=True)
class Recorded:
    """Each run has the `setup_sha256` that it came from.

    `lines` are the fingerprints of the listing's rows. They serve where there is no `code`, as in
    a file of release 0.1.
    """

    sha256: str
    corrected_sha256: str
    lines: tuple[str, ...]
    runs: Mapping[str, tuple[str, Outcome]]
    code: Code | None = None
    wording: Wording | None = None


def changes_of(errata: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """The errata without their evidence, which may be improved at any time."""
    return [{key: value for key, value in entry.items() if key != "evidence"} for entry in errata]


def setup_sha256(example: Example, errata: tuple[Mapping[str, Any], ...]) -> str:
    """A hash of all that decides the original's numbers, but for the interpreter."""
    listing, inputs = example.listings["original"], example.inputs
    fed = [expand(listing.answers, inputs), expand(listing.data, inputs)]
    read = {
        name: [r.wording, r.after, r.before, r.decimals, r.scale, plain(inputs).get(r.times)]
        for name, r in listing.read.items()
    }
    return sha256_of([listing.sha256, listing.dialect, listing.cont, changes_of(errata), fed, read])


_Numbers = Annotated[list[float], Field(fail_fast=True)]


class _Keys(Schema):
    """A later release may add keys that this one can do without."""

    model_config = ConfigDict(extra="ignore")


class _ValueKeys(_Keys):
    shape: list[Annotated[int, Field(ge=0)]] = Field(max_length=2)
    numbers: _Numbers
    texts: list[Text] = Field(default=[], fail_fast=True)
    centre: _Numbers = Field(default=[])
    slack: _Numbers = Field(default=[])
    noise: _Numbers = Field(default=[])
    loose: bool = False

    @model_validator(mode="after")
    def _fits_its_shape(self) -> Self:
        size = len(self.numbers)
        sizes = {len(part) or size for part in (self.texts, self.centre, self.slack, self.noise)}
        if not size or sizes != {size} or size != math.prod(self.shape):
            raise Fault("its lists do not fit its shape")
        return self

    def value(self) -> Value:
        zeros = [0.0] * len(self.numbers)
        lists = (
            self.numbers,
            self.centre or self.numbers,
            self.slack or zeros,
            self.noise or zeros,
        )
        numbers, centre, slack, noise = map(np.array, lists)
        return Value(
            numbers, tuple(self.shape), centre, slack, noise, tuple(self.texts), self.loose
        )


class _RunKeys(_Keys):
    setup_sha256: Text
    refused: bool = False
    values: dict[str, _ValueKeys] = Field(default={}, max_length=MAX_ENTRIES)

    def outcome(self) -> Outcome:
        run = RunReport(Status.REFUSED if self.refused else Status.RECORDED, "recorded")
        return Outcome(run, {name: keys.value() for name, keys in self.values.items()})


def _read_hashes(text: object) -> dict[int, str]:
    pairs = [_LINE_HASH.fullmatch(pair) for pair in str(text).split()]
    if not isinstance(text, str) or not all(pairs):
        raise Fault('must be line numbers with their hashes, as in "10: 20:0123abcd"')
    return {int(pair[1]): pair[2] for pair in pairs if pair}


def _one_row(text: str) -> str:
    if text.splitlines() not in ([], [text]):
        raise Fault("must be one line")
    return text


_Hashes = Annotated[dict[int, str], PlainValidator(_read_hashes)]
_Row = Annotated[str, AfterValidator(_one_row)]


class _CodeKeys(_Keys):
    dialect: DialectName
    lines: _Hashes
    uncorrected: _Hashes
    errata_sha256: str


class _WordingKeys(_Keys):
    quotes: list[Text] = Field(max_length=MAX_ENTRIES)
    outlines: dict[str, _Row]
    spellings: dict[str, str]


class _FileKeys(_Keys):
    sha256: Text
    corrected_sha256: Text
    lines: Text
    code: _CodeKeys | None = None
    wording: _WordingKeys | None = None
    examples: dict[str, _RunKeys] = Field(default={}, max_length=MAX_ENTRIES)


def load_recorded(folder: Path) -> Recorded | None:
    if not os.path.lexists(folder / FILE):
        return None
    try:
        data = json.loads(read_text(file_inside(folder, FILE)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{folder / FILE}: not valid JSON: {error}") from None
    keys = validate(_FileKeys, data, folder / FILE, newest=FORMAT)
    runs = {name: (run.setup_sha256, run.outcome()) for name, run in keys.examples.items()}
    code = Code(**dict(keys.code)) if keys.code else None
    wording = Wording(**dict(keys.wording)) if keys.wording else None
    lines = tuple(keys.lines.split())
    return Recorded(keys.sha256, keys.corrected_sha256, lines, runs, code, wording)


def _stored(value: Value) -> dict[str, Any]:
    stored: dict[str, Any] = {"shape": value.shape, "numbers": value.numbers.tolist()}
    if value.texts:
        stored["texts"] = value.texts
    if (value.centre != value.numbers).any():
        stored["centre"] = value.centre.tolist()
    for key, widths in (("slack", value.slack), ("noise", value.noise)):
        if widths.any():
            stored[key] = widths.tolist()
    return {**stored, "loose": value.loose}


def _layout(data: Any, indent: str = "") -> str:
    """JSON with a line for each key and none for each number, so that a diff is short."""
    if not isinstance(data, dict) or not data:
        return json.dumps(data, ensure_ascii=False)
    inner = indent + "  "
    lines = [f"{inner}{json.dumps(key)}: {_layout(value, inner)}" for key, value in data.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def save_recorded(folder: Path, recorded: Recorded) -> None:
    path = folder / FILE
    if path.is_symlink() or (path.exists() and not path.is_file()):
        raise InputError(f"{path} is not a regular file, so it is not replaced")
    examples = {
        name: {
            "setup_sha256": setup,
            "refused": outcome.run.status == Status.REFUSED,
            "values": {key: _stored(value) for key, value in outcome.values.items()},
        }
        for name, (setup, outcome) in recorded.runs.items()
    }
    data: dict[str, Any] = {
        "format": FORMAT,
        "sha256": recorded.sha256,
        "corrected_sha256": recorded.corrected_sha256,
        "lines": " ".join(recorded.lines),
    }
    if recorded.code and recorded.wording:
        code = data["code"] = asdict(recorded.code)
        for key in ("lines", "uncorrected"):
            code[key] = " ".join(f"{number}:{mark}" for number, mark in code[key].items())
        data["wording"] = asdict(recorded.wording)
    data["examples"] = examples
    write_atomic(path, (_layout(data) + "\n").encode())
