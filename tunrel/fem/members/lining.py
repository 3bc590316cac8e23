"""The lining: elastic beams on the wall, each free of stress when it went in."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from tunrel.arrays import Bools, Floats, Ints
from tunrel.fem.algebra.pattern import add_blocks
from tunrel.fem.members.ground import Ground
from tunrel.fem.members.member import Member
from tunrel.mesh.tunnel_mesh import Symmetry
from tunrel.tunnel import Installation, Liner, Stage, Tunnel

if TYPE_CHECKING:
    from tunrel.fem.space.plane_strain import PlaneStrain


@dataclass(frozen=True, eq=False)
class LinerBeams(Member):
    name = "liner"

    space: PlaneStrain
    liner: Liner
    origin: Floats
    """Each beam's unknowns when it went in."""
    lined: Bools
    unknowns: Ints | None = None
    stiffness: Floats | None = None
    relief: Floats | float = 0.0
    """The force that `stiffness` gives at the origin."""

    @classmethod
    def of(cls, tunnel: Tunnel, ground: Ground) -> Self | None:
        space, liner, count = ground.space, tunnel.liner, len(ground.space.mesh.wall)
        return cls(space, liner, np.zeros((count, 9)), np.zeros(count, bool)) if liner else None

    @staticmethod
    def symmetry(tunnel: Tunnel) -> Symmetry:
        return "half" if tunnel.liner and tunnel.liner.above is not None else "quarter"

    def timing(self, stage: Stage) -> Installation | None:
        return stage.liner

    def installed(self, stage: int, u: Floats) -> Self:
        space, mesh, dofs = self.space, self.space.mesh, self.space.connectivity.beam_dofs
        new, added = mesh.wall_stage == stage, space.pattern.zeros()
        if self.liner.above is not None:
            new &= mesh.nodes[mesh.wall[:, 2], 1] > self.liner.above
        add_blocks(space.connectivity.beam_slots, space.beams.blocks(self.liner.section), 1.0 * new, added)
        return replace(
            self,
            origin=np.where(new[:, None], u[dofs], self.origin),
            lined=self.lined | new,
            unknowns=dofs[self.lined | new],
            stiffness=added if self.stiffness is None else self.stiffness + added,
            relief=self.relief + space.pattern.multiply(added, u),
        )

    def trial(self, step: Floats, force: Floats) -> None:
        force -= self.relief

    def forces(self, u: Floats, *, added: bool = False) -> Floats:
        """Thrust, moment and shear at the beams' integration points, (points, 3).

        With `added`, u is a further displacement, and they are what it adds.
        """
        moved = u[self.space.connectivity.beam_dofs] - (0.0 if added else self.origin)
        return self.space.beams.forces(self.liner.section, moved * self.lined[:, None]).reshape(-1, 3)

    def on_ring(self, u: Floats) -> tuple[Floats, Floats, Bools]:
        """At those points round the whole wall: the forces, the curvature, and whether it is lined."""
        beams, source = self.space.beams, self.space.beams.ring.source
        forces = self.forces(u)[source]
        forces[:, 2] *= beams.ring.signs.prod(axis=1)
        return forces, beams.curvature.ravel()[source], np.repeat(self.lined, 2)[source]

    def lined_points(self) -> Ints:
        """Indices of the ring's lined points, anticlockwise from one end of the liner if it has ends."""
        lined = np.repeat(self.lined, 2)[self.space.beams.ring.source]
        order = np.roll(np.arange(len(lined)), -int(np.argmin(lined)))
        return order[lined[order]]
