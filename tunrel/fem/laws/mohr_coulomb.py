"""The Mohr-Coulomb criterion, Y = slope s3 + ucs, with a cut-off in tension."""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats, Ints, Values
from tunrel.fem.compiled import compiled
from tunrel.fem.laws.law import Law
from tunrel.fem.laws.principal import UCS, mobilised, return_stress
from tunrel.ground.strength import MohrCoulombStrength, flow_factor

SLOPE = UCS + 1


@compiled
def _major_limit(material: Floats, s3: float) -> float:
    return material[SLOPE] * s3 + material[UCS]


@compiled
def _is_sheared(material: Floats, s1: float, s3: float) -> bool:
    return s1 > _major_limit(material, s3)


@compiled
def _meet_surface(material: Floats, slope: float, c: float) -> tuple[float, float]:
    return (c - material[UCS]) / (material[SLOPE] + slope), 1.0 / material[SLOPE]


@dataclass(frozen=True)
class MohrCoulomb(Law):
    cohesion: Values
    friction: Values
    tension: Values | None = None
    """The cut-off. None, or a value beyond the apex, leaves the apex to govern."""

    def columns(self) -> list[Values]:
        slope = flow_factor(self.friction)
        ucs = 2 * self.cohesion * np.sqrt(slope)
        # Without friction there is no apex; a huge finite one keeps blends with the residual strength finite.
        apex = ucs / np.maximum(slope - 1, 1e-12)
        return [apex if self.tension is None else np.minimum(self.tension, apex), ucs, slope]

    @staticmethod
    @compiled
    def update(
        rows: Floats, before: Floats, strain: Floats, points: Ints, after: Floats, tangent: Floats
    ) -> None:
        return_stress(_major_limit, _is_sheared, _meet_surface, rows, before, strain, points, after, tangent)

    @staticmethod
    @compiled
    def mobilisation(rows: Floats, stress: Floats, points: Ints) -> Floats:
        return mobilised(_meet_surface, rows, stress, points)

    @staticmethod
    def strength(rows: Floats, confinement: Floats) -> Floats:
        return rows[:, SLOPE] * confinement + rows[:, UCS]

    def closed_form(self) -> MohrCoulombStrength:
        return MohrCoulombStrength(self.cohesion, self.friction)
