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
from scipy.sparse import csr_array

from tunrel.arrays import Floats
from tunrel.errors import InputError, SolveError
from tunrel.fem.algebra.pattern import Pattern
from tunrel.fem.members.ground import Ground
from tunrel.fem.members.lining import LinerBeams
from tunrel.fem.members.springs import Springs
from tunrel.fem.newton.effort import Effort
from tunrel.fem.newton.stepping import advance
from tunrel.fem.newton.structure import Structure
from tunrel.fem.seismic import boundary
from tunrel.fem.seismic.outcome import Outcome
from tunrel.fem.seismic.resolution import STEPS_PER_PERIOD, resolution_warnings
from tunrel.fem.seismic.start import start_of
from tunrel.fem.staging.construction import Construction
from tunrel.ground.motion import GRAVITY
from tunrel.tunnel import TimeHistory

TOLERANCE = 1e-6
"""On a step's out-of-balance force, relative to the peak inertia or the static release, whichever is less."""
_MOST_STEPS, _TANGENTS_A_STEP = 100_000, 10
_UPPER_FREQUENCY_RATIO = 5


def solve_history(built: Construction, shaking: TimeHistory) -> Outcome:
    space = built.space
    start = start_of(built, shaking.modulus, boundary.tied_unknowns(built, shaking))
    ground = start[Ground].materials
    first = boundary.first_frequency(space, ground)
    step = shaking.time_step or 1 / (STEPS_PER_PERIOD * shaking.highest_frequency)
    # The last of the record has yet to reach the tunnel, and the ground may swing once more.
    applied = _applied(shaking, step, after=1 / first)

    mass = mass_values(built, shaking.liner_weight)
    # Rayleigh's factors on mass and on stiffness give the damping ratio at both frequencies.
    low, high = 2 * math.pi * np.array(shaking.damping_frequencies or (first, _UPPER_FREQUENCY_RATIO * first))
    beams = [lining.stiffness for lining in start.every(LinerBeams) if lining.stiffness is not None]
    damping = (
        2 * shaking.damping / (low + high) * (low * high * mass + sum(beams, start[Ground].elastic_stiffness))
    )
    damping += space.pattern.diagonal(boundary.dashpots(space, ground, shaking))

    outcome, far_surface, surface = Outcome(built), 2 * boundary.side_nodes(space)[0][-1], [0.0]
    for state, acceleration in _integrate(start, mass, damping, applied, step):
        outcome.add(state)
        surface.append(acceleration[far_surface])
    outcome.histories["time"] = step * np.arange(len(applied), dtype=float)
    outcome.histories["surface_acceleration"] = (np.array(surface) + applied) / GRAVITY
    outcome.warnings |= resolution_warnings(built, ground, shaking, step)
    return outcome


def mass_values(built: Construction, liner_weight: float) -> Floats:
    """The ground's consistent mass, and the liner's at its nodes."""
    space, ground, on_wall = built.space, built.ground, built.lined * liner_weight / GRAVITY
    lumped = space.pattern.diagonal(space.along("wall", on_wall, on_wall))
    return lumped + space.mass(ground.standing * ground.materials.unit_weight / GRAVITY)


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


def _without_zeros(pattern: Pattern, values: Floats) -> csr_array:
    """Half the pattern serves the penalty alone, and every step would multiply by it."""
    matrix = csr_array((values, (pattern.rows, pattern.columns)), shape=(pattern.size,) * 2)
    matrix.eliminate_zeros()
    return matrix


def _integrate(
    start: Structure, mass: Floats, damping: Floats, applied: Floats, step: float
) -> Iterator[tuple[Structure, Floats]]:
    """The state after each step, and its acceleration relative to the input."""
    space = start[Ground].space
    masses, dampers = (_without_zeros(space.pattern, values) for values in (mass, damping))
    horizontal = np.zeros(space.size)
    horizontal[0 : 2 * len(space.mesh.nodes) : 2] = 1.0
    peak_inertia = float(np.linalg.norm(masses @ horizontal) * np.abs(applied).max())
    state = replace(
        start.with_members([*start.members, Springs(4 / step**2 * mass + 2 / step * damping)]),
        # The floor keeps the tolerance of a faint tremor above the rounding of the static forces.
        force_scale=float(np.clip(peak_inertia, *start.force_scale * np.array([1e-4, 1.0]))),
        effort=Effort(_TANGENTS_A_STEP * len(applied)),
    )
    velocity, acceleration = np.zeros((2, space.size))
    load = at_rest = start.force()
    for index in range(1, len(applied)):
        rate = 2 / step * state.u + velocity
        inertia = 2 / step * (rate + velocity) + acceleration - applied[index] * horizontal
        before, load = load, at_rest + masses @ inertia + dampers @ rate
        guess = step * velocity + 0.5 * step**2 * acceleration
        try:
            reached = advance(state, (before, load), guess, TOLERANCE, factorised=index > 1)
        except SolveError as error:
            raise SolveError(f"At {index * step:.3f} s of the time history: {error}") from None
        gain = 2 / step * (reached.u - state.u) - 2 * velocity
        state, velocity, acceleration = reached, velocity + gain, 2 / step * gain - acceleration
        yield state, acceleration
