"""The tables that pose the question: [limit_states] and [[correlations]]."""

import re
from collections import ChainMap
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field, PlainValidator, StrictStr, ValidationInfo, model_validator

from tunrel.analytic import confinement, empirical
from tunrel.fem.responses import RESPONSES
from tunrel.inputs.schema.numbers import Kind, Number, fixed
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Refusal, Table, nearest
from tunrel.label import Label

_NEEDS = {
    r"fos\.strain|critical_strain": 'model = "empirical" and a critical strain',
    r"(seismic|combined)\..*": "[seismic], and for forces a lining",
    r"(fos|thrust)\.(crown|sidewall|min|max)": "a [liner] or [ribs]",
    r"(moment|shear)\.(crown|sidewall|max)": 'a [liner] or [ribs], and model = "fem"',
    r"unsupported\..*": 'a support that goes in by support_distance, with timing = "profile"',
    r"face\.extrusion": 'model = "axisymmetric" or "3d", or excavation.timing = "advancing-face"',
    r"settlement\.(max|centre|width|slope|volume)": "stress.depth",
    "inflow": "[water], with a permeability",
    "volume_loss": "excavation.volume_loss",
    r"twin\..*": "a [twin]",
    r"yielding\.closure": "[yielding]",
    r"final\..*": "a [final_liner]",
}


def require_response(response: str, known: Sequence[str], key: str) -> None:
    if response not in known:
        hint = nearest(response, known) + response_needs(response)
        raise Refusal(key, f"this study has no response {response[:80]!r}. {hint}")


def response_needs(response: str) -> str:
    """A sentence on what a study must have to give it, after a space; or nothing."""
    return "".join(f" It needs {what}." for name, what in _NEEDS.items() if re.fullmatch(name, response))


def response_kind(response: str) -> Kind:
    """The unit of a response that a model has."""
    if (kind := _listed_kind(response)) is None:
        raise LookupError(f"The response {response} has no unit listed.")
    return kind


def typed_kind(response: str) -> Kind:
    """The same for a name as it was typed, which `require_response` has yet to accept."""
    return _listed_kind(response) or Kind()


def _listed_kind(response: str) -> Kind | None:
    units = ChainMap(*(dict(one.units) for one in RESPONSES), confinement.UNITS, empirical.UNITS)
    words = response.split(".")
    unit = next((units[word] for word in (".".join(words[-2:]), *words) if word in units), None)
    if unit is None or not unit.endswith("/m"):
        return None if unit is None else Kind(unit)
    # A force is per metre of tunnel, which may go unsaid; but a rib's is its own.
    whole = unit.removesuffix("/m")
    return Kind(whole) if response.startswith("ribs.") else Kind(unit, other_unit=whole)


def _limit(value: object, info: ValidationInfo) -> Number:
    return typed_kind(info.data.get("response", "")).fixed_or_random(value)


class LimitStateTable(Table):
    response: Annotated[StrictStr, Label("Response")]
    at_least: Annotated[Number, PlainValidator(_limit), Label("Lower limit")] = None
    """Or at_most, in the response's unit."""
    at_most: Annotated[Number, PlainValidator(_limit), Label("Upper limit")] = None

    @model_validator(mode="after")
    def _one_limit(self) -> "LimitStateTable":
        if (self.at_least is None) == (self.at_most is None):
            raise Refusal("", "give either at_least or at_most. A range is two limit states.")
        return self


_Coefficient = Annotated[float, fixed(Quantity(at_least=-1, at_most=1))]


class CorrelationTable(Table):
    between: Annotated[tuple[StrictStr, ...], Field(min_length=2, max_length=2)]
    """The paths of two random inputs."""
    pearson: _Coefficient | None = None
    """The linear coefficient."""
    spearman: _Coefficient | None = None
    """Or the rank coefficient."""

    @model_validator(mode="after")
    def _one_coefficient(self) -> "CorrelationTable":
        if (self.pearson is None) == (self.spearman is None):
            raise Refusal("", "give either pearson or spearman.")
        return self
