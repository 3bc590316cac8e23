"""Maps of the ground along the tunnel. The face is at 0, and moves to the left."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from tunrel.arrays import Floats
from tunrel.report.plots.section import colour_bar
from tunrel.report.style import INK, legend_above, legend_key, shades


def plot_along(
    ax: Axes,
    planes: Floats,
    heights: Floats,
    values: Floats,
    yielding: Floats,
    radius: float,
    labels: tuple[str, str],
    colours: str,
) -> Axes:
    """`values` has a row for each plane, and is NaN in the opening. `labels` name it and the heights."""
    reach = max(2.5 * radius, 1.2 * np.abs(heights[(yielding > 0).any(axis=0)]).max(initial=0.0))
    reach = max(reach, heights[-1]) if heights[-1] < 1.8 * reach else reach  # A near surface belongs in view.
    lower, upper = max(heights[0], -reach), min(heights[-1], reach)
    left, right = max(planes[0], -1.1 * reach), min(planes[-1], 2.4 * reach)
    along, across = _covering(planes, left, right), _covering(heights, lower, upper)
    x, y, shown, yielding = planes[along], heights[across], values[along, across].T, yielding[along, across].T
    least, greatest = np.nanmin(shown), np.nanmax(shown)
    spread = max(greatest - least, 0.1 * abs(greatest)) or 1.0  # Ground in situ may be even.
    levels = MaxNLocator(7).tick_values(least, least + spread)
    tints = shades(colours, len(levels) - 1)
    bands = ax.contourf(x, y, np.clip(shown, levels[0], None), levels, colors=tints, corner_mask=False)
    colour_bar(ax, bands, labels[0])
    if (yielding > 0).any():
        for colour, dash in (("white", "-"), (INK, "--")):
            ax.contour(x, y, yielding, [0], colors=colour, linewidths=0.9, linestyles=dash, corner_mask=False)
        legend_key(ax, "Yield front", color=INK, linewidth=0.9, linestyle="--")
        legend_above(ax)
    if len(dug := np.flatnonzero(np.isnan(values[-1]))):
        floor, roof = heights[max(dug[0] - 1, 0)], heights[dug[-1] + 1]
        wall = [(right, roof), (0, roof), (0, floor), (right, floor)][: 3 + bool(dug[0])]
        ax.plot(*np.transpose(wall), color=INK, linewidth=0.9)
    ax.set(xlim=(left, right), ylim=(lower, upper), aspect="equal")
    ax.set(xlabel="Distance behind the face (m)", ylabel=labels[1])
    ax.spines[:].set_visible(True)
    return ax


def _covering(rising: Floats, start: float, end: float) -> slice:
    return slice(max(int(np.searchsorted(rising, start)) - 1, 0), int(np.searchsorted(rising, end)) + 1)
