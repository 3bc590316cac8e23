"""A cross-section that is swept along the tunnel: its strains and constant matrices, from scikit-fem.

Node n owns `directions` unknowns in a row, of which the last is along the tunnel.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from scipy import sparse
from skfem import Basis, InteriorFacetBasis, asm

from tunrel.arrays import Bools, Floats, Ints
from tunrel.fem.space import forms
from tunrel.tunnel import Liner


class Section(ABC):
    directions: ClassVar[int]
    components: ClassVar[int]
    """Of stress and strain."""
    has_wide_matrix: ClassVar[bool]
    """Whether the penalty joins the factorised matrix. It widens the fronts threefold."""
    restrained: Bools
    wall_dofs: Ints
    """Those that a lining ties together."""
    radius: float

    def __init__(self, basis: Basis, nodes: Ints, core: Bools) -> None:
        """`nodes` are each element's, in the order of its shape functions. `core` marks those to be dug."""
        self.basis, self.nodes, self.core_elements = basis, nodes, core
        self.size = self.directions * (int(nodes.max()) + 1)
        self.element: Ints = np.repeat(np.arange(len(nodes)), basis.dx.shape[1])
        """Of each integration point."""
        self.core: Bools = core[self.element]
        places = np.asarray(basis.global_coordinates())
        self._thickness = self.thickness(places)
        self.positions: Floats = places.reshape(len(places), -1).T
        self.weights: Floats = (basis.dx * self._thickness).ravel()
        self.element_dofs = self.dofs_of(nodes)
        fields = [function[0] for function in basis.basis]
        self.values = values = np.stack([np.asarray(field).ravel() for field in fields], axis=1)
        slopes = np.stack([field.grad.reshape(len(places), -1) for field in fields], axis=2)
        strains = np.zeros((2, len(values), self.components, nodes.shape[1], self.directions))
        for along, component, direction, shapes in self.strain_terms(values, slopes):
            strains[along, :, component, :, direction] = shapes
        self.strains: Floats = strains.reshape(*strains.shape[:3], -1)
        """(2, points, components, an element's unknowns): of values, and of slopes along the tunnel."""

    @abstractmethod
    def strain_terms(self, values: Floats, slopes: Floats) -> list[tuple[int, int, int, Floats]]:
        """Of each term: 1 if it is a slope along the tunnel; its component and direction; its shapes."""

    @abstractmethod
    def thickness(self, x: Floats) -> Floats:
        """The area that a unit of the mesh stands for."""

    @abstractmethod
    def ring(self, liner: Liner) -> Floats:
        """The stiffness of a metre of lining, on `wall_dofs`."""

    @abstractmethod
    def unit_pressure(self) -> Floats:
        """Nodal forces of a pressure of 1 on the wall."""

    def dofs_of(self, nodes: Ints) -> Ints:
        return (self.directions * nodes[..., None] + np.arange(self.directions)).reshape(
            *nodes.shape[:-1], -1
        )

    def spread(self, load: Floats, direction: int) -> Floats:
        """Nodal forces of a load for each element, per unit of its area."""
        nodal, shares = (
            np.zeros(self.size),
            forms.load.coo_data(self.basis, factor=self._thickness).tolocal(),
        )
        np.add.at(nodal, self.directions * self.nodes + direction, load[:, None] * shares)
        return nodal

    def areas(self, factors: Floats) -> sparse.csr_array:
        """∫ factor u·v, with a factor for each element."""
        return self._ours(forms.mass.assemble(self.basis, factor=factors[:, None] * self._thickness))

    @cached_property
    def neighbours(self) -> Ints:
        """(2, facets): the elements on either side of each inner facet."""
        return np.array([side.tind for side in self._sides])

    def kinks(self, factors: Floats) -> sparse.csr_array:
        """Σ factor h ∫ [[∂u/∂n]]·[[∂v/∂n]], with a factor for each inner facet. h is measured across it."""
        sides, volumes = self._sides, self.basis.dx.sum(axis=1)[self.neighbours]
        across = 2 / (1 / volumes).sum(axis=0) / sides[0].dx.sum(axis=1)
        weight = (factors * across)[:, None] * self.thickness(np.asarray(sides[0].global_coordinates()))
        return self._ours(asm(forms.slope_jump, sides, sides, factor=weight))

    @cached_property
    def _sides(self) -> list[InteriorFacetBasis]:
        basis = self.basis
        return [InteriorFacetBasis(basis.mesh, basis.elem, basis.mapping, intorder=3, side=k) for k in (0, 1)]

    def _ours(self, scalar: Any) -> sparse.csr_array:
        """In our order of the nodes, and for every direction alike."""
        theirs = np.empty(self.basis.N, np.int64)
        theirs[self.nodes] = self.basis.element_dofs.T
        return sparse.csr_array(sparse.kron(scalar[theirs][:, theirs], sparse.eye_array(self.directions)))
