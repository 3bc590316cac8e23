"""A study's one mesh, and how a realisation of other dimensions gets it."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from tunrel.fem.solver import Solver
from tunrel.inputs.sources import blaming
from tunrel.mesh.layout import Layout, least_symmetry
from tunrel.mesh.mirror import unfold
from tunrel.mesh.moving import MovableMesh
from tunrel.mesh.tunnel_mesh import Symmetry
from tunrel.models.cross_section import CrossSection
from tunrel.models.wall_warnings import wall_warnings

_REMESHED = (
    "The study's mesh could not follow these dimensions, so the section was meshed anew. Responses may step "
    "by the mesh's error where that begins."
)


@dataclass(frozen=True)
class Placed:
    solver: Solver
    has_same_nodes: bool
    """Whether they are the study's own, moved or not, so that maps can be summed over runs."""
    warnings: dict[str, str] = field(default_factory=dict)


class Meshes:
    """Moving nodes keeps responses smooth in the dimensions, where meshing anew would make them step."""

    def __init__(self, at_means: CrossSection) -> None:
        self.layout: Layout | None = None
        if isinstance(at_means.geometry, Layout):
            with blaming("mesh"):
                self.layout, self._movable = at_means.geometry, _meshed(at_means.geometry)
            self.mesh = self._movable.mesh
        else:
            self.mesh = unfold(at_means.geometry, at_means.symmetry).mesh
        self._backend = at_means.backend
        self._solvers = {self.mesh.symmetry: Solver(self.mesh, self._backend)}
        liner, section = at_means.tunnel.liner, self.layout.outline if self.layout else self.mesh
        self._warnings = wall_warnings(section, liner.section) if liner else {}

    def place(self, section: CrossSection) -> Placed:
        """One run may have less symmetry than the study, as when it turns the stress."""
        symmetry = least_symmetry(section.symmetry, self.mesh.symmetry)
        solver, same = self._solver(symmetry), symmetry == self.mesh.symmetry
        own, wanted = self.layout, section.geometry
        if own is None or wanted == own or not isinstance(wanted, Layout):
            return Placed(solver, same, self._warnings)
        wanted = wanted.sized_like(own)
        moved = self._movable.moved(replace(wanted, symmetry=own.symmetry))
        if moved is None:
            fresh = _meshed(replace(wanted, symmetry=symmetry)).mesh
            return Placed(Solver(fresh, self._backend), False, {**self._warnings, "remeshed": _REMESHED})
        solver = solver if moved is self.mesh else solver.moved(unfold(moved, symmetry).mesh)
        return Placed(solver, same, self._warnings)

    def _solver(self, symmetry: Symmetry) -> Solver:
        if symmetry not in self._solvers:
            self._solvers[symmetry] = Solver(unfold(self.mesh, symmetry).mesh, self._backend)
        return self._solvers[symmetry]


# Edited copies of a study share their mesh.
_meshed = lru_cache(maxsize=4)(MovableMesh)
