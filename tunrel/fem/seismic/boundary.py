"""The model's edges in a time history: sides tied to each other, and a rigid or a compliant base."""

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.errors import InputError
from tunrel.fem import stress_update as column
from tunrel.fem.discretisation import Discretisation
from tunrel.fem.materials import Ground
from tunrel.fem.seismic.start import unknowns
from tunrel.fem.shapes import node_dofs
from tunrel.fem.works import Works
from tunrel.ground.motion import GRAVITY
from tunrel.tunnel import TimeHistory

SIMPSON = np.array([1.0, 1.0, 4.0]) / 6
"""The shares of an edge that its start, end and middle stand for."""


def tied_unknowns(works: Works, shaking: TimeHistory) -> Ints:
    """Each node of the right side moves with its twin on the left, as level ground does in a rising wave."""
    grid, nodes = works.grid, works.grid.mesh.nodes
    left, right = side_nodes(grid)
    close = 1e-6 * grid.mesh.equivalent_radius
    if not len(left) or len(left) != len(right) or np.abs(nodes[left, 1] - nodes[right, 1]).max() > close:
        raise InputError(
            "A time history needs a ground surface, and two upright sides with nodes at the same heights. "
            "Divide both sides of the mesh alike."
        )
    if np.ptp(nodes[grid.outer["rest"], 1]) > close:
        raise InputError("A time history needs a mesh with a level base and a level surface.")
    restrained = np.zeros(grid.size, bool)
    restrained[node_dofs(grid.outer["rest"])] = shaking.base == "rigid"
    leader = unknowns(works, restrained)
    leader[node_dofs(right)] = leader[node_dofs(left)]
    return leader


def side_nodes(grid: Discretisation) -> tuple[Ints, Ints]:
    """Of the left side and of the right, from the base up."""
    nodes = np.unique(grid.outer["sides"])
    nodes = nodes[np.argsort(grid.mesh.nodes[nodes, 1])]
    on_left = grid.mesh.nodes[nodes, 0] < 0
    return nodes[on_left], nodes[~on_left]


def shear_wave_speeds(ground: Ground) -> Floats:
    """In each element, in m/s."""
    if ground.unit_weight.min() <= 0:
        raise InputError("A time history needs the unit weight of all ground, for its mass.")
    return np.sqrt(ground.peak[::3, column.SHEAR] * GRAVITY / ground.unit_weight)


def first_frequency(grid: Discretisation, ground: Ground) -> float:
    """Of the ground on a rigid base, in Hz: a quarter of a wave fits the time that one takes to rise."""
    elements, lengths = _beside(grid, grid.outer["sides"])
    return 1 / (2 * float((lengths / shear_wave_speeds(ground)[elements]).sum()))


def dashpots(grid: Discretisation, ground: Ground, shaking: TimeHistory) -> Floats:
    """On each unknown, the viscosity that stands for the half-space (Lysmer and Kuhlemeyer 1969)."""
    viscosity = np.zeros(grid.size)
    if shaking.base == "compliant":
        base = grid.outer["rest"]
        elements, lengths = _beside(grid, base)
        speed = shaking.base_shear_wave_speed or shear_wave_speeds(ground)[elements]
        along = ground.unit_weight[elements] / GRAVITY * speed * lengths
        rows = ground.peak[3 * elements]
        across = along * np.sqrt(2 + rows[:, column.LAME] / rows[:, column.SHEAR])
        np.add.at(viscosity, 2 * base, np.outer(along, SIMPSON))
        np.add.at(viscosity, 2 * base + 1, np.outer(across, SIMPSON))
    return viscosity


def _beside(grid: Discretisation, edges: Ints) -> tuple[Ints, Floats]:
    """The element that each straight outer edge belongs to, and the edge's length."""
    owner = np.zeros(len(grid.mesh.nodes), np.int64)
    owner[grid.triangles[:, 3:]] = np.arange(len(grid.triangles))[:, None]
    start, end = grid.mesh.nodes[edges[:, :2].T]
    return owner[edges[:, 2]], np.linalg.norm(end - start, axis=1)
