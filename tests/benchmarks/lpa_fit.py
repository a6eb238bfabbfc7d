"""The abalone fit: `fishports.length.lpa` against SciPy's Nelder-Mead on the same model.

    python tests/benchmarks/lpa_fit.py

Our time is the whole public call, with its checks and diagnostics. The peer's is the search alone,
from the same start, on our own model code, with SciPy's default tolerances and no cap on steps.
It is run with and without SciPy's `adaptive` option, and the target is held to the faster one.
"""

import sys
import time
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from fishports import length
from fishports.length._model import Model
from fishports.tables import read_table

CASE = Path(__file__).resolve().parents[2] / "basic_src" / "length_cohort"
M, FULL_CLASS, TERMINAL_F, TOP = 0.102, 4, 1.109, 0.904
TARGET, ROUNDS = 50, 15


def contenders():
    """Each returns its SS, and is timed over the given number of calls."""
    catch = read_table(CASE / "table6_catch.csv").values
    transition = read_table(CASE / "table8.csv").values
    classes, years = catch.shape
    rates = np.array([TERMINAL_F] * years + [1.0] * (classes - 1) + [TOP])
    free = np.ones(len(rates), dtype=bool)
    free[[years - 1, years + FULL_CLASS - 1, -1]] = False
    model = Model(catch, transition, M, rates, np.where(free, np.cumsum(free) - 1, -1))

    def squares(values):
        misfit = (model.evaluate(np.log(np.abs(values))) - model.catch).ravel()
        return misfit.dot(misfit)

    def simplex(adaptive):
        options = {"adaptive": adaptive, "maxfev": 10**6, "maxiter": 10**6}
        return minimize(squares, rates[free], method="Nelder-Mead", options=options).fun

    def ours():
        terminal = {"terminal_f": TERMINAL_F, "top_selectivity": TOP}
        return length.lpa(catch, transition, m=M, full_class=FULL_CLASS, **terminal).ss

    return {
        "fishports": (ours, 50),
        "Nelder-Mead": (lambda: simplex(False), 1),
        "Nelder-Mead, adaptive": (lambda: simplex(True), 1),
    }


def main():
    runs = contenders()
    ss = {name: run() for name, (run, _) in runs.items()}
    times = {name: [] for name in runs}
    for _ in range(ROUNDS):  # interleaved, so that a busy machine slows all alike
        for name, (run, calls) in runs.items():
            start = time.process_time()
            for _ in range(calls):
                run()
            times[name].append((time.process_time() - start) / calls)
    seconds = {name: np.median(times[name]) for name in runs}
    ratios = {name: np.median(np.divide(times[name], times["fishports"])) for name in runs}
    print(f"{'':22}{'CPU ms':>9}{'ratio':>8}{'SS':>18}")
    for name in runs:
        print(f"{name:22}{seconds[name] * 1000:9.2f}{ratios[name]:8.1f}{ss[name]:18.5f}")
    peers = list(runs)[1:]
    met = all(ratios[name] >= TARGET and ss["fishports"] <= ss[name] for name in peers)
    print(f"At least {TARGET} times faster, at an SS no worse: {'yes' if met else 'NO'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
