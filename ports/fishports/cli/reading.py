"""The tables of one command: read under the user's options, and each described in a line."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from asprinted.textio.grid import read_table_bytes
from fishports import _checks
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import BRACKETED, Axis, Column, Holds, column, gist, key
from fishports.labels.parsing import listed, parse_all, plain, quoted
from fishports.labels.units import Unit, scale_name
from fishports.labels.years import year_numbers
from fishports.tables import two_way
from fishports.tables.records import Records, read_records
from fishports.tables.source import Source, open_source
from fishports.tables.table import TwoWay
from fishports.tables.wide_form import Named

# Rows that differ in one of these are seldom meant to be taken together.
_GROUP = column(
    "species",
    "sp, spp, spec, spname, speccode, species code, species name, release, release group, "
    "release site, group, batch, experiment, 種, 魚種, 種名, 放流群",
)
_YEAR_OF_BIRTH = re.compile("brood|class|cohort|releas|年級|放流")


@dataclass
class Reader:
    """`headings` holds --column. `said` has the parts of each table's line, by its name."""

    decimal: str | None = None
    encoding: str | None = None
    headings: Mapping[str, str] = field(default_factory=dict)
    said: dict[str, list[str]] = field(default_factory=dict)
    _contents: dict[str, bytes] = field(default_factory=dict)
    _sources: dict[str, Source] = field(default_factory=dict)

    def source(self, path: str) -> Source:
        if path not in self._sources:
            self._sources[path] = open_source(
                path, self.decimal, self.encoding, self.headings, self._load
            )
        return self._sources[path]

    def two_way(self, path: str, kind: Axis, wanted: Column, named: Named = Named.REFUSE) -> TwoWay:
        """A table as its file has it. The caller orders it, and then calls `describe`."""
        table = two_way.read_two_way(self.source(path), kind, wanted, named)
        if wanted.holds is Holds.FISH:
            _warn_unless_fish(table.source, table.unit)
        return table

    def by_year(self, path: str, kind: Axis, wanted: Column, years: str | None = None) -> TwoWay:
        """Ages or lengths by consecutive years: all of them, or those of --years."""
        table = two_way.years_across(self.two_way(path, kind, wanted), kind)
        if years is not None:
            table = _within(table, years)
        table = two_way.by_year(table, kind)
        self.describe(table, kind)
        return table

    def records(
        self, path: str, required: Sequence[Column], optional: Sequence[Column] = ()
    ) -> Records:
        records = read_records(self.source(path), required, optional)
        self.accept(records)
        return records

    def accept(self, records: Records) -> None:
        """Check what the headings say against their use, and describe the table."""
        for name in records.places:
            _check_heading(records, name)
        _warn_of_unused(records)
        used = [f"{name} from {quoted(records.heading(name))}" for name in records.places]
        parts = [f"{len(records)} rows", ", ".join(used), *records.body.remarks]
        if records.unused():
            parts.append(f"not used: {listed(list(records.unused().values()), 20)}")
        self.said[records.name] = parts

    def describe(self, table: TwoWay, kind: Axis, across: str = "years") -> None:
        spans = f"{kind}s {span(table.rows)}, {across} {span(table.columns)}"
        self.say(table.source, table.form, spans, in_unit(table.unit), *table.remarks)

    def say(self, source: str, *parts: str) -> None:
        self.said.setdefault(source, []).extend(filter(None, parts))

    def lines(self) -> list[str]:
        return [f"{source}: {'; '.join(parts)}" for source, parts in self.said.items()]

    def check_headings_were_used(self) -> None:
        told = plain(" ".join(self.lines()))
        for name, heading in self.headings.items():
            start = plain(quoted(heading))[:-1]
            if f"{name} from {start}" not in told and f"values under {start}" not in told:
                raise FishportsError(
                    f"--column {name}={heading}: no table has that heading, or the command takes "
                    f"no column {quoted(name)}"
                )

    def inputs(self, targets: Sequence[Path]) -> list[Path]:
        """The files read, and any of `targets` whose very bytes came through a pipe or stdin."""
        files = [Path(name) for name in self._contents if name != "-" and os.path.isfile(name)]
        piped = [data for name, data in self._contents.items() if Path(name) not in files]
        for target in filter(os.path.isfile, targets):
            alike = [data for data in piped if len(data) == target.stat().st_size]
            if alike and read_table_bytes(str(target.absolute())) in alike:
                files.append(target)
        return files

    def _load(self, file: str) -> bytes:
        if file not in self._contents:
            self._contents[file] = read_table_bytes(file)
        return self._contents[file]


