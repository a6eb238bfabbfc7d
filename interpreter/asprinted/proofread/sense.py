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
from asprinted.source.typography import normalise, parts
from asprinted.syntax import tree as t
from asprinted.syntax.parser import parse_line

FAULT = 9.0
_NUMBER = re.compile(r"[0-9]{1,5}(?![0-9])")
_NAME = re.compile(r"\b[A-Z][A-Z0-9]?\b[$%!#]?(?!\()")
_WORD = re.compile(r"[A-Za-z0-9]+")
# Each match costs what stands beside its pattern.
_ODD_CODE = (
    (re.compile(r"(?<![\w.])0\d|\d \d|\d\.\d*\."), 3.0),
    (re.compile(r"(?<![\d.])\.(?![\dA-Za-z])"), 8.0),
    (
        re.compile(
            r"(?<![A-Z0-9.&])\d+(?!THEN|TO|STEP|ELSE|AND|OR|GOTO|MOD|[ED][-+\d])[A-Z]", re.I
        ),
        4.0,
    ),
    (re.compile(r"[A-Z]\d+[A-Z]|[][!?]|&\d", re.I), 2.0),
    (re.compile(r"[-+*/^][+*/^]|;;"), 2.0),
    (re.compile(r"[^\0-~]"), 1.0),
    (re.compile(r'["$] *[*/^]|[-*/^] *"'), 6.0),
    (re.compile(r"\S'|(?:PRINT|INPUT|USING|[=;,(+]) *'", re.I), 5.0),
)
_ODD_TEXT = (
    (re.compile(r"[A-Za-z][0158]+[A-Za-z]|\d[OolI]+\d|[a-z][A-Z]|[A-Z]{2}l|\bl[A-Z]|\bl\b"), 3.5),
    (re.compile(r"\b[015]+[A-Za-z]{2}|[A-Za-z]{2}[015]\b|\d[Ool]+\b|\b[Ol]\d"), 2.5),
    (re.compile(r"[a-z][01]{2}|[a-z]{2}1"), 2.5),
    (re.compile(r"[|@`~{}]|[A-Za-z][!$][A-Za-z]"), 2.0),
    (re.compile(r"(?:^| )[.,](?![\d.#])|[A-Za-z]{2}[.,][A-Za-z]{2}"), 3.0),
    (re.compile(r"[ｦ-ﾟ][!-~][ｦ-ﾟ]|[!-~][ﾞﾟ]|[A-Za-z][ｦ-ﾟ]|[ｦ-ﾟ][A-Za-z]|[!-~][｡-･]"), 3.0),
    (re.compile(r"[ァ-ヶー][一－―力口二卜夕工](?![一-鿿])|(?<![一-鿿])[力口卜夕工][ァ-ヶー]"), 4.0),
    (re.compile(r"(?<![ァ-ヶー])[カロニトタエ](?![ァ-ヶー])|(?<![ァ-ヶ])ー"), 4.0),
    (re.compile(r"(?<![キシチニヒミリギジビピテデフヴ])[ャュョ]|(?<![ｷｼﾁﾆﾋﾐﾘﾃﾌﾞﾟ])[ｬｭｮ]"), 4.0),
    (re.compile(r"[ｦ-ﾟ]-|(?<![ｦ-ﾟ])ｰ"), 4.0),
    (re.compile(r"[キシチニヒミリギジビピ][ヤユヨ]|[ｷｼﾁﾆﾋﾐﾘ][ﾔﾕﾖ]"), 2.0),
)
_CODE_MARK = re.compile(r"""[;:"'$=*/]|\w[(,]\S""")


class Mention(IntEnum):
    READ = auto()
    SET = auto()
    FOR = auto()
    NEXT = auto()
    LINE = auto()
    JUMP = auto()
    WORD = auto()


class Facts(NamedTuple):
    """What one line says by itself. `fault` is the offset and the cause of its first fault."""

    cost: float
    number: int | None
    mentions: tuple[tuple[str, Mention], ...]
    fault: tuple[int, str] | None


