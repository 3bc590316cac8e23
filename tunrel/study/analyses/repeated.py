"""What the analyses share that repeat one reliability method on variants of the study."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from pydantic import StrictStr, field_validator

from tunrel.errors import InputError
from tunrel.inputs.schema.table import Refusal, nearest
from tunrel.reliability.methods import INDEX_METHODS
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import OF_A_POINT, Result
from tunrel.study.analyses.analysis import Analysis
from tunrel.study.definition import Definition
from tunrel.study.problems import limit_state_problem
from tunrel.study.session import Tally


@dataclass(frozen=True)
class Variant:
    """The study with some numbers changed. It keeps the study's model and mesh, so β changes smoothly."""

    definition: Definition
    fixed: Mapping[str, float] = field(default_factory=dict)
    value: Any = None
    """The last change, in the study's own units."""

    def at(self, path: str, value: object) -> "Variant":
        """With this number, or this random input's mean."""
        number = self.definition.check_inputs({path: value})[path]
        if path in self.definition.means:
            return Variant(self.definition.changed({f"{path}.mean": number}), self.fixed, number)
        return replace(self, fixed={**self.fixed, path: number}, value=number)

    def problem(self, target: str, tally: Tally) -> Problem:
        return limit_state_problem(self.definition, tally.evaluate, target, self.fixed)


class Repeated(Analysis):
    using: StrictStr = "form"

    @field_validator("using")
    @classmethod
    def _gives_a_beta(cls, using: str) -> str:
        if using not in INDEX_METHODS:
            raise ValueError(f"{using!r} is not a method that gives β. {nearest(using, INDEX_METHODS)}")
        return using

    @property
    def estimator(self) -> str:
        return self.using

    def estimate(self, variant: Variant, target: str, tally: Tally) -> Result:
        problem = variant.problem(target, tally)
        return tally.estimate(self.using, problem, self.options)


def point_entry(value: Any, result: Result) -> dict[str, Any]:
    """One point of a curve, as it stands in results.json."""
    found = result.to_dict()
    kept = {key: found[key] for key in (*OF_A_POINT, "failed_runs", "message", "warnings")}
    return {"value": value, **kept, "unsound": result.details.get("unsound", [])}


def variants(
    definition: Definition, key: str, values: Iterable[Any], at: Callable[[Any], Variant]
) -> list[Variant]:
    found = []
    for number, value in enumerate(values, start=1):
        try:
            found.append(at(value))
        except InputError as error:
            raise refused_value(definition, f"{key}.{number}", error) from None
    return found


def impossible_in(variants: Iterable[Variant]) -> list[str]:
    sentences: dict[str, str] = {}
    for variant in variants:
        for sentence in variant.definition.impossible_values():
            sentences.setdefault(sentence, f"At the value {variant.value}, {sentence}")
    return list(sentences.values())


def require_number(definition: Definition, key: str, path: str) -> None:
    if path not in definition.numbers:
        raise Refusal(key, f"{path!r} is not a number of this study. {nearest(path, definition.numbers)}")


def refused_value(definition: Definition, key: str, error: InputError) -> Refusal:
    return Refusal(key, str(error).removeprefix(f"{definition.source}: "))


def axis_label(definition: Definition, path: str) -> str:
    unit = definition.unit(path)
    return f"{'Mean of ' * (path in definition.means)}{path}" + (f" ({unit})" if unit else "")
