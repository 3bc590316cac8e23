"""The lining and the bolts, from their keys."""

import math

from tunrel.inputs.keys import Keys, Realisation
from tunrel.inputs.parts.factors import partial_factors
from tunrel.inputs.schema.table import Refusal
from tunrel.inputs.sources import blaming
from tunrel.support.factors import PartialFactors
from tunrel.support.lining import ConcreteLining, Lining
from tunrel.support.reinforced import ReinforcedLining, Reinforcement
from tunrel.support.ribs import RibbedLining, Ribs
from tunrel.support.steel import steel_section
from tunrel.tunnel import Bolts

_STEEL_MODULUS = 200_000.0
_STEEL_POISSON = 0.3
_STEEL_WEIGHT = 0.077
_CONCRETE_POISSON = 0.2
_CONCRETE_WEIGHT = 0.024


def lining_keys(case: Realisation) -> Keys:
    """Ribs and concrete are one beam, so either table may say where and when it goes in."""
    return case["liner"].over(case["ribs"]) if case["ribs"] else case["liner"]


def lining(case: Realisation) -> Lining | None:
    liner, bars, factors = case["liner"], case["reinforcement"], partial_factors(case)
    if bars and not liner:
        raise Refusal("reinforcement", "has no concrete to lie in. Add [liner].")
    shell = concrete(liner, bars, factors) if liner else None
    ribs = _ribs(case["ribs"]) if case["ribs"] else None
    if shell is not None or ribs is not None:
        case.assume("The lining stays elastic, so a factor of safety under 1 redistributes no load.")
    if shell is None or ribs is None:
        return shell or ribs
    case.assume("Ribs and concrete go in together, and bend as one beam about a common centre line.")
    with blaming("ribs"):
        return RibbedLining(shell, ribs)


def lining_weight(case: Realisation) -> float:
    """Per unit area of wall, in MN/m²."""
    liner, weight = case["liner"], 0.0
    if liner:
        weight += liner.get("unit_weight", _CONCRETE_WEIGHT) * liner.get("thickness")
    if case["ribs"]:
        ribs = _ribs(case["ribs"])
        weight += _STEEL_WEIGHT * ribs.area / ribs.spacing
    return weight


def bolts(case: Realisation) -> Bolts | None:
    if not (keys := case["bolts"]):
        return None
    case.assume("Bolts are fully bonded, square to the wall, and smeared along the tunnel.")
    if keys.choice("diameter", "area") == "area":
        area = keys.get("area")
    else:
        area = math.pi * keys.need("diameter", "Give a bolt's diameter or area.") ** 2 / 4
    spacing = keys.get("spacing")
    return Bolts(
        length=keys.get("length"),
        spacing=spacing,
        row_spacing=keys.get("row_spacing", spacing),
        axial_stiffness=area * keys.get("modulus", _STEEL_MODULUS),
        capacity=keys.get("capacity"),
        above=keys.get("above"),
    )


def concrete(liner: Keys, bars: Keys, factors: PartialFactors) -> ConcreteLining | ReinforcedLining:
    plain = ConcreteLining(
        liner.get("thickness"),
        liner.get("modulus"),
        liner.get("poisson", _CONCRETE_POISSON),
        liner.get("compressive_strength"),
        liner.get("tensile_strength"),
        factors,
    )
    if not bars:
        return plain
    with blaming(bars.tables[0]):
        reinforcement = Reinforcement(
            bars.get("inner_area"),
            bars.get("outer_area"),
            bars.get("cover"),
            bars.get("strength", 500.0),
            bars.get("modulus", _STEEL_MODULUS),
        )
        return ReinforcedLining(plain, reinforcement)


def _ribs(keys: Keys) -> Ribs:
    if "section" in keys:
        # A size that is given as well replaces the table's, so that it can be random.
        with blaming("ribs.section"):
            steel = steel_section(keys.get("section"))
        area, inertia, depth = (keys.get(key, getattr(steel, key)) for key in ("area", "inertia", "depth"))
    else:
        cure = "Give area, inertia and depth, or name a steel section."
        area, inertia, depth = (keys.need(key, cure) for key in ("area", "inertia", "depth"))
    modulus, poisson = keys.get("modulus", _STEEL_MODULUS), keys.get("poisson", _STEEL_POISSON)
    factors = partial_factors(keys.case)
    with blaming("ribs"):
        return Ribs(
            area, inertia, depth, keys.get("spacing"), modulus, poisson, keys.get("strength"), factors
        )
