"""Arrays with the wrong number of subscripts, and functions with the wrong number of values."""

from collections import Counter
from collections.abc import Iterator

from asprinted.checks.findings import Finding
from asprinted.checks.names import Name, Site
from asprinted.syntax import tree as t


def check_counts(names: list[Name]) -> Iterator[Finding]:
    for name in names:
        sites = [site for site in name.sites if site.use.arguments is not None]
        if name.space == "array" and sites:
            declared = [site for site in sites if site.use.role == "declare"]
            yield from _counts(sites, declared, "subscript")
            if len(declared) == 1 and not name.has("any"):
                yield from _bounds(sites, declared[0])
        elif name.space == "function" and name.has("set"):
            yield from _counts(sites, [site for site in sites if site.use.role == "set"], "value")


def _count(site: Site) -> int:
    return len(site.use.arguments or ())


def _counts(sites: list[Site], declared: list[Site], noun: str) -> Iterator[Finding]:
    """With no DIM to go by, the commonest count is taken to be the right one."""
    usual = Counter(map(_count, sites)).most_common(1)[0][0]
    model = declared[0] if declared else next(site for site in sites if _count(site) == usual)
    allowed = {_count(site) for site in declared or [model]}
    for site in sites:
        if (count := _count(site)) not in allowed:
            name = "FN" * (site.use.space == "function") + site.use.name
            message = (
                f"{name} has {count} {noun}{'s' * (count != 1)} here, "
                f"and {_count(model)} in line {model.line.number}"
            )
            yield site.line.finding(site.use.column, "error", f"{noun}-count", message)


def _bounds(sites: list[Site], declared: Site) -> Iterator[Finding]:
    bounds = [_whole(bound) for bound in declared.use.arguments or ()]
    for site in sites:
        for subscript, bound in zip(map(_whole, site.use.arguments or ()), bounds, strict=False):
            if subscript is not None and bound is not None and subscript > bound:
                message = (
                    f"the subscript {subscript} is above the bound {bound} "
                    f"that line {declared.line.number} gives {site.use.name}"
                )
                yield site.line.finding(site.use.column, "error", "subscript-range", message)


def _whole(node: t.Expr) -> int | None:
    whole = isinstance(node, t.Number) and node.text.isdigit() and len(node.text) < 10
    return int(node.text) if whole and isinstance(node, t.Number) else None
