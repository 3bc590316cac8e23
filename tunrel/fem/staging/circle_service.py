"""The steps of `service.py` for a circle, far behind its advancing face."""

from dataclasses import dataclass, replace

import numpy as np

from tunrel.fem.members.passing_ground import PassingGround, State
from tunrel.fem.members.rings import on_section
from tunrel.fem.members.springs import Springs
from tunrel.fem.newton.structure import Structure
from tunrel.fem.space.swept import Swept
from tunrel.fem.staging.service import loaded
from tunrel.support.life import Life, Loading
from tunrel.tunnel import Tunnel


@dataclass(frozen=True, eq=False)
class FarCircle:
    """One moment of it."""

    tunnel: Tunnel
    ground: PassingGround
    moved: float
    since: float
    """The part of the wall's displacement since its lining went in."""
    life: Life
    """The lining's, at one point."""
    residual: float

    def relined(self, space: Swept) -> "FarCircle":
        """`space` is a `Slice` of the same radius."""
        unloaded = replace(self, tunnel=self.tunnel.relined(), since=0.0, life=[Loading(np.zeros((1, 3)))])
        taken_over = unloaded._pressed(space, -self.life[-1].forces[0, 0] / space.section.radius)
        return replace(taken_over, life=taken_over.life[1:])

    def filled(self, space: Swept) -> "FarCircle":
        return self._pressed(space, self.tunnel.internal_pressure)

    def _pressed(self, space: Swept, pressure: float) -> "FarCircle":
        section, old, liner = space.section, self.ground, self.tunnel.liner
        assert liner is not None
        count, ring = len(old.in_situ), section.ring(liner)
        ground = PassingGround(
            space,
            materials := old.materials.at(np.arange(count)),
            [materials.grouped(~section.core)],
            old.in_situ,
            old.far,
            State(*(part[None] for part in old.far)),
            old.damage[-count:],
            (0.0, 1e-6),
        )
        lining = Springs(space.matrix(np.ones((1, 1)), on_section(section, ring)))
        start = Structure.of(space, [ground, lining], -old.in_situ[0, 0] * section.radius)
        reached = loaded(start, pressure * section.unit_pressure())
        more, now = -float(reached.u[section.wall_dofs[0]]), self.life[-1]
        life = [*self.life, replace(now, forces=now.forces + np.array([more * ring.item(), 0.0, 0.0]))]
        residual = max(self.residual, reached.residual)
        return FarCircle(
            self.tunnel, reached[PassingGround], self.moved + more, self.since + more, life, residual
        )
