"""Rings that harden, or yield, or both, as they leave the face behind. Each has its own age and closure."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.fem.members.member import Member
from tunrel.fem.members.rings import on_section
from tunrel.fem.space.passage import Passage
from tunrel.fem.space.swept import Swept
from tunrel.support.ribs import RibbedLining
from tunrel.tunnel import Liner

_LEAST_STIFFNESS = 0.02
"""The share that a closing ring keeps in the tangent."""


class _Steps(NamedTuple):
    elastic: Floats
    """The wall's movement in each step, less what the yielding elements take."""
    is_closing: Bools


@dataclass(frozen=True, eq=False)
class ChangingRings(Member):
    space: Swept
    liner: Liner
    passage: Passage
    concrete: Floats
    ribs: Floats
    """Each part's stiffness on the wall, once hardened."""
    hardness: Floats
    """The share of it that the concrete has in each step."""

    @classmethod
    def behind(cls, space: Swept, liner: Liner) -> Self:
        passage, whole, law = Passage(space.drive), space.section.ring(liner), liner.hardening
        has_ribs = isinstance(lining := liner.section, RibbedLining)
        ribs = space.section.ring(replace(liner, section=lining.ribs)) if has_ribs else 0 * whole  # type: ignore[attr-defined]
        hardness = law.modulus(passage.travelled / law.advance_rate) if law else 1 + 0 * passage.travelled
        return cls(space, liner, passage, whole - ribs, ribs, hardness)

    def trial(self, step: Floats, force: Floats) -> _Steps:
        """A steady state is always sought from rest, so the step is the whole displacement."""
        steps, carrying = self._steps(step), self.passage.carrying
        stiff, soft = (
            np.tensordot(carrying, share * steps.elastic, ((0, 1), (0, 1)))
            for share in (1.0, self.hardness[..., None])
        )
        self.space.folded(force)[:, self.space.section.wall_dofs] += stiff @ self.ribs + soft @ self.concrete
        return steps

    def add_tangent(self, trial: _Steps, values: Floats) -> None:
        """As in `Rings`, with each ring's history standing still."""
        passage, firm = self.passage, np.where(trial.is_closing, _LEAST_STIFFNESS, 1.0)
        for share, ring in ((firm, self.ribs), (firm * self.hardness, self.concrete)):
            if ring.any():
                along = np.tensordot(share[..., None] * passage.test, passage.trial, ((0, 1), (0, 1)))
                values += self.space.matrix(along, on_section(self.space.section, ring))

    def stressing(self, u: Floats, ends: Floats) -> Floats:
        """The wall's movement that would stress hardened concrete as it is, and that which stresses ribs.

        Both are means over the round that ends at each of `ends`.
        """
        elastic = self._steps(u).elastic
        return np.array(
            [self.passage.summed(one, ends) for one in (self.hardness[..., None] * elastic, elastic)]
        )

    def _steps(self, u: Floats) -> _Steps:
        moved = self.passage.increments @ self.space.folded(u)[:, self.space.section.wall_dofs]
        if (elements := self.liner.yielding) is None:
            return _Steps(moved, np.zeros(self.hardness.shape, bool))
        # Only a circle's ring yields. It has one unknown, which is outward.
        stiffness, passage = self.ribs.item() + self.hardness * self.concrete.item(), self.passage
        closing, is_closing = 0 * stiffness, np.zeros(stiffness.shape, bool)
        thrust, used, travel = 0 * stiffness[0], 0.0, passage.lined * elements.travel / (2 * np.pi)
        for step, gain in enumerate(-stiffness * moved[..., 0]):
            wanted = elements.closing(thrust := thrust + gain, stiffness[step], np.inf)
            # A ring's front edge closes most, but it locks as a whole, once its mean has used the stroke.
            left, mean = max(travel[step] - used, 0.0), float(wanted @ passage.shares)
            closing[step], is_closing[step] = wanted * (left / mean if mean > left else 1.0), mean < left
            thrust, used = thrust - stiffness[step] * closing[step], used + min(mean, left)
        return _Steps(moved + closing[..., None], is_closing & (closing > 0))
