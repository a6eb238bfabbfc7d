"""A sweep as text."""

import json
import textwrap
from collections.abc import Iterator

from asprinted.verify.results.sweep_report import SweepReport, Trial
from asprinted.verify.views.layout import Layout, painted

_INPUT_CHARACTERS = 600


def _trial(heading: str, trial: Trial, page: Layout, *, inputs: bool) -> Iterator[str]:
    yield from page.wrap(f"{heading}: {trial.message}")
    if inputs:
        text = ", ".join(f"{name} = {json.dumps(value)}" for name, value in trial.inputs.items())
        yield from page.wrap(
            textwrap.shorten(text, _INPUT_CHARACTERS, placeholder=" ... (see --json)"), 4, 0
        )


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


def sweep_rows(sweep: SweepReport, page: Layout) -> Iterator[str]:
    heading = f"sweep {sweep.name}: {sweep.witness} and port, seed {sweep.seed}"
    yield from page.headed(heading, painted(sweep.evidence))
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
