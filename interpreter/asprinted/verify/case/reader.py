"""Turn `case.toml` into a `Case`. `docs/reference/cases.md` describes the format."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

from asprinted.dialects import DIALECTS
from asprinted.errors import InputError
from asprinted.source.text import read_toml
from asprinted.verify.case import figures
from asprinted.verify.case.fields import Fields, file_inside, suggestion
from asprinted.verify.case.inputs import Inputs, expand, read_feed, read_input
from asprinted.verify.case.model import (
    FORMAT,
    ROLES,
    WITNESSES,
    Case,
    Example,
    Listing,
    Misprint,
    Picture,
    Quantity,
    Refusal,
    Sweep,
)
from asprinted.verify.case.ranges import draw, read_range, read_size_range
from asprinted.verify.case.readings import read_reading

CASE_FILE = "case.toml"

_LISTING_KEYS = ("file", "dialect", "errata", "answers", "data", "cont", "loops", "files")
_WITNESS_KEYS = (*_LISTING_KEYS, "sha256", "refuses", "read")
_INHERITED = ("witnesses", "quantities")
_SETUP_KEYS = ("name", "like", "inputs", *_INHERITED, *ROLES)


def load_case(folder: str | os.PathLike[str]) -> Case:
    """Read and validate the case in `folder`. Any fault is an `InputError` that names its key."""
    folder = Path(folder)
    try:
        path = file_inside(folder, CASE_FILE)
    except InputError as error:
        raise InputError(f"{folder}: {error}") from None
    return _Reader(Fields(read_toml(path), folder / CASE_FILE)).case()


def _listing(fields: Fields) -> Listing:
    if ("file" in fields) == ("sha256" in fields):
        fields.fail("give `file`, or the `sha256` of the listing in the paper")
    sha256 = fields.text("sha256", "").lower()
    if sha256 and not re.fullmatch("[0-9a-f]{64}", sha256):
        fields.fail("must be 64 hexadecimal digits", "sha256")
    read = fields.table("read")
    return Listing(
        file=fields.file("file") if "file" in fields else None,
        sha256=sha256,
        dialect=fields.choice("dialect", DIALECTS, "") or None,
        errata=fields.file("errata") if "errata" in fields else None,
        answers=read_feed(fields, "answers"),
        data=read_feed(fields, "data"),
        cont=fields.flag("cont"),
        loops=fields.flag("loops"),
        files={Path(name).name: fields.file("files", name) for name in fields.texts("files")},
        refuses=fields.texts("refuses"),
        read={name: read_reading(read, name) for name in read},
    )


def _check_feed(fields: Fields, role: str, listing: Listing, inputs: Inputs) -> None:
    for key, feed in (("answers", listing.answers), ("data", listing.data)):
        try:
            lines = expand(feed, inputs)
        except InputError as error:
            fields.fail(f"the {role}'s `{key}`: {error}")
        fields.spend(len(lines))
    for name, reading in listing.read.items():
        if reading.times and isinstance(inputs.get(reading.times, ""), str):
            fields.fail(f"the {role}'s `read.{name}`: {reading.times!r} is not a numeric input")


def _overlay(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A listing's keys with some replaced. Another file does not inherit the old one's errata."""
    moved = "file" in changes or "sha256" in changes
    kept = {k: v for k, v in base.items() if not (moved and k in ("file", "sha256", "errata"))}
    return {**kept, **changes}


