"""A dimensioned sketch of the section."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from tunrel.arrays import Floats
from tunrel.report.style import BLUE, GREY, INK, PALE, VERMILION, legend_above, legend_key

_ARROW: dict[str, Any] = {"color": INK, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 7}
_DEEPEST_TO_SCALE = 1.2
"""The cover, over the section's size."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Sketch:
    """Heights are above the centroid. Each text is ready for a figure."""

    wall: Floats
    stresses: tuple[str, str | None]
    """The vertical one and the horizontal."""
    angle: float = 0.0
    surface: float | None = None
    lining: str | None = None
    lined_above: float = -np.inf
    bolts: Floats | None = None
    bolts_text: str = ""
    floors: Sequence[float] = ()
    circle: float | None = None
    """The radius of the circle that the model takes in the section's place."""

    @property
    def size(self) -> float:
        return float(np.ptp(self.wall, axis=0).max())

    @property
    def cover(self) -> float | None:
        return None if self.surface is None else self.surface - float(self.wall[:, 1].max())

    @property
    def is_to_scale(self) -> bool:
        return self.cover is None or self.cover <= _DEEPEST_TO_SCALE * self.size


def plot_sketch(ax: Axes, sketch: Sketch) -> Axes:
    wall, gap = sketch.wall, 0.14 * sketch.size
    _draw_opening(ax, sketch)
    drawn = [wall]
    if sketch.bolts is not None:
        drawn.append(sketch.bolts.reshape(-1, 2))
        ax.add_collection(LineCollection(list(sketch.bolts), colors=VERMILION, linewidths=0.8))
        legend_key(ax, sketch.bolts_text, color=VERMILION, linewidth=0.8)
    if sketch.circle:
        turn = np.linspace(0, 2 * np.pi, 121)
        drawn.append(sketch.circle * np.column_stack([np.cos(turn), np.sin(turn)]))
        ax.plot(
            *drawn[-1].T, "--", color=GREY, linewidth=0.8, label=f"As modelled, R = {sketch.circle:.3g} m"
        )
    (left, bottom), (right, top) = np.vstack(drawn).min(axis=0) - gap, np.vstack(drawn).max(axis=0) + gap
    sides, ends = (wall[[wall[:, axis].argmin(), wall[:, axis].argmax()]] for axis in (0, 1))
    _dimension(ax, sides, 1, bottom, f"{np.ptp(wall[:, 0]):.4g} m")
    _dimension(ax, ends, 0, right, f"{np.ptp(wall[:, 1]):.4g} m")
    reach = 0.16 * (right - left)
    height = 0.0 if sketch.surface is None else min(0.0, sketch.surface - 2.4 * reach)
    _draw_stresses(ax, sketch, np.array([left - 1.7 * reach, height]), reach)
    bottom, top = min(bottom, height - 1.2 * reach), max(top, height + 2 * reach)
    left -= 3.4 * reach
    if sketch.surface is not None:
        level = sketch.surface if sketch.is_to_scale else max(top + gap, ends[1, 1] + 1.1 * (right + gap))
        _draw_surface(ax, sketch, ends[1], level, (left, right))
        top = max(top, level + gap)
    ax.set(xlim=(left, right + reach), ylim=(bottom - 0.8 * reach, top), aspect="equal")
    ax.set_axis_off()
    legend_above(ax)
    return ax


def _draw_opening(ax: Axes, sketch: Sketch) -> None:
    (opening,) = ax.fill(*sketch.wall.T, facecolor=PALE, edgecolor=INK, linewidth=0.8)
    ax.plot(0, 0, "+", color=INK, markeredgewidth=0.6)
    for floor in sketch.floors:
        (line,) = ax.plot(sketch.size * np.array([-1, 1]), [floor, floor], ":", color=INK, linewidth=0.9)
        line.set_clip_path(opening)
        legend_key(ax, "Floor of a stage", color=INK, linestyle=":", linewidth=0.9)
    if sketch.lining:
        corners = np.vstack([sketch.wall, sketch.wall[:1]])
        # Finely, so that an arch ends at its level on a long, straight side too.
        x, y = np.linspace(corners[:-1], corners[1:], 2 + 800 // len(corners), axis=1).reshape(-1, 2).T
        ax.plot(x, np.where(y >= sketch.lined_above, y, np.nan), color=BLUE, lw=2.4, label=sketch.lining)


def _dimension(ax: Axes, points: Floats, axis: int, at: float, text: str) -> None:
    """Between two points, on a line where the coordinate `axis` is `at`."""
    ends = points.copy()
    ends[:, axis] = at
    for point, end in zip(points, ends, strict=True):
        ax.plot(*np.transpose([point, end]), color=GREY, linewidth=0.4)
    ax.annotate("", tuple(ends[0]), tuple(ends[1]), arrowprops={"arrowstyle": "<|-|>", **_ARROW})
    look: dict[str, Any] = {"ha": "center", "va": "top"} if axis else {"va": "center", "rotation": 90}
    ax.annotate(text, ends.mean(axis=0), (0, -3) if axis else (5, 0), textcoords="offset points", **look)


def _draw_stresses(ax: Axes, sketch: Sketch, centre: Floats, reach: float) -> None:
    """On a square of ground. The vertical stress is named above it, and the horizontal below."""
    cos, sin = np.cos(np.radians(sketch.angle)), np.sin(np.radians(sketch.angle))
    up, across = reach * np.array([[-sin, cos], [cos, sin]])
    square = centre + 0.35 * np.array([up + across, up - across, -up - across, across - up])
    ax.fill(*square.T, facecolor="white", edgecolor=INK, linewidth=0.6)
    for text, way, side, head in zip(sketch.stresses, (up, across), (1, -1), ("-|>", "->"), strict=True):
        if text is None:
            continue
        for end in (way, -way):
            arrow = {"arrowstyle": head, **_ARROW}
            ax.annotate("", tuple(centre + 0.37 * end), tuple(centre + end), arrowprops=arrow)
        height = centre[1] + 1.15 * side * reach
        ax.text(centre[0], height, text, ha="center", va="bottom" if side > 0 else "top", fontsize="small")


def _draw_surface(ax: Axes, sketch: Sketch, crown: Floats, level: float, span: tuple[float, float]) -> None:
    ax.plot(span, [level, level], color=INK, linewidth=1)
    ax.annotate("Surface", (span[0], level), (0, 2), textcoords="offset points", va="bottom", size="small")
    ends = np.array([crown, (span[1], level)])
    is_thin = level - crown[1] < 0.27 * (span[1] - span[0])
    _dimension(ax, ends, 0, span[1], "" if is_thin else f"Cover {sketch.cover:.4g} m")
    if is_thin:
        ax.annotate(
            f"Cover {sketch.cover:.4g} m", ends[1], (0, 2), "data", "offset points", ha="right", va="bottom"
        )
    if not sketch.is_to_scale:
        middle = (crown[1] + level) / 2
        box = {"color": "white", "pad": 0}
        ax.text(span[1], middle, "≈", ha="center", va="center", bbox=box, zorder=4)
