"""The inflow, and where the water's model cannot be trusted."""

import numpy as np

from tunrel.fem.members.penalty import Penalty
from tunrel.fem.members.water import DrainedWall, PoreWater
from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.fem.staging.construction import Construction
from tunrel.label import Label
from tunrel.mesh.assembly import COPIES
from tunrel.tunnel import GravityStress

_FED_BY_BOX, _SUCTION, _PULL = 1 / 3, 0.02, 0.05
"""As shares of the inflow, of the pressure at the axis, and of the water's load on the wall."""
_LOW_TABLE = 2.0
"""Above the crown, in radii."""


def water_cautions(built: Construction) -> dict[str, str]:
    for water in built.structure.every(PoreWater):
        return _seepage_cautions(built, water) if isinstance(water, DrainedWall) else _pull(built, water)
    return {}


def _pull(built: Construction, sealed: PoreWater) -> dict[str, str]:
    """By the ground's effective force on each edge, as far as the water can have caused its tension."""
    space, force = built.space, -built.load_at(built.unreleased)
    built.ground.trial(0 * force, force)
    if (penalty := built.structure[Penalty].stiffness) is not None:  # It holds cracked ground together.
        force += space.pattern.multiply(penalty, built.u)
    water = sealed.water.at_rest(space.mesh.nodes[space.mesh.wall[:, 2], 1]) * space.wall.lengths
    pull = np.clip(-space.slipping_beams.outward_on_edges(force * ~space.restrained), 0, water).sum()
    if pull <= _PULL * water.sum():
        return {}
    return {
        "water-pull": f"The ground bears {pull / water.sum():.0%} of the water's load in tension, through "
        "its bond to the sealed wall. A real lining would part from it and take that load, which bends a "
        "flat one most. Try tension = 0 in the ground, and check the lining for the water alone."
    }


def _seepage_cautions(built: Construction, drained: DrainedWall) -> dict[str, str]:
    mesh, water, found = built.space.mesh, drained.water, {}
    heights = mesh.nodes[built.space.wall.nodes, 1]
    if drained.flow is None or not water.at_rest(heights).any():
        return {}
    outflow, on_box = drained.flow.outflow, np.unique(mesh.outer)
    if -outflow[on_box].sum() > _FED_BY_BOX * np.delete(outflow, on_box).sum():
        cure = "Give a water.radius within it." if water.table is None else "Raise domain.expansion."
        found["seepage-box"] = (
            f"The model's box feeds the seepage, so it decides the inflow and the gradient. {cure}"
        )
    least = drained.pore_pressure(0.0)[mesh.triangles[built.ground.standing]].min()
    low_table = min(heights.max() + _LOW_TABLE * mesh.equivalent_radius, mesh.surface or 0.0)
    if least < -_SUCTION * water.at_axis - 1e-4:
        found["drawdown"] = (
            "Seepage leaves suction in the ground, where real ground would drain and the water be drawn "
            "down. The model keeps it saturated. Give water.table as it would then be."
        )
    elif water.table is not None and water.table < low_table:
        found["drawdown"] = (
            "The water table is within a diameter of the drained tunnel, which would draw it down. The model "
            "holds it in place, and so overstates the inflow and the seepage forces."
        )
    if isinstance(stress := built.tunnel.stress, GravityStress) and not stress.on_bedrock:
        found["base-seepage"] = (
            "Drained ground shrinks all the way down to the model's base, which so decides the settlement. "
            "Give domain.base, the depth of rigid, tight rock."
        )
    return found


def _inflow(solved: Solved) -> Findings:
    """Through the whole wall, given a permeability."""
    space, flows = solved.built.space, [one.flow for one in solved.built.structure.every(DrainedWall)]
    inflow = sum(flow.outflow[space.wall.nodes].sum() for flow in flows if flow)
    return Findings({"inflow": COPIES[space.mesh.symmetry] * inflow})


INFLOW = Response(
    {"inflow": "m³/s/m"},
    lambda tunnel: ["inflow"] * bool(tunnel.water and tunnel.water.has_inflow),
    _inflow,
    {"inflow": Label("inflow", "q")},
)