class _Reader:
    def __init__(self, top: Fields) -> None:
        self.top = top
        self.examples: dict[str, Example] = {}
        self.setups: dict[str, dict[str, Any]] = {}  # What `like` inherits from each example.

    def case(self) -> Case:
        top = self.top
        if top.integer("format", 1, 2**31, top.get("format")) > FORMAT:
            top.fail(f"is newer than this asprinted reads ({FORMAT}); upgrade it", "format")
        top.allow(
            *("format", "title", "port", "citations", "assumptions", "rule", "tolerance", *ROLES),
            *("quantities", "examples", "misprints", "sweeps", "pictures"),
        )
        port = top.text("port", "")
        if port and (port.endswith(".py") or not re.fullmatch(r"[\w.-]+", port)):
            top.fail(
                "must name a registered port; name a file with --port file.py:function", "port"
            )
        for role in ROLES:
            if role in top:
                top.table(role).allow(*_WITNESS_KEYS)
                _listing(top.table(role))
        for fields in top.tables("examples"):
            self._example(fields)
        if not self.examples:
            top.fail("needs at least one [[examples]]")
        sweeps = tuple(self._sweep(fields) for fields in top.tables("sweeps"))
        examples = [*self.examples.values(), *(sweep.base for sweep in sweeps)]
        used = {quantity.name for example in examples for quantity in example.quantities}
        for name in top.table("quantities"):
            if name not in used:
                top.fail(f"no example has it; {suggestion(name, used)}", f"quantities.{name}")
        folder = top.source.parent.resolve()
        return Case(
            name=folder.name,
            folder=folder,
            title=top.text("title"),
            port=port,
            citations=top.texts("citations"),
            assumptions=top.texts("assumptions"),
            examples=tuple(self.examples.values()),
            misprints=tuple(self._misprint(fields) for fields in top.tables("misprints")),
            sweeps=sweeps,
            pictures=tuple(self._picture(fields) for fields in top.tables("pictures")),
        )

    def _earlier(self, fields: Fields, key: str) -> Example:
        name = fields.text(key)
        if name not in self.examples:
            fields.fail(f"{name!r} is no earlier example; {suggestion(name, self.examples)}", key)
        return self.examples[name]

    def _setup(self, fields: Fields) -> Fields:
        """The witnesses, quantities and listing keys in force, inherited ones included."""
        if "like" in fields:
            setup = dict(self.setups[self._earlier(fields, "like").name])
        else:
            setup = {role: self.top.get(role) for role in ROLES if role in self.top}
        setup |= {key: fields.get(key) for key in _INHERITED if key in fields}
        for role in ROLES:
            if role in fields:
                fields.table(role).allow(*_WITNESS_KEYS)
                setup[role] = _overlay(setup.get(role, {}), fields.get(role))
        return fields.child(setup)

    def _quantity(self, name: str) -> Quantity:
        fields = self.top.table("quantities").table(name)
        fields.allow("label", "tolerance", "port")
        tolerance = figures.read_tolerance(fields) or figures.read_tolerance(self.top)
        return Quantity(name, fields.text("label", name), tolerance, fields.flag("port", True))

    def _base(self, setup: Fields, name: str, inputs: Inputs, printed: list[str]) -> Example:
        """An example without what the paper says of it."""
        present = [witness for witness in WITNESSES if witness in setup or witness == "port"]
        witnesses = setup.texts("witnesses") if "witnesses" in setup else present
        if not witnesses or not set(witnesses) <= set(present):
            setup.fail(f"must be some of {', '.join(present)}", "witnesses")
        listings = {role: _listing(setup.table(role)) for role in ROLES if role in witnesses}
        if "companion" in listings and listings["companion"].file is None:
            setup.fail("the companion needs a `file`")
        read = [name for listing in listings.values() for name in listing.read]
        names = [*printed, *(setup.texts("quantities") if "quantities" in setup else read)]
        quantities = tuple(self._quantity(name) for name in dict.fromkeys(names))
        for role, listing in listings.items():
            wanted = {name: reading for name, reading in listing.read.items() if name in names}
            listings[role] = replace(listing, read=wanted)
        return Example(name, "", inputs, listings, "port" in witnesses, quantities)

    def _example(self, fields: Fields) -> None:
        fields.allow(*_SETUP_KEYS, "title", "paper", "differences", "refused", "calibrated")
        name = fields.text("name")
        if name in self.examples:
            fields.fail(f"there is already an example {name!r}", "name")
        setup = self._setup(fields)
        inputs = dict(self._earlier(fields, "like").inputs) if "like" in fields else {}
        inputs |= {key: read_input(fields.table("inputs"), key) for key in fields.table("inputs")}
        rule = self.top.choice("rule", figures.RULES, "rounded")
        printed = fields.table("paper")
        paper = {key: figures.read_claim(printed.table(key), rule) for key in printed}
        calibrated = self._earlier(fields, "like").calibrated if "like" in fields else ""
        if fields.values.get("calibrated") is False:
            calibrated = ""
        else:
            calibrated = fields.text("calibrated", calibrated)
        for key, claim in paper.items():
            paper[key] = replace(
                claim, calibrated=printed.table(key).text("calibrated", calibrated)
            )
            if claim.equals == key:
                printed.fail("a quantity always equals itself", key)
        example = replace(
            self._base(setup, name, inputs, list(paper)),
            title=fields.text("title", ""),
            paper=paper,
            differences=tuple(
                figures.read_difference(d, paper) for d in fields.tables("differences")
            ),
            refused=fields.text("refused", ""),
            calibrated=calibrated,
        )
        if example.refused and paper:
            fields.fail("a refused example has no figures to compare", "paper")
        for entry, difference in zip(
            fields.tables("differences"), example.differences, strict=True
        ):
            listing = example.listings.get(difference.witness)
            if difference.witness != "paper" and not (
                listing and difference.quantity in listing.read
            ):
                entry.fail(f"the {difference.witness} does not read {difference.quantity!r} here")
        for role, listing in example.listings.items():
            _check_feed(fields, role, listing, inputs)
        self.examples[name], self.setups[name] = example, setup.values

    def _sweep(self, fields: Fields) -> Sweep:
        fields.allow(*_SETUP_KEYS, "sizes", "refusals")
        like = self._earlier(fields, "like") if "like" in fields else None
        name = fields.text("name", like.name if like else fields.place)
        base = self._base(self._setup(fields), name, like.inputs if like else {}, [])
        sizes, inputs = fields.table("sizes"), fields.table("inputs")
        sweep = Sweep(
            base,
            {key: read_size_range(sizes, key) for key in sizes},
            {key: read_range(inputs, key) for key in inputs},
            tuple(
                Refusal(
                    r.choice("by", [*base.listings, "port"], r.text("by")),
                    r.text("message"),
                    r.text("reason"),
                )
                for r in fields.tables("refusals")
            ),
        )
        if not sweep.ranges:
            fields.fail("`inputs` must give at least one range")
        for key in sizes:
            if key in inputs or key in base.inputs:
                sizes.fail("is an input too; give it a range in `inputs` instead", key)
        if not base.uses_port or not any(listing.read for listing in base.listings.values()):
            fields.fail("a sweep needs the port, and a listing with something to `read`")
        for reach in (0.0, 1.0):
            try:
                drawn = draw(base.inputs, sweep.sizes, sweep.ranges, Random(0), reach)
            except InputError as error:
                fields.fail(str(error), "inputs")
            for role, listing in base.listings.items():
                _check_feed(fields, role, listing, drawn)
        return sweep

    def _misprint(self, fields: Fields) -> Misprint:
        fields.allow("place", "cause")
        return Misprint(fields.text("place"), fields.text("cause"))

    def _picture(self, fields: Fields) -> Picture:
        fields.allow(*_LISTING_KEYS, "title", "example")
        inputs = self._earlier(fields, "example").inputs if "example" in fields else {}
        picture = Picture(fields.text("title"), _listing(fields), inputs)
        _check_feed(fields, "picture", picture.listing, inputs)
        return picture
