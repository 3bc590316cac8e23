"""A distribution in place of a number. Its parameters take the unit of the key that it stands for."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field, PlainValidator, StrictStr, ValidationInfo, model_validator

from tunrel.inputs.schema.marks import MarkList, check_marks
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Refusal, Table

_ByParameters = Literal["normal", "lognormal", "uniform", "triangular", "beta", "histogram", "discrete"]
_ByLogOnly = Literal["best", "gamma", "weibull"]
_MOST_VALUES = 10_000
_PARAMETERS = ("mean", "std", "cov", "lower", "mode", "upper", "values", "edges", "weights")


def _in_own_unit(value: object, info: ValidationInfo) -> float:
    assert isinstance(info.context, Quantity)
    return info.context.read(value)


_Value = Annotated[float, PlainValidator(_in_own_unit)]
_Pure = Annotated[float, PlainValidator(Quantity(at_least=0).checked)]
_Length = Annotated[float, PlainValidator(Quantity("m", at_least=1e-3, at_most=1e12).checked)]


class CorrelationLength(Table):
    horizontal: _Length
    vertical: _Length


def _both_ways(value: object) -> object:
    return value if isinstance(value, Mapping) else {"horizontal": value, "vertical": value}


class Distribution(Table):
    distribution: Literal[_ByParameters, _ByLogOnly] | None = None
    mean: _Value | None = None
    std: _Value | None = None
    cov: _Pure | None = None
    lower: _Value | None = None
    mode: _Value | None = None
    upper: _Value | None = None
    values: Annotated[tuple[_Value, ...], Field(max_length=_MOST_VALUES)] | None = None
    edges: Annotated[tuple[_Value, ...], Field(max_length=_MOST_VALUES)] | None = None
    weights: Annotated[tuple[_Pure, ...], Field(max_length=_MOST_VALUES)] | None = None
    log: StrictStr | None = None
    column: StrictStr | None = None
    sheet: StrictStr | None = None
    missing: MarkList = ()
    real: MarkList = ()
    correlation_length: Annotated[CorrelationLength, BeforeValidator(_both_ways)] | None = None
    """Makes it a random field."""
    autocorrelation: Literal["exponential", "gaussian"] | None = None

    @property
    def parameters(self) -> dict[str, Any]:
        return {name: value for name in _PARAMETERS if (value := getattr(self, name)) is not None}

    @model_validator(mode="after")
    def _keys_go_together(self) -> "Distribution":
        if self.autocorrelation and not self.correlation_length:
            raise Refusal("correlation_length", "is missing. autocorrelation goes with it.")
        check_marks(self.missing, self.real, has_log=self.log is not None)
        if self.log is not None:
            if self.column is None:
                raise Refusal("column", "is missing. Name the log's column that holds the values.")
            if extra := [name for name in self.parameters if name not in ("lower", "upper")]:
                raise Refusal(extra[0], "conflicts with log, which gives the parameters. Remove one.")
        elif self.column is not None or self.sheet is not None:
            raise Refusal("log", "is missing. Give the file that holds the values.")
        elif self.distribution in get_args(_ByLogOnly):
            cure = f"Give log and column, or choose from: {', '.join(get_args(_ByParameters))}."
            raise Refusal("distribution", f"{self.distribution!r} can only be fitted to a log. {cure}")
        elif self.distribution is None:
            raise Refusal("distribution", 'is missing. Name one, such as "normal" or "lognormal".')
        return self
