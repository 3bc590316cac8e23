"""A lining with yielding elements, whose stroke is spread over its beams as a plastic shortening."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.algebra.pattern import add_blocks
from tunrel.fem.members.ground import Ground
from tunrel.fem.members.lining import LinerBeams
from tunrel.support.yielding import Yielding
from tunrel.tunnel import Tunnel


class Trial(NamedTuple):
    thrust: Floats
    """As if the elements were locked."""
    closing: Floats


@dataclass(frozen=True, eq=False)
class YieldingBeams(LinerBeams):
    gives_way = True
    slips: ClassVar[bool] = False

    length: float = 0.0
    """Of the whole lining, once all of it is in."""
    thrust: Floats | float = 0.0
    closed: Floats | float = 0.0
    """The plastic shortening at each integration point, as a strain."""

    @classmethod
    def of(cls, tunnel: Tunnel, ground: Ground) -> Self | None:
        if tunnel.liner is None or tunnel.liner.yielding is None or tunnel.liner.slip != cls.slips:
            return None
        lining, wall = cls.waiting(ground.space, tunnel.liner), ground.space.wall
        stages = [number for number, stage in enumerate(tunnel.excavation.stages, 1) if stage.liner]
        length = sum(wall.lengths[lining.edges_of(stage)].sum() for stage in stages)
        length, none = length * wall.perimeter / wall.starts[-1], 0 * lining.beams.weights
        return replace(lining, length=length or wall.perimeter, thrust=none, closed=none)

    @property
    def elements(self) -> Yielding:
        assert self.liner.yielding is not None
        return self.liner.yielding

    @cached_property
    def left(self) -> Floats:
        return np.maximum(self.elements.travel / self.length - self.closed, 0.0)

    def trial(self, step: Floats, force: Floats) -> Trial:
        super().trial(step, force)
        beams, stiffness = self.beams, self.liner.section.axial_stiffness
        shortening = beams.strain[:, :, 0]
        gain = (shortening @ step[beams.dofs][..., None])[..., 0] * self.lined[:, None]
        thrust = self.thrust + stiffness * gain
        closing = self.elements.closing(self._felt(thrust), stiffness, self.left)
        nodal = (stiffness * beams.weights * (self.closed + closing))[:, None] @ shortening
        force -= np.bincount(beams.dofs.ravel(), nodal.ravel(), len(force))
        return Trial(thrust, closing)

    def _felt(self, thrust: Floats) -> Floats:
        """The thrust that closes each point."""
        return thrust

    def add_tangent(self, trial: Trial, values: Floats) -> None:
        beams, is_closing = self.beams, (trial.closing > 0) & (trial.closing < self.left)
        lost = is_closing * self.liner.section.axial_stiffness * beams.weights
        shortening = beams.strain[:, :, 0]
        blocks = shortening.swapaxes(1, 2) @ (lost[..., None] * shortening)
        add_blocks(self.space.connectivity.beam_slots, blocks, -self.lined.astype(float), values)

    def commit(self, trial: Trial) -> Self:
        thrust = trial.thrust - self.liner.section.axial_stiffness * trial.closing
        return replace(self, thrust=thrust, closed=self.closed + trial.closing)

    def forces(self, u: Floats, *, added: bool = False) -> Floats:
        """Of its committed state, so nothing can be `added`."""
        assert not added
        forces = super().forces(u)
        # Between a closing point and a locked one the thrust is not linear, so none is carried to a corner.
        forces[:, 0] = np.ravel(self.thrust)
        return forces

    def closures(self) -> Floats:
        """Of an element that stood at each of the ring's points, and closed for its share of the lining."""
        source = self.beams.ring.source
        lengths = self.beams.weights.ravel()[source]
        ends = np.append(0.0, np.tile(lengths, 3).cumsum())
        closed = np.append(0.0, np.tile(lengths * np.ravel(self.closed)[source], 3).cumsum())
        middle, reach = (
            ends[len(source) : 2 * len(source)] + lengths / 2,
            self.length / self.elements.count / 2,
        )
        return np.interp(middle + reach, ends, closed) - np.interp(middle - reach, ends, closed)
