"""What a reading of a listing costs as BASIC. A cost is the log of the odds against it.

A line is judged by the grammar, and by how programs are usually written. The whole is judged by
its names, its jumps and its line numbers: a name that is read and never set is likely misread.
"""

import re
from collections import Counter
from collections.abc import Iterable
from enum import IntEnum, auto
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from asprinted.flow.uses import Role, targets_of, uses_in
from asprinted.proofread import oddities
from asprinted.proofread.oddities import RARE_SIGN, WORD
from asprinted.source.typography import normalise, parts
from asprinted.syntax import tree as t
from asprinted.syntax.parser import parse_line

FAULT = 9.0  # a statement that does not parse
_NUMBER = re.compile(r"[0-9]{1,5}(?![0-9])")
_NAME = re.compile(r"\b[A-Z][A-Z0-9]?\b[$%!#]?(?!\()")
_DATA = re.compile(r" *(?:.ATA|D.TA|DA.A|DAT.)", re.I)
_LOST_NUMBER = 12.0
_REPEAT = 2.0  # the least that an odd turn costs


class Mention(IntEnum):
    """How a line uses a name, a line number or a word. Each new one makes a listing dearer."""

    READ = auto()
    SET = auto()
    FOR = auto()
    NEXT = auto()
    LINE = auto()
    JUMP = auto()
    WORD = auto()
    TURN = auto()


class Facts(NamedTuple):
    """What one line says by itself. `fault` is the offset and the cause of its first fault."""

    cost: float
    number: int | None
    mentions: tuple[tuple[str, Mention], ...]
    fault: tuple[int, str] | None


@lru_cache(8192)
def facts_of(text: str, dialect: str) -> Facts:
    if head := _NUMBER.match(text):
        number, start = int(head[0]), head.end()
        body = _body_facts(text[start:], dialect)
        cost = body.cost + oddities.of_number(head[0], text[start : start + 1])
        fault = body.fault and (body.fault[0] + start, body.fault[1])
        return Facts(cost, number, (*body.mentions, (str(number), Mention.LINE)), fault)
    # A misread number must not hide how well the rest of the line reads.
    first, blank, rest = text.partition(" ")
    body = _body_facts(blank + rest if blank and len(first) <= 5 else text, dialect)
    return Facts(body.cost + _LOST_NUMBER, None, body.mentions, (0, "it has no line number"))


def _body_facts(text: str, dialect: str) -> Facts:
    cost, mentions, rows = 0.0, [], []
    for row in map(normalise, text.split("\n")):
        code = ""
        for part, start, end in parts(row):
            if part == "code":
                code += row[start:end]
                continue
            code += " " * (end - start)
            cost += oddities.of_text(row, part, start, end)
            turns = oddities.turns_of(row[start:end], part)
            mentions += [(f"odd {turn}", Mention.TURN) for turn, _ in turns]
            mentions += [(f'"{word}', Mention.WORD) for word in WORD.findall(row, start, end)]
            mentions += [(sign, Mention.WORD) for sign in RARE_SIGN.findall(row, start, end)]
        rows.append(code)
    facts = _code_facts("\n".join(rows), dialect)
    return Facts(cost + facts.cost, None, (*mentions, *facts.mentions), facts.fault)


def _code_facts(code: str, dialect: str) -> Facts:
    """The facts of a line whose strings, comments and DATA are blanked out."""
    cost, fault, start = 2.0 * code.count("::"), None, 0
    mentions: list[tuple[str, Mention]] = []
    # A change seldom touches more than one statement, and the others are in the cache.
    for piece in code.split(":"):
        facts = _piece_facts(piece, dialect)
        cost += facts.cost
        mentions += facts.mentions
        if facts.fault and not fault:
            fault = facts.fault[0] + start, facts.fault[1]
        start += len(piece) + 1
    return Facts(cost, None, tuple(mentions), fault)


@lru_cache(8192)
def _piece_facts(code: str, dialect: str) -> Facts:
    cost, fault = oddities.of_code(code), None
    mentions = [(f" {word}", Mention.WORD) for word in WORD.findall(code) if not word.isdigit()]
    statements = parse_line(code, dialect)
    ends = [statement.column for statement in statements[1:]] + [len(code)]
    for statement, end in zip(statements, ends, strict=False):
        if problem := statement.problem:
            fault = fault or (problem.column, problem.reason)
            # A fault that comes later is nearer to being mended.
            cost += FAULT + 0.2 * min(len(code[problem.column : end].strip()), 15)
            # Running two faulty statements into one must not pass for a repair.
            cost += FAULT * code.count(";", problem.column + 1, end)
            # Nor may a fault gain by hiding the statement's names, or the odd items of a DATA.
            if _DATA.match(code, statement.column):
                cost += oddities.of_text(code, "data", statement.column + 5, end)
            names = _NAME.findall(code[statement.column : end].upper())
            mentions += [(f"variable {name}", Mention.READ) for name in names]
            continue
        cost += oddities.of_statement(statement.node, code[statement.column : end])
        mentions += _mentions(statement)
    return Facts(cost, None, tuple(mentions), fault)


def _mentions(statement: t.Statement) -> Iterable[tuple[str, Mention]]:
    node = statement.node
    for use in uses_in(statement):
        name = f"{use.space} {use.name}"
        if isinstance(node, t.Next):
            yield name, Mention.NEXT
        else:
            yield name, Mention.READ if use.role is Role.READ else Mention.SET
    if isinstance(node, t.For):
        yield f"variable {node.counter.name}", Mention.FOR
    for target in targets_of(node):
        if isinstance(target.place, int):
            yield str(target.place), Mention.JUMP


class Sense:
    """The cost of a whole listing, kept up to date as its lines change."""

    def __init__(self, texts: list[str], dialect: str) -> None:
        self.dialect = dialect
        self.facts = [facts_of(text, dialect) for text in texts]
        self._counts = Counter(each for facts in self.facts for each in facts.mentions)

    def change(self, at: int, facts: Facts) -> float:
        """Give a line other facts, and return what that adds to the cost."""
        old = self.facts[at]
        moved = Counter(facts.mentions)
        moved.subtract(old.mentions)
        names = {name for (name, _), count in moved.items() if count}
        before = old.cost + self._disorder(at) + sum(map(self._name_cost, names))
        self.facts[at] = facts
        self._counts.update(moved)
        return facts.cost + self._disorder(at) + sum(map(self._name_cost, names)) - before

    def _disorder(self, at: int) -> float:
        numbers = [facts.number for facts in self.facts[max(at - 1, 0) : at + 2]]
        return 7.0 * sum(a >= b for a, b in pairwise(n for n in numbers if n is not None))

    def _name_cost(self, name: str) -> float:
        """For what the listing as a whole does with a name, a line number or a word."""
        read, given, opened, closed, lines, jumps, words, turns = (
            self._counts[name, each] for each in Mention
        )
        if turns:
            # Its line pays for each, but an author's habit is hardly odder for being repeated.
            return -_REPEAT * (turns - 1)
        if words:
            # By its length, or two words would gain by being run together.
            spelled = 0.5 if name[1:].isdigit() else min(0.2 * len(name), 2.5)
            return 2.0 if RARE_SIGN.match(name) else spelled
        if lines or jumps:
            return 4.0 * (not lines)
        if not (read or given or closed):
            return 0.0
        return 1.0 + 4 * (not given) + 1.5 * (not read) + 5 * (closed > 0 and not opened)
