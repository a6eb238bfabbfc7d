"""A verification as a record: JSON data with no time, no path of the machine and no listing.

Its form is that of `schema`, so that a change to the report's classes cannot change it.
"""

import hashlib
import json
import math
import os
import platform
import re
from collections.abc import Callable, Iterable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from asprinted import __version__
from asprinted.source.code_or_prose import split_number
from asprinted.textio.reading import read_bytes
from asprinted.verify.archive import schema
from asprinted.verify.case.model import Case, Example, Listing, Sweep
from asprinted.verify.originals.papers import fingerprints
from asprinted.verify.results.report import (
    CaseReport,
    ExampleReport,
    ListingReport,
    PortReport,
    QuantityReport,
    Report,
    Values,
    as_json,
    sha256_of,
)
from asprinted.verify.results.sweep_report import SweepReport
from asprinted.verify.sweeps.sweep import swept_listings

T = TypeVar("T")
Scrub = Callable[[str], str]

_SCREEN_ROWS = 500
_PATH = re.compile(r"(?<![\w.)\]/:])(?:[A-Za-z]:)?(?:[/\\]+[^\s/\\:'\"]+)+[/\\]+")


def keyed(pairs: Iterable[tuple[str, T]]) -> dict[str, T]:
    """A dictionary in which a repeated name gets a number."""
    table: dict[str, T] = {}
    for name, value in pairs:
        key, count = name, 1
        while key in table:
            count += 1
            key = f"{name} ({count})"
        table[key] = value
    return table


def path_scrubber(case: Case, report: CaseReport) -> Scrub:
    """Takes the folders out of a message. Those that we know of may have blanks in their names."""
    found = [Path(listing.found_in).parent for listing in report.listings if listing.found_in]
    folders = {str(folder) for folder in (case.folder, *found, Path.cwd()) if folder.name}

    def scrub(message: str) -> str:
        for folder in sorted(folders, key=len, reverse=True):
            message = message.replace(folder + os.sep, "")
        return _PATH.sub("", message)

    return scrub


def _line_hashes(text: str) -> str:
    """Enough to name the lines that have changed, and nothing of their code."""
    lines: dict[int, str] = {}
    number = 0
    for row in text.split("\n"):
        number = (split_number(row) or (number,))[0]
        lines[number] = lines.get(number, "") + row
    return " ".join(f"{n}:{sha256_of(line)[:6]}" for n, line in lines.items() if line)


def _listing(listing: ListingReport) -> schema.StoredListing:
    return schema.StoredListing(
        dialect=listing.dialect,
        sha256=listing.sha256,
        lines=_line_hashes(listing.text),
        errata_sha256=listing.errata_sha256,
        errata=as_json(listing.errata),
        corrected_sha256=listing.corrected_sha256,
    )


def _shown(part: object) -> str:
    return json.dumps(as_json(part), ensure_ascii=False)


def _setup(role: str, listing: Listing) -> Iterable[tuple[str, str]]:
    """How a listing is fed and read, as texts."""
    for key in ("answers", "data"):
        feed = [group[0] if len(group) == 1 else group for group in getattr(listing, key)]
        if feed:
            yield f"{role}.{key}", _shown(feed)
    for key in ("cont", "loops", "refuses", "encoding"):
        if value := getattr(listing, key):
            yield f"{role}.{key}", _shown(value)
    for name, path in listing.files.items():
        yield f"{role}.files.{name}", f"SHA-256 {hashlib.sha256(read_bytes(path)).hexdigest()}"
    for name, reading in listing.read.items():
        more = {"after": reading.after, "before": reading.before, "times": reading.times}
        words = [f"{key} {_shown(value)}" for key, value in more.items() if value]
        words += [f"decimals {reading.decimals}"] * (reading.decimals is not None)
        words += [f"scale {reading.scale}"] * (reading.scale != 1)
        yield f"{role}.read.{name}", ", ".join([reading.wording, *words])


def _settings(example: Example, quantities: Sequence[QuantityReport] = ()) -> dict[str, str]:
    settings = dict(pair for role, one in example.listings.items() for pair in _setup(role, one))
    limits = [(f"{q.name}.tolerance", q.tolerance) for q in example.quantities]
    limits += [(f"paper.{q.name}.tolerance", q.paper_tolerance) for q in quantities]
    for key, limit in limits:
        if limit:
            settings[key] = f"{limit.absolute} + {limit.relative} × the value ({limit.reason})"
    for quantity in quantities:
        if quantity.rule:
            scale = f", scale {quantity.scale}" if quantity.scale != 1 else ""
            settings[f"paper.{quantity.name}"] = f"{quantity.place}, {quantity.rule}{scale}"
    for at, known in enumerate(example.differences, 1):
        sides = [known.quantity, known.witness, known.at, known.printed.texts, known.computed.texts]
        settings[f"differences[{at}]"] = f"{known.cause} (SHA-256 {sha256_of(sides)[:12]})"
    return settings | ({"refused": example.refused} if example.refused else {})


def _values(witness: str, values: Values) -> schema.StoredValues:
    """The paper's figures stay as printed. JSON has no NaN or infinity, so those are texts too."""
    numbers = [number if math.isfinite(number) else str(number) for number in values.numbers]
    cells = values.texts if witness == "paper" else numbers
    return schema.StoredValues(shape=list(values.shape), values=list(cells))


