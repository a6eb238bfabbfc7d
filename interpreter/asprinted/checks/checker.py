"""Run every check on a listing."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from asprinted.checks.arrays import check_counts
from asprinted.checks.continuations import check_continuations
from asprinted.checks.data import check_data
from asprinted.checks.facts import Reader
from asprinted.checks.findings import Finding
from asprinted.checks.flow import check_flow
from asprinted.checks.letters import check_letters
from asprinted.checks.line import Line, rows_of
from asprinted.checks.loops import check_loops
from asprinted.checks.mending import Mender, mend_lines
from asprinted.checks.names import check_names, collect_names
from asprinted.checks.numbering import check_numbering
from asprinted.checks.program import Program
from asprinted.checks.rows import Assembly, Joined, mend_numbers
from asprinted.compiler.context import Context
from asprinted.dialects import Dialect, dialect_named
from asprinted.errors import LimitError
from asprinted.source.listing import Listing
from asprinted.syntax import tree as t
from asprinted.syntax.parser import parse_line

MOST_CHARACTERS = 2**20
MOST_STATEMENTS = 50_000
MOST_FINDINGS = 1000

_DEFTYPE = re.compile("DEF(?:INT|SNG|DBL|STR)", re.IGNORECASE)
_ASSIGNED = re.compile(r"\b([A-Z])\w{0,40} *=")
_TREATMENT = {
    "refused": "{} cannot be honoured, and stops the run: it would reach outside BASIC",
    "skipped": "{} is skipped: it needs the original hardware",
    "idle": "{} gives 0: it needs the original hardware",
}


class Report(NamedTuple):
    """`findings` are in file order. `proposed` has those with a repair, in the order to apply."""

    findings: list[Finding]
    proposed: list[Finding]
    notes: list[str]


def check(listing: Listing, dialect_name: str) -> Report:
    if sum(len(line.text) + 1 for line in listing.lines) > MOST_CHARACTERS:
        raise LimitError(f"{listing.name}: check takes at most {MOST_CHARACTERS:,} characters")
    parts = sum(1 + line.text.count(":") + line.text.count("\n") for line in listing.lines)
    if parts > MOST_STATEMENTS:
        raise LimitError(f"{listing.name}: check takes at most {MOST_STATEMENTS:,} rows and colons")
    dialect = dialect_named(dialect_name)
    context, unsure = _types(listing, dialect)
    reader = Reader(dialect, listing.charset, context, check_types=not unsure)
    lines = [row for line in listing.lines for row in rows_of(line)]
    findings: list[Finding] = []
    joined: list[Joined] = []
    numbered = any(line.head for line in lines) or len(listing.lines) == 1
    if numbered:
        findings += mend_numbers(lines)
    mender = Mender(reader, (row.text for row in lines), (row.number for row in lines))
    if numbered and lines:
        assembly = Assembly(lines, mender)
        lines, joined = assembly.lines, assembly.joined
        findings += [*assembly.findings, *check_numbering(lines)]
    mended = mend_lines(lines, mender)
    program = _program(lines, joined, reader)
    findings += [*check_continuations(program, joined), *mended]
    names = collect_names(program)
    whole = chain(
        check_flow(program),
        check_loops(program),
        check_names(program, names, mender),
        check_counts(names),
        check_data(program),
        check_letters(program, names, mender),
        _hardware(program),
    )
    findings += islice(whole, 4 * MOST_FINDINGS)
    return _report(listing.name, findings, mender)


def _types(listing: Listing, dialect: Dialect) -> tuple[Context, bool]:
    """One type for each letter, and whether the listing gives some letter more than one."""
    types: dict[str, str] = {}
    assigned: set[str] = set()
    unsure = False
    for line in listing.lines:
        declares = _DEFTYPE.search(line.text)
        for statement in parse_line(line.text, dialect.family) if declares else ():
            if isinstance(node := statement.node, t.DefType):
                for first, last in node.ranges:
                    for letter in map(chr, range(ord(first), ord(last) + 1)):
                        unsure |= types.get(letter, node.kind) != node.kind
                        unsure |= letter in assigned and node.kind in "$#"
                        types[letter] = node.kind
        assigned.update(_ASSIGNED.findall(line.text.upper()))
    letters = map(chr, range(ord("A"), ord("Z") + 1))
    return Context(types="".join(types.get(letter, "!") for letter in letters)), unsure


def _program(lines: list[Line], joined: list[Joined], reader: Reader) -> Program:
    # As if typed in: a later line replaces its twin, and a bare number deletes it.
    latest = {line.number: line for line in lines}
    ordered = [line for _, line in sorted(latest.items()) if line.text.strip()]
    numbers = [line.number for line in ordered]
    # A jump to a row that we joined is judged as the listing stands: it goes on from there.
    places = {each.number: bisect_right(numbers, each.number) for each in joined}
    return Program(ordered, places | {number: at for at, number in enumerate(numbers)}, reader)


def _hardware(program: Program) -> Iterator[Finding]:
    """Each statement that we refuse, and the first of each kind that we pass over."""
    seen = set()
    for line in program.lines:
        for column, treatment, name in program.reader.facts(line.text).hardware:
            message = _TREATMENT[treatment].format(name)
            if treatment == "refused":
                yield line.finding(column, "error", "unsupported", message)
            elif name not in seen:
                seen.add(name)
                yield line.finding(column, "warning", "unsupported", message)


def _report(name: str, findings: list[Finding], mender: Mender) -> Report:
    notes = []
    if mender.exhausted:
        notes.append(f"{name}: too much is wrong to propose a repair for all of it")
    if len(findings) > MOST_FINDINGS:
        notes.append(f"{name}: only {MOST_FINDINGS:,} findings are shown, errors first")
        findings = sorted(findings, key=lambda finding: finding.severity)[:MOST_FINDINGS]
    proposed = [finding for finding in findings if finding.repair]
    return Report(sorted(findings, key=lambda f: (f.row, f.column)), proposed, notes)
