"""Ground properties that vary from element to element.

One number fixes a realisation of all the fields, so a run can be stored and repeated like any other.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.inputs.schema.distribution import CorrelationLength, Distribution
from tunrel.inputs.schema.ground import Ground
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.study import StudyFile
from tunrel.inputs.schema.table import Refusal
from tunrel.inputs.sources import blaming
from tunrel.mesh.tunnel_mesh import TunnelMesh
from tunrel.models.cross_section import CrossSection
from tunrel.reliability.methods import FIELD_METHODS
from tunrel.reliability.variables.distributions import Uniform
from tunrel.reliability.variables.joint import Correlation, Joint
from tunrel.reliability.variables.marginal import Variable

SEED = "field_seed"
"""The input that picks the realisation. At 0, its mean, every field is even at its own mean."""
_PROPERTY = re.compile(r"(ground|disturbed_zone|layers\.\d+)(\.residual|\.joints)?\.(?P<key>\w+)")
_MODES = 500
_ELEMENTS_A_LENGTH = 2


class Seed(Uniform):
    """Neighbouring values give unrelated fields, so there is no gradient to follow."""

    is_seed = True

    def __init__(self) -> None:
        super().__init__(-1, 1)


class Fields:
    def __init__(
        self,
        tables: Mapping[str, Distribution],
        variables: Mapping[str, Variable],
        correlations: Sequence[Correlation],
    ) -> None:
        self.lengths: dict[str, CorrelationLength] = {}
        for path, table in tables.items():
            _require_ground_property(path)
            assert table.correlation_length is not None
            self.lengths[path] = table.correlation_length
        self.shapes = {path: table.autocorrelation or "exponential" for path, table in tables.items()}
        own = [pair for pair in correlations if pair.first in tables]
        self.joint = Joint({path: variables[path] for path in tables}, own)
        self.identity = repr((self.lengths, self.shapes, self.joint.variables, own))

    def at(self, points: Floats, seed: float) -> dict[str, Floats]:
        """Each field at some points. A point's value does not depend on which others are asked for."""
        streams = np.random.SeedSequence(int(np.float64(seed).view(np.uint64)))
        seeds = streams.generate_state(len(self.lengths)).tolist()
        standard = [
            _standard_field(points / (length.horizontal, length.vertical), self.shapes[path], own)
            for (path, length), own in zip(self.lengths.items(), seeds, strict=True)
        ]
        return dict(zip(self.lengths, self.joint.from_standard(np.column_stack(standard)).T, strict=True))

    def spread(
        self, values: Mapping[str, Any], mesh: TunnelMesh, kinds: Mapping[str, Quantity]
    ) -> dict[str, Floats]:
        """A value for each element, taken at its centre."""
        if not values[SEED]:
            return {}
        drawn = self.at(_centres(mesh), values[SEED])
        for path, field in drawn.items():
            with blaming(path):
                kinds[path].checked(field.min())
                kinds[path].checked(field.max())
        return drawn

    def example(self, mesh: TunnelMesh, section: CrossSection) -> dict[str, Floats]:
        """One realisation for the maps."""
        return self.maps(self.at(_centres(mesh), 0.5), mesh, section)

    def maps(self, values: Mapping[str, Any], mesh: TunnelMesh, section: CrossSection) -> dict[str, Floats]:
        """Of each field among these values, blank where the ground does not take its value from that key."""
        maps = {}
        for path in self.lengths:
            taking = [region.elements(mesh) for region in section.regions if region.takes(path)]
            maps[f"field.{path}"] = np.where(np.any(taking, axis=0), values[path], np.nan)
        return maps

    def cautions(self, mesh: TunnelMesh) -> dict[str, str]:
        """Judged within half a radius of the wall, where the ground decides the answer."""
        wall, centres = mesh.nodes[mesh.wall[:, 0]], _centres(mesh)
        gap = np.abs((centres @ [1, 1j])[:, None] - wall @ [1, 1j]).min(axis=1)
        near = mesh.triangles[(mesh.stage == 0) & (gap < mesh.equivalent_radius / 2), :3]
        sizes = np.ptp(mesh.nodes[near], axis=1)
        size = float(np.quantile(sizes, 0.9)) if len(near) else mesh.equivalent_radius
        path = min(self.lengths, key=self._shortest)
        if (excess := _ELEMENTS_A_LENGTH * size / self._shortest(path)) <= 1:
            return {}
        return {
            "coarse-for-field": (
                f"The mesh is too coarse for {path}: elements near the wall are {size:.2g} m across, over "
                f"half its correlation length of {self._shortest(path):g} m, which overstates the scatter. "
                f"Raise mesh.wall_elements to about {8 * int(np.ceil(excess * mesh.wall_elements / 8))}."
            )
        }

    def _shortest(self, path: str) -> float:
        return min(self.lengths[path].horizontal, self.lengths[path].vertical)


def require_sampled_mesh(file: StudyFile, path: str) -> None:
    """Refuse a model or an analysis that cannot take the field at `path`."""
    if file.model != "fem":
        message = f'the {file.model} model takes no random field. Use model = "fem", or remove this key.'
        raise Refusal(f"{path}.correlation_length", message)
    if file.excavation and file.excavation.timing == "advancing-face":
        message = (
            "a random field has no equivalent circle. Time the support by relaxation, or remove this key."
        )
        raise Refusal(f"{path}.correlation_length", message)
    for number, table in enumerate(file.analyses, 1):
        key = "using" if "using" in table else "method"
        if key in table and table[key] not in FIELD_METHODS:
            raise Refusal(
                f"analyses.{number}.{key}",
                f"{path} is a random field, which only {' or '.join(map(repr, FIELD_METHODS))} can sample. "
                "Give one as the method, or as `using` in an analysis that takes that key.",
            )


def _require_ground_property(path: str) -> None:
    found = _PROPERTY.fullmatch(path.replace("water.permeability", "ground.permeability"))
    key = f"{path}.correlation_length"
    if not found or found["key"] not in (*Ground.model_fields, "dynamic_modulus", "dip"):
        raise Refusal(key, "only a property of the ground can be a random field. Remove this key.")
    if found["key"] == "unit_weight":
        cure = "Remove this key, and use [[layers]] for ground of several weights."
        raise Refusal(key, f"unit weight must be even in a layer, for the ground to start at rest. {cure}")


def _centres(mesh: TunnelMesh) -> Floats:
    return mesh.nodes[mesh.triangles[:, :3]].mean(axis=1)


def _standard_field(points: Floats, shape: str, seed: int) -> Floats:
    """Standard normal, with a correlation length of 1, by the randomisation method."""
    import gstools
    from gstools.field.generator import RandMeth

    model = (gstools.Exponential if shape == "exponential" else gstools.Gaussian)(dim=2)
    return RandMeth(model, mode_no=_MODES, seed=seed, sampling="inversion")(points.T)
