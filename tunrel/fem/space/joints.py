"""The joints between segments, as springs in rotation inside the liner's beams.

A beam's moment is linear, so a joint anywhere along it adds a known flexibility, and needs no node. Joints
stand at the crown and at every spacing from it. Of a count that is not whole, the last pair meets at the
invert and counts in part, which keeps responses continuous.
"""

import math

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.space.shapes import through_gauss_points
from tunrel.fem.space.wall import Wall
from tunrel.tunnel import Segments

_AS_A_HINGE = 1e-8
"""A joint this much softer than a metre of lining is as good as a hinge, and still has an inverse."""


def joint_places(wall: Wall, segments: Segments) -> tuple[Floats, Floats]:
    """Each joint's distance round the whole wall, and the share of a joint that it is."""
    half = segments.count / 2
    steps = np.arange(1 - math.ceil(half + 0.5), math.ceil(half + 0.5))
    shares = np.minimum(steps + 0.5, half) - np.maximum(steps - 0.5, -half)
    return wall.crown + np.clip(steps, -half, half) * wall.perimeter / segments.count, shares


def joint_flexibility(wall: Wall, segments: Segments, bending_stiffness: float) -> Floats:
    """(edges, 2, 2): the turn that a moment at each integration point gives, times the beam's stiffness."""
    distance, shares = joint_places(wall, segments)
    shares = shares * wall.starts[-1] / wall.perimeter  # Mirror images fall on the same beam.
    shares /= segments.stiffness / bending_stiffness + _AS_A_HINGE
    flexibility = np.zeros((len(wall.lengths), 2, 2))
    # A joint on a node belongs to both its beams.
    for side in (-1e-9, 1e-9):
        points = wall.at(distance + side * wall.perimeter)
        moment = through_gauss_points(points.values @ (0.0, 1.0, 0.5))
        np.add.at(
            flexibility, points.edge, (shares / 2)[:, None, None] * moment[:, :, None] * moment[:, None]
        )
    return flexibility
