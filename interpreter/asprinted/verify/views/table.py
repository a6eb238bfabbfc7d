"""A report as text. Long arrays show one element; JSON has them all."""

import json
import math
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator

import numpy as np

from asprinted.verify.case.figures import Tolerance
from asprinted.verify.results.report import (
    PAPER_ABSENT,
    CaseReport,
    ExampleReport,
    QuantityReport,
    Report,
    Status,
    SweepReport,
    Trial,
    Values,
    Verdict,
)
from asprinted.verify.results.values import position, subscript
from asprinted.verify.results.verdicts import describe_mismatch
from asprinted.verify.views.layout import CELL, Layout, Paint, harmless, padded

WIDTH = 80
_COLUMNS = ("paper", "original", "companion", "port")
_WIDEST_LABEL = 44
_TOTALS = dict(
    zip(Verdict, ("reproduced", "after errata", "known", "differs", "not run"), strict=True)
)
_SHOWN_WHOLE = 4
_INPUT_CHARACTERS = 600


def _cell(values: Values, index: int, scale: float, mark: str) -> str:
    """The number in the paper's unit: as printed, or with as many digits as fit."""
    if index >= len(values.numbers) or not values.texts[index]:
        return "-"
    number = values.numbers[index] / scale
    shorter = (
        f"{number:.{digits}g}".replace("e-0", "e-").replace("e+0", "e")
        for digits in range(7, 0, -1)
    )
    text = values.texts[index]
    texts = [text, *shorter] if scale == 1 and len(text.strip("-0")) <= 8 else shorter
    return next(text + mark for text in texts if len(text + mark) < CELL)


def _cells(quantity: QuantityReport, example: ExampleReport, index: int) -> dict[str, str]:
    cells = []
    for witness in _COLUMNS:
        values, run = quantity.values.get(witness), example.runs.get(witness)
        if witness == "paper" and quantity.equal_to:
            cells.append("=" + _cell(quantity.equal_to, index, 1, " ").rstrip())
        elif values is None:
            cells.append("not run" if run and run.status == Status.ABSENT else "-")
        elif witness == "paper" and index < len(values.texts) and len(values.texts[index]) < CELL:
            cells.append(values.texts[index] or "-")
        else:
            mark = "*" if run and run.status == Status.RECORDED else ""
            cells.append(_cell(values, index, quantity.scale, mark))
    return dict(zip(_COLUMNS, cells, strict=True))


def notable_index(quantity: QuantityReport, shape: tuple[int, ...]) -> int:
    """The element to show of a long array: where it differs, or else where it agrees least."""
    places = [m.at for m in quantity.mismatches] + [at for k in quantity.known for at in k.at]
    for at in places:
        if len(at) == len(shape) and all(n <= most for n, most in zip(at, shape, strict=True)):
            return int(np.ravel_multi_index([n - 1 for n in at], shape))
    table = np.array([v.numbers for v in quantity.values.values() if v.shape == shape])
    with np.errstate(invalid="ignore"):
        spread = np.nan_to_num(np.ptp(table, axis=0), nan=-1)
    return int((spread if spread.max() > 0 else np.nan_to_num(np.abs(table[0]))).argmax())


def describe_limit(tolerance: Tolerance) -> str:
    parts = [f"{tolerance.absolute:g}"] if tolerance.absolute else []
    parts += [f"{tolerance.relative * 100:g}%"] if tolerance.relative else []
    return " + ".join(parts) or "0"


def _quantity(quantity: QuantityReport, example: ExampleReport, page: Layout) -> Iterator[str]:
    shape = next((values.shape for values in quantity.values.values()), ())
    size = math.prod(shape)
    label = quantity.label + (f" (× {quantity.scale:g})" if quantity.scale != 1 else "")
    whole = size == 1 or (size <= _SHOWN_WHOLE and "paper" in quantity.values)
    verdict: Verdict | None = quantity.verdict
    for index in range(size) if whole else [notable_index(quantity, shape)]:
        place = subscript(position(index, shape))
        place += "" if whole else f" of {'×'.join(map(str, shape))}"
        yield from page.row(label, place, _cells(quantity, example, index), verdict)
        label, verdict = "", None
    for mismatch in quantity.mismatches:
        yield from page.wrap(f"! {describe_mismatch(quantity.name, mismatch)}", 4)
    for remark in _remarks(quantity, example):
        yield from page.wrap(f"- {remark}", 4)


def describe_blur(quantity: QuantityReport) -> str:
    return (
        f"The listing's own rounding may move this by {quantity.blur:.2g}, "
        "so a smaller fault in the port would not show."
    )


