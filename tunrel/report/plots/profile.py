"""Risk along the drive, and the fragility curves behind it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.markers import CARETDOWNBASE, CARETUPBASE

from tunrel.reliability.indices import failure_probability
from tunrel.report.site.fit_plots import scale_for
from tunrel.report.style import GREY, INK, PALE, legend_above, legend_key, literal, series_look

Entry = dict[str, Any]
_STRIP = 0.07
"""Its height, as a share of the axes'."""


def _plot_class(ax: Axes, x: Any, points: list[Entry], key: str, place: int, name: str) -> None:
    """A line through the estimates, with open markers on those that are not checked."""
    look, x = series_look(place), np.array(x)
    values = np.array([point[key] for point in points], dtype=float)
    is_bound = np.array([bool(point["bound"]) for point in points])
    is_plain = np.array([point["converged"] for point in points]) & ~is_bound & ~np.isnan(values)
    is_checked = np.array([bool(point.get("checked")) for point in points])
    ax.plot(x, np.where(is_plain, values, np.nan), **{**look, "marker": ""})
    hollow: dict[str, Any] = {"markerfacecolor": "white"}
    ax.plot([], [], label=literal(name, 22), **look, **({} if (is_plain & is_checked).any() else hollow))
    # Every point is marked where they differ in kind, and a lone estimate has no line.
    is_uniform = is_plain.all() and len(set(is_checked)) == 1
    marked = is_plain & (np.arange(x.size) % (-(-x.size // 30) if is_uniform else 1) == 0)
    look["linestyle"] = ""
    ax.plot(x[marked & is_checked], values[marked & is_checked], **look)
    ax.plot(x[marked & ~is_checked], values[marked & ~is_checked], **look, **hollow)
    for bound in ("upper", "lower"):  # Of pf, and so the other way about for β.
        arrow = CARETDOWNBASE if (bound == "upper") == (key == "pf") else CARETUPBASE
        chosen = np.array([point["bound"] == bound for point in points])
        ax.plot(x[chosen], values[chosen], **{**look, "marker": arrow, "markersize": 5})


def plot_risk(ax: Axes, entry: Entry) -> Axes:
    """A gap in a line is a chainage with no estimate. The strip below gives the lightest class."""
    chainages, target = np.array(entry["chainages"]), failure_probability(entry["target_beta"])
    for place, each in enumerate(entry["classes"]):
        _plot_class(ax, chainages, each["points"], "pf", place, each["name"])
    _plot_keys(ax, entry, "points", target)
    ax.set(yscale="log", xlabel="Chainage (m)", ylabel="Probability of failure", xlim=chainages[[0, -1]])
    low, high = ax.get_ylim()
    ax.set_ylim(low * (low / high) ** 0.22, min(high, 1.5))
    _plot_lightest(ax, entry)
    ax.grid(axis="y")
    legend_above(ax)
    return ax


def _plot_keys(ax: Axes, entry: Entry, series: str, target: float) -> None:
    points = [point for each in entry["classes"] for point in each[series]]
    if any(point["converged"] and not point["bound"] and not point.get("checked") for point in points):
        legend_key(ax, "Open: unchecked", color=GREY, marker="o", markerfacecolor="white", linestyle="")
    for bound in dict.fromkeys(point["bound"] for point in points if point["bound"]):
        is_less = (bound == "upper") == (series == "points")
        text, arrow = ("At most this", CARETDOWNBASE) if is_less else ("At least this", CARETUPBASE)
        legend_key(ax, text, color=GREY, marker=arrow, linestyle="")
    ax.axhline(target, color=INK, linewidth=0.8, label=f"Target, β {entry['target_beta']:g}")


def _plot_lightest(ax: Axes, entry: Entry) -> None:
    names, chainages = [each["name"] for each in entry["classes"]], entry["chainages"]
    half = abs(chainages[1] - chainages[0]) / 2
    for first, last, name in entry["stretches"]:
        look: dict[str, Any] = {"facecolor": PALE, "edgecolor": GREY, "hatch": "////", "linewidth": 0}
        if name is not None:
            series = series_look(names.index(name))
            look = {"facecolor": series["color"], "edgecolor": "white", "linewidth": 0.8}
            if abs(last - first) + 2 * half > 0.012 * abs(chainages[-1] - chainages[0]):
                marker = {"marker": series["marker"], "color": "white", "markersize": 3.5}
                ax.plot((first + last) / 2, _STRIP / 2, transform=ax.get_xaxis_transform(), **marker)
        elif "No class" not in ax.get_legend_handles_labels()[1]:
            look["label"] = "No class"
        ax.axvspan(min(first, last) - half, max(first, last) + half, 0, _STRIP, **look)
    ax.text(0.01, _STRIP + 0.015, "Lightest class that meets the target", transform=ax.transAxes, fontsize=7)


def plot_fragility(ax: Axes, entry: Entry) -> Axes:
    for place, each in enumerate(entry["classes"]):
        _plot_class(
            ax, [point["value"] for point in each["curve"]], each["curve"], "beta", place, each["name"]
        )
    _plot_keys(ax, entry, "curve", entry["target_beta"])
    ax.set_ylabel("Reliability index β in known rock")
    scale_for(ax, entry["index"], "x")
    ax.grid()
    legend_above(ax)
    return ax
