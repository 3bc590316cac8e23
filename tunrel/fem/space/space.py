"""A mesh in scikit-fem's hands: its strains, forces and matrices.

Node n owns unknowns 2n and 2n + 1, and point q of element e is 3e + q. A matrix is an array of values in
the one `pattern`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from skfem import Basis, ElementTriP2, ElementVector, FacetBasis, InteriorFacetBasis, MeshTri2, asm

from tunrel.arrays import Bools, Floats, Ints
from tunrel.errors import InputError
from tunrel.fem.algebra.linear import SuperLU
from tunrel.fem.algebra.pattern import add_blocks, points_of
from tunrel.fem.laws.elastic import LAME_MODULI, SHEAR_MODULI
from tunrel.fem.space import forms
from tunrel.fem.space.connectivity import Connectivity
from tunrel.fem.space.shapes import triangle_shapes
from tunrel.mesh.tunnel_mesh import TunnelMesh

_SCALAR, _VECTOR = ElementTriP2(), ElementVector(ElementTriP2())


class Space(ABC):
    """A new kind of geometry gives `strain`, `thickness`, `boundaries` and `restrained`."""

    linear_solver: Any = SuperLU

    def __init__(self, mesh: TunnelMesh, connectivity: Connectivity | None = None) -> None:
        """A mesh whose nodes have only moved may share the `connectivity` of the first."""
        self.mesh = mesh
        self.connectivity = connectivity or Connectivity(mesh, self.linear_solver)
        self.pattern, self.dofs = self.connectivity.pattern, self.connectivity.element_dofs
        self.size = self.pattern.size
        # scikit-fem renumbers the nodes, but keeps the elements and each one's local order.
        triangles = MeshTri2(np.ascontiguousarray(mesh.nodes.T), np.ascontiguousarray(mesh.triangles.T))
        self.basis = basis = Basis(triangles, _SCALAR, intorder=2, disable_doflocs=True)
        # Its own tolerance is below the rounding of a small element that lies far from the origin.
        basis.mapping.invF = partial(basis.mapping.invF, newton_tol=1e-8)
        self.shape_values = triangle_shapes(basis.X)[0]
        self.positions: Floats = (self.shape_values @ mesh.nodes[mesh.triangles]).reshape(-1, 2)
        if (inverted := basis.mapping.detDF(basis.X).ravel() <= 0).any():
            x, y = self.positions[inverted.argmax()]
            raise InputError(f"The mesh has an inverted element near ({x:.3g}, {y:.3g}). Refine it there.")
        self._thickness = self.thickness(self.positions.T.reshape(2, -1, 3))
        self.weights: Floats = (basis.dx * self._thickness).ravel()

    @abstractmethod
    def strain(self, u: Any, x: Any) -> Floats:
        """(xx, yy, zz, 2xy) of a scikit-fem field, at the positions x."""

    @abstractmethod
    def thickness(self, x: Any) -> Floats:
        """The volume that a unit of the mesh's area stands for."""

    @property
    @abstractmethod
    def boundaries(self) -> dict[str, Ints]:
        """The edges (start, end, middle) of each, by name."""

    @property
    @abstractmethod
    def restrained(self) -> Bools:
        """The unknowns that are held."""

    def strains(self, elements: Ints, u: Floats) -> Floats:
        """At the integration points of `elements`, and zero elsewhere."""
        strain = self.strain(self._vector.interpolate(u[self._unknown]), self._vector.global_coordinates())
        return self._within(elements, np.moveaxis(strain, 0, -1).reshape(-1, 4))

    def add_forces(self, elements: Ints, stress: Floats, force: Floats) -> None:
        form, field = forms.internal_force(self.strain), self._field(self._within(elements, stress[:, :4]))
        force[self._unknown] += form.assemble(self._vector, stress=field, thickness=self._thickness)

    def add_stiffness(self, elements: Ints, moduli: Floats, values: Floats) -> None:
        form, field = forms.tangent(self.strain), self._field(self._within(elements, moduli))
        values += self._values(form.assemble(self._vector, moduli=field, thickness=self._thickness))

    def product(self, values: Floats) -> Callable[[Floats], Floats]:
        """With a matrix that will multiply many vectors."""
        return partial(self.pattern.multiply, values)

    def jump_stiffness(self, factors: Floats) -> Floats:
        """Σ factor h ∫ [[ε(u)]] : [[ε(v)]] ds, with a factor for each of the connectivity's edges."""
        edges, values = self.connectivity.edges, self.pattern.zeros()
        for form, kind, sides, chosen in (
            (forms.strain_jump, InteriorFacetBasis, (0, 1), ~edges.mirrored),
            (forms.mirrored_strain_jump, FacetBasis, (0,), edges.mirrored),
        ):
            if (chosen := chosen & (factors != 0)).any():
                facets = self._facets[edges.middles[chosen]]
                both = [self._on(facets, kind, _VECTOR, intorder=3, side=side) for side in sides]
                weight = (factors * edges.squared_lengths(self.mesh))[chosen, None]
                weight = weight * self.thickness(both[0].global_coordinates()) / both[0].mesh_parameters()
                values += self._values(asm(form, both, both, factor=weight))
        return values

    def elastic_stiffness(self, shear: Floats, lame: Floats) -> Floats:
        """From each element's moduli."""
        moduli, values = np.multiply.outer(shear, SHEAR_MODULI), self.pattern.zeros()
        moduli += np.multiply.outer(lame, LAME_MODULI)
        self.add_stiffness(np.arange(len(shear)), np.repeat(moduli, 3, axis=0), values)
        return values

    def mass(self, density: Floats) -> Floats:
        """Each element's, spread evenly over it. The stiffness's three points would give it rank 3."""
        basis = Basis(self.basis.mesh, _SCALAR, self.basis.mapping, intorder=4)
        evenly = 2 * basis.dx.sum(axis=1, keepdims=True) * basis.W / basis.dx
        blocks = forms.mass.coo_data(basis, factor=evenly * self.thickness(basis.global_coordinates()))
        return self._summed(np.kron(blocks.tolocal(), np.eye(2)), density)

    def weight_of(self, unit_weight: Floats) -> Floats:
        """Nodal forces of gravity on a unit weight given for each element."""
        if not unit_weight.any():
            return np.zeros(self.size)
        nodal = (unit_weight[:, None] * self._volumes).ravel()
        return -np.asarray(np.bincount(self.dofs[:, 1::2].ravel(), nodal, self.size), float)

    def along(self, boundary: str, x: Floats, y: Floats) -> Floats:
        """On each unknown, its share of what every edge of a boundary has per unit of area, in x and in y."""
        return self._spread(self._on(boundary), x[:, None], y[:, None])

    def unit_pressure(self, stage: int) -> Floats:
        """Nodal forces of a pressure of 1 in the opening, as it is once that stage is dug."""
        basis = self._on(f"opening {stage}")
        return self._spread(basis, *np.asarray(basis.normals))

    def beside(self, edges: Ints) -> Bools:
        """The elements on either side of any of these edges."""
        on_edge = np.zeros(len(self.mesh.nodes), bool)
        on_edge[edges[:, 2]] = True
        return np.asarray(on_edge[self.mesh.triangles[:, 3:]].any(axis=1))

    @cached_property
    def _vector(self) -> Basis:
        return self.basis.with_element(_VECTOR)

    @cached_property
    def _unknown(self) -> Ints:
        """Ours, for each of scikit-fem's."""
        unknown = np.empty(self._vector.N, np.int64)
        unknown[self._vector.element_dofs.T] = self.dofs
        return unknown

    @cached_property
    def _facets(self) -> Ints:
        """scikit-fem's number for the edge through each midside node."""
        facets = np.empty(len(self.mesh.nodes), np.int64)
        facets[self.mesh.triangles[:, 3:]] = self.basis.mesh.t2f.T
        return facets

    @cached_property
    def _named(self) -> MeshTri2:
        mesh, stage = self.basis.mesh, self.mesh.stage
        named = {name: self._facets[edges[:, 2]] for name, edges in self.boundaries.items()}
        for last in range(1, stage.max() + 1):
            named[f"opening {last}"] = mesh.facets_around(np.flatnonzero((stage > 0) & (stage <= last)))
        return mesh.with_boundaries(named)

    @cached_property
    def _volumes(self) -> Floats:
        return forms.load.coo_data(self.basis, factor=self._thickness).tolocal()

    def _on(self, facets: Any, kind: Any = FacetBasis, element: Any = _SCALAR, **options: int) -> FacetBasis:
        return kind(self._named, element, self.basis.mapping, facets=facets, **options)

    def _spread(self, basis: FacetBasis, x: Floats, y: Floats) -> Floats:
        nodal, thickness = np.zeros(self.size), self.thickness(basis.global_coordinates())
        loads = [forms.load.coo_data(basis, factor=part * thickness).tolocal() for part in (x, y)]
        np.add.at(nodal, self.dofs[basis.tind], np.stack(loads, axis=2).reshape(-1, 12))
        return nodal

    def _summed(self, blocks: Floats, factors: Floats) -> Floats:
        values = self.pattern.zeros()
        add_blocks(self.connectivity.element_slots, blocks, factors, values)
        return values

    def _values(self, matrix: Any) -> Floats:
        entries = matrix.tocoo()
        return self.pattern.values_of(self._unknown[entries.row], self._unknown[entries.col], entries.data)

    def _within(self, elements: Ints, at_points: Floats) -> Floats:
        kept, points = np.zeros_like(at_points), points_of(elements)
        kept[points] = at_points[points]
        return kept

    def _field(self, at_points: Floats) -> Floats:
        """With the components first, and then element and point."""
        return np.moveaxis(at_points, 0, -1).reshape(*at_points.shape[1:], -1, 3)
