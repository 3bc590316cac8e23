"""The section of a three-dimensional model: the plane mesh, whose triangles sweep eighteen-noded wedges."""

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.fem.algebra.pattern import node_dofs
from tunrel.fem.space.plane_strain import PlaneStrain
from tunrel.fem.space.section import Section
from tunrel.tunnel import Liner


class Solid(Section):
    """Stress is (xx, yy, zz, xy, yz, zx), with z along the tunnel."""

    directions, components, has_wide_matrix = 3, 6, False

    def __init__(self, plane: PlaneStrain) -> None:
        mesh = plane.mesh
        super().__init__(plane.basis, mesh.triangles, mesh.stage > 0)
        self.plane, self.radius = plane, mesh.equivalent_radius
        self.in_plane: Ints = np.flatnonzero(np.arange(self.size) % 3 < 2)
        """Our unknown for each of the plane's displacements."""
        self.wall_dofs = self.in_plane[node_dofs(plane.wall.nodes)]
        self.restrained = np.zeros(self.size, bool)
        self.restrained[self.in_plane] = plane.restrained[: len(self.in_plane)]
        self.restrained[3 * plane.boundaries["box"] + 2] = True

    def strain_terms(self, values: Floats, slopes: Floats) -> list[tuple[int, int, int, Floats]]:
        x, y = slopes
        across = [(0, 0, 0, x), (0, 1, 1, y), (0, 3, 0, y), (0, 3, 1, x), (0, 4, 2, y), (0, 5, 2, x)]
        return [*across, (1, 2, 2, values), (1, 4, 1, values), (1, 5, 0, values)]

    def thickness(self, x: Floats) -> Floats:
        return np.ones(x.shape[1:])

    def ring(self, liner: Liner) -> Floats:
        """The plane's beams, with their rotations and slips condensed out."""
        stiffness, count = self._beams(liner), len(self.wall_dofs)
        return stiffness[:count, :count] + stiffness[:count, count:] @ self._own(liner)

    def _own(self, liner: Liner) -> Floats:
        """Those, from the wall's displacements. They are nil where it is bare, bonded or mirrored."""
        stiffness, count = self._beams(liner), len(self.wall_dofs)
        turning = stiffness[count:, count:]
        free = (turning.diagonal() > 0) & ~self.plane.restrained[len(self.in_plane) :]
        own = np.zeros((len(free), count))
        own[free] = -np.linalg.solve(turning[np.ix_(free, free)], stiffness[count:, :count][free])
        return own

    def in_the_plane(self, u: Floats, liner: Liner | None) -> Floats:
        """Rows of our displacements as the plane's, with the lining's own unknowns."""
        turned = (
            u[:, self.wall_dofs] @ self._own(liner).T
            if liner
            else np.zeros((len(u), self.plane.size - len(self.in_plane)))
        )
        return np.hstack([u[:, self.in_plane], turned])

    def with_lining(self, moved: Floats, liner: Liner) -> Floats:
        """The same for a movement of the wall alone."""
        u = np.zeros((*moved.shape[:-1], self.size))
        u[..., self.wall_dofs] = moved
        return self.in_the_plane(u.reshape(-1, self.size), liner).reshape(*moved.shape[:-1], -1)

    def unit_pressure(self) -> Floats:
        nodal = np.zeros(self.size)
        nodal[self.in_plane] = self.plane.unit_pressure(1)[: len(self.in_plane)]
        return nodal

    def _beams(self, liner: Liner) -> Floats:
        """On the wall's displacements, and then the lining's own unknowns."""
        plane, mesh = self.plane, self.plane.mesh
        own, place = np.unique(plane.connectivity.beam_dofs, return_inverse=True)
        lined = mesh.nodes[mesh.wall[:, 2], 1] > (-np.inf if liner.above is None else liner.above)
        stiffness = np.zeros((len(own), len(own)))
        blocks = plane.beams_of(liner).blocks(liner)[lined]
        place = place[lined, : blocks.shape[1]]
        np.add.at(stiffness, (place[:, :, None], place[:, None, :]), blocks)
        return stiffness
