"""The thrust-moment capacity of a cracked, reinforced strip one metre wide (EN 1992-1-1:2004, clause 6.1)."""

import numpy as np

from tunrel.arrays import Floats, Values, choose

# Depths of the neutral axis, in thicknesses: crowded near the compressed face, then out to infinity.
_AXIS = np.concatenate([[1e-12], np.linspace(0, 1, 161)[1:] ** 2, 1 / np.linspace(1, 1e-12, 17)[1:]])


def interaction_curve(
    *,
    thickness: Values,
    strength: Values,
    concrete_factor: Values,
    inner_area: Values,
    outer_area: Values,
    cover: Values,
    steel_strength: Values,
    steel_modulus: Values,
) -> Floats:
    """Thrust and moment (2, points), from pure tension through positive moments and back to the start.

    The concrete's strains go by its characteristic `strength`, and its stresses by that over
    `concrete_factor`. Arrays give a curve for each realisation, along a last axis.
    """
    peak, ultimate, exponent = _concrete_curve(strength)
    strength = strength / concrete_factor
    given = (thickness, strength, inner_area, outer_area, cover, steel_strength, steel_modulus)
    depths = _AXIS.reshape(-1, *[1] * np.broadcast(*given).ndim)
    axis, compressed = thickness * depths, thickness * np.minimum(depths, 1)
    # Strain is `peak` at this depth: the face crushes, or a wholly compressed section turns about it.
    plateau = (1 - peak / ultimate) * compressed
    rising = compressed - plateau

    # The concrete is a block at full strength, less what the parabola lacks below the plateau.
    block = strength * compressed
    lack = strength * rising * np.float_power(rising / (axis - plateau), exponent) / (exponent + 1)
    lack_depth = plateau + rising * (exponent + 1) / (exponent + 2)
    thrust = block - lack
    moment = block * (thickness - compressed) / 2 - lack * (thickness / 2 - lack_depth)

    def bar_stress(depth: Values) -> Floats:
        strain = peak * (axis - depth) / (axis - plateau)
        displaced = strength * (1 - np.float_power(1 - (strain / peak).clip(0, 1), exponent))
        return (steel_modulus * strain).clip(-steel_strength, steel_strength) - displaced

    near, far = bar_stress(cover), bar_stress(thickness - cover)

    def branch(near_area: Values, far_area: Values, sign: int) -> Floats:
        near_force, far_force = near_area * near, far_area * far
        couple = (near_force - far_force) * (thickness / 2 - cover)
        return np.array([thrust + near_force + far_force, sign * (moment + couple)])

    return np.hstack([branch(outer_area, inner_area, 1), branch(inner_area, outer_area, -1)[:, -2::-1]])


def ray_utilisation(curve: Floats, thrust: Floats, moment: Floats) -> Floats:
    """Load over capacity along the ray from the origin to a closed curve that runs clockwise round it.

    A load between two neighbouring corners A and B is αA + βB, and uses α + β.
    """
    bearing = np.arctan2(curve[1], curve[0])
    turned = (bearing[0] - bearing[:-1]) % (2 * np.pi)
    wanted = (bearing[0] - np.arctan2(moment, thrust)) % (2 * np.pi)
    if curve.ndim == 2:
        corner, own = np.searchsorted(turned, wanted, side="right") - 1, []
    else:  # Each load has a curve of its own.
        corner, own = (turned <= wanted).sum(axis=0) - 1, [np.arange(curve.shape[2])]
    (n0, m0), (n1, m1) = curve[:, corner, *own], curve[:, corner + 1, *own]
    return (thrust * (m1 - m0) - moment * (n1 - n0)) / (n0 * m1 - m0 * n1)


def _concrete_curve(strength: Values) -> tuple[Values, Values, Values]:
    """The parabola-rectangle's peak strain, ultimate strain and exponent (table 3.1, up to 90 MPa)."""
    shortfall, is_normal = np.float_power(np.maximum(90 - strength, 0) / 40, 4), strength <= 50
    # The table's fits miss their own end values by a rounding, which would leave steps.
    peak = np.minimum(0.002 + 0.000085 * np.float_power(np.maximum(strength - 50, 0), 0.53), 0.0026)
    return (
        peak,
        choose(is_normal, 0.0035, 0.0026 + 0.0009 * shortfall),
        choose(is_normal, 2.0, 1.4 + 0.6 * shortfall),
    )
