"""A sweep in words, for the terminal, the page and pytest alike."""

import json
import math
import textwrap
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from asprinted.verify.results.sweep_report import ENDLESS_LOOP, SweepReport, Trial
from asprinted.verify.views.layout import Layout, painted

_INPUT_CHARACTERS = 600


class Remark(NamedTuple):
    """`inputs` are those that it is about. `advice` says what the user can do."""

    fails: bool
    text: str
    inputs: Mapping[str, Any] | None = None
    advice: str = ""


def sweep_wording(sweep: SweepReport) -> str:
    """The evidence, unless the listing alone is at fault."""
    return "listing loops" if sweep.failures == [sweep.endless_loop] else sweep.evidence


def sweep_counts(sweep: SweepReport) -> dict[str, int]:
    """Every input of a sweep, by what came of it."""
    counts = {
        "agree": sweep.agreed,
        "agree within the listing's rounding": sweep.rounding
        - sweep.blurred
        - sweep.no_digits_left,
        "agree within a rounding error of over 0.1%": sweep.blurred,
        "with no digit left by the listing's rounding": sweep.no_digits_left,
        "disagree": sweep.disagreed,
        "refused by both": sweep.both_refused,
        f"refused by the {sweep.witness} only": sweep.only_listing_refused,
        "refused by the port only": sweep.only_port_refused,
        f"on which the {sweep.witness} does not end": sweep.listing_looped,
        "on which the port does not end": sweep.timed_out - sweep.listing_looped,
        "not tried": sweep.not_tried,
    }
    return {what: count for what, count in counts.items() if count or what == "disagree"}


def describe_inputs(inputs: Mapping[str, Any]) -> str:
    text = ", ".join(f"{name} = {json.dumps(value)}" for name, value in inputs.items())
    return textwrap.shorten(text, _INPUT_CHARACTERS, placeholder=" ... (see --json)")


def _undeclared(text: str, trial: Trial, by: str, message: str) -> Remark:
    keys = f'by = "{by}", message = {json.dumps(message, ensure_ascii=False)} and a reason'
    advice = f"If that is expected, declare it in [[sweeps.refusals]], with {keys}."
    return Remark(True, text, trial.inputs, advice)


def _failures(sweep: SweepReport) -> Iterator[Remark]:
    if trial := sweep.small_failure:
        yield Remark(True, f"a small failing input: {trial.message}", trial.inputs, sweep.advice)
    for by, trial in ((sweep.witness, sweep.listing_refusal), ("port", sweep.port_refusal)):
        if trial:
            yield _undeclared(f"only the {by} refused: {trial.message}", trial, by, trial.message)
    if trial := sweep.endless_loop:
        text = f"the {sweep.witness} has an {ENDLESS_LOOP} of its own {trial.message}"
        if sweep.listing_looped > 1:
            text += ". Later inputs were given less time"
        yield _undeclared(text, trial, sweep.witness, ENDLESS_LOOP)
    if not sweep.compared:
        yield Remark(True, "nothing was compared: no input gave digits on both sides")


def sweep_remarks(sweep: SweepReport) -> Iterator[Remark]:
    """Why it fails, and then what its agreement does not cover."""
    if sweep.skipped:
        yield Remark(False, f"not run: {sweep.skipped}")
        return
    yield from _failures(sweep)
    if sweep.no_digits_left:
        inputs = sweep.worst.inputs if sweep.worst and not sweep.disagreed else None
        text = "the listing's rounding leaves no digit to compare, so the port is not checked"
        yield Remark(False, f"on {sweep.no_digits_left:,} of the inputs {text}", inputs)
    for declared in sweep.declared:
        what = f"declared for the {declared.by}, and met on {declared.count:,} of the inputs"
        yield Remark(False, f"{what}: {declared.message!r}. {declared.reason}")
    if sweep.unreached_lines:
        yield Remark(False, f"no input reached {sweep.unreached}, so agreement says nothing there")


def sweep_rows(sweep: SweepReport, page: Layout) -> Iterator[str]:
    heading = f"sweep {sweep.name}: {sweep.witness} and port, seed {sweep.seed}"
    yield from page.headed(heading, painted(sweep.evidence, sweep_wording(sweep)))
    if not sweep.skipped:
        counts = ", ".join(f"{count:,} {what}" for what, count in sweep_counts(sweep).items())
        yield from page.wrap(f"{sweep.total - sweep.not_tried:,} tried: {counts}")
    if sweep.worst and 0 < sweep.worst.relative < math.inf:
        yield from page.wrap(f"worst: {sweep.worst.message}")
    elif sweep.worst and not sweep.worst.relative:
        yield "  worst: no difference beyond the printed digits"
    for remark in sweep_remarks(sweep):
        yield from page.wrap(f"{'!' if remark.fails else '-'} {remark.text}")
        if remark.inputs:
            yield from page.wrap(describe_inputs(remark.inputs), 4, 0)
        yield from page.wrap(remark.advice, 4, 0)
