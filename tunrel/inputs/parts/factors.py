"""The partial factors of a lining, from their keys."""

from tunrel.inputs.keys import Realisation
from tunrel.support.factors import UNFACTORED, PartialFactors

TABLE = "partial_factors"
_ACTS_ON = {"concrete": ("liner",), "steel": ("ribs", "reinforcement"), "load": ("liner", "ribs")}
_IN_FINAL_LINING = {"concrete": "final_liner", "steel": "final_liner.reinforcement", "load": "final_liner"}


def partial_factors(case: Realisation) -> PartialFactors:
    """Reads only those that have something to act on, so that the others are reported as not used."""
    if not (keys := case[TABLE]):
        return UNFACTORED
    factors = {}
    for name, tables in _ACTS_ON.items():
        if any(case[table] for table in (*tables, _IN_FINAL_LINING[name])):
            factors[name] = keys.get(name, 1.0)
        else:
            bolts = ", and bolts are never factored" * (name != "concrete" and bool(case["bolts"]))
            missing = " or ".join(f"[{table}]" for table in tables)
            case.excuse(keys.path(name), f"the study has no {missing}{bolts}")
    return PartialFactors(**factors)
