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
def _major_limit(material: Floats, s3: float) -> float:
    return s3 + material[UCS] * max(material[MB] * s3 / material[UCS] + material[S], 0.0) ** material[A]


@compiled
def _is_sheared(material: Floats, s1: float, s3: float) -> bool:
    # Most points are far from yield, and a lower bound on the power shows that cheaply.
    base, excess = material[MB] * s3 / material[UCS] + material[S], material[A] - 0.5
    if (
        excess >= 0.0
        and base > 0.0
        and s1 - s3 < material[UCS] * np.sqrt(base) * (1 + excess * (1 - 1 / base))
    ):
        return False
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
        lower = w ** (power - 1.0)
        gradient = power * lower
        step = (k * lower * w + w - d) / (k * gradient + 1.0)
        w -= step
        if abs(step) <= 1e-7 * w:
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
    solid_penalty = 0.02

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
