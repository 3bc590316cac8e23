"""The response of the face itself."""

from tunrel.fem.outputs.response import Findings, Response, Solved
from tunrel.label import Label


def _face(solved: Solved) -> Findings:
    """Its greatest movement into the tunnel. Calibrated plane strain gives the equivalent circle's."""
    assert solved.face is not None
    return solved.face


FACE = Response(
    {"extrusion": "m"},
    lambda tunnel: ["face.extrusion"] * bool(tunnel.advance),
    _face,
    {"extrusion": Label("face extrusion")},
)
