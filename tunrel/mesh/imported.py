"""Reads the user's own Gmsh mesh."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from tunrel import text_files
from tunrel.arrays import Floats, Ints
from tunrel.errors import InputError
from tunrel.mesh import msh
from tunrel.mesh.elements import add_midsides, anticlockwise, inverted_at, merge_points
from tunrel.mesh.file_units import metres_in, require_tunnel_size
from tunrel.mesh.filling import filled
from tunrel.mesh.grading import MOST_ELEMENTS
from tunrel.mesh.groups import SURFACE_GROUPS, Groups, layers, listed, meaning, place
from tunrel.mesh.placing import placed
from tunrel.mesh.planes import plane_axes
from tunrel.mesh.tunnel_mesh import TunnelMesh

LARGEST_FILE = 40_000_000
SAME_POINT, _FLATNESS = 1e-8, 1e-6
"""As shares of the mesh's extent."""


def read_mesh(path: str | Path, *, unit: str = "m") -> TunnelMesh:
    """A mesh in format 2.2 or 4.1, of linear or quadratic triangles in the groups of docs/sections.md."""
    content = text_files.read_bytes(path, limit_bytes=LARGEST_FILE)
    try:
        scale = metres_in(unit)
        mesh = _as_drawn(*msh.parse(content))
        require_tunnel_size(2 * scale * mesh.equivalent_radius, unit)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(
        mesh,
        nodes=scale * mesh.nodes,
        surface=None if mesh.surface is None else scale * mesh.surface,
        equivalent_radius=scale * mesh.equivalent_radius,
    )


def _as_drawn(points: Floats, blocks: list[msh.Block]) -> TunnelMesh:
    """In the file's own unit."""
    faces = [block for block in blocks if block.dimension == 2]
    if not faces:
        raise InputError(
            f"The mesh has no triangles. Mesh it in 2D, with the surface groups {SURFACE_GROUPS}."
        )
    if len({block.cells.shape[1] for block in faces}) > 1:
        raise InputError("The mesh mixes linear and quadratic triangles. Give it one order.")
    nodes, index, tolerance = _distinct_nodes(points, faces)
    triangles, members = _distinct_triangles([index[block.cells] for block in faces])
    groups = Groups(faces, members, nodes[triangles[:, :3]].mean(axis=1))
    stage, disturbed = groups.numbered("stage"), groups.within("disturbed")
    ground = groups.within("ground") | (groups.numbered("layer") > 0)
    if not (ground & (stage == 0)).any():
        raise InputError(
            f'The surface group "ground" is missing. {listed(blocks)} It takes {SURFACE_GROUPS}.'
        )
    if (stray := ~ground & ~disturbed & (stage == 0)).any():
        raise InputError(
            f"The triangle at {groups.place(stray)} is in none of the groups {SURFACE_GROUPS}. "
            f"{listed(blocks)}"
        )
    layer = layers(groups, nodes[triangles[:, :3], 1], tolerance)
    linear = triangles.shape[1] == 3
    triangles = anticlockwise(nodes, triangles)
    if linear:
        nodes, triangles = add_midsides(nodes, triangles)
    if (folded := inverted_at(nodes, triangles)) is not None:
        raise InputError(f"The triangle at {place(folded)} is flat or folds over. Refine the mesh there.")
    if not stage.any():
        wall = _curve(blocks, "wall", index)
        if not len(wall) or layer.any():
            raise InputError(
                f'The surface group "excavation" is missing. {listed(blocks)} Mesh the inside of the tunnel '
                'too, or, in ground of one layer, name the edge of the hole as a curve group "wall".'
            )
        nodes, triangles = filled(nodes, triangles, wall, tolerance)
        added = (0, len(triangles) - len(stage))
        stage, layer, disturbed = (
            np.pad(stage, added, constant_values=1),
            np.pad(layer, added),
            np.pad(disturbed, added),
        )
    surface = _surface(nodes, _curve(blocks, "surface", index), tolerance)
    return placed(nodes, triangles, stage, layer, disturbed & (stage == 0), surface, tolerance, linear=linear)


def _distinct_nodes(points: Floats, faces: list[msh.Block]) -> tuple[Floats, Ints, float]:
    """The triangles' nodes, the index among them of each point (-1 if unused), and how near is the same."""
    used = np.unique(np.concatenate([block.cells.ravel() for block in faces]))
    flat = points[used] @ plane_axes(points[used], _FLATNESS)
    if not (tolerance := SAME_POINT * float(np.ptp(flat, axis=0).max())):
        raise InputError("The mesh's nodes all lie at one point. Save it again from Gmsh.")
    # Equal points go first, since the search for near ones is quadratic in the size of a heap.
    _, first, cell = np.unique(np.rint(flat / tolerance), axis=0, return_index=True, return_inverse=True)
    nodes, merged = merge_points(flat[first], tolerance)
    index = np.full(len(points), -1)
    index[used] = merged[cell.ravel()]
    return nodes, index, tolerance


def _distinct_triangles(cells: list[Ints]) -> tuple[Ints, list[Ints]]:
    rows = np.vstack(cells)
    _, first, index = np.unique(np.sort(rows[:, :3]), axis=0, return_index=True, return_inverse=True)
    if len(first) > MOST_ELEMENTS:
        raise InputError(msh.TOO_MANY)
    return rows[first], np.split(index.ravel(), np.cumsum([len(block) for block in cells])[:-1])


def _curve(blocks: list[msh.Block], name: str, index: Ints) -> Ints:
    """The ends of a curve group's edges."""
    named = [block.cells[:, :2] for block in blocks if block.dimension == 1 and meaning(block.group) == name]
    edges = index[np.vstack([np.empty((0, 2), np.int64), *named])]
    if (edges < 0).any():
        raise InputError(f'The curve group "{name}" does not lie on the triangles. Name their own boundary.')
    return edges


def _surface(nodes: Floats, edges: Ints, tolerance: float) -> float | None:
    if not len(edges):
        return None
    lowest, top = nodes[edges.flat[nodes[edges, 1].argmin()]], float(nodes[:, 1].max())
    if lowest[1] < top - tolerance:
        raise InputError(
            f'The curve group "surface" is below the top of the mesh at {place(lowest)}. '
            "The ground surface must be level."
        )
    return top
