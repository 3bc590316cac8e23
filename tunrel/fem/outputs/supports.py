"""The forces in the lining and in the bolts, and the lining's factors of safety."""

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.members.bolts import POINTS_A_BOLT, BoltPoints
from tunrel.fem.members.lining import LinerBeams
from tunrel.fem.outputs.lining_cautions import OVERLOADED, joint_cautions, life_cautions, slip_cautions
from tunrel.fem.outputs.lining_detail import FORCES, lining_detail
from tunrel.fem.outputs.response import PLACES, Findings, Response, Solved
from tunrel.fem.outputs.wall import stations
from tunrel.fem.staging.construction import Construction
from tunrel.label import Label
from tunrel.support.life import Life, check_life
from tunrel.tunnel import Tunnel


def _places(tunnel: Tunnel) -> list[str]:
    """An arch has no invert, and so no factor of safety there that could pass for a safe one."""
    arch = tunnel.liner is not None and tunnel.liner.above is not None
    return [place for place in (*PLACES, *tunnel.points) if not (arch and place == "invert")]


def _lining_names(tunnel: Tunnel) -> list[str]:
    if tunnel.liner is None:
        return []
    names, places, parts = [], _places(tunnel), [f"{part}." for part in tunnel.liner.section.envelopes()]
    for prefix in ("", *parts):
        if not prefix or "ribs." in parts:
            names += [f"{prefix}{force}.{place}" for force in FORCES for place in (*places, "max")]
        names += [f"{prefix}fos.{place}" for place in (*places, "min")]
    return names


def _lining(solved: Solved) -> Findings:
    """Of the lining. `.max` is a magnitude. A factor of safety is the lowest over its checks, its parts and
    its life. With ribs, each part has its own forces, and a rib's are for one rib.
    """
    built, warnings = solved.built, {}
    lining, wall, ring = built.structure[LinerBeams], built.space.wall, built.space.beams.ring
    places = {place: at for place, at in stations(built).items() if place in _places(built.tunnel)}
    distance = np.concatenate(list(places.values()))
    owner = np.repeat(list(places), [len(some) for some in places.values()])
    life, curvature, lined = lining.on_ring(built.u)
    covered = np.interp(distance, ring.distance, lined, period=wall.perimeter)
    if not covered.all():
        bare = ", ".join(dict.fromkeys(owner[covered == 0]))
        warnings["unlined-place"] = (
            f"There is no liner at: {bare}. Its forces and factors there mean nothing."
        )

    def with_places(on_ring: Floats) -> Floats:
        """At the liner's end, read its last point and not the bare wall beyond."""
        at_places = [np.interp(distance, ring.distance, lined * v, period=wall.perimeter) for v in on_ring.T]
        return np.vstack([(at_places / np.where(covered > 0, covered, 1.0)).T, on_ring])

    def forces_with_places(on_ring: Floats) -> Floats:
        both = with_places(on_ring)
        if lining.liner.segments:
            both[: len(distance), 1] = lining.beams.within(on_ring[:, 1], distance)
        return both

    everywhere = [loading.mapped(forces_with_places) for loading in life]
    parts = check_life(lining.liner.section, everywhere, with_places(curvature[:, None])[:, 0])
    weakest = np.append(distance, ring.distance)[parts[""].fos.argmin()]
    warnings |= _at_joints(
        built, np.append(distance, weakest), np.append(owner, "the lowest factor of safety")
    )

    where = {place: np.flatnonzero(owner == place) for place in places}
    found: dict[str, float] = {}
    for prefix, part in parts.items():
        for name, force in zip(FORCES, (part.thrust, part.moment, np.abs(part.shear)), strict=True):
            found |= {f"{prefix}{name}.{place}": max(force[at], key=abs) for place, at in where.items()}
            found[f"{prefix}{name}.max"] = np.abs(force).max()
        found |= {f"{prefix}fos.{place}": part.fos[at].min() for place, at in where.items()}
        found[f"{prefix}fos.min"] = part.fos.min()
    warnings |= OVERLOADED if found["fos.min"] < 1 else {}
    warnings |= life_cautions(built.tunnel, life, curvature, is_final=solved.is_final)
    warnings |= joint_cautions(lining, life) | slip_cautions(solved.empty or built)
    return Findings(found, warnings, _beams_detail(lining, life, curvature) if solved.detailed else {})


def _at_joints(built: Construction, distance: Floats, names: np.ndarray) -> dict[str, str]:
    """One stage's liner ends on a point, and the stress under it is singular."""
    wall, mesh = built.space.wall, built.space.mesh
    if built.stage == 1:
        return {}
    reach = wall.perimeter / mesh.wall_elements
    before, after = (mesh.wall_stage[wall.at(distance + way * reach).edge] for way in (-1, 1))
    sentence = (
        "The liner's forces depend on the mesh at a joint between two stages, which affects: "
        f"{', '.join(dict.fromkeys(names[before != after]))}. Name a point clear of the joint."
    )
    return {"stage-joint": sentence} if (before != after).any() else {}


def _beams_detail(lining: LinerBeams, life: Life, curvature: Floats) -> dict[str, Floats]:
    """Of points that go anticlockwise."""
    beams, lined, wall = lining.beams, lining.lined_points(), lining.space.wall
    source, signs = beams.ring.source[lined], beams.ring.signs[lined]
    position, normal = (signs * one.reshape(-1, 2)[source] for one in (beams.position, beams.normal))
    detail = {"liner.position": position, "liner.normal": normal, "liner.curvature": curvature[lined]}
    if segments := lining.liner.segments:
        detail["liner.joints"] = wall.at(beams.joints(segments)).position
    if lining.space.mesh.twin:
        detail["has_twin"] = np.array(True)
    life = [loading.mapped(lambda forces: forces[lined]) for loading in life]
    return detail | lining_detail(lining.liner.section, life, curvature[lined])


def _bolts(solved: Solved) -> Findings:
    """The greatest axial force in any bolt, with the tunnel empty or filled."""
    moments = [built.structure[BoltPoints] for built in (solved.built, solved.empty) if built]
    bolts = max(moments, key=lambda one: np.abs(one.axial).max())
    position = bolts.position[bolts.in_place].reshape(-1, POINTS_A_BOLT, 2)
    force = bolts.axial[bolts.in_place].reshape(-1, POINTS_A_BOLT)
    if solved.built.space.mesh.symmetry == "half":
        aside = position[:, 0, 0] > 1e-3 * bolts.bolts.spacing  # The crown's bolt is its own image.
        position, force = np.vstack([position, position[aside] * (-1, 1)]), np.vstack([force, force[aside]])
    sentence = "Some bolts have yielded, so bolts.force.max equals their capacity and cannot pass it."
    return Findings(
        {"bolts.force.max": np.abs(bolts.axial).max()},
        {"yielded-bolts": sentence} if bolts.has_yielded else {},
        {"bolts.position": position, "bolts.force": force},
    )


LINING = Response(
    {"thrust": "MN/m", "moment": "MN·m/m", "shear": "MN/m", "fos": ""},
    _lining_names,
    _lining,
    {
        "thrust": Label("thrust", "N"),
        "moment": Label("moment", "M"),
        "shear": Label("shear", "Q"),
        "fos": Label("factor of safety"),
    },
)
BOLTS = Response(
    {"force": "MN"},
    lambda tunnel: ["bolts.force.max"] * bool(tunnel.bolts),
    _bolts,
    {"force": Label("bolt force")},
)
