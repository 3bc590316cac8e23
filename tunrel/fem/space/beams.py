"""The liner's elements: three-noded curved Timoshenko beams on the wall, bonded to the ground.

Two integration points an element avoid locking, and forces are read at them. Beside a corner, where the
moment peaks sharply, the nearer reading is carried on to the corner itself.
"""

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.space.shapes import GAUSS_2, line_shapes
from tunrel.fem.space.wall import Wall
from tunrel.mesh.tunnel_mesh import TunnelMesh
from tunrel.support.lining import Lining


def _rigidities(lining: Lining) -> Floats:
    return np.array([lining.axial_stiffness, lining.bending_stiffness, lining.shear_stiffness])


class Beams:
    """One beam on each wall edge. Its unknowns are six displacements and then three rotations."""

    def __init__(self, mesh: TunnelMesh, wall: Wall) -> None:
        values, derivatives = line_shapes(GAUSS_2)
        nodes = mesh.nodes[mesh.wall]
        tangent = derivatives @ nodes
        speed = np.linalg.norm(tangent, axis=2)
        tangent /= speed[..., None]
        inward = tangent[..., ::-1] * (-1, 1)
        slopes = derivatives / speed[..., None]
        self._weights = 0.5 * speed
        # Rows give shortening, the bending that stretches the inner face, and shear.
        self._strain = np.zeros((len(nodes), 2, 3, 9))
        self._strain[:, :, 0, :6] = -(slopes[..., None] * tangent[:, :, None]).reshape(-1, 2, 6)
        self._strain[:, :, 1, 6:] = -slopes
        self._strain[:, :, 2, :6] = (slopes[..., None] * inward[:, :, None]).reshape(-1, 2, 6)
        self._strain[:, :, 2, 6:] = -values
        bow = 4.0 * (nodes[:, 0] + nodes[:, 1] - 2.0 * nodes[:, 2])
        self.curvature = (inward * bow[:, None]).sum(axis=2) / speed**2
        corners = wall.corners()
        along = np.where(np.column_stack([corners[:-1], corners[1:]]), (1e-6, 1 - 1e-6), GAUSS_2)
        second = ((along - GAUSS_2[0]) / (GAUSS_2[1] - GAUSS_2[0]))[..., None, None]
        self._reading = (1 - second) * self._strain[:, :1] + second * self._strain[:, 1:]
        self.position = line_shapes(along)[0] @ nodes
        self.normal = -inward
        self.ring = wall.ring((wall.starts[:-1, None] + along * wall.lengths[:, None]).ravel())

    def blocks(self, lining: Lining) -> Floats:
        stressed = self._strain * (self._weights[..., None] * _rigidities(lining))[..., None]
        return self._strain.reshape(-1, 6, 9).swapaxes(1, 2) @ stressed.reshape(-1, 6, 9)

    def forces(self, lining: Lining, moved: Floats) -> Floats:
        """Thrust, moment and shear (edges, 2, 3), from each beam's movement (edges, 9) since it went in."""
        return (self._reading @ moved[:, None, :, None])[..., 0] * _rigidities(lining)
