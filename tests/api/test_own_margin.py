"""`Study.problem` on a user's own function, and the stores behind it."""

import math
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import tunrel
from tests.api.hole import exact_beta, lognormal, study, tables
from tests.runs.models import wait_until
from tests.tunnels import hole, mohr_coulomb
from tunrel.runs import evaluator
from tunrel.runs.lock import folder_lock


def closure(responses):
    return 0.007 - responses["displacement.max"]


@pytest.fixture
def solves(monkeypatch):
    """The size of each batch that this process solves."""
    sizes, attempt = [], evaluator.attempt
    monkeypatch.setattr(
        evaluator, "attempt", lambda model, rows: sizes.append(len(rows)) or attempt(model, rows)
    )
    return sizes


def test_a_function_needs_no_limit_state_and_has_the_exact_index():
    problem = study(limit_states={}).problem(function=closure)
    assert tunrel.form(problem).beta == approx(exact_beta(), abs=0.01)


def test_it_reads_the_inputs_of_its_own_run_and_a_random_limit():
    limit = {"closure": {"response": "displacement.max", "at_most": lognormal(0.007, 0.1)}}
    own, seen = study(limit_states=limit), []

    def margin(run):
        moved = 1.25 * run["stress.vertical"] * run["section.radius"] / run["ground.modulus"]
        seen.append(moved / run["displacement.max"])
        return run["limit_states.closure.at_most"] - moved

    assert (
        tunrel.monte_carlo(own.problem(function=margin), samples=500).pf
        == tunrel.monte_carlo(own.problem(), samples=500).pf
    )
    assert seen == approx([1] * 500)
    assert tunrel.form(own.problem(function=margin)).beta == approx(tunrel.form(own.problem()).beta, abs=0.01)


def test_a_dict_is_a_series_system():
    both = {"wide": closure, "narrow": lambda run: run.pop("displacement.max") - 0.0035}
    problem = study().problem(function=both | {"wide again": closure})
    apart = [tunrel.monte_carlo(study().problem(function=one), samples=2000).pf for one in both.values()]
    assert min(apart) > 0
    assert tunrel.monte_carlo(problem, samples=2000).pf == approx(sum(apart))


def test_problems_and_changed_copies_share_runs_only_where_the_model_is_the_same(solves):
    own = study()
    first = tunrel.monte_carlo(own.problem(), samples=300)
    assert tunrel.monte_carlo(own.problem(function=closure), samples=300).pf == first.pf
    tunrel.monte_carlo(own.changed({"limit_states.closure.at_most": 0.006}).problem(), samples=300)
    assert sum(solves) == 300
    assert tunrel.monte_carlo(own.changed({"ground.poisson": 0.45}).problem(), samples=300).pf > first.pf
    assert sum(solves) == 600
    assert (
        tunrel.monte_carlo(pickle.loads(pickle.dumps(own.changed({}))).problem(), samples=300).pf == first.pf
    )


def test_changed_copies_may_run_on_threads():
    own, values = study(), np.linspace(0.1, 0.4, 12).tolist()
    problems = [own.changed({"ground.poisson": value}).problem() for value in values]
    with ThreadPoolExecutor(4) as threads:
        found = list(threads.map(lambda problem: tunrel.form(problem).beta, problems))
    assert found == approx([exact_beta(poisson=value) for value in values], abs=0.01)


@pytest.mark.parametrize(
    "method",
    [
        tunrel.monte_carlo,
        tunrel.pem,
        tunrel.subset_simulation,
        lambda problem: tunrel.form(problem, driver="openturns"),
        lambda problem: tunrel.monte_carlo(problem, driver="openturns"),
    ],
)
def test_a_misspelt_name_stops_at_the_first_run(method, solves):
    with pytest.raises(tunrel.InputError, match=r"'displacment\.max'\. Did you mean 'displacement\.max', "):
        method(study().problem(function=lambda run: 1 - run["displacment.max"]))
    assert solves == [1]


