"""The finished tunnel as the earthquake finds it."""

from dataclasses import replace

from tunrel.arrays import Ints, Values
from tunrel.fem.members.penalty import Penalty
from tunrel.fem.newton.effort import Effort
from tunrel.fem.newton.structure import Structure
from tunrel.fem.staging.construction import Construction


def start_of(built: Construction, modulus: Values | None, tied_to: Ints) -> Structure:
    """With the static stresses, the dynamic modulus and no displacement. `tied_to` is a linear solver's."""
    ground = built.ground
    if modulus is not None:
        ground = replace(ground, materials=ground.materials.with_modulus(modulus))
    structure = built.structure.with_members(
        built.structure.swapping(ground, Penalty(ground).dug(built.stage))
    )
    return replace(structure, u=0 * built.u, tied_to=tied_to, effort=Effort())
