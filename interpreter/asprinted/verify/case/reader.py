"""Turn `case.toml` into a `Case`. `docs/reference/cases.md` describes the format."""

import os
from dataclasses import replace
from pathlib import Path
from random import Random

from asprinted.errors import InputError
from asprinted.textio.reading import read_toml
from asprinted.textio.schema import Fault, at, in_file, suggestion, validate
from asprinted.verify.case import model, schema
from asprinted.verify.case.figures import Claim, Difference, read_claim, read_difference
from asprinted.verify.case.folder import CaseFolder, file_inside
from asprinted.verify.case.inputs import Inputs, expand, read_input
from asprinted.verify.case.model import ROLES, Case, Example, Listing, Quantity, Sweep
from asprinted.verify.case.ranges import draw, read_range, read_size_range
from asprinted.verify.case.readings import read_reading

CASE_FILE = "case.toml"


def load_case(folder: str | os.PathLike[str]) -> Case:
    """Read and validate the case in `folder`. Any fault is an `InputError` that names its key."""
    folder = Path(folder)
    try:
        path = file_inside(folder, CASE_FILE)
    except InputError as error:
        raise InputError(f"{folder}: {error}") from None
    keys = validate(schema.CaseKeys, read_toml(path), folder / CASE_FILE, newest=model.FORMAT)
    with in_file(folder / CASE_FILE):
        return _Reader(keys, CaseFolder(folder.resolve())).case()


def _overlay(base: schema.ListingKeys | None, changes: schema.ListingKeys) -> schema.ListingKeys:
    """A listing's keys with some replaced. Another file does not inherit errata or encoding."""
    given = {key: getattr(changes, key) for key in changes.model_fields_set}
    if changes.file or changes.sha256:
        given = {"file": "", "sha256": "", "errata": "", "encoding": None} | given
    return base.model_copy(update=given) if base else changes


