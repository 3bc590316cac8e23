"""Forces in the liner and the bolts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap
from matplotlib.ticker import NullFormatter

from tunrel.arrays import Bools, Floats, Ints
from tunrel.report.plots.section import colour_bar, frame
from tunrel.report.style import BLUE, COLOURS, DASHES, GREY, INK, ORANGE, SKY, VERMILION, legend_above, shades

_POSITIVE = "#B0DAF2"
_GREATEST_FOS_SHOWN = 100
_LEAST_RANGE = 0.01
"""Of an axis, as a share of the force on it, lest an even one show only its rounding."""


@dataclass(frozen=True, eq=False)
class Ring:
    """The liner's points, put in clockwise order from the invert, or from one end if it is open."""

    order: Ints
    position: Floats
    normal: Floats
    distance: Floats
    """Along the liner from the crown, positive to the right."""
    closed: bool

    @classmethod
    def of(cls, position: Floats, normal: Floats) -> "Ring":
        """From points that go anticlockwise."""
        gaps = np.hypot(*(position - np.roll(position, 1, axis=0)).T)
        closed = bool(gaps.max() <= 3 * np.sort(gaps)[-3])
        offset = position - position.mean(axis=0)
        bearing = np.arctan2(*offset.T)
        start = bearing.argmax() if closed else gaps.argmax()
        order = np.roll(np.arange(len(position)), -start)[::-1]
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(position[order], axis=0).T))])
        top = np.abs(bearing[order]).argmin()  # the point nearest the crown, which lies a little to one side
        return cls(order, position[order], normal[order], along - along[top] + offset[order[top], 0], closed)

    @property
    def path(self) -> Ints:
        """The points in turn, and back to the first if the ring is closed."""
        return np.arange(len(self.order) + self.closed) % len(self.order)


def plot_ring_diagram(
    ax: Axes,
    ring: Ring,
    force: Floats,
    readings: Floats,
    label: str,
    side: int = 1,
    joints: Floats | None = None,
) -> Axes:
    """A force drawn square to the liner: positive values outward, or inward for a `side` of -1.

    Its range and its peak are those of the `readings`, as the responses are.
    """
    force, readings = force[ring.order], readings[ring.order]
    depth = 0.2 * np.sqrt(np.ptp(ring.position, axis=0).prod())
    reach, peak = ring.normal * side * depth / (np.abs(readings).max() or 1), np.abs(readings).argmax()
    tips = ring.position + reach * force[:, None]
    path = ring.path
    here, there = path[:-1], path[1:]
    strips = np.stack([ring.position[here], tips[here], tips[there], ring.position[there]], axis=1)
    colours = [_POSITIVE if mean >= 0 else VERMILION for mean in force[here] + force[there]]
    ax.add_collection(PolyCollection(list(strips), facecolors=colours, edgecolors=colours, linewidths=0.3))
    ax.plot(*tips[path].T, color=GREY, linewidth=0.5)
    ax.plot(*ring.position[path].T, color=INK, linewidth=1)
    if joints is not None:
        ax.plot(*joints.T, "o", color=INK, markerfacecolor="white", markersize=4, markeredgewidth=0.7)
    ax.plot(*(ring.position[peak] + reach[peak] * readings[peak]), "o", color=INK, markersize=3)
    ax.set_title(f"{label}\n{readings.min():.3g} to {readings.max():.3g}".replace("-", "−"))
    margin = 1.3 * depth
    return frame(ax, np.array([ring.position.min(axis=0) - margin, ring.position.max(axis=0) + margin]))


def plot_along_ring(ax: Axes, ring: Ring, curves: Mapping[str, Floats], label: str) -> Axes:
    for place, (name, values) in enumerate(curves.items()):
        ax.plot(ring.distance, values[ring.order], DASHES[place], color=COLOURS[place], label=name)
    ax.set(xlabel="Distance along the liner from the crown (m)", ylabel=label, xmargin=0)
    ax.locator_params(axis="x", nbins=6)
    ax.grid()
    if len(curves) > 1:
        legend_above(ax)
    return ax


def plot_force_along_ring(ax: Axes, ring: Ring, force: Floats, readings: Floats, label: str) -> Axes:
    plot_along_ring(ax, ring, {"": force}, label)
    if np.ptp(readings) < _LEAST_RANGE * (size := np.abs(readings).max()):
        ax.set_ylim(readings.mean() - _LEAST_RANGE * size, readings.mean() + _LEAST_RANGE * size)
    if not np.array_equal(force, readings):
        ax.plot(ring.distance, readings[ring.order], ".", color=INK, markersize=1.8, markeredgewidth=0)
    return ax


