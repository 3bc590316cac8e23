"""The convergence-confinement model on arrays: a run is the same whatever its batch."""

import csv
import json
from contextlib import nullcontext

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tunrel
from tests.benchmarks.cases import sunkoshi
from tests.models.circles import KINDS, sampled
from tests.runs.models import answers
from tunrel.runs.attempt import attempt
from tunrel.runs.run import Output, Outputs
from tunrel.runs.table import Table


def outcomes(model, rows):
    """With the order of the warnings, which runs.csv shows."""
    runs = attempt(model, Table.of(rows))
    assert all(ending.repeatable for ending in runs.endings)
    return answers(runs), [(run.message, list(run.output.warnings)) for run in runs]


def singly(model, rows):
    found = [outcomes(model, [row]) for row in rows]
    return [one for (one,), _ in found], [one for _, (one,) in found]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("ground", "works"), KINDS)
def test_a_batch_gives_each_run_its_own_digits_messages_and_warnings(ground, works):
    model, rows = sampled(ground, works, count=24, seed=KINDS.index((ground, works)))
    assert outcomes(model, rows) == singly(model, rows)


@settings(derandomize=True, deadline=None, max_examples=100, database=None)
@given(st.sampled_from(KINDS), st.integers(0, 10**6), st.data())
def test_that_holds_whichever_inputs_vary(kind, seed, data):
    model, rows = sampled(*kind, count=8, seed=seed)
    varied = data.draw(st.lists(st.sampled_from(list(rows[0])), min_size=1, max_size=3))
    rows = [{path: row[path] for path in varied} for row in rows]
    assert outcomes(model, rows) == singly(model, rows)


class Reciprocal:
    """Goes wrong without saying for which run."""

    fingerprint = "reciprocal"

    def __call__(self, inputs):
        return Output(self.solve_all({"x": np.float64(inputs["x"])}).responses)

    def solve_all(self, inputs):
        if np.any(inputs["x"] == 5):
            raise MemoryError("full")
        with np.errstate(divide="ignore"):
            return Outputs({"y": 1 / inputs["x"]}, [], False, "")


def test_an_error_or_an_infinity_fails_only_its_own_run():
    runs = attempt(Reciprocal(), Table.of([{"x": x} for x in range(8)]))
    assert {row: run.message for row, run in enumerate(runs) if run.status != "solved"} == {
        0: "The model gave no finite value for y.",
        5: "MemoryError: full",
    }
    assert [row for row, run in enumerate(runs) if not run.output.responses] == [0, 5]
    assert [row for row, ending in enumerate(runs.endings) if not ending.repeatable] == [5]


@pytest.mark.filterwarnings("ignore")
def test_a_study_is_saved_and_resumed_as_if_each_run_were_alone(tmp_path, monkeypatch):
    monkeypatch.setattr("tunrel.report.write.write_report", lambda folder, compose: None)
    monkeypatch.setattr("tunrel.study.execution.checking_face", lambda *_: nullcontext(lambda: None))
    changes = {"model": "convergence-confinement", "ground.ucs.std": 60, "stress.out_of_plane": 20.5}
    analyses = [{"method": "monte-carlo", "samples": count} for count in (150, 300)]
    study = tunrel.Study(sunkoshi()).changed(changes | {"analyses": analyses})

    def saved(name):
        study.run(tmp_path / name, workers=1)
        document = json.loads((tmp_path / name / "results.json").read_bytes())
        estimates = [(entry["pf"], entry["unsound"]) for entry in document["analyses"]]
        told = [document[key] for key in ("warnings", "unsound", "failed_runs")]
        return document["runs"], (estimates, told, (tmp_path / name / "runs.csv").read_text("utf-8-sig"))

    (runs, together), (resumed, again) = saved("together"), saved("together")
    monkeypatch.setattr("tunrel.runs.evaluator._ARRAY_RUNS", 1)
    assert together == again == saved("alone")[1]
    assert (runs["computed"], resumed["computed"]) == (301, 0)
    assert min(runs["solved"], runs["collapsed"], runs["failed"]) > 0
    last = [row for row in csv.DictReader(together[2].splitlines()) if row["status"] == "solved"][-1]
    responses = study.evaluate(
        {name: float(last[name]) for name in ("ground.ucs", "ground.gsi", "ground.mi")}
    )
    assert {name: float(last[name]) for name in responses} == responses
