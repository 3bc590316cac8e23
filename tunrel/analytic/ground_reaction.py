"""The ground reaction curve of a circular tunnel under equal in-plane stresses.

Plane strain and small strain, with a constant dilation angle. Strength is perfectly plastic, or drops at once
to its residual. Compression and inward displacement are positive; units are MPa, m and degrees.
Any number may be an array, with a value for each realisation.

With K the dilation's flow factor, compatibility in the yielded ground is du/dr + K u/r = f, where f holds the
elastic strains and the out-of-plane plastic strain. That ground is two rings, of which the inner flows along
the tunnel too. In each, f is linear in the radial stress and the strength, so the wall's displacement follows
from one integral of the strength.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tunrel.analytic.roots import find_root
from tunrel.arrays import Flags, Floats, Values, anywhere, choose, first_where
from tunrel.errors import InputError
from tunrel.ground.strength import STEEPEST_ANGLE, Strength, flow_factor
from tunrel.ranges import require_between, require_poisson, require_positive

_OWNER = "The ground reaction curve"
_GREATEST_EXPONENT = 600.0  # exp() overflows soon after; such ground has long since closed the tunnel

both_branches = np.errstate(all="ignore")
"""For formulae that are worked out for every realisation, and then kept only where they apply."""


@dataclass(frozen=True)
class _Ring:
    """Where f = (1 + K)(constant + by_stress × radial stress) + by_strength × deviator."""

    outer_stress: Values
    outer_strain: Values
    """u/r at its outer edge."""
    constant: Values
    by_stress: Values
    by_strength: Values


@dataclass(frozen=True)
class GroundReaction:
    radius: Values
    stress: Values
    modulus: Values
    poisson: Values
    peak: Strength | None = None
    """None for elastic ground."""
    residual: Strength | None = None
    """None for perfect plasticity."""
    dilation: Values = 0.0
    out_of_plane: Values | None = None
    """The in-situ stress along the tunnel. None takes `stress`."""

    def __post_init__(self) -> None:
        require_positive(_OWNER, radius=self.radius, stress=self.stress, modulus=self.modulus)
        require_poisson(_OWNER, self.poisson)
        require_between(_OWNER, 0, STEEPEST_ANGLE, dilation=self.dilation)
        require_between(_OWNER, 0, math.inf, out_of_plane=self._axial_stress)
        if self.peak is not None:
            self._check_first_yield(self.peak)

    def _check_first_yield(self, peak: Strength) -> None:
        radial, axial = self.critical_pressure, self._axial_stress
        least, greatest = np.minimum(radial, axial), np.maximum(2 * self.stress - radial, axial)
        early = greatest - least > peak.deviator(least) + 1e-9 * self.stress
        if stresses := first_where(early, axial, self.stress):
            raise InputError(
                f"The out-of-plane stress of {stresses[0]:g} MPa makes this ground yield before the in-plane "
                f"stress of {stresses[1]:g} MPa does, which the ground reaction curve cannot follow. Leave "
                "out the out-of-plane stress, or use the finite-element model."
            ).at(early)
        if self.residual is None:
            return
        gains = (radial > 0) & (self.residual.deviator(radial) > peak.deviator(radial) * (1 + 1e-9))
        if anywhere(gains):
            message = "The ground's residual strength is above its peak strength. Lower the residual."
            raise InputError(message).at(gains)

    @cached_property
    @both_branches
    def critical_pressure(self) -> Values:
        """The wall pressure below which the ground yields. It is 0 if the ground never does."""
        if self.peak is None:
            return 0.0
        yields = self.peak.deviator(0.0) < 2 * self.stress
        return choose(yields, _crossing(self.peak, 2 * self.stress, -2.0, -1.0, self.stress, yields), 0.0)

    @both_branches
    def plastic_radius(self, pressure: Values = 0.0) -> Values:
        """The tunnel's radius while the ground is elastic; infinite if it cannot stand at this pressure."""
        self._check_pressure(pressure)
        extent = self._extent(pressure, self.critical_pressure) if self.peak else 0.0
        return choose(extent >= _GREATEST_EXPONENT, math.inf, self.radius * np.exp(extent))

    @both_branches
    def displacement(self, pressure: Values = 0.0) -> Values:
        """The wall's displacement; infinite if the ground cannot stand at this pressure."""
        self._check_pressure(pressure)
        strain = self._elastic_strain(pressure)
        if self.peak:
            yielded = self._strain(self._ring_at(pressure), pressure)
            strain = choose(pressure >= self.critical_pressure, strain, yielded)
        return self.radius * strain

    def curve(self, points: int = 60, least: Values = 0.0) -> tuple[Floats, Floats]:
        """Pressures falling from the in-situ stress, and their displacements, as far as the ground stands."""
        pressure = self.stress - (self.stress - least) * (1 - np.linspace(1, 0, points) ** 2)
        displacement = np.asarray(self.displacement(pressure))
        stands = np.isfinite(displacement)
        return pressure[stands], displacement[stands]

    @both_branches
    def meeting_pressure(
        self, least: Values, most: Values, start: Values, compliance: Values, meets: Flags
    ) -> Values:
        """Where the curve crosses displacement = start + compliance × (pressure − least).

        Where it `meets` that line, it must do so between `least` and `most`. Elsewhere the result is `least`.
        """
        start, compliance = start / self.radius, compliance / self.radius
        flexibility = (1 + self.poisson) / self.modulus
        elastic = least + np.maximum(self._elastic_strain(least) - start, 0) / (flexibility + compliance)
        yields, high = meets & (elastic < self.critical_pressure), np.minimum(most, self.critical_pressure)
        known = (self, least, start, compliance)
        plastic = find_root(_towards_support, known, least, high, high, yields)
        return choose(yields, plastic, choose(meets, np.minimum(elastic, most), least))

    def _check_pressure(self, pressure: Values) -> None:
        if found := first_where((pressure < 0) | (pressure > self.stress), pressure, self.stress):
            require_between(_OWNER, 0, found[1], pressure=found[0])

    def _elastic_strain(self, pressure: Values) -> Values:
        return (self.stress - pressure) * (1 + self.poisson) / self.modulus

    def _extent(self, inner: Values, outer: Values) -> Values:
        return choose(inner >= outer, 0.0, self._yielded.ring_extent(inner, outer))

    def _strain(self, ring: _Ring, radial: Values) -> Values:
        """u/r where the radial stress in a ring has this value."""
        growth, extent = self._growth, self._extent(radial, ring.outer_stress)
        strength = self._yielded.faded_strength(radial, ring.outer_stress, extent, growth)
        growing = ring.outer_strain - ring.constant - ring.by_stress * ring.outer_stress
        growing = growing - (ring.by_strength - ring.by_stress) * choose(extent == 0, 0.0, strength)
        strain = ring.constant + ring.by_stress * radial + np.exp(growth * extent) * growing
        return choose(growth * extent >= _GREATEST_EXPONENT, math.inf, strain)

    def _ring_at(self, radial: Values) -> _Ring:
        outer, inner = self._rings
        if not anywhere(inside := radial < inner.outer_stress):
            return outer
        pairs = zip(vars(inner).values(), vars(outer).values(), strict=True)
        return _Ring(*(choose(inside, *pair) for pair in pairs))

    @cached_property
    def _rings(self) -> tuple[_Ring, _Ring]:
        """The outer, and the inner, where the axial stress has met the hoop or the radial stress."""
        front, strength, nu, growth = self.critical_pressure, self._yielded, self.poisson, self._growth
        # If elastic, the axial stress would lie below the radial by gap + rise × radial − ν × deviator.
        gap, rise = 2 * nu * self.stress - self._axial_stress, 1 - 2 * nu
        # A brittle drop can leave it so at the front. The flow that mends it is permanent.
        raised = np.maximum(gap + rise * front - nu * strength.deviator(front), 0)
        gap, by_raising = gap - raised, (1 - nu * growth) / self.modulus
        by_stress = (1 + nu) * rise / self.modulus
        outer = _Ring(
            front,
            self._elastic_strain(front),
            by_raising * raised / growth - by_stress * self.stress,
            by_stress,
            (1 + nu) * (growth * (1 - nu) - 1) / self.modulus,
        )
        # So the axial stress is raised, or lowered, by what gap + rise × radial + share × deviator has of
        # this sign. Only one of the two can happen.
        unconfined = strength.deviator(0.0)
        is_raised = gap > nu * unconfined
        sign, share = choose(is_raised, 1.0, -1.0), choose(is_raised, -nu, 1 - nu)
        flows = (front > 0) & (sign * (gap + share * unconfined) > 0)
        throughout = ~is_raised & (gap + rise * front + share * strength.deviator(front) <= 0)
        edge = _crossing(strength, sign * gap, sign * rise, sign * share, front, flows & ~throughout)
        edge = choose(flows, choose(throughout, front, edge), 0.0)
        weight = choose(is_raised, by_raising, (growth * (1 - nu) - 1) / self.modulus)
        return outer, _Ring(
            edge,
            self._strain(outer, edge),
            outer.constant + weight * gap / growth,
            outer.by_stress + weight * rise / growth,
            outer.by_strength + weight * share,
        )

    @property
    def _yielded(self) -> Strength:
        assert self.peak is not None
        return self.residual or self.peak

    @property
    def _axial_stress(self) -> Values:
        return self.stress if self.out_of_plane is None else self.out_of_plane

    @cached_property
    def _growth(self) -> Values:
        return 1 + flow_factor(self.dilation)


