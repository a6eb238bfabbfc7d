"""Continuation rows that were given numbers, and the shift that this gave to the lines below.

A scan that numbers one row too many often counts on from it. Every later line is then a step
too high, and the jumps miss. We try each numbering, and keep the one under which they land best.
"""

from collections.abc import Iterator
from copy import copy
from itertools import groupby, pairwise

from asprinted.checks.assembly import Joined, join_entry
from asprinted.checks.control import dead_calls, stray_returns, unreached
from asprinted.checks.findings import Confidence, Finding, Repair, Severity
from asprinted.checks.line import AT_NUMBER, Line, start_of
from asprinted.checks.numbering import usual_step
from asprinted.checks.program import Program
from asprinted.source.errata import Erratum, Renumber
from asprinted.syntax import tree as t

_BUDGET = 150_000  # statements in all the trial programs


def check_continuations(program: Program, joined: list[Joined]) -> list[Finding]:
    # Where every jump lands well, nothing shows that a line that runs is wrong.
    misses = program.parser.kbasic and (any(program.missing_targets()) or dead_calls(program))
    if not (joined or misses) or not program.lines:
        return []
    trials = _Trials(program, joined)
    suspects = dict(_suspects(program, trials.step)) if program.parser.kbasic else {}
    chosen: set[Line] = set()
    shift, faults = trials.best(chosen)
    for line in sorted(suspects, key=lambda line: not suspects[line][1]):
        trial_shift, trial = trials.best(chosen | {line})
        # A row that merely could be a continuation needs the jumps to speak for it.
        if trial <= faults - 1 or (
            suspects[line][1] and trial < faults + 1 and (trial_shift or line in trials.squeezed)
        ):
            chosen, shift, faults = chosen | {line}, trial_shift, trial
    findings = [each.finding for each in joined]
    for line in sorted(chosen, key=lambda line: line.row):
        reason = f"this row may be a continuation that was given a number: {suspects[line][0]}"
        repair = Repair("take its number off", Confidence.MODERATE, (join_entry(line, reason),))
        findings.append(
            line.finding(AT_NUMBER, Severity.WARNING, "numbered-continuation", reason, repair)
        )
    findings.sort(key=lambda finding: finding.row)
    if shift and (last := findings[-1].repair):
        entries = trials.renumbering(chosen, shift)
        moves = ", and ".join(f"{entry.place} {entry.change}" for entry in entries)
        repair = Repair(
            f"{last.change}; then {moves}", Confidence.MODERATE, (*last.entries, *entries)
        )
        findings[-1] = findings[-1]._replace(repair=repair)
    return findings


def _suspects(program: Program, step: int) -> Iterator[tuple[Line, tuple[str, bool]]]:
    """K-BASIC lines that could continue the line above: why, and whether that is a strong sign."""
    rows = [[row.strip().upper() for row in line.text.split("\n")] for line in program.lines]
    pairs = {pair for texts in rows for pair in pairwise(texts)}
    lines = program.lines
    for index, (above, line) in enumerate(pairwise(lines), 1):
        nodes = [each.node for each in program.parser.parse(above.text).statements]
        following = lines[index + 1].number if index + 1 < len(lines) else above.number + step
        if not nodes or not program.parser.parse(line.text).statements:
            continue
        if (rows[index - 1][-1], rows[index][0]) in pairs:
            yield line, ("elsewhere the listing has these two rows as one line", True)
        elif pairs and line.number % step and following - above.number == step:
            yield line, ("its number is out of step", True)
        elif any(isinstance(node, t.If) for node in nodes):
            yield line, (f"the program makes more sense with it under line {above.number}", False)


class _Trials:
    """Tries the program with some lines joined to those above them."""

    def __init__(self, program: Program, joined: list[Joined]) -> None:
        self._program = program
        kept = {line.number for line in program.lines}
        self._freed = {each.number for each in joined} - kept
        self._numbers = sorted(kept | self._freed)
        self._budget = _BUDGET
        self.step = usual_step(self._numbers)
        self.squeezed = {line for line in program.lines if line.number % self.step}

    def _shifted(self, chosen: set[Line], extent: str) -> dict[int, int]:
        """The new numbers, if the counting on went to the "end" or to the next "gap"."""
        freed = self._freed | {line.number for line in chosen}
        numbers, shift = {}, 0
        for before, number in pairwise([self._numbers[0] - self.step, *self._numbers]):
            shift = shift if number - before == self.step or extent == "end" else 0
            if number not in freed:
                numbers[number] = number - shift
            elif number - before == self.step and extent:
                shift += self.step
        return numbers

    def best(self, chosen: set[Line]) -> tuple[str, float]:
        """How far the later lines should shift, if at all, and how badly the jumps then land."""
        if self._budget <= 0:
            return "", float("inf")
        lines: list[Line] = []
        for line in self._program.lines:
            if line in chosen:
                lines[-1] = copy(lines[-1])
                lines[-1].text += "\n" + line.text
            else:
                lines.append(line)
        faults = {}
        for extent in ("", "gap", "end"):
            shifted = self._shifted(chosen, extent)
            faults[extent] = self._faults(lines, [shifted[line.number] for line in lines])
        return min(faults.items(), key=lambda pair: pair[1])

    def _faults(self, lines: list[Line], numbers: list[int]) -> float:
        program = Program(lines, self._program.parser, numbers)
        self._budget -= program.end
        faults = [*program.missing_targets(), *dead_calls(program)]
        dead = sum(1 + (last - first) / 10 for first, last in unreached(program))
        count = len(faults) + len(stray_returns(program)) + dead
        # Jumps tend to land on a comment, a NEXT or an END.
        places = {place for at in range(program.end) for place in program.targets(at)}
        landings = [program.nodes[at] for at in places if at < program.end]
        likely = sum(isinstance(node, t.Remark | t.Next | t.Command) for node in landings)
        return count - likely / (len(places) + 1) / 2

    def renumbering(self, chosen: set[Line], extent: str) -> list[Erratum]:
        shifted = self._shifted(chosen, extent)
        evidence = Confidence.MODERATE.evidence(
            "the scan counted on from a continuation row, so the jumps miss"
        )
        lines = [line for line in self._program.lines if line not in chosen]
        entries: list[Erratum] = []
        for shift, group in groupby(lines, key=lambda line: line.number - shifted[line.number]):
            moved = list(group)
            first, last = moved[0], moved[-1]
            if shift:
                to, starts = first.number - shift, start_of(first.text)
                entries.append(
                    Renumber(
                        line=first.number, last=last.number, to=to, starts=starts, evidence=evidence
                    )
                )
        return entries
