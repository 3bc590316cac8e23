import math
from dataclasses import replace

import pytest

from tests.runs.models import Square, answers, batch
from tunrel.errors import InputError
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.store import Store


@pytest.fixture
def model(tmp_path):
    return Square(tmp_path / "log")


def test_runs_come_in_order_and_equal_inputs_are_solved_once(model):
    counts = []
    with Evaluator(model, progress=counts.append) as evaluator:
        runs = [*evaluator.evaluate(batch(3, 6, 3)), *evaluator.evaluate([{"x": 6}])]
    assert [run.output.responses["y"] for run in runs] == [3, 12, 3, 12]
    assert len(model.calls()) == sum(counts) == 2


def test_one_bit_of_an_input_or_another_model_is_another_run(model):
    store = Store()
    Evaluator(model, store=store).evaluate(batch(1, math.nextafter(1, 2)))
    Evaluator(replace(model, fingerprint="edited"), store=store).evaluate(batch(1))
    assert len(model.calls()) == 3


def test_every_bad_ending_is_kept_with_its_inputs(model):
    runs = Evaluator(model).evaluate(batch(-1, -2, -3, -4))
    assert [run.status for run in runs] == ["collapsed", "failed", "failed", "failed"]
    assert [run.inputs for run in runs] == batch(-1, -2, -3, -4)
    assert not any(run.output.responses for run in runs)
    assert "no finite value for y" in runs[3].message


def test_only_a_failure_of_the_machine_is_tried_again_in_a_later_session(model, tmp_path):
    for _ in range(2):
        store = Store(tmp_path / "runs.sqlite")
        evaluator = Evaluator(model, store=store)
        evaluator.evaluate(batch(1, -1, -2, -3))
        evaluator.evaluate(batch(-3))
        store.close()
    assert [x for _, x in model.calls()] == [1, -1, -2, -3, -3]


def test_a_small_batch_stays_in_this_process(model):
    with Evaluator(model, workers=2) as evaluator:
        evaluator.evaluate(batch(*range(5)))
    assert not model.workers()


def test_workers_give_the_same_runs_and_only_a_run_that_kills_its_worker_is_lost(model, monkeypatch):
    monkeypatch.setattr("tunrel.runs.evaluator._START_SECONDS", 0)
    slow = replace(model, pause=0.06)
    values = [*range(8), -1, -2, 9, 10]
    with Evaluator(slow, workers=2) as evaluator:
        *shared, killer = evaluator.evaluate(batch(*values, -5))
    assert len(slow.workers()) >= 2
    assert answers(shared) == answers(Evaluator(model).evaluate(batch(*values)))
    assert killer.status == "failed"
    assert "died" in killer.message


def test_local_workers_that_load_edited_code_say_so(model, monkeypatch):
    monkeypatch.setattr("tunrel.runs.evaluator._START_SECONDS", 0)
    monkeypatch.setattr("tunrel.runs.worker.code_version", lambda: "as it was")
    with pytest.raises(InputError, match=r"not as it was.*restart"):
        Evaluator(replace(model, pause=0.06), workers=2).evaluate(batch(*range(6)))


@pytest.mark.parametrize("workers", [0, -1, 10**6, True, 1.5])
def test_an_impossible_number_of_workers_is_refused(model, workers):
    with pytest.raises(InputError, match="workers"):
        Evaluator(model, workers=workers)