def _crossing(
    strength: Strength, constant: Values, by_stress: Values, by_strength: Values, high: Values, wanted: Flags
) -> Values:
    """The least stress at which constant + by_stress × stress + by_strength × deviator has fallen to 0."""
    known = (strength, constant, by_stress, by_strength)
    return find_root(_towards_crossing, known, 0.0, high, high / 2, wanted)


def _towards_crossing(
    stress: Values, strength: Strength, constant: Values, by_stress: Values, by_strength: Values
) -> tuple[Values, Values]:
    excess = constant + by_stress * stress + by_strength * strength.deviator(stress)
    return excess, stress - excess / (by_stress + by_strength * strength.slope(stress))


def _towards_support(
    pressure: Values, ground: GroundReaction, least: Values, start: Values, compliance: Values
) -> tuple[Values, Values]:
    """Newton's step in the ring's extent, along which the logarithm of the strain is nearly straight."""
    ring, deviator = ground._ring_at(pressure), ground._yielded.deviator(pressure)
    strain, allowed = ground._strain(ring, pressure), start + compliance * (pressure - least)
    rate = ground._growth * (strain - ring.constant - ring.by_stress * pressure) - ring.by_strength * deviator
    excess = np.log(strain / allowed)
    deeper = -excess / (rate / strain + compliance * deviator / allowed)
    return excess, pressure - ground._yielded.ring_drop(pressure, deeper)
