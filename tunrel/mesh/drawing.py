"""The curves that a layout's mesh must follow, cut wherever they meet, in its smallest symmetric part."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from tunrel.arrays import Floats
from tunrel.errors import InputError
from tunrel.mesh.layout import Layout
from tunrel.mesh.loop import Loop

SNAP = 2e-3
"""In equivalent radii. Slivers and cusps cannot be meshed, so a level this near a corner goes through it, and
curves this near to touching cross by this much."""
MOST_CORNERS, MOST_TURNS = 1000, 50
"""A wall with more corners, or whose arcs add up to more full turns, would take a minute or more to mesh."""


@dataclass(frozen=True)
class Line:
    """The line on which coordinate `axis` equals `level`, measured by the other coordinate."""

    axis: int
    level: float

    def at(self, distances: Floats) -> Floats:
        points = np.column_stack([distances, distances])
        points[:, self.axis] = self.level
        return points


@dataclass(frozen=True)
class Span:
    """A stretch of a curve that no other curve cuts."""

    name: str
    ends: tuple[str, str]
    """What bounds it. Drawings whose spans have the same names and ends can share a mesh."""
    curve: Line | Loop
    start: float
    end: float

    def at(self, shares: Floats) -> Floats:
        distances = (1 - shares) * self.start + shares * self.end  # exact at both ends
        return self.curve.at(distances.ravel()).reshape(*shares.shape, 2)

    @property
    def middle(self) -> Floats:
        return self.at(np.array([0.5]))[0]


class Drawing:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.symmetry = layout.geometric_symmetry
        self.ties_sides = self.symmetry == "none" and layout.twin_spacing is None
        self.wall = layout.outline.loop
        _require_meshable(self.wall)
        self.tolerance = SNAP * layout.outline.equivalent_radius
        left, bottom, right, top = layout.box
        self.box = (
            left if self.symmetry == "none" else 0.0,
            0.0 if self.symmetry == "quarter" else bottom,
            right,
            top,
        )
        self.layer_levels = [self._snapped(level, []) for level in layout.layer_levels]
        self.stage_levels = [self._snapped(level, self.layer_levels) for level in layout.stage_levels]
        self.loops = {"wall": self.wall}
        if layout.disturbed_thickness is not None:
            self.loops["disturbed"] = _offset(self.wall, self._clear_thickness(layout.disturbed_thickness))
        self.lines = self._lines()
        self._meetings: dict[str, list[tuple[float, str]]] = {name: [] for name in self.lines}
        self.spans = [span for name in self.loops for span in self._loop_spans(name)]
        self.spans += [span for name in self.lines for span in self._line_spans(name)]

    @property
    def topology(self) -> list[tuple[str, tuple[str, str]]]:
        return [(span.name, span.ends) for span in self.spans]

    def _snapped(self, level: float, others: list[float]) -> float:
        heights = [*self.wall.at(self.wall.corners)[:, 1].tolist(), *others]
        nearest = min(heights, key=lambda height: abs(height - level), default=np.inf)
        if abs(nearest - level) < self.tolerance:
            return nearest
        _, invert, _, crown = self.layout.outline.bounds
        for extreme, inward in ((crown, -1), (invert, 1)):
            if abs(extreme - level) < self.tolerance:
                return extreme + inward * self.tolerance
        return level

    def _clear_thickness(self, thickness: float) -> float:
        _, invert, _, crown = self.layout.outline.bounds
        levels = [*self.layout.box[1::2], *self.layer_levels]
        for gap in sorted(max(level - crown, invert - level) for level in levels):
            if abs(gap - thickness) < self.tolerance:
                thickness = gap + self.tolerance
        return thickness

    def _lines(self) -> dict[str, Line]:
        names = ("left", "bottom", "right", "top")
        lines = {name: Line(index % 2, self.box[index]) for index, name in enumerate(names)}
        for kind, levels in (("layer", self.layer_levels), ("stage", self.stage_levels)):
            for number, level in enumerate(levels, start=1):
                if Line(1, level) not in lines.values():
                    lines[f"{kind} {number}"] = Line(1, level)
        return lines

    def _loop_spans(self, name: str) -> list[Span]:
        loop = self.loops[name]
        cuts = self._cuts(name)
        cuts.append((cuts[0][0] + loop.length, cuts[0][1]))
        spans = [Span(name, (a, b), loop, start, end) for (start, a), (end, b) in pairwise(cuts)]
        left, bottom, right, top = self.box
        inside = [span for span in spans if left < span.middle[0] < right and bottom < span.middle[1] < top]
        # Start from the lowest point on the vertical axis, so the first vertex does not set the order.
        starts = [span.at(np.zeros(1))[0] for span in inside]
        first = min(range(len(inside)), key=lambda i: (abs(starts[i][0]) > self.tolerance, starts[i][1]))
        return inside[first:] + inside[:first]

    def _cuts(self, name: str) -> list[tuple[float, str]]:
        """Where lines, corners and the axes cut a loop. Each line is told where it was met."""
        loop = self.loops[name]
        cuts = []
        for line_name, line in self.lines.items():
            if name == "wall" or not line_name.startswith("stage"):
                for distance in loop.crossings(line.axis, line.level):
                    cuts.append((distance, line_name))
                    along = float(loop.at(np.array([distance]))[0, 1 - line.axis])
                    self._meetings[line_name].append((along, name))
        marks = [(distance, "corner") for distance in loop.corners.tolist()]
        if self.symmetry == "none":
            marks += [(distance, "axis") for distance in loop.crossings(0, 0.0)]
        # A level may move past the horizontal axis, so then the axis must not bound a span.
        if name == "wall" and not (self.layer_levels or self.stage_levels):
            marks += [(distance, "axis") for distance in loop.crossings(1, 0.0)]
        for distance, label in marks:
            gaps = np.abs(np.array([cut for cut, _ in cuts]) - distance)
            if (np.minimum(gaps, loop.length - gaps) > self.tolerance).all():
                cuts.append((distance, label))
        return sorted(cuts)

    def _line_spans(self, name: str) -> list[Span]:
        line = self.lines[name]
        low, high = self.box[1 - line.axis], self.box[3 - line.axis]
        across = [(other.level, label) for label, other in self.lines.items() if other.axis != line.axis]
        across = [(level, label) for level, label in across if self._reaches(label, line.level, level)]
        cuts = sorted(cut for cut in across + self._meetings[name] if low <= cut[0] <= high)
        spans = [Span(name, (a, b), line, start, end) for (start, a), (end, b) in pairwise(cuts)]
        return [
            span
            for span in spans
            if span.end - span.start > 1e-6 * self.tolerance
            and self._reaches(name, *span.middle)
            and self.wall.polygon.exterior.distance(shapely.Point(span.middle)) > 1e-6 * self.tolerance
        ]

    def _reaches(self, line_name: str, x: float, y: float) -> bool:
        """Stage floors stop at the wall; other lines cross the model."""
        return not line_name.startswith("stage") or bool(shapely.contains_xy(self.wall.polygon, x, y))


def _require_meshable(wall: Loop) -> None:
    corners, turns = len(wall.corners), np.abs(wall.sweeps).sum() / (2 * np.pi)
    if corners > MOST_CORNERS or turns > MOST_TURNS:
        raise InputError(
            f"The outline is too rough to mesh: it has {corners} corners (the limit is {MOST_CORNERS}), and "
            f"its curves add up to {turns:.0f} full turns (the limit is {MOST_TURNS}). "
            "Set section.tolerance to how far its points may lie from the true wall, so that they are fitted."
        )


def _offset(wall: Loop, thickness: float) -> Loop:
    ring = orient(wall.polygon.buffer(thickness, quad_segs=90)).exterior
    points = shapely.get_coordinates(shapely.remove_repeated_points(ring, 1e-7 * wall.length))[:-1]
    return Loop(np.column_stack([points, np.zeros(len(points))]))
