"""The tunnel along its length, about an advancing face. The face is at 0, and moves to the left."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from tunrel.arrays import Floats
from tunrel.report.style import BLUE, GREY, INK, ORANGE, VERMILION, legend_above, legend_key

_LOOKS = ({"color": BLUE}, {"color": VERMILION, "linestyle": "-."})
_DISTANCE = "Distance behind the face (m)"


def plot_along_tunnel(
    ax: Axes, distance: Floats, curves: Mapping[str, Floats], label: str, bare: Floats | None = None
) -> Axes:
    ax.axvline(0, color=INK, linewidth=0.6)
    for (name, values), look in zip(curves.items(), _LOOKS, strict=False):
        ax.plot(distance, values, label=name, **look)  # type: ignore[arg-type]
    if bare is not None:
        ax.plot(distance, bare, "--", color=GREY, label="Bare profile")
    ax.set(xlabel=_DISTANCE, ylabel=label, xmargin=0)
    ax.grid()
    legend_above(ax)
    return ax


def plot_yield_round_face(
    ax: Axes,
    stations: Floats,
    radii: Floats,
    indicator: Floats,
    wall: float,
    lining_start: float | None,
    label: str,
) -> Axes:
    """`indicator` is positive where the ground has yielded, with a row for each station."""
    along, across = np.nonzero(indicator > 0)
    top = max(1.3 * radii[across].max(initial=0.0), 2 * wall)
    left = min(stations[along].min(initial=0.0) - wall, -2 * wall)
    right = max(left + 3.2 * top, (lining_start or 0.0) + 2 * wall)
    if along.size:
        # The first points lie a little off the axis.
        radii, indicator = np.append(-radii[0] - 1e-9, radii), np.column_stack([indicator[:, 0], indicator])
        ax.contourf(stations, radii, indicator.T, levels=[0, np.inf], colors=ORANGE, alpha=0.55)
        ax.contour(stations, radii, indicator.T, levels=[0], colors=INK, linewidths=0.8, linestyles="--")
        ax.fill([], [], color=ORANGE, alpha=0.55, linewidth=0, label="Yielded")
    ax.add_patch(
        Rectangle((0, -wall), 2 * right, 2 * wall, facecolor="white", edgecolor=INK, linewidth=0.8, zorder=2)
    )
    if lining_start is not None:
        ax.plot([lining_start, right], [wall, wall], color=BLUE, linewidth=3, solid_capstyle="butt", zorder=3)
        legend_key(ax, "Lining", color=BLUE, linewidth=3)
    ax.set(xlabel=_DISTANCE, ylabel=label, xlim=(left, right), ylim=(0, top), aspect="equal")
    legend_above(ax)
    return ax
