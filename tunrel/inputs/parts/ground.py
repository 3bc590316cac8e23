"""The properties of one kind of ground, from its keys. Those derived from one index vary together.

A key that is a random field holds an array, with a value for each element.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from tunrel.arrays import Values
from tunrel.fem.laws.hoek_brown import HoekBrown
from tunrel.fem.laws.law import Law
from tunrel.fem.laws.mohr_coulomb import MohrCoulomb
from tunrel.ground import hoek_brown, q_system
from tunrel.ground.ranges import warn, warn_outside
from tunrel.ground.strength import flow_factor
from tunrel.inputs.keys import Keys
from tunrel.inputs.parts.indices import INDICES, gsi, q_parameters, quality
from tunrel.inputs.schema.ground import StrengthKeys
from tunrel.tunnel import Zone

_NO_ELEMENTS = np.zeros(0, dtype=bool)


def material(ground: Keys) -> Zone:
    """The ground as a zone that has no elements yet."""
    modulus, poisson = elasticity(ground)
    criterion = ground.need("criterion", 'Choose "hoek-brown", "mohr-coulomb" or "elastic".')
    if criterion == "elastic":
        for table, key in product(ground.tables, (*StrengthKeys.model_fields, "dilation", "residual")):
            ground.case.excuse(f"{table}.{key}", "the ground is elastic")
        return Zone(_NO_ELEMENTS, modulus, poisson)
    peak: Law
    residual: Law
    if criterion == "hoek-brown":
        peak = hoek_brown_strength(ground)
        residual = _residual_hoek_brown(ground, peak)
    else:
        peak = mohr_coulomb_strength(ground)
        residual = _residual_mohr_coulomb(ground, peak)
    dilation = ground.get("dilation", 0.0)
    if isinstance(peak, MohrCoulomb) and (worst := _excess(dilation, peak.friction)):
        message = f"is {worst[0]:g}, above the friction angle of {worst[1]:g}. Lower it."
        raise ground.refusal("dilation", message)
    if residual is peak:
        ground.case.assume("Ground with no residual strength given keeps its peak strength after yield.")
    return Zone(_NO_ELEMENTS, modulus, poisson, peak, None if residual is peak else residual, dilation)


def elasticity(ground: Keys) -> tuple[Values, Values]:
    """The rock mass's Young's modulus and Poisson's ratio."""
    source = ground.choice("modulus", "intact_modulus", "modulus_ratio", "shear_modulus")
    if source == "shear_modulus" or (source is None and "bulk_modulus" in ground):
        return _from_bulk_and_shear(ground)
    poisson = ground.need("poisson")
    if source == "modulus":
        return ground.get("modulus"), poisson
    if source is not None:
        ground.case.assume("The rock mass's modulus follows from GSI (Hoek and Diederichs 2006).")
        disturbance = _disturbance(ground)
        return hoek_brown.rock_mass_modulus(intact_modulus(ground), gsi(ground), disturbance), poisson
    if ground.choice(*INDICES) not in ("q", "rqd"):
        cure = "Give modulus, intact_modulus, modulus_ratio, or bulk_modulus with shear_modulus."
        raise ground.refusal("modulus", f"is missing. {cure}")
    ground.case.assume("The rock mass's modulus follows from Q and UCS (Barton 2002).")
    ucs = ground.need("ucs", "The modulus follows from Q and ucs; add it, or give modulus.")
    return q_system.modulus_from_q(quality(ground), ucs), poisson


def intact_modulus(ground: Keys) -> Values:
    if ground.choice("intact_modulus", "modulus_ratio") == "modulus_ratio":
        return ground.get("modulus_ratio") * ground.need("ucs", "modulus_ratio multiplies it.")
    return ground.need("intact_modulus")


def hoek_brown_strength(ground: Keys) -> HoekBrown:
    ucs = ground.need("ucs", "The Hoek-Brown criterion needs the intact rock's strength.")
    if ground.choice("mi", "mb") == "mb":
        return HoekBrown(ucs, ground.get("mb"), ground.need("s", "mb goes with s."), ground.get("a", 0.5))
    mi = ground.need("mi", "The Hoek-Brown criterion needs mi and gsi, or mb, s and a.")
    warn_outside("mi", mi, 2, 35, "the rocks that Marinos and Hoek (2000) list")
    index, disturbance = gsi(ground), _disturbance(ground)
    constants = hoek_brown.mb(index, mi, disturbance), hoek_brown.s(index, disturbance), hoek_brown.a(index)
    return HoekBrown(ucs, *constants)


