"""Mirrors a quarter or half model into a larger part."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.mesh.assembly import COPIES, assemble
from tunrel.mesh.elements import REVERSED
from tunrel.mesh.tunnel_mesh import Symmetry, TunnelMesh


@dataclass(frozen=True, eq=False)
class WholeMesh:
    """A mirrored mesh, and where each of its nodes and elements came from. The originals come first."""

    mesh: TunnelMesh
    source_node: Ints
    node_signs: Floats
    """(nodes, 2): multiply a source node's vector by these, and its shear stress by their product."""
    source_element: Ints

    def carry(self, fields: Mapping[str, Floats]) -> dict[str, Floats]:
        """Values by the source's nodes, on ours. A "displacement" and a "stress" are mirrored too.

        Shear that changes sign across a plane of symmetry is nil on it, as the mean of its two sides.
        """
        carried = {name: values[self.source_node] for name, values in fields.items()}
        mirrored = (self.node_signs < 0).any(axis=0)
        x, y = np.where(mirrored & (self.mesh.nodes == 0), 0.0, self.node_signs).T
        same = np.ones_like(x)
        for name, signs in (("displacement", [x, y, same]), ("stress", [same, same, same, x * y, y, x])):
            by_component = carried[name].T
            by_component *= np.expand_dims(signs[: len(by_component)], tuple(range(1, by_component.ndim - 1)))
        return carried


def whole(mesh: TunnelMesh) -> WholeMesh:
    return unfold(mesh, "none")


def unfold(mesh: TunnelMesh, symmetry: Symmetry) -> WholeMesh:
    """Mirror the mesh until it has no more than `symmetry`."""
    count = len(mesh.nodes)
    result = WholeMesh(mesh, np.arange(count), np.ones((count, 2)), np.arange(len(mesh.triangles)))
    while COPIES[result.mesh.symmetry] > COPIES[symmetry]:
        result = _doubled(result)
    return result


def _doubled(part: WholeMesh) -> WholeMesh:
    mesh = part.mesh
    axis, signs = (1, [1, -1]) if mesh.symmetry == "quarter" else (0, [-1, 1])
    copied = np.flatnonzero(mesh.nodes[:, axis] != 0)
    image = np.arange(len(mesh.nodes))
    image[copied] = len(mesh.nodes) + np.arange(len(copied))
    doubled = assemble(
        np.vstack([mesh.nodes, mesh.nodes[copied] * signs]),
        np.vstack([mesh.triangles, image[mesh.triangles[:, REVERSED]]]),
        stage=np.tile(mesh.stage, 2),
        layer=np.tile(mesh.layer, 2),
        disturbed=np.tile(mesh.disturbed, 2),
        symmetry="half" if mesh.symmetry == "quarter" else "none",
        surface=mesh.surface,
        equivalent_radius=mesh.equivalent_radius,
        wall_refinement=mesh.wall_refinement,
    )
    return WholeMesh(
        doubled,
        np.append(part.source_node, part.source_node[copied]),
        np.vstack([part.node_signs, part.node_signs[copied] * signs]),
        np.tile(part.source_element, 2),
    )
