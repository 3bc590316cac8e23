"""One realisation in three dimensions: the plane mesh, swept past an advancing face."""

from dataclasses import dataclass, replace

import numpy as np

from tunrel.fem.algebra import pardiso
from tunrel.fem.members.lining import LinerBeams
from tunrel.fem.outputs.response import Findings, Solved
from tunrel.fem.outputs.ring_loads import bearing, ring_life
from tunrel.fem.outputs.rounds import solid_detail
from tunrel.fem.outputs.snapshot import Snapshot
from tunrel.fem.outputs.swept_fields import fields_at_rest, steady_fields
from tunrel.fem.outputs.unfinished import unfinished
from tunrel.fem.solver import SolvedSection, Solver, alone, in_service, read
from tunrel.fem.space.drive import Drive
from tunrel.fem.space.solid import Solid
from tunrel.fem.space.swept import Swept, SweptConnectivity
from tunrel.fem.staging.advancing_face import Steady, advance_face
from tunrel.fem.staging.construction import FINAL, IN_SITU, Construction
from tunrel.fem.staging.in_situ import at_rest
from tunrel.fem.staging.vanishing_viscosity import Method
from tunrel.mesh.lines import Stretch, counts_for, counts_wanted
from tunrel.mesh.rounds import round_stretches, rounds_of
from tunrel.mesh.tunnel_mesh import TunnelMesh
from tunrel.tunnel import Advance, Tunnel

_METHOD = Method(
    penalty=0.0, relaxation_length=5e-4, firmness=(0.15, 0.03), tolerance=1e-4, moves=70, tells_progress=True
)
"""The laws give the penalty. It is not in the factorised matrix, so the tangent must outweigh it."""


def _stretches(mesh: TunnelMesh, advance: Advance) -> list[Stretch]:
    reach = float(np.abs(mesh.nodes).max())
    return round_stretches(advance, mesh.equivalent_radius, reach, mesh.wall_elements)


@dataclass(frozen=True)
class SolidSolver:
    counts: tuple[int, ...]
    """Of the elements along the tunnel."""

    @classmethod
    def fitting(cls, mesh: TunnelMesh, tunnel: Tunnel) -> "SolidSolver":
        assert tunnel.advance is not None
        return cls(counts_wanted(_stretches(mesh, tunnel.advance)))

    def solve(self, plane: Solver, tunnel: Tunnel, *, snapshots: bool = False) -> SolvedSection:
        """With the arrays for figures, which cost little beside the solve."""
        assert tunnel.advance is not None
        # A library that is loaded later would escape the limit on threads.
        has_pardiso = plane.backend == "compiled" and pardiso.is_available()
        with alone(plane.lock):
            stretches = _stretches(plane.mesh, tunnel.advance)
            counts, warnings = counts_for(stretches, self.counts)
            section, drive = Solid(plane.space), Drive(rounds_of(tunnel.advance, stretches, counts))
            linear_solver = pardiso.Pardiso if has_pardiso else plane.space.linear_solver
            connectivity = SweptConnectivity(section, drive, linear_solver)
            start = at_rest(plane.space, tunnel)
            stress = np.insert(start.ground.stress, [4, 4], 0.0, axis=1)
            method = replace(_METHOD, penalty=max(law.solid_penalty for law in start.ground.materials.laws))
            steady = advance_face(
                Swept(section, drive, connectivity), tunnel, start.ground.materials, stress, method
            )
            built = _far_section(steady, section, start)
            found = {"face.extrusion": steady.extrusion, "stabilisation_share": steady.stabilisation_share}
            face = Findings(found, warnings | dict(steady.warnings), solid_detail(steady, section, built))
            far = read(in_service(Solved(built, None, np.nan, True, face)))
            if not snapshots:
                return far
            first = replace(unfinished(IN_SITU, start), swept=fields_at_rest(steady, plane.mesh.nodes))
            last = Snapshot(FINAL, far.responses, far.detail, steady_fields(steady, plane.mesh.nodes))
            return replace(far, snapshots=(first, last))


def _far_section(steady: Steady, section: Solid, start: Construction) -> Construction:
    """Far behind the face the tunnel is in plane strain again, and has all the responses of that."""
    built, liner, far = start.dig(), steady.tunnel.liner, steady.ground.far
    u, since = section.in_the_plane(np.array([steady.far, steady.far_lined]), liner)
    ground = replace(
        built.ground,
        stress=np.delete(far.stress, [4, 5], axis=1),
        plastic_shear=far.plastic_shear * ~section.core,
        mobilised=far.mobilised,
        damage=steady.ground.damage[-len(far.stress) :] * ~section.core,
    )
    built = built.having(ground)
    if liner:
        built = built.reaching(replace(built.structure, u=u - since), 0.0).install(LinerBeams)
    built = built.reaching(replace(built.structure, u=u, residual=steady.structure.residual), 0.0)
    return _aged(built, steady, section) if liner and liner.hardening else built


def _aged(built: Construction, steady: Steady, section: Solid) -> Construction:
    """The lining pushes on the ground as far as it is stressed, which is less than it is strained."""
    lining, far = built.structure[LinerBeams], steady.space.drive.rounds.ends[-1:]
    life = ring_life(
        steady, lambda moved: lining.forces(section.with_lining(moved, lining.liner), added=True)
    )
    stressed = section.with_lining(bearing(steady, far)[0], lining.liner)
    lining = LinerBeams.waiting(built.space, lining.liner).installed(1, built.u - stressed)
    return built.having(lining.having_lived(life, built.u))
