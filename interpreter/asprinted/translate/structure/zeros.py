"""BASIC starts every variable at zero. A script says so just before the first use."""

import re
from dataclasses import replace

from asprinted.translate.structure.code import Comparison, Junction, Truth
from asprinted.translate.structure.tree import Aside, Body, If, Leave, Loop, Simple, Statement, walk

_WIDEST = 66  # characters of `a = b = c`
_SHAREABLE = frozenset({"0", "0.0", '""', "False", "None"})


def sink(body: Body) -> Body:
    """Move down the assignments that open a function and belong to no line of the listing."""
    waiting: dict[str, Simple] = {}
    while body and isinstance(body[0], Simple) and body[0].target and body[0].line is None:
        waiting[body[0].target], body = body[0], body[1:]
    done: list[Statement] = []
    for statement in body:
        names = _names_in(statement) if waiting else set()
        due = _joined([waiting.pop(name) for name in list(waiting) if name in names])
        if due:
            asides = tuple(text for text in statement.remarks if isinstance(text, Aside))
            due[0] = replace(due[0], remarks=tuple(t for t in statement.remarks if t not in asides))
            statement = replace(statement, remarks=asides)
        done += [*due, statement]
    return tuple(done)


def _names_in(statement: Statement) -> set[str]:
    texts = []
    for each in walk((statement,)):
        match each:
            case Simple(text, target):
                texts += [text, target]
            case Leave(text) | Loop(str(text)):
                texts.append(text)
            case If(test) | Loop(Comparison() | Truth() | Junction() as test):
                texts.append(test.code().text)
    return set(re.findall(r"\w+", " ".join(texts)))


def _joined(assignments: list[Simple]) -> list[Simple]:
    rows: list[Simple] = []
    for each in sorted(assignments, key=lambda each: each.text):
        same = rows and rows[-1].text == each.text and each.text in _SHAREABLE
        if same and len(rows[-1].target + each.target) < _WIDEST:
            rows[-1] = replace(each, target=f"{rows[-1].target} = {each.target}")
        else:
            rows.append(each)
    return rows
