"""Code that runs, but is what a misreading often leaves. These are guesses: none is repaired."""

import re
from collections.abc import Iterator

from asprinted.checks.findings import Finding
from asprinted.checks.lexicon import Habits
from asprinted.checks.names import Name
from asprinted.checks.program import Program
from asprinted.flow.uses import Role, Space
from asprinted.syntax import tree as t

_ONE = r"(?<![\w.#])1(?![\w.#!%])"
_ALWAYS = {
    r"\bFOR +I *= *(I) +TO": "the loop starts from its own counter: this I may be 1",
    r"[(,=+] *I *- *(I)(?= *(?:[-+),:]|TO|$))": "I-I is always 0: this I may be 1",
}
_WHERE_I_IS_USED = {
    rf"[*/] *({_ONE})(?! *[/^])|(?<![-E])({_ONE}) *[*^]": "a factor of 1 does nothing: it may be I",
    rf"(?:[(,=]|TO) *({_ONE}) *[-+] *[\d.]+ *(?:[),:]|$)": "few would write this sum: 1 may be I",
    rf"PRINT.* ;({_ONE})(?:;|$)": "few would print a constant: 1 may be I",
    rf"\bIF[ (]*({_ONE}) *[=<>]": "a test seldom starts with a constant: 1 may be I",
}
_IN_DAMAGED = {
    r"^ *IF +[\w.()]+ *([-*+]) *[\w.()]+ +THEN": "this test compares nothing: the sign may be `=`",
}
_AFTER_STRING = re.compile(r'" ?([1357]\w*) *(?:$|[:;"])')
_CONSTANT = re.compile(r"(?<![\w.])\.?\d[\d.]*")
_DIGIT_HABIT = 4  # lines with one digit read as another, after which no such digit is trusted


def check_suspects(program: Program, names: list[Name], habits: Habits) -> Iterator[Finding]:
    counter = any(name.space is Space.VARIABLE and name.stem == "I" for name in names)
    patterns = dict(_ALWAYS)
    if habits.damaged:
        patterns |= _IN_DAMAGED | (_WHERE_I_IS_USED if counter else {})
    for at, site in enumerate(program.sites):
        if site.broken or len(site.line.text) > 255:
            continue
        line, code = program.line(at), program.code(at)
        for pattern, reason in patterns.items():
            if found := re.search(pattern, code):
                yield line.warning(found.start(found.lastindex or 0), "lookalike", reason)
        if habits.damaged:
            yield from _misread_digits(program, at, code, habits)
    yield from _fixed_subscripts(program, names)


def _misread_digits(program: Program, at: int, code: str, habits: Habits) -> Iterator[Finding]:
    line, node = program.line(at), program.nodes[at]
    if isinstance(node, t.Print):
        for found in _AFTER_STRING.finditer(line.text):
            if code[found.start(1) : found.end(1)].strip():
                reason = "a number follows the string with no `;`, which may have been misread"
                yield line.warning(found.start(1), "lookalike", reason)
    if isinstance(node, t.Jump | t.On):
        return
    for (read, printed), count in habits.seen.items():
        if count >= _DIGIT_HABIT and (read + printed).isdigit():
            for number in _CONSTANT.finditer(code):
                if read in number[0]:
                    reason = (
                        f"elsewhere {printed} was read as {read}: compare {number[0]} with the page"
                    )
                    yield line.warning(number.start(), "lookalike", reason)
                    return


def _fixed_subscripts(program: Program, names: list[Name]) -> Iterator[Finding]:
    """`A(1)` in a loop over I, where no other subscript of A in that place is a constant."""
    inside: set[int] = set()
    for at, loop in program.having(t.For):
        if loop.counter.name.rstrip("%") == "I" and at not in inside:
            inside.update(range(at, program.closers.get(at, at)))
    for name in names:
        mentions = name.having(Role.READ, Role.SET) if name.space is Space.ARRAY else []
        fixed: dict[int, list[tuple[int, str]]] = {}
        for which, mention in enumerate(mentions):
            for place, subscript in enumerate(mention.use.arguments or ()):
                if isinstance(subscript, t.Number):
                    fixed.setdefault(place, []).append((which, subscript.text))
        for (which, number), *others in fixed.values():
            at, line, use = mentions[which]
            if number == "1" and not others and at in inside and len(mentions) > 1:
                reason = (
                    f"1 is the only fixed subscript of {use.name}, in a loop over I: it may be I"
                )
                yield line.warning(use.column, "lookalike", reason)
