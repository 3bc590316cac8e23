"""What it takes to add a response."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from tunrel.arrays import Floats
from tunrel.fem.staging.construction import Construction
from tunrel.tunnel import Tunnel

PLACES = ("crown", "invert", "sidewall")


@dataclass(frozen=True)
class Solved:
    built: Construction
    far_face: Construction | None
    """The unsupported tunnel, where it timed the support."""
    far_face_radius: float
    """Its plastic radius."""
    detailed: bool

    @property
    def runs(self) -> list[Construction]:
        return [self.built, self.far_face] if self.far_face else [self.built]


@dataclass(frozen=True)
class Findings:
    responses: Mapping[str, float]
    warnings: Mapping[str, str] = field(default_factory=dict)
    """A sentence for the user, under a code by which warnings of many runs are counted."""
    detail: Mapping[str, Floats] = field(default_factory=dict)
    """Arrays for figures, when they are asked for."""


@dataclass(frozen=True)
class Response:
    """One response, or several that are worked out together. The docstring of `read` says what they mean."""

    units: Mapping[str, str]
    """By the first word of a name that has one, as "thrust" in "seismic.thrust.max"."""
    names: Callable[[Tunnel], Iterable[str]]
    """Those that a tunnel has, known before it is meshed. With none, `read` is not called."""
    read: Callable[[Solved], Findings]
