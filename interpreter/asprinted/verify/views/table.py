"""A whole report as text. Long arrays show one element; JSON has them all."""

import math
from collections.abc import Iterable, Iterator

from asprinted.verify.results.evidence import Evidence
from asprinted.verify.results.report import PAPER_ABSENT, CaseReport, ExampleReport, Report, Status
from asprinted.verify.results.verdicts import describe_mismatch
from asprinted.verify.views import rows
from asprinted.verify.views.layout import WIDTH, Layout, painted
from asprinted.verify.views.sweeps import sweep_rows
from asprinted.verify.views.totals import totals

_SHOWN_WHOLE = 4


def _example(example: ExampleReport, page: Layout) -> Iterator[str]:
    yield from page.wrap(f"{example.name}: {example.title}".removesuffix(": "), 0, 4)
    for quantity in example.quantities:
        shape = rows.shape_of(quantity)
        size = math.prod(shape)
        whole = size == 1 or (size <= _SHOWN_WHOLE and "paper" in quantity.values)
        indices = range(size) if whole else [rows.notable_index(quantity, shape)]
        verdict = painted(quantity.evidence, rows.wording(quantity))
        yield from rows.quantity_rows(quantity, example, page, verdict, indices)
        for mismatch in quantity.mismatches:
            yield from page.wrap(f"! {describe_mismatch(quantity.name, mismatch)}", 4)
        for remark in rows.remarks(quantity, example):
            yield from page.wrap(f"- {remark}", 4)
    if example.refused and example.evidence:
        words = {Status.ABSENT: "not run", Status.RECORDED: "ran*"}
        cells = {who: words.get(run.status, run.status) for who, run in example.runs.items()}
        yield from page.row("refusal", "", cells, painted(example.evidence))
        yield from page.wrap(f"- {example.refused}", 4)
    for problem in example.problems:
        yield from page.wrap(f"! {problem}")


def _listed(heading: str, items: Iterable[str], page: Layout) -> list[str]:
    lines = [line for item in items for line in page.wrap(f"- {item}")]
    return [heading, *lines] if lines else []


def case_heading(case: CaseReport, page: Layout) -> list[str]:
    rule = "=" * page.width
    return [rule, *page.wrap(f"{case.title} ({case.name})", 0), rule, *page.heads()]


def case_notes(case: CaseReport, page: Layout) -> list[str]:
    """The totals say once that a paper is absent, so that note is left out."""
    return [line for note in case.notes if note != PAPER_ABSENT for line in page.wrap(note, 0)]


def _case(case: CaseReport, page: Layout) -> Iterator[Iterable[str]]:
    """The case's paragraphs."""
    page = rows.fitted(case, page)
    yield case_heading(case, page)
    yield from (_example(example, page) for example in case.examples)
    yield from (sweep_rows(sweep, page) for sweep in case.sweeps)
    if any(quantity.equal_to for example in case.examples for quantity in example.quantities):
        yield ["= The paper prints no figure, but says that two quantities are equal."]
    misprints = (f"{misprint.place}: {misprint.cause}" for misprint in case.misprints)
    yield _listed(f"Misprints, each counted as {Evidence.KNOWN}:", misprints, page)
    yield _listed("Assumed:", case.assumptions, page)
    problems = [line for problem in case.problems for line in page.wrap(f"! {problem}", 0)]
    yield case_notes(case, page) + problems


def render(report: Report, width: int = WIDTH, *, colour: bool = False) -> str:
    """The whole report, ending in a newline."""
    page = Layout(width, colour)
    blocks = [block for case in report.cases for block in _case(case, page)]
    paragraphs = ("\n".join(block) for block in (*blocks, totals(report, page)))
    return "\n\n".join(filter(None, paragraphs)) + "\n"
