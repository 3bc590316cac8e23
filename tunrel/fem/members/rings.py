"""The lining behind an advancing face: rings that go in free of stress and carry nothing along the tunnel."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from tunrel.arrays import Floats
from tunrel.fem.members.member import Member
from tunrel.fem.space.section import Section
from tunrel.fem.space.swept import Swept
from tunrel.tunnel import Liner


def on_section(section: Section, ring: Floats) -> sparse.csr_array:
    """A matrix of the wall's unknowns, among all the section's."""
    places = np.meshgrid(section.wall_dofs, section.wall_dofs, indexing="ij")
    return sparse.csr_array((ring.ravel(), tuple(map(np.ravel, places))), (section.size,) * 2)


@dataclass(frozen=True, eq=False)
class Rings(Member):
    space: Swept
    ring: Floats
    origins: Floats
    """Where each ring went in is itself unknown, but is left out of the matrix, which it would fill."""
    stiffness: Floats

    @classmethod
    def behind(cls, space: Swept, liner: Liner) -> Self:
        ring, (lined, origins) = space.section.ring(liner), space.drive.lining()
        return cls(space, ring, origins, space.matrix(lined, on_section(space.section, ring)))

    def trial(self, step: Floats, force: Floats) -> None:
        """A steady state is always sought from rest, so the step is the whole displacement."""
        wall = self.space.section.wall_dofs
        self.space.folded(force)[:, wall] -= self.origins @ self.space.folded(step)[:, wall] @ self.ring
