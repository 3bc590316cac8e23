"""The ground reaction curve of a circular tunnel under equal in-plane stresses.

Plane strain and small strain, with a constant dilation angle. Strength is perfectly plastic, or drops at once
to its residual. Compression and inward displacement are positive; units are MPa, m and degrees.

With K the dilation's flow factor, compatibility in the yielded ring is du/dr + K u/r = f, where f holds the
elastic strains and the out-of-plane plastic strain. The stresses there are known in closed form, so the
wall's displacement is one integral, taken over ln r by Gauss's rule.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from tunrel.arrays import Floats, Values
from tunrel.errors import InputError
from tunrel.ground.strength import STEEPEST_ANGLE, Strength, flow_factor
from tunrel.ranges import require_between, require_poisson, require_positive

_OWNER = "The ground reaction curve"
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_GREATEST_EXPONENT = 600.0  # exp() overflows soon after; such ground has long since closed the tunnel


def find_pressure(function: Callable[[float], Values], low: float, high: float) -> float:
    """The root between two pressures, to rounding error so that results stay smooth in their inputs."""
    from scipy.optimize import brentq

    return brentq(function, low, high, xtol=1e-15 * high, maxiter=500)


@dataclass(frozen=True)
class GroundReaction:
    radius: float
    stress: float
    modulus: float
    poisson: float
    peak: Strength | None = None
    """None for elastic ground."""
    residual: Strength | None = None
    """None for perfect plasticity."""
    dilation: float = 0.0
    out_of_plane: float | None = None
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
        least, greatest = min(radial, axial), max(2 * self.stress - radial, axial)
        if greatest - least > peak.deviator(least) + 1e-9 * self.stress:
            raise InputError(
                f"The out-of-plane stress of {axial:g} MPa makes this ground yield before the in-plane "
                f"stress of {self.stress:g} MPa does, which the ground reaction curve cannot follow. Leave "
                "out the out-of-plane stress, or use the finite-element model."
            )
        if (
            self.residual
            and radial > 0
            and self.residual.deviator(radial) > peak.deviator(radial) * (1 + 1e-9)
        ):
            raise InputError("The ground's residual strength is above its peak strength. Lower the residual.")

    @cached_property
    def critical_pressure(self) -> float:
        """The wall pressure below which the ground yields. It is 0 if the ground never does."""
        peak = self.peak
        if peak is None or peak.deviator(0.0) >= 2 * self.stress:
            return 0.0
        return find_pressure(lambda p: peak.deviator(p) - 2 * (self.stress - p), 0, self.stress)

    def plastic_radius(self, pressure: float = 0.0) -> float:
        """The tunnel's radius while the ground is elastic; infinite if it cannot stand at this pressure."""
        extent = self._extent(pressure)
        return self.radius * math.exp(extent) if extent < _GREATEST_EXPONENT else math.inf

    def displacement(self, pressure: float = 0.0) -> float:
        """The wall's displacement; infinite if the ground cannot stand at this pressure."""
        extent, growth = self._extent(pressure), 1 + self._flow_factor
        if growth * extent >= _GREATEST_EXPONENT:
            return math.inf
        at_front = (self.stress - max(pressure, self.critical_pressure)) * (1 + self.poisson) / self.modulus
        strain = at_front * math.exp(growth * extent)
        if extent > 0:
            kink = self._yielded.ring_extent(pressure, max(pressure, self._axial_yield_stress))
            for start, end in pairwise(sorted({0.0, kink, extent})):
                at = start + (end - start) * (_POINTS + 1) / 2
                source = self._strain_source(self._yielded.ring_stress(pressure, at))
                strain -= (end - start) / 2 * float(_WEIGHTS @ (np.exp(growth * at) * source))
        return self.radius * strain

    def curve(self, points: int = 60, least: float = 0.0) -> tuple[Floats, Floats]:
        """Pressures falling from the in-situ stress, and their displacements, as far as the ground stands."""
        pressure = self.stress - (self.stress - least) * (1 - np.linspace(1, 0, points) ** 2)
        displacement = np.array([self.displacement(p) for p in pressure])
        stands = np.isfinite(displacement)
        return pressure[stands], displacement[stands]

    def _extent(self, pressure: float) -> float:
        """ln(plastic radius / radius)."""
        require_between(_OWNER, 0, self.stress, pressure=pressure)
        if pressure >= self.critical_pressure:
            return 0.0
        return self._yielded.ring_extent(pressure, self.critical_pressure)

    @property
    def _yielded(self) -> Strength:
        assert self.peak is not None
        return self.residual or self.peak

    @property
    def _axial_stress(self) -> float:
        return self.stress if self.out_of_plane is None else self.out_of_plane

    @cached_property
    def _flow_factor(self) -> float:
        return float(flow_factor(self.dilation))

    def _elastic_axial(self, radial: Values, hoop: Values) -> Values:
        return self._axial_stress + self.poisson * (radial + hoop - 2 * self.stress)

    @cached_property
    def _raised_at_front(self) -> float:
        """A brittle drop can leave the axial stress below the radial. The flow that mends it is permanent."""
        radial = self.critical_pressure
        return max(0.0, float(radial - self._elastic_axial(radial, radial + self._yielded.deviator(radial))))

    def _ring_stresses(self, radial: Values) -> tuple[Values, Values, Values]:
        """The hoop stress, how far flow has raised the axial stress, and the latter's excess over hoop."""
        hoop = radial + self._yielded.deviator(radial)
        axial = self._elastic_axial(radial, hoop)
        raised = np.maximum(radial - axial, self._raised_at_front)
        return hoop, raised, axial + raised - hoop

    @cached_property
    def _axial_yield_stress(self) -> float:
        """The radial stress below which the axial stress has met the hoop stress, and yields with it."""

        def excess(radial: float) -> Values:
            return self._ring_stresses(radial)[2]

        if excess(0.0) <= 0:
            return 0.0
        if excess(self.critical_pressure) >= 0:
            return self.critical_pressure
        return find_pressure(excess, 0, self.critical_pressure)

    def _strain_source(self, radial: Values) -> Values:
        """The f of du/dr + K u/r = f."""
        hoop, raised, excess = self._ring_stresses(radial)
        lowered = np.maximum(excess, 0)
        d_radial, d_hoop = radial - self.stress, hoop - self.stress
        d_axial = self.poisson * (d_radial + d_hoop) + raised - lowered
        along_radius = d_radial - self.poisson * (d_hoop + d_axial) + raised
        along_hoop = d_hoop - self.poisson * (d_radial + d_axial) - lowered
        return (along_radius + self._flow_factor * along_hoop) / self.modulus
