"""Fully bonded bolts, as bars that strain with the ground round them and yield at their capacity.

Each bolt is a row of integration points inside the ground's elements, so a new length or spacing needs
no new mesh. Bolts stand at the crown and at every spacing from it. Where the bolted arc ends part-way
through a bolt's share of the wall, that bolt counts in part, which keeps responses continuous.
"""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.errors import InputError
from tunrel.fem.assembly import add_blocks
from tunrel.fem.discretisation import Discretisation
from tunrel.fem.shapes import locate, strain_matrices
from tunrel.fem.wall import Wall
from tunrel.tunnel import Bolts

POINTS_A_BOLT = 32
_MOST_BOLTS = 2000


@dataclass(frozen=True)
class BoltPoints:
    """Arrays run over all points, bolt after bolt, from the wall outwards."""

    bolts: Bolts
    position: Floats
    stage: Ints
    dofs: Ints
    slots: Ints
    stretch: Floats
    """(points, 12): strain along the bolt from the host element's unknowns."""
    blocks: Floats
    length: Floats
    """The length of bolt that each point stands for, per metre of tunnel. Zero outside the ground."""

    def forces(self, before: Floats, step: Floats, installed: Bools) -> Floats:
        """Axial force in MN, tension positive."""
        trial = before + installed * self.bolts.axial_stiffness * (self.stretch * step[self.dofs]).sum(axis=1)
        return np.clip(trial, -self.bolts.capacity, self.bolts.capacity)

    def add_forces(self, axial: Floats, force: Floats) -> None:
        nodal = self.stretch * (axial * self.length)[:, None]
        force += np.bincount(self.dofs.ravel(), nodal.ravel(), len(force))

    def add_stiffness(self, axial: Floats, installed: Bools, values: Floats) -> None:
        elastic = installed & (np.abs(axial) < self.bolts.capacity)
        add_blocks(self.slots, self.blocks, elastic * self.length * self.bolts.axial_stiffness, values)


def _reach(wall: Wall, above: float | None, way: int) -> float:
    """How far from the crown the wall stays above a height, going one way."""
    distance = wall.samples[wall.samples <= wall.perimeter]
    height = wall.at(wall.crown + way * distance).position[:, 1]
    if above is None or height.min() >= above:
        return wall.perimeter / 2
    below = int(np.argmax(height < above))
    if below == 0:
        raise InputError(f"bolts.above = {above:g} is over the crown, at {height[0]:.3g}. Lower it.")
    return float(np.interp(above, height[[below, below - 1]], distance[[below, below - 1]]))


def place_bolts(grid: Discretisation, bolts: Bolts) -> BoltPoints:
    wall, mesh = grid.wall, grid.mesh
    if mesh.symmetry == "quarter":
        raise InputError("Bolts need a half or whole mesh.")
    count = int(wall.perimeter / bolts.spacing) + 1
    if count > _MOST_BOLTS:
        raise InputError(f"bolts.spacing = {bolts.spacing:g} gives over {_MOST_BOLTS} bolts. Widen it.")
    limits = bolts.spacing * (np.arange(-count, count + 2) - 0.5)
    limits = np.clip(limits, -_reach(wall, bolts.above, -1), _reach(wall, bolts.above, 1))
    offset, share = 0.5 * (limits[1:] + limits[:-1]), np.diff(limits) / bolts.spacing
    if mesh.symmetry == "half":
        share[count] *= 0.5
        share[count + 1 :] = 0.0
    heads = wall.at(wall.crown + offset[share > 1e-9])
    share = np.repeat(share[share > 1e-9], POINTS_A_BOLT)

    depth = bolts.length * (np.arange(POINTS_A_BOLT) + 0.5) / POINTS_A_BOLT
    position = (heads.position[:, None] + depth[:, None] * heads.normal[:, None]).reshape(-1, 2)
    element, gradients = locate(mesh, np.flatnonzero(mesh.stage == 0), position)
    x, y = np.repeat(heads.normal, POINTS_A_BOLT, axis=0).T
    inside = element >= 0
    stretch = np.einsum("kp,pkd->pd", inside * np.array([x * x, y * y, x * y]), strain_matrices(gradients))
    return BoltPoints(
        bolts,
        position,
        np.repeat(mesh.wall_stage[heads.edge], POINTS_A_BOLT),
        grid.dofs[element],
        grid.connectivity.element_slots[element],
        stretch,
        stretch[:, :, None] * stretch[:, None],
        inside * share * bolts.length / (POINTS_A_BOLT * bolts.row_spacing),
    )
