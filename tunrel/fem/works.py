"""The tunnel under construction: what is dug, what is installed, and what load is still to come."""

from dataclasses import dataclass, replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import CollapseError
from tunrel.fem import stress_update as column
from tunrel.fem.assembly import add_blocks
from tunrel.fem.bolts import place_bolts
from tunrel.fem.discretisation import Discretisation, points_of
from tunrel.fem.equilibrium import PASSING_TOLERANCE, TOLERANCE
from tunrel.fem.materials import ground_of, initial_stress, unconfined_strength
from tunrel.fem.stepping import advance
from tunrel.fem.structure import State, Structure, penalty_values
from tunrel.tunnel import GravityStress, Tunnel

_UNEVENNESS, _PRESSURE_RATIO = (0.25, 0.5), (0.55, 0.8)
"""The share of the wall's pressure that a step keeps, measured from the tension at which strength is nil.

Under an uneven stress, (σ1 − σ3)/(σ1 + σ3), the yield zone moves as the load falls, and needs shorter steps.
"""


@dataclass(frozen=True)
class Milestone:
    stage: int
    relaxation: float
    displacement: float
    core_modulus: float = np.nan


class Works:
    """One realisation's progress. `held` is the force that the latest stage's core exerted when dug."""

    def __init__(self, grid: Discretisation, tunnel: Tunnel) -> None:
        self.grid, self.tunnel = grid, tunnel
        self.ground = ground_of(tunnel.zones)
        self.weight = self.ground.unit_weight * isinstance(tunnel.stress, GravityStress)
        self.in_situ = initial_stress(grid, self.ground, tunnel.stress)
        self.bolts = None if tunnel.bolts is None else place_bolts(grid, tunnel.bolts)
        self.bolted = np.zeros(0 if self.bolts is None else len(self.bolts.stage), bool)
        self.standing = np.ones(len(grid.triangles), bool)
        self.lined = np.zeros(len(grid.mesh.wall), bool)
        self.liner_origin = np.zeros(grid.beams.dofs.shape)
        self.load, self.held = np.zeros((2, grid.size))
        grid.add_forces(np.flatnonzero(self.standing), self.in_situ, self.load)
        self.stage, self.unreleased = 0, 0.0
        self.penalty, self._liner = grid.pattern.zeros(), grid.pattern.zeros()
        self.milestones = [Milestone(1, 0.0, 0.0)]
        self.installed: list[int] = []
        self.first_supported: State | None = None
        self.warnings: dict[str, str] = {}
        none = np.zeros(len(grid.weights))
        self.state = State(np.zeros(grid.size), self.in_situ, none, none, none, np.zeros(len(self.bolted)))
        self._measure_stress()
        self._settle()

    def _measure_stress(self) -> None:
        """The stress at the opening, the forces that it gives, and the ground's strength beside it."""
        core = np.flatnonzero(self.grid.mesh.stage > 0)
        points = points_of(core)
        self.pressure = float(
            -np.average(self.in_situ[points, :2].mean(axis=1), weights=self.grid.weights[points])
        )
        xx, yy, _, xy = self.in_situ[points].mean(axis=0)
        unevenness = np.hypot(xx - yy, 2 * xy) / (abs(xx + yy) + 1e-30)
        self._kept = float(np.interp(unevenness, _UNEVENNESS, _PRESSURE_RATIO))
        force = np.zeros(self.grid.size)
        self.grid.add_forces(core, self.in_situ, force)
        self.force_scale = float(np.linalg.norm(force[~self.grid.restrained])) or 1.0
        rows = (self.ground.peak if self.ground.residual is None else self.ground.residual)[::3]
        strength = unconfined_strength(rows[self.grid.beside(self.grid.mesh.wall)]).min()
        self.competence = float(strength / (self.pressure + 1e-30))
        self._toughness = max(self.competence / 2, 0.003)

    def _settle(self) -> None:
        """Let ground that cannot bear its in-situ stress yield before anything is dug."""
        mobilised = column.mobilisation(self.ground.peak, self.in_situ)
        self.state = replace(self.state, mobilised=np.minimum(mobilised, 1.0))
        if mobilised[np.repeat(~self.grid.mesh.disturbed, 3)].max() <= 1.0:
            return
        self.warnings["in-situ-yield"] = (
            "The in-situ stress exceeds the ground's strength, so the ground yielded, and its stress "
            "changed, before excavation. Check the stress ratio against the strength."
        )
        self.penalty = penalty_values(self.grid, self.ground, self.standing)
        structure = self.structure()
        loads = structure.force(self.state), self.load
        settled = advance(structure, self.state, loads, self.state.u, TOLERANCE)
        self.state = replace(settled, u=self.state.u)
        self.in_situ = settled.stress
        self.load = structure.force(self.state)

    def structure(self, core_rows: Floats | None = None) -> Structure:
        """What stands now, with an elastic core of the given material in the latest stage's place."""
        active, ground = self.standing, self.ground
        if core_rows is not None:
            core = self.grid.mesh.stage == self.stage
            active, at_core = active | core, np.repeat(core, 3)[:, None]
            residual = None if ground.residual is None else np.where(at_core, core_rows, ground.residual)
            ground = replace(ground, peak=np.where(at_core, core_rows, ground.peak), residual=residual)
        elements = np.flatnonzero(active)
        solver = self.grid.connectivity.solver(self.grid.leaders(elements, self.lined, self.grid.restrained))
        linear = self.penalty + self._liner
        return Structure(
            self.grid, ground, elements, linear, solver, self.force_scale, self.bolts, self.bolted
        )

    def dig(self) -> None:
        """Take out the next stage's ground, and hold the new wall with the forces that it exerted."""
        self.stage += 1
        dug = self.grid.mesh.stage == self.stage
        self.standing = self.standing & ~dug
        self.load = self.load - self.grid.weight_of(self.weight * dug)
        self.penalty = penalty_values(self.grid, self.ground, self.standing)
        self.hold(1.0)

    def hold(self, unreleased: float) -> None:
        """Put forces in the place of whatever has been taken out."""
        self.held = (self.structure().force(self.state) - self.load) / unreleased
        self.unreleased = unreleased

    def load_at(self, unreleased: float) -> Floats:
        return self.load + unreleased * self.held

    def steps_to(self, unreleased: float) -> list[float]:
        """Shares to pass through. They shrink as the ground weakens, and vary continuously with it."""
        shares: list[float] = []
        floor = max(self._toughness, 0.3 * self.unreleased) if self.lined.all() else self._toughness
        share = self.unreleased
        while np.isfinite(floor) and (share := self._kept * (share + floor) - floor) > unreleased:
            shares.append(share)
        return [*shares, unreleased]

    def release(self, unreleased: float) -> None:
        """Lower the forces on the wall to a share of those that it first had."""
        structure, guess, pace = self.structure(), np.zeros(self.grid.size), 0.0
        for index, share in enumerate(self.steps_to(unreleased)):
            drop = (self.unreleased - share) / (share + min(self._toughness, 1e6))
            loads = self.load_at(self.unreleased), self.load_at(share)
            tolerance = TOLERANCE if share == unreleased else PASSING_TOLERANCE
            guess = guess * (drop / pace if pace else 0.0)
            reached = advance(structure, self.state, loads, guess, tolerance, factorised=index > 0)
            guess, pace = reached.u - self.state.u, drop
            self.accept(reached, share)

    def accept(self, state: State, unreleased: float, core_modulus: float = np.nan) -> None:
        self.state, self.unreleased = state, unreleased
        moved = self.displacement(state)
        self.milestones.append(Milestone(self.stage, 1 - unreleased, moved, core_modulus))
        if self.weight.any() and moved > self.grid.mesh.equivalent_radius:
            raise self.collapse("the wall moves further than the tunnel's radius")

    def collapse(self, sign: str) -> CollapseError:
        return CollapseError(
            f"The ground collapses in stage {self.stage}: with {1 - self.unreleased:.0%} of the load "
            f"released, {sign}. Support it earlier, or dig in smaller stages."
        )

    def displacement(self, state: State) -> float:
        return self.grid.wall.greatest_displacement(state.u)

    def install_liner(self) -> None:
        """Line, free of stress, the wall that the latest stage exposed."""
        liner, mesh = self.tunnel.liner, self.grid.mesh
        assert liner is not None
        new = mesh.wall_stage == self.stage
        if liner.above is not None:
            new &= mesh.nodes[mesh.wall[:, 2], 1] > liner.above
        values = self.grid.pattern.zeros()
        add_blocks(
            self.grid.connectivity.beam_slots, self.grid.beams.blocks(liner.section), 1.0 * new, values
        )
        self._liner = self._liner + values
        self.load = self.load + self.grid.pattern.multiply(values, self.state.u)
        self.liner_origin[new] = self.state.u[self.grid.beams.dofs[new]]
        self.lined = self.lined | new
        self._note_support()

    def install_bolts(self) -> None:
        assert self.bolts is not None
        self.bolted = self.bolted | (self.bolts.stage == self.stage)
        self._note_support()

    def _note_support(self) -> None:
        self.installed.append(len(self.milestones) - 1)
        self.first_supported = self.first_supported or self.state

    def liner_forces(self, u: Floats) -> Floats:
        """Thrust, moment and shear at the beams' integration points, (points, 3)."""
        assert self.tunnel.liner is not None
        moved = (u[self.grid.beams.dofs] - self.liner_origin) * self.lined[:, None]
        return self.grid.beams.forces(self.tunnel.liner.section, moved).reshape(-1, 3)

    def yielded_extent(self) -> float:
        """In radii, the circle with the area of the opening and all the ground that has yielded."""
        core, weights = np.repeat(self.grid.mesh.stage > 0, 3), self.grid.weights
        return float(np.sqrt(weights[core | (self.state.plastic_shear > 0)].sum() / weights[core].sum()))

    def stabilisation_share(self) -> float:
        """The penalty's part of the work that the change of stress does on the displacement."""
        u = self.state.u
        strain = self.grid.strains(np.flatnonzero(self.standing), u)
        change = (self.state.stress - self.in_situ)[:, [0, 1, 3]]
        penalty = max(float(u @ self.grid.pattern.multiply(self.penalty, u)), 0.0)
        ground = abs(float(self.grid.weights @ (strain * change).sum(axis=1)))
        return penalty / (penalty + ground) if penalty else 0.0
