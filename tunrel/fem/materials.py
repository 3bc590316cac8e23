"""The ground's zones as rows for the stress update, and the stress before excavation."""

from dataclasses import dataclass, replace

import numpy as np

from tunrel.arrays import Floats, Ints, Values
from tunrel.errors import InputError
from tunrel.fem import stress_update as column
from tunrel.fem.discretisation import Discretisation
from tunrel.tunnel import GravityStress, HoekBrown, MohrCoulomb, Strength, UniformStress, Zone


def _passive_ratio(angle: Values) -> Values:
    sine = np.sin(np.radians(angle))
    return (1 + sine) / (1 - sine)


def _strength_columns(strength: Strength | None) -> dict[int, Values]:
    if strength is None:
        return {column.KIND: column.ELASTIC, column.TENSION: np.inf}
    if isinstance(strength, HoekBrown):
        return {
            column.KIND: column.HOEK_BROWN,
            column.UCS: strength.ucs,
            column.SLOPE: strength.mb,
            column.S: strength.s,
            column.A: strength.a,
            column.TENSION: strength.s * strength.ucs / strength.mb,
        }
    if not isinstance(strength, MohrCoulomb):
        raise TypeError(f"The solver has no law for {type(strength).__name__}.")
    slope = _passive_ratio(strength.friction)
    ucs = 2 * strength.cohesion * np.sqrt(slope)
    # Without friction there is no apex; a huge finite one keeps blends with the residual strength finite.
    apex = ucs / np.maximum(slope - 1, 1e-12)
    tension = apex if strength.tension is None else np.minimum(strength.tension, apex)
    return {column.KIND: column.MOHR_COULOMB, column.UCS: ucs, column.SLOPE: slope, column.TENSION: tension}


def material_rows(
    count: int, modulus: Values, poisson: Values, strength: Strength | None, dilation: Values
) -> Floats:
    rows = np.zeros((count, column.COLUMNS))
    rows[:, column.SHEAR] = modulus / (2 * (1 + poisson))
    rows[:, column.LAME] = modulus * poisson / ((1 + poisson) * (1 - 2 * poisson))
    rows[:, column.FLOW] = _passive_ratio(dilation)
    for index, value in _strength_columns(strength).items():
        rows[:, index] = value
    return rows


def with_modulus(rows: Floats, modulus: Values) -> Floats:
    """The same rows with another Young's modulus and the same Poisson's ratio."""
    changed = rows.copy()
    changed[:, [column.SHEAR, column.LAME]] *= (modulus / modulus_of(rows))[:, None]
    return changed


def unconfined_strength(rows: Floats) -> Floats:
    """Infinite for elastic ground."""
    strength = rows[:, column.UCS] * rows[:, column.S] ** rows[:, column.A]
    return np.where(rows[:, column.KIND] == column.ELASTIC, np.inf, strength)


def modulus_of(rows: Floats) -> Floats:
    shear, lame = rows[:, column.SHEAR], rows[:, column.LAME]
    return shear * (3 * lame + 2 * shear) / (lame + shear)


@dataclass(frozen=True)
class Ground:
    peak: Floats
    """A row for each integration point."""
    residual: Floats | None
    zone: Ints
    """For each element, as is the unit weight."""
    unit_weight: Floats

    def rows(self, damage: Floats) -> Floats:
        """Each point's material, `damage` of the way from peak to residual strength."""
        if self.residual is None:
            return self.peak
        rows, broken = self.peak.copy(), np.flatnonzero(damage)
        rows[broken] += damage[broken, None] * (self.residual[broken] - rows[broken])
        return rows

    def with_modulus(self, modulus: Values) -> "Ground":
        at_points = np.repeat(np.broadcast_to(modulus, self.zone.shape), 3)
        residual = None if self.residual is None else with_modulus(self.residual, at_points)
        return replace(self, peak=with_modulus(self.peak, at_points), residual=residual)


def ground_of(zones: tuple[Zone, ...]) -> Ground:
    count = len(zones[0].elements)
    if (np.sum([zone.elements for zone in zones], axis=0) != 1).any():
        raise InputError("Every element must be in exactly one zone of the ground.")
    peak, residual = np.empty((2, count, column.COLUMNS))
    number, unit_weight = np.empty(count, np.int64), np.empty(count)
    for index, zone in enumerate(zones):
        for rows, strength in ((peak, zone.peak), (residual, zone.residual or zone.peak)):
            own = material_rows(count, zone.modulus, zone.poisson, strength, zone.dilation)
            np.copyto(rows, own, where=zone.elements[:, None])
        number[zone.elements] = index
        np.copyto(unit_weight, zone.unit_weight, where=zone.elements)
    brittle = not np.array_equal(peak, residual)
    return Ground(
        np.repeat(peak, 3, axis=0), np.repeat(residual, 3, axis=0) if brittle else None, number, unit_weight
    )


def initial_stress(grid: Discretisation, ground: Ground, stress: UniformStress | GravityStress) -> Floats:
    """(xx, yy, zz, xy) at each integration point, tension positive."""
    if isinstance(stress, GravityStress):
        vertical = stress.surcharge + _overburden(grid, ground.unit_weight)
        return -vertical[:, None] * np.array([stress.ratio, 1.0, stress.out_of_plane_ratio, 0.0])
    mean, half = 0.5 * (stress.horizontal + stress.vertical), 0.5 * (stress.horizontal - stress.vertical)
    cos, sin = np.cos(np.radians(2 * stress.angle)), np.sin(np.radians(2 * stress.angle))
    return -np.tile(
        [mean + half * cos, mean - half * cos, stress.out_of_plane, half * sin], (len(grid.weights), 1)
    )


def _overburden(grid: Discretisation, unit_weight: Floats) -> Floats:
    mesh = grid.mesh
    heights, close = mesh.nodes[mesh.triangles, 1], 1e-6 * mesh.equivalent_radius
    if mesh.surface is None:
        raise InputError("Gravity stress needs a mesh with a ground surface.")
    top, pressure = mesh.surface, np.zeros(len(grid.weights))
    for layer in np.unique(mesh.layer):
        own = mesh.layer == layer
        if abs(heights[own].max() - top) > close or np.ptp(unit_weight[own]) > 0:
            raise InputError(
                "Gravity stress needs a level surface and level layers, each of one unit weight."
            )
        bottom = heights[own].min()
        pressure += unit_weight[own][0] * np.clip(top - grid.positions[:, 1], 0, top - bottom)
        top = bottom
    return pressure
