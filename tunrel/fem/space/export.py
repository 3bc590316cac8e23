"""A solved mesh and its displacement, as scikit-fem's own objects for a user's forms and probes."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import shapely
from skfem import CellBasis, ElementVector, MappingIsoparametric, MeshQuad2, MeshTet2, MeshTri2

from tunrel.arrays import Floats, Ints
from tunrel.errors import InputError
from tunrel.mesh.nodal import NodalFields

BasisAndVector: TypeAlias = tuple[CellBasis, Floats]
_INSIDE, _ROUGHLY_INSIDE = 0.01, 0.4
"""How far outside, in an element's own size. A point of the true wall may just miss the curved edge."""
_TETRAHEDRA = (((0, 1, 2, 2), (0, 0, 0, 2)), ((0, 1, 1, 2), (0, 0, 2, 2)), ((0, 0, 1, 2), (0, 2, 2, 2)))
"""That fill a wedge: the triangle's corner, and the plane, of each vertex."""
_ENDS = np.array([(0, 1, 2, 3, 0, 1, 0, 0, 1, 2), (0, 1, 2, 3, 1, 2, 2, 3, 3, 3)])
"""The vertices between which each of a tetrahedron's ten nodes lies."""
_BETWEEN = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2)])
"""A triangle's node between two of its corners."""
_IN_WEDGE = np.array([(0, 1, 2, 6, 7, 8), (12, 13, 14, 15, 16, 17), (3, 4, 5, 9, 10, 11)])
"""VTK's number for each node of the triangle, on each plane."""


def basis_and_vector(ground: NodalFields) -> BasisAndVector:
    """scikit-fem has no quadratic wedge, so each is three tetrahedra on the same eighteen nodes."""
    is_solid = ground.cell_type == "wedge18"
    cells = _tetrahedra(ground.cells) if is_solid else ground.cells
    mesh = _MESHES[ground.cell_type](ground.points.T.copy(), cells.T.copy())
    basis = CellBasis(
        mesh, ElementVector(mesh.elem()), intorder=2 if is_solid else 4
    )  # More takes gigabytes.
    vector = basis.zeros()
    vector[basis.element_dofs.T] = ground.at_nodes["displacement"][cells].reshape(len(cells), -1)
    return basis, vector


def _tetrahedra(wedges: Ints) -> Ints:
    """Corners are taken in the order of their numbers, so that neighbours cut their common face alike."""
    corners, (corner, plane) = np.argsort(wedges[:, :3], axis=1), np.swapaxes(_TETRAHEDRA, 0, 1)
    first, second = (corners[:, corner[:, end]] for end in _ENDS)
    local = _IN_WEDGE[plane[:, _ENDS].sum(axis=1) // 2, _BETWEEN[first, second]]
    return np.take_along_axis(wedges, local.reshape(len(wedges), -1), axis=1).reshape(-1, 10)


def _invert(mesh: Any, x: Floats, elements: Ints, iterations: int = 8) -> tuple[Floats, Floats]:
    """Local coordinates of points (dimensions, count), each in its element, and the last step to them."""
    shape, nodes = mesh.elem(), mesh.doflocs[:, mesh.dofs.element_dofs[:, elements]]
    local = np.tile(shape.doflocs.mean(axis=0)[:, None], x.shape[1])
    for _ in range(iterations):
        values, slopes = zip(*(shape.lbasis(local, node) for node in range(nodes.shape[1])), strict=True)
        miss, jacobian = x - (nodes * values).sum(axis=1), np.einsum("inp,njp->pij", nodes, slopes)
        step = np.linalg.solve(jacobian, miss.T[..., None])[..., 0].T
        local = np.clip(local + step, -0.5, 1.5)
    return local, np.abs(step).sum(axis=0)


def _outside(mesh: Any, local: Floats) -> Floats:
    farthest = local.max(axis=0) if isinstance(mesh, MeshQuad2) else local.sum(axis=0)
    return np.maximum(-local.min(axis=0), farthest - 1)


class _Mapping(MappingIsoparametric):
    def invF(self, x: Floats, tind: Ints | None = None, **_: Any) -> Floats:
        """scikit-fem's own gives up on a point just outside, and on a small element far from the origin."""
        elements = np.arange(self.mesh.nelements) if tind is None else tind
        x = np.broadcast_to(x, (len(x), len(elements), x.shape[2]))
        return _invert(self.mesh, x.reshape(len(x), -1), np.repeat(elements, x.shape[2]))[0].reshape(x.shape)


class _Searchable:
    """scikit-fem cannot find a point in a curved mesh, which `probes` and `interpolator` need."""

    def _mapping(self) -> _Mapping:
        return self._own_mapping

    @cached_property
    def _own_mapping(self: Any) -> _Mapping:
        return _Mapping(self, self.elem(), self.bndelem)

    def element_finder(self: Any, mapping: Any = None) -> Callable[..., Ints]:
        nodes = self.doflocs[:, self.dofs.element_dofs]
        slack = 0.1 * np.ptp(nodes, axis=1)
        lower, upper = nodes.min(axis=1) - slack, nodes.max(axis=1) + slack
        boxes = shapely.STRtree(shapely.box(*lower[:2], *upper[:2]))

        def find(*coordinates: Floats) -> Ints:
            x = np.array(coordinates, float)
            point, element = boxes.query(shapely.points(*x[:2]))
            near = (lower[-1, element] <= x[-1, point]) & (x[-1, point] <= upper[-1, element])
            point, element = point[near], element[near]
            near = _outside(self, _invert(self, x[:, point], element, 1)[0]) < _ROUGHLY_INSIDE
            point, element = point[near], element[near]
            local, error = _invert(self, x[:, point], element)
            outside = np.where(error < 1e-6, _outside(self, local), np.inf)
            order = np.lexsort((outside, point))
            order = order[outside[order] < _INSIDE]
            found, best = np.unique(point[order], return_index=True)
            if len(found) < x.shape[1]:
                lost = x[:, np.setdiff1d(np.arange(x.shape[1]), found)[0]]
                raise InputError(f"The point {tuple(lost.tolist())} is in the opening, or outside the model.")
            return element[order[best]]

        return find


class _Triangles(_Searchable, MeshTri2):
    pass


class _Quadrilaterals(_Searchable, MeshQuad2):
    pass


class _Tetrahedra(_Searchable, MeshTet2):
    pass


_MESHES: dict[str, Any] = {"triangle6": _Triangles, "quad9": _Quadrilaterals, "wedge18": _Tetrahedra}
