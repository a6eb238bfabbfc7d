"""The end of a report: the counts of each case, and one last line that admits what is lacking."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.table import Column, Table
from rich.text import Text

from asprinted.verify.results.evidence import Evidence
from asprinted.verify.results.report import PAPER_ABSENT, CaseReport, Report, Status
from asprinted.verify.views.layout import Layout, harmless, painted

_SHORT_HEADS = {Evidence.KNOWN: "known", Evidence.OPEN: "open"}
_NAME_WIDTH = 14
_MOST_NAMED = 3
_MEANINGS = {
    Evidence.REPRODUCED: "reproduced: a printed figure or bound, to which nothing was fitted.",
    Evidence.CALIBRATED: "calibrated: an input or a tolerance was recovered from the figure.",
    Evidence.AGREES: "agrees: only listings and ports were compared, with no printed figure.",
    Evidence.KNOWN: "known: a difference or a misprint whose cause the case gives.",
    Evidence.OPEN: "open: a difference whose cause is not known.",
}


def original_status(case: CaseReport) -> str:
    statuses = {e.runs["original"].status for e in case.examples if "original" in e.runs}
    if not statuses:
        return "none"
    if Status.RECORDED in statuses:
        return "recorded*"
    if Status.ABSENT in statuses or (case.paper_absent and Status.RAN not in statuses):
        return "not run"
    return "ran"


def _sum(cases: Sequence[CaseReport]) -> Counter[Evidence]:
    return sum((case.counts for case in cases), Counter[Evidence]())


def _counts(report: Report, most_rows: int | None) -> Table:
    total = _sum(report.cases)
    shown = [kind for kind in Evidence if kind != Evidence.NOT_RUN or total[kind]]
    table = Table(
        Column("case", width=_NAME_WIDTH, no_wrap=True),
        Column("original", no_wrap=True),
        *(Column(_SHORT_HEADS.get(kind, kind), justify="right", no_wrap=True) for kind in shown),
        box=None,
        padding=(0, 1 if total[Evidence.NOT_RUN] else 2, 0, 0),
        pad_edge=False,
    )

    def add(name: str, original: str, counts: Counter[Evidence]) -> None:
        table.add_row(Text(harmless(name)), original, *(str(counts[kind]) for kind in shown))

    cases, others = list(report.cases), []
    if most_rows and len(cases) > most_rows:
        cases.sort(key=lambda case: case.ok)
        cases, others = cases[:most_rows], cases[most_rows:]
    for case in cases:
        add(case.name, original_status(case), case.counts)
    if others:
        add(f"{len(others)} more", "", _sum(others))
    if len(cases) > 1:
        add("total", "", total)
    return table


def _legend(report: Report) -> Iterator[str]:
    total = _sum(report.cases)
    yield from (meaning for kind, meaning in _MEANINGS.items() if total[kind])
    if any(original_status(case).endswith("*") for case in report.cases):
        yield "* The numbers of an earlier run stand in for the original."
    if any(PAPER_ABSENT in case.notes for case in report.cases):
        yield PAPER_ABSENT


def _counted(count: int, one: str, many: str) -> str:
    return f"1 {one}" if count == 1 else f"{count:,} {many}"


def _caveats(report: Report) -> Iterator[str]:
    total = _sum(report.cases)
    if absent := sum(case.paper_absent for case in report.cases):
        yield _counted(absent, "original did not run", "originals did not run")
    if total[Evidence.OPEN]:
        yield _counted(total[Evidence.OPEN], "difference is open", "differences are open")
    if not report.ok:
        return
    if total[Evidence.NOT_RUN]:
        yield _counted(total[Evidence.NOT_RUN], "check was not run", "checks were not run")
    if not total[Evidence.REPRODUCED]:
        yield "no printed figure was reproduced"
    if any(case.port and case.port.translated for case in report.cases):
        yield "a translated port checks only the translation"


def last_line(report: Report, pointer: str = "See the lines marked !.") -> str:
    """The result in one line, with all that a reader must not overlook."""
    caveats = list(_caveats(report))
    lacking = " and ".join(filter(None, [", ".join(caveats[:-1]), *caveats[-1:]]))
    if report.ok:
        if lacking:
            return f"Passed, but {lacking}."
        return "Passed: nothing differs without a known cause."
    failed = [case.name for case in report.cases if not case.ok]
    if len(failed) > _MOST_NAMED:
        failed[_MOST_NAMED:] = [f"and {len(failed) - _MOST_NAMED} more"]
    line = f"Failed: {', '.join(failed)}. {pointer}"
    return f"{line} Also, {lacking}." if lacking else line


def totals(report: Report, page: Layout, most_rows: int | None = None) -> list[str]:
    colour = Evidence.DIFFERS
    if report.ok:
        colour = Evidence.KNOWN if any(_caveats(report)) else Evidence.REPRODUCED
    return [
        "=" * page.width,
        *page.lines(_counts(report, most_rows)),
        "",
        *(row for text in _legend(report) for row in page.wrap(text, 0)),
        # Never wrapped, so that `tail -1` gives all of it.
        *page.lines(painted(colour, last_line(report)), wrap=False),
    ]
