"""The tables that describe the ground: [ground], [[layers]], [disturbed_zone], [stress] and so on."""

from typing import Annotated, Literal

from pydantic import PlainValidator, StrictBool, StrictStr

from tunrel.inputs.parts.criteria import CRITERIA
from tunrel.inputs.schema.numbers import (
    Acute,
    Angle,
    Coordinate,
    Kind,
    Length,
    Modulus,
    Number,
    Poisson,
    Positive,
    Pressure,
    Rating,
    Share,
    Strength,
    UnitWeight,
)
from tunrel.inputs.schema.table import Table, nearest
from tunrel.label import Label

_Ratio = Annotated[Number, Kind(at_least=0, at_most=20)]
Permeability = Annotated[Number, Kind("m/s", above=0, at_most=1)]


def _criterion(name: object) -> object:
    if name not in (known := [*CRITERIA, "elastic"]):
        raise ValueError(f"{str(name)[:80]!r} is not known. {nearest(str(name), known)}")
    return name


def _wall(name: object) -> object:
    """The nearest spelling to "undrained" is its opposite."""
    if name not in ("drained", "sealed"):
        raise ValueError(
            f'{str(name)[:80]!r} is not known. Give "drained", or "sealed" for a watertight wall.'
        )
    return name


class StrengthKeys(Table):
    """What peak and residual strength have in common."""

    cohesion: Annotated[Pressure, Label("Cohesion", "c")] = None
    friction: Annotated[Acute, Label("Friction angle", "φ")] = None
    tension: Annotated[Pressure, Label("Tensile strength", "σ_t")] = None
    """Default: c cot φ."""
    ucs: Annotated[Strength, Label("Intact strength", "σ_ci")] = None
    gsi: Annotated[Rating, Label("Geological Strength Index", "GSI")] = None
    mi: Annotated[Positive, Label("Hoek-Brown constant", "m_i")] = None
    disturbance: Annotated[Share, Label("Disturbance factor", "D")] = None
    """Default 0."""
    mb: Annotated[Positive, Label("Hoek-Brown constant", "m_b")] = None
    s: Annotated[Share, Label("Hoek-Brown constant", "s")] = None
    a: Annotated[Number, Kind(at_least=0.4, below=1), Label("Hoek-Brown exponent", "a")] = None
    """Default 0.5."""


class Joints(Table):
    dip: Annotated[Angle, Label("Dip of the joints")] = None
    """Anticlockwise from horizontal."""
    cohesion: Annotated[Pressure, Label("Joint cohesion", "c_j")] = None
    friction: Annotated[Acute, Label("Joint friction angle", "φ_j")] = None
    dilation: Annotated[Acute, Label("Joint dilation angle", "ψ_j")] = None
    """Default 0."""
    tension: Annotated[Pressure, Label("Joint tensile strength")] = None
    """Default: c cot φ."""


class Ground(StrengthKeys):
    criterion: Annotated[str, PlainValidator(_criterion), Label("Failure criterion")] | None = None
    rmr: Annotated[Rating, Label("Rock Mass Rating", "RMR")] = None
    rmr_groundwater: Annotated[Number, Kind(at_least=0, at_most=15), Label("RMR's groundwater rating")] = None
    """Default 15."""
    rmr_orientation: Annotated[Number, Kind(at_least=-12, at_most=0), Label("RMR's orientation rating")] = (
        None
    )
    """Default 0."""
    q: Annotated[Positive, Label("Rock mass quality", "Q")] = None
    rqd: Annotated[Rating, Label("Rock Quality Designation", "RQD")] = None
    jn: Annotated[Positive, Label("Joint set number", "J_n")] = None
    jr: Annotated[Positive, Label("Joint roughness number", "J_r")] = None
    ja: Annotated[Positive, Label("Joint alteration number", "J_a")] = None
    jw: Annotated[Positive, Label("Joint water factor", "J_w")] = None
    """Default 1, beside q."""
    srf: Annotated[Positive, Label("Stress reduction factor", "SRF")] = None
    """Default 1, beside q."""
    modulus: Annotated[Modulus, Label("Ground modulus", "E")] = None
    """Young's, of the rock mass."""
    intact_modulus: Annotated[Modulus, Label("Intact modulus", "E_i")] = None
    modulus_ratio: Annotated[Positive, Label("Modulus ratio", "MR")] = None
    """The intact modulus over ucs."""
    bulk_modulus: Annotated[Modulus, Label("Bulk modulus", "K")] = None
    shear_modulus: Annotated[Modulus, Label("Shear modulus", "G")] = None
    poisson: Annotated[Poisson, Label("Poisson's ratio", "ν")] = None
    """Default 0.2, in Hardening Soil only."""
    dilation: Annotated[Acute, Label("Dilation angle", "ψ")] = None
    """Default 0."""
    unit_weight: Annotated[UnitWeight, Label("Unit weight", "γ")] = None
    """Saturated, under water."""
    modulus_50: Annotated[Modulus, Label("Secant modulus", "E_50")] = None
    """At half the strength, in a drained triaxial test."""
    modulus_oedometer: Annotated[Modulus, Label("Oedometer modulus", "E_oed")] = None
    """Default: modulus_50."""
    modulus_unloading: Annotated[Modulus, Label("Unloading modulus", "E_ur")] = None
    """Default: three times modulus_50."""
    power: Annotated[Share, Label("Power of the stress in the moduli", "m")] = None
    """Default 0.5."""
    reference_pressure: Annotated[Number, Kind("MPa", above=0, at_most=20), Label("Reference pressure")] = (
        None
    )
    """Default 0.1. The soil's moduli hold here."""
    failure_ratio: Annotated[Number, Kind(above=0, at_most=0.99), Label("Failure ratio", "R_f")] = None
    """Default 0.9."""
    overconsolidation: Annotated[Number, Kind(at_least=1, at_most=100), Label("Overconsolidation ratio")] = (
        None
    )
    """Default 1."""
    small_strain_shear_modulus: Annotated[Modulus, Label("Small-strain shear modulus", "G_0")] = None
    threshold_strain: Annotated[
        Number, Kind(above=0, at_most=0.005), Label("Threshold shear strain", "γ_0.7")
    ] = None
    """Where the secant has fallen to 72% of G0."""
    permeability: Annotated[Permeability, Label("Permeability", "k")] = None
    residual: StrengthKeys | None = None
    joints: Joints | None = None


