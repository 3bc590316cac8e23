"""Reinforced concrete: as stiff as the uncracked concrete, and as strong as the cracked section.

Capacities follow EN 1992-1-1:2004, with α_cc = 1. The concrete's `factors` serve the bars too. Everything is
per metre of tunnel, in MPa, m and MN.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tunrel.arrays import Floats, Values, first_where
from tunrel.errors import InputError
from tunrel.ranges import require_between, require_positive
from tunrel.support.capacity import Envelope, PartCheck, factor_of_safety, mirrored
from tunrel.support.cracked import interaction_curve, ray_utilisation
from tunrel.support.lining import ConcreteLining

_OWNER = "The reinforcement"
_THRUST_FRICTION = 0.15  # shear strength gained per unit of mean compression


@dataclass(frozen=True)
class Reinforcement:
    """Hoop bars at each face. Areas are in m² per metre; `cover` runs from a face to its bars' centres."""

    inner_area: float
    outer_area: float
    cover: float
    strength: float = 500.0
    modulus: float = 200_000.0

    def __post_init__(self) -> None:
        require_between(_OWNER, 0, math.inf, inner_area=self.inner_area, outer_area=self.outer_area)
        require_positive(
            _OWNER, area=self.area, cover=self.cover, strength=self.strength, modulus=self.modulus
        )

    @property
    def area(self) -> float:
        return self.inner_area + self.outer_area


@dataclass(frozen=True)
class ReinforcedLining:
    """The concrete's tensile strength plays no part: the section is taken as cracked."""

    concrete: ConcreteLining
    reinforcement: Reinforcement

    def __post_init__(self) -> None:
        thickness, bars = self.concrete.thickness, self.reinforcement
        if sizes := first_where(deep := bars.cover > thickness / 2, bars.cover, thickness):
            raise InputError(
                f"The bars' cover of {sizes[0]:g} m is over half the lining's thickness of "
                f"{sizes[1]:g} m. Measure it from the nearer face."
            ).at(deep)
        if sizes := first_where(crowded := bars.area > 0.1 * thickness, bars.area, thickness):
            raise InputError(
                f"Bars of {sizes[0]:g} m² a metre would fill over a tenth of a lining {sizes[1]:g} m "
                "thick. Check the unit of their areas."
            ).at(crowded)

    @property
    def axial_stiffness(self) -> float:
        return self.concrete.axial_stiffness

    @property
    def bending_stiffness(self) -> float:
        return self.concrete.bending_stiffness

    @property
    def shear_stiffness(self) -> float:
        return self.concrete.shear_stiffness

    def check(self, thrust: Floats, moment: Floats, shear: Floats, curvature: Values) -> dict[str, PartCheck]:
        """The factor of safety is how far all three forces can grow together."""
        plain, greatest, gain = self._shear_capacity
        in_shear = np.maximum((np.abs(shear) - gain * thrust) / plain, np.abs(shear) / greatest)
        worst = np.maximum(ray_utilisation(self._interaction, thrust, moment), in_shear)
        fos = factor_of_safety(worst * self.concrete.factors.load)
        return {"concrete": PartCheck(thrust, moment, shear, fos)}

    def envelopes(self, factor: float = 1.0) -> dict[str, Envelope]:
        require_positive("A capacity envelope", factor=factor)
        factor = factor * self.concrete.factors.load
        plain, greatest, gain = self._shear_capacity
        least, most = max(self._interaction[0].min(), -plain / gain), self._interaction[0].max()
        thrust = np.array([least, least, (greatest - plain) / gain, most, most])
        shear = np.array([0, plain + gain * least, greatest, greatest, 0])
        return {"concrete": Envelope(self._interaction / factor, mirrored(thrust, shear) / factor)}

    @cached_property
    def _shear_capacity(self) -> tuple[float, float, float]:
        """With no links (clause 6.2.2): the capacity at no thrust, its ceiling, and its gain with thrust."""
        bars, strength = self.reinforcement, self.concrete.compressive_strength
        depth, factor = self.concrete.thickness - bars.cover, self.concrete.factors.concrete
        size = np.minimum(1 + np.sqrt(0.2 / depth), 2)
        ratio = np.minimum(np.minimum(bars.inner_area, bars.outer_area) / depth, 0.02)
        # Both roots take the characteristic strength, and the floor v_min has no factor at all.
        stress = np.maximum(
            0.18 / factor * size * np.cbrt(100 * ratio * strength), 0.035 * size * np.sqrt(size * strength)
        )
        ceiling = stress + _THRUST_FRICTION * 0.2 * strength / factor
        return stress * depth, ceiling * depth, _THRUST_FRICTION * depth / self.concrete.thickness

    @cached_property
    def _interaction(self) -> Floats:
        bars, factors = self.reinforcement, self.concrete.factors
        return interaction_curve(
            thickness=self.concrete.thickness,
            strength=self.concrete.compressive_strength,
            concrete_factor=factors.concrete,
            inner_area=bars.inner_area,
            outer_area=bars.outer_area,
            cover=bars.cover,
            steel_strength=bars.strength / factors.steel,
            steel_modulus=bars.modulus,
        )
