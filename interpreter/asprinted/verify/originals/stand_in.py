"""The original's recorded numbers, which stand in for it where the paper is absent."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from asprinted.atomic import write_atomic
from asprinted.errors import InputError
from asprinted.source.text import read_text
from asprinted.verify.case.fields import Fields, file_inside, is_number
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


def _value(fields: Fields) -> Value:
    def numbers(key: str, default: Any = None) -> Any:
        items = fields.get(key) if default is None or key in fields else default.tolist()
        if not isinstance(items, list) or not all(is_number(item) for item in items):
            fields.fail("must be a list of numbers", key)
        return np.array(items, dtype=np.float64)

    values, texts = numbers("numbers"), fields.texts("texts")
    shape = tuple(int(n) for n in numbers("shape")[:2].clip(0, 2**31))
    zeros = np.zeros_like(values)
    centre, slack, noise = (
        numbers("centre", values),
        numbers("slack", zeros),
        numbers("noise", zeros),
    )
    sizes = {int(np.prod(shape)), centre.size, slack.size, noise.size, len(texts) or values.size}
    if sizes != {values.size} or not values.size:
        fields.fail("its lists do not fit its shape")
    return Value(values, shape, centre, slack, noise, texts, fields.flag("loose"))


def load_recorded(folder: Path) -> Recorded | None:
    if not os.path.lexists(folder / FILE):
        return None
    try:
        top = Fields(json.loads(read_text(file_inside(folder, FILE))), folder / FILE)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{folder / FILE}: not valid JSON: {error}") from None
    if top.integer("format", 1, 2**31, top.get("format")) > FORMAT:
        top.fail(f"is newer than this asprinted reads ({FORMAT}); upgrade it", "format")
    runs = {}
    for name in top.table("examples"):
        example = top.table("examples").table(name)
        values = {
            key: _value(example.table("values").table(key)) for key in example.table("values")
        }
        status = Status.REFUSED if example.flag("refused") else Status.RECORDED
        runs[name] = (example.text("setup_sha256"), Outcome(RunReport(status, "recorded"), values))
    lines = tuple(top.text("lines").split())
    return Recorded(top.text("sha256"), top.text("corrected_sha256"), lines, runs)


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
