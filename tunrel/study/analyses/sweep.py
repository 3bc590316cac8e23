"""β against an input, its spread, its type of distribution, or a correlation."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from tunrel.inputs.schema.table import Refusal, nearest
from tunrel.reliability.methods import Cost
from tunrel.study.analyses.analysis import Finding, Names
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
from tunrel.study.session import Session, Tally

_CORRELATIONS = ("pearson", "spearman")


class Sweep(Repeated):
    kind: ClassVar[str] = "sweep"

    vary: Annotated[Names, Field(min_length=1, max_length=2)]
    over: Literal["mean", "std", "cov", "distribution", "pearson", "spearman"] = "mean"
    values: Annotated[tuple[Any, ...], Field(min_length=2, max_length=200)]

    @property
    def varied(self) -> tuple[str, ...]:
        return self.vary

    def check(self, definition: Definition) -> None:
        super().check(definition)
        if (len(self.vary) == 2) != (self.over in _CORRELATIONS):
            raise Refusal("vary", 'give one input, or two variables with over = "pearson" or "spearman".')
        for path in self.vary:
            if self.over == "mean":
                require_number(definition, "vary", path)
            elif path not in (known := definition.means):
                raise Refusal("vary", f"{path!r} is not a random input of this study. {nearest(path, known)}")
        self._variants(definition)

    def impossible_values(self, definition: Definition) -> list[str]:
        return impossible_in(self._variants(definition))

    def cost(self, definition: Definition) -> Cost:
        return Cost((super().cost(definition).runs + 1) * len(self.values), exact=False)

    def run(self, session: Session, label: str) -> Iterator[Finding]:
        swept = self._variants(session.definition)
        for target in self.subjects(session.definition):
            tally = Tally(session, label, [target])
            points = [self._point(variant, target, tally) for variant in swept]
            missed = [point for point in points if not point["converged"]]
            found = {
                **self._axis(session.definition),
                "using": self.using,
                "points": points,
                "converged": not missed,
                "checked": all(point["checked"] for point in points),
                "unsound": list(dict.fromkeys(code for point in points for code in point["unsound"])),
                "message": _missed(missed),
                "warnings": list(dict.fromkeys(text for point in points for text in point["warnings"])),
            }
            yield Finding(self.entry(label, target, tally, found))

    def _point(self, variant: Variant, target: str, tally: Tally) -> dict[str, Any]:
        point = point_entry(variant.value, self.estimate(variant, target, tally))
        (at_means,) = tally.evaluate([variant.definition.model_inputs(variant.fixed)])
        state = variant.definition.limit_states.get(target)
        return {**point, "response": at_means.output.responses.get(state.response) if state else None}

    def _variants(self, definition: Definition) -> list[Variant]:
        return variants(definition, "values", self.values, partial(self._variant, definition))

    def _variant(self, definition: Definition, value: Any) -> Variant:
        path = self.vary[0]
        if self.over in _CORRELATIONS:
            others = [
                pair for pair in definition.correlation_tables if set(pair["between"]) != set(self.vary)
            ]
            pairs = [*others, {"between": list(self.vary), self.over: value}]
            return Variant(definition.changed({"correlations": pairs}), value=value)
        if self.over == "mean":
            return Variant(definition).at(path, value)
        changed = definition.changed({f"{path}.{self.over}": value})
        return Variant(changed, value=changed.variables[path].std if self.over == "std" else value)

    def _axis(self, definition: Definition) -> dict[str, str]:
        path = self.vary[0]
        if self.over in _CORRELATIONS:
            pair = " and ".join(self.vary)
            return {"vary": "correlation", "axis": f"{self.over.title()} correlation of {pair}"}
        if self.over == "mean":
            return {"vary": path, "axis": axis_label(definition, path)}
        lead = {"std": "Standard deviation", "cov": "CoV", "distribution": "Distribution"}[self.over]
        unit = f" ({definition.unit(path)})" if self.over == "std" and definition.unit(path) else ""
        return {"vary": f"{path}.{self.over}", "axis": f"{lead} of {path}{unit}"}


def _missed(points: list[dict[str, Any]]) -> str:
    if not points:
        return ""
    return f"At {', '.join(str(point['value']) for point in points)}: {points[0]['message']}"
