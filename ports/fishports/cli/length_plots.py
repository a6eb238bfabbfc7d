"""The pictures of the length-based commands. Each function draws on an empty figure."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fishports import length
from fishports._checks import Floats
from fishports.cli import plots
from fishports.tables import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

Labels = Sequence[str]
_MOST_PANELS = 16


def fit(
    figure: "Figure", kind: str, catch: Table, found: length.LpaFit | length.SeparableFit
) -> None:
    """The stock, the rates and the residuals, above each of the latest years' fits."""
    rows, years = catch.rows, catch.columns
    shown = range(len(years))[-_MOST_PANELS:]
    lines = math.ceil(len(shown) / 4)
    figure.set_size_inches(12, 3.4 + 1.9 * lines)
    above, below = figure.subfigures(2, height_ratios=[3.4, 1.9 * lines], squeeze=False).ravel()
    stock, rates, selectivity, residuals = above.subplots(1, 4, width_ratios=[1, 1, 1, 1.3])
    for axes, title, values, labels in (
        (stock, "Total stock", found.stock.sum(axis=0), years),
        (rates, "Fishing mortality f", found.f, years),
        (selectivity, "Selectivity", found.selectivity, rows),
    ):
        axes.plot(values, "o-", markersize=4)
        axes.set_title(title)
        _from_zero(axes, values)
        _label(axes.xaxis, labels)
    misfit = catch.values - found.expected_catch
    most = abs(misfit).max() or 1
    picture = residuals.imshow(
        misfit, origin="lower", aspect="auto", cmap="RdBu_r", vmin=-most, vmax=most
    )
    above.colorbar(picture)
    residuals.set_title("Observed − expected catch")
    _label(residuals.xaxis, years)
    _label(residuals.yaxis, rows)

    panels = below.subplots(lines, min(4, len(shown)), sharey=True, squeeze=False).ravel()
    for k, (axes, j) in enumerate(zip(panels, shown, strict=False)):
        axes.bar(range(len(rows)), catch.values[:, j], color=plots.BARS, label="Observed")
        axes.plot(found.expected_catch[:, j], "o-", color="C3", markersize=3, label="Expected")
        axes.set_title(years[j], fontsize="medium")
        _label(axes.xaxis, rows)
        axes.tick_params(labelbottom=k + 4 >= len(shown))
    for axes in panels[len(shown) :]:
        axes.remove()
    panels[0].legend(fontsize="small")
    below.supxlabel(kind, fontsize="medium")
    below.supylabel("Catch", fontsize="medium")


def profile(figure: "Figure", years: Labels, found: length.Profile) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LogNorm

    squares, stock = figure.subplots(1, 2)
    squares.semilogx(found.terminal_f, found.ss, "o-", markersize=4)
    squares.set(xlabel="Terminal f", ylabel="Sum of squares", title="Profile")
    scale = LogNorm(found.terminal_f.min() * 0.999, found.terminal_f.max() * 1.001)
    colours = ScalarMappable(scale, "viridis")
    for colour, totals in zip(colours.to_rgba(found.terminal_f), found.total_stock, strict=True):
        stock.semilogy(totals, color=colour)
    plots.plain_numbers(figure.colorbar(colours, ax=stock, label="Terminal f").ax.yaxis)
    stock.set_title("Total stock")
    plots.plain_numbers(squares.xaxis)
    plots.plain_numbers(stock.yaxis)
    _label(stock.xaxis, years)


def retrospective(
    figure: "Figure", classes: Labels, years: Labels, found: length.Retrospective
) -> None:
    figure.set_size_inches(12, 4)
    for axes, title, labels, curves in zip(
        figure.subplots(1, 3),
        (f"Total stock (Mohn's ρ = {found.mohns_rho:+.3f})", "Fishing mortality f", "Selectivity"),
        (years, years, classes),
        zip(*((fit.total_stock, fit.f, fit.selectivity) for fit in found.fits), strict=True),
        strict=True,
    ):
        for k, values in enumerate(curves):
            axes.plot(values, "o-", markevery=[-1], label=f"Data to {years[-1 - k]}")
        axes.set_title(title)
        _from_zero(axes, np.concatenate(curves))
        _label(axes.xaxis, labels)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right center")


def study(figure: "Figure", errors: Mapping[str, Floats], length_class: int, year: int) -> None:
    """Box plots as in Figs. 22-28: one cell, then a row of its year and its class for each fit."""
    figure.set_size_inches(12, max(4.5, 2.4 * len(errors)))
    grid = figure.add_gridspec(len(errors), 3)
    cell = figure.add_subplot(grid[:, 0])
    _boxes(cell, [e[:, length_class - 1, year - 1] for e in errors.values()], list(errors))
    cell.set(title=f"Class {length_class}, year {year}", ylabel="Relative error of the stock")
    for k, (name, e) in enumerate(errors.items()):
        for column, values, title, across in (
            (1, e[:, :, year - 1], f"year {year}", "Length class"),
            (2, e[:, length_class - 1], f"class {length_class}", "Year"),
        ):
            axes = figure.add_subplot(grid[k, column])
            _boxes(axes, list(values.T), [str(i + 1) for i in range(values.shape[1])])
            axes.set(title=f"{name}: {title}", xlabel=across if k == len(errors) - 1 else "")


