"""Equilibrium where the tangent is only a guide: a steady state's leaves out the history upstream.

Newton's line search has no descent to find there. So Anderson mixing runs on for a fixed number of moves,
even uphill, on a tangent that is averaged with the earlier ones, since many points hover between yielding and
unloading.

It ends only on the true residual; running out of iterations gives no state.
"""

from collections.abc import Callable

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.newton.anderson import Anderson
from tunrel.fem.newton.structure import Structure

_OLD_TANGENTS = 0.6
_MOST_MOVES = 450


class Relaxation:
    """Balances one structure after another that is much like it, and keeps its factorisation for the next."""

    def __init__(self, moves: int, tell: Callable[[float], None]) -> None:
        """It makes `moves` on each factorisation, and tells of the residual after each."""
        self._moves, self._tell = moves, tell
        self._tangent: Floats | None = None
        self._age = moves - moves // 3

    def balance(self, structure: Structure, load: Floats, step: Floats, tolerance: float) -> Structure | None:
        solver, mixer = structure.solver, Anderson(structure.solver.size, self._moves)
        for _ in range(_MOST_MOVES):
            trial = structure.trial(step)
            imbalance = solver.gather(load - trial.force)
            residual = float(np.sqrt(imbalance @ imbalance)) / structure.force_scale
            self._tell(residual)
            if residual <= tolerance:
                return structure.commit(trial, residual)
            if not residual < 1e6:
                break
            if self._tangent is None or self._age == self._moves:
                tangent = structure.tangent(trial)
                if self._tangent is not None:
                    tangent, self._age = _OLD_TANGENTS * self._tangent + (1 - _OLD_TANGENTS) * tangent, 0
                solver.factorise(tangent)
                self._tangent, mixer = tangent, Anderson(solver.size, self._moves)
            step, self._age = step + solver.scatter(mixer.move(solver.solve(imbalance))), self._age + 1
        self._tangent, self._age = None, 0
        return None
