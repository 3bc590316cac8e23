"""What it takes to add a response."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tunrel.arrays import Floats
from tunrel.fem.staging.construction import Construction
from tunrel.label import Label
from tunrel.tunnel import Installation, Tunnel

PLACES = ("crown", "invert", "sidewall")


@dataclass(frozen=True)
class Findings:
    responses: Mapping[str, float]
    warnings: Mapping[str, str] = field(default_factory=dict)
    """A sentence for the user, under a code by which warnings of many runs are counted."""
    detail: Mapping[str, Floats] = field(default_factory=dict)
    """Arrays for figures, when they are asked for."""


@dataclass(frozen=True)
class Calibration:
    """What the axisymmetric model of the equivalent circle tells plane strain."""

    installation: Installation
    """At which the lining takes the same thrust."""
    closure: float
    """How much further the wall has moved by then than it does in plane strain."""
    widening: float
    """The ratio of their plastic radii."""
    face: Findings


@dataclass(frozen=True)
class Solved:
    built: Construction
    far_face: Construction | None
    """The unsupported tunnel, where it timed the support."""
    far_face_radius: float
    """Its plastic radius."""
    detailed: bool
    face: Findings | None = None
    """Of the advancing face, if there is one."""
    calibration: Calibration | None = None

    @property
    def runs(self) -> list[Construction]:
        return [self.built, self.far_face] if self.far_face else [self.built]

    @cached_property
    def unseen(self) -> Floats:
        """The movement before the support that calibrated plane strain misses, as a sink on the axis."""
        space, unseen = self.built.space, 0 * self.built.u
        if self.calibration is not None:
            nodes, radius = space.mesh.nodes, space.mesh.equivalent_radius
            distance = np.linalg.norm(nodes, axis=1, keepdims=True)
            fading = radius / np.maximum(distance, radius) / np.maximum(distance, 1e-9)
            unseen[: nodes.size] = -(self.calibration.closure * fading * nodes).ravel()
        return unseen * ~space.restrained


@dataclass(frozen=True)
class Response:
    """One response, or several that are worked out together. The docstring of `read` says what they mean."""

    units: Mapping[str, str]
    """By the first word of a name that has one, as "thrust" in "seismic.thrust.max"."""
    names: Callable[[Tunnel], Iterable[str]]
    """Those that a tunnel has, known before it is meshed. With none, `read` is not called."""
    read: Callable[[Solved], Findings]
    labels: Mapping[str, Label] = field(default_factory=dict)
    """By the same words as `units`, and in lower case."""
