"""How a response is spread about its limit."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from tunrel.label import Label
from tunrel.report.style import BLUE, GREY, SKY, VERMILION, legend_above, typeset


def plot_histogram(ax: Axes, edges: Sequence[float], counts: Sequence[int], label: Label) -> Axes:
    ax.stairs(counts, edges, fill=True, facecolor=SKY, edgecolor=BLUE, linewidth=0.5)
    ax.set(xlabel=typeset(label, 46), ylabel="Runs")
    ax.locator_params(axis="x", nbins=5)
    ax.locator_params(axis="y", integer=True)
    return ax


def plot_assumed_densities(ax: Axes, mean: float, std: float, label: Label) -> Axes:
    """The two shapes between which a method that finds only moments cannot choose."""
    values = np.linspace(mean - 4 * std, mean + 4.5 * std, 300)
    ax.plot(values, _normal_density(values, mean, std), color=BLUE, label="If normal")
    if mean > 0:
        spread = np.sqrt(np.log1p((std / mean) ** 2))
        positive = values[values > 0]
        density = _normal_density(np.log(positive), np.log(mean) - spread**2 / 2, spread) / positive
        ax.plot(positive, density, "--", color=GREY, label="If lognormal")
    ax.set(xlabel=typeset(label, 46), ylabel="Probability density")
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=5)
    return ax


def plot_limit(ax: Axes, limit: float, fails_below: bool, is_random: bool) -> Axes:
    """Adds the limit to a distribution, and shades the side that fails."""
    ax.axvline(limit, color=VERMILION, linewidth=1, label="Mean limit" if is_random else "Limit")
    ends = (*ax.get_xlim(), limit)
    margin = 0.05 * (max(ends) - min(ends))
    left, right = min(ends[0], limit - margin), max(ends[1], limit + margin)
    if not is_random:
        ax.axvspan(limit, left if fails_below else right, color=VERMILION, alpha=0.1, linewidth=0)
    ax.set_xlim(left, right)
    legend_above(ax)
    return ax


def _normal_density(values: np.ndarray, mean: float, std: float) -> np.ndarray:
    return np.exp(-0.5 * ((values - mean) / std) ** 2) / (std * np.sqrt(2 * np.pi))
