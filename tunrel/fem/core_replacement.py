"""Relaxing the wall by swapping in ever softer cores, each free of stress.

The automatic route always uses the same number of cores, each chosen to take an equal part of the way
that is left, and finds the last one's compliance by a root search. Nothing is picked from a list, so the
state at installation is a smooth function of the inputs.
"""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem import stress_update as column
from tunrel.fem.discretisation import points_of
from tunrel.fem.equilibrium import PASSING_TOLERANCE, TOLERANCE
from tunrel.fem.materials import material_rows, modulus_of
from tunrel.fem.search import seek
from tunrel.fem.stepping import advance
from tunrel.fem.structure import State
from tunrel.fem.works import Works
from tunrel.tunnel import Installation

CORES = 6
_SOFTEST = 1e6
"""A core this many times more compliant than the ground is as good as none."""
_NEGLIGIBLE = 1e-4
"""A target this near is reached. It would take a core so stiff that rounding would hide its equilibrium."""


class Cores:
    """The cores of one excavation, which must just have been dug."""

    def __init__(self, works: Works) -> None:
        self._works = works
        self._core = works.grid.mesh.stage == works.stage
        self._points = points_of(np.flatnonzero(self._core))
        rows, weights = works.ground.peak[self._points], works.grid.weights[self._points]
        lame = np.average(rows[:, column.LAME], weights=weights)
        self._modulus = float(np.average(modulus_of(rows), weights=weights))
        self._poisson = float(0.5 * lame / (lame + np.average(rows[:, column.SHEAR], weights=weights)))
        self._weight = works.grid.weight_of(works.weight * self._core)
        self._guess = np.zeros(works.grid.size)
        # An elastic circle's response, until the first core has shown the real one.
        elastic = works.pressure * works.grid.mesh.equivalent_radius * (1 + self._poisson)
        self._squeeze = elastic * (1 - 2 * self._poisson)
        self._unloading = self._modulus / elastic

    def replace(self, modulus: float) -> None:
        self._accept(self._trial(1 / modulus, self._guess, TOLERANCE), 1 / modulus)

    def relax_to(self, target: Installation) -> None:
        """Soften the core until a wall displacement or a share released is reached, or no core is left."""
        works = self._works
        for left in range(CORES, 0, -1):
            miss = self._miss(works.state, target, works.unreleased)
            if miss >= -_NEGLIGIBLE:
                return
            compliance, stride = self._predict(target, left)
            guess = self._guess * (stride / (works.grid.wall.greatest_displacement(self._guess) or 1.0))
            if left > 1:
                state = self._trial(compliance, guess, PASSING_TOLERANCE)
                if self._miss(state, target, self._share(state)) < 0:
                    self._accept(state, compliance)
                    continue
            self._finish(target, miss, compliance, guess)
            return

    def _finish(self, target: Installation, miss: float, compliance: float, guess: Floats) -> None:
        tried: list[tuple[float, Floats]] = [(0.0, 0 * guess)]

        def trial(compliance: float) -> tuple[float, State]:
            start = guess
            if len(tried) > 1:
                (before, earlier), (last, latest) = tried[-2:]
                start = latest + (latest - earlier) * min((compliance - last) / (last - before), 1.0)
            state = self._trial(compliance, start, 10 * TOLERANCE, factorised=len(tried) > 1)
            tried.append((compliance, state.u - self._works.state.u))
            return self._miss(state, target, self._share(state)), state

        compliance, state = seek(trial, miss, compliance, _SOFTEST / self._modulus)
        self._accept(state, compliance)

    def _predict(self, target: Installation, left: int) -> tuple[float, float]:
        """The next core's compliance and the wall's stride, taking 1/pressure as linear in displacement."""
        works = self._works
        if target.measure == "relaxation":
            share = works.unreleased + (1 - target.value - works.unreleased) / left
            stride = (1 / share - 1 / works.unreleased) / self._unloading
        else:
            stride = (target.value - works.displacement(works.state)) / left
            share = 1 / (1 / works.unreleased + self._unloading * stride)
        return min(stride / (self._squeeze * share), _SOFTEST / self._modulus), stride

    def _miss(self, state: State, target: Installation, share: float) -> float:
        if target.measure == "relaxation":
            return 1 - share - target.value
        return self._works.displacement(state) / target.value - 1 if target.value else 0.0

    def _share(self, state: State) -> float:
        """The core's mean pressure, as a share of the in-situ one."""
        mean = state.stress[self._points, :2].mean(axis=1)
        return max(
            -float(np.average(mean, weights=self._works.grid.weights[self._points])) / self._works.pressure,
            1e-12,
        )

    def _trial(self, compliance: float, guess: Floats, tolerance: float, factorised: bool = False) -> State:
        works = self._works
        structure = works.structure(material_rows(1, 1 / compliance, self._poisson, None, 0.0))
        stress = works.state.stress.copy()
        stress[self._points] = 0.0
        # The core's weight fades with its stiffness, so a rigid one changes nothing and a limp one is gone.
        load = works.load + self._weight / (1 + compliance * self._modulus)
        loads = works.load_at(works.unreleased), load
        return advance(structure, replace(works.state, stress=stress), loads, guess, tolerance, factorised)

    def _accept(self, state: State, compliance: float) -> None:
        works, share = self._works, self._share(state)
        self._guess = state.u - works.state.u
        stride = works.displacement(state) - works.displacement(works.state)
        if stride > 0 and share < works.unreleased:
            self._squeeze = stride / (compliance * share)
            self._unloading = (1 / share - 1 / works.unreleased) / stride
        works.accept(state, share, 1 / compliance)
        works.hold(share)
