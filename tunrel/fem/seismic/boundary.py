"""The model's edges in a time history: sides tied to each other, and a rigid or a compliant base."""

import numpy as np

from tunrel.arrays import Floats, Ints
from tunrel.errors import InputError
from tunrel.fem.algebra.pattern import node_dofs
from tunrel.fem.laws.law import LAME, SHEAR
from tunrel.fem.laws.materials import Materials
from tunrel.fem.newton.structure import free_unknowns
from tunrel.fem.space.plane_strain import PlaneStrain
from tunrel.fem.staging.construction import Construction
from tunrel.ground.motion import GRAVITY
from tunrel.tunnel import TimeHistory


def tied_unknowns(built: Construction, shaking: TimeHistory) -> Ints:
    """Each node of the right side moves with its twin on the left, as level ground does in a rising wave."""
    space, nodes = built.space, built.space.mesh.nodes
    left, right = side_nodes(space)
    close = 1e-6 * space.mesh.equivalent_radius
    if not len(left) or len(left) != len(right) or np.abs(nodes[left, 1] - nodes[right, 1]).max() > close:
        raise InputError(
            "A time history needs a ground surface, and two upright sides with nodes at the same heights. "
            "Divide both sides of the mesh alike."
        )
    if np.ptp(nodes[space.boundaries["box"], 1]) > close:
        raise InputError("A time history needs a mesh with a level base and a level surface.")
    restrained = np.zeros(space.size, bool)
    restrained[node_dofs(space.boundaries["box"])] = shaking.base == "rigid"
    tied_to = free_unknowns(built.structure.members, restrained)
    tied_to[node_dofs(right)] = tied_to[node_dofs(left)]
    return tied_to


def side_nodes(space: PlaneStrain) -> tuple[Ints, Ints]:
    """Of the left side and of the right, from the base up."""
    nodes = np.unique(space.boundaries["sides"])
    nodes = nodes[np.argsort(space.mesh.nodes[nodes, 1])]
    on_left = space.mesh.nodes[nodes, 0] < 0
    return nodes[on_left], nodes[~on_left]


def shear_wave_speeds(ground: Materials) -> Floats:
    """In each element, in m/s."""
    if ground.unit_weight.min() <= 0:
        raise InputError("A time history needs the unit weight of all ground, for its mass.")
    return np.sqrt(ground.peak[::3, SHEAR] * GRAVITY / ground.unit_weight)


def first_frequency(space: PlaneStrain, ground: Materials) -> float:
    """Of the ground on a rigid base, in Hz: a quarter of a wave fits the time that one takes to rise."""
    elements, lengths = _beside(space, space.boundaries["sides"])
    return 1 / (2 * float((lengths / shear_wave_speeds(ground)[elements]).sum()))


def dashpots(space: PlaneStrain, ground: Materials, shaking: TimeHistory) -> Floats:
    """On each unknown, the viscosity that stands for the half-space (Lysmer and Kuhlemeyer 1969)."""
    if shaking.base != "compliant":
        return np.zeros(space.size)
    elements = _beside(space, space.boundaries["box"])[0]
    speed, rows = (
        shaking.base_shear_wave_speed or shear_wave_speeds(ground)[elements],
        ground.peak[3 * elements],
    )
    along = ground.unit_weight[elements] / GRAVITY * speed
    return space.along("box", along, along * np.sqrt(2 + rows[:, LAME] / rows[:, SHEAR]))


def _beside(space: PlaneStrain, edges: Ints) -> tuple[Ints, Floats]:
    """The element that each straight outer edge belongs to, and the edge's length."""
    owner = np.zeros(len(space.mesh.nodes), np.int64)
    owner[space.mesh.triangles[:, 3:]] = np.arange(len(space.mesh.triangles))[:, None]
    start, end = space.mesh.nodes[edges[:, :2].T]
    return owner[edges[:, 2]], np.linalg.norm(end - start, axis=1)
