"""The arrays behind the figures: the run at the mean values, and how often each node yields."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tunrel.arrays import Floats
from tunrel.models.yield_tally import YieldTally
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.run import Output, Run
from tunrel.runs.store import Store
from tunrel.study.analyses.analysis import Finding
from tunrel.study.definition import Definition
from tunrel.study.session import Session


@dataclass(frozen=True)
class _Detail:
    """A model's arrays as a run's attachment, so that a second run finds them in the store."""

    definition: Definition

    @property
    def fingerprint(self) -> str:
        return f"{self.definition.model().fingerprint} in detail"

    def __call__(self, inputs: Mapping[str, float]) -> Output:
        packed = io.BytesIO()
        np.savez_compressed(packed, allow_pickle=False, **self.definition.model().detail(inputs))
        return Output({}, attachment=packed.getvalue())


def mean_detail(definition: Definition, store: Store, mean: Run) -> tuple[dict[str, Any], list[str]]:
    """The arrays of the run at the mean values, and a warning if they could not be had."""
    if mean.status != "solved":
        return {}, []
    (run,) = Evaluator(_Detail(definition), store=store).evaluate([mean.inputs])
    if run.status != "solved":
        return {}, [f"There are no figures of the run at the mean values: {run.message}"]
    with np.load(io.BytesIO(run.output.attachment)) as arrays:
        return dict(arrays), []


def yield_map(
    session: Session, findings: Sequence[Finding]
) -> tuple[dict[str, Any], dict[str, Floats]] | None:
    """From the analysis with the most runs among those whose runs stand for the whole distribution."""
    for index, finding in sorted(enumerate(findings), key=lambda pair: -pair[1].entry["model_runs"]):
        if tally := _tallied(session, finding):
            return {"analysis": index, "method": finding.entry["method"], "runs": tally.runs}, tally.detail()
    return None


def _tallied(session: Session, finding: Finding) -> YieldTally | None:
    """The runs that solved. Negative weights, as strong correlation gives PEM, are no frequencies."""
    definition, tally, total = session.definition, session.definition.model().yield_tally(), 0.0
    for batch, weights in finding.estimate.weighted_inputs() if finding.estimate else ():
        if weights.min() < -1e-12:
            return None
        solved = session.evaluator.evaluate([definition.model_inputs(inputs) for inputs in batch])
        for run, weight in zip(solved, weights, strict=True):
            if run.output.attachment:
                tally.add(run.output.attachment, weight)
                total += weight
    return tally if total > 0 else None
