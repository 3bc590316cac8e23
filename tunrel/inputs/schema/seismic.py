"""The [seismic] table."""

from typing import Annotated, Literal

from pydantic import Field, PlainValidator, StrictBool, StrictInt, StrictStr

from tunrel.inputs.schema.numbers import Frequency, Kind, Modulus, Number, Speed, fixed
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Table
from tunrel.label import Label


def _component(value: object) -> int | str:
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise ValueError('must be a whole number, or a name in quotes such as "90 deg".')
    return value


class Synthetic(Table):
    seed: Annotated[StrictInt, Field(ge=0, lt=2**63), Label("Seed of the synthetic record")]
    duration: (
        Annotated[
            float,
            fixed(Quantity("s", at_least=1, at_most=300)),
            Label("Duration of the synthetic record", unit="s"),
        ]
        | None
    ) = None
    """Default 10."""
    frequency: (
        Annotated[
            float,
            fixed(Quantity("Hz", at_least=0.2, at_most=20)),
            Label("Frequency of the synthetic record", unit="Hz"),
        ]
        | None
    ) = None
    """Default 2.5."""


class Seismic(Table):
    method: Annotated[Literal["ovaling", "time-history"], Label("Seismic method")]
    modulus: Annotated[Modulus, Label("Dynamic modulus", "E_d")] = None
    """Default: the static one."""
    shear_strain: Annotated[
        Number, Kind(at_least=0, at_most=0.1), Label("Free-field shear strain", "γ_max")
    ] = None
    peak_velocity: Annotated[
        Number, Kind("m/s", at_least=0, at_most=10), Label("Peak ground velocity", "PGV")
    ] = None
    """Over shear_wave_speed, in place of shear_strain."""
    shear_wave_speed: Annotated[Speed, Label("Shear wave speed", "V_s")] = None
    record: Annotated[StrictStr | None, Label("File of the record")] = None
    component: Annotated[int | str, PlainValidator(_component), Label("Component of the record")] | None = (
        None
    )
    """Its number, or a name such as "90 deg"."""
    unit: Annotated[StrictStr | None, Label("Unit of the record")] = None
    record_step: (
        Annotated[float, fixed(Quantity("s", above=0, at_most=1)), Label("Step of the record", unit="s")]
        | None
    ) = None
    synthetic: Synthetic | None = None
    trim: Annotated[StrictBool | None, Label("Record trimmed")] = None
    """Default false. Keeps 5% to 95% of the Arias intensity, with half-second fades."""
    peak_acceleration: Annotated[
        Number, Kind("g", above=0, at_most=10), Label("Peak ground acceleration", "PGA")
    ] = None
    """Scales the record."""
    highest_frequency: (
        Annotated[float, fixed(Quantity("Hz", above=0, at_most=100)), Label("Highest frequency", unit="Hz")]
        | None
    ) = None
    """Default 10. Gives 5 elements a wavelength, and 30 steps a period."""
    time_step: Annotated[Number, Kind("s", at_least=1e-5, at_most=1), Label("Time step")] = None
    """Default: from highest_frequency."""
    damping: Annotated[Number, Kind(at_least=0, below=1), Label("Damping ratio", "ξ")] = None
    """Default 0.05. Rayleigh's."""
    damping_frequencies: (
        Annotated[tuple[Frequency, ...], Field(min_length=2, max_length=2), Label("Damping frequency")] | None
    ) = None
    """A pair. Default: the ground's first, and five times it."""
    base: Annotated[Literal["compliant", "rigid"] | None, Label("Kind of base")] = None
    """Default "compliant", which takes an outcrop's motion. A rigid one takes its own."""
    base_shear_wave_speed: Annotated[Speed, Label("Shear wave speed of the base")] = None
    """Default: the lowest ground's."""
