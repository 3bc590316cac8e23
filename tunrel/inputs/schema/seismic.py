"""The [seismic] table."""

from typing import Annotated, Literal

from pydantic import Field, PlainValidator, StrictBool, StrictInt, StrictStr

from tunrel.inputs.schema.numbers import Frequency, Kind, Modulus, Number, Speed, fixed
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Table


def _component(value: object) -> int | str:
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise ValueError('must be a whole number, or a name in quotes such as "90 deg".')
    return value


class Synthetic(Table):
    seed: Annotated[StrictInt, Field(ge=0, lt=2**63)]
    duration: Annotated[float, fixed(Quantity("s", at_least=1, at_most=300))] | None = None
    frequency: Annotated[float, fixed(Quantity("Hz", at_least=0.2, at_most=20))] | None = None


class Seismic(Table):
    method: Literal["ovaling", "time-history"]
    modulus: Modulus = None
    shear_strain: Annotated[Number, Kind(at_least=0, at_most=0.1)] = None
    peak_velocity: Annotated[Number, Kind("m/s", at_least=0, at_most=10)] = None
    shear_wave_speed: Speed = None
    record: StrictStr | None = None
    component: Annotated[int | str, PlainValidator(_component)] | None = None
    unit: StrictStr | None = None
    record_step: Annotated[float, fixed(Quantity("s", above=0, at_most=1))] | None = None
    synthetic: Synthetic | None = None
    trim: StrictBool | None = None
    peak_acceleration: Annotated[Number, Kind("g", above=0, at_most=10)] = None
    highest_frequency: Annotated[float, fixed(Quantity("Hz", above=0, at_most=100))] | None = None
    time_step: Annotated[Number, Kind("s", at_least=1e-5, at_most=1)] = None
    damping: Annotated[Number, Kind(at_least=0, below=1)] = None
    damping_frequencies: Annotated[tuple[Frequency, ...], Field(min_length=2, max_length=2)] | None = None
    base: Literal["compliant", "rigid"] | None = None
    base_shear_wave_speed: Speed = None
