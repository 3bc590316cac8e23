"""A time history, by Newmark's average acceleration with equilibrium at the end of every step.

With u measured from the input motion, whose acceleration is a(t),

    M u'' + (C + D) u' + f(u) = f(0) - M r a(t),

where r is 1 on the horizontal unknowns, C is Rayleigh's damping and D the dashpots of a compliant base.
These pull the base towards the outcrop motion, which is how the rising wave enters. The method itself
damps nothing, so all damping is what was asked for.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline

from tunrel.arrays import Floats
from tunrel.errors import InputError, SolveError
from tunrel.fem.seismic import boundary
from tunrel.fem.seismic.inertia import diagonal_values, mass_values, rayleigh
from tunrel.fem.seismic.outcome import Outcome
from tunrel.fem.seismic.resolution import STEPS_PER_PERIOD, resolution_warnings
from tunrel.fem.seismic.start import Start, start_of
from tunrel.fem.stepping import advance
from tunrel.fem.structure import State
from tunrel.fem.works import Works
from tunrel.ground.motion import GRAVITY
from tunrel.tunnel import TimeHistory

TOLERANCE = 1e-6
"""On a step's out-of-balance force, relative to the peak inertia or the static release, whichever is less."""
_MOST_STEPS = 100_000
_UPPER_FREQUENCY_RATIO = 5


def solve_history(works: Works, shaking: TimeHistory) -> Outcome:
    grid = works.grid
    start = start_of(works, shaking.modulus, boundary.tied_unknowns(works, shaking))
    ground = start.structure.ground
    first = boundary.first_frequency(grid, ground)
    step = shaking.time_step or 1 / (STEPS_PER_PERIOD * shaking.highest_frequency)
    # The last of the record has yet to reach the tunnel, and the ground may swing once more.
    applied = _applied(shaking, step, after=1 / first)

    mass = mass_values(works, shaking.liner_weight)
    frequencies = shaking.damping_frequencies or (first, _UPPER_FREQUENCY_RATIO * first)
    on_mass, on_stiffness = rayleigh(shaking.damping, frequencies)
    damping = on_mass * mass + on_stiffness * (start.structure.elastic_stiffness + start.liner)
    damping += diagonal_values(grid, boundary.dashpots(grid, ground, shaking))

    outcome, far_surface, surface = Outcome(works), 2 * boundary.side_nodes(grid)[0][-1], [0.0]
    for state, acceleration in _integrate(start, mass, damping, applied, step):
        outcome.add(state)
        surface.append(acceleration[far_surface])
    outcome.histories["time"] = step * np.arange(len(applied), dtype=float)
    outcome.histories["surface_acceleration"] = (np.array(surface) + applied) / GRAVITY
    outcome.warnings |= resolution_warnings(works, ground, shaking, step)
    return outcome


def _applied(shaking: TimeHistory, step: float, after: float) -> Floats:
    """In m/s², from rest. Each is the mean over its step, so a long step cannot alias a quick tremor."""
    times = shaking.record_step * np.arange(len(shaking.acceleration))
    count = math.ceil((times[-1] + after) / step)
    if count > _MOST_STEPS:
        raise InputError(
            f"The time history would take {count:,} steps, over the limit of {_MOST_STEPS:,}. "
            "Trim the record, lower highest_frequency, or lengthen time_step."
        )
    velocity = CubicSpline(times, GRAVITY * shaking.acceleration).antiderivative()
    bounds = np.minimum(step * (np.arange(count + 1) + 0.5), times[-1])
    return np.concatenate([[0.0], np.diff(velocity(bounds)) / step])


def _integrate(
    start: Start, mass: Floats, damping: Floats, applied: Floats, step: float
) -> Iterator[tuple[State, Floats]]:
    """The state after each step, and its acceleration relative to the input."""
    grid, state = start.structure.grid, start.state
    multiply = grid.pattern.multiply
    horizontal = np.zeros(grid.size)
    horizontal[0 : 2 * len(grid.mesh.nodes) : 2] = 1.0
    peak_inertia = float(np.linalg.norm(multiply(mass, horizontal)) * np.abs(applied).max())
    structure = replace(
        start.structure,
        linear=start.structure.linear + 4 / step**2 * mass + 2 / step * damping,
        # The floor keeps the tolerance of a faint tremor above the rounding of the static forces.
        force_scale=float(np.clip(peak_inertia, *start.structure.force_scale * np.array([1e-4, 1.0]))),
    )
    velocity, acceleration = np.zeros((2, grid.size))
    load = start.load
    for index in range(1, len(applied)):
        rate = 2 / step * state.u + velocity
        inertia = 2 / step * (rate + velocity) + acceleration - applied[index] * horizontal
        before, load = load, start.load + multiply(mass, inertia) + multiply(damping, rate)
        guess = step * velocity + 0.5 * step**2 * acceleration
        try:
            reached = advance(structure, state, (before, load), guess, TOLERANCE, factorised=index > 1)
        except SolveError as error:
            raise SolveError(f"At {index * step:.3f} s of the time history: {error}") from None
        gain = 2 / step * (reached.u - state.u) - 2 * velocity
        state, velocity, acceleration = reached, velocity + gain, 2 / step * gain - acceleration
        yield state, acceleration
