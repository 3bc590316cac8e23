"""One realisation of a circle in even stress, dug round by round."""

import threading
from dataclasses import dataclass, replace

import numpy as np

from tunrel.arrays import Floats
from tunrel.errors import SolveError
from tunrel.fem.laws.law import NO_TANGENT
from tunrel.fem.laws.materials import Materials
from tunrel.fem.members.penalty import penalty_factor
from tunrel.fem.outputs.calibration import calibration
from tunrel.fem.outputs.circle import all_round, circle_findings, plastic_radius
from tunrel.fem.outputs.response import Calibration, Findings
from tunrel.fem.outputs.rounds import bare_profile, circle_detail
from tunrel.fem.outputs.swept_fields import fields_at_rest, steady_fields
from tunrel.fem.solver import SPACES, alone
from tunrel.fem.space.axisymmetric import Radius
from tunrel.fem.space.drive import Drive, Slice
from tunrel.fem.space.section import Section
from tunrel.fem.space.swept import Swept, SweptConnectivity
from tunrel.fem.staging.advancing_face import Steady, advance_face
from tunrel.fem.staging.bare_circle import Reaction, unload
from tunrel.fem.staging.in_situ import IN_SITU_YIELD
from tunrel.fem.staging.vanishing_viscosity import Method
from tunrel.mesh.circle import Circle
from tunrel.mesh.lines import Stretch, counts_for, counts_wanted
from tunrel.mesh.nodal import SweptFields
from tunrel.mesh.rounds import round_stretches, rounds_of
from tunrel.tunnel import Advance, Tunnel, UniformStress

_METHOD = Method(penalty=0.5, relaxation_length=2e-4, firmness=(0.04, 5e-4), tolerance=1e-6, moves=15)
"""The penalty is that at 48 elements round the wall, and grows with them as in plane strain."""
_MOST_PLANS = 4
_PLANS: dict[tuple[object, ...], SweptConnectivity] = {}
_LOCK = threading.Lock()


def _stretches(circle: Circle, advance: Advance | None) -> list[Stretch]:
    assert advance is not None
    along = round_stretches(advance, circle.radius, circle.reach, circle.wall_elements)
    return [*circle.stretches(advance.round_length), *along]


@dataclass(frozen=True)
class CircleSolver:
    """Every realisation has the same elements, stretched, so that responses are smooth in the dimensions.

    A tunnel's first zone is the ground, and a second is the disturbed zone.
    """

    counts: tuple[int, ...]
    backend: str

    @classmethod
    def fitting(cls, circle: Circle, tunnel: Tunnel, backend: str = "compiled") -> "CircleSolver":
        return cls(counts_wanted(_stretches(circle, tunnel.advance)), backend)

    def solve(self, circle: Circle, tunnel: Tunnel, *, detail: bool = False) -> Findings:
        with alone(_LOCK):
            return self._findings(self._advance(circle, tunnel), circle, detail)

    def follow(self, circle: Circle, tunnel: Tunnel) -> tuple[Findings, SweptFields, SweptFields]:
        """With the ground at rest, and round the face. The detail has the lining far behind it too."""
        with alone(_LOCK):
            steady = self._advance(circle, tunnel)
            found, section = self._findings(steady, circle, True), steady.space.section
            assert isinstance(section, Radius)
            findings, nodes = replace(found, detail=all_round(found.detail, circle)), section.node_radii
            return findings, fields_at_rest(steady, nodes[:, None]), steady_fields(steady, nodes[:, None])

    def calibrate(self, circle: Circle, tunnel: Tunnel, *, detail: bool = False) -> Calibration:
        with alone(_LOCK):
            steady = self._advance(circle, tunnel)
            found = calibration(steady, circle, lambda pressure: self._unload(steady, pressure))
            return replace(found, face=replace(found.face, detail=self._detail(steady))) if detail else found

    def _advance(self, circle: Circle, tunnel: Tunnel) -> Steady:
        assert tunnel.advance is not None
        stretches = _stretches(circle, tunnel.advance)
        counts, warnings = counts_for(stretches, self.counts)
        section = Radius(circle.ends(stretches[:3], counts[:3]), counts[0])
        drive = Drive(rounds_of(tunnel.advance, stretches[3:], counts[3:]))
        disturbed = np.repeat([False, True, False], counts[:3])
        zones = zip(tunnel.zones, (~disturbed, disturbed), strict=False)
        tunnel = replace(tunnel, zones=tuple(replace(zone, elements=elements) for zone, elements in zones))
        materials = Materials.of(tunnel.zones)
        stress, has_yielded = _at_rest(tunnel, materials, len(section.weights))
        method = replace(
            _METHOD, penalty=_METHOD.penalty * penalty_factor(circle.wall_elements) / penalty_factor(48)
        )
        steady = advance_face(self._swept(section, drive, counts), tunnel, materials, stress, method)
        return replace(
            steady, warnings=warnings | (IN_SITU_YIELD if has_yielded else {}) | dict(steady.warnings)
        )

    def _findings(self, steady: Steady, circle: Circle, detail: bool) -> Findings:
        found = circle_findings(steady, circle, lambda: self._slice(steady), detail=detail)
        return replace(found, detail={**found.detail, **self._detail(steady)} if detail else {})

    def _slice(self, steady: Steady) -> Swept:
        section = steady.space.section
        return self._swept(section, Slice(), (section.size, *section.wall_dofs))

    def _unload(self, steady: Steady, pressure: float) -> Reaction:
        return unload(self._slice(steady), Materials.of(steady.tunnel.zones), steady.ground.in_situ, pressure)

    def _detail(self, steady: Steady) -> dict[str, Floats]:
        detail = circle_detail(steady)
        try:
            bare = self._unload(steady, steady.tunnel.support_pressure)
        except SolveError:  # The figure does without it.
            return detail
        return detail | bare_profile(detail, steady, bare.displacement[-1], plastic_radius(bare.ground))

    def _swept(self, section: Section, drive: Drive, counts: tuple[int, ...]) -> Swept:
        if (key := (counts, self.backend)) not in _PLANS:
            if len(_PLANS) == _MOST_PLANS:
                del _PLANS[next(iter(_PLANS))]
            _PLANS[key] = SweptConnectivity(section, drive, SPACES[self.backend].linear_solver)
        return Swept(section, drive, _PLANS[key])


def _at_rest(tunnel: Tunnel, materials: Materials, points: int) -> tuple[Floats, bool]:
    """The stress that the undisturbed ground can bear, and whether that is not the one given."""
    assert isinstance(tunnel.stress, UniformStress)
    law, given = (
        materials.laws[materials.law[0]],
        np.zeros((1, 4 + max(one.memory for one in materials.laws))),
    )
    given[0, :3] = -tunnel.stress.vertical, -tunnel.stress.out_of_plane, -tunnel.stress.vertical
    borne = np.zeros_like(given)
    law.update(materials.peak, given, np.zeros((1, 4)), np.arange(1), borne, NO_TANGENT)
    return np.repeat(borne, points, axis=0), not np.allclose(borne, given)
