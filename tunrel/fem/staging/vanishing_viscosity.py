"""The steady state as the limit of ever less viscous ground.

A free face in ground whose friction far exceeds its dilation is unstable: it has several steady states, or
none, and the penalty does not cure that. A little viscosity in the plastic flow leaves exactly one. Its
effect falls as its root in Hoek-Brown rock, and in proportion in Mohr-Coulomb ground, so three states are
found and a parabola in the root is carried on to zero.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count

import numpy as np
from scipy.interpolate import barycentric_interpolate

from tunrel.arrays import Floats
from tunrel.errors import SolveError
from tunrel.fem.members.passing_ground import PassingGround
from tunrel.fem.newton.relaxation import Relaxation
from tunrel.fem.newton.structure import Structure

_ROOTS = (14.0, 8.0, 5.0, 3.0, 2.0, 1.0)
"""Of each viscosity over the least. The first three lead up to the rest, or stand in for them."""
_PASSING_TOLERANCE, _WHILE_BREAKING = 1e-2, 2e-3
_MOST_BREAKING_ROUNDS = 200
_PROGRESS = logging.getLogger("tunrel.progress")


@dataclass(frozen=True)
class Method:
    """How a kind of section is stabilised and solved."""

    penalty: float
    relaxation_length: float
    """The least, in radii: how far the face advances while the viscous stress fades."""
    firmness: tuple[float, float]
    """As `PassingGround` has it."""
    tolerance: float
    moves: int
    """On one factorisation."""
    tells_progress: bool = False


@dataclass(frozen=True)
class Limit:
    structure: Structure
    """The least viscous that was found."""
    states: dict[float, Floats]
    """Its displacement and the two before, by the root of their viscosity."""
    is_complete: bool

    @property
    def before(self) -> Floats:
        """The displacement of the one before it."""
        return list(self.states.values())[-2]

    @cached_property
    def u(self) -> Floats:
        """With no viscosity."""
        return carried_on(self.states)


def vanishing(
    structure: Structure, load: Floats, least: float, method: Method, vet: Callable[[Floats], None]
) -> Limit:
    """`least` is the lowest viscosity, and `vet` may raise at any displacement that is in balance."""
    moves, done = count(), 0

    def tell(residual: float) -> None:
        if method.tells_progress and next(moves) % 10 == 0:
            _PROGRESS.info("step %d of %d, out of balance by %.0e", done + 1, len(_ROOTS), residual)

    relaxation, found = Relaxation(method.moves, tell), dict[float, Structure]()

    def balanced(start: Structure, root: float, guess: Floats, tolerance: float) -> Structure | None:
        ground = replace(start[PassingGround], viscosity=least * root**2)
        at_rest = replace(start, members=tuple(start.swapping(ground)), u=0 * load)
        if (reached := relaxation.balance(at_rest, load, guess, tolerance)) is not None:
            vet(reached.u)
        return reached

    for done, root in enumerate(_ROOTS):
        guess = carried_on({one: found[one].u for one in list(found)[-2:]}, root) if found else structure.u
        reached = balanced(structure, root, guess, _PASSING_TOLERANCE if done < 3 else method.tolerance)
        # Brittle ground breaks no further once the first of the three states is found.
        for rounds in range(_MOST_BREAKING_ROUNDS + 1):
            if reached is None or done > 3 or (weakened := reached.weakened()) is None:
                break
            if rounds == _MOST_BREAKING_ROUNDS:
                raise SolveError(
                    "The brittle ground was still breaking when the iteration limit was reached."
                )
            reached = balanced(weakened, root, reached.u, _WHILE_BREAKING)
        if reached is None:
            break
        structure = found[root] = reached
    kept = list(found)[-3:]
    for root in kept:
        if found[root].residual > method.tolerance:
            reached = balanced(structure, root, found[root].u, method.tolerance)
            found[root] = reached or found[root]
    if len(kept) < 3 or any(found[root].residual > method.tolerance for root in kept):
        raise SolveError("The advancing face reached no steady state within the iteration limit.")
    return Limit(found[kept[-1]], {root: found[root].u for root in kept}, len(found) == len(_ROOTS))


def carried_on(by_root: dict[float, Floats], root: float = 0.0) -> Floats:
    return np.asarray(barycentric_interpolate(list(by_root), list(by_root.values()), root, rng=0))
