"""The movement of the wall."""

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.outputs.response import PLACES, Findings, Response, Solved
from tunrel.fem.staging.construction import Construction
from tunrel.label import Label
from tunrel.tunnel import Tunnel


def stations(built: Construction) -> dict[str, list[float]]:
    """Each named place as distances round the wall. The sidewall is the worse of two."""
    wall = built.space.wall
    named = {name: [wall.nearest(point)] for name, point in built.tunnel.points.items()}
    return {"crown": [wall.crown], "invert": [wall.invert], "sidewall": [wall.right, wall.left], **named}


def _names(tunnel: Tunnel, suffix: str = "") -> list[str]:
    names = [f"displacement{suffix}.{place}" for place in (*PLACES, *tunnel.points, "max")]
    return [*names, f"convergence{suffix}.vertical", f"convergence{suffix}.horizontal"]


def _movement(built: Construction, u: Floats, suffix: str = "") -> dict[str, float]:
    wall, places = built.space.wall, stations(built)
    points = wall.at(np.concatenate(list(places.values())))
    outward = np.vstack([[(0, 1), (0, -1), (1, 0), (-1, 0)], points.normal[4:]])
    crown, invert, right, left, *named = -(points.displacement(u) * outward).sum(axis=1)
    inward = [crown, invert, max(right, left, key=abs), *named, wall.greatest_displacement(u)]
    return dict(zip(_names(built.tunnel, suffix), [*inward, crown + invert, right + left], strict=True))


def _whole_movement(solved: Solved) -> Findings:
    """Inward, at each place; the greatest in any direction; and the closing of the height and the width."""
    return Findings(_movement(solved.built, solved.built.u - solved.built.start + solved.unseen))


def _after_support(solved: Solved) -> Findings:
    """How far the wall had got when the first support went in, and its movement since."""
    built = solved.built
    assert built.u_when_supported is not None
    softness = solved.calibration.softness if solved.calibration and not solved.is_final else 0.0
    then = built.u_when_supported - solved.sink(softness)
    found = {
        "installation.displacement": built.movement("displacement", then + solved.unseen),
        "installation.relaxation": built.milestones[built.installed[0]].relaxation,
    }
    return Findings(found | _movement(built, built.u - then, "_after_support"))


def _volume_loss(solved: Solved) -> Findings:
    """The share of its area that the opening has lost in the end, where that times the support."""
    return Findings({"volume_loss": solved.built.movement("volume_loss", solved.built.u)})


MOVEMENT = Response(
    {"displacement": "m", "convergence": "m"},
    _names,
    _whole_movement,
    {"displacement": Label("wall displacement"), "convergence": Label("convergence")},
)
AFTER_SUPPORT = Response(
    {"displacement_after_support": "m", "convergence_after_support": "m", "relaxation": ""},
    lambda tunnel: (
        ["installation.displacement", "installation.relaxation", *_names(tunnel, "_after_support")]
        * bool(tunnel.timings)
    ),
    _after_support,
    {
        "displacement_after_support": Label("displacement after support"),
        "convergence_after_support": Label("convergence after support"),
        "relaxation": Label("relaxation", "λ"),
    },
)
VOLUME_LOSS = Response(
    {"volume_loss": ""},
    lambda tunnel: ["volume_loss"] * any(when.measure == "volume_loss" for when in tunnel.timings),
    _volume_loss,
    {"volume_loss": Label("volume loss", "V_L")},
)
