"""Translate the listing of a case into the case's port."""

import os
from dataclasses import replace

import numpy as np

from asprinted import loading
from asprinted.compiler.unit import Unit
from asprinted.dialects import dialect_named
from asprinted.errors import InputError
from asprinted.translate.port import editing
from asprinted.translate.port.function import Parameter, write_port
from asprinted.translate.program import model as m
from asprinted.translate.program.building import Options
from asprinted.translate.script import Translation, read_program, room_to_nest, title_of
from asprinted.translate.writing.strings import quote
from asprinted.verify.case.catalog import paper_folders
from asprinted.verify.case.inputs import Inputs
from asprinted.verify.case.model import ROLES, Case, Example, Listing
from asprinted.verify.engine import TIMEOUT
from asprinted.verify.listings.sources import prepare
from asprinted.verify.originals.papers import Papers
from asprinted.verify.originals.stand_in import load_recorded
from asprinted.verify.sweeps.trials import drawn_inputs
from asprinted.verify.translated.binding import bind_answers, bind_data
from asprinted.verify.translated.feeds import Pieces
from asprinted.verify.translated.results import Results
from asprinted.verify.translated.watching import Sample, watch

CAVEAT = (
    "This port does what the listing does, faults and all. "
    "Their agreement checks the translation, not the paper's method."
)
_DRAWS = 6  # from each sweep, to show more of the listing than the examples do
_SEED = 0
_ENOUGH = 100_000  # statements watched, after which no further draw is run


def translate_case(
    case: Case,
    *,
    papers: str | os.PathLike[str] | None = None,
    example: str | None = None,
    timeout: float = TIMEOUT,
) -> Translation:
    """The text of a file with the function `port`.

    It is made from the original if there is one, as most examples, or the named one, run it.
    Raises `UntranslatableError` for what is in the listing, and `InputError` for the case.
    """
    role, listing = _choose(case, example)
    every = [*case.examples, *(sweep.base for sweep in case.sweeps)]
    served = [each for each in every if _runs_alike(each.listings.get(role), listing)]
    given = [each.inputs for each in served if each in case.examples]
    sweeps = [sweep for sweep in case.sweeps if sweep.base in served]
    inputs = given + [drawn_inputs(sweep, _SEED, n) for n in range(_DRAWS) for sweep in sweeps]
    text, dialect_name, _ = _load(case, role, listing, papers)
    dialect = dialect_named(dialect_name)
    known = {name: value for each in reversed(inputs) for name, value in each.items()}
    answers, data = Pieces(listing.answers, known), Pieces(listing.data, known)
    with room_to_nest(text):
        options = Options(listing.cont, data.as_list() if listing.data else None)
        program = read_program(text, dialect, options)
        unit = Unit.of(text, dialect)
        samples: list[Sample] = []
        for each in inputs:
            if len(samples) < len(given) or sum(s.statements for s in samples) < _ENOUGH:
                samples.append(watch(unit, program.flow, listing, each, timeout))
        samples = [sample for sample in samples if not sample.refused]
        if not samples:
            raise InputError(f"{case.name}: the listing runs to its end on none of the examples")
        editing.split_questions(program)
        results = Results(program, samples)
        values = tuple((name, results.value(name, each)) for name, each in listing.read.items())
        refusals = [words for each in served for words in each.listings[role].refuses]
        editing.silence(program, results.kept, refusals)
        if listing.data:
            bind_data(program, data, samples)
        bind_answers(program, answers, samples, loops=listing.loops)
        editing.end_with(program, m.End(values))
        left_out = dict.fromkeys(each.name for each in every if each not in served)
        closing = (
            "# verify reads these: the listing that this came from, and what it cannot run.\n"
            f"port.translated_from = {quote(role)}\n"
            f"port.left_out = [{', '.join(quote(name).text for name in left_out)}]"
        )
        about = [f"{case.title.removesuffix('.')}.", title_of(text, dialect), CAVEAT]
        return write_port(program, _parameters(inputs), about, closing)


def _choose(case: Case, name: str | None) -> tuple[str, Listing]:
    examples: list[Example] = [each for each in case.examples if name in (None, each.name)]
    if not examples:
        known = ", ".join(repr(each.name) for each in case.examples)
        raise InputError(f"{case.name}: there is no example {name!r}, only {known}")
    for role in ROLES:
        listings = [example.listings[role] for example in examples if role in example.listings]
        if listings:
            return role, max(listings, key=lambda one: sum(_runs_alike(o, one) for o in listings))
    raise InputError(f"{case.name}: no listing runs on {repr(name) if name else 'any example'}")


def _runs_alike(one: Listing | None, other: Listing) -> bool:
    return one is not None and vars(replace(one, refuses=())) == vars(replace(other, refuses=()))


def _load(
    case: Case, role: str, listing: Listing, papers: str | os.PathLike[str] | None
) -> loading.Loaded:
    library = Papers(paper_folders(papers))
    prepared = prepare(case, role, listing, library, load_recorded(case.folder))
    source = prepared.source
    if source is None:
        cause = prepared.damage or "the paper was not found. Name its folder with --papers"
        raise InputError(f"{case.name}: there is no listing to translate: {cause}")
    name = source.name if listing.file else "The paper's listing"
    return loading.Source(source.content, name, source.encoding).open(source.dialect, source.errata)


def _parameters(inputs: list[Inputs]) -> list[Parameter]:
    names = dict.fromkeys(name for each in inputs for name in each)
    return [
        Parameter(
            name,
            is_array=any(isinstance(each.get(name), np.ndarray) for each in inputs),
            is_optional=not all(name in each for each in inputs),
        )
        for name in names
    ]
