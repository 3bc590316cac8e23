"""Plane strain with the work of each realisation in compiled loops, over scikit-fem's gradients.

scikit-fem calls a form once for each pair of shape functions, which is too slow to repeat so often.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from skfem import Basis

from tunrel.arrays import Floats, Ints
from tunrel.fem.algebra.frontal import FrontalLU
from tunrel.fem.algebra.pattern import add_blocks
from tunrel.fem.compiled import compiled
from tunrel.fem.space import forms
from tunrel.fem.space.plane_strain import PlaneStrain
from tunrel.fem.space.shapes import GAUSS_2, gradients_of, strain_matrices
from tunrel.fem.vectors import load, spread, store

_CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])


class CompiledPlaneStrain(PlaneStrain):
    linear_solver = FrontalLU

    def strains(self, elements: Ints, u: Floats) -> Floats:
        return _strains(*self._shapes, elements, np.ascontiguousarray(u))

    def add_forces(self, elements: Ints, stress: Floats, force: Floats) -> None:
        _add_forces(*self._shapes, self.weights, elements, stress, force)

    def add_stiffness(self, elements: Ints, moduli: Floats, values: Floats) -> None:
        _add_stiffness(
            self.connectivity.element_slots, self._shapes[1], self.weights, elements, moduli, values
        )

    def product(self, values: Floats) -> Callable[[Floats], Floats]:
        return self.connectivity.blocks.product(values)

    def jump_stiffness(self, factors: Floats) -> Floats:
        values = self.pattern.zeros()
        add_blocks(self.connectivity.edge_slots, self._jump_blocks, factors, values)
        return values

    def elastic_stiffness(self, shear: Floats, lame: Floats) -> Floats:
        return self._summed(self._elastic_blocks[0], shear) + self._summed(self._elastic_blocks[1], lame)

    @cached_property
    def _elastic_blocks(self) -> list[Floats]:
        """Each element's matrix for a shear modulus of 1, and for a Lamé constant of 1, from scalar forms."""
        xx, yx, yy = (forms.slopes(*axes).coo_data(self.basis).tolocal() for axes in ((0, 0), (0, 1), (1, 1)))
        xy = yx.swapaxes(1, 2)
        blocks = np.array([[[2 * xx + yy, xy], [yx, xx + 2 * yy]], [[xx, yx], [xy, yy]]])
        return list(blocks.transpose(0, 3, 4, 1, 5, 2).reshape(2, -1, 12, 12))

    @cached_property
    def _shapes(self) -> tuple[Ints, Floats]:
        gradients = np.zeros((len(self.mesh.triangles), 6, 2, 4))
        gradients[..., :3] = np.moveaxis(gradients_of(self.basis).reshape(-1, 3, 6, 2), 1, 3)
        return np.ascontiguousarray(self.mesh.triangles, np.int64), gradients

    @cached_property
    def _jump_blocks(self) -> Floats:
        """Each edge's matrix for a factor of 1. Random dimensions need it afresh in every realisation."""
        edges, steps = self.connectivity.edges, np.roll(_CORNERS, -1, axis=0) - _CORNERS
        points = (_CORNERS[:, None] + GAUSS_2[:, None] * steps[:, None]).reshape(6, 2)
        basis = Basis(
            self.basis.mesh, self.basis.elem, quadrature=(points.T, np.ones(6)), disable_doflocs=True
        )
        first, second = gradients_of(basis).reshape(-1, 2, 6, 2)[edges.sides]
        same = edges.nodes[..., None] == self.mesh.triangles[edges.sides[1] // 3, None]
        jump = (-1.0 * (same & ~edges.mirrored[:, None, None]))[:, None] @ second[:, ::-1]
        jump[:, :, :6] += first
        counted = np.where(edges.mirrored[:, None], [0.0, 0.0, 1.0], np.sqrt([1.0, 1.0, 0.5]))
        rows = (strain_matrices(jump) * counted[:, None, :, None]).reshape(-1, 6, 18)
        return 0.5 * edges.squared_lengths(self.mesh)[:, None, None] * (rows.swapaxes(1, 2) @ rows)


# A vector of gradients holds one node's, in x or in y, at an element's three points and a fourth of nil.
_NODE, _ELEMENT = 8, 48


@compiled
def _strains(triangles: Ints, gradients: Floats, elements: Ints, u: Floats) -> Floats:
    strain, own = np.zeros((3 * len(triangles), 4)), np.zeros((4, 4))
    for e in elements:
        xx = yy = xy = load(own, 12)
        for i in range(6):
            dof, at = 2 * triangles[np.uint64(e), i], _ELEMENT * e + _NODE * i
            dx, dy, ux, uy = load(gradients, at), load(gradients, at + 4), spread(u, dof), spread(u, dof + 1)
            xx, yy, xy = xx + dx * ux, yy + dy * uy, xy + (dy * ux + dx * uy)
        store(own, 0, xx)
        store(own, 4, yy)
        store(own, 8, xy)
        for q in range(3):
            p = np.uint64(3 * e + q)
            strain[p, 0], strain[p, 1], strain[p, 3] = own[0, q], own[1, q], own[2, q]
    return strain


@compiled
def _add_forces(
    triangles: Ints, gradients: Floats, weights: Floats, elements: Ints, stress: Floats, force: Floats
) -> None:
    for element in elements:
        e = np.uint64(element)
        a, b, c = np.uint64(3 * element), np.uint64(3 * element + 1), np.uint64(3 * element + 2)
        xx = weights[a] * stress[a, 0], weights[b] * stress[b, 0], weights[c] * stress[c, 0]
        yy = weights[a] * stress[a, 1], weights[b] * stress[b, 1], weights[c] * stress[c, 1]
        xy = weights[a] * stress[a, 3], weights[b] * stress[b, 3], weights[c] * stress[c, 3]
        for i in range(6):
            fx = fy = 0.0
            for q in range(3):
                dx, dy = gradients[e, i, 0, q], gradients[e, i, 1, q]
                fx, fy = fx + dx * xx[q] + dy * xy[q], fy + dy * yy[q] + dx * xy[q]
            force[np.uint64(2 * triangles[e, i])] += fx
            force[np.uint64(2 * triangles[e, i] + 1)] += fy


@compiled
def _add_stiffness(
    slots: Ints, gradients: Floats, weights: Floats, elements: Ints, tangent: Floats, values: Floats
) -> None:
    stressed, block = np.empty((3, 3, 12)), np.empty((12, 12))
    for element in elements:
        e = np.uint64(element)
        for q in range(3):
            p = np.uint64(3 * element + q)
            for k in range(3):
                row, weight = k + k // 2, weights[p]
                x, y, xy = (
                    weight * tangent[p, row, 0],
                    weight * tangent[p, row, 1],
                    weight * tangent[p, row, 3],
                )
                for j in range(6):
                    dx, dy = gradients[e, j, 0, q], gradients[e, j, 1, q]
                    stressed[q, k, 2 * j], stressed[q, k, 2 * j + 1] = x * dx + xy * dy, y * dy + xy * dx
        for j in range(0, 12, 4):
            for i in range(6):
                at = _ELEMENT * element + _NODE * i
                fx = fy = spread(gradients, at + 3)
                for q in range(3):
                    dx_, dy_ = spread(gradients, at + q), spread(gradients, at + 4 + q)
                    shear = load(stressed, 36 * q + 24 + j)
                    fx = fx + dx_ * load(stressed, 36 * q + j) + dy_ * shear
                    fy = fy + dy_ * load(stressed, 36 * q + 12 + j) + dx_ * shear
                store(block, 24 * i + j, fx)
                store(block, 24 * i + 12 + j, fy)
        for i in range(12):
            for j in range(0, 12, 2):
                slot = np.uint64(slots[e, i, j])
                values[slot] += block[i, j]
                values[slot + np.uint64(1)] += block[i, j + 1]
