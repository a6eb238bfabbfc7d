"""Work out a case's contents from a listing."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from asprinted.compiler.unit import Unit
from asprinted.dialects import dialect_named
from asprinted.source.listing import Listing, SourceLine
from asprinted.syntax import tree as t
from asprinted.syntax.outline import Outline
from asprinted.syntax.parser import parse_line
from asprinted.verify.case.inputs import Inputs, expand
from asprinted.verify.scaffold.feed import Entry, Feeder, Input
from asprinted.verify.scaffold.probe import Ask, Item, Probe, Subject
from asprinted.verify.scaffold.ranges import draft_sweep
from asprinted.verify.scaffold.replies import Reply
from asprinted.verify.scaffold.results import Quantity, quantities, reads_as_well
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
    read = {re.sub(r"\(.*", "()", quantity.variable) for quantity in chosen}
    return [name for name in survey.computed if name not in read and "$" not in name]


def _spare(feeder: Feeder, texts: Sequence[str]) -> list[Entry]:
    """Values of the user's that the run did not get to. They are kept, in their order."""
    entries = feeder.entries([Ask(0, [Item(Reply(text, True))]) for text in texts])
    return [entry._replace(origin="") for entry in entries]


class _Feeds(NamedTuple):
    answers: list[Entry]
    data: list[Entry]
    inputs: list[Input]

    def splits_a_question(self) -> bool:
        sources = [(item.position, item.variable) for item in self.inputs if item.variable]
        return len(set(sources)) < len(sources)


def _feeds(probe: Probe) -> _Feeds:
    feeder, spare_data = Feeder(probe.survey), (probe.subject.data or [])[len(probe.reads) :]
    asked = [*feeder.entries(probe.asks), *_spare(feeder, list(probe.unused))]
    read = [*feeder.entries(probe.reads, "READ"), *_spare(feeder, spare_data)]
    return _Feeds(asked, read, list(feeder.inputs.values()))


def _first_round(probe: Probe) -> Probe | None:
    """Where the answers work through several problems, a run that quits after the first."""
    results = [probe.shown[at] for at in probe.survey.result_positions() & probe.shown.keys()]
    if probe.subject.answers is None or not results or not probe.ran:
        return None
    first_result = min(shown.first_step for shown in results)
    lines = [",".join(item.reply.text for item in ask.items) for ask in probe.asks]
    last = {ask.position: index for index, ask in enumerate(probe.asks)}
    for index, ask in enumerate(probe.asks):
        final = last[ask.position]
        quits = all(item.reply.fixed for item in probe.asks[final].items)
        if ask.step > first_result and index < final and quits and lines[index] != lines[final]:
            subject = probe.subject._replace(answers=lines[:index] + lines[final:])
            shorter = Probe(subject, probe.plan)
            if shorter.ran and not shorter.unused:
                return shorter
    return None


def _runs_alike(
    probe: Probe, feeds: _Feeds, chosen: Sequence[Quantity], text: str, inputs: Inputs
) -> bool:
    """Whether other inputs are all used, and give results that are read in the same way."""
    answers, data = (
        expand(tuple(tuple(entry.templates) for entry in entries), inputs)
        for entries in (feeds.answers, feeds.data)
    )
    other = Probe(probe.subject._replace(answers=answers, data=data or None), probe.plan)
    if not other.ran or other.looped != probe.looped or other.unused or data[len(other.reads) :]:
        return False
    return all(reads_as_well(quantity, probe, other, text) for quantity in chosen)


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
    shorter = _first_round(probe) if _feeds(probe).splits_a_question() else None
    probe = shorter or probe
    feeds = _feeds(probe)
    chosen, missed = quantities(probe, listing.text())
    runs = partial(_runs_alike, probe, feeds, chosen, listing.text())
    return Draft(
        title=_title(listing, keys["file"]),
        keys={**keys, "cont": probe.plan.cont, "loops": probe.looped},
        answers=feeds.answers,
        data=feeds.data,
        inputs=feeds.inputs,
        quantities=chosen,
        sweep=draft_sweep(survey, feeds.inputs, runs, asks_for_ever=probe.looped),
        shortened=shorter is not None,
        invented=bool((probe.asks and answers is None) or (probe.reads and data is None)),
        draws=survey.draws(),
        unasked=_unasked(probe)[:_MOST_NOTED],
        missed=missed[:_MOST_NOTED],
        unread=_unread(survey, chosen)[:_MOST_NOTED],
    )
