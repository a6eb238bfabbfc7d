"""Run every check on a listing."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, islice
from string import ascii_uppercase
from typing import NamedTuple

from asprinted.checks.arrays import check_counts
from asprinted.checks.assembly import Assembly, Joined
from asprinted.checks.continuations import check_continuations
from asprinted.checks.control import check_control
from asprinted.checks.damaged_lines import check_lines, learn_damage, repair_lines
from asprinted.checks.data import check_data
from asprinted.checks.findings import Finding
from asprinted.checks.lexicon import Habits, Lexicon
from asprinted.checks.line import Line, rows_of
from asprinted.checks.misread_names import MisreadNames
from asprinted.checks.names import check_names, collect_names
from asprinted.checks.numbering import NumberRepair, check_numbering
from asprinted.checks.parsing import LineParser
from asprinted.checks.program import Program
from asprinted.checks.repair import Repairer
from asprinted.checks.suspects import check_suspects
from asprinted.compiler.services import Service
from asprinted.dialects import Dialect, dialect_named
from asprinted.errors import LimitError
from asprinted.flow.analysis import Flow
from asprinted.flow.declarations import UNKNOWN
from asprinted.source.listing import Listing
from asprinted.syntax.outline import Outline

MOST_CHARACTERS = 2**20
MOST_STATEMENTS = 50_000
MOST_FINDINGS = 1000

_TREATMENT = {
    Service.REFUSE: "{} cannot be honoured, and stops the run: it would reach outside BASIC",
    Service.SKIP: "{} is skipped: it needs the original hardware",
    Service.IDLE: "{} gives 0: it needs the original hardware",
}


class Report(NamedTuple):
    """`findings` are in file order. `proposed` has those with a repair, in the order to apply."""

    findings: list[Finding]
    proposed: list[Finding]
    notes: list[str]


def check(listing: Listing, dialect_name: str) -> Report:
    _check_size(listing)
    dialect, habits = dialect_named(dialect_name), Habits()
    lines = [row for line in listing.lines for row in rows_of(line)]
    numbered = any(line.head for line in lines) or len(listing.lines) == 1
    findings = list(NumberRepair(lines, habits).findings()) if numbered else []
    numbers = {line.number for line in lines}
    parser = LineParser(dialect, listing.charset, _types(listing, dialect), numbers)
    texts = [line.text for line in lines]
    repairer = Repairer(parser, Lexicon(parser, texts, habits))
    joined: list[Joined] = []
    if numbered and lines:
        assembly = Assembly(lines, repairer)
        lines, joined = assembly.lines, assembly.joined
        numbers.update(line.number for line in lines)
        findings += [*assembly.findings, *check_numbering(lines)]
        habits.damaged |= bool(joined)
        repairer.relearn([line.text for line in lines])
    learn_damage([line.text for line in lines], repairer)
    repaired = repair_lines(lines, repairer)
    program = _program(lines, joined, parser)
    findings += [*check_continuations(program, joined), *repaired]
    findings += islice(_check_program(program, repairer), 4 * MOST_FINDINGS)
    unnamed = {line.number for line in lines if line.number_is_guessed}
    findings = [each._replace(repair=None) if each.line in unnamed else each for each in findings]
    return _report(listing.name, findings, repairer)


def _check_size(listing: Listing) -> None:
    if sum(len(line.text) + 1 for line in listing.lines) > MOST_CHARACTERS:
        raise LimitError(f"{listing.name}: check takes at most {MOST_CHARACTERS:,} characters")
    parts = sum(1 + line.text.count(":") + line.text.count("\n") for line in listing.lines)
    if parts > MOST_STATEMENTS:
        raise LimitError(f"{listing.name}: check takes at most {MOST_STATEMENTS:,} rows and colons")


def _types(listing: Listing, dialect: Dialect) -> str:
    """The mark of each letter wherever a name starts with it, or UNKNOWN if that varies."""
    text = "".join(line.text for line in listing.lines).upper()
    if not any(word in text for word in ("DEFINT", "DEFSNG", "DEFDBL", "DEFSTR", "MERGE")):
        return "!" * 26
    flow = Flow.of(Outline(listing.lines, dialect))
    marks: dict[str, str] = {}
    for uses, declarations in zip(flow.uses, flow.declarations, strict=False):
        for use in uses:
            if use.name[-1] not in "%!#$":
                mark = declarations.full_name(use.name)[-1]
                if marks.setdefault(use.name[0], mark) != mark:
                    marks[use.name[0]] = UNKNOWN
    return "".join(marks.get(letter, "!") for letter in ascii_uppercase)


def _program(lines: list[Line], joined: list[Joined], parser: LineParser) -> Program:
    # As if typed in: a later line replaces its twin, and a bare number deletes it.
    latest = {line.number: line for line in lines}
    ordered = [line for _, line in sorted(latest.items()) if line.text.strip()]
    numbers = [line.number for line in ordered]
    # A jump to a row that we joined is judged as the listing stands: it goes on from there.
    aliases = {each.number: bisect_right(numbers, each.number) for each in joined}
    return Program(ordered, parser, aliases=aliases)


def _check_program(program: Program, repairer: Repairer) -> Iterator[Finding]:
    habits, names = repairer.lexicon.habits, collect_names(program)
    misread = MisreadNames(program, names, repairer)
    return chain(
        check_lines(program, repairer),
        check_control(program, habits),
        misread.findings(),
        check_names(program, names, misread.explained),
        check_counts(names),
        check_data(program, habits),
        check_suspects(program, names, habits),
        _check_hardware(program),
    )


def _check_hardware(program: Program) -> Iterator[Finding]:
    """Each statement that we refuse, and the first of each kind that we pass over."""
    seen = set()
    for line in program.lines:
        for column, treatment, name in program.parser.parse(line.text).hardware:
            message = _TREATMENT[treatment].format(name)
            if treatment is Service.REFUSE:
                yield line.error(column, "unsupported", message)
            elif name not in seen:
                seen.add(name)
                yield line.warning(column, "unsupported", message)


def _report(name: str, findings: list[Finding], repairer: Repairer) -> Report:
    notes = []
    if repairer.lexicon.habits.damaged:
        notes.append(
            f"{name}: it shows scan damage. A misread digit or sign can leave good BASIC, "
            "so compare every line with the page"
        )
    if repairer.exhausted:
        notes.append(f"{name}: too much is wrong to propose a repair for all of it")
    if len(findings) > MOST_FINDINGS:
        notes.append(f"{name}: only {MOST_FINDINGS:,} findings are shown, errors first")
        findings = sorted(findings, key=lambda finding: finding.severity)[:MOST_FINDINGS]
    proposed = [finding for finding in findings if finding.repair]
    return Report(sorted(findings, key=lambda f: (f.row, f.column)), proposed, notes)
