"""One realisation, from a `Tunnel` to its responses."""

import math
import threading
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from tunrel.analytic.ldp import displacement_ratio
from tunrel.errors import SolveError
from tunrel.fem.cautions import cautions
from tunrel.fem.detail import static_detail
from tunrel.fem.discretisation import Discretisation
from tunrel.fem.excavation import excavate, excavate_unsupported
from tunrel.fem.names import is_supported, needs_far_face, response_names
from tunrel.fem.responses import static_responses
from tunrel.fem.solution import Solution
from tunrel.fem.yield_front import indicator, nodal_average, plastic_radius
from tunrel.mesh.tunnel_mesh import TunnelMesh
from tunrel.tunnel import Installation, Tunnel


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


class Solver:
    """Solves tunnels on one mesh. No result depends on what was solved before it."""

    def __init__(self, mesh: TunnelMesh, parent: "Solver | None" = None) -> None:
        self.mesh = mesh
        self._parent = parent
        self._grid: Discretisation | None = None
        # Factorisations work in place, so threads take turns.
        self._lock: threading.Lock = threading.Lock() if parent is None else parent._lock

    def __reduce__(self) -> tuple[type, tuple[TunnelMesh]]:
        return Solver, (self.mesh,)

    def moved(self, mesh: TunnelMesh) -> "Solver":
        """A solver for the same elements with their nodes moved, which shares this one's plans."""
        return Solver(mesh, self)

    def _discretisation(self) -> Discretisation:
        if self._grid is None:
            shared = None if self._parent is None else self._parent._discretisation().connectivity
            self._grid = Discretisation(self.mesh, shared)
        return self._grid

    def solve(self, tunnel: Tunnel, *, detail: bool = False) -> Solution:
        """Raises `SolveError` where no equilibrium is found, and `CollapseError` where none exists."""
        # The fronts are too small for threads, whose number could also change the last bits.
        with self._lock, _thread_pools().limit(limits=1), np.errstate(all="ignore"):
            solution = _solve(self._discretisation(), tunnel, detail)
        if not all(map(math.isfinite, solution.responses.values())):
            raise SolveError("The finite-element model gave a response that is not a number.")
        return solution


def _solve(grid: Discretisation, tunnel: Tunnel, detailed: bool) -> Solution:
    responses: dict[str, float] = {}
    far_face = excavate_unsupported(grid, tunnel) if needs_far_face(tunnel) else None
    if far_face is not None:
        responses["unsupported.displacement.max"] = far_face.displacement(far_face.state)
        responses["unsupported.plastic_radius"] = plastic_radius(far_face)

    def resolve(when: Installation) -> Installation:
        if when.measure != "distance" or far_face is None:
            return when
        ratio = displacement_ratio(
            when.value, grid.mesh.equivalent_radius, responses["unsupported.plastic_radius"]
        )
        return Installation("displacement", float(ratio) * responses["unsupported.displacement.max"])

    works = excavate(grid, tunnel, resolve)
    runs = [works] if far_face is None else [works, far_face]
    responses |= static_responses(works)
    responses["plastic_radius"] = plastic_radius(works)
    responses["residual"] = max(run.state.residual for run in runs)
    responses["stabilisation_share"] = max(run.stabilisation_share() for run in runs)
    single_bare = not is_supported(tunnel) and works.stage == 1
    detail = static_detail(works, works if single_bare else far_face) if detailed else {}
    yielded = nodal_average(grid, indicator(works.state)) > 0
    if tunnel.seismic is not None:
        from tunrel.fem.seismic import shake

        shaken, shaken_detail, warnings = shake(works, detailed)
        responses, detail = responses | shaken, detail | shaken_detail
        works.warnings |= warnings
    named = {name: float(responses[name]) for name in response_names(tunnel)}
    return Solution(named, cautions(runs, named), yielded, detail)
