"""Meshes the opening of a user's mesh that has only a hole there, since excavation starts from a core."""

from itertools import pairwise

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.errors import InputError
from tunrel.mesh.elements import boundary, chain_order, edge_keys, midsides_of
from tunrel.mesh.gmsh_adapter import triangulate
from tunrel.mesh.groups import place


def filled(nodes: Floats, triangles: Ints, wall: Ints, tolerance: float) -> tuple[Floats, Ints]:
    """The nodes and triangles with the core's added. `wall` holds the ends of the hole's edges."""
    edges = _in_order(nodes, triangles, wall)
    size = float(np.linalg.norm(nodes[edges[:, 0]] - nodes[edges[:, 1]], axis=1).mean())
    known = edges[:, 0] if edges[0, 0] == edges[-1, 1] else np.append(edges[:, 0], edges[-1, 1])
    points = nodes[known]
    if len(known) > len(edges):
        points = np.vstack([points, _closing(points[-1], points[0], nodes, 2 * size, tolerance)])
    ring = np.column_stack([np.arange(len(points)), np.roll(np.arange(len(points)), -1)])
    (left, bottom), (right, top) = points.min(axis=0) - size, points.max(axis=0) + size
    sizes = np.array([(x, y, 1.5 * size) for x in (left, right) for y in (bottom, top)])
    middles = np.vstack([nodes[edges[:, 2]], points[ring[len(edges) :]].mean(axis=1)])
    core_nodes, core = triangulate(points, ring, middles, sizes)
    index = np.full(len(core_nodes), -1)
    index[: len(known)], index[midsides_of(core, ring[: len(edges)])] = known, edges[:, 2]
    new = index < 0
    index[new] = len(nodes) + np.arange(new.sum())
    return np.vstack([nodes, core_nodes[new]]), np.vstack([triangles, index[core]])


def _in_order(nodes: Floats, triangles: Ints, wall: Ints) -> Ints:
    edges = boundary(triangles)[0]
    if not (on_hole := np.isin(edge_keys(wall), edge_keys(edges))).all():
        spot = place(nodes[wall[on_hole.argmin(), 0]])
        raise InputError(
            f'The curve group "wall" has triangles on both sides at {spot}. '
            'Put those inside the tunnel in a surface group "excavation".'
        )
    edges = edges[np.isin(edge_keys(edges), edge_keys(wall))]
    order = chain_order(edges, int(np.isin(edges[:, 0], edges[:, 1]).argmin()))
    if len(order) < len(edges):
        raise InputError(
            f'The curve group "wall" breaks off at {place(nodes[edges[order[-1], 1]])}. '
            "It must run once round a single opening."
        )
    return edges[order]


def _closing(start: Floats, end: Floats, nodes: Floats, size: float, tolerance: float) -> Floats:
    """Points between the ends of a half or quarter wall, along its planes of symmetry."""
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    upright, level = (np.minimum(np.abs([start, end] - low), np.abs([start, end] - high)) <= tolerance).T
    if upright.all():
        path = [start, end]
    elif upright.any() and level[upright.argmin()]:
        path = [start, np.array([start[0], end[1]] if upright[0] else [end[0], start[1]]), end]
    else:
        raise InputError(
            f'The curve group "wall" is open between {place(start)} and {place(end)}. Add the missing curves.'
        )
    legs = [np.linspace(a, b, int(np.hypot(*(b - a)) / size) + 2)[1:] for a, b in pairwise(path)]
    return np.vstack(legs)[:-1]
