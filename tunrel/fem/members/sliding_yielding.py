"""Yielding elements in a lining that slips. Between two corners they all close alike, by their mean thrust.

They bear almost the same thrust there, so any hardening of real elements shares the closure out. Left to
close one by one, ideal ones would shed all moment, by a route that depends on the load steps.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.fem.algebra.pattern import add_blocks
from tunrel.fem.members.yielding import Trial, YieldingBeams

_SCALE = 1e-3
"""Of the closure's equation, so that it is not taken as a pivot and fills nothing."""


@dataclass(frozen=True, eq=False)
class SlidingYieldingBeams(YieldingBeams):
    """A shared closure would fill the tangent, so it borders it as an unknown, whose value is never read."""

    slips: ClassVar[bool] = True

    @cached_property
    def _stretch(self) -> Ints:
        """For each beam, the first of those that close with it."""
        starts = self.space.wall.corners()[:-1]
        first = np.maximum.accumulate(np.where(starts, np.arange(len(starts)), 0))
        runs_on = self.space.mesh.symmetry == "none" and not starts[0]
        return np.where(runs_on & (first == first[-1]), 0, first)

    def installed(self, stage: int, u: Floats) -> Self:
        lining, closures = super().installed(stage, u), self.space.connectivity.beam_dofs[:, -1]
        assert lining.unknowns is not None
        return replace(lining, unknowns=np.append(lining.unknowns, closures))

    def ties(self) -> tuple[Ints, Ints] | None:
        closures = self.space.connectivity.beam_dofs[:, -1]
        return (closures, closures[self._stretch]) if self.lined.any() else None

    def _felt(self, thrust: Floats) -> Floats:
        weights = self.beams.weights
        total, length = (np.bincount(self._stretch, one.sum(axis=1)) for one in (weights * thrust, weights))
        return np.repeat((total[self._stretch] / length[self._stretch])[:, None], 2, axis=1)

    def add_tangent(self, trial: Trial, values: Floats) -> None:
        beams, is_closing = self.beams, (trial.closing > 0) & (trial.closing < self.left)
        stiffness = _SCALE * self.liner.section.axial_stiffness * beams.weights
        border = -((is_closing * stiffness)[:, None] @ beams.strain[:, :, 0])[:, 0]
        blocks = np.zeros(self.space.connectivity.beam_slots.shape)
        blocks[:, -1, :-1] = blocks[:, :-1, -1] = border
        blocks[:, -1, -1] = _SCALE * stiffness.sum(axis=1)
        add_blocks(self.space.connectivity.beam_slots, blocks, self.lined.astype(float), values)