def _remarks(quantity: QuantityReport, example: ExampleReport) -> list[str]:
    """Why a figure was not held to its digits."""
    remarks = [known.cause for known in quantity.known]
    if quantity.rule.startswith("equals"):
        name = quantity.rule.removeprefix("equals ")
        label = next((other.label for other in example.quantities if other.name == name), name)
        remarks.append(f"{quantity.place}: equals {label}")
    elif tolerance := quantity.paper_tolerance:
        remarks.append(f"{quantity.place}, within {describe_limit(tolerance)}: {tolerance.reason}")
    if quantity.blur:
        remarks.append(describe_blur(quantity))
    return list(dict.fromkeys(remarks))


def _example(example: ExampleReport, page: Layout) -> Iterator[str]:
    yield from page.wrap(f"{example.name}: {example.title}".removesuffix(": "), 0, 4)
    for quantity in example.quantities:
        yield from _quantity(quantity, example, page)
    if example.refused:
        words = {Status.ABSENT: "not run", Status.RECORDED: "ran*"}
        cells = {who: words.get(run.status, run.status) for who, run in example.runs.items()}
        yield from page.row("refusal", "", cells, refusal_verdict(example))
        yield from page.wrap(f"- {example.refused}", 4)
    for problem in example.problems:
        yield from page.wrap(f"! {problem}")


def refusal_verdict(example: ExampleReport) -> Verdict:
    if example.problems:
        return Verdict.DIFFERS
    refused = any(run.status == Status.REFUSED for run in example.runs.values())
    return Verdict.REPRODUCED if refused else Verdict.NOT_RUN


def _trial(heading: str, trial: Trial, page: Layout, *, inputs: bool) -> Iterator[str]:
    yield from page.wrap(f"{heading}: {trial.message}")
    if inputs:
        text = ", ".join(f"{name} = {json.dumps(value)}" for name, value in trial.inputs.items())
        yield from page.wrap(
            textwrap.shorten(text, _INPUT_CHARACTERS, placeholder=" ... (see --json)"), 4, 0
        )


def _sweep_verdict(sweep: SweepReport) -> Verdict:
    if sweep.skipped:
        return Verdict.NOT_RUN
    return Verdict.REPRODUCED if sweep.ok else Verdict.DIFFERS


def sweep_counts(sweep: SweepReport) -> dict[str, int]:
    """The counts of a sweep, by what they count."""
    return {
        "agree": sweep.agreed,
        "agree within the listing's rounding": sweep.rounding,
        "disagree": sweep.disagreed,
        "refused by both": sweep.both_refused,
        f"refused by the {sweep.witness} only": sweep.only_listing_refused,
        "refused by the port only": sweep.only_port_refused,
        "timed out, which ended the sweep": sweep.timed_out,
    }


def _sweep(sweep: SweepReport, page: Layout) -> Iterator[str]:
    heading = harmless(f"sweep {sweep.name}: {sweep.witness} and port, seed {sweep.seed}")
    verdict = _sweep_verdict(sweep)
    word = "agrees" if verdict == Verdict.REPRODUCED else str(verdict)
    yield from page.headed(heading, page.paint(verdict, word))
    if sweep.skipped:
        yield from page.wrap(f"- {sweep.skipped}")
        return
    counts = sweep_counts(sweep)
    told = [f"{count:,} {what}" for what, count in counts.items() if count or what == "disagree"]
    yield from page.wrap(f"{sum(counts.values()):,} tried: {', '.join(told)}")
    if sweep.worst and sweep.worst.relative > 0:
        yield from _trial("worst", sweep.worst, page, inputs=False)
    elif sweep.worst:
        yield "  worst: no difference beyond the printed digits"
    if sweep.small_failure:
        yield from _trial("! a small failing input", sweep.small_failure, page, inputs=True)
    for who, trial in ((sweep.witness, sweep.listing_refusal), ("port", sweep.port_refusal)):
        if trial:
            yield from _trial(f"only the {who} refused", trial, page, inputs=True)
    if not sweep.compared and not sweep.timed_out:
        yield from page.wrap("! nothing was compared, for no input was accepted by both")


def _listed(heading: str, items: list[str], page: Layout) -> list[str]:
    return [heading, *(row for item in items for row in page.wrap(f"- {item}"))] if items else []


def _closing(case: CaseReport, page: Layout) -> Iterator[str]:
    for note in case.notes:
        yield from page.wrap(note, 0) if note != PAPER_ABSENT else ()
    for problem in case.problems:
        yield from page.wrap(f"! {problem}", 0)


