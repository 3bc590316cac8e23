"""Whether the ground stands by its own strength, or only by the stabilisation.

The penalty resists any mechanism elastically, so ground that should fall still comes to rest, at a
displacement inversely proportional to the penalty. Halving the penalty therefore doubles the movement of
a collapse, and hardly changes that of ground which stands.
"""

from dataclasses import replace

import numpy as np

from tunrel.errors import CollapseError, SolveError
from tunrel.fem import stress_update as column
from tunrel.fem.equilibrium import TOLERANCE
from tunrel.fem.stepping import advance
from tunrel.fem.works import Works
from tunrel.tunnel import GravityStress

_SUSPECT_SHARE = 1e-3
"""Below this share of the energy, halving the penalty moves the wall by too little to be worth a solve."""
_SUSPECT_SUPPORT = 0.02
"""The same for a bare wall, where that share is a pressure, to be set against what else holds the wall."""
_WARNING_GROWTH = 0.025
"""The penalty's whole effect is about twice that of halving it."""
_COLLAPSE_GROWTH = 0.25
BARE = 1e-4
"""The share of its first load under which a wall has none."""


class Unravelling(CollapseError):
    """A collapse that no nearby face or support could prevent."""


def require_cohesion(works: Works) -> None:
    """Raise `Unravelling` if the unlined wall, once unloaded, is of ground that has no cohesion.

    Such ground bears no stress at a free wall, nor any behind it. Only a floor may lie still, by its weight.
    Brittle ground that has lost its cohesion in one place leaves a notch, so it must have broken all round.
    """
    mesh = works.grid.mesh
    edges = mesh.wall[(mesh.wall_stage <= works.stage) & ~works.lined]
    if works.weight.any():
        edges = edges[mesh.nodes[edges[:, 1], 0] <= mesh.nodes[edges[:, 0], 0]]
    points = np.repeat(works.grid.beside(edges) & works.standing, 3)
    intact, present = (
        (rows[points, column.KIND] == column.MOHR_COULOMB) & (rows[points, column.UCS] == 0)
        for rows in (works.ground.peak, works.ground.rows(works.state.damage))
    )
    if intact.any() or (present.any() and present.all()):
        raise Unravelling(
            f"The ground collapses in stage {works.stage}: a bare wall with no cohesion cannot stand. Line "
            "the whole wall, at a relaxation below 1; or give the ground's true cohesion."
        )


def require_standing(works: Works) -> None:
    """Raise `CollapseError` for a mechanism under gravity, and warn of anything near one."""
    if works.unreleased < BARE:
        require_cohesion(works)
    share = works.stabilisation_share()
    holding = np.inf if works.lined.all() else works.competence + works.unreleased
    if share < min(_SUSPECT_SHARE, _SUSPECT_SUPPORT * holding):
        return
    growth = growth_at_half_penalty(works)
    if growth > _COLLAPSE_GROWTH and isinstance(works.tunnel.stress, GravityStress):
        raise works.collapse("its strength cannot carry its weight")
    if growth > _WARNING_GROWTH:
        works.warnings["stabilisation"] = (
            f"The stabilisation carries part of the answer: halving it moves the wall {growth:.0%} further, "
            "so displacements are too small. The ground can hardly stand bare, or the mesh is too coarse. "
            "Support it earlier, by relaxation, or compare with a higher mesh.wall_elements."
        )


def growth_at_half_penalty(works: Works) -> float:
    """How much further the wall moves, relative to its displacement so far."""
    structure, state = works.structure(), works.state
    halved = replace(structure, linear=structure.linear - 0.5 * works.penalty)
    loads = halved.force(state), works.load_at(works.unreleased)
    try:
        moved = advance(halved, state, loads, np.zeros_like(state.u), 100 * TOLERANCE)
    except SolveError:
        raise SolveError(
            "The ground is held partly by the stabilisation, and no equilibrium was found with less of it, "
            "so it is not known whether it stands."
        ) from None
    return works.grid.wall.greatest_displacement(moved.u - state.u) / works.displacement(state)
