"""The tables of excavation and support."""

from typing import Annotated, Literal

from pydantic import Field, StrictBool, StrictStr

from tunrel.inputs.schema.numbers import (
    Coordinate,
    Count,
    Kind,
    Modulus,
    Number,
    Poisson,
    Pressure,
    Share,
    Strength,
    Thickness,
    UnitWeight,
)
from tunrel.inputs.schema.table import Table
from tunrel.label import Label

_Spacing = Annotated[Number, Kind("m", at_least=0.05, at_most=20)]
_BarArea = Annotated[Number, Kind("m²/m", at_least=0, at_most=0.1, other_unit="m²")]
_Gained = Annotated[Number, Kind(above=0, at_most=1)]


class Excavation(Table):
    method: Annotated[Literal["core-replacement", "stress-release"] | None, Label("Method of excavation")] = (
        None
    )
    """Default: core replacement. Stages, separate timings and a volume loss imply stress release."""
    support_distance: Annotated[
        Number, Kind("m", at_least=0, at_most=1e4), Label("Support distance", "L")
    ] = None
    """The mean bare length behind the face."""
    timing: Annotated[Literal["profile", "advancing-face"] | None, Label("Timing of the support")] = None
    """Default "profile"."""
    round_length: Annotated[Number, Kind("m", above=0, at_most=1e4), Label("Round length")] = None
    """At most twice the distance. Default: the distance, or a bare tunnel's radius."""
    face_pressure: Annotated[Pressure, Label("Face pressure")] = None
    """Default 0."""
    support_displacement: Annotated[
        Number, Kind("m", at_least=0, at_most=10), Label("Displacement before support", "u_0")
    ] = None
    relaxation: Annotated[Share, Label("Relaxation before support", "λ")] = None
    """The share of the stress released."""
    volume_loss: Annotated[
        Number, Kind(at_least=0, at_most=0.2), Label("Volume loss before support", "V_L")
    ] = None
    """A share of the opening's area."""
    support_pressure: Annotated[Pressure, Label("Pressure left on the wall", "p_i")] = None
    """At most the mean in-situ stress."""
    core_moduli: (
        Annotated[tuple[Modulus, ...], Field(min_length=1, max_length=50), Label("Core modulus")] | None
    ) = None
    """A list, ever softer, before support."""


class Stage(Table):
    name: Annotated[StrictStr | None, Label("Name")] = None
    """Default: its number."""
    bottom: Annotated[Coordinate, Label("Level of the floor")] = None
    """The last stage has none."""
    supports: Annotated[tuple[Literal["liner", "bolts"], ...] | None, Label("Supports")] = None
    """A list. Default: all. Ribs go in with the liner."""
    relaxation: Annotated[Share, Label("Relaxation before support", "λ")] = None
    liner_relaxation: Annotated[Share, Label("Relaxation before the liner", "λ")] = None
    bolts_relaxation: Annotated[Share, Label("Relaxation before the bolts", "λ")] = None


class Support(Table):
    """Where and when a support goes in."""

    above: Annotated[Coordinate, Label("Lowest level of the {table}")] = None
    """The wall below is bare."""
    relaxation: Annotated[Share, Label("Relaxation before the {table}", "λ")] = None


class Hardening(Table):
    advance_rate: Annotated[Number, Kind("m/s", above=0, below=0.2), Label("Rate of advance")]
    """As in "4 m/day"."""
    one_day_strength: Annotated[_Gained, Label("Share of the strength at one day")] = None
    """Default 0.42."""
    one_day_modulus: Annotated[_Gained, Label("Share of the modulus at one day")] = None
    """Default 0.65."""


class Concrete(Table):
    thickness: Annotated[Thickness, Label("Liner thickness", "t")]
    modulus: Annotated[Modulus, Label("Liner modulus", "E_c")]
    poisson: Annotated[Poisson, Label("Liner Poisson's ratio", "ν_c")] = None
    """Default 0.2."""
    compressive_strength: Annotated[Strength, Label("Liner compressive strength", "f_c")]
    tensile_strength: Annotated[Strength, Label("Liner tensile strength", "f_t")]
    unit_weight: Annotated[UnitWeight, Label("Liner unit weight", "γ_c")] = None
    """Default 0.024. Only a mass, in a time history."""
    slip: Annotated[StrictBool | None, Label("Liner slips")] = None
    """Default false."""
    internal_pressure: Annotated[Pressure, Label("Internal pressure", "q")] = None


class Liner(Concrete, Support):
    hardening: Hardening | None = None


class Yielding(Table):
    count: Annotated[Number, Count(at_least=1, at_most=100), Label("Number of yielding elements")]
    force: Annotated[
        Number, Kind("MN/m", above=0, at_most=1000, other_unit="MN"), Label("Yield thrust", "N_y")
    ]
    stroke: Annotated[Number, Kind("m", at_least=0, at_most=5), Label("Stroke of a yielding element")]


class Segments(Table):
    count: Annotated[Number, Count(at_least=1, at_most=100), Label("Number of joints")]
    stiffness: Annotated[
        Number,
        Kind("MN·m/rad/m", at_least=0, at_most=1e15, other_unit="MN·m/rad"),
        Label("Joint stiffness", "k_θ"),
    ]


class Ribs(Support):
    section: Annotated[StrictStr | None, Label("Rib section")] = None
    """Such as "H200"."""
    area: Annotated[Number, Kind("m²", above=0, at_most=0.5), Label("Rib area", "A")] = None
    """Default: the section's."""
    inertia: Annotated[Number, Kind("m^4", above=0, at_most=0.1), Label("Rib second moment of area", "I")] = (
        None
    )
    """Default: the section's."""
    depth: Annotated[Thickness, Label("Rib depth")] = None
    """Default: the section's."""
    spacing: Annotated[_Spacing, Label("Rib spacing")]
    modulus: Annotated[Modulus, Label("Rib modulus", "E_s")] = None
    """Default 200,000."""
    poisson: Annotated[Poisson, Label("Rib Poisson's ratio", "ν_s")] = None
    """Default 0.3."""
    strength: Annotated[Strength, Label("Rib strength", "f_y")]


class Reinforcement(Table):
    inner_area: Annotated[_BarArea, Label("Area of the inner bars")]
    outer_area: Annotated[_BarArea, Label("Area of the outer bars")]
    cover: Annotated[Thickness, Label("Cover to the bars")]
    """To their centres."""
    strength: Annotated[Strength, Label("Bar strength", "f_y")] = None
    """Default 500."""
    modulus: Annotated[Modulus, Label("Bar modulus", "E_s")] = None
    """Default 200,000."""


class FinalLiner(Concrete):
    above: Annotated[Coordinate, Label("Lowest level of the liner")] = None
    reinforcement: Reinforcement | None = None


class Bolts(Support):
    length: Annotated[Number, Kind("m", above=0, at_most=100), Label("Bolt length")]
    spacing: Annotated[_Spacing, Label("Bolt spacing round the wall")]
    row_spacing: Annotated[_Spacing, Label("Bolt spacing along the tunnel")] = None
    """Default: spacing."""
    diameter: Annotated[Number, Kind("m", above=0, at_most=0.5), Label("Bolt diameter")] = None
    area: Annotated[Number, Kind("m²", above=0, at_most=0.1), Label("Bolt area")] = None
    """Or give diameter."""
    modulus: Annotated[Modulus, Label("Bolt modulus")] = None
    """Default 200,000."""
    capacity: Annotated[Number, Kind("MN", above=0, at_most=20), Label("Bolt capacity")]
