"""Letters for digits, where the line is still good BASIC.

`X=I` for `X=1` parses, and I is set somewhere. Only the way that the program uses I can tell.
"""

import re
from collections import defaultdict
from collections.abc import Iterator

from asprinted.checks.digits import Digit, literals_in
from asprinted.checks.findings import Finding
from asprinted.checks.lookalikes import as_number, respell, shape
from asprinted.checks.mending import Mender
from asprinted.checks.names import Name, lookalike
from asprinted.checks.program import Program
from asprinted.checks.values import Values
from asprinted.syntax import tree as t

_MOST_NAMES = 256
_MOST_DIGITS = 16  # each takes a pass over the program


def check_letters(program: Program, names: list[Name], mender: Mender) -> Iterator[Finding]:
    variables = [name for name in names if name.space == "variable" and not name.unset]
    twins: dict[str, list[Name]] = defaultdict(list)
    for name in variables:
        twins[shape(name.key)].append(name)
    risky = [
        name
        for name in variables
        if (name.key[-1] != "$" and as_number(name.key[:-1])) or twins[shape(name.key)][1:]
    ][:_MOST_NAMES]
    values = Values(program, risky)
    watched = {name.key for name in risky}
    for name in risky:
        others = [twin for twin in twins[shape(name.key)] if twin.key in watched - {name.key}]
        yield from _read_too_soon(program, name, others, values, mender)
    literals = literals_in(program)
    numeric = [(name, as_number(name.key[:-1]) or "") for name in risky if name.key[-1] != "$"]
    numeric = [(name, digit) for name, digit in numeric if re.fullmatch(r"0|[158]\d*", digit)]
    for name, digit in sorted(numeric, key=lambda pair: len(pair[1]))[:_MOST_DIGITS]:
        yield from _cancelling(program, name, digit)
        if literals[digit]:
            yield from Digit(program, name, digit, literals[digit], values).findings()


def _read_too_soon(
    program: Program, name: Name, twins: list[Name], values: Values, mender: Mender
) -> Iterator[Finding]:
    early = []
    setters = (program.steps[at].node for at, _, use in name.sites if use.role in ("set", "any"))
    counts_only = all(isinstance(node, t.For) for node in setters)
    for site in name.sites:
        at, _, use = site
        node = program.steps[at].node
        if use.role != "read" or at not in program.reached:
            continue
        if isinstance(node, t.DefFn):
            early += [site] * counts_only
            continue
        own = any(each.role != "read" and each.name == use.name for each in program.steps[at].uses)
        restarts = (
            isinstance(node, t.For) and own and node.start == t.Variable(use.name, use.column)
        )
        if restarts or not (own or values.holds(name.key, at)):
            early.append(site)
    # A program that does it often relies on variables that start at zero, or on another program.
    for site in early if len(early) <= 2 else []:
        start, word = site.word
        text = site.line.text
        live = [respell(word, twin.key[:-1]) for twin in twins if values.holds(twin.key, site.at)]
        for reading in filter(None, [*live, as_number(word)]):
            if mender.allows(text[:start] + reading + text[start + len(word) :], text):
                reason = (
                    f"{word} has no value of use when this is reached, and looks like {reading}"
                )
                yield lookalike(site, reading, "warning", reason)
                break


def _cancelling(program: Program, name: Name, digit: str) -> Iterator[Finding]:
    """`X(I-I)` was `X(I-1)`."""
    pattern = re.compile(
        rf"[(,=+] *{name.key[:-1]} *- *({name.key[:-1]})(?= *(?:[-+),:]|TO|$))", re.I
    )
    for line in dict.fromkeys(site.line for site in name.sites):
        for found in pattern.finditer(program.reader.facts(line.text).code):
            reason = f"{found[1]}-{found[1]} is always 0, and {found[1]} looks like {digit}"
            repair = line.respelling(found.start(1), digit, reason)
            yield line.finding(found.start(1), "warning", "lookalike", reason, repair)
