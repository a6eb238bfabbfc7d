"""What is odd about a line that parses. An odd reading is less likely to be the printed one."""

import re
from itertools import pairwise

from asprinted.checks.lexicon import WORD, Lexicon
from asprinted.checks.parsing import Parsed
from asprinted.checks.quotes import code_in_strings
from asprinted.flow.uses import Role, Space, Use, targets_of
from asprinted.source.lookalikes import RARE
from asprinted.syntax import tree as t

ODD = 3.0  # the cost of a strange name, or of something that few programs do
_RELATIONS = frozenset({"=", "<", ">", "<=", ">=", "<>"})


def oddness(parsed: Parsed, lexicon: Lexicon) -> float:
    """0 for a plain line."""
    odd = len({use.name for use in strange_names(parsed, lexicon)})
    odd += len(_missing_targets(parsed, lexicon))
    odd += sum(_oddities(statement.node) for statement in parsed.statements)
    # An apostrophe that touches a word or a quote is seldom meant to start a comment.
    comments = [span.start for span in parsed.spans if span.kind == "comment"]
    odd += sum(bool(re.search('[A-Za-z"]$', parsed.text[:start])) for start in comments)
    return ODD * odd + RARE * (len(parsed.doubts) + code_in_strings(parsed, lexicon))


def is_implausible(reading: Parsed, original: Parsed, lexicon: Lexicon) -> bool:
    """Whether a reading is odd, or sets a name that is new to the listing."""
    # A jump that missed before the edits says nothing against them.
    numbers = set(re.findall(r"(?<![^ ,])\d+(?![^ ,:])", original.text))
    excused = sum(str(place) in numbers for place in _missing_targets(reading, lexicon))
    if oddness(reading, lexicon) - ODD * excused >= ODD:
        return True
    if any(isinstance(statement.node, t.For | t.Next) for statement in reading.statements):
        return False
    added = {use.name for use in reading.uses if use.space is Space.VARIABLE}
    added -= {use.name for use in reading.uses if use.role is Role.READ}
    added -= {word.upper() for word in WORD.findall(original.code)}
    return any(not lexicon.lines[name.rstrip("!#")] for name in added)


def strange_names(parsed: Parsed, lexicon: Lexicon) -> list[Use]:
    """The names that a line reads, which the listing neither sets nor keeps using."""
    own = {use.name for use in parsed.uses if use.role is not Role.READ}
    unset = (use for use in parsed.uses if not (use.name in own or lexicon.is_set(use)))
    return [use for use in unset if lexicon.lines[use.name] < 2 or lexicon.keywords.like(use.name)]


def _missing_targets(parsed: Parsed, lexicon: Lexicon) -> list[int]:
    places = (target.place for each in parsed.statements for target in targets_of(each.node))
    return [place for place in places if isinstance(place, int) and place not in lexicon.numbers]


def _oddities(node: t.Node) -> int:
    count = 0
    if isinstance(node, t.For) and isinstance(node.start, t.Variable):
        count += node.start.name == node.counter.name
    if isinstance(node, t.Print):
        values = [not isinstance(item, t.String | t.Spacing) for item in node.items]
        count += sum(map(all, pairwise(values)))
    if isinstance(node, t.Let | t.Print | t.For):
        # A comparison as a value is more often a bracket or a sign that was misread.
        operators = (part.operator for part in t.walk(node) if isinstance(part, t.Binary))
        count += sum(operator in _RELATIONS for operator in operators)
    return count
