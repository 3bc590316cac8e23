"""The value of one input that reaches a target β, and a chart of β over two inputs."""

import math
from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
from pydantic import Field, StrictInt, StrictStr

from tunrel.inputs.schema.numbers import fixed
from tunrel.inputs.schema.quantity import Quantity
from tunrel.inputs.schema.table import Refusal
from tunrel.reliability.decisions.design import MOST_BETA, SCAN_POINTS, Preference, conclude
from tunrel.reliability.decisions.design_curve import Curve
from tunrel.reliability.indices import reliability_index
from tunrel.reliability.methods import Cost
from tunrel.reliability.problem import Problem
from tunrel.reliability.result import Result
from tunrel.study.analyses.analysis import MOST_RUNS, Finding
from tunrel.study.analyses.repeated import (
    Repeated,
    Variant,
    axis_label,
    impossible_in,
    point_entry,
    require_number,
    variants,
)
from tunrel.study.definition import Definition
from tunrel.study.problems import targets
from tunrel.study.session import Session, Tally

_USUAL_STEPS = 3
_AGREEMENT = 0.15


class Design(Repeated):
    kind: ClassVar[str] = "design"

    vary: StrictStr
    between: Annotated[tuple[Any, ...], Field(min_length=2, max_length=2)]
    target_beta: Annotated[float, fixed(Quantity(at_least=-MOST_BETA, at_most=MOST_BETA))]
    prefer: Preference = None
    points: Annotated[StrictInt, Field(ge=3, le=200)] = SCAN_POINTS
    confirm_samples: Annotated[StrictInt, Field(ge=100, le=MOST_RUNS)] | None = None
    confirm_using: Literal["monte-carlo", "importance-sampling"] = "monte-carlo"
    against: StrictStr | None = None
    values: Annotated[tuple[Any, ...], Field(max_length=50)] = ()

    @property
    def draws_samples(self) -> bool:
        return super().draws_samples or self.confirm_samples is not None

    @property
    def varied(self) -> tuple[str, ...]:
        return (self.vary, self.against) if self.against else (self.vary,)

    def subjects(self, definition: Definition) -> list[str]:
        """A support has one thickness, so by default it is designed for all the limit states together."""
        return list(dict.fromkeys(self.limit_state)) or targets(definition)[-1:]

    def check(self, definition: Definition) -> None:
        super().check(definition)
        require_number(definition, "vary", self.vary)
        low, high = self._ends(definition)
        if low.value >= high.value:
            raise Refusal("between", "give the lower end first, then a higher one.")
        if "confirm_using" in self.model_fields_set and not self.confirm_samples:
            raise Refusal("confirm_samples", "is missing. Give it, or remove confirm_using.")
        if self.against is None and self.values:
            raise Refusal("against", "is missing. Name the second input of the chart, or remove values.")
        if self.against is not None:
            require_number(definition, "against", self.against)
            if self.against == self.vary:
                raise Refusal("against", "must be another input than vary.")
            if len(self._rows(definition)) < 2:
                raise Refusal("values", f"give at least two values of {self.against} for the chart.")

    def impossible_values(self, definition: Definition) -> list[str]:
        return impossible_in([*self._ends(definition), *self._rows(definition)])

    def cost(self, definition: Definition) -> Cost:
        estimates = self.points * (1 + len(self.values)) + _USUAL_STEPS
        confirming = (self.confirm_samples or 0) * len(self.subjects(definition))
        return Cost(super().cost(definition).runs * estimates + confirming, exact=False)

    def run(self, session: Session, label: str) -> Iterator[Finding]:
        for target in self.subjects(session.definition):
            tally = Tally(session, label, [target])
            found = self._search(session.definition, target, tally)
            found["chart"] = self._chart(session.definition, target, tally)
            yield Finding(self.entry(label, target, tally, found))

    def _search(self, definition: Definition, target: str, tally: Tally) -> dict[str, Any]:
        variant_at = partial(Variant(definition).at, self.vary)

        def problem_at(value: float) -> Problem:
            return variant_at(value).problem(target, tally)

        def run(method: str, problem: Problem, **options: Any) -> Result:
            return tally.estimate(method, problem, options)

        curve = Curve(lambda value: self.estimate(variant_at(value), target, tally), self.target_beta)
        low, high = (end.value for end in self._ends(definition))
        settled = curve.search(low, high, self.points)
        design = conclude(curve, settled, self.prefer, problem_at, partial(run, "form"))
        axis, warnings, confirmation = axis_label(definition, self.vary), list(design.warnings), None
        summary, checked = f"{axis}: {design.message}", bool(design.result and design.result.checked)
        if design.value is not None and self.confirm_samples:
            seed = (self.options.get("seed", 0) + 1) % 2**32  # Not the samples that chose the value.
            sampled = run(
                self.confirm_using, problem_at(design.value), samples=self.confirm_samples, seed=seed
            )
            confirmation = {**point_entry(design.value, sampled), "seed": seed}
            sentence, agrees = _confirmation(sampled, design.beta or 0.0)
            summary += f" {sentence}"
            checked = agrees and (checked or sampled.checked)
            warnings += [*sampled.warnings, *([] if agrees else [sentence])]
        return {
            **(point_entry(design.value, design.result) if design.result else {"value": None}),
            "converged": design.converged,
            "checked": checked and design.converged,
            "message": design.message,
            "summary": summary,
            "warnings": warnings,
            "vary": self.vary,
            "axis": axis,
            "target_beta": self.target_beta,
            "using": self.using,
            "ranges": design.ranges,
            "points": [point_entry(*point) for point in design.curve.items()],
            "partial_factors": design.partial_factors,
            "confirmation": confirmation,
        }

    def _chart(self, definition: Definition, target: str, tally: Tally) -> dict[str, Any] | None:
        if self.against is None:
            return None
        low, high = (end.value for end in self._ends(definition))
        scan = np.linspace(low, high, self.points).tolist()

        def points(row: Variant) -> list[dict[str, Any]]:
            return [point_entry(x, self.estimate(row.at(self.vary, x), target, tally)) for x in scan]

        rows = [{"value": row.value, "points": points(row)} for row in self._rows(definition)]
        return {"against": self.against, "axis": axis_label(definition, self.against), "rows": rows}

    def _ends(self, definition: Definition) -> list[Variant]:
        return variants(definition, "between", self.between, partial(Variant(definition).at, self.vary))

    def _rows(self, definition: Definition) -> list[Variant]:
        at = partial(Variant(definition).at, self.against or "")
        rows = {row.value: row for row in variants(definition, "values", self.values, at)}
        return [rows[value] for value in sorted(rows)]


def _confirmation(sampled: Result, beta: float) -> tuple[str, bool]:
    """A sentence on the independent sample, and whether it bears the design out."""
    # Failed runs leave two values of β, and both must agree.
    ends = sorted({*map(reliability_index, sampled.pf_bounds or ())} or {sampled.beta or 0.0})
    if (
        sampled.beta_interval is None
        or not (sampled.converged or len(ends) > 1)
        or math.inf in map(abs, ends)
    ):
        return f"Independent sampling cannot confirm this. {sampled.message}", False
    (low, high), values = sampled.beta_interval, " to ".join(f"{end:.2f}" for end in ends)
    found = f"Independent sampling there gives β = {values} (95%: {low:.2f} to {high:.2f})"
    if max(abs(end - beta) for end in ends) <= _AGREEMENT:
        return f"{found}.", True
    cure = "Use more confirm_samples." if low <= beta <= high else "Design with a sampling method instead."
    return f"{found}, which does not confirm {beta:.2f}. {cure}", False
