"""The tables that describe the ground: [ground], [[layers]], [disturbed_zone], [stress] and [empirical]."""

from typing import Annotated, Literal

from pydantic import PlainValidator, StrictStr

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

_Ratio = Annotated[Number, Kind(at_least=0, at_most=20)]


def _criterion(name: object) -> object:
    if name not in (known := [*CRITERIA, "elastic"]):
        raise ValueError(f"{str(name)[:80]!r} is not known. {nearest(str(name), known)}")
    return name


class StrengthKeys(Table):
    """What peak and residual strength have in common."""

    cohesion: Pressure = None
    friction: Acute = None
    tension: Pressure = None
    ucs: Strength = None
    gsi: Rating = None
    mi: Positive = None
    disturbance: Share = None
    mb: Positive = None
    s: Share = None
    a: Annotated[Number, Kind(at_least=0.4, below=1)] = None


class Ground(StrengthKeys):
    criterion: Annotated[str, PlainValidator(_criterion)] | None = None
    rmr: Rating = None
    rmr_groundwater: Annotated[Number, Kind(at_least=0, at_most=15)] = None
    rmr_orientation: Annotated[Number, Kind(at_least=-12, at_most=0)] = None
    q: Positive = None
    rqd: Rating = None
    jn: Positive = None
    jr: Positive = None
    ja: Positive = None
    jw: Positive = None
    srf: Positive = None
    modulus: Modulus = None
    intact_modulus: Modulus = None
    modulus_ratio: Positive = None
    bulk_modulus: Modulus = None
    shear_modulus: Modulus = None
    poisson: Poisson = None
    dilation: Acute = None
    unit_weight: UnitWeight = None
    residual: StrengthKeys | None = None


class Layer(Ground):
    name: StrictStr | None = None
    thickness: Length = None
    bottom: Coordinate = None
    dynamic_modulus: Modulus = None


class DisturbedZone(Ground):
    thickness: Length = None
    dynamic_modulus: Modulus = None


class Stress(Table):
    vertical: Strength = None
    horizontal: Pressure = None
    out_of_plane: Pressure = None
    angle: Angle = None
    depth: Length = None
    ratio: _Ratio = None
    out_of_plane_ratio: _Ratio = None
    surcharge: Pressure = None


class Empirical(Table):
    method: Literal["barton", "hoek-marinos", "duncan-fama"] | None = None
    critical_strain: Annotated[Number, Kind(above=0, below=1)] = None
    rock_mass_strength: Strength = None
    support_pressure: Pressure = None
