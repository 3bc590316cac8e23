"""What comes after excavation: a final lining takes over, and the tunnel is filled.

Each step changes the load from what the structure bears, so it may start from the far section of a
three-dimensional model, which is in balance only as a mean over a round.
"""

from dataclasses import replace

from tunrel.arrays import Floats
from tunrel.fem.members.lining import LinerBeams
from tunrel.fem.newton.effort import Effort
from tunrel.fem.newton.equilibrium import PASSING_TOLERANCE, TOLERANCE
from tunrel.fem.newton.stepping import advance
from tunrel.fem.newton.structure import Structure
from tunrel.fem.staging.collapse import standing
from tunrel.fem.staging.construction import Construction

_STEPS = 4
"""The same for every load, so that responses are smooth in it."""


def loaded(structure: Structure, change: Floats) -> Structure:
    """In balance with that much more load."""
    structure, start, guess = replace(structure, effort=Effort()), structure.force(), 0 * structure.u
    for step in range(_STEPS):
        loads = start + step / _STEPS * change, start + (step + 1) / _STEPS * change
        tolerance = TOLERANCE if step == _STEPS - 1 else PASSING_TOLERANCE
        reached = advance(structure, loads, guess, tolerance, factorised=step > 0)
        structure, guess = reached, reached.u - structure.u
    return structure


def relined(built: Construction) -> Construction:
    """The final lining goes in free of stress, and the first decays to nothing. Bolts stay."""
    first, tunnel, load = built.structure[LinerBeams], built.tunnel.relined(), built.structure.force()
    assert tunnel.liner is not None
    final = LinerBeams.waiting(built.space, tunnel.liner)
    for stage in range(1, built.stage + 1):
        final = final.installed(stage, built.u)
    structure = built.structure.rebuilt(final if one is first else one for one in built.structure.members)
    structure = loaded(structure, load - structure.force())
    return standing(
        replace(
            built,
            tunnel=tunnel,
            structure=structure,
            load=load,
            u_when_supported=built.u,
            before_last_step=None,
        )
    )


def filled(built: Construction) -> Construction:
    """The lining keeps what it bore while empty, to be checked for both."""
    lining, push = built.structure[LinerBeams], built.space.unit_pressure(built.stage)
    built = built.having(replace(lining, earlier=lining.life(built.u)))
    structure = loaded(built.structure, built.tunnel.internal_pressure * push)
    return replace(built, structure=structure, load=structure.force(), before_last_step=None)
