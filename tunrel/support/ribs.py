"""Steel ribs, alone or in shotcrete as one equivalent beam (after Carranza-Torres and Diederichs 2009)."""

from dataclasses import dataclass

from tunrel.arrays import Floats, Values, first_where
from tunrel.errors import InputError
from tunrel.ranges import require_poisson, require_positive
from tunrel.support.capacity import ElasticSection, Envelope, PartCheck
from tunrel.support.factors import UNFACTORED, PartialFactors
from tunrel.support.lining import SHEAR_CORRECTION, Lining


@dataclass(frozen=True)
class Ribs:
    """Ribs in full contact with the wall. The section is one rib's, in m; modulus and strength are in MPa.

    Stiffnesses are per metre of tunnel. The forces and envelopes that come back are per rib.
    """

    area: float
    inertia: float
    depth: float
    spacing: float
    modulus: float
    poisson: float
    strength: float
    factors: PartialFactors = UNFACTORED

    def __post_init__(self) -> None:
        require_poisson("A rib", self.poisson)
        positive = ("area", "inertia", "depth", "spacing", "modulus", "strength")
        require_positive("A rib", **{name: getattr(self, name) for name in positive})
        impossible = self.inertia > self.area * self.depth * self.depth / 4
        if sizes := first_where(impossible, self.area, self.depth, self.inertia):
            raise InputError(
                f"No rib of area {sizes[0]:g} m² and depth {sizes[1]:g} m has an inertia as large as "
                f"{sizes[2]:g} m⁴. Check their units."
            ).at(impossible)

    @property
    def axial_stiffness(self) -> float:
        return self.modulus * self.area / ((1 - self.poisson * self.poisson) * self.spacing)

    @property
    def bending_stiffness(self) -> float:
        return self.axial_stiffness * self.inertia / self.area

    @property
    def shear_stiffness(self) -> float:
        return SHEAR_CORRECTION * self.axial_stiffness * (1 - self.poisson) / 2

    @property
    def section(self) -> ElasticSection:
        """Its stresses are linear, so the load factor can divide the strength."""
        strength = self.strength / (self.factors.steel * self.factors.load)
        return ElasticSection(self.area, self.inertia, self.depth, strength, strength)

    def check(self, thrust: Floats, moment: Floats, shear: Floats, curvature: Values) -> dict[str, PartCheck]:
        return {
            "ribs": self.section.check(thrust * self.spacing, moment * self.spacing, shear * self.spacing)
        }

    def envelopes(self, factor: float = 1.0) -> dict[str, Envelope]:
        return {"ribs": self.section.envelope(factor)}


@dataclass(frozen=True)
class RibbedLining:
    """Ribs and concrete that share one centre line and deform together."""

    concrete: Lining
    ribs: Ribs

    @property
    def axial_stiffness(self) -> float:
        return self.concrete.axial_stiffness + self.ribs.axial_stiffness

    @property
    def bending_stiffness(self) -> float:
        return self.concrete.bending_stiffness + self.ribs.bending_stiffness

    @property
    def shear_stiffness(self) -> float:
        return self.concrete.shear_stiffness + self.ribs.shear_stiffness

    def check(self, thrust: Floats, moment: Floats, shear: Floats, curvature: Values) -> dict[str, PartCheck]:
        """Moment and shear split by bending stiffness, and thrust by axial stiffness.

        The inner fibres of a curved beam are the shorter, so each part's thrust is D e − M/R at a common
        shortening e. A moment that stretches the inner face thus takes thrust off the part that bends most.
        """
        axial = self.ribs.axial_stiffness / self.axial_stiffness
        bending = self.ribs.bending_stiffness / self.bending_stiffness
        rib_thrust = axial * thrust - (bending - axial) * moment * curvature
        rest = self.concrete.check(
            thrust - rib_thrust, (1 - bending) * moment, (1 - bending) * shear, curvature
        )
        return rest | self.ribs.check(rib_thrust, bending * moment, bending * shear, curvature)

    def envelopes(self, factor: float = 1.0) -> dict[str, Envelope]:
        return self.concrete.envelopes(factor) | self.ribs.envelopes(factor)
