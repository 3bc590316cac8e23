"""The section of a circle in even stress: one radius, which stands for a radian of the whole."""

import numpy as np
from skfem import Basis, ElementLineP2, MeshLine

from tunrel.arrays import Floats
from tunrel.fem.space.section import Section
from tunrel.tunnel import Liner


class Radius(Section):
    """Stress is (radial, along the tunnel, hoop, shear), which the laws take as (xx, yy, zz, xy)."""

    directions, components, has_wide_matrix = 2, 4, True

    def __init__(self, ends: Floats, in_core: int) -> None:
        """`ends` are the elements', from the axis. The first `in_core` of them are dug."""
        elements = np.arange(len(ends) - 1)
        basis = Basis(MeshLine(ends), ElementLineP2(), intorder=3)
        super().__init__(basis, 2 * elements[:, None] + (0, 2, 1), elements < in_core)
        self.ends, self.radius, self.wall_dofs = ends, float(ends[in_core]), np.array([4 * in_core])
        self.restrained = np.zeros(self.size, bool)
        self.restrained[[0, -2, -1]] = True

    @property
    def node_radii(self) -> Floats:
        return np.interp(np.arange(self.size // 2) / 2, np.arange(len(self.ends)), self.ends)

    def strain_terms(self, values: Floats, slopes: Floats) -> list[tuple[int, int, int, Floats]]:
        hoop = values / self.positions
        return [
            (0, 0, 0, slopes[0]),
            (1, 1, 1, values),
            (0, 2, 0, hoop),
            (0, 3, 1, slopes[0]),
            (1, 3, 0, values),
        ]

    def thickness(self, x: Floats) -> Floats:
        return x[0]

    def ring(self, liner: Liner) -> Floats:
        return np.array([[liner.section.axial_stiffness / self.radius]])

    def unit_pressure(self) -> Floats:
        nodal = np.zeros(self.size)
        nodal[self.wall_dofs] = self.radius
        return nodal
