"""The generalised Hoek-Brown criterion, Y = s3 + ucs (mb s3/ucs + s)^a."""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats, Ints, Values
from tunrel.fem.compiled import compiled
from tunrel.fem.laws.law import Law
from tunrel.fem.laws.principal import UCS, mobilised, return_stress
from tunrel.ground.strength import HoekBrownStrength

MB, S, A = range(UCS + 1, UCS + 4)


@compiled
def _power(base: float, exponent: float) -> float:
    """Quicker than `**`, and as good but for the last digit or two."""
    return np.exp(exponent * np.log(base))


@compiled
def _major_limit(material: Floats, s3: float) -> float:
    return s3 + material[UCS] * _power(max(material[MB] * s3 / material[UCS] + material[S], 0.0), material[A])


@compiled
def _is_sheared(material: Floats, s1: float, s3: float) -> bool:
    # Most points are far from the surface, and bounds on the power show that cheaply.
    base, excess = material[MB] * s3 / material[UCS] + material[S], material[A] - 0.5
    if excess >= 0.0 and base > 0.0:
        root = material[UCS] * np.sqrt(base)
        if (s1 - s3) * base < root * (base + excess * (base - 1)):
            return False
        if s1 - s3 > root * (1 + excess * (base - 1)):
            return True
    return s1 > _major_limit(material, s3)


@compiled
def _meet_surface(material: Floats, slope: float, c: float) -> tuple[float, float]:
    ucs, m = material[UCS], material[MB]
    # In w = (mb s3/ucs + s)^a the equation is k w^(1/a) + w = d: convex, and smooth at the apex.
    power, k = 1.0 / material[A], (1.0 + slope) / m
    d = c / ucs + k * material[S]
    if d <= 0.0:
        return -np.inf, 0.0
    w = 2.0 * d / (1.0 + np.sqrt(1.0 + 4.0 * k * d))
    gradient = 0.0
    for _ in range(50):
        # The power is near 2, so the parabola that touches the equation at w is very nearly the equation.
        gradient = power * _power(w, power - 1.0)
        miss, rise = (k * gradient * material[A] + 1.0) * w - d, (k * gradient + 1.0) * w
        bend = k * gradient * (power - 1.0) * w
        share = 2.0 * miss / (rise + np.sqrt(max(rise * rise - 2.0 * bend * miss, 0.25 * rise * rise)))
        near = abs(share) <= 0.03
        if near:  # Two more terms of the series then leave under 1e-10.
            rest = bend * (2.0 - power) * share**3 * (1 / 6 + (3.0 - power) * share / 24)
            share += rest / (rise - bend * share)
            gradient *= 1.0 - (power - 1.0) * share * (1.0 + 0.5 * (2.0 - power) * share)
        w *= 1.0 - share
        if near:
            break
    return ((d - w) / k - material[S]) * ucs / m, gradient / (gradient + m)


@dataclass(frozen=True)
class HoekBrown(Law):
    ucs: Values
    mb: Values
    s: Values
    a: Values

    # Its strength rises steeply from a free wall: that needs smaller elements, and holds even broken rock.
    wall_elements, fewest_wall_elements, widest_yield, needs_cohesion = 56, 32, 6.0, False
    round_mesh, solid_penalty = (88, 1.8), 0.02

    def columns(self) -> list[Values]:
        return [self.s * self.ucs / self.mb, self.ucs, self.mb, self.s, self.a]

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
        ucs, mb, s, a = rows[:, UCS : A + 1].T
        return confinement + ucs * (mb * confinement / ucs + s) ** a

    def closed_form(self) -> HoekBrownStrength:
        return HoekBrownStrength(self.ucs, self.mb, self.s, self.a)
