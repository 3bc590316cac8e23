"""A circular tunnel in elastic ground under equal stresses, with a full ring of bonded elastic bolts.

The bolts are smeared: they strain with the ground, and add a radial stiffness that thins out as 1/r. With u
the outward displacement since installation, F the radial tension of ground and bolts per radian, k the bolts'
EA per radian and metre of tunnel, λ Lamé's constant and M = λ + 2G:

    du/dr = (F − λ u) / (M r + k)        dF/dr = λ du/dr + M u / r

Beyond the tips the ground is a plain cavity, so F = −2 G u there. Real bolts shed their force over a short
length at a free end; smeared ones keep it to both ends, as if plated.
"""

from dataclasses import dataclass

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import SolveError


@dataclass(frozen=True)
class BoltedRing:
    displacement: float
    """Of the wall, inward, in m, with what came before the bolts."""
    distance: Floats
    """Along a bolt from the wall, in m."""
    force: Floats
    """Tension in one bolt, in MN."""


def bolted_ring(
    *,
    radius: float,
    stress: float,
    modulus: float,
    poisson: float,
    length: float,
    spacing: float,
    row_spacing: float,
    axial_stiffness: float,
    relaxation: float,
) -> BoltedRing:
    """Bolts of EA `axial_stiffness` (MN) go in once the share `relaxation` of the stress is released."""
    from scipy.integrate import solve_ivp

    shear = modulus / (2 * (1 + poisson))
    lame = 2 * shear * poisson / (1 - 2 * poisson)
    constrained, bolts = lame + 2 * shear, axial_stiffness * radius / (spacing * row_spacing)

    def slopes(r: Floats, state: Floats) -> Floats:
        strain = (state[1] - lame * state[0]) / (constrained * r + bolts)
        return np.array([strain, lame * strain + constrained * state[0] / r])

    # The problem is linear: march in from a unit displacement at the tips, then scale to the wall's load.
    tip, distance = radius + length, np.linspace(0, length, 101)
    march = solve_ivp(slopes, (tip, radius), [1.0, -2 * shear], dense_output=True, rtol=1e-10, atol=1e-12)
    if not march.success:
        raise SolveError(f"The bolted ring could not be integrated: {march.message}")
    state = march.sol(radius + distance)
    state *= (1 - relaxation) * stress * radius / state[1, 0]
    before = relaxation * stress * radius / (2 * shear)
    force = axial_stiffness * slopes(radius + distance, state)[0]
    return BoltedRing(float(before - state[0, 0]), distance, force)
