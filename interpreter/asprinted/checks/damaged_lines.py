"""Report the lines that fail or look damaged, and repair those that can be."""

from collections.abc import Iterator

from asprinted.checks.findings import Confidence, Finding, Severity, shown
from asprinted.checks.line import Line, difference
from asprinted.checks.program import Program
from asprinted.checks.quotes import code_in_strings
from asprinted.checks.repair import Outcome, Repairer

_OPEN_BY_HABIT = 4  # a listing that leaves this many strings open does so on purpose
_MANY_FAILING = 3  # with one line in twenty, more than the slips of typing


def learn_damage(texts: list[str], repairer: Repairer) -> None:
    """Find out whether the listing was misread and how, from the lines that fail."""
    habits = repairer.lexicon.habits
    failing = [text for text in dict.fromkeys(texts) if repairer.parser.fails(text)]
    outcomes = {text: repairer.repair(text) for text in failing}
    # A line that only lacks blanks was written for another BASIC, and is not damaged.
    misread = [text for text, each in outcomes.items() if not each or each.reading.pairs]
    sure = any(each and each.confidence and each.reading.pairs for each in outcomes.values())
    habits.damaged |= sure or len(misread) >= max(_MANY_FAILING, len(texts) / 20)
    if habits.damaged:
        repairer.relearn(texts)
        repaired = {}
        for text in failing:
            if outcome := repairer.repair(text):
                habits.learn(outcome.reading.pairs)
                repaired[text] = outcome.reading.text if outcome.confidence else text
        repairer.relearn([repaired.get(text, text) for text in texts])


def repair_lines(lines: list[Line], repairer: Repairer) -> list[Finding]:
    """Put each proposal in place of its line, and return the findings that propose them."""
    findings = []
    for line in lines:
        parsed = repairer.parser.parse(line.text)
        outcome = repairer.repair(line.text) if parsed.faults or parsed.doubts else None
        if not (outcome and outcome.confidence):
            continue
        if not (parsed.faults or _may_change(line.text, outcome, repairer)):
            continue
        column, code, reason = (parsed.faults or parsed.doubts)[0]
        text = outcome.reading.text
        if code == "open-string":
            code, reason = "quote", f"{reason}: a quote is lost or misread"
        if text.count("|") != line.text.count("|"):
            column = min(column, difference(line.text, text)[0])
        repair = line.replacement(
            text, outcome.confidence, f"{reason}, and no other reading is as likely"
        )
        findings.append(line.error(column, code, reason, repair))
        line.rewrite(text)
    return findings


def _may_change(text: str, outcome: Outcome, repairer: Repairer) -> bool:
    """A line that runs is changed only on a second sign, besides its odd look."""
    parser, lexicon, reading = repairer.parser, repairer.lexicon, outcome.reading
    before, after = parser.parse(text), parser.parse(reading.text)
    frees_code = code_in_strings(after, lexicon) < code_in_strings(before, lexicon)
    if frees_code or lexicon.habits.damaged:
        return before.code.split() != after.code.split()
    misread_number = bool(reading.pairs) and before.doubts[0].code == "lookalike"
    return misread_number and outcome.confidence is Confidence.STRONG


def check_lines(program: Program, repairer: Repairer) -> Iterator[Finding]:
    """The faults and doubts that are left."""
    whole = not (
        repairer.lexicon.habits.damaged or program.merges or any(program.missing_targets())
    )
    left_open = []
    for index, line in enumerate(program.lines):
        parsed = repairer.parser.parse(line.text)
        guess = _guess(line.text, repairer) if parsed.faults else ""
        for column, code, reason in parsed.faults[:3]:
            before = sum(statement.column <= column for statement in parsed.statements)
            if whole and program.line_starts[index] + max(before - 1, 0) not in program.reached:
                yield line.warning(column, code, f"{reason}. No run reaches it")
            else:
                yield line.finding(column, Severity.ERROR, code, reason + guess)
            guess = ""
        for column, code, reason in () if parsed.faults else parsed.doubts[:1]:
            if code == "open-string":
                reason += ": BASIC allows that at the end of a line, but the quote may be lost"
                left_open.append(line.warning(column, code, reason))
            else:
                yield line.warning(column, code, reason)
    if len(left_open) < _OPEN_BY_HABIT or repairer.lexicon.habits.damaged:
        yield from left_open


def _guess(text: str, repairer: Repairer) -> str:
    outcome = repairer.repair(text) if repairer.lexicon.habits.damaged else None
    return (
        f". Compare with the page: it may be {shown(outcome.reading.text.strip())}"
        if outcome
        else ""
    )
