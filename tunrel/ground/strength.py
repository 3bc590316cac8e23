"""The strength of one uniform ground, and the stress in a yielded ring of it. Stresses are in MPa.

In such a ring, equilibrium reads d(radial stress)/d(ln r) = `deviator(radial stress)`. `ring_extent` and
`ring_drop` are its integral, one the inverse of the other. A depth is ln(outer radius / r).

Any number may be an array, with a value for each realisation. Powers are `float_power`, since `**` rounds
a number and an array differently.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tunrel.arrays import Values, choose
from tunrel.ranges import require_between, require_positive

STEEPEST_ANGLE = 89.0

# Gauss's rule on (0, 1), crowded towards the wall, where Hoek-Brown strength may start from nothing.
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(16)
_DEPTHS, _WEIGHTS = 1 - (_GAUSS_POINTS + 1) ** 2 / 4, _GAUSS_WEIGHTS * (_GAUSS_POINTS + 1) / 2
_FADED = 32.0  # exp(−this) is lost in rounding


def flow_factor(angle: Values) -> Values:
    """(1 + sin)/(1 − sin) of a friction or dilation angle in degrees."""
    sine = np.sin(np.radians(angle))
    return (1 + sine) / (1 - sine)


@dataclass(frozen=True)
class MohrCoulombStrength:
    cohesion: Values
    friction: Values

    def __post_init__(self) -> None:
        require_between("Mohr-Coulomb ground", 0, math.inf, cohesion=self.cohesion)
        require_between("Mohr-Coulomb ground", 0, STEEPEST_ANGLE, friction=self.friction)

    def deviator(self, confinement: Values) -> Values:
        """σ1 − σ3 at yield."""
        return self._slope * confinement + self._unconfined

    def slope(self, confinement: Values) -> Values:
        """Of `deviator`."""
        return self._slope

    def ring_extent(self, inner: Values, outer: Values) -> Values:
        """ln(outer radius / inner radius) between two radial stresses. Infinite if no ring can join them."""
        frictionless = (outer - inner) / self.deviator(inner)
        return choose(self._slope > 0, np.log1p(self._slope * frictionless) / self._slope, frictionless)

    def ring_drop(self, outer: Values, depth: Values) -> Values:
        """How far the radial stress has fallen at a depth."""
        return self.deviator(outer) * _faded_length(self._slope, depth)

    def faded_strength(self, inner: Values, outer: Values, extent: Values, fading: Values) -> Values:
        """The integral of deviator × exp(−fading × depth) through a ring."""
        return self.deviator(outer) * _faded_length(self._slope + fading, extent)

    @cached_property
    def _slope(self) -> Values:
        return flow_factor(self.friction) - 1

    @cached_property
    def _unconfined(self) -> Values:
        return 2 * self.cohesion * np.sqrt(flow_factor(self.friction))


def _faded_length(fading: Values, length: Values) -> Values:
    """The integral of exp(−fading × x) from 0 to `length`."""
    return choose(fading > 0, -np.expm1(-fading * length) / fading, length)


@dataclass(frozen=True)
class HoekBrownStrength:
    ucs: Values
    mb: Values
    s: Values
    a: Values

    def __post_init__(self) -> None:
        require_positive("Hoek-Brown ground", ucs=self.ucs, mb=self.mb, a=self.a, **{"1 - a": 1 - self.a})
        require_between("Hoek-Brown ground", 0, math.inf, s=self.s)

    def deviator(self, confinement: Values) -> Values:
        """σ1 − σ3 at yield."""
        return self.ucs * np.float_power(self._scaled(confinement), self.a)

    def slope(self, confinement: Values) -> Values:
        """Of `deviator`."""
        return self.a * self.mb * np.float_power(self._scaled(confinement), self.a - 1)

    def ring_extent(self, inner: Values, outer: Values) -> Values:
        """ln(outer radius / inner radius) between two radial stresses."""
        power = 1 - self.a
        rise = np.float_power(self._scaled(outer), power) - np.float_power(self._scaled(inner), power)
        return rise / (power * self.mb)

    def ring_drop(self, outer: Values, depth: Values) -> Values:
        """How far the radial stress has fallen at a depth. NaN beyond the tensile strength."""
        power, start = 1 - self.a, self._scaled(outer)
        rate = power * self.mb / np.float_power(start, power)
        return np.expm1(np.log1p(-rate * depth) / power) * (-start * self.ucs / self.mb)

    def faded_strength(self, inner: Values, outer: Values, extent: Values, fading: Values) -> Values:
        """The integral of deviator × exp(−fading × depth) through a ring.

        It is taken by parts, since the radial stress is smoother than the deviator.
        """
        reach = np.minimum(extent, _FADED / fading)
        depths = np.multiply.outer(_DEPTHS, reach)
        terms = (_WEIGHTS * (self.ring_drop(outer, depths) * np.exp(-fading * depths)).T).T
        while len(terms) > 1:  # `sum` would add in an order that depends on the number of realisations.
            terms = terms[::2] + terms[1::2]
        return np.exp(-fading * extent) * (outer - inner) + fading * reach * terms[0]

    def _scaled(self, confinement: Values) -> Values:
        return self.mb * confinement / self.ucs + self.s


Strength = MohrCoulombStrength | HoekBrownStrength
