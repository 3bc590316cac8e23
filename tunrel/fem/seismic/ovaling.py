"""The earthquake as a static shear of the free field, applied each way from the static state."""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.laws.law import SHEAR
from tunrel.fem.members.ground import Ground
from tunrel.fem.newton.equilibrium import TOLERANCE
from tunrel.fem.newton.stepping import advance
from tunrel.fem.newton.structure import Structure, free_unknowns
from tunrel.fem.seismic.free_field import FreeField
from tunrel.fem.seismic.outcome import Outcome
from tunrel.fem.seismic.start import start_of
from tunrel.fem.staging.construction import Construction
from tunrel.tunnel import Ovaling

_STEPS = 4
"""The same for every strain, so that responses are smooth in it."""


def solve_ovaling(built: Construction, load: Ovaling) -> Outcome:
    """What the static model held now moves with the free field. A ground surface stays free."""
    start = start_of(built, load.modulus, free_unknowns(built.structure.members, built.space.restrained))
    at_rest, outcome = start.force(), Outcome(built)
    for amount in (load.shear_strain / _STEPS, -load.shear_strain / _STEPS):
        field = FreeField(built.space, start[Ground].materials, built.in_situ.stress)
        state, scattered = start, np.zeros(built.space.size)
        for index in range(_STEPS):
            swayed = _swayed(state, amount * field.sway)
            loads = swayed.force(), at_rest + field.shear(amount)
            state = advance(swayed, loads, scattered, TOLERANCE, factorised=index > 0)
            scattered = state.u - swayed.u
            outcome.add(state)
        if field.yields_beside_tunnel():
            outcome.warnings["free-field-yield"] = (
                "At the tunnel's level, the given shear strain takes even the free field past its strength. "
                "A rising wave may not be able to do that: check the strain, or compare with a time history."
            )
    return outcome


def _swayed(structure: Structure, sway: Floats) -> Structure:
    """Everything moved with the free field, elastically: the next stress update returns it to the surface."""
    ground, stress, unused = structure[Ground], structure[Ground].stress.copy(), np.zeros_like(sway)
    stress[:, 3] += ground.materials.peak[:, SHEAR] * ground.space.strains(ground.body.elements, sway)[:, 3]
    members = (
        replace(ground, stress=stress) if member is ground else member.commit(member.trial(sway, unused))
        for member in structure.members
    )
    return replace(structure, u=structure.u + sway, members=tuple(members))
