"""A sweep catches small faults planted in the real ports, and does not blame them as they are."""

import inspect
from dataclasses import replace
from functools import cache
from importlib import import_module
from types import CodeType, FunctionType

import pytest

from asprinted.verify.case.catalog import builtin_cases
from asprinted.verify.case.reader import load_case
from asprinted.verify.engine import verify_case
from asprinted.verify.originals.papers import Papers

INPUTS = 6

# Case: {fault: (module of fishports, its code, the faulty code)}
FAULTS = {
    "tag_mortality": {
        "sign": ("tag_mortality", "1 / theta - f)", "1 / theta + f)"),
        "off by one": ("tag_mortality", "n[1:] @ x[:-1]", "n[1:-1] @ x[:-2]"),
        "constant": ("tag_mortality", "dead = -math", "dead = -1.001 * math"),
    },
    "salmon_return": {
        "sign": ("salmon_return", "t4[i] -= p", "t4[i] += p"),
        "off by one": ("salmon_return", "corrected[-2] *=", "corrected[-3] *="),
        "constant": ("salmon_return", "corrected[0] *= 1 -", "corrected[0] *= 1.001 -"),
    },
    "catch_equation": {
        "sign": ("_baranov", "np.exp(m / 2)", "np.exp(-m / 2)"),
        "off by one": ("witnesses.catch_equation", "substitutions=4", "substitutions=3"),
        "constant": ("_baranov", "np.exp(m / 2)", "np.exp(m / 2.002)"),
    },
    "biwa_matrix": {
        "sign": ("biwa_matrix", "available - catch", "available + catch"),
        "off by one": ("biwa_matrix", "young, alive[:-1]", "young, alive[1:]"),
        "constant": ("biwa_matrix", "1 / lifetime", "1.001 / lifetime"),
    },
    "length_cohort": {
        "sign": ("length._model", "self._fishing + self.m,", "self._fishing - self.m,"),
        "off by one": ("length._model", "growth[-2::-1,", "growth[-1:0:-1,"),
        "constant": ("length.transition", 'line["slope"] *', '1.001 * line["slope"] *'),
    },
}
INVERSE_FAULTS = {
    "sign": ("salmon_return", "a[j + 1 :, j] = -factors", "a[j + 1 :, j] = factors"),
    "off by one": ("salmon_return", "for j in range(1, n)", "for j in range(2, n)"),
    "constant": ("salmon_return", "np.fill_diagonal(a, 1)", "np.fill_diagonal(a, 1.001)"),
}


def plant(monkeypatch, module, old, new):
    """Give the module's functions the code that they would have with `old` replaced."""
    module = import_module(f"fishports.{module}")
    source = inspect.getsource(module)
    assert source.count(old) == 1, f"{module.__name__} has changed: choose another fault"
    codes, waiting = {}, [compile(source.replace(old, new), module.__file__, "exec")]
    while waiting:
        inner = [c for c in waiting.pop().co_consts if isinstance(c, CodeType)]
        codes |= {code.co_qualname: code for code in inner}
        waiting += inner
    classes = [c for c in vars(module).values() if inspect.isclass(c)]
    members = [item for owner in (module, *classes) for item in vars(owner).values()]
    for function in map(inspect.unwrap, filter(inspect.isfunction, members)):
        ours = (
            isinstance(function, FunctionType) and function.__code__.co_filename == module.__file__
        )
        if ours:
            monkeypatch.setattr(function, "__code__", codes[function.__code__.co_qualname])


@pytest.fixture(autouse=True)
def no_shrinking(monkeypatch):
    """The search for a small failing input takes most of the time, and has its own test."""
    monkeypatch.setattr("asprinted.verify.sweeps.sweep._SHRINK_REACHES", ())


@cache
def only_sweeps(name):
    return replace(load_case(builtin_cases()[name]), examples=())


def sweeps(name, witness, *folders):
    report = verify_case(only_sweeps(name), papers=Papers(folders), sweep=INPUTS)
    return [sweep for sweep in report.sweeps if sweep.witness == witness]


@pytest.mark.parametrize("name", builtin_cases())
def test_the_real_port_is_not_blamed(name):
    done = sweeps(name, "companion")
    assert done
    assert all(sweep.ok and sweep.compared >= INPUTS / 2 for sweep in done)


@pytest.mark.parametrize("fault", ["sign", "off by one", "constant"])
@pytest.mark.parametrize("name", builtin_cases())
def test_a_companion_catches_a_fault(monkeypatch, name, fault):
    plant(monkeypatch, *FAULTS[name][fault])
    assert any(sweep.disagreed for sweep in sweeps(name, "companion"))


@pytest.mark.parametrize("fault", [None, "sign", "off by one", "constant"])
@pytest.mark.parametrize(
    ("name", "faults"),
    [("tag_mortality", FAULTS["tag_mortality"]), ("salmon_return", INVERSE_FAULTS)],
)
def test_an_original_catches_a_fault_and_only_a_fault(monkeypatch, shared, name, faults, fault):
    if fault:
        plant(monkeypatch, *faults[fault])
    (sweep,) = sweeps(name, "original", shared / "papers")
    assert sweep.compared
    assert bool(sweep.disagreed) == bool(fault)
