"""Matsuishi's methods, for the case `length_cohort`."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fishports import _checks, length
from fishports._checks import Floats
from fishports.length.population import quiet_lpa

Quantities = dict[str, ArrayLike]


def _transition(limits: Floats, top_offset: float, **lines: float) -> Quantities:
    growth, top = length.GrowthLines(**lines), limits[-1] + top_offset
    return {"transition": length.transition_from_growth(growth, limits, top_midpoint=top)}


def _stock(**inputs: Any) -> Quantities:
    found = length.back_calculate(**inputs)
    return {"numbers": found.stock, "totals": found.total_stock, "ss": found.ss}


def _fit(
    catch: Floats,
    transition: Floats,
    m: float,
    full_class: int,
    terminal_f: float | None = None,
    top_selectivity: float | None = None,
) -> Quantities:
    fit = quiet_lpa(catch, transition, m, full_class, terminal_f, top_selectivity, "least-squares")
    return {"numbers": fit.stock, "totals": fit.total_stock, **_span(fit.total_stock)}


def _printed_stock(numbers: Floats, transition: Floats, m: float, full_class: int) -> Quantities:
    """What a printed stock implies: its yearly totals, and F by (40) solved for Z."""
    survivors = transition.T @ numbers[:, 1:]
    f = np.log(numbers[full_class - 1, :-1] / survivors[full_class - 1]) - m
    return {"f_range": [f.min(), f.max()], **_span(numbers.sum(axis=0))}


def _span(totals: Floats) -> Quantities:
    return {"stock_range": [totals.min(), totals.max()]}


def _weights(limits: Floats, **curve: float) -> Quantities:
    return {"weights": length.class_weights(limits, **curve)}


def _lines(means: Floats, sds: Floats) -> Quantities:
    lines = length.growth_lines(means, sds)
    return {
        "length_line": [lines.intercept, lines.slope],
        "sd_line": [lines.sd_intercept, lines.sd_slope],
        "mean_sd": np.mean(sds),
    }


def _filled(catch: Floats, row: int, column: int) -> Quantities:
    """Empty one cell of a raised table and interpolate it again."""
    holed = np.array(catch, dtype=np.float64)
    holed[row - 1, column - 1] = 0
    raised = length.raise_catch(holed, np.ones(len(holed)), holed.sum(axis=0), fill_empty=True)
    return {"filled": raised.catch[row - 1, column - 1]}


def _generated(series: str, **terminal: Any) -> Quantities:
    scenario = length.series(series)
    data = length.generate(scenario)
    fit = length.lpa(data.catch, data.transition, m=scenario.m, **terminal)
    return {"numbers": fit.stock, "true_numbers": data.stock}


def _study(series: str, datasets: int, seed: int) -> Quantities:
    with ThreadPoolExecutor(1) as pool:  # verify may be in a worker process already
        study = length.simulate(
            length.series(series), datasets=datasets, seed=seed, methods=["lpa"], executor=pool
        )
    summary = study.summary("lpa")
    return {"error_mean": summary.mean, "error_median": summary.median, "error_sd": summary.sd}


_METHODS: dict[str, Callable[..., Quantities]] = {
    "transition": _transition,
    "stock": _stock,
    "fit": _fit,
    "printed stock": _printed_stock,
    "weights": _weights,
    "lines": _lines,
    "filled": _filled,
    "generated": _generated,
    "study": _study,
}


def port(*, method: str, **inputs: Any) -> Quantities:
    """Run the method that the example names."""
    _checks.choice("method", method, tuple(_METHODS))
    return _METHODS[method](**inputs)
