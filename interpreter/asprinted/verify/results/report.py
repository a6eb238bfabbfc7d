"""What a verification found, as plain frozen data. Every view of a result is made from this.

Witnesses are keyed "original", "companion" and "port". Nothing here holds a time or a path of
the machine, except `CaseReport.notes` and `ListingReport.found_in`.
"""

import dataclasses
import hashlib
import json
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from asprinted.verify.case.figures import Tolerance
from asprinted.verify.case.model import Misprint
from asprinted.verify.results.evidence import Evidence, Verdict
from asprinted.verify.results.sweep_report import SweepReport

FORMAT = 1
PAPER_ABSENT = "Paper not found: put your copy in basic_src/papers/, or use --papers DIR."
NOTHING_COMPARED = "Nothing was compared"

# Whole listings and pictures are for the page; JSON has their hashes.
_BULKY = {"json": False}
_DERIVED = ("ok", "evidence", "counts", "paper_absent")


class Status(StrEnum):
    """How one witness fared on one set of inputs."""

    RAN = "ran"
    RECORDED = "recorded"  # The paper is absent, and the original's recorded numbers stand in.
    ABSENT = "absent"
    REFUSED = "refused"
    FAILED = "failed"
    TIMED_OUT = "timed out"


@dataclass(frozen=True)
class Values:
    """A witness's numbers by rows, and the same as `texts`: as printed, if they were printed."""

    shape: tuple[int, ...]
    numbers: tuple[float, ...]
    texts: tuple[str, ...]


@dataclass(frozen=True)
class Mismatch:
    """A disagreement. `at` counts from 1, and `message` gives both values."""

    message: str
    at: tuple[int, ...] = ()


@dataclass(frozen=True)
class KnownDifference:
    witness: str
    at: tuple[tuple[int, ...], ...]
    cause: str
    open: bool = False  # Then `cause` only describes it.


@dataclass(frozen=True)
class QuantityReport:
    """One row of the table. `values` has the key "paper" too if the paper prints a figure."""

    name: str
    label: str
    verdict: Verdict
    evidence: Evidence
    values: Mapping[str, Values]
    place: str = ""
    rule: str = ""  # How the paper's figure is compared, in words.
    equal_to: Values | None = None  # The other side of an identity that the paper states.
    scale: float = 1.0  # The unit of the paper's `texts`.
    paper_tolerance: Tolerance | None = None
    tolerance: Tolerance | None = None  # None: the listings' measured rounding error.
    blur: float = 0.0  # That error, where it was needed and passes 0.1% of the largest element.
    known: tuple[KnownDifference, ...] = ()
    mismatches: tuple[Mismatch, ...] = ()
    calibration: str = ""  # What was recovered from the paper's figure.


@dataclass(frozen=True)
class RunReport:
    status: Status
    detail: str = ""
    answers: tuple[str, ...] = ()
    data: tuple[str, ...] = ()
    screen: str = ""
    warnings: tuple[str, ...] = ()
    endless: bool = False  # A listing was stopped at the limit of its time or of its output.
    line: int | None = field(default=None, metadata={"json": False})  # Where it happened to be.


@dataclass(frozen=True)
class ExampleReport:
    """`problems` are failures of a whole run. `refused` is why every witness had to refuse."""

    name: str
    title: str
    inputs: Mapping[str, Any]
    inputs_sha256: str
    runs: Mapping[str, RunReport]
    quantities: tuple[QuantityReport, ...]
    problems: tuple[str, ...] = ()
    refused: str = ""

    @property
    def ok(self) -> bool:
        return not self.problems and all(q.verdict != Verdict.DIFFERS for q in self.quantities)

    @property
    def evidence(self) -> Evidence | None:
        """Of the runs as a whole: a refusal, or a failure. None if only the quantities count."""
        if self.problems:
            return Evidence.DIFFERS
        if not self.refused:
            return None
        refusals = sum(run.status == Status.REFUSED for run in self.runs.values())
        return Evidence.AGREES if refusals > 1 else Evidence.NOT_RUN


@dataclass(frozen=True)
class ListingReport:
    """A listing before and after its errata. Texts are empty where the paper is absent.

    `file` is relative to the case folder, and empty for a listing from a paper. `errata` holds
    the entries of the errata file as written, evidence included.
    """

    role: str
    file: str
    dialect: str
    sha256: str
    corrected_sha256: str
    errata_sha256: str = ""
    errata: tuple[Mapping[str, Any], ...] = ()
    found_in: str = ""
    text: str = field(default="", metadata=_BULKY)
    corrected_text: str = field(default="", metadata=_BULKY)


@dataclass(frozen=True)
class PortReport:
    """`version` is that of the registering distribution; `sha256` is of the function's file."""

    name: str
    version: str = ""
    sha256: str = ""
    translated: bool = False  # It was made from the listing by `asprinted translate`.
    files: Mapping[str, str] = field(default_factory=dict)  # Those of a command, with their hashes.


@dataclass(frozen=True)
class PictureReport:
    title: str
    file: str
    sha256: str  # Of the listing.
    screen: str
    png: bytes = field(default=b"", metadata=_BULKY)


@dataclass(frozen=True)
class CaseReport:
    """`problems` are failures of the case as a whole. `notes` say what could not be checked."""

    name: str
    title: str
    citations: tuple[str, ...]
    assumptions: tuple[str, ...]
    misprints: tuple[Misprint, ...]
    listings: tuple[ListingReport, ...]
    port: PortReport | None
    examples: tuple[ExampleReport, ...]
    sweeps: tuple[SweepReport, ...] = ()
    pictures: tuple[PictureReport, ...] = ()
    problems: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        parts: list[ExampleReport | SweepReport] = [*self.examples, *self.sweeps]
        return not self.problems and all(part.ok for part in parts)

    @property
    def counts(self) -> Counter[Evidence]:
        """The rows of the table by their evidence. A misprint counts as a known difference."""
        counts = Counter(sweep.evidence for sweep in self.sweeps)
        counts.update(q.evidence for example in self.examples for q in example.quantities)
        counts.update(example.evidence for example in self.examples if example.evidence)
        counts.update({Evidence.KNOWN: len(self.misprints), Evidence.DIFFERS: len(self.problems)})
        return +counts

    @property
    def paper_absent(self) -> bool:
        """True if a listing from the paper did not run, for want of a right copy."""
        return any(not listing.file and not listing.found_in for listing in self.listings)


@dataclass(frozen=True)
class Report:
    cases: tuple[CaseReport, ...]
    format: int = FORMAT

    @property
    def ok(self) -> bool:
        return all(case.ok for case in self.cases)


def as_json(part: Any) -> Any:
    """Any part of a report as JSON data, `ok` included. NaN and infinity become null."""
    if dataclasses.is_dataclass(part):
        names = [f.name for f in dataclasses.fields(part) if f.metadata.get("json", True)]
        derived = [name for name in _DERIVED if hasattr(part, name)]
        return {name: as_json(getattr(part, name)) for name in (*derived, *names)}
    if isinstance(part, Mapping):
        return {key: as_json(value) for key, value in part.items()}
    if isinstance(part, list | tuple):
        return [as_json(value) for value in part]
    if isinstance(part, float):
        return float(part) if math.isfinite(part) else None
    return part if part is None or isinstance(part, int) else str(part)


def sha256_of(content: object) -> str:
    """The hash of a text, or of data in a canonical form."""
    text = content if isinstance(content, str) else json.dumps(as_json(content), sort_keys=True)
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()
