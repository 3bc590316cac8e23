"""β against the input that is being designed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tunrel.label import Label
from tunrel.report.estimate import Estimate
from tunrel.report.plots.indices import plot_sweep
from tunrel.report.style import GREEN, GREY, INK, VERMILION, legend_above, legend_key, typeset

_MEETS: dict[str, Any] = {"color": GREEN, "alpha": 0.15}


def plot_design_curve(
    ax: Axes,
    curve: Sequence[tuple[float, Estimate]],
    target: float,
    ranges: Sequence[Sequence[float]],
    chosen: float | None,
    label: Label,
) -> Axes:
    plot_sweep(ax, [value for value, _ in curve], [estimate for _, estimate in curve], label)
    low, high = ax.get_ylim()
    margin = 0.06 * (high - low)
    ax.set_ylim(min(low, target - margin), max(high, target + margin))
    ax.axhline(target, color=VERMILION, linewidth=1, linestyle="--", label="Target")
    for first, last in ranges:
        ax.axvspan(first, last, linewidth=0, zorder=0, **_MEETS)
        legend_key(ax, "Meets it", linewidth=6, solid_capstyle="butt", **_MEETS)
    if chosen is not None:
        ax.axvline(chosen, color=INK, linewidth=0.8, label="Design")
    legend_above(ax)
    return ax


def plot_design_chart(
    ax: Axes,
    across: Sequence[float],
    up: Sequence[float],
    estimates: Sequence[Sequence[Estimate]],
    target: float,
    labels: tuple[Label, Label],
) -> Axes:
    """Contours of β, through plain estimates only. `estimates` has a row for each value of `up`."""
    betas = np.array([[e.beta if e.is_plain else np.nan for e in row] for row in estimates], dtype=float)
    known = np.isfinite(betas)
    if known.any() and (least := betas[known].min()) < (most := betas[known].max()):
        lines = ax.contour(across, up, betas, 6, colors=GREY, linewidths=0.6, negative_linestyles="solid")
        ax.clabel(
            lines, [level for level in lines.levels if abs(level - target) > 1e-9], fontsize=6.5, fmt="%g"
        )
        if most > target:
            ax.contourf(across, up, betas, [target, most + 1], colors=[GREEN], alpha=_MEETS["alpha"])
            legend_key(ax, "Meets the target", linewidth=6, solid_capstyle="butt", **_MEETS)
        if least < target < most:
            ax.contour(across, up, betas, [target], colors=VERMILION, linewidths=1.4, linestyles="--")
            legend_key(ax, f"β = {target:g}", color=VERMILION, linestyle="--")
    x, y = np.meshgrid(across, up)
    checked = np.array([[e.checked for e in row] for row in estimates])
    ax.plot(x[known & checked], y[known & checked], "o", color=INK, markersize=2.5)
    if (unchecked := known & ~checked).any():
        look: dict[str, Any] = {"markersize": 3, "markerfacecolor": "white", "markeredgewidth": 0.6}
        ax.plot(x[unchecked], y[unchecked], "o", color=INK, label="Unchecked", **look)
    if not known.all():
        ax.plot(x[~known], y[~known], "x", color=INK, label="No plain estimate")
    ax.use_sticky_edges = False
    ax.margins(0.04)
    ax.set(xlabel=typeset(labels[0], 46), ylabel=typeset(labels[1], 38))
    ax.locator_params(nbins=6)
    legend_above(ax)
    return ax
