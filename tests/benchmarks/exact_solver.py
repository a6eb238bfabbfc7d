"""The vectorised exact solver against a loop of SciPy's brentq, on the same 100,000 cells.

Run: python tests/benchmarks/exact_solver.py. The status is 1 below a ratio of 100.
"""

import sys
import time
from math import exp, expm1

import numpy as np
from scipy.optimize import brentq

from fishports import catch_equation

CELLS = 100_000
TARGET = 100


def forward_residual(f, k, m):
    return f / (f + m) * (1 - exp(-f - m)) - k


def backward_residual(f, k, m):
    return f / (f + m) * expm1(f + m) - k


def loop(residual, catch, fish, m):
    """The peer at its best: plain floats, `math`, and a bracket no wider than the data need."""
    pairs = zip((catch / fish).tolist(), m.tolist(), strict=True)
    return np.array([brentq(residual, 0, 5, args=pair) for pair in pairs])


def best_time(repeats, function, *arguments):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = function(*arguments)
        times.append(time.process_time() - start)
    return min(times), result


def main():
    random = np.random.default_rng(0)
    f, m = random.uniform(0.01, 3, CELLS), random.uniform(0.05, 1, CELLS)
    stock = 10 ** random.uniform(3, 9, CELLS)
    catch = catch_equation.baranov_catch(stock, f, m)
    ratios = []
    print(f"{'':9}{'ours':>9}{'brentq':>10}{'ratio':>7}{'our error':>11}{'its error':>11}")
    for solver, residual, fish in (
        (catch_equation.forward, forward_residual, stock),
        (catch_equation.backward, backward_residual, stock * np.exp(-f - m)),
    ):
        our_time, ours = best_time(20, solver, catch, fish, m)
        its_time, theirs = best_time(3, loop, residual, catch, fish, m)
        np.testing.assert_allclose(ours.f, theirs, rtol=1e-9)
        ratios.append(its_time / our_time)
        print(
            f"{solver.__name__:9}{our_time * 1e3:6.1f} ms{its_time * 1e3:7.0f} ms{ratios[-1]:7.0f}"
            f"{abs(ours.f / f - 1).max():11.1e}{abs(theirs / f - 1).max():11.1e}"
        )
    return min(ratios) < TARGET


if __name__ == "__main__":
    sys.exit(main())
