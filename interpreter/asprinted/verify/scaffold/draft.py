"""Work out a case's contents from a listing."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from asprinted.compiler.unit import Unit
from asprinted.dialects import dialect_named
from asprinted.source.listing import Listing, SourceLine
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.syntax.parser import parse_line
from asprinted.verify.scaffold.feed import Entry, Feeder
from asprinted.verify.scaffold.probe import Ask, Item, Probe, Subject
from asprinted.verify.scaffold.replies import Reply
from asprinted.verify.scaffold.results import Quantity, quantities
from asprinted.verify.scaffold.search import best_run
from asprinted.verify.scaffold.survey import Survey, places
from asprinted.verify.scaffold.texts import Draft
from asprinted.verify.views.layout import harmless

_MOST_NOTED = 200


def _sound_part(line: SourceLine, family: str) -> SourceLine:
    """A line up to its first syntax error, so that the questions beyond it are learnt too."""
    for statement in parse_line(line.text, family):
        if statement.problem:
            return line._replace(text=f"{line.text[: statement.column]} REM")
    return line


def survey_of(listing: Listing, dialect: str) -> Survey:
    rules = dialect_named(dialect)
    lines = [_sound_part(line, rules.family) for line in listing.lines]
    return Survey(Outline(lines, rules))


def _title(listing: Listing, name: str) -> str:
    for line in listing.lines[:5]:
        remark = re.match(r"\s*(?:REM|'|/)(.*)", line.text, re.IGNORECASE)
        words = harmless(remark[1].strip(" 　*=-#+_~")) if remark else ""
        if any(character.isalpha() for character in words):
            return words[:120]
    return name


def _unasked(probe: Probe) -> list[str]:
    asked, survey = {ask.position for ask in probe.asks}, probe.survey
    return [
        f"{', '.join(place.name for place in places(node))}, line {survey.line(at)}: "
        f"{survey.prompt(at)}".removesuffix(": ")
        for at, node in survey.nodes.items()
        if isinstance(node, t.Input) and node.file is None and at not in asked
    ]


def _unread(survey: Survey, chosen: Sequence[Quantity]) -> list[str]:
    read = {re.sub(r"\(.*", "()", q.entry) for q in chosen if isinstance(q.entry, str)}
    return [name for name in survey.computed if name not in read and "$" not in name]


def _spare(feeder: Feeder, texts: Sequence[str]) -> list[Entry]:
    """Values of the user's that the run did not get to. They are kept, in their order."""
    entries = feeder.entries([Ask(0, [Item(Reply(text, True))]) for text in texts])
    return [entry._replace(origin="") for entry in entries]


def draft_case(
    listing: Listing,
    dialect: str,
    keys: dict[str, Any],
    files: Mapping[str, Path],
    answers: Sequence[str] | None,
    data: Sequence[str] | None,
) -> Draft:
    """`keys` name the listing's files. Where `answers` or `data` is None, they are made up."""
    survey = survey_of(listing, dialect)
    unit = Unit(listing.name, survey.outline, listing.charset)
    probe = best_run(Subject(unit, survey, files, answers, data))
    feeder = Feeder(survey)
    asked = [*feeder.entries(probe.asks), *_spare(feeder, list(probe.unused))]
    read = [*feeder.entries(probe.reads, "READ"), *_spare(feeder, (data or [])[len(probe.reads) :])]
    chosen, missed = quantities(probe, listing.text())
    return Draft(
        title=_title(listing, keys["file"]),
        keys={**keys, "cont": probe.plan.cont, "loops": probe.looped},
        answers=asked,
        data=read,
        inputs=list(feeder.inputs.values()),
        quantities=chosen,
        invented=bool((probe.asks and answers is None) or (probe.reads and data is None)),
        draws=survey.draws(),
        unasked=_unasked(probe)[:_MOST_NOTED],
        missed=missed[:_MOST_NOTED],
        unread=_unread(survey, chosen)[:_MOST_NOTED],
    )
