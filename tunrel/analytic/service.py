"""Convergence-confinement after excavation: a final lining takes over, and the tunnel is filled."""

from dataclasses import replace
from typing import Any

import numpy as np

from tunrel.analytic.confinement import Equilibrium, equilibrium, ring_stiffness
from tunrel.analytic.ground_reaction import GroundReaction, both_branches
from tunrel.arrays import Flags, Values
from tunrel.support.lining import Lining

FILLING_YIELD = (
    "The internal pressure cracks or yields the ground at the wall, which this model takes as elastic while "
    'it is filled. The lining then takes more tension than is given. Use model = "fem".'
)


def relined(ground: GroundReaction, first: Equilibrium, lining: Lining, staying: Values) -> Equilibrium:
    """With the first lining gone, the ground goes on down its curve to meet the second."""
    return equilibrium(
        ground, lining, "displacement", np.where(first.collapsed, 0.0, first.displacement), staying
    )


@both_branches
def filled(ground: GroundReaction, empty: Equilibrium, lining: Lining, pressure: Values) -> Equilibrium:
    """The lining and the ground share the pressure by their stiffness. The ground is reloaded elastically."""
    of_lining, of_ground = (
        ring_stiffness(lining, ground.radius),
        ground.modulus / (1 + ground.poisson) / ground.radius,
    )
    opening = pressure / (of_lining + of_ground)
    thrust: Any = empty.thrust - of_lining * opening * ground.radius
    parts = lining.check(thrust, 0 * thrust, 0 * thrust, 1 / ground.radius)
    return replace(
        empty,
        pressure=empty.pressure + of_ground * opening,
        displacement=empty.displacement - opening,
        after_support=empty.after_support - opening,
        thrust=thrust,
        parts={
            name: replace(now, fos=np.minimum(now.fos, empty.parts[name].fos)) for name, now in parts.items()
        },
    )


@both_branches
def yields_when_filled(ground: GroundReaction, empty: Values, full: Values) -> Flags:
    """From the pressures on the wall. The hoop stress falls by as much as the radial one rises."""
    if ground.peak is None:
        return False
    has_yielded, weakest = empty < ground.critical_pressure, ground.residual or ground.peak
    hoop = np.where(has_yielded, empty + weakest.deviator(empty), 2 * ground.stress - empty) - (full - empty)
    least = np.maximum(hoop, 0.0)
    return (hoop < 0) | (
        full - hoop > np.where(has_yielded, weakest.deviator(least), ground.peak.deviator(least))
    )
