"""The original's recorded numbers, which stand in for it where the paper is absent."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from asprinted.errors import InputError
from asprinted.textio.reading import read_text
from asprinted.textio.schema import Fault, Schema, Text, validate
from asprinted.textio.writing import write_atomic
from asprinted.verify.case.folder import MAX_ENTRIES, file_inside
from asprinted.verify.case.inputs import expand, plain
from asprinted.verify.case.model import Example
from asprinted.verify.results.report import RunReport, Status, sha256_of
from asprinted.verify.results.values import Outcome, Value

FILE = "recorded.json"
FORMAT = 1
REMEDY = "with the paper at hand, run verify with --update-recorded"


@dataclass(frozen=True)
class Recorded:
    """`lines` are the listing's fingerprints. Each run has the `setup_sha256` that it came from."""

    sha256: str
    corrected_sha256: str
    lines: tuple[str, ...]
    runs: Mapping[str, tuple[str, Outcome]]


def setup_sha256(example: Example, errata: tuple[Mapping[str, Any], ...]) -> str:
    """A hash of all that decides the original's numbers, but for the interpreter."""
    listing, inputs = example.listings["original"], example.inputs
    fed = [expand(listing.answers, inputs), expand(listing.data, inputs)]
    read = {
        name: [r.wording, r.after, r.before, r.decimals, r.scale, plain(inputs).get(r.times)]
        for name, r in listing.read.items()
    }
    changes = [{k: v for k, v in entry.items() if k != "evidence"} for entry in errata]
    return sha256_of([listing.sha256, listing.dialect, listing.cont, changes, fed, read])


_Numbers = Annotated[list[float], Field(fail_fast=True)]


class _Keys(Schema):
    """A later release may add keys that this one can do without."""

    model_config = ConfigDict(extra="ignore")


class _ValueKeys(_Keys):
    shape: list[Annotated[int, Field(ge=0)]] = Field(max_length=2)
    numbers: _Numbers
    texts: list[Text] = Field([], fail_fast=True)
    centre: _Numbers = Field([])
    slack: _Numbers = Field([])
    noise: _Numbers = Field([])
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
    values: dict[str, _ValueKeys] = Field({}, max_length=MAX_ENTRIES)

    def outcome(self) -> Outcome:
        run = RunReport(Status.REFUSED if self.refused else Status.RECORDED, "recorded")
        return Outcome(run, {name: keys.value() for name, keys in self.values.items()})


class _FileKeys(_Keys):
    sha256: Text
    corrected_sha256: Text
    lines: Text
    examples: dict[str, _RunKeys] = Field({}, max_length=MAX_ENTRIES)


def load_recorded(folder: Path) -> Recorded | None:
    if not os.path.lexists(folder / FILE):
        return None
    try:
        data = json.loads(read_text(file_inside(folder, FILE)))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{folder / FILE}: not valid JSON: {error}") from None
    keys = validate(_FileKeys, data, folder / FILE, newest=FORMAT)
    runs = {name: (run.setup_sha256, run.outcome()) for name, run in keys.examples.items()}
    return Recorded(keys.sha256, keys.corrected_sha256, tuple(keys.lines.split()), runs)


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
        return json.dumps(data)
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
    data = {
        "format": FORMAT,
        "sha256": recorded.sha256,
        "corrected_sha256": recorded.corrected_sha256,
        "lines": " ".join(recorded.lines),
        "examples": examples,
    }
    write_atomic(path, (_layout(data) + "\n").encode())
