"""Simple shear of the ground as it would be with no tunnel.

Layers share one elastic shear stress, so a softer one strains more. Where the free field yields it cannot
pass that stress on, and a model moved only at its edges would slip there and spare the tunnel. The forces
that hold the free field at its strain are therefore applied throughout; in elastic ground they vanish.
"""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.errors import SolveError
from tunrel.fem.laws.law import LAME, NO_TANGENT, SHEAR
from tunrel.fem.laws.materials import Materials
from tunrel.fem.space.plane_strain import PlaneStrain

_MOST_ITERATIONS = 500


class FreeField:
    """Starts at the in-situ stress. `sway` is the displacement for a strain of 1 over the tunnel's height."""

    def __init__(self, space: PlaneStrain, ground: Materials, in_situ: Floats) -> None:
        self._space = space
        self._elements, self._ground = np.arange(len(space.dofs)), _layer_means(space, ground)
        self._rows, self._residual = self._ground.peak, self._ground.residual
        self.sway = np.zeros(space.size)
        self.sway[0 : 2 * len(space.mesh.nodes) : 2] = _sway(space, self._rows[::3, SHEAR])
        self._strain = space.strains(self._elements, self.sway)
        self._at_rest = self._stress = self._sheared(in_situ, 0.0)

    def shear(self, amount: float) -> Floats:
        """Strain the field further, and give the nodal forces that its change of stress calls for."""
        self._stress = self._sheared(self._stress, amount)
        if self._residual is not None:
            self._rows = np.where(self._yielding()[:, None], self._residual, self._rows)
            self._stress = self._sheared(self._stress, 0.0)
        force = np.zeros(self._space.size)
        self._space.add_forces(self._elements, self._stress - self._at_rest, force)
        return force

    def yields_beside_tunnel(self) -> bool:
        wall, heights = self._space.mesh.nodes[self._space.wall.nodes, 1], self._space.positions[:, 1]
        return bool((self._yielding() & (heights > wall.min()) & (heights < wall.max())).any())

    def _yielding(self) -> Bools:
        return self._ground.mobilisation(self._rows, self._stress) > 1 - 1e-6

    def _sheared(self, before: Floats, amount: float) -> Floats:
        """Ground under a free surface keeps its vertical stress."""
        strain, stress = amount * self._strain, np.zeros_like(before)
        confined = self._rows[:, LAME] + 2 * self._rows[:, SHEAR]
        for _ in range(_MOST_ITERATIONS):
            for law, points in self._ground.groups:
                law.update(self._rows, before, strain, points, stress, NO_TANGENT)
            excess = stress[:, 1] - before[:, 1]
            if self._space.mesh.surface is None or np.abs(excess).max() <= 1e-9 * np.abs(stress).max():
                return stress
            strain[:, 1] -= excess / confined
        raise SolveError("No state was found in which the sheared free field carries its own weight.")


def _layer_means(space: PlaneStrain, ground: Materials) -> Materials:
    """Each point's layer's mean material, which leaves out the disturbed zone and any random field."""
    layer, intact = np.repeat(space.mesh.layer, 3), np.repeat(~space.mesh.disturbed, 3)
    law, means = (
        ground.law.copy(),
        np.array([rows for rows in (ground.peak, ground.residual) if rows is not None]),
    )
    for number in np.unique(layer[intact]):
        own = (layer == number) & intact
        means[:, layer == number] = np.average(
            means[:, own], axis=1, weights=space.weights[own], keepdims=True
        )
        law[layer == number] = law[own][0]
    return replace(ground, law=law, peak=means[0], residual=None if ground.residual is None else means[1])


def _sway(space: PlaneStrain, shear_modulus: Floats) -> Floats:
    mesh = space.mesh
    heights = mesh.nodes[:, 1]
    sway = np.zeros(len(heights))
    for layer in np.unique(mesh.layer):
        own = mesh.layer == layer
        low, high = np.quantile(heights[mesh.triangles[own]], [0, 1])
        sway += (np.clip(heights, low, high) - np.clip(0, low, high)) / shear_modulus[own].mean()
    return sway * np.ptp(heights[space.wall.nodes]) / np.ptp(sway[space.wall.nodes])
