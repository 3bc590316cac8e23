"""The snapshot of a section whose construction has yet to end."""

import math

import numpy as np

from tunrel.fem.members.bolts import BoltPoints
from tunrel.fem.outputs.detail import ground_detail
from tunrel.fem.outputs.response import Calibration, Solved
from tunrel.fem.outputs.snapshot import Snapshot
from tunrel.fem.outputs.supports import BOLTS, LINING
from tunrel.fem.outputs.wall import MOVEMENT, SETTLEMENT, stations
from tunrel.fem.outputs.yielding import YIELDING
from tunrel.fem.staging.construction import Construction


def unfinished(name: str, built: Construction, calibration: Calibration | None = None) -> Snapshot:
    """With the responses that have a meaning already: movement, and the forces in what is installed."""
    solved = Solved(built, None, math.nan, True, None, calibration if built.stage else None)
    is_bolted = any(bolts.in_place.any() for bolts in built.structure.every(BoltPoints))
    wanted = [MOVEMENT, SETTLEMENT, *[LINING] * bool(built.lined.any()), YIELDING, *[BOLTS] * is_bolted]
    responses: dict[str, float] = {}
    detail = ground_detail(solved) | {"mesh.dug": np.array(built.stage)}
    for response in wanted:
        if names := list(response.names(built.tunnel)):
            findings = response.read(solved)
            names = _where_lined(built, names) if response is LINING else names
            responses |= {name: float(findings.responses[name]) + 0.0 for name in names}
            detail |= findings.detail
    return Snapshot(name, responses, detail)


def _where_lined(built: Construction, names: list[str]) -> list[str]:
    """A place that is still bare has no factor of safety that could pass for a safe one."""
    edges = {place: built.space.wall.at(np.array(at)).edge for place, at in stations(built).items()}
    bare = tuple(f".{place}" for place, some in edges.items() if not built.lined[some].all())
    return [name for name in names if not name.endswith(bare)]