def span(labels: Sequence[str]) -> str:
    return labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"


def in_unit(unit: Unit) -> str:
    """The unit in words, or nothing for plain numbers."""
    scale = scale_name(unit.scale) if unit.scale not in (None, 1) else ""
    words = " of ".join(filter(None, [scale, unit.weight]))
    return f"in {words}" if words else ""


def label_range(option: str, text: str) -> tuple[str, str]:
    """The two ends of an option such as 2-4 or 1990:2005."""
    ends = re.split(r" ?[-:~〜,] ?", plain(text))
    if len(ends) > 2 or parse_all(ends) is None:
        raise FishportsError(f"{option}: give FIRST:LAST, not {text!r}")
    return ends[0], ends[-1]


def _within(table: TwoWay, years: str) -> TwoWay:
    first, last = order.find(table.source, Axis.YEAR, label_range("--years", years), table.columns)
    numbers = year_numbers(parse_all(table.columns) or [])
    kept = [j for j, year in enumerate(numbers) if numbers[first] <= year <= numbers[last]]
    if not kept:
        raise FishportsError(f"--years {years}: the first year is after the last")
    return table.take(columns=kept)


def _check_heading(records: Records, name: str) -> None:
    unit, heading = records.unit(name), records.heading(name)
    place = f"{records.name}: column {quoted(heading)}"
    if unit.derived:
        raise FishportsError(f"{place} says {quoted(unit.derived)}, but plain values are needed")
    if name == Axis.YEAR and any(map(_YEAR_OF_BIRTH.search, BRACKETED.findall(plain(heading)))):
        raise FishportsError(f"{place} is a year class, but the year of capture is needed")
    if name == Axis.AGE and unit.time not in ("", "year"):
        raise FishportsError(f"{place} is in {unit.time}s; steps under a year are not read")
    if name in (Axis.LENGTH, "mean") and unit.weight:
        raise FishportsError(f"{place} is a weight, but a length is needed")
    if records.columns[name].holds is Holds.FISH:
        _warn_unless_fish(place, unit)


def _warn_unless_fish(place: str, unit: Unit) -> None:
    said = unit.derived or unit.weight or "per cent" * unit.percent
    if said:
        _checks.warn(f"{place}: the heading says {quoted(said)}, but numbers of fish are needed")


def _warn_of_unused(records: Records) -> None:
    counted = [name for name in records.places if records.columns[name].holds is Holds.FISH]
    for index, heading in records.unused().items():
        for name in counted:
            stem = gist(records.heading(name)).removesuffix("s") or key(records.heading(name))
            if len(stem) > 1 and stem in key(heading) and records.body.holds_numbers(index):
                _checks.warn(
                    f"{records.name}: column {quoted(heading)} is not used; only "
                    f"{quoted(records.heading(name))} is read as {name}"
                )
        groups = list(dict.fromkeys(filter(None, records.body.texts(index))))
        if key(heading) in _GROUP.keys and 1 < len(groups) < len(records):
            _checks.warn(
                f"{records.name}: the rows of {listed(groups, 3)} under {quoted(heading)} are "
                f"taken together; to take one, say {records.name}:{heading}={groups[0]}"
            )
