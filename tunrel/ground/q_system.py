"""The Q-system, and the rock-mass properties that Barton (2002) correlates with it."""

import numpy as np

from tunrel.arrays import Values
from tunrel.ground.ranges import warn, warn_outside
from tunrel.ranges import require_between, require_positive

# The least and greatest rating in the tables of Barton (2002). Jn is tripled at intersections, Jr gains 1
# where joints are over 3 m apart.
RATING_RANGES = {
    "RQD": (0.0, 100.0),
    "Jn": (0.5, 60.0),
    "Jr": (0.5, 5.0),
    "Ja": (0.75, 20.0),
    "Jw": (0.05, 1.0),
    "SRF": (0.5, 400.0),
}
# The power to which each parameter is raised in Q.
EXPONENTS = {"RQD": 1, "Jn": -1, "Jr": 1, "Ja": -1, "Jw": 1, "SRF": -1}
LEAST_RQD = 10.0
_GRAVITY = 9.81e-3  # MN/m³ for each t/m³
_HIGH_MODULUS_RATIO = 500.0  # of intact rock's modulus to its UCS (Deere and Miller 1966)


def q_value(rqd: Values, jn: Values, jr: Values, ja: Values, jw: Values, srf: Values) -> Values:
    """Q = RQD/Jn · Jr/Ja · Jw/SRF (Barton, Lien and Lunde 1974). RQD is in per cent.

    By the system's own rule, an RQD under 10 counts as 10.
    """
    _check_ratings(Jn=jn, Jr=jr, Ja=ja, Jw=jw, SRF=srf)
    return _nominal_rqd(rqd) / jn * jr / ja * jw / srf


def q_prime(rqd: Values, jn: Values, jr: Values, ja: Values) -> Values:
    """Q' = RQD/Jn · Jr/Ja: Q without water and stress (Hoek, Kaiser and Bawden 1995)."""
    return q_value(rqd, jn, jr, ja, 1.0, 1.0)


def water_and_stress(jw: Values, srf: Values) -> Values:
    """Jw/SRF, which is Q over Q'."""
    _check_ratings(Jw=jw, SRF=srf)
    return jw / srf


def modulus_from_q(q: Values, ucs: Values) -> Values:
    """Rock-mass modulus 10 Qc^(1/3) GPa, with Qc = Q·UCS/100 (Barton 2002). UCS and result in MPa."""
    modulus = 10_000 * np.cbrt(_normalised_q(q, ucs))
    warn(
        f"The modulus from Q (Barton 2002) is over {_HIGH_MODULUS_RATIO:g} times the UCS, stiffer than "
        "most intact rock. Use a measured modulus, or derive it from the intact rock's.",
        modulus > _HIGH_MODULUS_RATIO * ucs,
    )
    return modulus


def strength_from_q(q: Values, ucs: Values, unit_weight: Values) -> Values:
    """Rock-mass compressive strength 5 ρ Qc^(1/3), with ρ in t/m³ (Barton 2002).

    UCS and result in MPa, unit weight in MN/m³.
    """
    require_positive("The strength from Q", unit_weight=unit_weight)
    warn_outside("The unit weight", unit_weight, 0.015, 0.035, "the strength from Q (Barton 2002)")
    strength = 5 * unit_weight / _GRAVITY * np.cbrt(_normalised_q(q, ucs))
    warn(
        "The strength from Q (Barton 2002) is above the intact rock's UCS, which no rock mass can be.",
        strength > ucs,
    )
    return strength


def cohesion_from_q(rqd: Values, jn: Values, srf: Values, ucs: Values) -> Values:
    """The cohesive component RQD/Jn · 1/SRF · UCS/100 (Barton 2002). UCS and result in MPa."""
    _check_ratings(Jn=jn, SRF=srf)
    require_positive("The Q-system", UCS=ucs)
    return _nominal_rqd(rqd) / jn / srf * ucs / 100


def friction_from_q(jr: Values, ja: Values, jw: Values) -> Values:
    """The frictional component arctan(Jr/Ja · Jw), in degrees (Barton 2002).

    It is that of the least favourable joint set, so it is cautious as the angle of an isotropic mass.
    """
    _check_ratings(Jr=jr, Ja=ja, Jw=jw)
    return np.degrees(np.arctan(jr / ja * jw))


def check_q(q: Values) -> None:
    """Refuse a Q that is not positive, and warn of one that is off the scale."""
    require_positive("The Q-system", Q=q)
    warn_outside("Q", q, 0.001, 1000, "the Q-system (Barton, Lien and Lunde 1974)")


def _normalised_q(q: Values, ucs: Values) -> Values:
    check_q(q)
    require_positive("The Q-system", UCS=ucs)
    return q * ucs / 100


def _nominal_rqd(rqd: Values) -> Values:
    require_between("The Q-system", *RATING_RANGES["RQD"], RQD=rqd)
    return np.maximum(rqd, LEAST_RQD)


def _check_ratings(**ratings: Values) -> None:
    for name, value in ratings.items():
        require_positive("The Q-system", **{name: value})
        warn_outside(name, value, *RATING_RANGES[name], "the Q-system's ratings (Barton 2002)")
