"""Finds the wall and the outer boundary of labelled triangles, and checks the result."""

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.errors import InputError
from tunrel.mesh.elements import boundary, chain_order
from tunrel.mesh.tunnel_mesh import Symmetry, TunnelMesh

COPIES: dict[Symmetry, int] = {"none": 1, "half": 2, "quarter": 4}
MIRRORED_AXES: dict[Symmetry, list[int]] = {"none": [], "half": [0], "quarter": [0, 1]}
"""The coordinates that are zero on a plane of symmetry."""


def assemble(
    nodes: Floats,
    triangles: Ints,
    *,
    stage: Ints,
    layer: Ints,
    disturbed: Bools,
    symmetry: Symmetry,
    surface: float | None,
    equivalent_radius: float,
    wall_refinement: float = 1.0,
) -> TunnelMesh:
    core = np.flatnonzero(stage > 0)
    wall, owner = _off_planes(nodes, triangles[core], symmetry)
    order = _wall_order(nodes, wall)
    return TunnelMesh(
        nodes=nodes,
        triangles=triangles,
        stage=stage,
        layer=layer,
        disturbed=disturbed,
        wall=wall[order],
        wall_stage=stage[core[owner[order]]],
        outer=_off_planes(nodes, triangles, symmetry)[0],
        symmetry=symmetry,
        surface=surface,
        equivalent_radius=equivalent_radius,
        wall_elements=len(wall) * COPIES[symmetry],
        wall_refinement=wall_refinement,
    )


def _off_planes(nodes: Floats, triangles: Ints, symmetry: Symmetry) -> tuple[Ints, Ints]:
    edges, owner = boundary(triangles)
    on_plane = (nodes[edges][..., MIRRORED_AXES[symmetry]] == 0).all(axis=1).any(axis=1)
    return edges[~on_plane], owner[~on_plane]


def _wall_order(nodes: Floats, wall: Ints) -> Ints:
    """From the free end of a part model's wall; from the right sidewall of a whole one."""
    free = ~np.isin(wall[:, 0], wall[:, 1])
    x, y = nodes[wall[:, 0]].T
    order = chain_order(wall, int(free.argmax() if free.any() else np.abs(np.arctan2(y, x)).argmin()))
    if len(order) < len(wall):
        raise InputError(
            "The wall is not one unbroken curve. A model holds a single opening, with no pillar."
        )
    return order