class _Reader:
    """Resolves what the schema cannot: inheritance, files, and names that refer to each other."""

    def __init__(self, top: schema.CaseKeys, folder: CaseFolder) -> None:
        self.top, self.folder = top, folder
        self.examples: dict[str, Example] = {}
        self.setups: dict[str, schema.SetupKeys] = {}  # What `like` inherits from each example.

    def case(self) -> Case:
        top, sweeps, pictures = self.top, [], []
        for role in ROLES:
            if keys := getattr(top, role):
                with at(role):
                    self._listing(keys)
        for index, example in enumerate(top.examples):
            with at("examples", index):
                self._add_example(example)
        if not self.examples:
            raise Fault("needs at least one [[examples]]")
        for index, sweep in enumerate(top.sweeps):
            with at("sweeps", index):
                sweeps.append(self._sweep(sweep, f"sweeps[{index + 1}]"))
        for index, picture in enumerate(top.pictures):
            with at("pictures", index):
                pictures.append(self._picture(picture))
        examples = [*self.examples.values(), *(sweep.base for sweep in sweeps)]
        used = {quantity.name for example in examples for quantity in example.quantities}
        for name in top.quantities:
            if name not in used:
                raise Fault(f"no example has it; {suggestion(name, used)}", "quantities", name)
        return Case(
            name=self.folder.path.name,
            folder=self.folder.path,
            title=top.title,
            port=top.port,
            citations=tuple(top.citations),
            assumptions=tuple(top.assumptions),
            examples=tuple(self.examples.values()),
            misprints=tuple(model.Misprint(**dict(keys)) for keys in top.misprints),
            sweeps=tuple(sweeps),
            pictures=tuple(pictures),
        )

    def _file(self, key: str, name: str) -> Path:
        with at(key):
            return self.folder.file(name)

    def _listing(self, keys: schema.ListingKeys) -> Listing:
        if bool(keys.file) == bool(keys.sha256):
            raise Fault("give `file`, or the `sha256` of the listing in the paper")
        if keys.encoding and not keys.file:
            raise Fault("is for a `file`: the encoding of a paper is detected", "encoding")
        read = {}
        for name, entry in keys.read.items():
            with at("read", name):
                read[name] = read_reading(entry)
        return Listing(
            file=self._file("file", keys.file) if keys.file else None,
            sha256=keys.sha256,
            dialect=keys.dialect,
            errata=self._file("errata", keys.errata) if keys.errata else None,
            answers=tuple(keys.answers),
            data=tuple(keys.data),
            cont=keys.cont,
            loops=keys.loops,
            files={Path(name).name: self._file("files", name) for name in keys.files},
            refuses=tuple(keys.refuses),
            read=read,
            encoding=keys.encoding,
        )

    def _check_feed(self, role: str, listing: Listing, inputs: Inputs) -> None:
        for key, feed in (("answers", listing.answers), ("data", listing.data)):
            try:
                lines = expand(feed, inputs)
            except InputError as error:
                raise Fault(f"the {role}'s `{key}`: {error}") from None
            self.folder.spend(len(lines))
        for name, reading in listing.read.items():
            if reading.times and isinstance(inputs.get(reading.times, ""), str):
                raise Fault(f"the {role}'s `read.{name}`: {reading.times!r} is not a numeric input")

    def _earlier(self, name: str, key: str = "like") -> Example | None:
        if name and name not in self.examples:
            raise Fault(f"{name!r} is no earlier example; {suggestion(name, self.examples)}", key)
        return self.examples.get(name)

    def _setup(self, keys: schema.SetupKeys, like: Example | None) -> schema.SetupKeys:
        """The witnesses, quantities and listing keys in force, inherited ones included."""
        setup = schema.SetupKeys(original=self.top.original, companion=self.top.companion)
        if like:
            setup = self.setups[like.name]
        given = {key: getattr(keys, key) for key in schema.SetupKeys.model_fields}
        given = {key: value for key, value in given.items() if value is not None}
        for role in given.keys() & ROLES:
            given[role] = _overlay(getattr(setup, role), given[role])
        return setup.model_copy(update=given)

    def _quantity(self, name: str) -> Quantity:
        keys = self.top.quantities.get(name) or schema.QuantityKeys()
        return Quantity(name, keys.label or name, keys.tolerance or self.top.tolerance, keys.port)

    def _base(
        self, setup: schema.SetupKeys, name: str, inputs: Inputs, printed: list[str]
    ) -> Example:
        """An example without what the paper says of it."""
        present = [*(role for role in ROLES if getattr(setup, role)), "port"]
        witnesses = present if setup.witnesses is None else setup.witnesses
        if not witnesses or not set(witnesses) <= set(present):
            raise Fault(f"must be some of {', '.join(present)}", "witnesses")
        listings = {}
        for role in ROLES:
            if role in witnesses:
                with at(role):
                    listings[role] = self._listing(getattr(setup, role))
        if "companion" in listings and listings["companion"].file is None:
            raise Fault("the companion needs a `file`")
        read = [name for listing in listings.values() for name in listing.read]
        names = dict.fromkeys([*printed, *(read if setup.quantities is None else setup.quantities)])
        for role, listing in listings.items():
            wanted = {name: reading for name, reading in listing.read.items() if name in names}
            listings[role] = replace(listing, read=wanted)
        quantities = tuple(map(self._quantity, names))
        return Example(name, "", inputs, listings, "port" in witnesses, quantities)

    def _paper(self, keys: schema.ExampleKeys, calibrated: str) -> dict[str, Claim]:
        paper = {}
        for name, entry in keys.paper.items():
            with at("paper", name):
                claim = read_claim(entry, self.top.rule, self.folder)
                if claim.equals == name:
                    raise Fault("a quantity always equals itself")
            paper[name] = replace(claim, calibrated=claim.calibrated or calibrated)
        if keys.refused and paper:
            raise Fault("a refused example has no figures to compare", "paper")
        return paper

    def _difference(self, entry: object, paper: dict[str, Claim], base: Example) -> Difference:
        difference = read_difference(entry, paper, self.folder)
        witness, quantity = difference.witness, difference.quantity
        listing = base.listings.get(witness)
        if witness != "paper" and not (listing and quantity in listing.read):
            raise Fault(f"the {witness} does not read {quantity!r} here")
        return difference

    def _add_example(self, keys: schema.ExampleKeys) -> None:
        if keys.name in self.examples:
            raise Fault(f"there is already an example {keys.name!r}", "name")
        like = self._earlier(keys.like)
        setup = self.setups[keys.name] = self._setup(keys, like)
        inputs = dict(like.inputs) if like else {}
        for name, entry in keys.inputs.items():
            with at("inputs", name):
                inputs[name] = read_input(name, entry, self.folder)
        calibrated = keys.calibrated
        if calibrated is None:
            calibrated = like.calibrated if like else ""
        paper = self._paper(keys, calibrated)
        base = self._base(setup, keys.name, inputs, list(paper))
        differences = []
        for index, entry in enumerate(keys.differences):
            with at("differences", index):
                differences.append(self._difference(entry, paper, base))
        for role, listing in base.listings.items():
            self._check_feed(role, listing, inputs)
        self.examples[keys.name] = replace(
            base,
            title=keys.title,
            paper=paper,
            differences=tuple(differences),
            refused=keys.refused,
            calibrated=calibrated,
        )

    def _sweep(self, keys: schema.SweepKeys, place: str) -> Sweep:
        like = self._earlier(keys.like)
        name = keys.name or keys.like or place
        base = self._base(self._setup(keys, like), name, like.inputs if like else {}, [])
        sizes, ranges = {}, {}
        for name, entry in keys.sizes.items():
            with at("sizes", name):
                sizes[name] = read_size_range(entry)
                if name in keys.inputs or name in base.inputs:
                    raise Fault("is an input too; give it a range in `inputs` instead")
        for name, entry in keys.inputs.items():
            with at("inputs", name):
                ranges[name] = read_range(name, entry, self.folder)
        if not ranges:
            raise Fault("`inputs` must give at least one range")
        if not base.uses_port or not any(listing.read for listing in base.listings.values()):
            raise Fault("a sweep needs the port, and a listing with something to `read`")
        for index, refusal in enumerate(keys.refusals):
            if refusal.by not in (*base.listings, "port"):
                raise Fault(f"the {refusal.by} does not run in this sweep", "refusals", index, "by")
        for reach in (0.0, 1.0):
            with at("inputs"):
                drawn = draw(base.inputs, sizes, ranges, Random(0), reach)
            for role, listing in base.listings.items():
                self._check_feed(role, listing, drawn)
        refusals = tuple(model.Refusal(**dict(refusal)) for refusal in keys.refusals)
        return Sweep(base, sizes, ranges, refusals)

    def _picture(self, keys: schema.PictureKeys) -> model.Picture:
        example = self._earlier(keys.example, "example")
        run_keys = {key: getattr(keys, key) for key in schema.RunKeys.model_fields}
        listing = self._listing(schema.ListingKeys().model_copy(update=run_keys))
        picture = model.Picture(keys.title, listing, example.inputs if example else {})
        self._check_feed("picture", listing, picture.inputs)
        return picture
