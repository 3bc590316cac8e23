import pytest

import tunrel
from tests.api.hole import MEAN_DISPLACEMENT, exact_beta, lognormal, study, untimed
from tunrel.errors import CollapseError, InputError, SolveError
from tunrel.reliability.methods import METHODS, OPTIONS
from tunrel.runs.run import Output
from tunrel.study.definition import Definition

TWO_LIMITS = {
    "closure": {"response": "displacement.max", "at_most": 0.007},
    "tight": {"response": "displacement.max", "at_most": 0.006},
}
WIDE_NORMAL = {"distribution": "normal", "mean": 5000, "std": 2500}


class Unsteady:
    """Stands in for the model: it raises `error` below a modulus, and warns above 6000."""

    fingerprint = "unsteady"

    def __init__(self, error, below):
        self.error, self.below = error, below

    def __call__(self, inputs):
        modulus = inputs["ground.modulus"]
        if modulus < self.below:
            raise self.error("Too soft.")
        return Output({"displacement.max": 25 / modulus}, {"stiff": "Very stiff."} if modulus > 6000 else {})


@pytest.fixture
def unsteady(monkeypatch):
    return lambda *how: monkeypatch.setattr(Definition, "model", lambda self: Unsteady(*how))


@pytest.mark.parametrize("method", [name for name in METHODS if name != "sensitivity"])
def test_every_method_finds_the_exact_index(method):
    options = {"samples": 2000} if "samples" in OPTIONS[method] else {}
    results = study({"method": method, **options}).run()
    (analysis,) = results.analyses
    assert (analysis.method, analysis.limit_state, analysis.converged) == (method, "closure", True)
    # Moment methods take the skewed margin as normal; 2,000 samples have a standard error of 0.045.
    tolerance = 0.35 if method in ("pem", "fosm") else 0.14 if options else 0.04
    assert analysis.beta == pytest.approx(exact_beta(), abs=tolerance)
    assert results.responses["displacement.max"] == pytest.approx(MEAN_DISPLACEMENT)


def test_limit_states_and_their_system_share_runs_and_are_cross_validated():
    results = study(
        {"method": "pem"}, {"method": "monte-carlo", "samples": 500}, limit_states=TWO_LIMITS
    ).run()
    assert [one.limit_state for one in results.analyses] == ["closure", "tight", "system"] * 2
    assert [one.model_runs for one in results.analyses] == [4] * 3 + [500] * 3
    assert results.analysis("monte-carlo", "system").pf == results.analysis("monte-carlo", "tight").pf
    document = results.to_dict()
    assert document["runs"]["total"] == document["runs"]["computed"] == 505
    compared = [(each["analyses"], each["reference"]) for each in document["cross_validation"]]
    assert compared == [([0, 3], 3), ([1, 4], 4), ([2, 5], 5)]
    assert document["provenance"]["seeds"] == [{"method": "monte-carlo", "seed": 0}]


def test_a_random_limit_costs_no_run_of_its_own():
    limits = {"closure": {"response": "displacement.max", "at_most": lognormal(0.007, 0.2)}}
    pem, form = study({"method": "pem"}, {"method": "form"}, limit_states=limits).run().analyses
    assert pem.model_runs == 4
    assert 0.5 < form.beta < exact_beta() - 0.3


@pytest.mark.parametrize(
    ("keys", "argument", "values"),
    [
        ({"vary": "ground.modulus"}, "modulus", [4000, 6000]),
        ({"vary": "ground.poisson"}, "poisson", [0.1, 0.4]),
        ({"vary": "limit_states.closure.at_most"}, "limit", [0.004, 0.008]),
        ({"vary": "ground.modulus", "over": "cov"}, "modulus_cov", [0.1, 0.3]),
        ({"vary": ["ground.modulus", "stress.vertical"], "over": "spearman"}, "spearman", [-0.5, 0.5]),
    ],
)
def test_a_sweep_follows_the_exact_index(keys, argument, values):
    (sweep,) = study({"method": "sweep", "values": values, **keys}).run().analyses
    betas = [point["beta"] for point in sweep.evidence["points"]]
    assert betas == pytest.approx([exact_beta(**{argument: value}) for value in values], abs=0.02)


def test_a_sweep_over_the_type_of_distribution():
    table = {"vary": "ground.modulus", "over": "distribution", "values": ["lognormal", "normal"]}
    (sweep,) = study({"method": "sweep", **table}).run().analyses
    lognormal_beta, normal_beta = (point["beta"] for point in sweep.evidence["points"])
    assert lognormal_beta == pytest.approx(exact_beta(), abs=0.02)
    assert normal_beta < lognormal_beta - 0.05  # A normal modulus has the longer low tail.


def test_sensitivity_of_a_response_needs_no_limit_state():
    (found,) = (
        study({"method": "sensitivity", "response": "displacement.max"}, limit_states={}).run().analyses
    )
    shares = found.evidence["details"]["variance_share"]
    # The squared correlation of E with p/E, for lognormals with 1 + CoV² of 1.04 and 1.01.
    exact = (1 / 1.04 - 1) ** 2 / ((1.04 - 1) * (1.04 * 1.01 - 1))
    assert shares["ground.modulus"] == pytest.approx(exact, abs=0.04)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, r"analyses\.1\.method: is missing"),
        ({"method": "montecarlo"}, r"analyses\.1\.method: .*'monte-carlo'"),
        ({"method": "monte-carlo", "sample": 5}, r"analyses\.1\.sample: .*'samples'"),
        ({"method": "monte-carlo", "samples": True}, r"analyses\.1\.samples: must be a whole number"),
        ({"method": "pem", "options": {}}, r"analyses\.1\.options: unknown key"),
        ({"method": "pem", "limit_state": "closur"}, r"analyses\.1\.limit_state: .*'closure'"),
        ({"method": "sensitivity", "response": "displacment.max"}, r"'displacement\.max'"),
        ({"method": "sweep", "vary": "ground.modulos", "values": [1, 2]}, r"vary: .*'ground\.modulus'"),
        ({"method": "sweep", "vary": "ground.poisson", "values": [0.2, 0.7]}, r"values\.2: ground\.poisson"),
        ({"method": "sweep", "vary": "ground.poisson", "values": [0, 0.1], "using": "sweep"}, r"using: "),
    ],
)
def test_a_bad_analysis_is_refused_at_load_with_its_path(table, message):
    with pytest.raises(InputError, match=message):
        study(table)


