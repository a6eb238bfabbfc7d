"""Run a listing on named inputs, and measure its own rounding error."""

import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from asprinted import api, loading
from asprinted.errors import InputError, LimitError, OutOfAnswersError, TimeLimitError
from asprinted.textio.reading import read_bytes
from asprinted.verify.case.inputs import Inputs, expand
from asprinted.verify.case.model import Listing
from asprinted.verify.listings.readout import PrintStyle, UnreadableError, printed_by, read_value
from asprinted.verify.results.report import RunReport, Status
from asprinted.verify.results.values import Outcome

# The same inputs must give the same record, even from a listing that prints the date.
CLOCK = datetime(1987, 1, 1)
# Binary64 first: for a port in binary64, that one rerun nearly always settles the question.
RERUNS = (("ieee", 0), *(("random", seed) for seed in range(1, 9)))
# A few reruns understate the spread of all possible roundings.
NOISE_FACTOR = 4.0

# Some dialects print one of these and go on with the largest number.
_SOFT_ERROR = re.compile(r"(Division by zero|Overflow)(?: in \d+)?$", re.MULTILINE)


@dataclass(frozen=True)
class Source:
    """All that a worker process needs to load a listing."""

    content: str | bytes
    dialect: str | None
    errata: Path | None
    errata_sha256: str = ""  # Keeps the cache true when the errata file changes.
    name: str = "the listing"  # For messages.
    encoding: str | None = None


@lru_cache(maxsize=32)
def load_source(source: Source) -> tuple[api.Program, PrintStyle]:
    opened = loading.Source(source.content, source.name, source.encoding)
    loaded = opened.open(source.dialect, source.errata)
    program = api.Program(loaded.listing, loaded.dialect)
    return program, PrintStyle.of(program.text, program.dialect)


def out_of_answers(result: api.Result) -> bool:
    return isinstance(result.error, OutOfAnswersError)


@contextmanager
def scratch_with(files: Mapping[str, Path]) -> Iterator[Path | None]:
    """A scratch folder with copies of `files`, so that a listing can change none of them."""
    if not files:
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="asprinted-") as folder:
        for name, path in files.items():
            Path(folder, name).write_bytes(read_bytes(path))
        yield Path(folder)


@dataclass(frozen=True, eq=False)
class Runner:
    """A listing, ready to run on any inputs."""

    source: Source
    listing: Listing
    timeout: float
    coverage: bool = False  # Whether an outcome has the lines that its run did not reach.

    def execute(
        self,
        inputs: Inputs,
        arithmetic: str = "period",
        seed: int = 0,
        trace: Callable[[dict[str, Any]], None] | None = None,
    ) -> tuple[api.Result | None, RunReport]:
        listing = self.listing
        try:
            answers, lines = expand(listing.answers, inputs), expand(listing.data, inputs)
            data = [item.strip() for line in lines for item in line.split(",")]
            with scratch_with(listing.files) as folder:
                result = load_source(self.source)[0].run(
                    inputs=answers,
                    data=data or None,
                    cont=listing.cont,
                    directory=folder,
                    arithmetic=arithmetic,
                    timeout=self.timeout,
                    clock=CLOCK,
                    seed=seed,
                    trace=trace,
                    coverage=self.coverage,
                )
        except InputError as error:
            return None, RunReport(Status.FAILED, str(error))
        status, detail = self._ending(result)
        warnings = tuple(map(str, result.warnings))
        run = RunReport(status, detail, tuple(answers), tuple(data), printed_by(result), warnings)
        if isinstance(result.error, LimitError) and status in (Status.TIMED_OUT, Status.FAILED):
            run = replace(run, endless=True, line=result.error.line)
        return result, run

    def _ending(self, result: api.Result) -> tuple[Status, str]:
        if isinstance(result.error, TimeLimitError):
            return Status.TIMED_OUT, f"no result after {self.timeout:g} s"
        if self.listing.refuses:
            screen = "".join(printed_by(result).split())
            for text in self.listing.refuses:
                if "".join(text.split()) in screen:
                    return Status.REFUSED, f"it printed {text!r}"
        if result.status == "limit":
            if not out_of_answers(result):
                return Status.FAILED, str(result.error)
            if not self.listing.loops:
                return Status.REFUSED, f"{result.error} (if it never ends, set `loops = true`)"
        elif result.error:
            return Status.REFUSED, str(result.error)
        if soft := _SOFT_ERROR.search(result.output):
            return Status.REFUSED, f"it printed {soft[1]!r}"
        return Status.RAN, ""

    def run(self, inputs: Inputs, arithmetic: str = "period", seed: int = 0) -> Outcome:
        result, run = self.execute(inputs, arithmetic, seed)
        unreached = result.lines_not_reached if result and self.coverage else None
        if result is None or run.status != Status.RAN:
            return Outcome(run, unreached=unreached)
        style = load_source(self.source)[1]
        values, unread = {}, {}
        for name, reading in self.listing.read.items():
            try:
                values[name] = read_value(result, reading, style, inputs)
            except UnreadableError as error:
                hint = " (it stopped at a STOP: set `cont = true`)"
                unread[name] = f"{error}{hint if result.status == 'stopped' else ''}"
        return Outcome(run, values, unread, unreached)

    def with_noise(self, inputs: Inputs, outcome: Outcome) -> Iterator[Outcome]:
        """`outcome` after each further rerun, its `noise` widened to cover that rerun too."""
        for arithmetic, seed in RERUNS:
            rerun = self.run(inputs, arithmetic, seed)
            if rerun.run.status == Status.TIMED_OUT:
                return
            values = dict(outcome.values)
            for name, value in outcome.values.items():
                other = rerun.values.get(name)
                if other and other.shape == value.shape:
                    shift = np.nan_to_num(np.abs(other.numbers - value.numbers), posinf=0)
                    values[name] = replace(
                        value, noise=np.maximum(value.noise, NOISE_FACTOR * shift)
                    )
            outcome = replace(outcome, values=values)
            yield outcome
