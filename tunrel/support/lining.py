"""What a solver needs of a lining, and the plain concrete one.

Thrust (MN) is positive in compression, and moment (MN·m) when it stretches the inner face. Curvature (1/m) is
positive for an arch and 0 on a flat. Stiffnesses and the forces passed in are per metre of tunnel.

For its stiffnesses and `check`, a lining's numbers may be arrays, with one realisation for each force.
So there is no `**`, which rounds a number and an array differently.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Protocol

import numpy as np

from tunrel.arrays import Floats, Values
from tunrel.ranges import require_poisson, require_positive
from tunrel.support.capacity import ElasticSection, Envelope, PartCheck
from tunrel.support.factors import UNFACTORED, PartialFactors

SHEAR_CORRECTION = 5 / 6


class Lining(Protocol):
    """An elastic lining in plane strain, made of the parts "concrete" and "ribs", or one of them."""

    @property
    def axial_stiffness(self) -> float:
        """In MN/m."""

    @property
    def bending_stiffness(self) -> float:
        """In MN·m²/m."""

    @property
    def shear_stiffness(self) -> float:
        """In MN/m, with the shear correction factor."""

    def check(self, thrust: Floats, moment: Floats, shear: Floats, curvature: Values) -> dict[str, PartCheck]:
        """Each part's forces, which are never factored, and its factor of safety."""

    def envelopes(self, factor: float = 1.0) -> dict[str, Envelope]:
        """The unfactored forces at which each part's factor of safety equals `factor`."""


def lowest_fos(lining: Lining, thrust: Floats, moment: Floats, shear: Floats, curvature: Values) -> Floats:
    """Over its parts."""
    return reduce(np.minimum, (part.fos for part in lining.check(thrust, moment, shear, curvature).values()))


@dataclass(frozen=True)
class ConcreteLining:
    """Plain concrete or shotcrete. Thickness is in m; modulus and strengths are in MPa."""

    thickness: float
    modulus: float
    poisson: float
    compressive_strength: float
    tensile_strength: float
    factors: PartialFactors = UNFACTORED

    def __post_init__(self) -> None:
        require_poisson("The lining", self.poisson)
        require_positive(
            "The lining",
            thickness=self.thickness,
            modulus=self.modulus,
            compressive_strength=self.compressive_strength,
            tensile_strength=self.tensile_strength,
        )

    @property
    def axial_stiffness(self) -> float:
        return self.modulus * self.thickness / (1 - self.poisson * self.poisson)

    @property
    def bending_stiffness(self) -> float:
        return self.axial_stiffness * (self.thickness * self.thickness) / 12

    @property
    def shear_stiffness(self) -> float:
        return SHEAR_CORRECTION * self.thickness * self.modulus / (2 * (1 + self.poisson))

    @property
    def section(self) -> ElasticSection:
        """A strip one metre wide. Its stresses are linear, so the load factor can divide the strengths."""
        depth, factor = self.thickness, self.factors.concrete * self.factors.load
        crushing, cracking = self.compressive_strength / factor, self.tensile_strength / factor
        return ElasticSection(depth, depth * depth * depth / 12, depth, crushing, cracking)

    def check(self, thrust: Floats, moment: Floats, shear: Floats, curvature: Values) -> dict[str, PartCheck]:
        return {"concrete": self.section.check(thrust, moment, shear)}

    def envelopes(self, factor: float = 1.0) -> dict[str, Envelope]:
        return {"concrete": self.section.envelope(factor)}
