"""Where an elastic, watertight lining cannot stand for one under internal pressure."""

from tunrel.arrays import Flags, Floats, Values
from tunrel.support.life import concrete_of
from tunrel.support.lining import Lining, lowest_fos

CAUTIONS = {
    "cracked-liner": "The internal pressure cracks the lining through, or opens its joints. It stays whole "
    "in the model, so its tension is too high, and the ground's share and movement are too low. Water would "
    "leak out, and could jack the ground apart: neither is modelled.",
    "filled-early": "The lining holds its internal pressure only with the ground's load on it. Filled before "
    "the first lining has decayed, it could fail. Check it with no such help.",
}


def doubts(
    lining: Lining, empty: Floats, full: Floats, curvature: Values, *, is_final: bool, is_jointed: bool
) -> dict[str, Flags]:
    """Where each of the `CAUTIONS` holds. The forces are rows of thrust, moment and shear."""
    concrete = concrete_of(lining)
    assert concrete is not None
    stress = full[0] * concrete.axial_stiffness / (lining.axial_stiffness * concrete.thickness)
    found = {"cracked-liner": (stress < -concrete.tensile_strength * (not is_jointed)) & (full[0] < empty[0])}
    if is_final:
        early, late = (lowest_fos(lining, n, m, q, curvature) for n, m, q in (full - empty, full))
        found["filled-early"] = (early < 1) & (late >= 1)
    return found