@lru_cache(8192)
def facts_of(text: str, dialect: str) -> Facts:
    head = _NUMBER.match(text)
    # A misread number must not hide how well the rest of the line reads.
    first = text.split(" ", 1)[0]
    broken = not first.isdigit() and len(first) <= 5 and first != text and head is None
    start = head.end() if head else len(first) * broken
    cost, mentions, code = 0.0, [], []
    for row in text[start:].split("\n"):
        row = normalise(row)
        for part, low, high in parts(row):
            if part == "code":
                code.append(row[low:high])
                continue
            code.append(" " * (high - low))
            cost += _text_cost(row[low:high], part) + 4 * (part == "string" and high == len(row))
            if row[low - 1 : low] == "'" and row[: low - 1].strip():
                # Code must not become cheap by being taken for a comment.
                cost += 3 + 1.5 * len(_CODE_MARK.findall(row, low, high))
            if part == "string" and row[low - 1] == "|" and row[low:high].isascii():
                cost += 6 + 0.5 * len(row[low:high].strip())  # Bars were for strings of kanji.
            mentions += [(f'"{word}', Mention.WORD) for word in _WORD.findall(row[low:high])]
        code.append("\n")
    body = _code_facts("".join(code[:-1]), dialect)
    fault = body.fault and (body.fault[0] + start, body.fault[1])
    if head is None:
        return Facts(
            cost + body.cost + 12, None, (*mentions, *body.mentions), (0, "it has no line number")
        )
    number = int(head[0])
    cost += (
        1.5 * (number % 5 != 0) + 4 * head[0].startswith("0") + 3 * (text[start:][:1].strip() != "")
    )
    mentions.append((str(number), Mention.LINE))
    return Facts(cost + body.cost, number, (*mentions, *body.mentions), fault)


def _text_cost(text: str, part: str) -> float:
    cost = sum(weight * len(pattern.findall(text)) for pattern, weight in _ODD_TEXT)
    if part == "data":
        cost += 2 * len(re.findall(r"\d\.\d*\.|\d[A-CF-Z]|[;']", text))
    return cost + abs(text.count("(") - text.count(")"))


def _code_facts(code: str, dialect: str) -> Facts:
    """The facts of a line whose strings, comments and DATA are blanked out."""
    cost, mentions, fault, start = 2.0 * code.count("::"), [], None, 0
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
    cost = sum(weight * len(pattern.findall(code)) for pattern, weight in _ODD_CODE)
    cost += 2 * abs(code.count("(") - code.count(")"))
    if not re.search("PRINT|INPUT|WRITE|\\?", code, re.IGNORECASE):
        cost += 5 * code.count(";")
    mentions = []
    for word in _WORD.findall(code):
        if not (word.isupper() or word.islower() or word.istitle() or word.isdigit()):
            cost += 3
        cost += 3 * (re.match(r"l\d|O\d*0", word) is not None)
        if not word.isdigit():
            mentions.append((f" {word}", Mention.WORD))
    fault = None
    statements = parse_line(code, dialect)
    ends = [statement.column for statement in statements[1:]] + [len(code)]
    for statement, end in zip(statements, ends, strict=False):
        if problem := statement.problem:
            fault = fault or (problem.column, problem.reason)
            # A fault that comes later is nearer to being mended.
            cost += FAULT + 0.2 * min(len(code[problem.column : end].strip()), 15)
            # Running two faulty statements into one must not pass for a repair.
            cost += FAULT * code.count(";", problem.column + 1, end)
            # Nor may a fault gain by hiding the statement's names.
            names = _NAME.findall(code[statement.column : end].upper())
            mentions += [(f"variable {name}", Mention.READ) for name in names]
            continue
        cost += _oddity(statement.node, code[statement.column : end])
        mentions += _mentions(statement)
    return Facts(cost, None, tuple(mentions), fault)


def _oddity(node: t.Node, code: str) -> float:
    """The grammar allows much that nobody writes."""
    cost = 0.0
    if isinstance(node, t.Print):
        cost += 3 * len(re.findall(r"[\w)$] +\w|\)\w", re.sub(r"(?i)L?PRINT|USING|MOD", ";", code)))
        cost += 1.5 * len(re.findall(r'[\w)$]" *"|" *"\w', re.sub(r"(?i)L?PRINT|USING", ";", code)))
    if isinstance(node, t.If | t.While):
        return cost + 2 * (re.search("[<=>]", code) is None)
    if isinstance(node, t.Print | t.Let | t.For):
        allowed = not isinstance(node, t.Print)
        cost += 4 * max(len(re.findall("[<=>]+", code)) - allowed, 0)
    return cost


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
        read, given, opened, closed, lines, jumps, words = (
            self._counts[name, each] for each in Mention
        )
        if words:
            return 0.5
        if lines or jumps:
            return 4.0 * (not lines)
        if not (read or given or closed):
            return 0.0
        return 1.0 + 4 * (not given) + 1.5 * (not read) + 5 * (closed > 0 and not opened)