def _fitted(case: CaseReport, page: Layout) -> Layout:
    """Labels get the room that the case's witnesses and verdicts leave."""
    present = {"paper", "port", *(listing.role for listing in case.listings)}
    witnesses = tuple(witness for witness in _COLUMNS if witness in present)
    longest = max(map(len, [Verdict.REPRODUCED, *+count_verdicts(case)]))
    room = page.width - CELL * len(witnesses) - 2 - longest
    labels = [len(q.label) for example in case.examples for q in example.quantities]
    wanted = max(labels, default=0) + len("   [10,10] of 10×10")
    return page._replace(witnesses=witnesses, label=min(room, wanted, _WIDEST_LABEL))


def _case(case: CaseReport, page: Layout) -> Iterator[Iterable[str]]:
    """The case's paragraphs."""
    page = _fitted(case, page)
    rule = "=" * page.width
    yield [rule, *page.wrap(f"{case.title} ({case.name})", 0), rule, page.heads()]
    yield from (_example(example, page) for example in case.examples)
    yield from (_sweep(sweep, page) for sweep in case.sweeps)
    known = page.paint(Verdict.KNOWN, str(Verdict.KNOWN))
    misprints = [f"{misprint.place}: {misprint.cause}" for misprint in case.misprints]
    yield _listed(f"Misprints, each counted as {known}:", misprints, page)
    yield _listed("Assumed:", list(case.assumptions), page)
    yield _closing(case, page)


def count_verdicts(case: CaseReport) -> Counter[Verdict]:
    counts = Counter({Verdict.KNOWN: len(case.misprints), Verdict.DIFFERS: len(case.problems)})
    counts.update(_sweep_verdict(sweep) for sweep in case.sweeps)
    for example in case.examples:
        counts.update(quantity.verdict for quantity in example.quantities)
        counts.update([refusal_verdict(example)] if example.refused or example.problems else [])
    return counts


def original_status(case: CaseReport) -> str:
    statuses = {e.runs["original"].status for e in case.examples if "original" in e.runs}
    if Status.RECORDED in statuses:
        return "recorded*"
    return "not run" if Status.ABSENT in statuses else "ran" if statuses else "none"


def _summary(report: Report, page: Layout) -> Iterator[str]:
    yield "=" * page.width
    yield "case".ljust(17) + "original".ljust(9) + "".join(f"  {name}" for name in _TOTALS.values())
    total: Counter[Verdict] = Counter()
    for case in report.cases:
        total += (counts := count_verdicts(case))
        cells = "".join(
            str(counts[verdict]).rjust(len(name) + 2) for verdict, name in _TOTALS.items()
        )
        yield padded(harmless(case.name)[:16], 17) + original_status(case).ljust(9) + cells
    yield ""
    if any(original_status(case).endswith("*") for case in report.cases):
        yield "* The numbers of an earlier run stand in for the original."
    quantities = [q for case in report.cases for e in case.examples for q in e.quantities]
    if any(quantity.equal_to for quantity in quantities):
        yield "= The paper prints no figure, but says that two quantities are equal."
    if any(PAPER_ABSENT in case.notes for case in report.cases):
        yield PAPER_ABSENT
    if not report.ok:
        failed = ", ".join(case.name for case in report.cases if not case.ok)
        lines = page.wrap(f"Failed: {failed}. See the lines marked !.", 0)
        yield from (page.paint(Verdict.DIFFERS, line) for line in lines)
    elif total.total() > total[Verdict.NOT_RUN]:
        rest = f", with {total[Verdict.NOT_RUN]} not run" if total[Verdict.NOT_RUN] else ""
        yield page.paint(
            Verdict.REPRODUCED, f"Passed{rest}: nothing differs without a known cause."
        )
    elif any(quantity.blur for quantity in quantities):
        yield page.paint(Verdict.NOT_RUN, "Nothing was compared: rounding ruins these results.")
    else:
        yield page.paint(
            Verdict.NOT_RUN, "Nothing was compared: add a port, or the paper's figures."
        )


def render(report: Report, paint: Paint = lambda verdict, text: text, width: int = WIDTH) -> str:
    """The whole report, ending in a newline."""
    page = Layout(width, paint)
    blocks = [block for case in report.cases for block in _case(case, page)]
    paragraphs = ("\n".join(block) for block in (*blocks, _summary(report, page)))
    return "\n\n".join(filter(None, paragraphs)) + "\n"
