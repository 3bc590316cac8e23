"""Where the ground has yielded, interpolated between the integration points.

The farthest yielded point is a staircase in the inputs. Instead, along each ray from the centroid, a
local weighted fit finds where an indicator crosses zero. The indicator is the logarithm of the mobilised
strength outside the front and grows with plastic strain inside; the fit scales the inner part so that
the two meet without a kink, which would otherwise bias it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.fem.algebra.pattern import points_of
from tunrel.fem.compiled import compiled
from tunrel.fem.members.ground import Ground
from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.fem.staging.construction import Construction
from tunrel.label import Label

if TYPE_CHECKING:
    from tunrel.fem.members.passing_ground import State
    from tunrel.fem.space.plane_strain import PlaneStrain

_WINDOW = 0.85
"""Standard deviation of the fit's weights across the front, in local element sizes."""
_STRETCH = 1.5
"""How much wider the window is along the front."""
_ONSET = 0.3
_RAY_SPACING = np.radians(5.0)


def indicator(ground: Ground | State) -> Floats:
    """At each integration point: positive where the ground has yielded, and zero on the front."""
    xx, yy, zz, xy = ground.stress.T[:4]
    shear = np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 6 + xy**2)
    inside = np.log1p(np.minimum(ground.plastic_shear / (shear + 1e-30), 100.0))
    return np.where(ground.plastic_shear > 0, inside, np.log(np.clip(ground.mobilised, 0.05, 1.0)))


def nodal_average(ground: Ground, values: Floats) -> Floats:
    """Values at the standing ground's integration points, extrapolated to the nodes and averaged there."""
    space, kept = ground.space, ground.body.elements
    # A midside's shape function is greatest at the two points that flank it, so they give a linear map.
    corners = 2 * (space.shape_values[:, :3] > 0).T - 1 / 3
    spread = np.vstack([corners, 0.5 * (corners + np.roll(corners, -1, axis=0))])
    nodes, count = space.mesh.triangles[kept].ravel(), len(space.mesh.nodes)
    total = np.bincount(nodes, (values.reshape(-1, 3)[kept] @ spread.T).ravel(), count)
    return total / np.maximum(np.bincount(nodes, minlength=count), 1)


def yielded_round(built: Construction) -> Bools:
    """The points of this tunnel's yield zone: not those beyond a pillar, nor a loose patch at the surface."""
    mesh, yielded = built.space.mesh, built.ground.plastic_shear.reshape(-1, 3) > 0
    yielded &= ~mesh.beyond[:, None]
    elements = np.flatnonzero(yielded.any(axis=1))
    if (is_high := in_upper_cover(built).reshape(-1, 3)[elements].all(axis=1)).any():
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        corners = mesh.triangles[elements, :3]
        links = np.ones(2 * len(corners)), (np.repeat(corners[:, 0], 2), corners[:, 1:].ravel())
        patch = connected_components(coo_array(links, shape=(len(mesh.nodes),) * 2))[1][corners[:, 0]]
        yielded[elements[~np.isin(patch, patch[~is_high])]] = False
    return yielded.ravel()


def in_upper_cover(built: Construction) -> Bools:
    """The points that are nearer to the surface than to the crown's level."""
    mesh = built.space.mesh
    surface = np.inf if mesh.surface is None else mesh.surface
    return 2 * built.space.positions[:, 1] > mesh.nodes[built.space.wall.nodes, 1].max() + surface


def plastic_radius(built: Construction) -> float:
    """The front's greatest distance from the centroid; the tunnel's own radius if it is no farther."""
    space, radius = built.space, built.space.mesh.equivalent_radius
    points = points_of(np.flatnonzero((space.mesh.stage == 0) & ~space.mesh.beyond))
    everywhere = indicator(built.ground)
    value = np.where((everywhere > 0) & ~yielded_round(built), -1.0, everywhere)[points]
    peak = float(value.max())
    if peak <= -_ONSET:
        return radius
    front = max(_farthest_front(space, points, value, built.ground.damage[points]), radius)
    if peak >= 0:
        return front
    # No point has yielded yet. Part of a wall that is not round lies beyond the radius, so that part fades in
    # as first yield nears. The front passes the wall only once the wall itself, by extrapolation, yields.
    wall = min(front, float(np.linalg.norm(space.mesh.nodes[space.wall.nodes], axis=1).max()))
    at_wall = max(float(nodal_average(built.ground, everywhere)[space.wall.nodes].max()), 0.0)
    return radius + (1 + peak / _ONSET) * (wall - radius) + at_wall / (at_wall - peak) * (front - wall)