def test_a_response_that_the_study_lacks_says_what_it_needs():
    with pytest.raises(tunrel.InputError, match=r"It needs a \[liner\]"):
        tunrel.fosm(study().problem(function=lambda run: run["fos.crown"] - 1.2))


@pytest.mark.parametrize(
    "spoilt",
    [lambda: math.nan, lambda: math.inf, lambda: True, lambda: None, lambda: 1 / 0, lambda: {}["own"]],
)
def test_a_spoilt_margin_is_a_failed_run(spoilt):
    problem = study().problem(function=lambda run: spoilt() if run["stress.vertical"] > 10 else 1.0)
    stresses = np.array([9.0, 11, 9, 9, 12])
    points = np.column_stack(
        [{"stress.vertical": stresses}.get(name, [5e3] * 5) for name in problem.variables]
    )
    margins, messages = problem.evaluate(points)
    assert (np.isnan(margins[:, 0]) == (stresses > 10)).all()
    assert sorted(messages) == [1, 4]
    result = tunrel.monte_carlo(problem, samples=100)
    assert result.failed_runs > 30
    assert not result.converged


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_collapse_fails_whatever_the_function_says():
    cohesion = {"distribution": "discrete", "values": [0, 20], "weights": [0.5, 0.5]}
    problem = tunrel.Study(hole(ground=mohr_coulomb(cohesion, 30))).problem(
        function=lambda run: 1.0, workers=1
    )
    assert problem.evaluate(np.array([[0.0], [0.0], [20.0]]))[0].tolist() == [[-math.inf], [-math.inf], [1.0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"limit_state": "closure", "function": closure}, "not both"),
        ({"limit_state": closure}, "function="),
        ({"function": "fos.min"}, "give a function"),
        ({"function": {}}, "give a function"),
        ({"function": lambda first, second: 1}, "one argument"),
        ({"store": True}, "path of a folder"),
        ({"store": "runs.sqlite"}, "not the file"),
        ({"store": __file__}, "cannot make this folder"),
    ],
)
def test_what_cannot_be_posed_is_refused(arguments, message):
    with pytest.raises(tunrel.InputError, match=message):
        study().problem(**arguments)


def test_a_closure_works_with_a_cluster(scheduler, solves):
    from distributed import Client

    lock = threading.Lock()  # It cannot be sent to a worker.
    with Client(scheduler) as client:
        problem = study().problem(function=lambda run: closure(run) + lock.locked(), client=client)
        found = tunrel.monte_carlo(problem, samples=200)
    assert sum(solves) < 10
    assert found.pf == tunrel.monte_carlo(study().problem(), samples=200).pf


def test_a_folder_resumes_and_is_shared_with_a_run(tmp_path, solves):
    sampled = {"method": "monte-carlo", "samples": 200}
    problem = study().problem(function=closure, store=tmp_path / "new")
    first = tunrel.monte_carlo(problem, samples=200)
    results = study(sampled, {"method": "pem"}).run(tmp_path / "new", workers=1)  # The problem holds no lock.
    assert results.analysis("monte-carlo").pf == first.pf
    assert results.to_dict()["runs"]["computed"] == 5
    solves.clear()
    tunrel.pem(problem)
    assert (
        tunrel.monte_carlo(tunrel.Study(tables()).problem(store=tmp_path / "new"), samples=200).pf == first.pf
    )
    assert solves == []


def test_a_script_waits_for_a_run_in_its_folder(tmp_path, solves):
    problem = study().problem(store=tmp_path)
    with pytest.warns(UserWarning, match="Another run is writing") as caught, ThreadPoolExecutor(1) as thread:
        with folder_lock(tmp_path, print):
            result = thread.submit(tunrel.pem, problem)
            wait_until(lambda: len(caught) or result.done())
            assert solves == []
        assert result.result().converged


def test_a_damaged_store_is_set_aside_with_a_warning(tmp_path):
    (tmp_path / "runs.sqlite").write_bytes(b"not a store" * 100)
    with pytest.warns(UserWarning, match="damaged"):
        assert tunrel.pem(study().problem(store=tmp_path)).converged
