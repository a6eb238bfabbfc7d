"""Jumps to nowhere, code that nothing reaches, and subroutines that never come back."""

from collections.abc import Iterator
from itertools import groupby, takewhile

from asprinted.checks.findings import Finding, Severity
from asprinted.checks.program import Program, reach, reverse, targets_of
from asprinted.syntax import tree as t

_INERT = (t.Remark, t.Data, t.Label, t.Else)
_CLOSING = frozenset({"END", "STOP"})


def check_flow(program: Program) -> Iterator[Finding]:
    for at, target in missing_targets(program):
        if isinstance(target.place, int):  # labels are names, and are checked with them
            step = program.steps[at]
            severity: Severity = "warning" if program.borrows else "error"
            message = f"there is no line {target.place}"
            yield step.line.finding(target.column or step.column, severity, "missing-line", message)
    yield from _check_calls(program)
    for at in stray_returns(program):
        message = "no GOSUB leads to this RETURN"
        yield program.steps[at].finding("error", "return-without-gosub", message)
    for first, last in unreached(program):
        step, end = program.steps[first], program.steps[last].line.number
        extent = "" if end == step.line.number else f", nor what follows it up to line {end}"
        yield step.finding("warning", "unreachable", f"nothing leads to this statement{extent}")


def _check_calls(program: Program) -> Iterator[Finding]:
    dead = dead_calls(program)
    # A RETURN that nothing reaches is the mark of a GOSUB that misses its subroutine.
    lost = {at for first, last in unreached(program) for at in range(first, last + 1)}
    orphaned = any(at in lost and node.verb == "RETURN" for at, node in program.having(t.Jump))
    asks = [at for at, _ in program.having(t.Input)]
    asking = reach(reverse(program.entering), asks) if dead else set()
    asked = reach(program.entering, asks) if dead else set()
    for at, entry in dead:
        number = program.steps[min(entry, program.end - 1)].line.number
        message = f"this GOSUB never returns: no path from line {number} comes to a RETURN"
        menu = _is_chosen(program, at) or (entry in asking and at in asked)
        if menu and not orphaned:
            message += ". That is harmless in a menu, until the stack fills"
        severity: Severity = "warning" if menu and not orphaned else "error"
        yield program.steps[at].finding(severity, "gosub-never-returns", message)


def _is_chosen(program: Program, at: int) -> bool:
    """Whether a GOSUB is one choice of several: in an ON, or under an IF."""
    step = program.steps[at]
    earlier = takewhile(
        lambda each: each.line is step.line, map(program.steps.__getitem__, range(at, -1, -1))
    )
    return isinstance(step.node, t.On) or any(isinstance(each.node, t.If) for each in earlier)


def missing_targets(program: Program) -> Iterator[tuple[int, t.Target]]:
    for at, step in enumerate(program.steps):
        for target in targets_of(step.node):
            if target.place not in program.places and not step.broken:
                yield at, target


def dead_calls(program: Program) -> list[tuple[int, int]]:
    """Each GOSUB that can never RETURN, and the start of its subroutine."""
    # What cannot be followed is given the benefit of the doubt.
    exits = [at for at, _ in missing_targets(program)]
    exits += [at for at, step in enumerate(program.steps) if step.broken]
    exits += [at for at, node in program.having(t.Jump) if node.verb.startswith(("RET", "RESU"))]
    returning = reach(reverse(program.onward), exits)
    calls = ((at, entry) for at, entries in program.calls.items() for entry in entries)
    return [] if program.borrows else [call for call in calls if call[1] not in returning]


def stray_returns(program: Program) -> list[int]:
    entries = [entry for entries in program.calls.values() for entry in entries]
    if program.borrows or any(missing_targets(program)) or any(s.broken for s in program.steps):
        return []
    outside = program.reached - reach(program.onward, entries + program.traps)
    return [at for at, node in program.having(t.Jump) if node.verb == "RETURN" and at in outside]


def unreached(program: Program) -> Iterator[tuple[int, int]]:
    """The first and last statement of each stretch that nothing leads to."""
    for live, group in groupby(range(program.end), key=program.reached.__contains__):
        dead = (
            [] if live else [at for at in group if not isinstance(program.steps[at].node, _INERT)]
        )
        # A spare END, or the RETURN after a jump, is tidiness and not a fault.
        if not all(_is_spare(program.steps[at].node) for at in dead):
            yield dead[0], dead[-1]


def _is_spare(node: t.Node) -> bool:
    if isinstance(node, t.Command):
        return node.name in _CLOSING
    return node == t.Jump("RETURN", None)
