"""The warning that a wall's roughness, and not its shape, may decide the lining's moment."""

import math

from tunrel.mesh import roughness
from tunrel.mesh.loop import Loop
from tunrel.mesh.placing import wall_loop
from tunrel.mesh.sections import Outline
from tunrel.mesh.tunnel_mesh import TunnelMesh
from tunrel.support.lining import Lining

_EFFECT = "The lining follows it, so that and not the section's shape may decide its moment and fos.min."
_TOLERANCE = "set section.tolerance to how far the points may lie from the lining's true line"


def wall_warnings(section: Outline | TunnelMesh, lining: Lining) -> dict[str, str]:
    thickness = math.sqrt(12 * lining.bending_stiffness / lining.axial_stiffness)
    if isinstance(section, Outline):
        doubt = _of_outline(section, thickness)
    else:
        doubt = _of_mesh(wall_loop(section), thickness)
    return {"rough-wall": doubt} if doubt else {}


def _of_outline(outline: Outline, thickness: float) -> str | None:
    wall, fit = outline.loop, outline.fit
    if fit and roughness.is_loose(fit, wall):
        return (
            f"The outline's {fit.points} points are too few or too noisy to fix its arcs and corners, so "
            "the lining's moment and fos.min may be over 5% out. "
            "Give more or finer points, or the lining's design line."
        )
    if facets := roughness.facets(wall):
        cure = f"If it stands for a curve, give its arcs as bulges, or {_TOLERANCE}."
        return f"The outline is faceted: it {facets}. {_EFFECT} {cure}"
    rough = roughness.roughness(wall, thickness)
    if not (rough or fit) and (count := roughness.cut_corners(wall)):
        cure = "Unless the lining is built so, give each corner as a point and each tight arc as a bulge."
        return f"The outline cuts across {count} corner(s) between its points. {_EFFECT} {cure}"
    if not rough and fit and roughness.keeps_details(wall):
        rough = "has hollows or corners that lie beyond the points' noise"
    cure = f"Unless the lining is built so, {_TOLERANCE}, or give its design line."
    return rough and f"The outline is rough: it {rough}. {_EFFECT} {cure}"


def _of_mesh(wall: Loop, thickness: float) -> str | None:
    cure = 'Draw the wall as arcs and mesh it with order 2, or give its points as shape = "outline".'
    if facets := roughness.facets(wall):
        return f"The mesh's wall is faceted: it {facets}. {_EFFECT} {cure}"
    rough = roughness.roughness(wall, thickness)
    return rough and f"The mesh's wall is rough: it {rough}. {_EFFECT} {cure}"