class Layer(Ground):
    name: Annotated[StrictStr | None, Label("Name")] = None
    thickness: Annotated[Length, Label("Thickness")] = None
    bottom: Annotated[Coordinate, Label("Level of the base")] = None
    jointed: Annotated[StrictBool | None, Label("Has the joints")] = None
    """Default: as the ground."""
    dynamic_modulus: Annotated[Modulus, Label("Dynamic modulus", "E_d")] = None


class DisturbedZone(Ground):
    thickness: Annotated[Length, Label("Thickness")] = None
    dynamic_modulus: Annotated[Modulus, Label("Dynamic modulus", "E_d")] = None


class Stress(Table):
    vertical: Annotated[Strength, Label("Vertical stress", "σ_v")] = None
    horizontal: Annotated[Pressure, Label("Horizontal stress", "σ_h")] = None
    out_of_plane: Annotated[Pressure, Label("Stress along the tunnel", "σ_z")] = None
    """Default: the horizontal."""
    angle: Annotated[Angle, Label("Rotation of the stresses")] = None
    """Default 0. Anticlockwise."""
    depth: Annotated[Length, Label("Depth of the centroid")] = None
    ratio: Annotated[_Ratio, Label("Stress ratio", "K_0")] = None
    """Horizontal over vertical, in total stress."""
    effective_ratio: Annotated[_Ratio, Label("Effective stress ratio", "K_0")] = None
    out_of_plane_ratio: Annotated[_Ratio, Label("Stress ratio along the tunnel", "K_z")] = None
    """Default: the horizontal ratio."""
    surcharge: Annotated[Pressure, Label("Surcharge", "q")] = None
    """Default 0."""


class Water(Table):
    pressure: Annotated[Pressure, Label("Pore pressure", "p_w")] = None
    """Round a deep tunnel."""
    table: Annotated[Coordinate, Label("Depth of the water table")] = None
    """With stress.depth. A negative one floods the surface."""
    radius: Annotated[Length, Label("Radius of undisturbed pressure")] = None
    """Default: the box, which then decides the inflow."""
    permeability: Annotated[Permeability, Label("Permeability", "k")] = None
    """The ground or a layer may give its own."""
    wall: Annotated[Annotated[str, PlainValidator(_wall)] | None, Label("Wall")] = None
    """Default "drained". Or "sealed"."""


class Empirical(Table):
    method: Annotated[Literal["barton", "hoek-marinos", "duncan-fama"] | None, Label("Formula")] = None
    """Default "barton"."""
    critical_strain: Annotated[Number, Kind(above=0, below=1), Label("Critical strain", "ε_cr")] = None
    """Default: strength over modulus, from Q, ucs and intact_modulus (Ramamurthy)."""
    rock_mass_strength: Annotated[Strength, Label("Rock mass strength", "σ_cm")] = None
    support_pressure: Annotated[Pressure, Label("Support pressure", "p_i")] = None
    """Default 0. Not for Barton's."""
