"""Pieces that several plots share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fishports._checks import Floats

_MOST_TICKS = 7
_MOST_IN_LEGEND = 16


def label_ticks(axes: Any, labels: Sequence[str]) -> None:
    """Put the user's own labels at x = 0, 1, 2, ..., as many as fit."""
    step = -(-len(labels) // _MOST_TICKS)
    axes.set_xticks(range(0, len(labels), step), labels[::step])


def by_age_over_time(axes: Any, ages: Sequence[str], years: Sequence[str], stock: Floats) -> Any:
    """Stack the ages, with a legend beside the figure. Returns the ages' colours."""
    from matplotlib import colormaps

    colours = colormaps["viridis"](np.linspace(0, 0.9, len(ages)))
    edges, tops = np.arange(len(years) + 1) - 0.5, stock.cumsum(axis=0)
    layers = [
        axes.stairs(top, edges, baseline=top - fish, fill=True, color=colour)
        for top, fish, colour in zip(tops, stock, colours, strict=True)
    ]
    axes.set(xlabel="Year", ylim=(0, None))
    label_ticks(axes, years)
    step = -(-len(ages) // _MOST_IN_LEGEND)
    axes.figure.legend(
        layers[::step], ages[::step], title="Age", loc="outside right center", reverse=True
    )
    return colours
