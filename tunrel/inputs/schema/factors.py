"""The table of partial factors."""

from typing import Annotated

from tunrel.inputs.schema.numbers import Kind, Number
from tunrel.inputs.schema.table import Table
from tunrel.label import Label

# Wide enough for a random factor that stands for a model's error, and narrow enough to catch a percentage.
_Factor = Annotated[Number, Kind(at_least=0.1, at_most=10)]


class PartialFactors(Table):
    concrete: Annotated[_Factor, Label("Partial factor on concrete", "γ_C")] = None
    """Default 1."""
    steel: Annotated[_Factor, Label("Partial factor on steel", "γ_S")] = None
    """Default 1."""
    load: Annotated[_Factor, Label("Partial factor on the lining's forces", "γ_E")] = None
    """Default 1."""
