"""The only module that calls Gmsh. It fills the faces between given edges with six-noded triangles."""

import ctypes
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay

from tunrel.arrays import Floats, Ints
from tunrel.errors import InputError, TunrelError
from tunrel.mesh.elements import SIDES, anticlockwise, edge_keys

SYSTEM_LIBRARIES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libfontconfig1 "
    "libxinerama1 libgomp1"
)
OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.MaxNumThreads1D": 1,
    "Mesh.MaxNumThreads2D": 1,
    "Mesh.Algorithm": 6,  # Frontal-Delaunay lays regular rows along the wall
    "Mesh.ElementOrder": 1,
    "Mesh.SecondOrderLinear": 0,
    "Mesh.HighOrderOptimize": 0,
    "Mesh.RecombineAll": 0,
    "Mesh.SubdivisionAlgorithm": 0,
    "Mesh.RandomSeed": 1,
    "Mesh.Smoothing": 5,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
}
_SIX_NODED = 9
_LOCK = threading.Lock()  # Gmsh has one state for the whole process


def triangulate(points: Floats, edges: Ints, middles: Floats, size_samples: Floats) -> tuple[Floats, Ints]:
    """Nodes, of which `points` come first, and anticlockwise triangles that keep every edge undivided.

    An edge curves through its point among `middles`. `size_samples` has rows of x, y and element size, and
    must cover the faces.
    """
    with _LOCK, ExitStack() as cleanup:
        gmsh = _open_model(cleanup)
        _add_faces(gmsh.model.geo, points, edges)
        chords = _add_curves(gmsh.model.geo, points, edges, middles)
        _add_sizes(gmsh, size_samples, cleanup)
        try:
            gmsh.model.mesh.generate(2)
            for chord in chords:  # Its curve has the same ends, and now gives the midside node.
                gmsh.model.mesh.removeElements(1, chord)
            gmsh.model.mesh.setOrder(2)
        except Exception as error:  # Gmsh raises nothing more exact
            raise TunrelError(f"Gmsh could not mesh the section: {error}") from error
        return _read_triangles(gmsh.model.mesh, points)


def _import_gmsh() -> Any:
    try:
        import gmsh
    except OSError as error:
        raise TunrelError(
            f"Gmsh cannot load ({error}). On Debian or Ubuntu: sudo apt-get install {SYSTEM_LIBRARIES}"
        ) from error
    except ImportError as error:
        raise TunrelError("Gmsh is not installed. Run: pip install gmsh") from error
    return gmsh


def _open_model(cleanup: ExitStack) -> Any:
    """A model of our own. A session that the user has open is left as it was found."""
    gmsh = _import_gmsh()
    if gmsh.isInitialized():
        cleanup.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
    else:
        cleanup.enter_context(_keeping_sigpipe())
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        cleanup.callback(gmsh.finalize)
    for name, value in OPTIONS.items():
        cleanup.callback(gmsh.option.setNumber, name, gmsh.option.getNumber(name))
        gmsh.option.setNumber(name, value)
    gmsh.model.add("tunrel")
    cleanup.callback(gmsh.model.remove)
    return gmsh


@contextmanager
def _keeping_sigpipe() -> Iterator[None]:
    """Gmsh resets SIGPIPE, so that a closed socket would kill Python. The C API works from any thread."""
    if not hasattr(signal, "SIGPIPE"):
        yield
        return
    get = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    put = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(("PyOS_setsig", ctypes.pythonapi))
    handler = get(signal.SIGPIPE)
    try:
        yield
    finally:
        put(signal.SIGPIPE, handler)


def _add_faces(geo: Any, points: Floats, edges: Ints) -> None:
    tags = {(x, y): geo.addPoint(x, y, 0, tag=index + 1) for index, (x, y) in enumerate(points.tolist())}
    lines = {}
    for start, end in (edges + 1).tolist():
        line = geo.addLine(start, end)
        geo.mesh.setTransfiniteCurve(line, 2)
        lines[start, end], lines[end, start] = line, -line
    chords = shapely.linestrings(points[edges])
    faces, *leftovers = shapely.polygonize_full(chords)
    if not (shapely.multilinestrings(chords).is_simple and all(part.is_empty for part in leftovers)):
        raise InputError(
            "Two curves lie closer together than the elements can follow, as where a disturbed zone or a "
            "part of the section is very thin. Widen it, or raise wall_elements. "
            "If the outline is rough, set section.tolerance."
        )
    for face in faces.geoms:
        rings = [[tags[point] for point in ring.coords] for ring in (face.exterior, *face.interiors)]
        geo.addPlaneSurface([geo.addCurveLoop([lines[pair] for pair in pairwise(ring)]) for ring in rings])


def _add_curves(geo: Any, points: Floats, edges: Ints, middles: Floats) -> list[int]:
    """Lay a curve over each chord that needs one, and return those chords. Edge k is line k + 1.

    The faces keep the chords, so that a curve's rounding cannot change how they are divided. Each curve is a
    parabola: that is the element's own edge, and has no centre that runs off as it flattens.
    """
    bulges = middles - points[edges].mean(axis=1)
    curved = np.flatnonzero(np.hypot(*bulges.T) > 1e-10 * np.hypot(*np.ptp(points[edges], axis=1).T))
    for (start, end), (x, y) in zip((edges[curved] + 1).tolist(), (middles + bulges)[curved], strict=True):
        geo.mesh.setTransfiniteCurve(geo.addBezier([start, geo.addPoint(x, y, 0), end]), 2)
    geo.synchronize()
    return (curved + 1).tolist()


def _add_sizes(gmsh: Any, samples: Floats, cleanup: ExitStack) -> None:
    """As a background mesh: a Python callback would be slow, and would swallow Ctrl-C."""
    cells = samples[Delaunay(samples[:, :2]).simplices]
    rows = np.hstack([cells[..., 0], cells[..., 1], np.zeros((len(cells), 3)), cells[..., 2]])
    view = gmsh.view.add("tunrel sizes")
    cleanup.callback(gmsh.view.remove, view)
    gmsh.view.addListData(view, "ST", len(rows), rows.ravel())
    field = gmsh.model.mesh.field.add("PostView")
    gmsh.model.mesh.field.setNumber(field, "ViewTag", view)
    gmsh.model.mesh.field.setAsBackgroundMesh(field)


def _read_triangles(mesh: Any, points: Floats) -> tuple[Floats, Ints]:
    tags, places, _ = mesh.getNodes()
    nodes = np.zeros((int(tags.max()) + 1, 2))
    nodes[tags] = places.reshape(-1, 3)[:, :2]
    triangles = anticlockwise(nodes, mesh.getElementsByType(_SIX_NODED)[1].reshape(-1, 6).astype(np.int64))
    given = np.concatenate([mesh.getNodes(0, tag + 1)[0] for tag in range(len(points))]).astype(np.int64)
    corners, index = np.append(given, np.setdiff1d(triangles[:, :3], given)), np.zeros(len(nodes), np.int64)
    index[corners] = np.arange(len(corners))
    # With midsides in the order of their corners, the solver's elimination comes out quicker.
    sides = triangles[:, SIDES].reshape(-1, 3)
    order = np.append(corners, sides[np.unique(edge_keys(index[sides]), return_index=True)[1], 2])
    index[order] = np.arange(len(order))
    return nodes[order], index[triangles]
