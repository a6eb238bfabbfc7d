"""Arrays with the wrong number of subscripts, and functions with the wrong number of values."""

from collections import Counter
from collections.abc import Iterator

from asprinted.checks.findings import Finding
from asprinted.checks.names import Mention, Name
from asprinted.flow.uses import Role, Space
from asprinted.syntax import tree as t


def check_counts(names: list[Name]) -> Iterator[Finding]:
    for name in names:
        mentions = [mention for mention in name.mentions if mention.use.arguments is not None]
        if name.space is Space.ARRAY and mentions:
            declared = [mention for mention in mentions if mention.use.role is Role.DECLARE]
            yield from _counts(mentions, declared, "subscript")
            if len(declared) == 1 and not (name.hidden or name.having(Role.ANY)):
                yield from _bounds(mentions, declared[0])
        elif name.space is Space.FUNCTION and name.having(Role.SET):
            yield from _counts(mentions, name.having(Role.SET), "value")


def _count(mention: Mention) -> int:
    return len(mention.use.arguments or ())


def _counts(mentions: list[Mention], declared: list[Mention], noun: str) -> Iterator[Finding]:
    """With no DIM to go by, the commonest count is taken to be the right one."""
    usual = Counter(map(_count, mentions)).most_common(1)[0][0]
    model = (
        declared[0]
        if declared
        else next(mention for mention in mentions if _count(mention) == usual)
    )
    allowed = {_count(mention) for mention in declared or [model]}
    for mention in mentions:
        if (count := _count(mention)) not in allowed:
            name = "FN" * (mention.use.space is Space.FUNCTION) + mention.use.name
            message = (
                f"{name} has {count} {noun}{'s' * (count != 1)} here, "
                f"and {_count(model)} in line {model.line.number}"
            )
            yield mention.line.error(mention.use.column, f"{noun}-count", message)


def _bounds(mentions: list[Mention], declared: Mention) -> Iterator[Finding]:
    bounds = [_whole(bound) for bound in declared.use.arguments or ()]
    for mention in mentions:
        for subscript, bound in zip(map(_whole, mention.use.arguments or ()), bounds, strict=False):
            if subscript is not None and bound is not None and subscript > bound:
                message = (
                    f"the subscript {subscript} is above the bound {bound} "
                    f"that line {declared.line.number} gives {mention.use.name}"
                )
                yield mention.line.error(mention.use.column, "subscript-range", message)


def _whole(node: t.Expr) -> int | None:
    whole = isinstance(node, t.Number) and node.text.isdigit() and len(node.text) < 10
    return int(node.text) if whole and isinstance(node, t.Number) else None