def _example(example: Example, report: ExampleReport, scrub: Scrub) -> schema.StoredExample:
    runs = {
        witness: schema.StoredRun(
            status=run.status.value,
            screen_sha256=sha256_of(run.screen) if run.screen else "",
            screen_rows=" ".join(fingerprints(run.screen)[:_SCREEN_ROWS]),
        )
        for witness, run in report.runs.items()
    }
    results = {
        quantity.name: schema.StoredResult(
            verdict=quantity.verdict.value,
            evidence=quantity.evidence.value,
            calibration=quantity.calibration or None,
            witnesses={w: _values(w, values) for w, values in quantity.values.items()},
        )
        for quantity in report.quantities
    }
    return schema.StoredExample(
        inputs_sha256=report.inputs_sha256,
        inputs=as_json(report.inputs),
        settings=_settings(example, report.quantities),
        runs=runs,
        results=results,
        problems=[scrub(problem) for problem in report.problems],
    )


def _ranges(sweep: Sweep) -> dict[str, str]:
    settings = _settings(sweep.base)
    for name, spec in {**sweep.sizes, **sweep.ranges}.items():
        choices = [np.asarray(choice).tolist() for choice in spec.choices]
        words = [
            f"{'integer' if spec.integer else 'real'} {_shown(spec.low)} to {_shown(spec.high)}"
        ]
        keys = {"size": spec.size, "log": spec.log, "times": spec.times, "form": spec.form}
        words += [f"{key} {_shown(value)}" for key, value in keys.items() if value]
        words += [f"{spec.digits} digits"] * (not spec.integer)
        settings[f"inputs.{name}"] = f"one of {_shown(choices)}" if choices else ", ".join(words)
    for at, refusal in enumerate(sweep.refusals, 1):
        settings[f"refusals[{at}]"] = f"{refusal.by}: {refusal.message} ({refusal.reason})"
    return settings


def _sweep(sweep: Sweep, report: SweepReport) -> schema.StoredSweep:
    counts = {
        "agreed": report.agreed,
        "agreed_within_rounding": report.rounding,
        "disagreed": report.disagreed,
        "refused_by_both": report.both_refused,
        "refused_by_listing_only": report.only_listing_refused,
        "refused_by_port_only": report.only_port_refused,
        "timed_out": report.timed_out,
    }
    details = {
        "blurred_by_rounding": report.blurred,
        "no_digits_left": report.no_digits_left,
        "listing_looped": report.listing_looped,
        "declared": sum(declared.count for declared in report.declared),
        "not_tried": report.not_tried,
    }
    return schema.StoredSweep(
        settings=_ranges(sweep),
        counts=counts,
        details=details,
        unreached_lines=list(report.unreached_lines),
        failing_input=as_json(report.failures[0].inputs) if report.failures else {},
    )


def _case(case: Case, report: CaseReport) -> schema.StoredCase:
    scrub, port = path_scrubber(case, report), report.port or PortReport("")
    return schema.StoredCase(
        title=report.title,
        passed=report.ok,
        citations=list(report.citations),
        assumptions=list(report.assumptions),
        misprints=[f"{misprint.place}: {misprint.cause}" for misprint in report.misprints],
        listings=keyed(
            (f"{listing.role} {listing.file}".strip(), _listing(listing))
            for listing in report.listings
        ),
        pictures=keyed((picture.file, picture.sha256) for picture in report.pictures),
        port=schema.StoredPort(
            name=port.name, version=port.version, sha256=port.sha256, files=dict(port.files) or None
        ),
        examples={
            example.name: _example(example, found, scrub)
            for example, found in zip(case.examples, report.examples, strict=True)
        },
        sweeps=keyed(
            (f"{found.name}, {found.witness}", _sweep(sweep, found))
            for (sweep, _), found in zip(swept_listings(case), report.sweeps, strict=False)
        ),
        problems=[scrub(problem) for problem in report.problems],
    )


def make_record(cases: Sequence[Case], report: Report, settings: schema.Settings) -> schema.Record:
    """`cases` are those that `report` is of, in its order."""
    versions = {"asprinted": __version__, "python": platform.python_version()}
    record = schema.Record(
        format=schema.FORMAT,
        kind=schema.KIND,
        passed=report.ok,
        versions=versions | {name: metadata.version(name) for name in ("numpy", "scipy")},
        settings=settings,
        cases=keyed(
            (case.name, _case(case, found)) for case, found in zip(cases, report.cases, strict=True)
        ),
        sha256="",
    )
    return record.model_copy(update={"sha256": schema.content_sha256(record.data())})


def json_text(data: Any, indent: str = "") -> str:
    """JSON with a line for each key, text and table, but none for each number."""
    inner = indent + "  "
    if isinstance(data, dict) and data:
        rows = [f"{inner}{json_text(key)}: {json_text(item, inner)}" for key, item in data.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    wordy = isinstance(data, list) and any(
        isinstance(item, dict | list) or (isinstance(item, str) and " " in item) for item in data
    )
    if wordy:
        return "[\n" + ",\n".join(inner + json_text(item, inner) for item in data) + f"\n{indent}]"
    return json.dumps(data, ensure_ascii=False)
