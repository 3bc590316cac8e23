"""The ground round an advancing face, carried from its integration points to its nodes."""

from dataclasses import replace

import numpy as np

from tunrel.arrays import Bools, Floats
from tunrel.fem.members.passing_ground import PassingGround, State
from tunrel.fem.outputs.detail import strength_factor
from tunrel.fem.outputs.yield_front import indicator
from tunrel.fem.space.shapes import GAUSS_2
from tunrel.fem.staging.advancing_face import Steady
from tunrel.mesh.nodal import SweptFields


def fields_at_rest(steady: Steady, nodes: Floats) -> SweptFields:
    """Before the tunnel came. `nodes` are the places of the section's."""
    ground = steady.ground
    state = State(*map(np.broadcast_to, ground.entering, (part.shape for part in ground.state)))
    resting = replace(ground, state=state, damage=0 * ground.damage)
    return _fields(resting, np.zeros_like(steady.u), nodes, is_dug=False)


def steady_fields(steady: Steady, nodes: Floats) -> SweptFields:
    """Just after a round is dug."""
    return _fields(steady.ground, steady.whole_displacement, nodes, is_dug=True)


def _fields(ground: PassingGround, u: Floats, nodes: Floats, *, is_dug: bool) -> SweptFields:
    section, drive, state = ground.space.section, ground.space.drive, ground.state
    opening = drive.dug[::2, None] & section.core_elements
    yielding = indicator(State(*(part.reshape(-1, *part.shape[2:]) for part in state)))
    stress = state.stress[..., : section.components].reshape(len(yielding), -1)
    at_points = np.column_stack([yielding, ground.mobilisation(state.stress), -stress])
    averaged = _averaged(ground, at_points, ~(opening & is_dug))
    at_nodes = {
        "strength_factor": strength_factor(averaged[..., 1]),
        "yield_indicator": averaged[..., 0],
        "displacement": u.reshape(drive.planes, len(nodes), -1),
        "stress": averaged[..., 2:],
    }
    return SweptFields(drive.plane_positions, nodes, section.nodes, opening, is_dug, at_nodes)


def _averaged(ground: PassingGround, values: Floats, standing: Bools) -> Floats:
    """As `nodal_average` does on a section, and likewise along the tunnel."""
    section, planes = ground.space.section, ground.space.drive.planes
    across = _extrapolation(section.basis.X.T, section.basis.elem.doflocs)
    along = _extrapolation(GAUSS_2[:, None], np.array([[0.0], [0.5], [1.0]]))
    layer, element = np.nonzero(standing)
    in_cells = values.reshape(len(standing), 2, len(section.nodes), -1, values.shape[1])[layer, :, element]
    at_nodes = np.einsum("ps,nq,csqk->kcpn", along, across, in_cells, optimize=True)
    count = section.size // section.directions
    node = (count * (2 * layer[:, None] + np.arange(3)))[..., None] + section.nodes[element, None]
    totals = [np.bincount(node.ravel(), one.ravel(), planes * count) for one in at_nodes]
    shares = np.maximum(np.bincount(node.ravel(), minlength=planes * count), 1)
    return (np.array(totals) / shares).T.reshape(planes, count, -1)


def _extrapolation(points: Floats, nodes: Floats) -> Floats:
    """The linear function through values at an element's points, at its nodes."""
    at_points, at_nodes = (np.insert(places, 0, 1.0, axis=1) for places in (points, nodes))
    return at_nodes @ np.linalg.inv(at_points)
