"""A case as the rest of the package sees it: validated, with every default filled in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from asprinted.verify.case.figures import Claim, Difference, Tolerance
from asprinted.verify.case.inputs import Feed, Inputs
from asprinted.verify.case.ranges import Range
from asprinted.verify.case.readings import Reading

FORMAT = 1
ROLES = ("original", "companion")


@dataclass(frozen=True, eq=False)
class Listing:
    """A listing and how to run it. With no `file`, it is the one in the paper with `sha256`."""

    file: Path | None
    sha256: str
    dialect: str | None
    errata: Path | None
    answers: Feed
    data: Feed
    cont: bool
    loops: bool
    files: Mapping[str, Path]
    refuses: tuple[str, ...]
    read: Mapping[str, Reading]
    encoding: str | None = None


@dataclass(frozen=True)
class Quantity:
    name: str
    label: str
    tolerance: Tolerance | None
    in_port: bool = True


@dataclass(frozen=True, eq=False)
class Example:
    """One set of inputs. `listings` holds the listings that run on it, by role."""

    name: str
    title: str
    inputs: Inputs
    listings: Mapping[str, Listing]
    uses_port: bool
    quantities: tuple[Quantity, ...]
    paper: Mapping[str, Claim] = field(default_factory=dict)
    differences: tuple[Difference, ...] = ()
    refused: str = ""
    calibrated: str = ""


@dataclass(frozen=True)
class Refusal:
    """In a sweep, the witness `by` may refuse an input alone, if it says `message`."""

    by: str
    message: str
    reason: str


@dataclass(frozen=True, eq=False)
class Sweep:
    """Ranges that replace some inputs of `base`."""

    base: Example
    sizes: Mapping[str, Range]
    ranges: Mapping[str, Range]
    refusals: tuple[Refusal, ...] = ()


@dataclass(frozen=True)
class Misprint:
    place: str
    cause: str


@dataclass(frozen=True, eq=False)
class Picture:
    title: str
    listing: Listing
    inputs: Inputs


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    folder: Path
    title: str
    port: str
    citations: tuple[str, ...]
    assumptions: tuple[str, ...]
    examples: tuple[Example, ...]
    misprints: tuple[Misprint, ...]
    sweeps: tuple[Sweep, ...]
    pictures: tuple[Picture, ...]
