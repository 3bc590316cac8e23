"""Steady seepage to a drained opening, by scikit-fem on the tunnel's own mesh.

The pressure is undisturbed at the water table, or at some radius, and neither is an edge of the mesh. So its
fall is written as d ψ, where d is the distance from that boundary and nil beyond it. That meets the
condition wherever the boundary lies, and smoothly as it moves.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP2
from skfem.quadrature import get_quadrature

from tunrel.arrays import Bools, Floats, Ints
from tunrel.fem.space import forms
from tunrel.fem.space.space import Space
from tunrel.tunnel import WATER_WEIGHT, Water

_ROUNDING = 0.005
"""The kink in d is rounded over this share of its distance from the tunnel, so that quadrature sees it."""
_LEAK = 1e-3
"""In radii. It gives ψ a value where d is nil."""


def _in_parts(count: int) -> tuple[Floats, Floats]:
    """A rule of the fourth order on each of count² parts of a triangle."""
    points, weights = get_quadrature(ElementTriP2, 4)
    corners = [np.c_[[i, j]] for i in range(count) for j in range(count - i)]
    turned = [corner + 1 - points for corner in corners if corner.sum() < count - 1]
    parts = [*(corner + points for corner in corners), *turned]
    return np.hstack(parts) / count, np.tile(weights, len(parts)) / count**2


_FINE = _in_parts(5)
"""For the elements that the boundary cuts."""


class Flow(NamedTuple):
    at_points: Floats
    """The fall in pressure."""
    at_nodes: Floats
    outflow: Floats
    """At each node, in m³/s a metre: positive into an opening, and negative where the box feeds it."""


class Seepage:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._basis = Basis(space.basis.mesh, space.basis.elem, intorder=4, disable_doflocs=True)
        # Most runs differ only in the size of the pressure and of the permeability.
        self._unit_flow = lru_cache(maxsize=8)(self._solve)

    def flow(self, water: Water, permeability: Floats, standing: Bools) -> Flow:
        scale, pressure = permeability.max(), water.pressure if water.table is None else WATER_WEIGHT
        unit = self._unit_flow(water.table, water.radius, (standing * permeability / scale).tobytes())
        outflow = pressure * scale / WATER_WEIGHT * unit.outflow
        return Flow(pressure * unit.at_points, pressure * unit.at_nodes, outflow)

    def _solve(self, table: float | None, radius: float | None, permeability: bytes) -> Flow:
        space, mesh, conducts = self._space, self._space.mesh, np.frombuffer(permeability)
        wet, dug = np.zeros((2, len(mesh.nodes)), bool)
        wet[mesh.triangles[conducts > 0]] = dug[mesh.triangles[conducts == 0]] = True
        boundary = _Boundary(space, table, radius, conducts == 0)
        leak, depth = _LEAK * mesh.equivalent_radius, boundary.distance(mesh.nodes.T)
        matrix = self._matrix(boundary, conducts, leak)
        factor, held = np.zeros(len(wet)), wet & dug
        factor[held] = 1 / depth[held] if table is None else 1 + boundary.flood / depth[held].clip(leak)
        held[self._fed_nodes()] = True
        rows = matrix[free := np.flatnonzero(wet & ~held)]
        options = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
        factor[free] = splu(rows[:, free].tocsc(), **options).solve(-rows @ factor)

        at_points = (factor[mesh.triangles] @ space.shape_values.T).ravel()
        rounded = boundary.rounded(mesh.nodes.T)[0]
        outflow = held * (matrix @ factor) * rounded / (rounded**2 + (10 * leak) ** 2)
        return Flow(boundary.distance(space.positions.T).clip(0) * at_points, depth.clip(0) * factor, outflow)

    def _matrix(self, boundary: "_Boundary", conducts: Floats, leak: float) -> csr_array:
        mesh, basis, margin = self._space.mesh, self._basis, 2 * boundary.rounding
        blocks, depth = _blocks(basis, boundary, leak), boundary.distance(mesh.nodes.T)[mesh.triangles]
        if len(cut := np.flatnonzero((depth.min(axis=1) < margin) & (depth.max(axis=1) > -margin))):
            fine = Basis(basis.mesh, basis.elem, elements=cut, quadrature=_FINE, disable_doflocs=True)
            blocks[cut] = _blocks(fine, boundary, leak)
        places = np.repeat(mesh.triangles, 6, axis=1).ravel(), np.tile(mesh.triangles, 6).ravel()
        return csr_array(((conducts[:, None, None] * blocks).ravel(), places), shape=(len(mesh.nodes),) * 2)

    def _fed_nodes(self) -> Ints:
        """Under a surface the base is tight, and only the sides feed the flow."""
        return self._space.boundaries["box" if self._space.mesh.surface is None else "sides"]


class _Boundary:
    """Where the pressure is undisturbed: under a flood, at the surface."""

    def __init__(self, space: Space, table: float | None, radius: float | None, dug: Bools) -> None:
        mesh, self._radius = space.mesh, radius
        self._size, self._centre = mesh.equivalent_radius, 0.0
        if mesh.twin is not None and (dug & mesh.beyond).any():
            self._centre = mesh.spacing
        self._level, self.flood, self.rounding = table, 0.0, _ROUNDING * (radius or 0.0)
        if table is not None and mesh.surface is not None:
            self._level, self.flood = min(table, mesh.surface), max(table - mesh.surface, 0.0)
            self.rounding = min(_ROUNDING * (abs(table) + self._size), mesh.surface - self._level)

    def distance(self, at: Floats) -> Floats:
        if self._level is not None:
            return self._level - at[1]
        return self._radius - np.hypot(*self._from_axis(at)) if self._radius else 0 * at[0] + self._size

    def rounded(self, at: Floats) -> tuple[Floats, Floats]:
        """The distance, which is nil beyond the boundary, and its gradient."""
        distance, width = self.distance(at), max(self.rounding, 1e-9 * self._size)
        rise = np.clip(distance / (2 * width) + 0.5, 0, 1)
        away = np.array([0 * rise, 0 * rise + (self._level is not None)])
        if self._radius:
            away = self._from_axis(at) / np.hypot(*self._from_axis(at)).clip(1e-9)
        return np.maximum(width * rise**2, distance), -rise * away

    def _from_axis(self, at: Floats) -> Floats:
        """That of the nearer opening."""
        return np.array([at[0] - self._centre * (at[0] > self._centre / 2), at[1]])


def _blocks(basis: Basis, boundary: _Boundary, leak: float) -> Floats:
    distance, slope = boundary.rounded(np.asarray(basis.global_coordinates()))
    return forms.seepage.coo_data(basis, distance=distance, slope=slope, leak=leak).tolocal()