def _farthest_front(space: PlaneStrain, points: Ints, value: Floats, damage: Floats) -> float:
    x, y = space.positions[points].T
    log_distance, angle = np.log(np.hypot(x, y)), np.arctan2(y, x)
    size = np.sqrt(6.93 * space.weights[points]) / np.exp(log_distance)
    # Before any point yields, the front may already lie between the wall and the first of them.
    seeds = np.flatnonzero(value > 0) if value.max() > 0 else np.flatnonzero(value > value.max() - 0.05)
    farthest = log_distance[seeds].max()
    seeds = seeds[log_distance[seeds] > farthest - size[seeds]]
    reach = size[seeds].max()
    if (value[log_distance > farthest] < 0).sum() < 6:
        return float(np.exp(farthest))

    near = np.abs(log_distance - farthest) < 5 * reach
    # The indicator jumps where ground has broken, so the fit then rests on the whole ground beyond.
    area = space.weights[points] / np.exp(2 * log_distance) * (1 - damage)
    samples = np.array([log_distance, angle, area, size, value])[:, near]
    samples = _mirrored(samples, space.mesh.symmetry, 4 * _WINDOW * _STRETCH * reach)
    lowest, highest = {"quarter": (0, 0.5), "half": (-0.5, 0.5), "none": (-1, 1)}[space.mesh.symmetry]
    rays = np.arange(lowest * np.pi, highest * np.pi + 1e-9, _RAY_SPACING)
    gap = np.abs(_wrapped(rays[:, None] - angle[seeds]))
    chosen = (gap < size[seeds]).any(axis=1)
    fronts = _fit_fronts(
        np.ascontiguousarray(samples.T), rays[chosen], log_distance[seeds][gap[chosen].argmin(axis=1)], reach
    )
    return float(np.exp(fronts.max()))


def _wrapped(angle: Floats) -> Floats:
    return angle - 2 * np.pi * np.round(angle / (2 * np.pi))


def _mirrored(samples: Floats, symmetry: str, margin: float) -> Floats:
    """Add the mirror images of the samples that lie beside a plane of symmetry."""
    parts = [samples]
    for plane in {"quarter": (0.0, np.pi / 2), "half": (-np.pi / 2, np.pi / 2), "none": ()}[symmetry]:
        image = samples[:, np.abs(samples[1] - plane) < margin]
        image[1] = 2 * plane - image[1]
        parts.append(image)
    return np.hstack(parts)


@compiled
def _fit_fronts(samples: Floats, rays: Floats, starts: Floats, reach: float) -> Floats:
    normal, fronts = np.empty((5, 6)), np.empty(len(rays))
    widest = _WINDOW * max(reach, samples[:, 3].max())
    for ray in range(len(rays)):
        front, width = starts[ray], _WINDOW * reach
        angle = samples[:, 1] - rays[ray]
        aside = (angle - 2 * np.pi * np.floor(angle / (2 * np.pi) + 0.5)) / _STRETCH
        beside = np.flatnonzero(np.abs(aside) < 4 * widest)
        for _ in range(30):
            for i in range(5):
                for j in range(6):
                    normal[i, j] = 0.0
            sizes = 0.0
            for s in beside:
                out, along = (samples[s, 0] - front) / width, aside[s] / width
                if out * out + along * along < 16.0:
                    area, size, value = samples[s, 2], samples[s, 3], samples[s, 4]
                    weight = area * (1 - (out * out + along * along) / 16.0) ** 7
                    terms = 1.0, out, along, along * along, -max(value, 0.0), value
                    sizes += weight * size
                    for i in range(5):
                        weighted = weight * terms[i]
                        for j in range(6):
                            normal[i, j] += weighted * terms[j]
            width = _WINDOW * sizes / normal[0, 0]
            normal[4, 4] += 1e-4 * normal[0, 0] * width**2
            for k in range(4, 1, -1):
                for i in range(k):
                    factor = normal[i, k] / normal[k, k]
                    for j in range(6):
                        normal[i, j] -= factor * normal[k, j]
            level = normal[0, 5] * normal[1, 1] - normal[1, 5] * normal[0, 1]
            slope = normal[1, 5] * normal[0, 0] - normal[0, 5] * normal[1, 0]
            move = min(max(-level / slope, -1.0), 1.0) * width if slope < 0 else 0.0
            front = min(max(front + move, starts[ray] - reach), starts[ray] + reach)
            if abs(move) < 1e-5:
                break
        fronts[ray] = front
    return fronts


def _yielded(solved: Solved) -> Findings:
    """The yield front's greatest distance from the centroid, without loose patches at the surface."""
    widening = solved.calibration.widening if solved.calibration else 1.0
    return Findings({"plastic_radius": widening * plastic_radius(solved.built)})


def _unsupported(solved: Solved) -> Findings:
    """Of the bare tunnel far behind the face, where its profile times the support."""
    assert solved.far_face is not None
    found = solved.far_face.displacement, solved.far_face_radius
    return Findings(dict(zip(_UNSUPPORTED, found, strict=True)))


_UNSUPPORTED = ["unsupported.displacement.max", "unsupported.plastic_radius"]
UNSUPPORTED = Response({}, lambda tunnel: _UNSUPPORTED * tunnel.needs_far_face, _unsupported)
PLASTIC_RADIUS = Response(
    {"plastic_radius": "m"},
    lambda tunnel: ["plastic_radius"],
    _yielded,
    {"plastic_radius": Label("plastic radius", "R_p")},
)
