"""Plots of a forecast along the tunnel, and of its accuracy."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from tunrel.arrays import Floats
from tunrel.report.site.fit_plots import scale_for
from tunrel.report.style import BLUE, GREY, INK, VERMILION, legend_above

Results = dict[str, Any]
_VISIBLE = 0.005


def _along(ax: Axes, results: Results) -> list[float]:
    """Chainage runs in the direction of the drive."""
    chainages = [entry["chainage"] for entry in results["profile"]]
    ax.set(xlabel="Chainage (m)", xlim=(chainages[0], chainages[-1]))
    return chainages


def plot_profile(ax: Axes, results: Results) -> Axes:
    chainages = _along(ax, results)
    low, mean, high = ([entry[name] for entry in results["profile"]] for name in ("p05", "mean", "p95"))
    ax.fill_between(chainages, low, high, color=BLUE, alpha=0.2, linewidth=0, label="5% to 95%")
    ax.plot(chainages, mean, color=BLUE, label="Mean")
    if check := results["check"]:
        ax.plot(check["chainages"], check["actual"], ".", color=VERMILION, markersize=3, label="Mapped later")
    observed = sorted({at for each in results["parameters"].values() for at in each["observed_at"]})
    floor = ax.get_xaxis_transform()
    ax.plot(observed, [0.02] * len(observed), "^", color=INK, transform=floor, label="Observation")
    scale_for(ax, results["index"], "y")
    ax.margins(y=0.1)
    ax.grid(axis="y")
    legend_above(ax)
    return ax


def plot_classes(ax: Axes, results: Results) -> Axes:
    names = list(results["profile"][0]["classes"])
    shares = np.array([list(entry["classes"].values()) for entry in results["profile"]])
    return _plot_stack(ax, _along(ax, results), shares, names, "Probability of class")


def plot_states(ax: Axes, results: Results, name: str) -> Axes:
    parameter = results["parameters"][name]
    order = np.argsort(parameter["middles"], kind="stable")
    shares, labels = np.array(parameter["probabilities"])[:, order], [parameter["states"][i] for i in order]
    return _plot_stack(ax, _along(ax, results), shares, labels, f"Probability of {name}")


def _plot_stack(ax: Axes, chainages: list[float], shares: Floats, labels: list[str], title: str) -> Axes:
    """Layers darken from the lowest rating upwards. Those too thin to see are left out of the legend."""
    visible = shares.max(axis=0) > _VISIBLE
    shades = np.maximum(np.cumsum(visible) - 1, 0) / max(visible.sum() - 1, 1)
    names = [label if shown else "_hidden" for label, shown in zip(labels, visible, strict=True)]
    colours = colormaps["viridis_r"](0.03 + 0.85 * shades)
    ax.stackplot(chainages, shares.T, labels=names, colors=colours, edgecolor="white", linewidth=0.3)
    ax.set(ylabel=title, ylim=(0, 1))
    legend_above(ax)
    return ax


def plot_accuracy(ax: Axes, name: str, plot: dict[str, Any]) -> Axes:
    """The area of a point shows how many places are behind it."""
    counts = np.array(plot["counts"])
    ax.plot([0, 1], [0, 1], color=GREY, linewidth=0.6)
    ax.scatter(plot["predicted"], plot["observed"], 4 + 30 * counts / counts.max(), BLUE, clip_on=False)
    fit = "" if plot["r_squared"] is None else f"R² {plot['r_squared']:.2f}, ".replace("-", "−")
    ax.set_title(f"{name}\n{fit}RMSE {plot['rmse']:.2f}")
    ax.set(xlabel="Forecast probability", ylabel="Share that came true", xlim=(0, 1), ylim=(0, 1))
    return ax
