"""Fully bonded bolts, as bars that strain with the ground round them and yield at their capacity.

Each bolt is a row of integration points inside the ground's elements, so a new length or spacing needs
no new mesh. Bolts stand at the crown and at every spacing from it. Where the bolted arc ends part-way
through a bolt's share of the wall, that bolt counts in part, which keeps responses continuous.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.errors import InputError
from tunrel.fem.algebra.pattern import add_blocks
from tunrel.fem.members.ground import Ground
from tunrel.fem.members.member import Member
from tunrel.mesh.tunnel_mesh import Symmetry
from tunrel.tunnel import Bolts, Installation, Stage, Tunnel

if TYPE_CHECKING:
    from tunrel.fem.space.plane_strain import PlaneStrain
    from tunrel.fem.space.wall import Wall

POINTS_A_BOLT = 32
_MOST_BOLTS = 2000


@dataclass(frozen=True, eq=False)
class BoltPoints(Member):
    """Arrays run over all points, bolt after bolt, from the wall outwards."""

    name = "bolts"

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
    in_place: Bools
    axial: Floats
    """In MN, tension positive."""

    @classmethod
    def of(cls, tunnel: Tunnel, ground: Ground) -> BoltPoints | None:
        return _placed(ground.space, tunnel.bolts) if tunnel.bolts else None

    @staticmethod
    def symmetry(tunnel: Tunnel) -> Symmetry:
        return "half" if tunnel.bolts else "quarter"

    def timing(self, stage: Stage) -> Installation | None:
        return stage.bolts

    def installed(self, stage: int, u: Floats) -> Self:
        return replace(self, in_place=self.in_place | (self.stage == stage))

    def trial(self, step: Floats, force: Floats) -> Floats:
        gain = self.in_place * self.bolts.axial_stiffness * (self.stretch * step[self.dofs]).sum(axis=1)
        axial = np.clip(self.axial + gain, -self.bolts.capacity, self.bolts.capacity)
        nodal = self.stretch * (axial * self.length)[:, None]
        force += np.bincount(self.dofs.ravel(), nodal.ravel(), len(force))
        return axial

    def add_tangent(self, trial: Floats, values: Floats) -> None:
        elastic = self.in_place & (np.abs(trial) < self.bolts.capacity)
        add_blocks(self.slots, self.blocks, elastic * self.length * self.bolts.axial_stiffness, values)

    def commit(self, trial: Floats) -> Self:
        return replace(self, axial=trial)

    @property
    def has_yielded(self) -> bool:
        return bool(np.abs(self.axial).max() >= self.bolts.capacity)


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


def _placed(space: PlaneStrain, bolts: Bolts) -> BoltPoints:
    from tunrel.fem.space.shapes import locate, strain_matrices  # Checking a study does not load scikit-fem.

    wall, mesh = space.wall, space.mesh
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
        space.dofs[element],
        space.connectivity.element_slots[element],
        stretch,
        stretch[:, :, None] * stretch[:, None],
        inside * share * bolts.length / (POINTS_A_BOLT * bolts.row_spacing),
        np.zeros(len(position), bool),
        np.zeros(len(position)),
    )
