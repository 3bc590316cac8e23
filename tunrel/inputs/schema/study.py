"""The whole study file. Defaults, and which keys go together, are settled where the models read the keys."""

from typing import Annotated, Any, Literal

from pydantic import Field, StrictStr

from tunrel.inputs.schema.factors import PartialFactors
from tunrel.inputs.schema.geometry import Domain, Mesh, Point, Section, Solver, Twin
from tunrel.inputs.schema.ground import DisturbedZone, Empirical, Ground, Layer, Stress, Water
from tunrel.inputs.schema.limits import CorrelationTable, LimitStateTable
from tunrel.inputs.schema.seismic import Seismic
from tunrel.inputs.schema.support import (
    Bolts,
    Excavation,
    FinalLiner,
    Liner,
    Reinforcement,
    Ribs,
    Segments,
    Stage,
    Yielding,
)
from tunrel.inputs.schema.table import Table

_Name = Annotated[StrictStr, Field(min_length=1, max_length=200)]


class StudyFile(Table):
    format: int = 1
    """A newer format is refused."""
    title: Annotated[StrictStr, Field(max_length=1000)] = "Untitled study"
    """Heads the report."""
    model: Literal["fem", "axisymmetric", "3d", "convergence-confinement", "empirical"] = "fem"
    """"fem", the default, is plane strain."""
    section: Section
    twin: Twin | None = None
    domain: Domain | None = None
    mesh: Mesh | None = None
    solver: Solver | None = None
    ground: Ground
    layers: Annotated[tuple[Layer, ...], Field(max_length=20)] = ()
    disturbed_zone: DisturbedZone | None = None
    stress: Stress
    water: Water | None = None
    excavation: Excavation | None = None
    stages: Annotated[tuple[Stage, ...], Field(max_length=10)] = ()
    liner: Liner | None = None
    reinforcement: Reinforcement | None = None
    ribs: Ribs | None = None
    yielding: Yielding | None = None
    segments: Segments | None = None
    final_liner: FinalLiner | None = None
    bolts: Bolts | None = None
    partial_factors: PartialFactors | None = None
    points: Annotated[dict[_Name, Point], Field(max_length=100, default_factory=dict)]
    seismic: Seismic | None = None
    empirical: Empirical | None = None
    limit_states: Annotated[dict[_Name, LimitStateTable], Field(max_length=100, default_factory=dict)]
    labels: Annotated[dict[str, Any], Field(default_factory=dict)]
    correlations: Annotated[tuple[CorrelationTable, ...], Field(max_length=5000)] = ()
    analyses: Annotated[tuple[dict[str, Any], ...], Field(max_length=200)] = ()
