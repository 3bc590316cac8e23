"""The response of the face itself."""

from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.label import Label


def _face(solved: Solved) -> Findings:
    """An advancing face's greatest movement. Calibrated plane strain gives the equivalent circle's."""
    assert solved.face is not None
    return solved.face


FACE = Response(
    {"extrusion": "m"},
    lambda tunnel: ["face.extrusion"] * bool(tunnel.advance),
    _face,
    {"extrusion": Label("face extrusion")},
)