@pytest.mark.parametrize(
    ("table", "changes", "message"),
    [
        ({"method": "monte-carlo"}, {"ground.modulus": WIDE_NORMAL}, r"impossible.*ground\.modulus"),
        ({"method": "monte-carlo", "samples": 10**8}, {}, "100,000,000 model runs.*max_runs"),
        ({"method": "monte-carlo", "samples": 200_000}, {"model": "fem"}, "more than 100,000"),
        ({"method": "pem", "max_runs": 2}, {}, r"2\^2"),
    ],
)
def test_what_cannot_run_is_refused_before_the_model_is_built(table, changes, message, monkeypatch, tmp_path):
    monkeypatch.delattr(Definition, "model")
    with pytest.raises(InputError, match=message):
        study(table).changed(changes).run(out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_failed_runs_give_bounds_and_warnings_are_counted(unsteady):
    unsteady(SolveError, 3300)
    results = study({"method": "monte-carlo", "samples": 400}).run()
    document = results.to_dict()
    failed = document["runs"]["failed"]
    low, high = results.analyses[0].evidence["pf_bounds"]
    assert high - low == pytest.approx(failed / 400)
    assert len(document["failed_runs"]) == failed > 0
    assert all(run["inputs"]["ground.modulus"] < 3300 for run in document["failed_runs"])
    assert any("of 401 runs" in text and "Very stiff." in text for text in results.warnings)


@pytest.mark.parametrize(
    ("error", "converged", "word"), [(CollapseError, True, "collapses"), (SolveError, False, "did not solve")]
)
def test_a_mean_run_with_no_answer_has_no_responses_and_says_why(unsteady, error, converged, word):
    unsteady(error, 1e9)
    results = study().run()
    assert (results.responses, results.converged) == ({}, converged)
    assert word in results.warnings[0]
    with pytest.raises(error):
        study().evaluate()


def test_a_method_that_breaks_down_costs_the_others_nothing(monkeypatch):
    monkeypatch.setattr("tunrel.reliability.moments.fosm.fosm", lambda problem, **options: 1 / 0)
    results = study({"method": "fosm"}, {"method": "pem"}).run()
    assert [(one.converged, one.pf is None) for one in results.analyses] == [(False, True), (True, False)]
    assert "fosm on closure: Not converged" in results.warnings[0]


def test_an_earthquake_that_no_limit_state_reads_is_pointed_out():
    static = {"model": "fem", "seismic": {"method": "ovaling", "shear_strain": 0.001}}
    assert any("earthquake" in text for text in study(**static)._plan.warnings)
    shaken = {"closure": {"response": "combined.displacement.max", "at_most": 0.007}}
    assert not study(**static, limit_states=shaken)._plan.warnings


def test_a_cluster_gives_the_same_results(scheduler):
    from distributed import Client

    sampled = study({"method": "latin-hypercube", "samples": 200}, {"method": "form"})
    with Client(scheduler, set_as_default=False) as client:
        shared = sampled.run(client=client)
    assert untimed(shared.to_dict()) == untimed(sampled.run(workers=1).to_dict())


def test_a_study_gives_single_realisations_and_problems():
    hole = study(limit_states=TWO_LIMITS)
    assert hole.evaluate({"ground.modulus": "2.5 GPa"})["displacement.max"] == pytest.approx(0.01)
    assert tunrel.form(hole.problem("closure")).beta == pytest.approx(exact_beta(), abs=0.01)
    assert hole.problem().limit_states == ("closure", "tight")
    with pytest.raises(InputError, match="'tight'"):
        hole.problem("tigt")
    with pytest.raises(InputError, match=r"'ground\.modulus'"):
        hole.evaluate({"ground.modulos": 1})


def test_a_problem_passes_on_each_kind_of_warning_once():
    uneven = study(stress={"vertical": lognormal(10, 0.1), "ratio": 2}, excavation={"relaxation": 0.5})
    with pytest.warns(UserWarning) as caught:
        tunrel.form(uneven.problem())
    unused, of_runs = (str(warning.message) for warning in caught)
    assert unused.startswith("Not used, since the tunnel has no support")
    assert of_runs.startswith("In one or more runs: The two stresses differ")


def test_one_run_warns_of_a_key_that_has_no_effect():
    with pytest.warns(UserWarning, match=r"Not used.*excavation\.relaxation"):
        study(excavation={"relaxation": 0.5}).evaluate()


def test_a_ribs_forces_are_per_rib():
    ribs = {"section": "H150", "spacing": 2, "strength": 355, "relaxation": 0.9}
    found = study(ribs=ribs).run().to_dict()
    assert found["responses"]["ribs.thrust.max"] == pytest.approx(2 * found["responses"]["thrust.max"])
    assert (found["units"]["ribs.thrust.max"], found["units"]["thrust.max"]) == ("MN", "MN/m")
    with pytest.raises(InputError, match="wrong kind of unit"):
        study(ribs=ribs, limit_states={"rib": {"response": "ribs.thrust.max", "at_most": "1 MN/m"}})
