"""Pieces that several plots share."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fishports._checks import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

BARS = "#a9c6e2"
GAP = "0.88"
_MOST_IN_LEGEND = 16


def label_ticks(axis: "Axis", labels: Sequence[str], most: int = 7, *, slant: bool = False) -> None:
    """Put the user's own labels at 0, 1, 2, ..., as many as fit."""
    places = range(0, len(labels), math.ceil(len(labels) / most))
    texts = [labels[i][:20] for i in places]
    axis.set_ticks(places, texts)
    if slant:
        axis.set_tick_params(labelsize="small")
    if slant and axis is axis.axes.xaxis and max(map(len, texts)) > 2:
        axis.set_ticklabels(texts, rotation=45, ha="right", rotation_mode="anchor")


def plain_numbers(axis: "Axis") -> None:
    """Tick labels for a logarithmic axis, whose own are mathtext, which is switched off."""
    from matplotlib.ticker import LogLocator, NullFormatter

    low, high = axis.get_view_interval()
    steps = range(1, 10) if high < 4 * low else (1, 2, 5) if high < 1000 * low else (1,)
    axis.set_major_locator(LogLocator(subs=steps))
    axis.set_major_formatter("{x:,.10g}")
    axis.set_minor_formatter(NullFormatter())


def by_age_over_time(
    panel: "Axes", ages: Sequence[str], stock: Floats, partial: ArrayLike = ()
) -> Any:
    """Stack the ages, and shade the years whose stack is `partial`. Returns the ages' colours."""
    from matplotlib import colormaps

    colours = colormaps["viridis"](np.linspace(0, 0.95, len(ages)))
    edges, tops = np.arange(stock.shape[1] + 1) - 0.5, np.nancumsum(stock, axis=0)
    layers: list[Any] = [
        panel.stairs(top, edges, baseline=top - fish, fill=True, color=colour)
        for top, fish, colour in zip(tops, np.nan_to_num(stock), colours, strict=True)
    ]
    step = math.ceil(len(ages) / _MOST_IN_LEGEND)
    layers, names = layers[::step], list(ages[::step])
    shaded = [
        panel.axvspan(year - 0.5, year + 0.5, color=GAP, linewidth=0, zorder=0)
        for year in np.flatnonzero(partial).tolist()
    ]
    panel.set(ylim=(0, None), xlim=edges[[0, -1]])
    panel.legend(
        layers + shaded[:1],
        names + ["Some ages not\ndetermined"] * len(shaded[:1]),
        title="Age",
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        fontsize="small",
        labelspacing=0.15,
        reverse=True,
    )
    return colours


def rates_by_age(panel: "Axes", ages: Sequence[str], f: Floats) -> None:
    """F as colours, with grey for NaN. A few extreme values do not set the scale."""
    known = f[np.isfinite(f)]
    highest = known.max(initial=0)
    top = min(highest, 1.5 * np.percentile(known, 95)) if highest else 1
    panel.set_facecolor(GAP)
    picture = panel.imshow(
        f,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        cmap="YlOrRd",
        vmin=0,
        vmax=top or highest,
    )
    bar = panel.inset_axes((1.015, 0, 0.02, 1))
    panel.figure.colorbar(picture, bar, label="F", extend="max" if highest > top else "neither")
    gaps = " (grey: no value)" if known.size < f.size else ""
    panel.set(ylabel="Age", title=f"Fishing mortality{gaps}")
    label_ticks(panel.yaxis, ages, 16)


def residuals(panel: "Axes", x: Floats, observed: Floats, expected: Floats) -> None:
    """Deviance residuals of counts, which stay moderate where almost none are expected."""
    from scipy.special import kl_div

    deviance = 2 * np.maximum(kl_div(observed, np.maximum(expected, 1e-300)), 0)
    panel.axhline(0, color="grey", linewidth=0.8)
    panel.plot(x, np.sign(observed - expected) * np.sqrt(deviance), "o", markersize=4)
    panel.set(ylabel="Deviance residual", title="Residuals")
