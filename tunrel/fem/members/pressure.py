"""A pressure that stays on the wall of the opening, however far the wall moves."""

from dataclasses import dataclass, replace
from typing import Self

from tunrel.arrays import Floats
from tunrel.fem.members.ground import Ground
from tunrel.fem.members.member import Member
from tunrel.tunnel import Tunnel


@dataclass(frozen=True, eq=False)
class SupportPressure(Member):
    ground: Ground
    pressure: float
    push: Floats | float = 0.0

    @classmethod
    def of(cls, tunnel: Tunnel, ground: Ground) -> Self | None:
        return cls(ground, tunnel.support_pressure) if tunnel.support_pressure else None

    def dug(self, stage: int) -> Self:
        """It acts on a stage's temporary floor too, so that it has no resultant."""
        return replace(self, push=self.pressure * self.ground.space.unit_pressure(stage)) if stage else self

    def trial(self, step: Floats, force: Floats) -> None:
        force -= self.push
