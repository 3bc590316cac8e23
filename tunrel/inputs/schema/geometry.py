"""The tables that fix the geometry and its solution: [section], [twin], [domain], [mesh] and so on."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictInt, StrictStr

from tunrel.inputs.schema.numbers import Angle, Coordinate, Kind, Length, Number, Size, fixed
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Table
from tunrel.label import Label

_Drawn = Annotated[float, fixed(Quantity("m"))]
_Vertex = Annotated[tuple[_Drawn, ...], Field(min_length=2, max_length=3)]


class Section(Table):
    shape: Annotated[Literal["circle", "inverted-d", "horseshoe", "outline", "mesh"], Label("Shape")]
    radius: Annotated[Size, Label("Tunnel radius", "R")] = None
    width: Annotated[Size, Label("Tunnel width", "B")] = None
    height: Annotated[Size, Label("Tunnel height", "H")] = None
    points: Annotated[tuple[_Vertex, ...], Field(min_length=2, max_length=5000), Label("Outline")] | None = (
        None
    )
    """Each is [x, y] or [x, y, bulge]."""
    file: Annotated[StrictStr | None, Label("File of the section")] = None
    """DXF, or Gmsh's .msh."""
    layer: Annotated[StrictStr | None, Label("Layer of the drawing")] = None
    """Default: all."""
    unit: Annotated[StrictStr | None, Label("Unit of the file")] = None
    """m, dm, cm, mm, ft, in or yd. Default: a drawing's own; m for a mesh."""
    overrule_unit: Annotated[StrictBool | None, Label("Unit overrules the drawing")] = None
    tolerance: (
        Annotated[
            float, fixed(Quantity("m", at_least=0, at_most=5)), Label("Tolerance of the outline", unit="m")
        ]
        | None
    ) = None
    """Default: the points' noise. 0 switches the fit off."""


class Domain(Table):
    expansion: Annotated[
        Number, Kind(at_least=0.5, at_most=1000), Label("Gap to the box, in tunnel widths")
    ] = None
    """Default: far away."""
    base: Annotated[Length, Label("Depth of the base below the centroid")] = None
    """Default: as the expansion gives."""


class Twin(Table):
    spacing: Annotated[Length, Label("Spacing of the tunnels")]
    """Between centroids. The second lies to the right."""


class Mesh(Table):
    wall_elements: Annotated[StrictInt, Field(ge=8, le=1000), Label("Elements round the wall")] | None = None
    """Default: to suit the ground and the model."""
    symmetry: Annotated[StrictBool | None, Label("Symmetry allowed")] = None
    """Default true."""


class Solver(Table):
    backend: Annotated[Literal["compiled", "scikit-fem"] | None, Label("Backend")] = None
    """Default "compiled". The other is a slower check."""


class Point(Table):
    angle: Annotated[Angle, Label("Angle")] = None
    """Of a ray from the centroid to the wall."""
    x: Annotated[Coordinate, Label("Position", "x")] = None
    """With y, for the wall's nearest point."""
    y: Annotated[Coordinate, Label("Position", "y")] = None
