"""The simulation study of chapters IV and V: how far each method misses the true stock.

Every method is told the scenario's mean M and its mean F in the last year and the last class or
age, never the values that were drawn.
"""

import signal
from collections.abc import Callable, Sequence
from concurrent import futures
from contextlib import nullcontext
from dataclasses import dataclass

import numpy as np

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.length import _estimators
from fishports.length.generator import Scenario, check_seed, generate

METHODS = ("alk", "lfa", "lpa")
_MOST_ERRORS = 50_000_000


@dataclass(frozen=True)
class ErrorSummary:
    """A column of Table 4: the relative errors of `count` data sets in one class and year."""

    count: int
    mean: float
    sd: float
    minimum: float
    p10: float
    p25: float
    median: float
    p75: float
    p90: float
    maximum: float


@dataclass(frozen=True)
class Study:
    """`errors[method]` is (estimate − truth) / truth, data sets by classes by years.

    It is NaN where the class is truly empty or the method refused the data set. `warned` and
    `refused` count data sets by method; the estimates that came with a warning are kept.
    """

    scenario: Scenario
    seed: int
    errors: dict[str, Floats]
    warned: dict[str, int]
    refused: dict[str, int]

    def summary(self, method: str, *, length_class: int = 6, year: int = 5) -> ErrorSummary:
        """The errors in one cell, counted from 1. The default is the paper's reference point."""
        _checks.choice("method", method, tuple(self.errors))
        i = _checks.whole("length_class", length_class, at_least=1, at_most=self.scenario.classes)
        j = _checks.whole("year", year, at_least=1, at_most=self.scenario.years)
        errors = self.errors[method][:, i - 1, j - 1]
        errors = errors[~np.isnan(errors)]
        if not errors.size:
            raise FishportsError(
                f"{method} has no estimate for class {i} in year {j}: "
                "the class is empty, or every data set was refused"
            )
        points = np.percentile(errors, [0, 10, 25, 50, 75, 90, 100]).tolist()
        sd = float(errors.std(ddof=1)) if errors.size > 1 else 0.0
        return ErrorSummary(errors.size, float(errors.mean()), sd, *points)


def simulate(
    scenario: Scenario,
    *,
    datasets: int = 50,
    seed: int = 0,
    methods: Sequence[str] = METHODS,
    full_class: int = 6,
    free: bool = False,
    executor: futures.Executor | None = None,
    progress: Callable[[], object] | None = None,
) -> Study:
    """Generate `datasets` fisheries and estimate the stock at length in each.

    `methods` are "lpa", and Pope's VPA after an age-length key ("alk") or a normal mixture
    ("lfa"). `free` makes LPA estimate its terminal values, as the paper did. The work runs on
    `executor`, which is left open, or else in a process for each core. `progress` is called after
    each data set. Each data set has its own random stream, so the result depends on neither the
    executor nor the other methods.
    """
    methods = (methods,) if isinstance(methods, str) else tuple(dict.fromkeys(methods))
    if not methods:
        raise FishportsError(f"methods is empty: choose from {', '.join(METHODS)}")
    for method in methods:
        _checks.choice("a method", method, METHODS)
    shape = scenario.classes, scenario.years
    most = min(100_000, _MOST_ERRORS // (shape[0] * shape[1]))
    datasets = _checks.whole("datasets", datasets, at_least=1, at_most=most)
    full_class = _checks.whole("full_class", full_class, at_least=1, at_most=scenario.classes)
    seed = check_seed(seed)

    with nullcontext(executor) if executor is not None else process_pool() as pool:
        jobs = [
            pool.submit(_one, scenario, seed, index, methods, full_class, free)
            for index in range(datasets)
        ]
        try:
            for job in futures.as_completed(jobs):
                job.result()
                if progress is not None:
                    progress()
        except BaseException:  # Ctrl-C too: don't wait for the rest
            for job in jobs:
                job.cancel()
            raise

    errors, warned, refused = {}, {}, {}
    for k, method in enumerate(methods):
        outcomes = [job.result()[k] for job in jobs]
        reasons = [outcome.refusal for outcome in outcomes if outcome.refusal]
        errors[method] = np.array([outcome.errors for outcome in outcomes])
        warned[method], refused[method] = sum(outcome.warned for outcome in outcomes), len(reasons)
        if reasons:
            _checks.warn(f"{method} refused {len(reasons)} of {datasets} data sets: {reasons[0]}")
    return Study(scenario, seed, errors, warned, refused)


def process_pool(workers: int | None = None) -> futures.Executor:
    """Workers that leave Ctrl-C to the main process, so that it prints no tracebacks."""
    return futures.ProcessPoolExecutor(workers, initializer=_ignore_interrupts)


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@dataclass(frozen=True)
class _Outcome:
    errors: Floats
    warned: bool
    refusal: str = ""


def _one(
    scenario: Scenario, seed: int, index: int, methods: tuple[str, ...], full_class: int, free: bool
) -> list[_Outcome]:
    fishery, sampling = np.random.SeedSequence(seed, spawn_key=(index,)).spawn(2)
    data = generate(scenario, seed=np.random.default_rng(fishery))
    truth = np.where(data.stock > 0, data.stock, np.nan)
    outcomes = []
    for method in methods:
        try:
            if method == "lpa":
                numbers, warned = _estimators.by_lpa(scenario, data, full_class, free)
            elif method == "lfa":
                numbers, warned = _estimators.by_mixture(scenario, data)
            else:
                numbers, warned = _estimators.by_key(
                    scenario, data, np.random.default_rng(sampling)
                )
            outcomes.append(_Outcome(numbers / truth - 1, warned))
        except FishportsError as error:
            outcomes.append(_Outcome(truth * np.nan, False, str(error)))
    return outcomes
