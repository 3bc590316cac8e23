"""What a ring of lining bears on its way from the face, as means over it."""

from collections.abc import Callable

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.members.changing_rings import ChangingRings
from tunrel.fem.staging.advancing_face import Steady
from tunrel.fem.staging.vanishing_viscosity import carried_on
from tunrel.support.life import Life, Loading, rib_shares


def stressing(steady: Steady, ends: Floats) -> Floats:
    """(2, ends, the wall's unknowns): as `ChangingRings` has it, with no viscosity.

    A stiff lining would magnify the error of `u` into its force, so the force itself is carried on.
    """
    drive, wall = steady.space.drive, steady.space.section.wall_dofs
    for rings in steady.structure.every(ChangingRings):
        return carried_on({root: rings.stressing(u, ends) for root, u in steady.states.items()})
    since = np.array([drive.displacement_at(end, lined=True) for end in ends]) @ steady.u[:, wall]
    return np.array([since, since])


def bearing(steady: Steady, ends: Floats) -> Floats:
    """The wall's movement that would give a hardened, elastic lining the same thrust."""
    assert steady.tunnel.liner is not None
    concrete, ribs = stressing(steady, ends)
    return concrete + rib_shares(steady.tunnel.liner.section)[0] * (ribs - concrete)


def ring_life(steady: Steady, forces_of: Callable[[Floats], Floats]) -> Life:
    """`forces_of` gives a hardened lining's, from the wall's movement."""
    liner, rounds = steady.tunnel.liner, steady.space.drive.rounds
    assert liner is not None
    if (law := liner.hardening) is None:
        return [Loading(forces_of(stressing(steady, rounds.ends[-1:])[0, 0]))]
    marks = steady.structure[ChangingRings].passage.marks
    ages = (marks - rounds.lining_start - rounds.round_length / 2) / law.advance_rate
    is_young = (law.strength(ages) < 1) | (law.modulus(ages) < 1)
    concrete, ribs = stressing(steady, np.append(marks[is_young], rounds.ends[-1]))
    return [
        Loading.of_parts(liner.section, forces_of(soft), forces_of(stiff), float(law.strength(age)), age)
        for soft, stiff, age in zip(concrete, ribs, [*ages[is_young], np.inf], strict=True)
    ]
