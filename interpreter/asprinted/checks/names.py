"""Names that are read but never set, and names that look like a misreading of another word."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from asprinted.checks.findings import Finding, Severity, shown
from asprinted.checks.line import Line
from asprinted.checks.lookalikes import WORD, as_number, respell, shape
from asprinted.checks.mending import Mender
from asprinted.checks.program import Program
from asprinted.checks.uses import Role, Space, Use

_NEVER_SET: dict[Space, tuple[Severity, str, str]] = {
    "variable": ("warning", "unset-variable", "{} is read but never set"),
    "array": ("warning", "unset-variable", "the array {} is read but never set"),
    "function": ("error", "undefined-function", "there is no DEF FN{}"),
    "label": ("error", "missing-line", "there is no label *{}"),
}
_MOST_REPAIRS = 4  # a name that stands more often than this was meant


class Site(NamedTuple):
    """A use of a name in the statement with the index `at`."""

    at: int
    line: Line
    use: Use

    @property
    def word(self) -> tuple[int, str]:
        """Where the name starts, and its spelling in the listing, without its mark."""
        name = self.use.name.rstrip("$%!#")
        start = self.use.column
        if self.use.space in ("function", "label"):
            pattern = re.compile(rf"(?:FN|\*) *({re.escape(name)})", re.IGNORECASE)
            found = pattern.search(self.line.text, max(start - 2, 0))
            start = found.start(1) if found else start
        return start, self.line.text[start : start + len(name)]


class Name(NamedTuple):
    space: Space
    key: str
    sites: list[Site]

    def has(self, *roles: Role) -> bool:
        return any(site.use.role in roles for site in self.sites)

    @property
    def unset(self) -> bool:
        return not self.has("set", "any")

    @property
    def unread(self) -> bool:
        return not self.has("read", "any")


def collect_names(program: Program) -> list[Name]:
    sites: dict[tuple[Space, str], list[Site]] = defaultdict(list)
    for at, step in enumerate(program.steps):
        for use in step.uses:
            key = use.name + " " if use.space == "label" else program.key(use.name)
            sites[use.space, key].append(Site(at, step.line, use))
    return [Name(space, key, found) for (space, key), found in sites.items()]


def lookalike(site: Site, word: str, severity: Severity, reason: str) -> Finding:
    start, _ = site.word
    repair = site.line.respelling(start, word, reason)
    return site.line.finding(start, severity, "lookalike", reason, repair)


def check_names(program: Program, names: list[Name], mender: Mender) -> Iterator[Finding]:
    twins: dict[tuple[Space, str], list[Name]] = defaultdict(list)
    for name in names:
        twins[name.space, shape(name.key)].append(name)
    spellings = [site.word[1] for name in names for site in name.sites if site.use.role != "any"]
    small = sum(re.search("[a-z]", word) is not None for word in spellings)
    capitals = small <= max(2, len(spellings) // 50)
    for name in names:
        others = [
            other
            for other in twins[name.space, shape(name.key)][:8]
            if other is not name
            and not (name.unset and other.unset)
            and _confusable(name, other, any_case=not capitals)
        ]
        found = list(_small_letters(name, others, mender)) if capitals else []
        found = found or list(_misread(name, others, mender))
        yield from found
        if name.unset and name.has("read") and not any(f.repair for f in found):
            site = next(site for site in name.sites if site.use.role == "read")
            severity, code, message = _NEVER_SET[name.space]
            message = message.format(site.use.name)
            for other in others[:1]:
                first = other.sites[0]
                message += f", and looks like {first.use.name} in line {first.line.number}"
            severity = "warning" if program.borrows else severity
            yield site.line.finding(site.use.column, severity, code, message)
        if name.space == "label":
            for site in [site for site in name.sites if site.use.role == "set"][1:]:
                message = f"the label *{site.use.name} is defined twice"
                yield site.line.finding(site.use.column, "error", "repeated-label", message)


def _confusable(name: Name, other: Name, *, any_case: bool) -> bool:
    pairs = ((name, other), (other, name))
    spellings = ((site.word[1], b.key[:-1]) for a, b in pairs for site in a.sites[:_MOST_REPAIRS])
    return any(respell(word, meant, any_case=any_case) for word, meant in spellings)


def _small_letters(name: Name, twins: list[Name], mender: Mender) -> Iterator[Finding]:
    """BASIC reads `l` as L, but in a listing in capitals it was a 1 or an I."""
    for site in name.sites:
        word = site.word[1]
        if site.use.role != "any" and re.fullmatch("[^a-z]*[los][^a-z]*", word):
            readings = _readings(site, twins, mender)
            if readings or len(name.sites) == 1:
                reason = f"{shown(word)} has a small letter, in a listing whose names are capitals"
                if readings:
                    yield lookalike(site, readings[0], "error", reason)
                else:
                    yield site.line.finding(site.word[0], "warning", "lookalike", reason)


def _misread(name: Name, twins: list[Name], mender: Mender) -> Iterator[Finding]:
    if len(name.sites) > _MOST_REPAIRS or not (name.unset or name.unread) or name.has("any"):
        return
    state = "read but never set" if name.unset else "set but never read"
    # Of two names that look alike, the rarer is the misreading.
    if any(_weight(twin) < _weight(name) and twin.unread for twin in twins):
        return
    rivals = [twin for twin in twins if _weight(twin) >= _weight(name)]
    for site in name.sites:
        word = site.word[1]
        if readings := _readings(site, rivals, mender):
            reading = readings[0]
            reason = f"{word} is {state}, and looks like {reading}"
            # B or S1 is a likely name, and O is not. An idle name does no harm.
            sure = not reading.isdigit() or re.search("[Ool]|^I0", word) is not None
            sure = sure if name.unset else any(twin.unset for twin in twins)
            severity: Severity = "error" if sure else "warning"
            if any(_weight(twin) == _weight(name) and _yields(twin, name) for twin in rivals):
                finding = site.line.finding(site.word[0], severity, "lookalike", reason)
            else:
                finding = lookalike(site, reading, severity, reason)
            yield finding._replace(code=_NEVER_SET[name.space][1]) if name.unset else finding
        elif len(name.sites) == 1 and name.unread and re.search("[A-Z][0158][A-Z]", word):
            reason = f"{site.use.name} is never read, and has a digit among its letters"
            yield site.line.finding(site.word[0], "warning", "lookalike", reason)


def _yields(one: Name, other: Name) -> bool:
    """Of two that are equally likely, only the later is respelt, or they would just swap."""
    return (one.unset or one.unread) and one.sites[0].at > other.sites[0].at


def _weight(name: Name) -> tuple[int, int]:
    """How likely a name is to be as printed: by its count, then by having no digit in its midst."""
    return len(name.sites), -len(re.findall(r"\d[A-Z]|^L\W$", name.key))


def _readings(site: Site, twins: list[Name], mender: Mender) -> list[str]:
    """What else the name may be, the likeliest first: a keyword, another name or a number."""
    start, word = site.word
    text = site.line.text
    ranked = sorted(twins, key=lambda twin: -len(twin.sites))
    named = [respell(word, twin.key[:-1], any_case=True) for twin in ranked]
    whole = WORD.match(text, start)
    others: list[str | None] = []
    if site.use.role != "declare" and site.use.space != "label" and whole and whole[0] == word:
        named, others = [*mender.keywords.like(word), *named], [as_number(word)]
    # `l` is a 1 as a start, a step or a bound, and an I as a subscript or a factor.
    before, after = text[:start].rstrip()[-1:], text[start + 1 :].lstrip()[:1]
    subscript = before in "(," and after in tuple("),-+")
    constant = len(word) == 1 and before in "=+-<>(,Oo" and not subscript and after != "*"
    readings = [*others, *named] if constant else [*named, *others]
    trials = ((each, text[:start] + each + text[start + len(word) :]) for each in readings if each)
    return [each for each, trial in trials if mender.allows(trial, text)]
