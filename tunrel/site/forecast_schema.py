"""The keys of a forecast file, and the checks that need no other file."""

from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, StrictInt, StrictStr, model_validator

from tunrel.errors import InputError
from tunrel.inputs.schema.marks import MarkList, check_marks
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Refusal, Table, nearest
from tunrel.readers.logs.cells import tidy, to_float, written
from tunrel.site.mapping import LIMITS, MOST_STATES

_ROUNDING = 0.011  # three probabilities printed to two decimals can miss 1 by 0.01


def _chainage(value: object) -> float:
    quantity = Quantity("m", above=-1e7, below=1e7)
    if isinstance(value, str) and (cell := written(tidy(value))) and len(cell.ends) == 1 and not cell.unit:
        try:
            value = to_float(cell.ends[0], ".")
        except InputError as error:
            raise InputError(f"{value!r} {error}.") from None
    return quantity.checked(value)


def _rating(value: object) -> tuple[float, float]:
    ends = [Quantity().checked(end) for end in (value if isinstance(value, list) else [value])]
    if len(ends) not in (1, 2) or ends[0] > ends[-1]:
        raise InputError("must be a number, or a range such as [25, 50].")
    return ends[0], ends[-1]


Chainage = Annotated[float, PlainValidator(_chainage)]
Number = Annotated[float, PlainValidator(Quantity().checked)]
Matrix = tuple[tuple[Annotated[float, PlainValidator(Quantity(at_least=0, at_most=1).checked)], ...], ...]
Intensity = Annotated[float, PlainValidator(Quantity(at_least=0, at_most=1000).checked)]


class ParameterTable(Table):
    ratings: tuple[Annotated[tuple[float, float], PlainValidator(_rating)], ...] = Field(
        min_length=1, max_length=MOST_STATES
    )
    transition: Matrix | None = None
    intensity: tuple[Intensity, ...] | None = None
    likelihood: Matrix | None = None

    @model_validator(mode="after")
    def _check_shapes(self) -> Self:
        count = len(self.ratings)
        if (self.transition is None) != (self.intensity is None):
            raise Refusal("", "give both transition and intensity, or neither to estimate them from a log.")
        if self.intensity is not None and len(self.intensity) != count:
            raise Refusal("intensity", f"needs {count} numbers, one for each rating.")
        for name, matrix in (("transition", self.transition), ("likelihood", self.likelihood)):
            if matrix is not None and [len(row) for row in matrix] != [count] * count:
                raise Refusal(name, f"needs {count} rows of {count} numbers, one for each rating.")
        for number, row in enumerate(self.likelihood or (), start=1):
            _check_sum(f"likelihood.{number}", row)
        rows = zip(self.transition or (), self.intensity or (), strict=True)
        for index, (row, intensity) in enumerate(rows):
            if intensity > 0:
                _check_sum(f"transition.{index + 1}", row)
            if intensity > 0 and row[index] > 0:
                raise Refusal(
                    f"transition.{index + 1}",
                    "must have 0 on the diagonal: it gives the state that follows a change. "
                    "How long a state lasts is set by intensity.",
                )
        return self


def _check_sum(key: str, row: tuple[float, ...]) -> None:
    if abs(sum(row) - 1) > _ROUNDING:
        raise Refusal(key, f"these probabilities must add up to 1, but add up to {sum(row):g}.")


class ObservationTable(Table):
    chainage: Chainage
    ratings: dict[str, Number] = Field(default_factory=dict)
    states: dict[str, Annotated[StrictInt, Field(ge=1, le=MOST_STATES)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if not (self.ratings or self.states) or self.ratings.keys() & self.states.keys():
            raise Refusal("", "give each observed parameter once, under ratings or under states.")
        for name, value in self.ratings.items():
            _check_rating(f"ratings.{name}", name, value)
        return self


def _check_rating(key: str, name: str, value: float) -> None:
    if name not in LIMITS:
        raise Refusal(key, f"unknown parameter. {nearest(name, LIMITS)}")
    if not LIMITS[name][0] <= value <= LIMITS[name][1]:
        raise Refusal(key, f"{value:g} is not between {LIMITS[name][0]:g} and {LIMITS[name][1]:g}.")


class CorrelationTable(Table):
    between: tuple[StrictStr, StrictStr]
    spearman: Annotated[float, PlainValidator(Quantity(at_least=-1, at_most=1).checked)]


class ForecastTable(Table):
    index: Literal["Q", "RMR", "GSI"] | None = None
    log: StrictStr | None = None
    sheet: StrictStr | None = None
    missing: MarkList = ()
    real: MarkList = ()
    face: Chainage | None = None
    end: Chainage | None = None
    step: Annotated[float, PlainValidator(Quantity("m", at_least=0.01, at_most=1e4).checked)] = 5.0
    interpolation: Literal["bayesian", "pairwise"] = "bayesian"
    observations: tuple[ObservationTable, ...] = Field(default=(), max_length=5000)
    probes: StrictStr | None = None
    misreading: Annotated[float, PlainValidator(Quantity(at_least=0, at_most=0.3).checked)] = 0.0
    later: StrictStr | None = None
    examine: tuple[Chainage, ...] = Field(default=(), max_length=10)
    correlations: tuple[CorrelationTable, ...] = ()
    samples: StrictInt = Field(default=32768, ge=1000, le=262144)
    seed: StrictInt = Field(default=0, ge=0, lt=2**32)
    parameters: dict[str, ParameterTable] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        if self.log is None and not self.parameters:
            raise Refusal("", "give a mapped log, or a table [forecast.parameters.NAME] for each parameter.")
        for key in ("face", "sheet"):
            if self.log is None and getattr(self, key) is not None:
                raise Refusal(key, "applies to a log. Give one, or remove this key.")
        check_marks(self.missing, self.real, has_log=any((self.log, self.probes, self.later)))
        for name, table in self.parameters.items():
            for end in (end for rating in table.ratings for end in rating):
                _check_rating(f"parameters.{name}", name, end)
            if self.log is None and table.transition is None:
                raise Refusal(f"parameters.{name}", "needs transition and intensity, since there is no log.")
        return self


class ForecastFile(Table):
    format: StrictInt
    title: StrictStr = "Forecast ahead of the face"
    forecast: ForecastTable

    @model_validator(mode="after")
    def _check_format(self) -> Self:
        if self.format != 1:
            raise Refusal("format", f"is {self.format}, but this tunrel reads format 1. Upgrade tunrel.")
        return self
