"""Forces in a thin circular lining in unbounded elastic ground, per metre of tunnel (MPa, m, MN)."""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Values
from tunrel.support.lining import Lining


def einstein_schwartz(
    angle: Values,
    lining: Lining,
    *,
    radius: float,
    horizontal: float,
    vertical: float,
    modulus: float,
    poisson: float,
    slip: bool = False,
) -> tuple[Values, Values]:
    """Thrust and moment in a lining placed before any stress is released (Einstein and Schwartz 1979).

    `angle` is in degrees from the sidewall. The moment is positive when it stretches the inner face.
    """
    ground, rest = modulus / (1 - poisson**2), 1 - poisson
    c = ground * radius / lining.axial_stiffness
    f = ground * radius**3 / lining.bending_stiffness
    a0 = c * f * rest / (c + f + c * f * rest)
    if slip:
        a2 = (f + 6) * rest / (2 * f * rest + 6 * (5 - 6 * poisson))
        thrust_factor = moment_factor = 1 - 2 * a2
    else:
        beta = ((6 + f) * c * rest + 2 * f * poisson) / (3 * f + 3 * c + 2 * c * f * rest)
        b2 = c * rest / (2 * (c * rest + 4 * poisson - 6 * beta - 3 * beta * c * rest))
        thrust_factor, moment_factor = 1 + 2 * beta * b2, (1 - 2 * beta * b2 + 2 * b2) / 2
    uneven = (vertical - horizontal) / 2 * np.cos(np.radians(2 * angle))
    thrust = radius * ((vertical + horizontal) / 2 * (1 - a0) + uneven * thrust_factor)
    return thrust, -(radius**2) * uneven * moment_factor


@dataclass(frozen=True)
class OvalingForces:
    """The greatest magnitudes round the ring. They lie on its diagonals."""

    no_slip_thrust: float
    full_slip_thrust: float
    full_slip_moment: float


def wang_ovaling(
    lining: Lining, *, radius: float, shear_strain: float, modulus: float, poisson: float
) -> OvalingForces:
    """The forces that a free-field shear strain adds to a lining (Wang 1993)."""
    shear_modulus, squeeze = modulus / (2 * (1 + poisson)), 1 - 2 * poisson
    flexibility = shear_modulus * radius**3 / (3 * lining.bending_stiffness)
    # Wang's compressibility ratio times 1 − 2ν, which stays finite in undrained ground.
    compressibility = 2 * shear_modulus * radius / lining.axial_stiffness
    k1 = 12 * (1 - poisson) / (2 * flexibility + 5 - 6 * poisson)
    k2 = 1 + (flexibility * (squeeze - compressibility) - squeeze**2 / 2 + 2) / (
        flexibility * (2 + squeeze + compressibility)
        + compressibility * (2.5 - 3 * poisson)
        + 6
        - 8 * poisson
    )
    load = shear_modulus * abs(shear_strain) * radius
    return OvalingForces(k2 * load, k1 * load / 3, k1 * load * radius / 3)
