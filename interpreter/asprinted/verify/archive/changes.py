"""What has changed between two records, in words."""

import json
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from asprinted.verify.archive import schema
from asprinted.verify.archive.record import keyed
from asprinted.verify.results.values import (
    BINARY64_SLACK,
    agreeing_digits,
    describe_shape,
    position,
    subscript,
)

KINDS = ("record", "case", "listing", "errata", "port", "inputs", "settings", "versions", "result")

Data = Mapping[str, Any]

_MOST_NAMED = 12
_LONGEST = 160


class Change(NamedTuple):
    """One of `KINDS`. One that does not `count` leaves the record standing."""

    kind: str
    place: str
    what: str
    counts: bool = True


def _within(place: str, changes: Iterable[Change]) -> Iterator[Change]:
    return (c._replace(place=f"{place}, {c.place}" if c.place else place) for c in changes)


def _text(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text[:_LONGEST] + "..." if len(text) > _LONGEST else text or "none"


def _was(old: Any, new: Any) -> str:
    return f"was {_text(old)}, now {_text(new)}"


def _hashes(old: str, new: str) -> str:
    return f"SHA-256 {_was(old[:12], new[:12])}"


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return ", ".join(names[:_MOST_NAMED]) + more


def _plain(
    kind: str, old: Mapping[str, Any], new: Mapping[str, Any], *, counts: bool = True
) -> Iterator[Change]:
    for key in {**old, **new}:
        if old.get(key, "") != new.get(key, ""):
            yield Change(kind, key, _was(old.get(key, ""), new.get(key, "")), counts)


def _members(kind: str, noun: str, old: Data, new: Data) -> Iterator[Change]:
    for key in {**old, **new}:
        if key not in old or key not in new:
            what = "is new" if key in new else "is in the record, but not in this run"
            yield Change(kind, f"{noun} {key}".strip(), what)


def _common(old: Data, new: Data) -> Iterator[tuple[str, Any, Any]]:
    return ((key, old[key], new[key]) for key in new if key in old)


def _texts(kind: str, noun: str, old: Sequence[str], new: Sequence[str]) -> Iterator[Change]:
    yield from (Change(kind, noun, f"gone: {text}") for text in old if text not in new)
    yield from (Change(kind, noun, f"new: {text}") for text in new if text not in old)


def _lines(old: str, new: str) -> list[str]:
    before, after = (dict(pair.partition(":")[::2] for pair in s.split()) for s in (old, new))
    groups = {
        "changed": [n for n in after if n in before and before[n] != after[n]],
        "added": [n for n in after if n not in before],
        "removed": [n for n in before if n not in after],
    }
    return [f"line{'s' * (len(ns) > 1)} {_some(ns)} {verb}" for verb, ns in groups.items() if ns]


def _errata(old: Sequence[Data], new: Sequence[Data]) -> Iterator[Change]:
    def by_place(entries: Sequence[Data]) -> Data:
        return keyed(
            (f"{entry.get('kind')} at line {entry.get('line')}", entry) for entry in entries
        )

    before, after = by_place(old), by_place(new)
    yield from _members("errata", "", before, after)
    for key, then, now in _common(before, after):
        yield from _within(key, _plain("errata", then, now))


def _listing(old: schema.StoredListing, new: schema.StoredListing) -> Iterator[Change]:
    found = []
    if old.sha256 != new.sha256:
        lines = _lines(old.lines, new.lines) if old.lines and new.lines else []
        what = "; ".join([*lines, _hashes(old.sha256, new.sha256)])
        found.append(Change("listing", "", what))
    if old.errata_sha256 != new.errata_sha256:
        hashes = Change("errata", "", _hashes(old.errata_sha256, new.errata_sha256))
        found += list(_errata(old.errata, new.errata)) or [hashes]
    then, now = old.corrected_sha256, new.corrected_sha256
    if not then or not now:
        if then != now:
            what = "the paper is here now" if now else "the paper is absent now"
            found.append(Change("listing", "", what))
    elif then != now and not found:
        found.append(Change("listing", "after errata", _hashes(then, now)))
    yield from found
    if then and now and old.dialect != new.dialect:
        yield Change("settings", "dialect", _was(old.dialect, new.dialect))


def _elements(
    kind: str, name: str, old: schema.StoredValues, new: schema.StoredValues, *, witness: str = ""
) -> Iterator[Change]:
    """Each changed element, or the first few and a count of the rest."""
    shape, suffix = tuple(new.shape), f", {witness}" if witness else ""
    if tuple(old.shape) != shape:
        yield Change(
            kind, name + suffix, _was(*(describe_shape(tuple(one.shape)) for one in (old, new)))
        )
        return
    pairs = list(zip(old.values, new.values, strict=True))
    changed = [at for at, (then, now) in enumerate(pairs) if then != now]
    numeric = all(not isinstance(value, str) for at in changed for value in pairs[at])
    if changed and numeric and witness == "port":
        # Another processor or NumPy may order a sum differently.
        size = max(abs(now) for _, now in pairs if not isinstance(now, str))
        shift = max(abs(pairs[at][0] - pairs[at][1]) for at in changed)
        if shift <= BINARY64_SLACK * size:
            yield Change(kind, name + suffix, f"moved by {shift:.1g}, binary64's rounding", False)
            return
    for at in changed[:_MOST_NAMED]:
        what = _was(*pairs[at])
        if numeric and kind == "result":
            digits = agreeing_digits(*pairs[at])
            what += f" ({digits} {'digit agrees' if digits == 1 else 'digits agree'})"
        yield Change(kind, name + subscript(position(at, shape)) + suffix, what)
    if len(changed) > _MOST_NAMED:
        what = f"{len(changed) - _MOST_NAMED} more of its {math.prod(shape)} values changed"
        yield Change(kind, name + suffix, what)


def _inputs(old: Data, new: Data) -> Iterator[Change]:
    def flat(value: Any) -> schema.StoredValues:
        array = np.array(value, dtype=object)
        return schema.StoredValues.model_construct(
            shape=list(array.shape), values=array.ravel().tolist()
        )

    yield from _members("inputs", "", old, new)
    for name, then, now in _common(old, new):
        yield from _elements("inputs", name, flat(then), flat(now))


def _run(witness: str, old: schema.StoredRun, new: schema.StoredRun) -> Iterator[Change]:
    if old.status != new.status:
        yield Change("result", f"{witness}'s run", _was(old.status, new.status))
    elif old.screen_sha256 != new.screen_sha256:
        pairs = zip_longest(old.screen_rows.split(), new.screen_rows.split())
        rows = [str(row) for row, (then, now) in enumerate(pairs, 1) if then != now]
        what = f"row{'s' * (len(rows) > 1)} {_some(rows)} changed"
        hashes = _hashes(old.screen_sha256, new.screen_sha256)
        both = old.screen_rows and new.screen_rows
        yield Change("result", f"{witness}'s screen", what if rows and both else hashes)


def _result(name: str, old: schema.StoredResult, new: schema.StoredResult) -> Iterator[Change]:
    if old.verdict != new.verdict:
        yield Change("result", f"{name}, verdict", _was(old.verdict, new.verdict))
    elif old.evidence is not None and old.evidence != new.evidence:
        yield Change("result", f"{name}, evidence", _was(old.evidence, new.evidence))
    elif old.evidence is not None and old.calibration != new.calibration:
        yield Change("case", f"{name}, calibration", _was(old.calibration, new.calibration))
    yield from _members("result", f"{name},", old.witnesses, new.witnesses)
    for witness, then, now in _common(old.witnesses, new.witnesses):
        kind = "case" if witness == "paper" else "result"
        yield from _elements(kind, name, then, now, witness=witness)


def _example(old: schema.StoredExample, new: schema.StoredExample) -> Iterator[Change]:
    inputs = list(_inputs(old.inputs, new.inputs))
    if not inputs and old.inputs_sha256 != new.inputs_sha256:
        what = _hashes(old.inputs_sha256, new.inputs_sha256)
        inputs = [Change("inputs", "", f"equal, but written otherwise (5 and 5.0); {what}")]
    yield from inputs
    yield from _plain("settings", old.settings, new.settings)
    yield from _members("settings", "witness", old.runs, new.runs)
    for witness, then, now in _common(old.runs, new.runs):
        yield from _run(witness, then, now)
    yield from _members("result", "", old.results, new.results)
    for name, then, now in _common(old.results, new.results):
        yield from _result(name, then, now)
    yield from _texts("result", "problem", old.problems, new.problems)


def _sweep(old: schema.StoredSweep, new: schema.StoredSweep) -> Iterator[Change]:
    yield from _plain("settings", old.settings, new.settings)
    yield from _plain("result", old.counts, new.counts)
    if old.details is not None:
        yield from _plain("result", old.details, new.details or {})
    if old.unreached_lines is not None and old.unreached_lines != new.unreached_lines:
        yield Change("result", "lines not reached", _was(old.unreached_lines, new.unreached_lines))
    if old.failing_input != new.failing_input:
        then, now = (sweep.failing_input or "" for sweep in (old, new))
        yield Change("result", "failing input", _was(then, now))


def _port(old: schema.StoredPort, new: schema.StoredPort) -> Iterator[Change]:
    if old.name != new.name:
        yield Change("port", "", _was(old.name, new.name))
    elif old.files and new.files:
        yield from _members("port", "file", old.files, new.files)
        for name, then, now in _common(old.files, new.files):
            if then != now:
                yield Change("port", f"file {name}", _hashes(then, now))
    elif old.sha256 != new.sha256:
        yield Change("port", new.name, f"its file's {_hashes(old.sha256, new.sha256)}")
    if old.version != new.version:
        yield Change("versions", "port", _was(old.version, new.version), False)


def _case(old: schema.StoredCase, new: schema.StoredCase) -> Iterator[Change]:
    if old.title != new.title:
        yield Change("case", "title", _was(old.title, new.title))
    for key in ("citations", "assumptions", "misprints"):
        yield from _texts("case", key, getattr(old, key), getattr(new, key))
    yield from _members("listing", "", old.listings, new.listings)
    for name, then, now in _common(old.listings, new.listings):
        yield from _within(name, _listing(then, now))
    yield from _members("listing", "picture", old.pictures, new.pictures)
    for name, then, now in _common(old.pictures, new.pictures):
        if then != now:
            yield Change("listing", f"picture {name}", _hashes(then, now))
    yield from _port(old.port, new.port)
    yield from _members("case", "example", old.examples, new.examples)
    for name, then, now in _common(old.examples, new.examples):
        yield from _within(name, _example(then, now))
    yield from _members("result", "sweep", old.sweeps, new.sweeps)
    for name, then, now in _common(old.sweeps, new.sweeps):
        yield from _within(f"sweep {name}", _sweep(then, now))
    yield from _texts("result", "problem", old.problems, new.problems)
    if old.passed != new.passed:
        words = ["passing" if case.passed else "failing" for case in (old, new)]
        yield Change("result", "the whole case", _was(*words))


def changes_between(old: schema.Record, new: schema.Record, *, intact: bool) -> list[Change]:
    """Causes come before results. `intact` says that the old record matches its own hash."""
    found = []
    if not intact:
        found.append(Change("record", "", "it does not match its own hash: edited, or damaged"))
    swept = bool(old.settings.sweep or new.settings.sweep)
    for key, then, now in _common(dict(old.settings), dict(new.settings)):
        if then != now:
            found.append(
                Change("settings", f"--{key}", _was(then, now), swept and key != "timeout")
            )
    found += _plain("versions", old.versions, new.versions, counts=False)
    before, after = old.cases, new.cases
    if len(before) == len(after) == 1 and before.keys() != after.keys():
        found.append(Change("case", "folder", _was(*before, *after), False))
        before = dict(zip(after, before.values(), strict=True))
    found += _members("case", "", before, after)
    for name, then, now in _common(before, after):
        found += _within(name, _case(then, now)) if len(after) > 1 else _case(then, now)
    return sorted(found, key=lambda change: KINDS.index(change.kind))


def conclusion(changes: Sequence[Change]) -> str:
    kinds = list(dict.fromkeys(change.kind for change in changes if change.counts))
    if not changes:
        return "Nothing has changed."
    if not kinds:
        return "The record stands: the listings, inputs and results are the same."
    same = "" if "result" in kinds else " Every result is the same."
    return f"Changed: {', '.join(kinds)}.{same}"
