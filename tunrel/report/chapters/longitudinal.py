"""The ground all along an advancing face. Only a script's `Solution` has these arrays."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tunrel.arrays import Floats
from tunrel.label import Label
from tunrel.report.drawing import Drawing
from tunrel.report.evidence import Evidence
from tunrel.report.plots.longitudinal import plot_along
from tunrel.report.style import typeset

_MAJOR = Label("Major principal stress", "σ_1", unit="MPa")


def maps(evidence: Evidence) -> Iterator[Drawing]:
    """In three dimensions the plain names belong to the cross-section far behind the face."""
    detail = evidence.detail
    if "along.planes" not in detail:
        return
    is_solid = "mesh.nodes" in detail
    height = "Height above the centroid (m)" if is_solid else "Distance from the axis (m)"
    moved = 1000 * np.linalg.norm(detail["along.displacement"], axis=2)
    for name, values, label, colours in (
        ("displacement", moved, "Displacement (mm)", "YlGnBu"),
        ("stress", _major(detail["along.stress"]), typeset(_MAJOR), "PuBu"),
    ):
        panel = partial(
            plot_along,
            planes=detail["along.planes"],
            heights=detail["along.heights"],
            values=values,
            yielding=detail["along.yield_indicator"],
            radius=float(detail["along.radius"]),
            labels=(label, height),
            colours=colours,
        )
        caption = f"{name.capitalize()} along the tunnel, just after a round is dug."
        yield Drawing(
            name + "-along" * is_solid, caption, [panel], height=2.6 + 1.4 * is_solid, wide=True, growth=0.9
        )


def _major(stress: Floats) -> Floats:
    """The greatest compression. The axisymmetric model lacks the last two shears."""
    six = np.pad(np.nan_to_num(stress), ((0, 0), (0, 0), (0, 6 - stress.shape[2])))
    major = np.linalg.eigvalsh(six[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])[..., -1]
    return np.where(np.isnan(stress[..., 0]), np.nan, major)
