"""The responses of a second tunnel."""

import numpy as np

from tunrel.fem.outputs.cautions import SOUNDNESS
from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.fem.outputs.supports import BOLTS, LINING
from tunrel.fem.outputs.trough import along_surface, surface_nodes
from tunrel.fem.outputs.wall import AFTER_SUPPORT, MOVEMENT, VOLUME_LOSS
from tunrel.fem.outputs.water import INFLOW
from tunrel.fem.outputs.yield_front import PLASTIC_RADIUS, UNSUPPORTED
from tunrel.fem.outputs.yielding import YIELDING
from tunrel.fem.staging.construction import Construction
from tunrel.tunnel import GravityStress, Tunnel

_REPEATED = (
    MOVEMENT,
    PLASTIC_RADIUS,
    UNSUPPORTED,
    AFTER_SUPPORT,
    VOLUME_LOSS,
    LINING,
    YIELDING,
    BOLTS,
    INFLOW,
)
_OF_BOTH = ("base-settlement", "cut-trough", "base-seepage", "seepage-box", "drawdown")
"""Warnings that the first tunnel's reading gives for the two."""
_MERGED = {
    "yielded-pillar": "The ground has yielded right through the pillar, so each plastic radius takes in only "
    "its own side of it."
}


def _names(tunnel: Tunnel) -> list[str]:
    if tunnel.twin is None:
        return []
    names = [name for response in _REPEATED for name in response.names(tunnel)]
    return [
        f"twin.{name}" for name in names + ["settlement.centre"] * isinstance(tunnel.stress, GravityStress)
    ]


def _twin(solved: Solved) -> Findings:
    """Those of the second tunnel's wall and supports, and the settlement over its axis."""
    twin = solved.twin
    assert twin is not None
    ground, first = SOUNDNESS.read(twin), SOUNDNESS.read(solved).warnings
    own = {code: said for code, said in ground.warnings.items() if code not in (*first, *_OF_BOTH)}
    parts = [response.read(twin) for response in _REPEATED if any(response.names(twin.built.tunnel))]
    if twin.built.space.mesh.surface is not None:
        parts.append(
            Findings({"settlement.centre": along_surface(surface_nodes(twin.built), np.zeros(1))[0]})
        )
    both = Findings({"residual": ground.responses["residual"]}, _MERGED if _has_merged(solved.built) else {})
    return Findings.joined([as_twin(Findings.joined([Findings({}, own), *parts])), both])


def _has_merged(first: Construction) -> bool:
    mesh, yielded = first.space.mesh, (first.ground.plastic_shear > 0).reshape(-1, 3).all(axis=1)
    return bool(np.isin(mesh.triangles[yielded & mesh.beyond], mesh.triangles[yielded & ~mesh.beyond]).any())


def as_twin(found: Findings) -> Findings:
    """Its arrays keep its own centroid as their origin."""
    return Findings(
        {f"twin.{name}": value for name, value in found.responses.items()},
        {
            f"twin-{code}": f"In the twin: {said[0].lower()}{said[1:]}"
            for code, said in found.warnings.items()
        },
        {f"twin.{name}": values for name, values in found.detail.items()},
    )


TWIN = Response({}, _names, _twin)
