"""The stress in the ground before the tunnel is dug."""

from collections.abc import Sequence
from itertools import pairwise

from tunrel.arrays import Flags, Values
from tunrel.inputs.keys import Realisation
from tunrel.tunnel import GravityStress, UniformStress


def is_under_gravity(case: Realisation) -> bool:
    return case["stress"].choice("vertical", "depth") == "depth"


def gravity_stress(case: Realisation) -> GravityStress:
    stress = case["stress"]
    ratio = stress.need("ratio", "With depth, give the horizontal stress as a ratio to the vertical.")
    return GravityStress(ratio, stress.get("out_of_plane_ratio", ratio), stress.get("surcharge", 0.0))


def vertical_stress(case: Realisation) -> float:
    """At the tunnel's axis, in ground of one kind."""
    stress = case["stress"]
    if not is_under_gravity(case):
        return stress.need("vertical", "Give vertical and horizontal, or depth and ratio.")
    weight = case["ground"].need("unit_weight", "Stress by depth needs it.")
    return weight * stress.get("depth") + stress.get("surcharge", 0.0)


def uniform_stress(case: Realisation) -> UniformStress:
    """The stresses at the tunnel's axis, before any turning."""
    stress, vertical = case["stress"], vertical_stress(case)
    if stress.choice("horizontal", "ratio") == "ratio":
        horizontal = vertical * stress.get("ratio")
    else:
        horizontal = stress.need("horizontal", "Give horizontal, or its ratio to the vertical stress.")
    source = stress.choice("out_of_plane", "out_of_plane_ratio")
    if source == "out_of_plane_ratio":
        return UniformStress(horizontal, vertical, vertical * stress.get(source))
    if source is None:
        case.assume("The stress along the tunnel equals the horizontal stress.")
    return UniformStress(horizontal, vertical, stress.get("out_of_plane", horizontal))


def stress_at_axis(case: Realisation, levels: Sequence[float]) -> UniformStress:
    """`levels` are the heights of the layers' bases."""
    if not is_under_gravity(case):
        return uniform_stress(case)
    stress, ground = gravity_stress(case), case["ground"]
    layers = [*(case[path].over(ground) for path in case.items_of("layers")), ground]
    heights = [max(height, 0.0) for height in (case["stress"].get("depth"), *levels, 0.0)]
    vertical = stress.surcharge + sum(
        layer.need("unit_weight", "Stress by depth needs it.") * (top - base)
        for layer, (top, base) in zip(layers, pairwise(heights), strict=True)
    )
    return UniformStress(stress.ratio * vertical, vertical, stress.out_of_plane_ratio * vertical)


def is_shallow(case: Realisation, radius: Values) -> Flags:
    """Under two diameters deep, where a formula with no surface stops holding."""
    return is_under_gravity(case) and case["stress"].get("depth") < 4 * radius
