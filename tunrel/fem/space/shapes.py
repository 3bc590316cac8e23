"""Shape functions on the mesh, from scikit-fem."""

import numpy as np
from scipy.spatial import KDTree
from skfem import Basis, ElementLineP2, ElementTriP2

from tunrel.arrays import Floats, Ints
from tunrel.mesh.tunnel_mesh import TunnelMesh

_LINE = ElementLineP2()
GAUSS_2 = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3.0)
"""The two-point rule on [0, 1]; each weight is a half."""


def gradients_of(basis: Basis) -> Floats:
    """(elements, points, 6, 2), in the order of each triangle's own nodes."""
    return np.stack([function[0].grad for function in basis.basis]).transpose(2, 3, 0, 1)


def triangle_shapes(local: Floats) -> tuple[Floats, Floats]:
    """Values (..., 6) and local derivatives (..., 6, 2) at local coordinates (2, ...)."""
    values, derivatives = zip(*(ElementTriP2().lbasis(local, i) for i in range(6)), strict=True)
    return np.stack(values, axis=-1), np.moveaxis(np.stack(derivatives, axis=-1), 0, -1)


def locate(mesh: TunnelMesh, elements: Ints, points: Floats) -> tuple[Ints, Floats]:
    """Which of `elements` holds each point (-1 if none does), and the gradients (points, 6, 2) there.

    scikit-fem's own search fails on curved meshes.
    """
    centres = mesh.nodes[mesh.triangles[elements, :3]].mean(axis=1)
    candidates = elements[KDTree(centres).query(points, k=min(12, len(elements)))[1]]
    nodes = mesh.nodes[mesh.triangles[candidates]]
    sides = (nodes[..., 1:3, :] - nodes[..., :1, :]).swapaxes(-1, -2)
    local = np.linalg.solve(sides, (points[:, None] - nodes[..., 0, :])[..., None])[..., 0]
    outside = -np.minimum(local.min(axis=-1), 1.0 - local.sum(axis=-1))
    best = np.arange(len(points)), outside.argmin(axis=1)
    nodes, local = nodes[best], local[best]
    # A curved side may bulge a little beyond the straight triangle.
    found = outside[best] < 0.1
    local[~found] = 1 / 3
    for _ in range(4):
        values, derivatives = triangle_shapes(local.T)
        inverse = np.linalg.inv(np.einsum("pni,pnj->pij", nodes, derivatives))
        miss = points - np.einsum("pn,pni->pi", values, nodes)
        local += found[:, None] * np.einsum("pij,pj->pi", inverse, miss)
    return np.where(found, candidates[best], -1), derivatives @ inverse


def line_shapes(along: Floats) -> tuple[Floats, Floats]:
    """Values and derivatives (..., 3) of a three-noded edge (start, end, middle), at `along` in [0, 1]."""
    values, derivatives = zip(*(_LINE.lbasis(along[None], i) for i in range(3)), strict=True)
    return np.stack(values, axis=-1), np.stack(derivatives, axis=-1)[0]


def strain_matrices(gradients: Floats) -> Floats:
    """(..., n, 2) gradients to the (..., 3, 2n) matrices that give (xx, yy, 2xy)."""
    matrices = np.zeros((*gradients.shape[:-2], 3, 2 * gradients.shape[-2]))
    matrices[..., 0, 0::2] = matrices[..., 2, 1::2] = gradients[..., 0]
    matrices[..., 1, 1::2] = matrices[..., 2, 0::2] = gradients[..., 1]
    return matrices


def through_gauss_points(along: Floats) -> Floats:
    """The weights (..., 2) that carry a straight line through an edge's two points to these places."""
    second = (along - GAUSS_2[0]) / (GAUSS_2[1] - GAUSS_2[0])
    return np.stack([1 - second, second], axis=-1)
