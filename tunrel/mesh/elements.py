"""Array operations on triangles and their edges."""

import numpy as np

from tunrel.arrays import Bools, Floats, Ints

SIDES = np.array([(0, 1, 3), (1, 2, 4), (2, 0, 5)])
REVERSED = np.array([0, 2, 1, 5, 4, 3])


def cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def anticlockwise(nodes: Floats, triangles: Ints) -> Ints:
    a, b, c = nodes[triangles[:, :3].T]
    return np.where(
        (cross(b - a, c - a) < 0)[:, None], triangles[:, REVERSED[: triangles.shape[1]]], triangles
    )


def merge_points(points: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """The distinct points, each as it last appears, and the index of every given point among them."""
    # These are slow to import, and checking a study of a built-in shape never gets here.
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    pairs = KDTree(points).query_pairs(tolerance, output_type="ndarray")
    graph = coo_array((np.ones(len(pairs)), pairs.T), shape=(len(points), len(points)))
    count, index = connected_components(graph, directed=False)
    last = np.zeros(count, dtype=np.int64)
    np.maximum.at(last, index, np.arange(len(points)))
    return points[last], index.astype(np.int64)


def edge_keys(edges: Ints) -> Ints:
    """One number for each edge, whichever way it runs."""
    return (edges[:, :2].min(axis=1) << 32) + edges[:, :2].max(axis=1)


def add_midsides(nodes: Floats, triangles: Ints) -> tuple[Floats, Ints]:
    """Straight six-noded triangles from three-noded ones."""
    sides = triangles[:, SIDES[:, :2]].reshape(-1, 2)
    _, first, index = np.unique(edge_keys(sides), return_index=True, return_inverse=True)
    midsides = nodes[sides[first]].mean(axis=1)
    return np.vstack([nodes, midsides]), np.hstack([triangles, len(nodes) + index.reshape(-1, 3)])


def midsides_of(triangles: Ints, edges: Ints) -> Ints:
    """The midside node of each edge, which must be a side of one of the triangles."""
    sides = triangles[:, SIDES].reshape(-1, 3)
    keys, first = np.unique(edge_keys(sides), return_index=True)
    return sides[first[np.searchsorted(keys, edge_keys(edges))], 2]


def boundary(triangles: Ints) -> tuple[Ints, Ints]:
    """Edges that only one of the triangles has, anticlockwise round them, and that triangle's index."""
    sides = triangles[:, SIDES].reshape(-1, 3)
    alone = np.flatnonzero(np.bincount(sides[:, 2])[sides[:, 2]] == 1)
    return sides[alone], alone // 3


def chain_order(edges: Ints, first: int) -> Ints:
    """Indices of the edges that follow one another head to tail, from `first` until they end or close."""
    leaving = {start: index for index, start in enumerate(edges[:, 0].tolist())}
    order = [first]
    del leaving[edges[first, 0]]
    while edges[order[-1], 1] in leaving:
        order.append(leaving.pop(edges[order[-1], 1]))
    return np.array(order)


def inverted_at(nodes: Floats, triangles: Ints) -> Floats | None:
    """The centre of an inverted element, or None."""
    bad = inverted(nodes, triangles)
    return nodes[triangles[bad.argmax(), :3]].mean(axis=0) if bad.any() else None


def inverted(nodes: Floats, triangles: Ints) -> Bools:
    """For each element, whether its Jacobian may not be positive everywhere.

    The Jacobian is quadratic, so its six Bézier coefficients bound it from below (Johnen et al. 2013).
    """
    a, b, c, ab, bc, ca = nodes[triangles.T]
    ab, bc, ca = 2 * ab - (a + b) / 2, 2 * bc - (b + c) / 2, 2 * ca - (c + a) / 2
    along, across = np.array([ab - a, b - ab, bc - ca]), np.array([ca - a, bc - ab, c - ca])
    products = cross(along[:, None], across[None, :])
    return np.asarray(~((products + products.transpose(1, 0, 2)) > 0).all(axis=(0, 1)))
