"""The analyses that a study asks for, checked before anything is meshed or solved."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any, Self

from tunrel.errors import InputError
from tunrel.inputs.schema.table import Refusal, nearest
from tunrel.reliability.methods import METHODS, Cost
from tunrel.reliability.result import driver_of, label_of
from tunrel.study.analyses.analysis import MOST_RUNS, Analysis
from tunrel.study.analyses.design import Design
from tunrel.study.analyses.profile import Profile
from tunrel.study.analyses.reliability import Reliability
from tunrel.study.analyses.sensitivity import Sensitivity
from tunrel.study.analyses.sweep import Sweep
from tunrel.study.analyses.update import Update
from tunrel.study.blind_spots import blind_spots
from tunrel.study.definition import Definition
from tunrel.study.factored import reliability_warnings
from tunrel.study.problems import SYSTEM

KINDS: dict[str, type[Analysis]] = {
    **dict.fromkeys(METHODS, Reliability),
    "sensitivity": Sensitivity,
    "sweep": Sweep,
    "profile": Profile,
    "design": Design,
    "update": Update,
}
MEAN_LABEL = "mean"
_UNASKED_RUNS = {"fem": 100_000, "axisymmetric": 100_000, "3d": 300}
_UNASKED_CHEAP_RUNS = 2_000_000


@dataclass(frozen=True)
class Plan:
    definition: Definition
    analyses: Mapping[str, Analysis]
    """By label, in the order of the file."""

    @classmethod
    def of(cls, definition: Definition) -> Self:
        if SYSTEM in definition.limit_states and len(definition.limit_states) > 1:
            raise InputError(
                f"{definition.source}: limit_states.{SYSTEM}: this name is kept for the series system of all "
                "the limit states. Choose another."
            )
        analyses: dict[str, Analysis] = {}
        for number, table in enumerate(definition.analyses, start=1):
            with _placed(definition, number):
                analysis = _kind(table).read(table, definition, f"analyses.{number}")
            name = analysis.name or label_of(analysis.method, driver_of(analysis.options))
            labels = (name if repeat == 1 else f"{name} ({repeat})" for repeat in count(1))
            analyses[next(label for label in labels if label not in (MEAN_LABEL, *analyses))] = analysis
        return cls(definition, analyses)

    def costs(self) -> dict[str, Cost]:
        costs = {}
        for number, (label, analysis) in enumerate(self.analyses.items(), start=1):
            with _placed(self.definition, number):
                try:
                    costs[label] = analysis.cost(self.definition)
                except InputError as error:
                    raise Refusal("", str(error)) from None
        return costs

    def refuse_what_cannot_run(self) -> None:
        """Sampling that would draw impossible values, and cost that nobody has asked for."""
        usual = _UNASKED_RUNS.get(self.definition.model_name, _UNASKED_CHEAP_RUNS)
        for number, (label, cost) in enumerate(self.costs().items(), start=1):
            analysis = self.analyses[label]
            with _placed(self.definition, number):
                if analysis.draws_samples and (sentences := analysis.impossible_values(self.definition)):
                    raise Refusal("", f"{label} would draw impossible values. {' '.join(sentences)}")
                # Where max_runs or budget is the method's own option, the method keeps to it.
                most = usual if "max_runs" in analysis.options else cost.most
                if cost.runs > (most := max(most, analysis.max_runs or usual)):
                    raise Refusal(
                        "",
                        f"{label} needs {cost} model runs, more than {most:,}. Use fewer samples or "
                        f"auto, or allow more with max_runs (up to {MOST_RUNS:,}).",
                    )

    @property
    def warnings(self) -> list[str]:
        """Those that are known without a run."""
        definition, warnings = self.definition, list(self.definition.warnings)
        warnings += [f"{text} Until then it cannot be sampled." for text in definition.impossible_values()]
        warnings += blind_spots(definition)
        with_pf = [one for one in self.analyses.values() if not isinstance(one, Sensitivity)]
        factors = {path: value for one in with_pf for path, value in one.factors(definition).items()}
        return warnings + reliability_warnings(factors, (path for one in with_pf for path in one.varied))


def _kind(table: Mapping[str, Any]) -> type[Analysis]:
    if "method" not in table:
        raise Refusal("method", f"is missing. Choose from: {', '.join(KINDS)}.")
    method = str(table["method"])[:80]
    if method not in KINDS:
        raise Refusal("method", f"{method!r} is not known. {nearest(method, KINDS)}")
    return KINDS[method]


@contextmanager
def _placed(definition: Definition, number: int) -> Iterator[None]:
    """Give a refusal its file and its table."""
    try:
        yield
    except Refusal as refusal:
        key = ".".join(filter(None, [f"analyses.{number}", refusal.key]))
        raise InputError(f"{definition.source}: {key}: {refusal.message}") from None
