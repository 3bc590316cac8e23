"""A tunnel dug and lined round by round, in the steady state that it reaches."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import CollapseError
from tunrel.fem.laws.materials import Materials
from tunrel.fem.members.changing_rings import ChangingRings
from tunrel.fem.members.member import Member
from tunrel.fem.members.passing_ground import PassingGround
from tunrel.fem.members.rings import Rings
from tunrel.fem.members.swept_penalty import SweptPenalty
from tunrel.fem.newton.structure import Structure
from tunrel.fem.space.swept import Swept
from tunrel.fem.staging.collapse import COLLAPSE_GROWTH, WARNING_GROWTH
from tunrel.fem.staging.vanishing_viscosity import Limit, Method, vanishing
from tunrel.tunnel import GravityStress, Tunnel

_SUSPECT_SHARE = 0.01
"""Below this share of the work, halving the penalty moves the face by too little to be worth a solve."""
_LONG_ROUND = 0.5
"""In radii. A longer round strains the face no more, so it needs no less viscosity."""
_LONG_EXTRAPOLATION = 0.15
"""How much further the ground may move without viscosity than with the least, unwarned."""


@dataclass(frozen=True, eq=False)
class Steady:
    space: Swept
    tunnel: Tunnel
    structure: Structure
    """In balance with a little viscosity."""
    u: Floats
    """With none: (planes, the section's unknowns)."""
    states: Mapping[float, Floats]
    """As `Limit` has them."""
    warnings: Mapping[str, str] = field(default_factory=dict)

    @property
    def ground(self) -> PassingGround:
        return self.structure[PassingGround]

    @cached_property
    def far(self) -> Floats:
        """The section's displacement far behind the face, as a mean over a round."""
        return self.space.drive.far @ self.u

    @cached_property
    def far_lined(self) -> Floats:
        """The part of it since the lining went in."""
        return self.space.drive.far_lined @ self.u

    @cached_property
    def whole_displacement(self) -> Floats:
        """Of every plane. Beyond the seam it is the mean over the round about that plane."""
        drive, u = self.space.drive, self.u.copy()
        ends = drive.plane_positions + drive.rounds.round_length / 2
        for plane in range(drive.seam_plane + 1, drive.planes):
            u[plane] = drive.displacement_at(ends[plane]) @ self.u
        return u

    @property
    def extrusion(self) -> float:
        return _extrusion(self.space, self.u)

    @cached_property
    def stabilisation_share(self) -> float:
        """The penalty's part of the work that the released load does near the face."""
        near = self.space.folded(self.structure.u).copy()
        near[self.space.drive.seam_plane - 1 :] = 0.0
        at_rest = replace(self.structure, u=0 * near.ravel())
        work = abs(float(near.ravel() @ (_load(self.space, self.ground, self.tunnel) - at_rest.force())))
        penalty = abs(float(near.ravel() @ self.structure[SweptPenalty].force(self.structure.u)))
        return penalty / (work or 1.0)


def advance_face(
    space: Swept, tunnel: Tunnel, materials: Materials, stress: Floats, method: Method
) -> Steady:
    """`materials` are the section's elements', and `stress` is its points' at rest."""
    ground = PassingGround.at_rest(space, materials, stress, method.firmness)
    _require_cohesion(ground, tunnel)
    members: list[Member] = [ground, SweptPenalty.on(space, materials, method.penalty)]
    if liner := tunnel.liner:
        members.append((ChangingRings if liner.hardening or liner.yielding else Rings).behind(space, liner))
    structure = Structure.of(space, members, 1.0)
    scale = float(np.linalg.norm(structure.solver.gather(structure.force())))
    structure, load = replace(structure, force_scale=scale or 1.0), _load(space, ground, tunnel)
    least = method.relaxation_length / min(
        space.drive.rounds.round_length / space.section.radius, _LONG_ROUND
    )

    def vet(u: Floats) -> None:
        if _movement(space, u) > space.section.radius:
            raise _collapse("the ground moves further than the tunnel's radius")

    limit = vanishing(structure, load, least, method, vet)
    vet(limit.u)
    _require_cohesion(limit.structure[PassingGround], tunnel)
    steady = Steady(
        space, tunnel, limit.structure, space.folded(limit.u), limit.states, _viscous_cautions(space, limit)
    )
    if steady.stabilisation_share < _SUSPECT_SHARE:
        return steady
    halved = structure.with_members(structure.swapping(SweptPenalty.on(space, materials, method.penalty / 2)))
    looser = vanishing(halved, load, least, replace(method, tolerance=1e-4), vet)
    return replace(
        steady, warnings={**steady.warnings, **_penalty_cautions(_growth(space, looser.u, limit.u))}
    )


def _viscous_cautions(space: Swept, limit: Limit) -> dict[str, str]:
    if _growth(space, limit.structure.u, limit.before) > 1:
        raise _collapse("its strength cannot hold it")
    if (growth := _growth(space, limit.u, limit.structure.u)) <= _LONG_EXTRAPOLATION and limit.is_complete:
        return {}
    sentence = (
        f"The face is close to running. A little viscosity held it, and {growth:.0%} of the movement is "
        "extrapolated to none, so thrust and displacement may be out by 5% to 15%. A small "
        "excavation.face_pressure steadies it."
    )
    return {"unsteady-face": sentence}


def _penalty_cautions(growth: float) -> dict[str, str]:
    """Halving the penalty doubles the movement of a mechanism, as in `collapse.py`."""
    if growth > COLLAPSE_GROWTH:
        raise _collapse("its strength cannot hold it")
    sentence = (
        f"The stabilisation carries part of the answer: halving it moves the ground {growth:.0%} further. "
        "The face can hardly stand. Raise excavation.face_pressure, or compare with a higher "
        "mesh.wall_elements."
    )
    return {"stabilisation": sentence} if growth > WARNING_GROWTH else {}


def _growth(space: Swept, u: Floats, base: Floats) -> float:
    return _movement(space, u) / (_movement(space, base) or np.inf) - 1


def _load(space: Swept, ground: PassingGround, tunnel: Tunnel) -> Floats:
    """Beyond the forces of the ground at rest: the pressures that stay, less the weight that is dug."""
    assert tunnel.advance is not None
    section, core = space.section, space.section.core_elements
    load = tunnel.support_pressure * section.unit_pressure()
    if isinstance(tunnel.stress, GravityStress):
        load += section.spread(np.where(core, ground.materials.unit_weight, 0.0), 1)
    loads = np.outer(space.drive.opened, load)
    loads[space.drive.face_plane] -= section.spread(
        np.where(core, tunnel.advance.face_pressure, 0.0), section.directions - 1
    )
    return loads.ravel()


def _extrusion(space: Swept, u: Floats) -> float:
    """At the integration points, since the axis's own node carries too little to be accurate."""
    section = space.section
    along = space.folded(u)[space.drive.face_plane, section.directions * (section.nodes + 1) - 1]
    return float((section.values * along[section.element]).sum(axis=1)[section.core].max())


def _movement(space: Swept, u: Floats) -> float:
    wall = space.drive.far @ space.folded(u)[:, space.section.wall_dofs]
    return max(_extrusion(space, u), float(np.abs(wall).max()))


def _require_cohesion(ground: PassingGround, tunnel: Tunnel) -> None:
    """Without it, ground bears no stress at a free surface, nor any behind it.

    Brittle ground must have lost its cohesion all round the wall, as in `collapse.py`.
    """
    assert tunnel.advance is not None
    section, materials = ground.space.section, ground.materials
    sides = section.neighbours[:, np.ptp(section.core_elements[section.neighbours].astype(int), axis=0) > 0]
    at_wall = np.isin(section.element, sides) & ~section.core
    needs = np.array([law.needs_cohesion for law in materials.laws])[materials.law]
    loose = needs & (materials.strength(ground.rows, np.zeros(len(needs))) == 0)
    ahead, *_, behind = loose.reshape(ground.space.standing.shape)
    if ahead[section.core].any() and not tunnel.advance.face_pressure:
        raise _collapse("a bare face with no cohesion cannot stand")
    if (ahead[section.core].any() or behind[at_wall].all()) and not tunnel.support_pressure:
        raise CollapseError(
            "The wall collapses before it is lined, for the ground has no cohesion. Hold it with "
            "excavation.support_pressure, or give the ground's true cohesion."
        )


def _collapse(sign: str) -> CollapseError:
    return CollapseError(
        f"The ground collapses at the face: {sign}. Hold it with excavation.face_pressure, or line it sooner."
    )
