"""Unlined openings in unbounded elastic ground, in plane strain.

Stresses (MPa) are totals, positive in compression. Displacements (m) are those that the excavation causes.
Angles are in degrees, anticlockwise from the right-hand sidewall.
"""

import numpy as np

from tunrel.arrays import Values


def kirsch_stress(
    distance: Values, angle: Values, *, radius: float, horizontal: float, vertical: float
) -> tuple[Values, Values, Values]:
    """Radial, hoop and shear stress at a distance from a circular opening's centre (Kirsch 1898)."""
    mean, half_difference = (horizontal + vertical) / 2, (horizontal - vertical) / 2
    near, twice = (radius / distance) ** 2, np.radians(2 * angle)
    radial = mean * (1 - near) + half_difference * (1 - 4 * near + 3 * near**2) * np.cos(twice)
    hoop = mean * (1 + near) - half_difference * (1 + 3 * near**2) * np.cos(twice)
    return radial, hoop, -half_difference * (1 + 2 * near - 3 * near**2) * np.sin(twice)


def kirsch_displacement(
    distance: Values,
    angle: Values,
    *,
    radius: float,
    horizontal: float,
    vertical: float,
    modulus: float,
    poisson: float,
) -> tuple[Values, Values]:
    """Inward and anticlockwise displacement at a distance from a circular opening's centre (Kirsch 1898)."""
    mean, half_difference = (horizontal + vertical) / 2, (horizontal - vertical) / 2
    near, twice = (radius / distance) ** 2, np.radians(2 * angle)
    scale = near * distance * (1 + poisson) / modulus
    inward = scale * (mean + half_difference * (4 * (1 - poisson) - near) * np.cos(twice))
    return inward, scale * half_difference * (2 * (1 - 2 * poisson) + near) * np.sin(twice)


def inglis_wall_stress(
    angle: Values, *, half_width: float, half_height: float, horizontal: float, vertical: float
) -> Values:
    """Hoop stress at the point (half_width cos angle, half_height sin angle) of an ellipse (Inglis 1913)."""
    a, b, cosine = half_width, half_height, np.cos(np.radians(2 * angle))
    uneven = (vertical - horizontal) * ((a + b) ** 2 * cosine - (a**2 - b**2))
    return (2 * a * b * (horizontal + vertical) + uneven) / (a**2 + b**2 - (a**2 - b**2) * cosine)


def inglis_wall_displacement(
    angle: Values,
    *,
    half_width: float,
    half_height: float,
    horizontal: float,
    vertical: float,
    modulus: float,
    poisson: float,
) -> tuple[Values, Values]:
    """The x and y displacement of the point (half_width cos angle, half_height sin angle) of an ellipse."""
    own, cross = 2 * (1 - poisson**2) / modulus, (1 + poisson) * (1 - 2 * poisson) / modulus
    sidewall = own * half_height * horizontal - cross * half_width * vertical
    crown = own * half_width * vertical - cross * half_height * horizontal
    return -sidewall * np.cos(np.radians(angle)), -crown * np.sin(np.radians(angle))
