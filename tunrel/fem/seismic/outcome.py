"""What the wall and its liner go through, gathered from the states of an earthquake."""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.algebra.pattern import node_dofs
from tunrel.fem.members.bolts import BoltPoints
from tunrel.fem.members.lining import LinerBeams
from tunrel.fem.newton.structure import Structure
from tunrel.fem.outputs.cautions import SMALL_STRAIN
from tunrel.fem.outputs.lining_detail import FORCES
from tunrel.fem.staging.construction import Construction
from tunrel.support.life import check_life


class Outcome:
    """Holds the static state, and then each one that is added."""

    def __init__(self, built: Construction) -> None:
        self._built = built
        space = built.space
        self._wall = node_dofs(space.wall.nodes)
        self._rigid, self._fit = _rigid_motions(built)
        self._static_wall = built.u[self._wall]
        self._distortion = self._displacement = self._residual = 0.0
        self._added: list[Floats] = []
        self.histories: dict[str, Floats] = {}
        self.warnings: dict[str, str] = {}
        self._lining = next(iter(built.structure.every(LinerBeams)), None)
        if self._lining:
            self._points = self._lining.lined_points()
            life, curvature, _ = self._lining.on_ring(built.u)
            hardened = (loading for loading in life if loading.age == np.inf)
            self._loadings = [loading.mapped(lambda forces: forces[self._points]) for loading in hardened]
            self._static, self._curvature = self._loadings[-1].forces, curvature[self._points]
        self.add(None)

    def add(self, state: Structure | None) -> None:
        """`state.u` is measured from the static state, for which None stands."""
        built = self._built
        u = np.zeros(built.space.size) if state is None else state.u
        self._residual = max(self._residual, (state or built.structure).residual)
        distortion = u[self._wall] - self._rigid @ (self._fit @ u[self._wall])
        self._distortion = max(self._distortion, _longest(distortion))
        self._displacement = max(self._displacement, _longest(self._static_wall + distortion))
        if self._lining:
            self._added.append(self._lining.forces(u, added=True)[self._points])
        if _longest(distortion) > SMALL_STRAIN * built.space.mesh.equivalent_radius:
            self.warnings["seismic-large-strain"] = (
                f"The earthquake distorts the wall by over {SMALL_STRAIN:.0%} of the radius, beyond the "
                "small strain that the model assumes. The ground may be falling in."
            )
        if state is not None and any(bolts.has_yielded for bolts in state.every(BoltPoints)):
            self.warnings["seismic-bolts"] = "Some bolts are at their yield force during the earthquake."

    def responses(self) -> dict[str, float]:
        found = {
            "seismic.displacement.max": self._distortion,
            "combined.displacement.max": self._displacement,
            "residual": self._residual,
        }
        if self._added:
            added = np.array(self._added)
            for kind, forces in (("seismic", added), ("combined", self._static + added)):
                peaks = np.abs(forces).max(axis=(0, 1))
                found |= {f"{kind}.{name}.max": float(peak) for name, peak in zip(FORCES, peaks, strict=True)}
            found["combined.fos.min"] = float(self._factors(added).min())
        return found

    def detail(self) -> dict[str, Floats]:
        """`envelope.*` follow the points of `liner.*`. A force's history is at the point where it peaks."""
        envelopes, histories = {}, dict(self.histories)
        if self._added:
            forces = self._static + np.array(self._added)
            factors = self._factors(np.array(self._added))
            envelopes["fos"], histories["fos"] = factors.min(axis=0), factors.min(axis=1)
            for name, force in zip(FORCES, np.moveaxis(forces, 2, 0), strict=True):
                envelopes[name] = np.array([force.min(axis=0), force.max(axis=0)])
                histories[name] = force[:, np.abs(force).max(axis=0).argmax()]
        detail = {f"envelope.{name}": values for name, values in envelopes.items()}
        if "time" in histories:
            detail |= {f"history.{name}": values for name, values in histories.items()}
        return detail

    def _factors(self, added: Floats) -> Floats:
        """(states, points). A tunnel that is filled may also be shaken while it is empty, and much alike."""
        assert self._lining is not None
        curvature, repeats = np.tile(self._curvature, len(added)), (len(added), 1)
        static = (loading.mapped(lambda forces: np.tile(forces, repeats)) for loading in self._loadings)
        life = [replace(loading, forces=loading.forces + added.reshape(-1, 3)) for loading in static]
        return check_life(self._lining.liner.section, life, curvature)[""].fos.reshape(len(added), -1)


def _longest(vectors: Floats) -> float:
    return float(np.hypot(vectors[0::2], vectors[1::2]).max())


def _rigid_motions(built: Construction) -> tuple[Floats, Floats]:
    """The wall's two slides and its turn, and the matrix that fits them to a displacement."""
    mesh, wall = built.space.mesh, built.space.wall
    x, y = mesh.nodes[wall.nodes].T
    motions = np.zeros((2 * len(x), 3))
    motions[0::2, 0] = motions[1::2, 1] = 1.0
    motions[0::2, 2], motions[1::2, 2] = -y, x
    lengths = np.bincount(mesh.wall.ravel(), np.outer(wall.lengths, [1, 1, 4]).ravel())[wall.nodes]
    weighted = motions.T * np.repeat(lengths, 2)
    return motions, np.linalg.inv(weighted @ motions) @ weighted
