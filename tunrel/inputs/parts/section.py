"""The tunnel's cross-section, and named points on its wall."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from tunrel.arrays import Flags, Floats, Values
from tunrel.inputs.keys import Keys, Realisation
from tunrel.inputs.schema.table import Refusal
from tunrel.inputs.sources import Sources, blaming
from tunrel.mesh import sections
from tunrel.mesh.mirror import whole
from tunrel.mesh.tunnel_mesh import TunnelMesh

BUILT_IN: dict[str, Callable[..., sections.Outline]] = {
    "circle": sections.circle,
    "inverted-d": sections.inverted_d,
    "horseshoe": sections.horseshoe,
}
_TAKEN_NAMES = ("crown", "invert", "sidewall", "max", "min")
_FARTHEST_POINT = 0.2
"""From the wall, in equivalent radii. A point farther off was measured from another origin."""


@dataclass(frozen=True, eq=False)
class Shape:
    source: sections.Outline | TunnelMesh
    wall: Floats
    """(points, 2): a fine polygon, anticlockwise."""
    equivalent_radius: float

    @property
    def width(self) -> float:
        return float(np.ptp(self.wall[:, 0]))

    @property
    def is_circle(self) -> bool:
        return bool(np.abs(np.hypot(*self.wall.T) / self.equivalent_radius - 1).max() < 0.01)

    def towards(self, angle: float) -> tuple[float, float] | None:
        """Where a ray from the centroid first meets the wall. Degrees, anticlockwise from the right."""
        ray = np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))])
        along, across = self.wall @ ray, self.wall @ [-ray[1], ray[0]]
        next_along, next_across = np.roll(along, -1), np.roll(across, -1)
        cut = (across <= 0) != (next_across <= 0)
        reach = along[cut] + (next_along - along)[cut] * across[cut] / (across - next_across)[cut]
        if not (reach > 0).any():
            return None
        x, y = (reach[reach > 0].min() * ray).tolist()
        return x, y

    def distance_to(self, point: tuple[float, float]) -> float:
        offsets, sides = point - self.wall, np.roll(self.wall, -1, axis=0) - self.wall
        shares = np.clip((offsets * sides).sum(axis=1) / (sides**2).sum(axis=1), 0, 1)
        return float(np.hypot(*(offsets - shares[:, None] * sides).T).min())


def shape(case: Realisation, sources: Sources) -> Shape:
    section = case["section"]
    name = section.get("shape")
    if name in BUILT_IN:
        return _built_in(name, _sizes(section))
    if name == "mesh":
        path, unit = sources.path(section.need("file", "Give the .msh file.")), section.get("unit")
        return sources.once("section.file", lambda: _imported(path, unit))
    found = _outline(section, sources)
    if isinstance(found.source, sections.Outline):
        _report_reading(case, found.source)
    return found


def equal_circle(case: Realisation, sources: Sources) -> tuple[Values, Flags]:
    """The radius of the circle of equal area, and whether the section is that circle. Sizes may be arrays."""
    section = case["section"]
    if (name := section.get("shape")) == "circle":
        return _sizes(section)[0], True
    if name not in BUILT_IN or not any(map(np.ndim, sizes := _sizes(section))):
        found = shape(case, sources)
        return found.equivalent_radius, found.is_circle
    circles = (_built_in_circle(name, tuple(map(float, pair))) for pair in np.broadcast(*sizes))
    radii, circular = zip(*circles, strict=True)
    return np.array(radii), np.array(circular)


@lru_cache(maxsize=4096)  # A batch is read again once a row of it has been refused.
def _built_in_circle(name: str, sizes: tuple[float, ...]) -> tuple[float, bool]:
    found = _built_in(name, sizes)
    return found.equivalent_radius, found.is_circle


def _sizes(section: Keys) -> tuple[Any, ...]:
    keys = ("radius",) if section.get("shape") == "circle" else ("width", "height")
    return tuple(section.need(key, f"This shape takes {' and '.join(keys)}.") for key in keys)


def _outline(section: Keys, sources: Sources) -> Shape:
    tolerance = section.get("tolerance")
    if section.choice("points", "file") == "points":
        points = section.get("points")
        return sources.once("section.points", lambda: _typed(points, tolerance))
    path = sources.path(section.need("file", "An outline takes points or a DXF file."))
    options = {"layer": section.get("layer"), "unit": section.get("unit"), "tolerance": tolerance}
    if "unit" in section:
        options["overrule_unit"] = bool(section.get("overrule_unit"))
    return sources.once("section.file", lambda: _drawn(path, options))


def _report_reading(case: Realisation, outline: sections.Outline) -> None:
    case.warnings += [f"section.unit: {note}" for note in outline.notes]
    if (fit := outline.fit) is None:
        return
    corners = len(outline.loop.corners)
    curve = f"{fit.arcs} arcs or lines with {corners} corner(s)" if fit.arcs > 1 else "one smooth curve"
    sentences = [
        f"The outline's {fit.points} points were fitted by {curve}. Their distance from it is "
        f"{1000 * fit.typical:.1f} mm (root mean square), and at most {1000 * fit.greatest:.1f} mm."
    ]
    if fit.bow > 2 * fit.greatest:
        sentences.append(f"Between points it lies up to {1000 * fit.bow:.0f} mm off the straight line.")
    sentences.append("section.tolerance sets the limit; make it 0 if the lining really follows the points.")
    case.warnings.append(" ".join(sentences))
    case.assume("The wall is a fit to the outline's points: their scatter is not built into the lining.")


def monitoring_points(case: Realisation, section: Shape) -> dict[str, tuple[float, float]]:
    points = {}
    for path in case.tables:
        if path.startswith("points."):
            name = path.removeprefix("points.")
            if name in _TAKEN_NAMES or not re.fullmatch(r"[\w-]+", name):
                cure = f"Use letters, digits, _ and -, and none of {', '.join(_TAKEN_NAMES)}."
                raise Refusal(path, f"this name cannot be part of a response's name. {cure}")
            points[name] = _position(case[path], section)
    return points


def _position(point: Keys, section: Shape) -> tuple[float, float]:
    if point.choice("angle", "x") == "angle":
        if (position := section.towards(point.get("angle"))) is None:
            raise point.refusal("angle", "a ray from the centroid misses the wall. Give x and y.")
        return position
    position = point.need("x", "Give angle, or x and y."), point.need("y", "It goes with x.")
    if (gap := section.distance_to(position)) > _FARTHEST_POINT * section.equivalent_radius:
        message = f"lies {gap:.3g} m from the wall. Measure x and y from the section's centroid."
        raise Refusal(point.tables[0], message)
    return position


@lru_cache(maxsize=16)
def _built_in(name: str, sizes: tuple[float, ...]) -> Shape:
    with blaming("section"):
        return _outlined(BUILT_IN[name](*sizes))


def _outlined(outline: sections.Outline) -> Shape:
    return Shape(outline, outline.loop.samples, outline.equivalent_radius)


@lru_cache(maxsize=4)  # Edited copies of a study share their fit.
def _typed(points: tuple[tuple[float, ...], ...], tolerance: float | None) -> Shape:
    return _outlined(sections.outline(points, tolerance))


def _drawn(path: Path, options: dict[str, Any]) -> Shape:
    from tunrel.mesh.dxf import read_outline

    return _outlined(read_outline(path, **options))


def _imported(path: Path, unit: str | None) -> Shape:
    from tunrel.mesh.imported import read_mesh

    if path.suffix.lower() != ".msh":
        cure = "A .geo file is a program, which a study never runs: mesh it in Gmsh and give the .msh file."
        raise Refusal("section.file", f"{path.name} is not a Gmsh mesh. {cure}")
    mesh = read_mesh(path, unit=unit or "m")
    full = whole(mesh).mesh
    return Shape(mesh, full.nodes[full.wall[:, [0, 2]].ravel()], mesh.equivalent_radius)
