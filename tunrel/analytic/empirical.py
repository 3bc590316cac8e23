"""Quick estimates of tunnel strain, on numbers or arrays.

Strain is wall displacement over radius, as a fraction. Stresses and moduli are in MPa, lengths in m.
"""

import math

import numpy as np

from tunrel.arrays import Values
from tunrel.errors import CollapseError
from tunrel.ground.q_system import check_q
from tunrel.ground.ranges import warn, warn_outside
from tunrel.ground.strength import STEEPEST_ANGLE, flow_factor
from tunrel.label import Label
from tunrel.ranges import require_between, require_poisson, require_positive

_SQUEEZING = "the squeezing curve of Hoek and Marinos (2000)"

UNITS = {"strain": "", "critical_strain": ""}
"""Of the responses that finite elements do not give too."""
LABELS = {"strain": Label("tunnel strain", "ε"), "critical_strain": Label("critical strain", "ε_cr")}


def barton_strain(q: Values, vertical_stress: Values, ucs: Values, span: Values) -> Values:
    """The crown's displacement, span/(100 Q)·√(σv/UCS), over half the span (Barton 2002)."""
    require_positive("Barton's strain", q=q, vertical_stress=vertical_stress, ucs=ucs, span=span)
    check_q(q)
    if np.any(q < 0.1):
        warn("Q is below 0.1, where Barton's strain is typically ten or more times what has been measured.")
    return span / (100 * q) * np.sqrt(vertical_stress / ucs) / (span / 2)


def hoek_marinos_strength(ucs: Values, mi: Values, gsi: Values) -> Values:
    """The strength of undisturbed rock to which `hoek_marinos_strain` was fitted (Hoek and Marinos 2000).

    In weak rock it is a half to two thirds of the global strength of 2002.
    """
    for name, value, low, high in (("UCS", ucs, 1, 30), ("mi", mi, 5, 12), ("GSI", gsi, 10, 35)):
        warn_outside(name, np.round(value, 9), low, high, _SQUEEZING)
    return 0.0034 * mi**0.8 * ucs * (1.029 + 0.025 * np.exp(-0.1 * mi)) ** gsi


def hoek_marinos_strain(rock_mass_strength: Values, stress: Values, support_pressure: Values = 0.0) -> Values:
    """A fit to closed-form analyses of circular tunnels in weak rock (Hoek and Marinos 2000)."""
    owner = "The Hoek-Marinos fit"
    require_positive(owner, rock_mass_strength=rock_mass_strength, stress=stress)
    support, strength = support_pressure / stress, rock_mass_strength / stress
    # Beyond 0.8 the fitted strain is negative. Beyond 0.5 it falls ever further below the closed forms'.
    require_between(owner, 0, 0.8, **{"ratio of support pressure to stress": support})
    warn_outside("The support pressure over the stress", support, 0, 0.5, _SQUEEZING)
    warn_outside("The rock mass's strength over the stress", strength, 0, 1, _SQUEEZING)
    warn_outside("The stress in MPa", stress, 2, 20, _SQUEEZING)
    return (0.002 - 0.0025 * support) * strength ** (2.4 * support - 2)


def duncan_fama_strain(
    cohesion: Values,
    friction: Values,
    modulus: Values,
    poisson: Values,
    stress: Values,
    support_pressure: Values = 0.0,
) -> Values:
    """A circular tunnel in Mohr-Coulomb ground that yields with no change of volume (Duncan Fama 1993)."""
    owner = "Duncan Fama's strain"
    require_positive(owner, friction=friction, modulus=modulus, stress=stress)
    require_between(owner, 0, STEEPEST_ANGLE, friction=friction)
    require_between(owner, 0, math.inf, cohesion=cohesion)
    require_between(owner, 0, 1, **{"ratio of support pressure to stress": support_pressure / stress})
    require_poisson(owner, poisson)
    k = flow_factor(friction)
    strength = 2 * cohesion * np.sqrt(k)
    at_front = np.maximum((2 * stress - strength) / (1 + k), support_pressure)
    with np.errstate(divide="ignore", over="ignore"):
        spread = (((k - 1) * at_front + strength) / ((k - 1) * support_pressure + strength)) ** (2 / (k - 1))
    if not np.all(np.isfinite(spread)):
        raise CollapseError("The ground has too little cohesion to stand at this support pressure.")
    released = 2 * (1 - poisson) * (stress - at_front) * spread - (1 - 2 * poisson) * (
        stress - support_pressure
    )
    return (1 + poisson) / modulus * released


def critical_strain(q: Values, ucs: Values, intact_modulus: Values) -> Values:
    """The rock mass's strength over its modulus, both by Ramamurthy's correlations.

    They are exp((RMR − 100)/25) and exp((RMR − 100)/17.4) of the intact rock's, with RMR = 15 log Q + 50.
    """
    require_positive("The critical strain", q=q, ucs=ucs, intact_modulus=intact_modulus)
    check_q(q)
    strength = ucs * np.exp(0.6 * np.log10(q) - 2)
    return strength / (intact_modulus * np.exp(0.8625 * np.log10(q) - 2.875))
