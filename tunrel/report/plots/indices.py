"""Reliability indices, drawn so that a bound or an unconverged value cannot pass for an estimate."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tunrel.label import Label
from tunrel.report.estimate import Estimate
from tunrel.report.style import BLUE, GREY, INK, PALE, VERMILION, legend_above, legend_key, literal, typeset

_FLAT = {"estimate": "o", "at least": ">", "at most": "<", "not converged": "x"}
_UPRIGHT = {"estimate": "o", "at least": "^", "at most": "v", "not converged": "x"}
_MEANINGS = {
    "estimate": "Unchecked",
    "at least": "β is at least this",
    "at most": "β is at most this",
    "not converged": "Not converged",
}
_FARTHEST = 9.0
"""Where the open end of a range is drawn to, beyond the axis."""


def plot_indices(ax: Axes, rows: Sequence[tuple[str, Estimate]], reference: int | None = None) -> Axes:
    """β of each row, with its interval. The `reference` row's interval runs behind all the others."""
    for place, (_, estimate) in enumerate(rows):
        _mark(ax, place, estimate, upright=False)
    ax.set_xlim(_limits([estimate for _, estimate in rows]))
    if reference is not None and (chosen := rows[reference][1]).is_plain:
        ax.axvline(chosen.beta or 0, color=GREY, linewidth=0.9, linestyle=":", zorder=1, label="Reference")
        if chosen.beta_range:
            ax.axvspan(*np.clip(chosen.beta_range, -_FARTHEST, _FARTHEST), color=PALE, zorder=0)
    ax.set_yticks(range(len(rows)), [literal(name, 26) for name, _ in rows])
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel="Reliability index β")
    ax.locator_params(axis="x", nbins=5)
    ax.grid(axis="y")
    legend_above(ax, 2)
    return ax


def plot_costs(ax: Axes, runs: Sequence[tuple[str, int]]) -> Axes:
    counts = [count for _, count in runs]
    bars = ax.barh(range(len(runs)), counts, height=0.55, color=GREY, log=True)
    ax.bar_label(bars, [*map(str, counts)], padding=2, fontsize=7)
    ax.set_yticks(range(len(runs)), [literal(name, 26) for name, _ in runs])
    ax.set(xlim=(0.8, 8 * max(*counts, 2)), ylim=(len(runs) - 0.5, -0.5), xlabel="Model runs")
    ax.locator_params(axis="x", numticks=4)
    ax.xaxis.set_major_formatter("{x:.0f}")
    ax.minorticks_off()
    return ax


def plot_sweep(ax: Axes, values: Sequence[Any], estimates: Sequence[Estimate], label: Label) -> Axes:
    """Only plain estimates are joined, and only over numbers."""
    numeric = not any(isinstance(value, str) for value in values)
    places = np.array(values if numeric else range(len(values)), dtype=float)
    if numeric:
        betas = np.array([e.beta if e.is_plain else np.nan for e in estimates], dtype=float)
        ax.plot(np.sort(places), betas[places.argsort()], color=BLUE)
        ax.locator_params(axis="x", nbins=6)
    else:
        names = [literal(str(value), 14) for value in values]
        crowded = len(names) * max(map(len, names)) > 42
        ax.set_xticks(places, names, rotation=30 * crowded, ha="right" if crowded else "center")
    for place, estimate in zip(places, estimates, strict=True):
        _mark(ax, place, estimate, upright=True)
    margin = 0.06 * (np.ptp(places) or 1) if numeric else 0.5
    ax.set(xlim=(places.min() - margin, places.max() + margin), ylim=_limits(estimates))
    ax.set(xlabel=typeset(label, 46), ylabel="Reliability index β")
    ax.grid()
    legend_above(ax)
    return ax


def plot_convergence(ax: Axes, runs: Sequence[int], band: np.ndarray, title: str, final: Estimate) -> Axes:
    """`band` holds β and its lower and upper limits at each count of runs, with NaN where there is none."""
    beta, lower, upper = band
    ax.plot(runs, beta, "o-" if len(runs) < 25 else "-", color=BLUE if final.is_plain else VERMILION, ms=2.5)
    ax.fill_between(runs, lower, upper, color=PALE, linewidth=0, zorder=0)
    ax.set_title(literal(title, 32) + ("" if final.convergence == "converged" else f"\n{final.convergence}"))
    ax.set(xlabel="Model runs", ylabel="Reliability index β")
    ax.locator_params(nbins=4)
    ax.locator_params(axis="x", integer=True)
    return ax


def _mark(ax: Axes, place: float, estimate: Estimate, *, upright: bool) -> None:
    def line(betas: Any, **look: Any) -> None:
        places = np.full(len(betas), place)
        ax.plot(*((places, betas) if upright else (betas, places)), **look)

    if estimate.beta_range and estimate.quality in ("estimate", "between"):
        look: Mapping[str, Any] = {"color": BLUE, "linewidth": 1}
        if estimate.quality == "between":
            # The end marks keep bounds that nearly meet from vanishing.
            ends = {"marker": "_" if upright else "|", "markersize": 7, "markeredgewidth": 1.5}
            look = {"color": VERMILION, "linewidth": 4, "solid_capstyle": "butt", **ends}
        legend_key(ax, "95% interval" if estimate.is_plain else "Bounds from failed runs", **look)
        line(np.clip(estimate.beta_range, -_FARTHEST, _FARTHEST), **look)
    if estimate.quality == "between":
        return
    if estimate.beta is None or not math.isfinite(estimate.beta):
        _mark_no_estimate(ax, place, upright)
    elif estimate.is_plain and estimate.checked:
        line([estimate.beta], marker="o", color=BLUE)
    else:
        marker = (_UPRIGHT if upright else _FLAT)[estimate.quality]
        look = {"marker": marker, "markersize": 5.5, "markerfacecolor": "white", "linestyle": ""}
        legend_key(ax, _MEANINGS[estimate.quality], color=INK, **look)
        line([estimate.beta], color=BLUE, **look)


def _mark_no_estimate(ax: Axes, place: float, upright: bool) -> None:
    """Placed in the axes' own coordinates, since it stands for no value of β."""
    if upright:
        look: dict[str, Any] = {"marker": "s", "color": GREY, "markerfacecolor": "white", "linestyle": ""}
        legend_key(ax, "No estimate", **look)
        ax.plot(place, 0, transform=ax.get_xaxis_transform(), clip_on=False, zorder=3, **look)
    else:
        look = {"fontsize": 7, "color": GREY, "bbox": {"color": "white", "pad": 0.5}}
        ax.text(0.02, place, "no estimate", transform=ax.get_yaxis_transform(), va="center", **look)


def _limits(estimates: Sequence[Estimate]) -> tuple[float, float]:
    """At least half a unit wide, so that differences that mean nothing do not look large."""
    values = [value for e in estimates for value in (e.beta, *(e.beta_range or ()))]
    finite = [value for value in values if value is not None and math.isfinite(value)] or [0, 5]
    middle, half = (max(finite) + min(finite)) / 2, max(0.25, 0.58 * (max(finite) - min(finite)))
    return middle - half, middle + half
