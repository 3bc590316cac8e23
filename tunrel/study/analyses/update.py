"""The distributions and pf, updated with measurements."""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field, PlainValidator, StrictInt, StrictStr, ValidationInfo, model_validator

from tunrel.inputs.schema.limits import require_response, typed_kind
from tunrel.inputs.schema.table import Refusal, Table
from tunrel.reliability.methods import Cost
from tunrel.reliability.updating.observed import Reading
from tunrel.reliability.updating.update import LIMITS, MAX_RUNS, SAMPLES, first_runs, update_on
from tunrel.study.analyses.analysis import Analysis, Finding
from tunrel.study.definition import Definition
from tunrel.study.problems import members, problem_of, response_problem
from tunrel.study.session import Session, Tally

_MOVEMENTS = ("displacement", "convergence")
_SINCE_SUPPORT = "_after_support"


def _in_response_unit(value: object, info: ValidationInfo) -> float:
    return typed_kind(info.data.get("response", "")).read(value)


class MeasurementTable(Table):
    response: StrictStr
    value: Annotated[float, PlainValidator(_in_response_unit)]
    error: Annotated[float, PlainValidator(_in_response_unit)]
    zeroed: Literal["before-excavation", "at-support"] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> "MeasurementTable":
        if self.error <= 0:
            raise Refusal("error", "must be above 0. It is the standard deviation of the reading's error.")
        moves = self.response.partition(".")[0] in _MOVEMENTS
        if moves and self.zeroed is None:
            raise Refusal(
                "zeroed",
                'is missing. Give "at-support" for targets first read when the support went in, or '
                '"before-excavation" for an instrument that saw the whole movement.',
            )
        if self.zeroed and not moves:
            raise Refusal("zeroed", "is only for a displacement.* or convergence.* response. Remove it.")
        return self

    @property
    def modelled(self) -> str:
        """The response that the instrument saw."""
        return self.response.replace(".", f"{_SINCE_SUPPORT}.", self.zeroed == "at-support")


def _count(name: str) -> object:
    return Field(ge=LIMITS[name][0], le=LIMITS[name][1])


class Update(Analysis):
    kind: ClassVar[str] = "update"

    measurements: Annotated[tuple[MeasurementTable, ...], Field(min_length=1, max_length=50)]
    max_runs: Annotated[StrictInt, _count("max_runs")] = MAX_RUNS
    samples: Annotated[StrictInt, _count("samples")] = SAMPLES
    seed: Annotated[StrictInt, _count("seed")] = 0

    @property
    def estimator(self) -> None:
        return None

    @property
    def draws_samples(self) -> bool:
        return True

    def check(self, definition: Definition) -> None:
        super().check(definition)
        known = definition.response_names
        for number, table in enumerate(self.measurements, start=1):
            require_response(table.response, known, f"measurements.{number}.response")
            if table.modelled not in known:
                message = f"this study has no support from which to count {table.response}. Add the support."
                raise Refusal(f"measurements.{number}.zeroed", message)

    def cost(self, definition: Definition) -> Cost:
        first = first_runs(len(definition.means), self.max_runs)
        return Cost(min(self.max_runs, first + 40 * (1 + len(self.subjects(definition)))), exact=False)

    def run(self, session: Session, label: str) -> Iterator[Finding]:
        definition, measured = session.definition, [one.modelled for one in self.measurements]
        tally = Tally(session, label, self.subjects(definition), measured)
        subjects = {target: members(definition, target) for target in self.subjects(definition)}
        states = list(dict.fromkeys(name for names in subjects.values() for name in names))
        readings = [
            Reading(
                one.modelled, response_problem(definition, tally.evaluate, one.modelled), one.value, one.error
            )
            for one in self.measurements
        ]
        problem = problem_of(definition, tally.evaluate, states)
        options = {"samples": self.samples, "seed": self.seed, "max_runs": self.max_runs}
        for target, updated in update_on(problem, readings, subjects, **options).items():
            found = {**updated.to_dict(), "summary": updated.summary}
            yield Finding(self.entry(label, target, tally, found))
