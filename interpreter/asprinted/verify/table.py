"""A report as text for 80 columns. Long arrays show one element; JSON has them all."""

import json
import math
import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import numpy as np
from rich.cells import cell_len

from asprinted.verify.case.figures import Tolerance
from asprinted.verify.compare import describe_mismatch
from asprinted.verify.report import (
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
from asprinted.verify.values import describe_shape, position, subscript

# Given a verdict and its text, returns the text as it is to be shown.
Paint = Callable[[Verdict, str], str]

WIDTH = 80
_COLUMNS = ("paper", "original", "companion", "port")
_LABEL, _CELL = 15, 10
_BEFORE_VERDICT = _LABEL + _CELL * len(_COLUMNS)
_TOTALS = dict(
    zip(Verdict, ("reproduced", "after errata", "known", "differs", "not run"), strict=True)
)
_SHOWN_WHOLE = 4
_INPUT_CHARACTERS = 600


def harmless(text: str) -> str:
    """A case's words on one line, without the control codes that would drive a terminal."""
    return "".join(c if c.isprintable() else "?" for c in " ".join(text.split()))


def _wrap(text: str, indent: int = 2, hang: int = 2) -> list[str]:
    first, rest = " " * indent, " " * (indent + hang)
    text = harmless(text)
    width = WIDTH - min(cell_len(text) - len(text), WIDTH // 2)  # Kanji take two columns.
    return textwrap.wrap(
        text, width, initial_indent=first, subsequent_indent=rest, break_on_hyphens=False
    )


def _padded(text: str, width: int) -> str:
    return text + " " * (width - cell_len(text))


def _headed(text: str, verdict: str) -> Iterator[str]:
    """A heading, with the verdict in its column on the last line."""
    *above, last = textwrap.wrap(text, _BEFORE_VERDICT, subsequent_indent="  ") or [""]
    yield from above
    yield _padded(last, _BEFORE_VERDICT) + verdict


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
    return next(text + mark for text in texts if len(text + mark) < _CELL)


def _cells(quantity: QuantityReport, example: ExampleReport, index: int) -> str:
    cells = []
    for witness in _COLUMNS:
        values, run = quantity.values.get(witness), example.runs.get(witness)
        if witness == "paper" and quantity.equal_to:
            cells.append("=" + _cell(quantity.equal_to, index, 1, " ").rstrip())
        elif values is None:
            cells.append("not run" if run and run.status == Status.ABSENT else "-")
        elif witness == "paper" and index < len(values.texts) and len(values.texts[index]) < _CELL:
            cells.append(values.texts[index] or "-")
        else:
            mark = "*" if run and run.status == Status.RECORDED else ""
            cells.append(_cell(values, index, quantity.scale, mark))
    return "".join(cell.rjust(_CELL) for cell in cells)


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


def _quantity(quantity: QuantityReport, example: ExampleReport, paint: Paint) -> Iterator[str]:
    shape = next((values.shape for values in quantity.values.values()), ())
    size = math.prod(shape)
    verdict = "  " + paint(quantity.verdict, str(quantity.verdict))
    label = f"  {harmless(quantity.label)}"
    label += f" (× {quantity.scale:g})" if quantity.scale != 1 else ""
    if size == 1:
        if cell_len(label) > _LABEL:
            yield from _wrap(label, 2, 0)
            label = ""
        yield _padded(label, _LABEL) + _cells(quantity, example, 0) + verdict
    else:
        whole = size <= _SHOWN_WHOLE and "paper" in quantity.values
        label += "" if whole else f": {describe_shape(shape)}"
        yield from _headed(label, verdict)
        for index in range(size) if whole else [notable_index(quantity, shape)]:
            place = f"    {subscript(position(index, shape))}"
            yield place.ljust(_LABEL) + _cells(quantity, example, index)
    for mismatch in quantity.mismatches:
        yield from _wrap(f"! {describe_mismatch(quantity.name, mismatch)}", 4)
    for remark in _remarks(quantity):
        yield from _wrap(f"- {remark}", 4)


def _remarks(quantity: QuantityReport) -> list[str]:
    """Why a figure was not held to its digits."""
    remarks = [known.cause for known in quantity.known]
    if quantity.rule.startswith("equals"):
        remarks.append(f"{quantity.place}: {quantity.rule}")
    elif tolerance := quantity.paper_tolerance:
        remarks.append(f"{quantity.place}, within {describe_limit(tolerance)}: {tolerance.reason}")
    return list(dict.fromkeys(remarks))


def _example(example: ExampleReport, paint: Paint) -> Iterator[str]:
    yield from _wrap(f"{example.name}: {example.title}".removesuffix(": "), 0)
    for quantity in example.quantities:
        yield from _quantity(quantity, example, paint)
    if example.refused:
        verdict = refusal_verdict(example)
        runs = [example.runs.get(witness) for witness in _COLUMNS]
        words = {Status.ABSENT: "not run", Status.RECORDED: "ran*"}
        cells = "".join((words.get(r.status, r.status) if r else "-").rjust(_CELL) for r in runs)
        yield "  refusal".ljust(_LABEL) + cells + "  " + paint(verdict, str(verdict))
        yield from _wrap(f"- {example.refused}", 4)
    for problem in example.problems:
        yield from _wrap(f"! {problem}")


def refusal_verdict(example: ExampleReport) -> Verdict:
    if example.problems:
        return Verdict.DIFFERS
    refused = any(run.status == Status.REFUSED for run in example.runs.values())
    return Verdict.REPRODUCED if refused else Verdict.NOT_RUN


def _trial(heading: str, trial: Trial, *, inputs: bool) -> Iterator[str]:
    yield from _wrap(f"{heading}: {trial.message}")
    if inputs:
        text = ", ".join(f"{name} = {json.dumps(value)}" for name, value in trial.inputs.items())
        yield from _wrap(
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


def _sweep(sweep: SweepReport, paint: Paint) -> Iterator[str]:
    heading = harmless(f"sweep {sweep.name}: {sweep.witness} and port, seed {sweep.seed}")
    verdict = _sweep_verdict(sweep)
    word = "agrees" if verdict == Verdict.REPRODUCED else str(verdict)
    yield from _headed(heading, "  " + paint(verdict, word))
    if sweep.skipped:
        yield from _wrap(f"- {sweep.skipped}")
        return
    counts = sweep_counts(sweep)
    told = [f"{count:,} {what}" for what, count in counts.items() if count or what == "disagree"]
    yield from _wrap(f"{sum(counts.values()):,} tried: {', '.join(told)}")
    if sweep.worst and sweep.worst.relative > 0:
        yield from _trial("worst", sweep.worst, inputs=False)
    elif sweep.worst:
        yield "  worst: no difference beyond the printed digits"
    if sweep.small_failure:
        yield from _trial("! a small failing input", sweep.small_failure, inputs=True)
    for who, trial in ((sweep.witness, sweep.listing_refusal), ("port", sweep.port_refusal)):
        if trial:
            yield from _trial(f"only the {who} refused", trial, inputs=True)
    if not sweep.compared and not sweep.timed_out:
        yield from _wrap("! nothing was compared, for no input was accepted by both")


def _misprints(case: CaseReport, paint: Paint) -> Iterator[str]:
    for misprint in case.misprints:
        verdict = paint(Verdict.KNOWN, str(Verdict.KNOWN))
        yield from _headed(harmless(misprint.place), "  " + verdict)
        yield from _wrap(f"- {misprint.cause}", 4)


def _closing(case: CaseReport) -> Iterator[str]:
    for assumption in case.assumptions:
        yield from _wrap(f"Assumed: {assumption}", 0)
    for note in case.notes:
        yield from _wrap(note, 0) if note != PAPER_ABSENT else ()
    for problem in case.problems:
        yield from _wrap(f"! {problem}", 0)


def _case(case: CaseReport, paint: Paint) -> Iterator[Iterable[str]]:
    """The case's paragraphs."""
    columns = " " * _LABEL + "".join(name.rjust(_CELL) for name in _COLUMNS) + "  verdict"
    yield ["=" * WIDTH, *_wrap(f"{case.title} ({case.name})", 0), "=" * WIDTH, columns]
    yield from (_example(example, paint) for example in case.examples)
    yield _misprints(case, paint)
    yield from (_sweep(sweep, paint) for sweep in case.sweeps)
    yield _closing(case)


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


def _summary(report: Report, paint: Paint) -> Iterator[str]:
    yield "=" * WIDTH
    yield "case".ljust(17) + "original".ljust(9) + "".join(f"  {name}" for name in _TOTALS.values())
    total: Counter[Verdict] = Counter()
    for case in report.cases:
        total += (counts := count_verdicts(case))
        cells = "".join(
            str(counts[verdict]).rjust(len(name) + 2) for verdict, name in _TOTALS.items()
        )
        yield _padded(harmless(case.name)[:16], 17) + original_status(case).ljust(9) + cells
    yield ""
    if any(original_status(case).endswith("*") for case in report.cases):
        yield "* The numbers of an earlier run stand in for the original."
    if any(PAPER_ABSENT in case.notes for case in report.cases):
        yield PAPER_ABSENT
    if not report.ok:
        failed = ", ".join(case.name for case in report.cases if not case.ok)
        lines = _wrap(f"Failed: {failed}. See the lines marked !.", 0)
        yield from (paint(Verdict.DIFFERS, line) for line in lines)
    elif total.total() > total[Verdict.NOT_RUN]:
        rest = f", with {total[Verdict.NOT_RUN]} not run" if total[Verdict.NOT_RUN] else ""
        yield paint(Verdict.REPRODUCED, f"Passed{rest}: nothing differs without a known cause.")
    else:
        yield paint(Verdict.NOT_RUN, "Nothing was compared: add a port, or the paper's figures.")


def render(report: Report, paint: Paint = lambda verdict, text: text) -> str:
    """The whole report, ending in a newline."""
    blocks = [block for case in report.cases for block in _case(case, paint)]
    paragraphs = ("\n".join(block) for block in (*blocks, _summary(report, paint)))
    return "\n\n".join(filter(None, paragraphs)) + "\n"
