"""Linear solvers behind one call. SciPy's SuperLU is the plain one, and `frontal` has the quick one."""

from abc import ABC, abstractmethod

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from tunrel.arrays import Floats, Ints
from tunrel.fem.algebra.pattern import Pattern
from tunrel.fem.compiled import compiled


class LinearSolver(ABC):
    """Solves on the free unknowns of a pattern. A singular matrix gives NaN.

    A subclass is made from the pattern and two arrays. `tied_to` gives, for each unknown, the one whose
    equation it shares (usually itself), or -1 if it is fixed. `node` gives its mesh node.
    """

    def _number(self, tied_to: Ints, order: Ints) -> Ints:
        """Number the equations by each free unknown's rising `order`, and return its distinct values."""
        distinct, equation = np.unique(order, return_inverse=True)
        self.size = len(distinct)
        self._equation: Ints = np.full(len(tied_to), self.size).astype(np.uint32)
        self._equation[tied_to >= 0] = equation
        return distinct

    def gather(self, force: Floats) -> Floats:
        """Forces on all unknowns, summed into the free equations."""
        return _gather(self._equation, force, self.size)

    def scatter(self, x: Floats) -> Floats:
        """A solution of the free equations, spread to all unknowns."""
        return _scatter(self._equation, x)

    @abstractmethod
    def factorise(self, values: Floats) -> None: ...

    @abstractmethod
    def solve(self, load: Floats) -> Floats: ...

    def is_folded(self) -> bool:
        """Whether the matrix's determinant is known to be negative."""
        return False


@compiled
def _gather(equation: Ints, force: Floats, size: int) -> Floats:
    summed = np.zeros(size + 1)
    for k in range(len(force)):
        summed[equation[k]] += force[k]
    return summed[:size]


@compiled
def _scatter(equation: Ints, x: Floats) -> Floats:
    spread = np.empty(len(equation))
    for k in range(len(equation)):
        spread[k] = x[equation[k]] if equation[k] < len(x) else 0.0
    return spread


class LibrarySolver(LinearSolver):
    """One that hands the whole matrix to a library."""

    def __init__(self, pattern: Pattern, tied_to: Ints, node: Ints) -> None:
        self._number(tied_to, tied_to[tied_to >= 0])
        self._places = self._equation[pattern.rows], self._equation[pattern.columns]

    def _free_matrix(self, values: Floats) -> csc_array:
        return csc_array((values, self._places), shape=(self.size + 1,) * 2)[:-1, :-1]


class SuperLU(LibrarySolver):
    def factorise(self, values: Floats) -> None:
        try:
            self._factors = splu(self._free_matrix(values))
        except RuntimeError:  # Singular.
            self._factors = None

    def solve(self, load: Floats) -> Floats:
        return np.full(self.size, np.nan) if self._factors is None else self._factors.solve(load)

    def is_folded(self) -> bool:
        if (factors := self._factors) is None:
            return False
        # A permutation takes as many swaps as it has places, less its cycles.
        cycles = connected_components(csc_array((np.ones(self.size), (factors.perm_r, factors.perm_c))))[0]
        return bool((self.size - cycles + (factors.U.diagonal() < 0).sum()) % 2)
