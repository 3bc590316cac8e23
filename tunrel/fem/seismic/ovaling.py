"""The earthquake as a static shear of the free field, applied each way from the static state."""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem import stress_update as column
from tunrel.fem.equilibrium import TOLERANCE
from tunrel.fem.seismic.free_field import FreeField
from tunrel.fem.seismic.outcome import Outcome
from tunrel.fem.seismic.start import start_of, unknowns
from tunrel.fem.stepping import advance
from tunrel.fem.structure import State, Structure
from tunrel.fem.works import Works
from tunrel.tunnel import Ovaling

_STEPS = 4
"""The same for every strain, so that responses are smooth in it."""


def solve_ovaling(works: Works, load: Ovaling) -> Outcome:
    """What the static model held now moves with the free field. A ground surface stays free."""
    start = start_of(works, load.modulus, unknowns(works, works.grid.restrained))
    structure, outcome = start.structure, Outcome(works)
    for amount in (load.shear_strain / _STEPS, -load.shear_strain / _STEPS):
        field = FreeField(works.grid, structure.ground, works.in_situ)
        state, scattered = start.state, np.zeros(works.grid.size)
        for _ in range(_STEPS):
            swayed = _swayed(structure, state, amount * field.sway)
            loads = structure.force(swayed), start.load + field.shear(amount)
            state = advance(structure, swayed, loads, scattered, TOLERANCE)
            scattered = state.u - swayed.u
            outcome.add(state)
        if field.yields_beside_tunnel():
            outcome.warnings["free-field-yield"] = (
                "At the tunnel's level, the given shear strain takes even the free field past its strength. "
                "A rising wave may not be able to do that: check the strain, or compare with a time history."
            )
    return outcome


def _swayed(structure: Structure, state: State, sway: Floats) -> State:
    """Everything moved with the free field, elastically: the next stress update returns it to the surface."""
    stress, bolt_force = state.stress.copy(), state.bolt_force
    shear_strain = structure.grid.strains(structure.elements, sway)[:, 2]
    stress[:, 3] += structure.ground.peak[:, column.SHEAR] * shear_strain
    if structure.bolts is not None:
        bolt_force = structure.bolts.forces(bolt_force, sway, structure.bolted)
    return replace(state, u=state.u + sway, stress=stress, bolt_force=bolt_force)
