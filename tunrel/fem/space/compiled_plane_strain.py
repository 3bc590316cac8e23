"""Plane strain with the work of each realisation in compiled loops, over scikit-fem's gradients.

scikit-fem calls a form once for each pair of shape functions, which is too slow to repeat so often.
"""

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

_CORNERS = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])


class CompiledPlaneStrain(PlaneStrain):
    linear_solver = FrontalLU

    def strains(self, elements: Ints, u: Floats) -> Floats:
        return _strains(*self._shapes, elements, u)

    def add_forces(self, elements: Ints, stress: Floats, force: Floats) -> None:
        _add_forces(*self._shapes, self.weights, elements, stress, force)

    def add_stiffness(self, elements: Ints, moduli: Floats, values: Floats) -> None:
        _add_stiffness(
            self.connectivity.element_slots, self._shapes[1], self.weights, elements, moduli, values
        )

    def jump_stiffness(self, factors: Floats) -> Floats:
        values = self.pattern.zeros()
        add_blocks(self.connectivity.edge_slots, self._jump_blocks, factors, values)
        return values

    def elastic_stiffness(self, shear: Floats, lame: Floats) -> Floats:
        return self._summed(self._elastic_blocks[0], shear) + self._summed(self._elastic_blocks[1], lame)

    @cached_property
    def _elastic_blocks(self) -> list[Floats]:
        """Each element's matrix for a shear modulus of 1, and for a Lamé constant of 1, from scalar forms."""
        xx, yx, yy = (
            forms.slopes(*axes).elemental(self.basis).tolocal() for axes in ((0, 0), (0, 1), (1, 1))
        )
        xy = yx.swapaxes(1, 2)
        blocks = np.array([[[2 * xx + yy, xy], [yx, xx + 2 * yy]], [[xx, yx], [xy, yy]]])
        return list(blocks.transpose(0, 3, 4, 1, 5, 2).reshape(2, -1, 12, 12))

    @cached_property
    def _shapes(self) -> tuple[Ints, Floats]:
        gradients = gradients_of(self.basis).reshape(-1, 6, 2)
        return np.ascontiguousarray(self.mesh.triangles, np.int64), np.ascontiguousarray(gradients)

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


@compiled
def _strains(triangles: Ints, gradients: Floats, elements: Ints, u: Floats) -> Floats:
    strain = np.zeros((len(gradients), 4))
    for e in elements:
        for p in range(3 * e, 3 * e + 3):
            xx = yy = xy = 0.0
            for i in range(6):
                dof = np.uint64(2 * triangles[e, i])
                ux, uy = u[dof], u[dof + np.uint64(1)]
                xx += gradients[p, i, 0] * ux
                yy += gradients[p, i, 1] * uy
                xy += gradients[p, i, 1] * ux + gradients[p, i, 0] * uy
            strain[p, 0], strain[p, 1], strain[p, 3] = xx, yy, xy
    return strain


@compiled
def _add_forces(
    triangles: Ints, gradients: Floats, weights: Floats, elements: Ints, stress: Floats, force: Floats
) -> None:
    for e in elements:
        for p in range(3 * e, 3 * e + 3):
            xx, yy, xy = weights[p] * stress[p, 0], weights[p] * stress[p, 1], weights[p] * stress[p, 3]
            for i in range(6):
                dof = np.uint64(2 * triangles[e, i])
                force[dof] += gradients[p, i, 0] * xx + gradients[p, i, 1] * xy
                force[dof + np.uint64(1)] += gradients[p, i, 1] * yy + gradients[p, i, 0] * xy


@compiled
def _add_stiffness(
    slots: Ints, gradients: Floats, weights: Floats, elements: Ints, tangent: Floats, values: Floats
) -> None:
    stressed = np.empty((3, 3, 12))
    for e in elements:
        for q in range(3):
            p = 3 * e + q
            for k, row in enumerate((0, 1, 3)):
                for j in range(6):
                    dx, dy = weights[p] * gradients[p, j, 0], weights[p] * gradients[p, j, 1]
                    stressed[q, k, 2 * j] = tangent[p, row, 0] * dx + tangent[p, row, 3] * dy
                    stressed[q, k, 2 * j + 1] = tangent[p, row, 1] * dy + tangent[p, row, 3] * dx
        for i in range(6):
            for j in range(12):
                fx = fy = 0.0
                for q in range(3):
                    dx, dy = gradients[3 * e + q, i, 0], gradients[3 * e + q, i, 1]
                    fx += dx * stressed[q, 0, j] + dy * stressed[q, 2, j]
                    fy += dy * stressed[q, 1, j] + dx * stressed[q, 2, j]
                values[slots[e, 2 * i, j]] += fx
                values[slots[e, 2 * i + 1, j]] += fy
