"""The ground as it passes an advancing face. Each station takes its state from the one upstream."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.fem.laws.law import LAME, NO_TANGENT, SHEAR
from tunrel.fem.laws.materials import Groups, Materials
from tunrel.fem.laws.spatial import principal, update_in_space
from tunrel.fem.members.member import Member
from tunrel.fem.space.drive import Slice
from tunrel.fem.space.swept import Swept


class State(NamedTuple):
    """As `Ground` has it, for each point of the section."""

    stress: Floats
    plastic_shear: Floats
    mobilised: Floats


class _Trial(NamedTuple):
    strain: Floats
    stress: Floats
    removed: Floats
    """The stress that plastic flow has removed since the station upstream."""


@dataclass(frozen=True, eq=False)
class PassingGround(Member):
    space: Swept
    materials: Materials
    """At every point of every station."""
    groups: list[Groups]
    """What stands in each block of stations, counted from its first point."""
    in_situ: Floats
    entering: State
    state: State
    """At every station."""
    damage: Floats
    firmness: tuple[float, float]
    """The share of the elastic moduli that the tangent gains, at the in-situ stress and at the least."""
    viscosity: float = 0.0
    """The share of the stress that plastic flow removes in a round, which the ground still bears."""

    @classmethod
    def at_rest(
        cls, space: Swept, materials: Materials, stress: Floats, firmness: tuple[float, float]
    ) -> Self:
        """`materials` are the section's elements', and `stress` is its points'."""
        standing, count, materials = space.standing, len(stress), materials.at(3 * space.section.element)
        groups = []
        for block in space.drive.blocks:
            some = standing[block.stations]
            groups.append(materials.at(np.tile(np.arange(count), len(some))).grouped(some.ravel()))
        everywhere = materials.at(np.tile(np.arange(count), len(standing)))
        entering = State(stress, np.zeros(count), np.zeros(count))
        state = State(*(np.broadcast_to(part, (len(standing), *part.shape)) for part in entering))
        return cls(space, everywhere, groups, stress, entering, state, np.zeros(standing.size), firmness)

    @property
    def unknowns(self) -> Ints:  # type: ignore[override]
        return self.space.standing_dofs

    @property
    def far(self) -> State:
        """Far behind the face."""
        return State(*(part[-1] for part in self.state))

    @cached_property
    def rows(self) -> Floats:
        return self.materials.rows(self.damage)

    def trial(self, step: Floats, force: Floats) -> _Trial:
        strain = self.space.increments(step)
        stress = self._pass(strain, None)
        own, drive = stress[..., : strain.shape[-1]], self.space.drive
        before = np.tensordot(drive.upstream, own, 1)
        before[0] = self.entering.stress[:, : strain.shape[-1]]
        removed = (before - own + self._elastic_stress(strain)) * self.space.standing[..., None]
        viscous = (self.viscosity / drive.rounds_passed)[:, None, None] * removed
        self.space.add_forces(own + viscous - self.in_situ[:, : strain.shape[-1]], force)
        return _Trial(strain, stress, removed)

    def add_tangent(self, trial: _Trial, values: Floats) -> None:
        """The history upstream stiffens what the tangent finds free to flow, but not where stress is low."""
        components, (share, least) = trial.strain.shape[-1], self.firmness
        moduli = np.zeros((*trial.strain.shape, components))
        self._pass(trial.strain, moduli)
        now, at_rest = (
            np.linalg.norm(one[..., :components], axis=-1) for one in (trial.stress, self.in_situ)
        )
        added = np.maximum(share * np.minimum(now / (at_rest + 1e-30), 1.0), least) + self.viscosity
        added *= self.space.standing
        self.space.add_stiffness(moduli + added[..., None, None] * self._elastic_moduli, values)

    def _pass(self, strain: Floats, moduli: Floats | None) -> Floats:
        """A round turns the stresses far, so near the face it is taken in several steps."""
        _, count, components = strain.shape
        stress, width = np.zeros((len(strain), *self.in_situ.shape)), self.in_situ.shape[1]
        for block, groups in zip(self.space.drive.blocks, self.groups, strict=True):
            own = block.stations
            before = stress[block.source] if own.start else self.entering.stress
            if block.shares is not None:
                before = block.shares @ before.reshape(-1, count * width)
            before, rows = before.reshape(-1, width), self.rows[own.start * count : own.stop * count]
            step = strain[own].reshape(-1, components) / block.substeps
            for left in range(block.substeps, 0, -1):
                after = stress[own].reshape(-1, width) if left == 1 else np.empty_like(before)
                wanted = moduli is not None and left == 1
                tangent = moduli[own].reshape(-1, components, components) if wanted else NO_TANGENT  # type: ignore[index]
                for law, points in groups:
                    update = law.update if components == 4 else partial(update_in_space, law)
                    update(rows, before, step, points, after, tangent)
                before = after
        return stress

    def commit(self, trial: _Trial) -> Self:
        drive, standing, removed = self.space.drive, self.space.standing, trial.removed
        shed = np.sqrt(0.5 * (removed[..., :3] ** 2).sum(axis=-1) + (removed[..., 3:] ** 2).sum(axis=-1))
        shed[shed < 1e-9 * np.abs(self.in_situ).max()] = 0.0
        used = self.mobilisation(trial.stress).reshape(standing.shape)
        used = np.maximum.accumulate(np.maximum(used * standing, self.entering.mobilised))
        committed = replace(
            self, state=State(trial.stress, self.entering.plastic_shear + drive.history @ shed, used)
        )
        return replace(committed, entering=committed.far) if isinstance(drive, Slice) else committed

    def mobilisation(self, stress: Floats) -> Floats:
        """The share of its strength that each point uses under this stress."""
        return self.materials.mobilisation(self.rows, self._as_plane(stress))

    def weakened(self) -> Self:
        weights = (self.space.standing * self.space.section.weights).ravel()
        stress, plastic_shear = self._as_plane(self.state.stress), self.state.plastic_shear.ravel()
        damage = self.materials.broken(stress, plastic_shear, self.damage, weights)
        return self if damage is None else replace(self, damage=damage)

    def stiffening(self) -> Floats:
        return self._elastic_stiffness

    @cached_property
    def _elastic_stiffness(self) -> Floats:
        values = self.space.pattern.zeros()
        self.space.add_stiffness(self._elastic_moduli * self.space.standing[..., None, None], values)
        return values

    def _elastic_stress(self, strain: Floats) -> Floats:
        return (strain.swapaxes(0, 1) @ self._elastic_moduli).swapaxes(0, 1)

    @cached_property
    def _elastic_moduli(self) -> Floats:
        """Of the section's points."""
        rows, is_normal = (
            self.materials.peak[: len(self.in_situ)],
            np.arange(self.space.section.components) < 3,
        )
        shear, lame = np.diag(1.0 + is_normal), np.outer(is_normal, is_normal)
        return np.multiply.outer(rows[:, SHEAR], shear) + np.multiply.outer(rows[:, LAME], lame)

    def _as_plane(self, stress: Floats) -> Floats:
        """A row for each point, with no more shear than a plane law knows."""
        stress = np.ascontiguousarray(stress).reshape(-1, stress.shape[-1])
        if self.space.section.components == 4:
            return stress
        plane = principal(self.rows, stress, np.zeros((len(stress), 6)), np.arange(len(stress)))[0]
        plane[:, :3] = np.sort(plane[:, :3], axis=1)[:, [0, 2, 1]]
        return plane
