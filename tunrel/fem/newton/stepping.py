"""From one load to another, by whatever route ends in equilibrium.

A step that fails is halved. Where that does not help, the ground has met a local instability and no
balanced state lies close by; it then creeps through with an artificial viscosity, which is gone again
before any state is accepted.
"""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import SolveError
from tunrel.fem.members.springs import Springs
from tunrel.fem.newton.equilibrium import PASSING_TOLERANCE, equilibrate
from tunrel.fem.newton.structure import Structure

_MOST_HALVINGS = 2
_MOST_CREEP_STEPS = 200
_MOST_BREAKING_ROUNDS = 400


def advance(
    structure: Structure,
    loads: tuple[Floats, Floats],
    guess: Floats,
    tolerance: float,
    factorised: bool = False,
) -> Structure:
    """Go from balance with the first load to balance with the second."""
    structure = _step(structure, loads, guess, tolerance, factorised, _MOST_HALVINGS)
    # What is brittle is weakened and rebalanced until no more breaks; a step on the way takes one round.
    for _ in range(_MOST_BREAKING_ROUNDS):
        weakened = structure.weakened()
        if weakened is None and structure.residual <= tolerance:
            return structure
        structure, accuracy = (weakened, 0.1 * PASSING_TOLERANCE) if weakened else (structure, tolerance)
        loads = structure.force(), loads[1]
        structure = _step(structure, loads, 0 * structure.u, accuracy, True, _MOST_HALVINGS)
        if tolerance >= PASSING_TOLERANCE:
            return structure
    raise SolveError("The brittle ground was still breaking when the iteration limit was reached.")


def _step(
    structure: Structure,
    loads: tuple[Floats, Floats],
    guess: Floats,
    tolerance: float,
    factorised: bool,
    halvings: int,
) -> Structure:
    start, end = loads
    reached = equilibrate(structure, end, guess, tolerance, factorised)
    if reached is not None:
        return reached
    if not halvings:
        return _creep(structure, end, tolerance)
    middle = 0.5 * (start + end)
    half = _step(structure, (start, middle), 0.4 * guess, PASSING_TOLERANCE, False, halvings - 1)
    return _step(half, (middle, end), half.u - structure.u, tolerance, False, halvings - 1)


def _creep(structure: Structure, load: Floats, tolerance: float) -> Structure:
    dashpots, viscosity, guess = structure.stiffening(), 0.02, np.zeros_like(structure.u)
    for _ in range(_MOST_CREEP_STEPS):
        viscous = structure.with_members([*structure.members, Springs(viscosity * dashpots)])
        anchored = load + viscosity * structure.space.pattern.multiply(dashpots, structure.u)
        reached = equilibrate(viscous, anchored, guess, 0.5 * tolerance)
        if reached is None:
            viscosity, guess = 5 * viscosity, 0.2 * guess
            continue
        guess, viscosity = reached.u - structure.u, 0.5 * viscosity
        structure = replace(reached.with_members(reached.members[:-1]), crept=reached.crept + guess)
        residual = np.linalg.norm(structure.solver.gather(load - structure.force())) / structure.force_scale
        if residual <= tolerance:
            return replace(structure, residual=float(residual))
    raise SolveError("The finite-element model found no equilibrium, even in small, damped steps.")
