"""Hooke's law, which is also the trial step of every plastic one."""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats, Ints, Values
from tunrel.fem.compiled import compiled
from tunrel.fem.laws.law import LAME, SHEAR, Law

SHEAR_MODULI, LAME_MODULI = (
    np.diag([2.0, 2.0, 2.0, 1.0]),
    np.outer([1.0, 1.0, 1.0, 0.0], [1.0, 1.0, 1.0, 0.0]),
)
"""The elastic moduli are the sum of these, each times its constant."""


@compiled
def trial_stress(rows: Floats, before: Floats, strain: Floats, p: int) -> tuple[float, float, float, float]:
    g, pressure = rows[p, SHEAR], rows[p, LAME] * (strain[p, 0] + strain[p, 1] + strain[p, 2])
    return (
        before[p, 0] + pressure + 2.0 * g * strain[p, 0],
        before[p, 1] + pressure + 2.0 * g * strain[p, 1],
        before[p, 2] + pressure + 2.0 * g * strain[p, 2],
        before[p, 3] + g * strain[p, 3],
    )


@compiled
def fill_moduli(rows: Floats, tangent: Floats, p: int) -> None:
    for i in range(4):
        for j in range(4):
            tangent[p, i, j] = rows[p, SHEAR] * SHEAR_MODULI[i, j] + rows[p, LAME] * LAME_MODULI[i, j]


@compiled
def shed_shear(rows: Floats, before: Floats, strain: Floats, points: Ints, after: Floats) -> Floats:
    """The size of the stress that plastic flow removed in an increment; exactly 0 where there was none."""
    shed = np.zeros(len(before))
    for p in points:
        xx, yy, zz, xy = trial_stress(rows, before, strain, p)
        scale = abs(before[p, 0]) + abs(before[p, 1]) + abs(zz - before[p, 2]) + abs(xy - before[p, 3])
        xx, yy, zz, xy = xx - after[p, 0], yy - after[p, 1], zz - after[p, 2], xy - after[p, 3]
        size = np.sqrt(0.5 * (xx * xx + yy * yy + zz * zz) + xy * xy)
        if size > 1e-9 * scale:
            shed[p] = size
    return shed


@compiled
def blend_moduli(
    rows: Floats, before: Floats, strain: Floats, points: Ints, after: Floats, doubt: float, tangent: Floats
) -> None:
    """Move each yielded point's tangent towards the elastic one, the more the less stress it has shed."""
    shed = shed_shear(rows, before, strain, points, after)
    for p in points:
        if shed[p] > 0:
            share = (doubt / (doubt + shed[p])) ** 2
            for i in range(4):
                for j in range(4):
                    elastic = rows[p, SHEAR] * SHEAR_MODULI[i, j] + rows[p, LAME] * LAME_MODULI[i, j]
                    tangent[p, i, j] += share * (elastic - tangent[p, i, j])


@dataclass(frozen=True)
class Elastic(Law):
    def columns(self) -> list[Values]:
        return []

    @staticmethod
    @compiled
    def update(
        rows: Floats, before: Floats, strain: Floats, points: Ints, after: Floats, tangent: Floats
    ) -> None:
        for p in points:
            after[p, 0], after[p, 1], after[p, 2], after[p, 3] = trial_stress(rows, before, strain, p)
            if len(tangent):
                fill_moduli(rows, tangent, p)

    @staticmethod
    def mobilisation(rows: Floats, stress: Floats, points: Ints) -> Floats:
        return np.zeros(len(points))

    @staticmethod
    def strength(rows: Floats, confinement: Floats) -> Floats:
        return np.full(len(rows), np.inf)

    def closed_form(self) -> None:
        return None
