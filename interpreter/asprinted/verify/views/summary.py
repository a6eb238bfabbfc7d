"""A report on one screen: the headline figures, the failures and the totals."""

import math
from collections.abc import Iterator

from asprinted.verify.results.report import CaseReport, QuantityReport, Report
from asprinted.verify.results.verdicts import describe_mismatch
from asprinted.verify.views.layout import WIDTH, Layout, painted
from asprinted.verify.views.rows import calibration, fitted, notable_index, quantity_rows, shape_of
from asprinted.verify.views.table import case_heading, case_notes
from asprinted.verify.views.totals import totals

MOST_LINES = 80

_MOST_CASES = 12
_MOST_FAILURE_LINES = 20
_ELEMENTS = 4
_MORE = "Without --summary, verify shows every row, misprint and assumption."


def _elements(quantity: QuantityReport) -> list[int]:
    """The first few, and the one that agrees least."""
    size = math.prod(shape_of(quantity))
    return sorted({*range(min(size, _ELEMENTS)), notable_index(quantity, shape_of(quantity))})


def _headlines(case: CaseReport, page: Layout, needed: set[str]) -> Iterator[str]:
    """The rows in which all the `needed` witnesses have a value."""
    page = fitted(case, page, errata=False)
    yield from case_heading(case, page)
    for example in case.examples:
        quantities = [q for q in example.quantities if needed <= q.values.keys()]
        if quantities:
            yield from page.wrap(f"{example.name}: {example.title}".removesuffix(": "), 0, 4)
        for quantity in quantities:
            verdict = painted(quantity.evidence)
            yield from quantity_rows(quantity, example, page, verdict, _elements(quantity))
            for remark in calibration(quantity):
                yield from page.wrap(f"- {remark}", 4)
    yield from case_notes(case, page)
    yield ""


def _figures(report: Report, page: Layout) -> list[str]:
    """An original beside its paper is the strongest evidence. Weaker rows are a fallback."""
    for needed in ({"paper", "original"}, {"paper"}, set[str]()):
        cases = [
            case
            for case in report.cases
            if any(needed <= q.values.keys() for e in case.examples for q in e.quantities)
        ]
        if cases:
            return [row for case in cases[:_MOST_CASES] for row in _headlines(case, page, needed)]
    return []


def _failures(case: CaseReport) -> Iterator[str]:
    yield from case.problems
    for example in case.examples:
        mismatches = [
            describe_mismatch(q.name, m) for q in example.quantities for m in q.mismatches
        ]
        yield from (f"{example.name}: {text}" for text in (*example.problems, *mismatches))
    for sweep in case.sweeps:
        if not sweep.ok:
            yield f"sweep {sweep.name} of the {sweep.witness} failed"


def _cut(rows: list[str], most: int) -> list[str]:
    return rows if len(rows) <= most else [*rows[: most - 2], "...", ""]


def render_summary(report: Report, width: int = WIDTH, *, colour: bool = False) -> str:
    """At most `MOST_LINES` lines, ending in a newline."""
    page = Layout(width, colour)
    failures = [
        row
        for case in report.cases
        for failure in _failures(case)
        for row in page.wrap(f"! {case.name}: {failure}", 0)
    ]
    end = _cut([*failures, ""], _MOST_FAILURE_LINES) if failures else []
    end += [_MORE, *totals(report, page, _MOST_CASES)]
    return "\n".join([*_cut(_figures(report, page), MOST_LINES - len(end)), *end]) + "\n"
