"""A lining's check over its life: young, hardened, empty and filled. Its factor of safety is the lowest."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tunrel.arrays import Floats, Values
from tunrel.support.capacity import PartCheck
from tunrel.support.lining import ConcreteLining, Lining
from tunrel.support.reinforced import ReinforcedLining
from tunrel.support.ribs import RibbedLining


@dataclass(frozen=True, eq=False)
class Loading:
    """What a lining bears at one moment."""

    forces: Floats
    """Thrust, moment and shear, a row a point."""
    lag: Floats | None = None
    """Concrete that was soft when it was strained lags behind its ribs by these forces of the whole."""
    strength: float = 1.0
    """The concrete's, as a share of its final one."""
    age: float = math.inf

    @classmethod
    def of_parts(
        cls, lining: Lining, concrete: Floats, ribs: Floats, strength: float, age: float
    ) -> "Loading":
        """From the forces in a whole, hardened lining that is stressed as each part is."""
        if not isinstance(lining, RibbedLining):
            return cls(concrete, None, strength, age)
        return cls(concrete + rib_shares(lining) * (ribs - concrete), ribs - concrete, strength, age)

    def mapped(self, linear: Callable[[Floats], Floats]) -> "Loading":
        """At other points."""
        return replace(self, forces=linear(self.forces), lag=None if self.lag is None else linear(self.lag))

    def check(self, lining: Lining, curvature: Values) -> dict[str, PartCheck]:
        """By the prefix of their responses: the whole lining's, with the lowest factor, then each part's."""
        aged = at_strength(lining, self.strength)
        if self.lag is None:
            parts = _parts(aged, self.forces, curvature)
        else:
            concrete = self.forces - rib_shares(lining) * self.lag
            parts = _parts(aged, concrete, curvature)
            parts["ribs."] = _parts(aged, concrete + self.lag, curvature)["ribs."]
        thrust, moment, shear = self.forces.T
        fos = np.min([part.fos for part in parts.values()], axis=0)
        return {"": PartCheck(thrust, moment, shear, fos), **parts}


Life = Sequence[Loading]
"""In order of time. The last is the present."""


def check_life(lining: Lining, life: Life, curvature: Values) -> dict[str, PartCheck]:
    """The present forces, with the lowest factors of safety so far."""
    *earlier, parts = (loading.check(lining, curvature) for loading in life)
    for then in earlier:
        parts = {name: replace(now, fos=np.minimum(now.fos, then[name].fos)) for name, now in parts.items()}
    return parts


def concrete_of(lining: Lining) -> ConcreteLining | None:
    if isinstance(lining, RibbedLining | ReinforcedLining):
        return concrete_of(lining.concrete)
    return lining if isinstance(lining, ConcreteLining) else None


def at_strength(lining: Lining, share: float) -> Lining:
    """With that share of its concrete's strengths."""
    if share == 1:
        return lining
    if isinstance(lining, RibbedLining | ReinforcedLining):
        return replace(lining, concrete=at_strength(lining.concrete, share))  # type: ignore[arg-type]
    assert isinstance(lining, ConcreteLining)
    return replace(
        lining,
        compressive_strength=share * lining.compressive_strength,
        tensile_strength=share * lining.tensile_strength,
    )


def _parts(lining: Lining, forces: Floats, curvature: Values) -> dict[str, PartCheck]:
    thrust, moment, shear = forces.T
    return {f"{name}.": part for name, part in lining.check(thrust, moment, shear, curvature).items()}


def rib_shares(lining: Lining) -> Floats:
    """Of each force, that ribs take from hardened concrete."""
    if not isinstance(lining, RibbedLining):
        return np.zeros(3)
    bending = lining.ribs.bending_stiffness / lining.bending_stiffness
    return np.array([lining.ribs.axial_stiffness / lining.axial_stiffness, bending, bending])
