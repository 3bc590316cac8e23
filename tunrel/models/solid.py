"""The three-dimensional model: the plane model's section, dug and lined round by round."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from tunrel.analytic.ldp import displacement_ratio
from tunrel.errors import CollapseError, InputError, SolveError
from tunrel.ground.ranges import collect_range_warnings
from tunrel.inputs.keys import Realisation
from tunrel.inputs.sources import Sources
from tunrel.mesh.assembly import COPIES
from tunrel.mesh.layout import Layout, least_symmetry
from tunrel.mesh.lines import counts_wanted
from tunrel.mesh.rounds import round_stretches, rounds_of
from tunrel.models.cross_section import CrossSection, cross_section
from tunrel.models.finite_elements import FiniteElementModel
from tunrel.models.model import StudyInputs

if TYPE_CHECKING:
    from tunrel.fem.solver import SolvedSection, Solver


_UNKNOWNS_A_PLANE = 4.2
"""Of a whole section, over the square of its wall elements."""
_TIMED_UNKNOWNS, _TIMED_MINUTES, _TIMED_GIGABYTES = 28_000, 0.25, 1.2


class SolidModel(FiniteElementModel):
    is_solid = True

    def __init__(self, study: StudyInputs) -> None:
        from tunrel.fem.solid_solver import SolidSolver

        super().__init__(study)
        self._solver = SolidSolver.fitting(self._meshes.mesh, self._at_means.tunnel)
        self._at_means_solved: SolvedSection | None = None

    @staticmethod
    def cost(case: Realisation, sources: Sources) -> str:
        section = cross_section(case, sources, is_solid=True)
        geometry, advance = section.geometry, section.tunnel.advance
        assert advance is not None
        if isinstance(geometry, Layout):
            symmetry = least_symmetry(section.symmetry, geometry.geometric_symmetry)
            radius, reach = geometry.outline.equivalent_radius, max(map(abs, geometry.box))
            in_plane = _UNKNOWNS_A_PLANE * geometry.wall_elements**2 / COPIES[symmetry]
        else:
            radius, reach = geometry.equivalent_radius, float(abs(geometry.nodes).max())
            copies = COPIES[geometry.symmetry] / COPIES[least_symmetry(section.symmetry, geometry.symmetry)]
            in_plane = 3 * len(geometry.nodes) * copies
        stretches = round_stretches(advance, radius, reach, geometry.wall_elements)
        unknowns = in_plane * 2 * len(rounds_of(advance, stretches, counts_wanted(stretches)).ends)
        size = unknowns / _TIMED_UNKNOWNS
        minutes, gigabytes = float(f"{_TIMED_MINUTES * size**1.7:.1g}"), _TIMED_GIGABYTES * size**1.2
        return (
            f"A three-dimensional run has about {round(unknowns, -3):,.0f} unknowns. Expect about "
            f"{minutes:g} minutes on one core, or five times that in weak rock, and {gigabytes:.1f} GB for "
            "each worker."
        )

    def _own_parts(self) -> list[Any]:
        from tunrel.fem.algebra import pardiso

        return [*super()._own_parts(), self._solver.counts, pardiso.is_available()]

    def _solution(
        self,
        inputs: Mapping[str, float],
        section: CrossSection,
        plane: "Solver",
        *,
        detail: bool = False,
        snapshots: bool = False,
    ) -> "SolvedSection":
        """The figures ask for the run at the mean values again, and that would take a minute."""
        if snapshots:
            return self._solver.solve(plane, section.on(plane.mesh), snapshots=True)
        is_mean = all(self.study.values.get(path) == value for path, value in inputs.items())
        if is_mean and detail and self._at_means_solved:
            return self._at_means_solved
        solution = self._solver.solve(plane, section.on(plane.mesh))
        self._at_means_solved = solution if is_mean else self._at_means_solved
        return solution

    def detail(self, inputs: Mapping[str, float]) -> dict[str, Any]:
        detail = super().detail(inputs)
        with collect_range_warnings():
            section, placed, _ = self._realise(inputs)
        mesh = placed.solver.mesh
        try:
            bare = placed.solver.solve(replace(section.on(mesh).unsupported(), seismic=None)).responses
        except (CollapseError, SolveError, InputError):  # The figure does without it.
            return detail
        ratio = displacement_ratio(detail["face.distance"], mesh.equivalent_radius, bare["plastic_radius"])
        return detail | {"face.bare": bare["displacement.max"] * ratio}

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_at_means_solved": None}
