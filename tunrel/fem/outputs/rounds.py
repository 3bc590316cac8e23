"""Arrays for the figures of an advancing face. Distances are behind it, and curves are means over a round.

`face.distance` has `face.displacement.*` and `face.thrust.*` by place, and `face.bare`. `face.yield` is the
indicator on a grid of `face.stations` by `face.radii`. `solid.*` are the fields of a three-dimensional model.
"""

from collections.abc import Mapping

import numpy as np
from scipy.spatial import KDTree

from tunrel.analytic.ldp import displacement_ratio
from tunrel.arrays import Floats
from tunrel.fem.members.lining import LinerBeams
from tunrel.fem.members.passing_ground import State
from tunrel.fem.outputs.ring_loads import bearing
from tunrel.fem.outputs.yield_front import indicator
from tunrel.fem.space.solid import Solid
from tunrel.fem.staging.advancing_face import Steady
from tunrel.fem.staging.construction import Construction

_AHEAD, _BEHIND, _POINTS = 4, 8, 241
"""The curves' extent, in radii."""


def circle_detail(steady: Steady) -> dict[str, Floats]:
    section, liner = steady.space.section, steady.tunnel.liner
    detail, moved, borne = _along(steady)
    detail["face.displacement.wall"] = -moved[:, section.wall_dofs[0]]
    if liner:
        detail["face.thrust.wall"] = -borne @ section.ring(liner)[0]
    radii = section.positions[:, 0]
    return detail | {
        "face.radii": radii,
        "face.wall": np.array(section.radius),
        "face.yield": _yielding(steady),
    }


def solid_detail(steady: Steady, section: Solid, built: Construction) -> dict[str, Floats]:
    """The yielded zone is that of the upright plane through the crown."""
    wall, liner = section.plane.wall, steady.tunnel.liner
    detail, moved, borne = _along(steady)
    for place, distance in (("crown", wall.crown), ("sidewall", wall.right)):
        point = wall.at(np.array([distance]))
        inward = [-(point.displacement(u[section.in_plane]) * point.normal).sum() for u in moved]
        detail[f"face.displacement.{place}"] = np.array(inward)
        if liner:
            lining, ring = built.structure[LinerBeams], section.plane.beams.ring
            forces = (lining.forces(u, added=True)[ring.source, 0] for u in section.with_lining(borne, liner))
            thrust = [np.interp(distance, ring.distance, one, period=wall.perimeter) for one in forces]
            detail[f"face.thrust.{place}"] = np.array(thrust)
    crown = wall.at(np.array([wall.crown])).position[0, 1]
    top = min(section.positions[:, 1].max(), 12 * section.radius)
    heights = np.append(np.linspace(0, crown, 9)[:-1], np.geomspace(1.001 * crown, top, 40))
    in_core, values, columns = heights < crown, _yielding(steady), []
    for chosen, points in ((in_core, section.core), (~in_core, ~section.core)):
        gaps, nearest = KDTree(section.positions[points]).query(np.outer(heights[chosen], (0, 1)), k=3)
        columns.append((values[:, points][:, nearest] / gaps**2).sum(axis=2) / (1 / gaps**2).sum(axis=1))
    detail |= {"face.radii": heights, "face.wall": np.array(crown), "face.yield": np.hstack(columns)}
    return detail | _fields(steady, section)


def bare_profile(
    detail: Mapping[str, Floats], steady: Steady, final: float, yielded: float
) -> dict[str, Floats]:
    """By the profile of the usual method, from the bare tunnel's final displacement and plastic radius."""
    ratio = displacement_ratio(detail["face.distance"], steady.space.section.radius, yielded)
    return {"face.bare": final * np.asarray(ratio)}


def _along(steady: Steady) -> tuple[dict[str, Floats], Floats, Floats]:
    """The section's displacement at each distance, and the wall's that its lining bears."""
    drive, radius = steady.space.drive, steady.space.section.radius
    rounds = drive.rounds
    distance = np.linspace(-_AHEAD * radius, rounds.lining_start + _BEHIND * radius, _POINTS)
    distance = np.unique(np.maximum(distance, rounds.ends[0] + rounds.round_length))
    ends = distance + rounds.round_length / 2
    moved = np.array([drive.displacement_at(end) for end in ends]) @ steady.u
    detail = {"face.distance": distance, "face.stations": drive.position}
    if steady.tunnel.liner is None:
        return detail, moved, np.empty(0)
    return detail | {"face.lining_start": np.array(rounds.lining_start)}, moved, bearing(steady, ends)


def _yielding(steady: Steady) -> Floats:
    """Ground that is dug keeps the value that it had at the face, so that contours run up to it."""
    state, standing = steady.ground.state, steady.space.standing
    values = indicator(State(*(part.reshape(-1, *part.shape[2:]) for part in state))).reshape(standing.shape)
    return np.where(standing, values, values[~steady.space.drive.dug][-1])


def _fields(steady: Steady, section: Solid) -> dict[str, Floats]:
    """Of the analysed part."""
    drive, mesh, state = steady.space.drive, section.plane.mesh, steady.ground.state
    by_element = drive.planes // 2, 2, len(mesh.triangles), 3
    return {
        "solid.planes": drive.plane_positions,
        "solid.nodes": mesh.nodes,
        "solid.triangles": mesh.triangles,
        "solid.standing": steady.space.standing.reshape(by_element)[:, 0, :, 0],
        "solid.displacement": steady.whole_displacement.reshape(drive.planes, -1, 3),
        "solid.stress": -state.stress[..., :6].reshape(*by_element, 6).mean(axis=(1, 3)),
        "solid.yielded": (state.plastic_shear > 0).reshape(by_element).mean(axis=(1, 3)),
    }
