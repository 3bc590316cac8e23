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
from tunrel.support.life import Life, Loading
from tunrel.tunnel import Installation, Liner, Stage, Tunnel

if TYPE_CHECKING:
    from tunrel.fem.space.beams import Beams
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
    earlier: Life = ()
    """What it has borne at other moments that are to be checked."""
    inherited: Loading | None = None
    """What it bears beyond what its strain shows, from having been loaded while young."""

    @classmethod
    def of(cls, tunnel: Tunnel, ground: Ground) -> Self | None:
        return cls.waiting(ground.space, tunnel.liner) if tunnel.liner and not tunnel.liner.yielding else None

    @classmethod
    def waiting(cls, space: PlaneStrain, liner: Liner) -> Self:
        """With no beam in yet."""
        dofs = space.beams_of(liner).dofs
        return cls(space, liner, np.zeros(dofs.shape), np.zeros(len(dofs), bool))

    @staticmethod
    def symmetry(tunnel: Tunnel) -> Symmetry:
        liners = filter(None, (tunnel.liner, tunnel.final_liner))
        return "half" if any(one.above is not None or one.segments for one in liners) else "quarter"

    @property
    def beams(self) -> Beams:
        return self.space.beams_of(self.liner)

    def timing(self, stage: Stage) -> Installation | None:
        return stage.liner

    def edges_of(self, stage: int) -> Bools:
        """Those of the wall that it lines in a stage."""
        mesh, above = self.space.mesh, self.liner.above
        return (mesh.wall_stage == stage) & (above is None or mesh.nodes[mesh.wall[:, 2], 1] > above)

    def installed(self, stage: int, u: Floats) -> Self:
        space, beams, new, added = self.space, self.beams, self.edges_of(stage), self.space.pattern.zeros()
        add_blocks(space.connectivity.beam_slots, beams.blocks(self.liner), new.astype(float), added)
        unknowns = beams.dofs[self.lined | new]
        return replace(
            self,
            origin=np.where(new[:, None], u[beams.dofs], self.origin),
            lined=self.lined | new,
            unknowns=np.setdiff1d(unknowns, beams.held) if beams.held.size else unknowns,
            stiffness=added if self.stiffness is None else self.stiffness + added,
            relief=self.relief + space.pattern.multiply(added, u),
        )

    def trial(self, step: Floats, force: Floats) -> object:
        force -= self.relief
        return None

    def forces(self, u: Floats, *, added: bool = False) -> Floats:
        """Thrust, moment and shear at the beams' integration points, (points, 3).

        With `added`, u is a further displacement, and they are what it adds.
        """
        moved = u[self.beams.dofs] - (0.0 if added else self.origin)
        return self.beams.forces(self.liner, moved * self.lined[:, None]).reshape(-1, 3)

    def life(self, u: Floats) -> Life:
        """At those points."""
        if self.inherited is None:
            return [*self.earlier, Loading(self.forces(u))]
        return [*self.earlier, replace(self.inherited, forces=self.inherited.forces + self.forces(u))]

    def having_lived(self, life: Life, u: Floats) -> Self:
        """Through these loadings, of which the last is at the displacement u."""
        *earlier, now = life
        return replace(self, earlier=earlier, inherited=replace(now, forces=now.forces - self.forces(u)))

    def on_ring(self, u: Floats) -> tuple[Life, Floats, Bools]:
        """At those points round the whole wall: its life, the curvature, and whether it is lined."""
        beams, source = self.beams, self.beams.ring.source
        signs = np.ones((len(source), 3))
        signs[:, 2] = beams.ring.signs.prod(axis=1)
        life = [loading.mapped(lambda forces: signs * forces[source]) for loading in self.life(u)]
        return life, beams.curvature.ravel()[source], np.repeat(self.lined, 2)[source]

    def lined_points(self) -> Ints:
        """Indices of the ring's lined points, anticlockwise from one end of the liner if it has ends."""
        lined = np.repeat(self.lined, 2)[self.beams.ring.source]
        order = np.roll(np.arange(len(lined)), -int(np.argmin(lined)))
        return order[lined[order]]
