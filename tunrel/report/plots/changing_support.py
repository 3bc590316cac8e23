"""A lining's gain with age, and the closure of its yielding elements."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, NullFormatter

from tunrel.arrays import Floats
from tunrel.report.plots.liner import Ring, plot_along_ring
from tunrel.report.style import BLUE, GREY, INK, legend_above


def plot_by_age(ax: Axes, days: Floats, values: Floats | Sequence[float], label: str) -> Axes:
    """`values` has one more than `days`: that of the hardened lining."""
    ax.plot(days, values[:-1], "o-", color=BLUE, markersize=2.5)
    ax.axhline(values[-1], color=GREY, linestyle="--", linewidth=0.9, label="Hardened")
    ax.set(xlabel="Age (days)", ylabel=label, xscale="log")
    ax.set_xlim(min(0.7 * days[0], 0.7), 40)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.set_ylim(min(0, *values), 1.08 * max(values))
    ax.grid()
    legend_above(ax)
    return ax


def plot_safety_by_age(ax: Axes, days: Floats, values: Floats) -> Axes:
    plot_by_age(ax, days, values, "Factor of safety")
    ax.axhline(1, color=INK, linewidth=0.7)
    ax.set_ylim(0, 1.08 * max(1, values.max()))
    return ax


def plot_closure(ax: Axes, ring: Ring, closure: Floats, stroke: float) -> Axes:
    ax.axhline(1000 * stroke, color=GREY, linestyle="--", linewidth=0.9, label="Stroke")
    plot_along_ring(ax, ring, {"Closure": 1000 * closure}, "Closure of an element (mm)")
    ax.set_ylim(0, 1080 * stroke or 1)
    legend_above(ax)
    return ax
