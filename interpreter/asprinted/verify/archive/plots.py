"""Plots of the witnesses of an array. They hold none of a case's words, which the page adds."""

import io
import math
from typing import NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from asprinted.verify.archive.rows import WITNESSES, shape_of
from asprinted.verify.case.figures import Floats
from asprinted.verify.results.evidence import Verdict
from asprinted.verify.results.report import CaseReport, QuantityReport

_MOST_PLOTS = 4
_FEWEST_POINTS, _MOST_POINTS = 4, 1000
_LARGEST = 1e100  # The axes' own arithmetic must not overflow.
# Shapes tell the witnesses apart too, for print and for the colour-blind.
_LOOKS = {
    "paper": ("o", "#1c1c1c", 8.0),
    "original": ("x", "#c2570c", 5.0),
    "companion": ("+", "#00876c", 6.0),
    "port": (".", "#1868b7", 3.0),
}
_STYLE = {"svg.fonttype": "path", "svg.hashsalt": "asprinted", "font.size": 9}


class Plot(NamedTuple):
    example: str
    label: str
    base: str  # The witness that the others are measured from.
    svg: bytes


def _series(quantity: QuantityReport) -> dict[str, Floats]:
    shape, series = shape_of(quantity), {}
    for witness in WITNESSES:
        values = quantity.values.get(witness)
        if values and values.shape == shape and _FEWEST_POINTS <= math.prod(shape) <= _MOST_POINTS:
            numbers = np.array(values.numbers)
            if (sound := np.abs(numbers) < _LARGEST).any():
                series[witness] = np.where(sound, numbers, np.nan)
    return series


def _draw(series: dict[str, Floats], base: str, *, matrix: bool) -> bytes:
    figure = Figure(figsize=(4.6, 3.6), layout="constrained")
    above, below = figure.subplots(2, 1, sharex=True, height_ratios=[2, 1])
    x = np.arange(1, len(series[base]) + 1)
    for witness, numbers in series.items():
        marker, colour, size = _LOOKS[witness]
        look = {"marker": marker, "color": colour, "ms": size * (1 if len(x) < 40 else 0.55)}
        look |= {"mfc": "none" if witness == "paper" else colour, "mew": 0.9, "lw": 1}
        line = "-" if witness == base and not matrix else "none"
        above.plot(x, numbers, label=witness, linestyle=line, **look)
        if witness != base:
            below.plot(x, numbers - series[base], linestyle="none", **look)
    below.margins(y=0.15)
    below.axhline(0, color=_LOOKS[base][1], linewidth=0.8)
    below.set_ylabel(f"minus {base}")
    below.set_xlabel("element, by rows" if matrix else "element")
    below.xaxis.set_major_locator(MaxNLocator(integer=True))
    above.set_ylabel("value")
    for axes in (above, below):
        axes.spines[["top", "right"]].set_visible(False)
        axes.ticklabel_format(axis="y", scilimits=(-3, 5), useOffset=False)
    figure.align_ylabels()
    figure.legend(loc="outside upper center", ncols=4, frameon=False, columnspacing=1)
    drawing = io.BytesIO()
    figure.savefig(drawing, format="svg", metadata={"Date": None, "Creator": None})
    return drawing.getvalue()


def witness_plots(case: CaseReport) -> list[Plot]:
    """The few arrays most worth a look: those that differ, then those that the paper prints."""
    arrays = [
        (example.name, quantity, series)
        for example in case.examples
        for quantity in example.quantities
        if len(series := _series(quantity)) > 1
    ]
    arrays.sort(key=lambda one: (one[1].verdict != Verdict.DIFFERS, "paper" not in one[2]))
    plots = []
    with style.context(["default", _STYLE]):
        for example, quantity, series in arrays[:_MOST_PLOTS]:
            base = list(series)[-1]
            svg = _draw(series, base, matrix=len(shape_of(quantity)) > 1)
            plots.append(Plot(example, quantity.label, base, svg))
    return plots
