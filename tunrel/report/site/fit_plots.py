"""Plots of a fitted column, and of a sampled index."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from tunrel.inputs.labels import key_label
from tunrel.reliability.variables.fitting import histogram
from tunrel.report.site.tables import ranked
from tunrel.report.style import (
    BLUE,
    COLOURS,
    DASHES,
    GREY,
    INK,
    MARKERS,
    PALE,
    VERMILION,
    bar_look,
    legend_above,
    literal,
)
from tunrel.site.fit import ColumnFit

_DRAWN_FITS = 3
_DRAWN_POINTS = 300


def _label(fitted: ColumnFit) -> str:
    column = fitted.column
    return literal(f"{column.name} ({column.unit})" if column.unit else column.name)


def plot_densities(ax: Axes, fitted: ColumnFit) -> Axes:
    counts, edges = histogram(fitted.column.values)
    densities = counts / counts.sum() / np.diff(edges)
    ax.bar(edges[:-1], densities, np.diff(edges), align="edge", color=PALE, edgecolor=GREY, linewidth=0.4)
    margin = 0.1 * np.ptp(edges)
    grid = np.linspace(edges[0] - margin, edges[-1] + margin, 400)
    for fit, colour, line in zip(fitted.fits[:_DRAWN_FITS], COLOURS, DASHES, strict=False):
        ax.plot(grid, fit.density(grid), line, color=colour, label=fit.family)
    ax.set(xlabel=_label(fitted), ylabel="Probability density")
    ax.set_ylim(0, min(ax.get_ylim()[1], 2 * densities.max()))  # a density may be infinite at 0
    legend_above(ax)
    return ax


def plot_quantiles(ax: Axes, fitted: ColumnFit) -> Axes:
    """Points are spaced evenly in normal score, since the tails are what this plot is for."""
    from scipy.special import ndtr

    values = np.sort(fitted.column.values)
    ranks = np.unique((ndtr(np.linspace(-4.5, 4.5, _DRAWN_POINTS)) * values.size).astype(int))
    ax.plot(values[[0, -1]], values[[0, -1]], color=INK, linewidth=0.6)
    for fit, colour, marker in zip(fitted.fits[:_DRAWN_FITS], COLOURS, MARKERS, strict=False):
        expected = fit.quantile((ranks + 0.5) / values.size)
        ax.plot(
            values[ranks], expected, marker, color=colour, fillstyle="none", markersize=3, label=fit.family
        )
    ax.set(xlabel=f"Measured {_label(fitted)}", ylabel="Quantile of the fit")
    legend_above(ax)
    return ax


def plot_correlations(ax: Axes, pairs: list[dict[str, Any]]) -> Axes:
    names = list(dict.fromkeys(name for pair in pairs for name in pair["between"]))
    matrix = np.full((len(names), len(names)), np.nan)
    for pair in pairs:
        column, row = sorted(map(names.index, pair["between"]))
        matrix[row, column] = value = pair["spearman"]
        text = f"{value:.2f}".replace("-", "−")
        ax.text(column, row - 1, text, ha="center", va="center", color="white" if abs(value) > 0.6 else INK)
    ax.imshow(np.abs(matrix[1:, :-1]), cmap="Blues", vmin=0, vmax=1, aspect="auto")
    labels = [literal(name, 16) for name in names]
    ax.set_xticks(range(len(names) - 1), labels[:-1], rotation=30, ha="right")
    ax.set_yticks(range(len(names) - 1), labels[1:])
    return ax


def scale_for(ax: Axes, index: str, which: str) -> None:
    """Q spans decades, so its axis ("x" or "y") is logarithmic, with plain numbers on it."""
    axis = ax.xaxis if which == "x" else ax.yaxis
    axis.set_label_text(str(key_label(f"ground.{index.lower()}") or index))
    if index == "Q":
        ax.set(**{f"{which}scale": "log"})
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 2, 4) if high / low < 300 else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())


def plot_index(ax: Axes, entry: dict[str, Any], index: str) -> Axes:
    ax.stairs(entry["histogram"]["shares"], entry["histogram"]["edges"], fill=True, color=BLUE, alpha=0.5)
    ax.axvline(entry["mean"], color=INK, label="Mean")
    ax.axvline(entry["p05"], color=VERMILION, linestyle="--", label="5% and 95%")
    ax.axvline(entry["p95"], color=VERMILION, linestyle="--")
    ax.set_ylabel("Probability")
    scale_for(ax, index, "x")
    legend_above(ax)
    return ax


def plot_tornado(ax: Axes, ranks: dict[str, Any], mean: float) -> Axes:
    names = ranked(ranks)[::-1]
    for end, look, shift in (("low", bar_look(0), 0.19), ("high", bar_look(1), -0.19)):
        swings = [ranks["effect_on_mean"][name][end] - mean for name in names]
        ax.barh(np.arange(len(names)) + shift, swings, 0.38, left=mean, label=f"Rating {end}", **look)
    ax.axvline(mean, color=INK, linewidth=0.6)
    ax.set_yticks(range(len(names)), names)
    ax.set_xlabel("Mean Q")
    legend_above(ax)
    return ax
