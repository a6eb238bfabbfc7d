from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

CASE = Path(__file__).resolve().parents[3] / "basic_src" / "length_cohort"


@pytest.fixture(scope="session")
def case():
    return CASE


@pytest.fixture(scope="session")
def table():
    """One of the paper's tables, without its labels."""
    return lambda name: np.genfromtxt(CASE / f"table{name}.csv", delimiter=",")[1:, 1:]


@pytest.fixture
def abalone(table):
    return {"catch": table("6_catch"), "transition": table(8), "m": 0.102, "full_class": 4}


@pytest.fixture(scope="session")
def fish(shared):
    """The columns of a public data set."""
    return lambda name: np.loadtxt(shared / "fish" / f"{name}.csv", delimiter=",", skiprows=1).T


@pytest.fixture(scope="session")
def serial():
    with ThreadPoolExecutor(1) as pool:
        yield pool


@pytest.fixture(scope="session")
def fishery():
    """A random fishery that obeys (36)-(41) exactly, written without the port."""

    def make(seed, classes, years):
        rng = np.random.default_rng(seed)
        if seed % 3 == 0:
            p = np.eye(classes, k=-1)
        elif seed % 3 == 1:
            p = 0.3 * np.eye(classes) + 0.5 * np.eye(classes, k=-1) + 0.2 * np.eye(classes, k=-2)
        else:
            p = np.tril(rng.random((classes, classes)))
            p *= rng.uniform(0.3, 1) / p.sum(axis=1, keepdims=True)
        m = rng.uniform(0.05, 0.6)
        f = rng.choice([0.05, 0.3, 1]) * rng.uniform(0.5, 1.5, years)
        s = rng.uniform(0.2, 1.3, classes)
        full = int(rng.integers(classes - 1))
        s[full] = 1
        z = np.outer(s, f) + m
        numbers = rng.uniform(0.5, 2, z.shape) * 1e4 * 0.8 ** np.arange(classes)[:, None]
        for j in reversed(range(years - 1)):
            for i in range(classes - 1):
                numbers[i, j] = np.exp(z[i, j]) * (p[:, i] @ numbers[:, j + 1])
        catch = numbers * (z - m) / z * (1 - np.exp(-z))
        data = {"catch": catch, "transition": p, "m": m, "full_class": full + 1}
        terminal = {"terminal_f": f[-1], "top_selectivity": s[-1]}
        return SimpleNamespace(data=data, terminal=terminal, f=f, s=s, stock=numbers)

    return make