def table(
    figure: "Figure",
    title: str,
    rows: Labels,
    columns: Labels,
    values: Floats,
    across: str = "Year",
) -> None:
    axes = figure.subplots()
    picture = axes.imshow(values, origin="lower", aspect="auto", cmap="Blues", vmin=0)
    figure.colorbar(picture, label=title)
    axes.set(xlabel=across, ylabel="Length class")
    _label(axes.xaxis, columns, 16)
    _label(axes.yaxis, rows, 16)


def key(
    figure: "Figure",
    classes: Labels,
    ages: Labels,
    found: length.AgeComposition,
    occupied: ArrayLike,
) -> None:
    shares, composition = figure.subplots(1, 2)
    shares.set_facecolor(plots.GAP)
    known = np.where(np.asarray(occupied)[:, None], found.key, np.nan)
    picture = shares.imshow(known, origin="lower", aspect="auto", cmap="Blues", vmin=0)
    figure.colorbar(picture, label="Share of the class")
    shares.set(xlabel="Age", ylabel="Length class", title="Key (grey: no fish)")
    _label(shares.yaxis, classes)
    composition.bar(range(len(ages)), found.proportions, yerr=found.se, color=plots.BARS)
    composition.set(xlabel="Age", title="Proportion ± standard error")
    for axes in (shares, composition):
        _label(axes.xaxis, ages, 16)


def mixture(figure: "Figure", edges: Floats, counts: Floats, found: length.Mixture) -> None:
    axes, residuals = figure.subplots(1, 2, width_ratios=[3, 2])
    finite = edges[np.isfinite(edges)]
    usual = np.median(np.diff(finite))
    edges = edges.clip(finite[0] - usual, finite[-1] + usual)  # an open class is drawn as one more
    axes.stairs(counts / np.diff(edges), edges, fill=True, color=plots.BARS, label="Observed")
    x = np.linspace(edges[0], edges[-1], 600)[:, None]
    bells = np.exp(-(((x - found.means) / found.sds) ** 2) / 2) / np.sqrt(2 * np.pi) / found.sds
    curves = counts.sum() * found.proportions * bells
    axes.plot(x, curves, color="dimgrey", linewidth=0.8)
    axes.plot(x, curves.sum(axis=1), color="C3", label="Fitted")
    axes.set(xlabel="Length", ylabel="Animals per unit of length", title="Fit")
    axes.legend()
    plots.residuals(residuals, edges[:-1] + np.diff(edges) / 2, counts, found.expected.sum(axis=1))
    residuals.set_xlabel("Length")


def jones(figure: "Figure", classes: Labels, catch: Floats, found: length.JonesCohort) -> None:
    fates, rates = figure.subplots(1, 2)
    survivors = np.append(found.stock[1:], 0)
    x = range(len(classes))
    fates.bar(x, found.stock, color="C3", label="Caught")
    fates.bar(x, found.stock - catch, color="lightgrey", label="Natural deaths")
    fates.bar(x, survivors, color=plots.BARS, label="Reach the next class")
    fates.set_title("Animals that reach each class")
    fates.legend()
    rates.plot(found.f, "o-")
    rates.set(title="Fishing mortality F", ylim=(0, None))
    for axes in (fates, rates):
        axes.set_xlabel("Length class")
        _label(axes.xaxis, classes, 16)


def _boxes(axes: "Axes", groups: list[Floats], labels: Labels) -> None:
    """Whiskers end at the 10th and 90th percentiles, as the paper's do."""
    values = [group[~np.isnan(group)] for group in groups]
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.boxplot(values, positions=range(len(values)), whis=(10, 90), flierprops={"markersize": 2})
    if max(group.max(initial=0) for group in values) > 5:
        axes.set_yscale("symlog")
        axes.set_ylim(bottom=-1.1)
        axes.yaxis.set_major_formatter("{x:g}")
    _label(axes.xaxis, labels, 16)


def _from_zero(axes: "Axes", values: Floats) -> None:
    """A fit that ran to the boundary would flatten everything else on a linear axis."""
    if values.max() > 50 * np.median(values[values > 0]):
        axes.set_yscale("log")
        plots.plain_numbers(axes.yaxis)
    else:
        axes.set_ylim(0, values.max() * 1.1)


def _label(axis: "Axis", labels: Labels, most: int = 10) -> None:
    plots.label_ticks(axis, labels, most, slant=True)
