"""The tables that fix the geometry and its solution: [section], [domain], [mesh], [solver] and [points]."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt, StrictStr

from tunrel.inputs.schema.numbers import Angle, Coordinate, Kind, Length, Number, Size, fixed
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Table

_Drawn = Annotated[float, fixed(Quantity("m"))]
_Vertex = Annotated[tuple[_Drawn, ...], Field(min_length=2, max_length=3)]


class Section(Table):
    shape: Literal["circle", "inverted-d", "horseshoe", "outline", "mesh"]
    radius: Size = None
    width: Size = None
    height: Size = None
    points: Annotated[tuple[_Vertex, ...], Field(min_length=2, max_length=5000)] | None = None
    file: StrictStr | None = None
    layer: StrictStr | None = None
    unit: StrictStr | None = None
    overrule_unit: StrictBool | None = None
    tolerance: Annotated[float, fixed(Quantity("m", at_least=0, at_most=5))] | None = None


class Domain(Table):
    expansion: Annotated[Number, Kind(at_least=0.5, at_most=1000)] = None
    base: Length = None


class Mesh(Table):
    wall_elements: Annotated[StrictInt, Field(ge=8, le=1000)] | None = None
    symmetry: StrictBool | None = None


class Solver(Table):
    backend: Literal["compiled", "scikit-fem"] | None = None


class Point(Table):
    angle: Angle = None
    x: Coordinate = None
    y: Coordinate = None