def mohr_coulomb_strength(ground: Keys) -> MohrCoulomb:
    cohesion, friction = ground.get("cohesion"), ground.get("friction")
    by_q = ground.choice(*INDICES) == "rqd"
    if cohesion is None and by_q:
        ground.case.assume("Cohesion is RQD/Jn · 1/SRF · UCS/100 (Barton 2002).")
        rqd, jn, srf = q_parameters(ground, "rqd", "jn", "srf")
        cohesion = q_system.cohesion_from_q(rqd, jn, srf, ground.need("ucs", "Cohesion needs it."))
    if friction is None and by_q:
        ground.case.assume(
            "The friction angle is arctan(Jr/Ja · Jw), that of the least favourable joints (Barton 2002)."
        )
        friction = q_system.friction_from_q(*q_parameters(ground, "jr", "ja", "jw"))
    cure = "Mohr-Coulomb ground needs cohesion and friction, or ucs and the six Q-parameters."
    strength = MohrCoulomb(
        ground.need("cohesion", cure) if cohesion is None else cohesion,
        ground.need("friction", cure) if friction is None else friction,
        ground.get("tension"),
    )
    if np.any(strength.cohesion + strength.friction == 0):
        raise ground.refusal("cohesion", "is 0, as is friction, so the ground has no strength. Raise one.")
    if by_q and "cohesion" not in ground:
        _warn_of_strength_by_q(strength, ground.get("ucs"))
    return strength


def _warn_of_strength_by_q(strength: MohrCoulomb, ucs: Values) -> None:
    if np.any(2 * strength.cohesion * np.sqrt(flow_factor(strength.friction)) > ucs):
        warn(
            "The cohesion from the Q-parameters (Barton 2002), added to the friction, makes the rock mass "
            'stronger than the intact rock. Give cohesion, or use criterion = "hoek-brown".'
        )


def _disturbance(ground: Keys) -> Values:
    disturbance = ground.get("disturbance", 0.0)
    if ground.path("disturbance") == "ground.disturbance" and np.any(disturbance):
        ground.case.assume("The disturbance weakens all the ground, not only the rock near the wall.")
    return disturbance


def _from_bulk_and_shear(ground: Keys) -> tuple[Values, Values]:
    cure = "bulk_modulus and shear_modulus go together."
    bulk, shear = ground.need("bulk_modulus", cure), ground.need("shear_modulus", cure)
    if np.any(3 * bulk < 2 * shear):
        message = "is under two thirds of shear_modulus, which makes Poisson's ratio negative. Check both."
        raise ground.refusal("bulk_modulus", message)
    return 9 * bulk * shear / (3 * bulk + shear), (3 * bulk - 2 * shear) / (6 * bulk + 2 * shear)


def _residual_hoek_brown(ground: Keys, peak: HoekBrown) -> HoekBrown:
    keys = ground.inner("residual")
    if not keys:
        return peak
    by_index = any(key in keys for key in ("gsi", "mi", "disturbance"))
    if by_index and "mb" not in keys:
        residual = hoek_brown_strength(keys.over(ground))
    else:
        residual = replace(peak, **{key: keys.get(key) for key in ("ucs", "mb", "s", "a") if key in keys})
    _refuse_gain(keys, peak, residual, ("ucs", "mb", "s"))
    return residual


def _residual_mohr_coulomb(ground: Keys, peak: MohrCoulomb) -> MohrCoulomb:
    if not (keys := ground.inner("residual")):
        return peak
    given = {key: keys.get(key) for key in ("cohesion", "friction", "tension") if key in keys}
    residual = replace(peak, **given)
    _refuse_gain(keys, peak, residual, ("cohesion", "friction", "tension"))
    return residual


def _refuse_gain(keys: Keys, peak: Law, residual: Law, names: tuple[str, ...]) -> None:
    for name in names:
        before, after = getattr(peak, name), getattr(residual, name)
        if before is not None and (worst := _excess(after, before)):
            message = (
                f"is {worst[0]:.4g}, above the peak value of {worst[1]:.4g}. Lower the residual strength."
            )
            raise keys.refusal(name, message)


def _excess(value: Values, limit: Values) -> tuple[float, float] | None:
    """Both, where the value most exceeds its limit; None if it never does."""
    if not np.any(value > limit):
        return None
    values, limits = np.broadcast_arrays(np.atleast_1d(value), limit)
    worst = np.argmax(values - limits)
    return values[worst], limits[worst]