def plot_safety_along_ring(ax: Axes, ring: Ring, curves: Mapping[str, Floats]) -> Axes:
    plot_along_ring(ax, ring, curves, "Factor of safety")
    ax.axhline(1, color=INK, linewidth=0.7)
    factors = np.concatenate(list(curves.values()))
    lower = 0.8 * min(1, max(factors.min(), 1e-3))
    upper = 1.25 * max(2, min(factors.max(), max(_GREATEST_FOS_SHOWN, 2 * factors.min())))
    steps = (1, 2, 5) if upper / lower < 200 else (1,)
    ticks = [step * 10.0**power for power in range(-3, 4) for step in steps]
    ax.set_yscale("log")
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.yaxis.set_minor_formatter(NullFormatter())
    ax.set_ylim(lower, upper)
    return ax


def plot_force_envelope(ax: Axes, ring: Ring, static: Floats, extremes: Floats, label: str) -> Axes:
    least, greatest = extremes[:, ring.order]
    ax.fill_between(
        ring.distance, least, greatest, color=SKY, alpha=0.5, linewidth=0, label="With earthquake"
    )
    plot_along_ring(ax, ring, {"Static": static}, label)
    legend_above(ax)
    return ax


def plot_capacity(
    ax: Axes,
    envelopes: Mapping[float, Floats],
    thrust: Floats,
    force: Floats,
    fails: Bools,
    labels: tuple[str, str],
    yield_thrust: float | None = None,
) -> Axes:
    """Thrust against moment or shear. `envelopes` holds a closed curve for each factor of safety."""
    for place, (factor, curve) in enumerate(envelopes.items()):
        colour = GREY if place else INK
        ax.plot(curve[1], curve[0], DASHES[place], color=colour, linewidth=1, label=f"FoS {factor:g}")
    if yield_thrust is not None:
        ax.axhline(yield_thrust, color=ORANGE, linestyle="-.", linewidth=0.9, label="Elements close")
    size = 2.5 if len(thrust) > 1 else 5
    ax.plot(force[~fails], thrust[~fails], "o", color=BLUE, markersize=size, markeredgewidth=0, label="Liner")
    if fails.any():
        ax.plot(force[fails], thrust[fails], "x", color=VERMILION, markersize=1.2 * size, label="Fails")
    ax.set(xlabel=labels[0], ylabel=labels[1])
    ax.locator_params(nbins=6)
    ax.grid()
    legend_above(ax)
    return ax


def plot_bolt_map(ax: Axes, wall: Floats, position: Floats, force: Floats) -> Axes:
    """`wall` holds the points of each wall edge, and `position` those of each bolt."""
    pieces = np.stack([position[:, :-1], position[:, 1:]], axis=2).reshape(-1, 2, 2)
    bolts = LineCollection(list(pieces), cmap=ListedColormap(shades("viridis_r", 64, 0.12, 1)), linewidths=2)
    bolts.set_array(500 * (force[:, :-1] + force[:, 1:]).ravel())
    bolts.set_clim(min(0, 1000 * force.min()), max(1000 * force.max(), 1e-6))
    ax.add_collection(bolts)
    ax.add_collection(LineCollection(list(wall), colors=INK, linewidths=0.9))
    colour_bar(ax, bolts, "Bolt force (kN)")
    points = np.concatenate([wall.reshape(-1, 2), position.reshape(-1, 2)])
    margin = 0.06 * np.ptp(points)
    return frame(ax, np.array([points.min(axis=0) - margin, points.max(axis=0) + margin]))


def plot_bolt_forces(ax: Axes, position: Floats, force: Floats) -> Axes:
    depth = np.linalg.norm(position - position[:, :1], axis=2)
    ax.plot(depth.T, 1000 * force.T, color=GREY, linewidth=0.5)[0].set_label("Each bolt")
    worst = np.abs(force).max(axis=1).argmax()
    ax.plot(depth[worst], 1000 * force[worst], color=VERMILION, linewidth=2, label="Most loaded")
    ax.update_datalim([(0, 0)])
    ax.set(xlabel="Distance along the bolt (m)", ylabel="Bolt force (kN)")
    ax.grid()
    legend_above(ax)
    return ax
