"""The kinds of number that keys take. Each may be a plain number, text with a unit, or a distribution."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainValidator
from pydantic_core import core_schema

from tunrel.errors import InputError
from tunrel.inputs.schema.distribution import Distribution
from tunrel.inputs.schema.quantity import Quantity


@dataclass(frozen=True)
class Kind(Quantity):
    """A `Quantity` as the annotation of a key."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.fixed_or_random)

    def fixed_or_random(self, value: object) -> float | Distribution:
        if isinstance(value, Mapping):
            return Distribution.model_validate(dict(value), context=self)
        return self.checked(value)


@dataclass(frozen=True)
class Count(Kind):
    """Whole where it is typed. An analysis that varies it passes through the numbers between."""

    def fixed_or_random(self, value: object) -> float | Distribution:
        count = super().fixed_or_random(value)
        if isinstance(count, float) and not count.is_integer():
            raise InputError(f"must be a whole number, but is {count:g}.")
        return count


Number = float | Distribution | None

Size = Annotated[Number, Kind("m", at_least=0.01, at_most=500)]
Thickness = Annotated[Number, Kind("m", above=0, at_most=5)]
Length = Annotated[Number, Kind("m", above=0, at_most=1e4)]
Coordinate = Annotated[Number, Kind("m", at_least=-1e4, at_most=1e4)]
Angle = Annotated[Number, Kind("degrees", at_least=-360, at_most=360)]
Acute = Annotated[Number, Kind("degrees", at_least=0, below=90)]
Pressure = Annotated[Number, Kind("MPa", at_least=0, at_most=1e4)]
Strength = Annotated[Number, Kind("MPa", above=0, at_most=1e4)]
Modulus = Annotated[Number, Kind("MPa", above=0, at_most=1e8)]
Poisson = Annotated[Number, Kind(at_least=0, below=0.5)]
UnitWeight = Annotated[Number, Kind("MN/m³", above=0, at_most=0.1)]
Speed = Annotated[Number, Kind("m/s", above=0, at_most=1e5)]
Frequency = Annotated[Number, Kind("Hz", above=0, at_most=100)]
Positive = Annotated[Number, Kind(above=0, at_most=1e6)]
Share = Annotated[Number, Kind(at_least=0, at_most=1)]
Rating = Annotated[Number, Kind(at_least=0, at_most=100, other_unit="%")]


def fixed(quantity: Quantity) -> PlainValidator:
    """The annotation of a number that cannot be random, because a file or the mesh is made from it."""
    return PlainValidator(quantity.checked)
