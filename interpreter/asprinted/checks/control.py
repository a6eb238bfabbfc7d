"""Jumps to nowhere, code that nothing reaches, and loops and subroutines without their ends."""

from collections.abc import Iterator
from itertools import groupby

from asprinted.checks.findings import Confidence, Finding, Severity
from asprinted.checks.lexicon import Habits, Words
from asprinted.checks.program import Program
from asprinted.flow.graph import reach, reverse
from asprinted.syntax import tree as t

_INERT = (t.Remark, t.Data, t.Label, t.Else)
_LOOP_ENDS = (t.For, t.Next, t.While, t.Wend)


def check_control(program: Program, habits: Habits) -> Iterator[Finding]:
    yield from _check_targets(program, habits)
    stretches = list(unreached(program))
    # Without its RETURN a GOSUB still runs. A RETURN that nothing reaches shows it went astray.
    astray = any(first <= at <= last for first, last in stretches[:50] for at in program.returns)
    for at, entry in dead_calls(program):
        number = program.line(min(entry, program.end - 1)).number
        message = f"this GOSUB never returns: no path from line {number} comes to a RETURN"
        severity = Severity.ERROR if astray and habits.damaged else Severity.WARNING
        yield program.finding(at, severity, "gosub-never-returns", message)
    for at in stray_returns(program):
        # After THEN, it is the usual way out of code that also serves as a subroutine elsewhere.
        chosen = program.sites[at].statement.joined and not habits.damaged
        severity = Severity.WARNING if chosen else Severity.ERROR
        yield program.finding(at, severity, "return-without-gosub", "no GOSUB leads to this RETURN")
    for first, last in stretches:
        message = "nothing leads to this statement"
        if program.line(last) is not program.line(first):
            message += f", nor what follows it up to line {program.line(last).number}"
        yield program.finding(first, Severity.WARNING, "unreachable", message)
    if not program.merges:
        for at, message in _unmatched_loops(program):
            yield program.finding(at, _severity(program, at, habits), "unmatched-loop", message)


def _severity(program: Program, at: int, habits: Habits) -> Severity:
    may_fail = (at in program.reached or habits.damaged) and not program.merges
    return Severity.ERROR if may_fail else Severity.WARNING


def _check_targets(program: Program, habits: Habits) -> Iterator[Finding]:
    missing = [each for each in program.missing_targets() if isinstance(each[1].place, int)]
    numbers = Words((str(line.number) for line in program.lines if missing), habits)
    for at, target in missing:  # Labels are names, and are checked with them.
        line, read = program.line(at), str(target.place)
        message, repair = f"there is no line {read}", None
        alike = numbers.like(read)
        habitual = [each.text for each in alike if all(map(habits.has, each.pairs))]
        # A round number is more likely that of a line that was lost.
        if len(habitual) == 1 and read[-1] != "0" and line.text.startswith(read, target.column):
            message += f", and this listing has other digits misread as in {habitual[0]}"
            repair = line.respelling(target.column, read, habitual[0], Confidence.MODERATE, message)
        elif alike:
            message += f": it may be {' or '.join(each.text for each in alike[:3])}"
        column = target.column or program.sites[at].statement.column
        yield line.finding(column, _severity(program, at, habits), "missing-line", message, repair)


def dead_calls(program: Program) -> list[tuple[int, int]]:
    """Each GOSUB that can never RETURN, and the start of its subroutine."""
    if program.merges:
        return []
    # What cannot be followed is given the benefit of the doubt.
    exits = [*program.returns, *(at for at, _ in program.missing_targets())]
    exits += [at for at, site in enumerate(program.sites) if site.broken]
    exits += [at for at, node in program.having(t.Jump) if node.verb.startswith("RESUME")]
    returning = reach(reverse(program.onward), exits)
    calls = ((at, entry) for at, entries in program.calls.items() for entry in entries)
    return [(at, entry) for at, entry in calls if entry not in returning]


def stray_returns(program: Program) -> list[int]:
    if program.merges or any(program.missing_targets()) or any(s.broken for s in program.sites):
        return []
    entries = [entry for entries in program.calls.values() for entry in entries]
    outside = program.reached - reach(program.onward, entries + program.traps)
    return [at for at in program.returns if at in outside]


def unreached(program: Program) -> Iterator[tuple[int, int]]:
    """The first and last statement of each stretch that nothing leads to."""
    for live, group in groupby(range(program.end), key=program.reached.__contains__):
        dead = [at for at in group if not (live or isinstance(program.nodes[at], _INERT))]
        if not all(_is_spare(program.nodes[at]) for at in dead):
            yield dead[0], dead[-1]


def _is_spare(node: t.Node) -> bool:
    """A spare END, or the RETURN after a jump, is tidiness and not a fault."""
    if isinstance(node, t.Command):
        return node.name in ("END", "STOP")
    return node == t.Jump("RETURN", None)


def _unmatched_loops(program: Program) -> Iterator[tuple[int, str]]:
    # A statement that does not parse may be one end of a loop.
    hidden = "".join(
        program.code(at)
        for at in program.unreadable
        if not isinstance(program.nodes[at], _LOOP_ENDS)
    )
    for_loops = "FOR" not in hidden and "NEXT" not in hidden
    while_loops = "WHILE" not in hidden and "WEND" not in hidden
    if for_loops:
        yield from _crossed_loops(program)
    for at, node in enumerate(program.nodes):
        match node:
            case t.For(counter) if for_loops and at not in program.closers:
                yield at, f"FOR {counter.name} has no NEXT"
            case t.For(counter) if for_loops and not program.fits(at):
                where = program.line(program.closers[at]).number
                yield (
                    at,
                    f"FOR {counter.name} is closed by the NEXT of another counter, in line {where}",
                )
            case t.Next(counter) if for_loops and not program.openers[at]:
                name = f"NEXT {counter.name}" if counter else "this NEXT"
                yield at, f"{name} has no FOR that is running"
            case t.While() if while_loops and at not in program.closers:
                yield at, "this WHILE has no WEND"
            case t.Wend() if while_loops and not program.openers[at]:
                yield at, "this WEND has no WHILE"


def _crossed_loops(program: Program) -> Iterator[tuple[int, str]]:
    """A NEXT that can only be reached through that of an outer loop, which ended its own."""
    arrivals = reverse(program.entering)
    for at, _ in program.having(t.Next):
        outer = program.openers.get(at - 1)
        crossed = outer and program.openers[at] and max(outer) < min(program.openers[at])
        if crossed and set(arrivals[at]) <= {at - 1, *(outer or ())}:
            yield at, f"the NEXT in line {program.line(at - 1).number} has ended this loop too"
