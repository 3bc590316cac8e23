"""The rock mass's strength as Hoek and Marinos (2000) define it, from whatever the ground is given by.

Their strain goes as one over its square, so no other definition can stand in for it.
"""

import math

from tunrel.analytic.empirical import hoek_marinos_strength
from tunrel.fem.laws.hoek_brown import HoekBrown
from tunrel.ground import hoek_brown, q_system
from tunrel.ground.ranges import warn
from tunrel.inputs.keys import Keys
from tunrel.inputs.parts.criteria import hoek_brown_strength
from tunrel.inputs.parts.indices import gsi, quality
from tunrel.inputs.schema.table import Refusal

_FORMULA = "0.0034 mi^0.8 UCS (1.029 + 0.025 e^(−0.1 mi))^GSI"


def squeezing_strength(ground: Keys) -> float:
    case = ground.case
    if (given := case["empirical"].get("rock_mass_strength")) is not None:
        case.assume(f"rock_mass_strength stands for {_FORMULA}, not for Hoek-Brown's global strength.")
        return given
    if ground.choice("mi", "mb"):
        case.assume(f"The rock mass's strength is {_FORMULA} (Hoek and Marinos 2000).")
        return _from_hoek_brown(ground)
    if "ucs" not in ground or "unit_weight" not in ground:
        cure = "Give it, or give the ground ucs, mi and an index."
        raise Refusal("empirical.rock_mass_strength", f"is missing. {cure}")
    case.assume("The rock mass's strength follows from Q, UCS and the unit weight (Barton 2002).")
    case.warnings.append(
        "ground.mi is missing, so the rock mass's strength comes from Q (Barton 2002). In weak rock that "
        "is far above the one that Hoek and Marinos fitted their curve to, so the strain can be ten times "
        "too small. Give mi."
    )
    return float(q_system.strength_from_q(quality(ground), ground.get("ucs"), ground.get("unit_weight")))


def _from_hoek_brown(ground: Keys) -> float:
    """The formula is for undisturbed rock. Other rock scales that by its global strength of 2002."""
    rock = hoek_brown_strength(ground)
    if ground.choice("mi", "mb") == "mb":
        ground.case.assume(
            "GSI and mi are those that give mb and s in undisturbed rock. What the given constants still "
            "differ by scales the strength as it does the global strength (Hoek et al. 2002)."
        )
        mi, index = _undisturbed_match(rock)
    else:
        mi, index = ground.get("mi"), float(gsi(ground))
        if ground.get("disturbance", 0.0):
            warn(
                "Hoek and Marinos (2000) fitted their curve to undisturbed rock. The disturbance is taken to "
                "lower their strength in the same ratio as the global strength (Hoek et al. 2002)."
            )
    constants = hoek_brown.mb(index, mi), hoek_brown.s(index), hoek_brown.a(index)
    actual = hoek_brown.rock_mass_strength(rock.ucs, rock.mb, rock.s, rock.a)
    share = actual / hoek_brown.rock_mass_strength(rock.ucs, *constants)
    return float(share * hoek_marinos_strength(rock.ucs, mi, index))


def _undisturbed_match(rock: HoekBrown) -> tuple[float, float]:
    """The mi and GSI that give this mb and s. No GSI gives an s near 0, and 0 comes nearest."""
    index = 100 + 9 * math.log(max(rock.s, hoek_brown.s(0.0)))
    return float(rock.mb / hoek_brown.mb(index, 1.0)), index
