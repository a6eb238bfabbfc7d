"""Name the lines of a loop that a listing does not leave."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import count, groupby
from typing import Any

from asprinted.verify.case.inputs import Inputs
from asprinted.verify.listings.runner import Runner, load_source
from asprinted.verify.results.values import Outcome

_WATCH_SECONDS = 0.5
_MOST_RANGES = 20


def describe_lines(runner: Runner, lines: Collection[int]) -> str:
    """As "lines 20-40, 90". A range holds each of the listing's lines between its ends."""
    text = load_source(runner.source)[0].text
    listing = map(int, re.findall(r"^ *(\d+)", text, re.MULTILINE))
    runs = groupby(sorted({*listing, *lines}), key=lines.__contains__)
    spans = [list(run) for chosen, run in runs if chosen]
    ranges = [f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans]
    if len(ranges) > _MOST_RANGES:
        ranges[_MOST_RANGES:] = [f"and {sum(map(len, spans[_MOST_RANGES:]))} more"]
    return f"{'lines' if len(lines) > 1 else 'line'} {', '.join(ranges)}"


def describe_loop(runner: Runner, inputs: Inputs, stopped_in: int | None) -> str:
    """Where a run that did not end was going round. It was stopped in the line `stopped_in`.

    That line is a matter of chance, and may be in an inner loop that does end. So the run is
    watched once more, and the loop is what still runs in the second half of it.
    """
    last_visits: dict[int, int] = {}
    visits = count()

    def watch(event: dict[str, Any]) -> None:
        last_visits[event["line"]] = next(visits)

    replace(runner, timeout=min(runner.timeout, _WATCH_SECONDS)).execute(inputs, trace=watch)
    half = next(visits) // 2
    loop = {line for line, visit in last_visits.items() if visit >= half}
    if stopped_in is not None and stopped_in not in loop:
        loop = {stopped_in}  # The watched run is slower, and did not get so far.
    return describe_lines(runner, loop)


def run_naming_loop(runner: Runner, inputs: Inputs) -> Outcome:
    """Run the listing. If it does not end, the outcome says where it goes round."""
    outcome = runner.run(inputs)
    if not outcome.run.endless:
        return outcome
    lines = describe_loop(runner, inputs, outcome.run.line)
    detail = f"{outcome.run.detail}, in a loop of its own at {lines}"
    return replace(outcome, run=replace(outcome.run, detail=detail))
