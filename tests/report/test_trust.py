"""The results and the page say which number to trust, and rate no other."""

import html
import re

import pytest

import tunrel
from tests.api import hole
from tests.tunnels import LINER, SOIL
from tunrel.runs.batch import Batch
from tunrel.runs.run import Output, Run
from tunrel.study.definition import LimitState
from tunrel.study.soundness import Soundness, spoils

SAMPLING = {"method": "latin-hypercube", "samples": 1000}
YIELDING = {
    "ground": {**SOIL, "cohesion": 1, "modulus": hole.lognormal(5000, 0.2)},
    "liner": {**LINER, "thickness": 0.3},
    "excavation": {"support_distance": 2},
}


def first_screen(folder, *analyses, **changes):
    results = hole.study(*analyses, **changes).run(out=folder, workers=1)
    page = (folder / "report.html").read_text(encoding="utf-8")
    top = page[page.index('<h2 id="answer">') : page.index('<h2 id="warnings">')]
    return results, " ".join(html.unescape(re.sub("<[^>]+>", " ", top)).split())


def test_an_unchecked_estimate_is_not_rated(tmp_path):
    results, top = first_screen(tmp_path, {"method": "form"})
    (form,) = results.analyses
    assert form.converged and not form.checked
    assert form.evidence["performance_level"] == "hazardous"
    assert "Unchecked" in top and "USACE level not rated" in top
    assert "hazardous" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "converged, unchecked" in repr(results)


def test_the_checked_estimate_leads_and_overrules(tmp_path):
    closure = {"closure": {"response": "displacement.max", "at_most": 0.0078}}
    results, top = first_screen(tmp_path, {"method": "fosm"}, SAMPLING, limit_states=closure)
    fosm, sampled = results.analyses
    assert f"Reliability index β {sampled.beta:.2f}" in top
    assert f"USACE level {sampled.evidence['performance_level']} Checked by sampling" in top
    assert f"Do not quote FOSM's pf {fosm.pf:.3g}" in top
    assert results.unsound == {}


def test_a_checked_estimate_on_an_unsound_model_is_not_rated(tmp_path):
    thrust = {"load": {"response": "thrust.max", "at_most": 1.2}}
    results, top = first_screen(tmp_path, {**SAMPLING, "samples": 200}, limit_states=thrust, **YIELDING)
    (sampled,) = results.analyses
    assert sampled.checked and sampled.unsound == ("advancing-face",)
    assert top.index("advancing face") < top.index("Reliability index")
    assert "USACE level not rated" in top
    assert "advancing face" in results.unsound["advancing-face"] and "advancing face" in repr(results)


def test_the_advancing_face_tops_a_report_with_no_analysis(tmp_path):
    assert "advancing face" in first_screen(tmp_path, limit_states={}, **YIELDING)[1]


def test_each_point_of_a_sweep_is_judged_by_its_own_runs():
    sweep = {"method": "sweep", "using": "pem", "vary": "ground.cohesion", "values": [1, 20]}
    (found,) = hole.study(sweep, **YIELDING).run(workers=1).analyses
    assert [point["unsound"] for point in found.evidence["points"]] == [["advancing-face"], []]
    assert found.unsound == ("advancing-face",) and not found.checked


@pytest.mark.parametrize(("confirmation", "checked"), [({}, False), ({"confirm_samples": 1000}, True)])
def test_a_design_is_checked_by_its_confirmation(confirmation, checked):
    design = {"method": "design", "vary": "ground.modulus", "between": [4000, 9000], "target_beta": 1.5}
    (found,) = hole.study({**design, **confirmation}).run(workers=1).analyses
    assert found.converged and found.checked is checked


@pytest.mark.parametrize(
    ("code", "sentence", "spoilt", "spared"),
    [
        ("advancing-face", "", "fos.crown", "unsupported.plastic_radius"),
        ("heave", "", "settlement.max", "fos.min"),
        ("overloaded-liner", "", "convergence.vertical", "fos.min"),
        ("unlined-place", "There is no liner at: foot, invert. Its", "fos.invert", "fos.crown"),
        ("stage-joint", "which affects: the lowest factor of safety. Name", "fos.min", "displacement.max"),
    ],
)
def test_a_warning_spoils_only_the_responses_that_it_is_about(code, sentence, spoilt, spared):
    assert spoils(code, sentence, spoilt) and not spoils(code, sentence, spared)


def test_a_warning_that_is_listed_nowhere_spoils_everything():
    assert spoils("new", "", "plastic_radius")


@pytest.mark.parametrize(("flawed_and_safe", "codes"), [(1, []), (3, ["boundary"])])
def test_rare_flaws_count_when_they_could_move_pf(flawed_and_safe, codes):
    soundness = Soundness([LimitState("fos.min", "at_least", 1.0, "limit")])
    for count, fos, warnings in ((1000, 2, {}), (20, 0.5, {}), (flawed_and_safe, 1.1, {"boundary": "Near."})):
        soundness.add(Batch.of([Run({}, "solved", Output({"fos.min": fos}, warnings))] * count))
    assert soundness.codes == codes


def test_results_saved_without_the_key_are_checked_only_by_direct_sampling():
    document = hole.study({"method": "form"}, SAMPLING).run(workers=1).to_dict()
    for entry in document["analyses"]:
        del entry["checked"]
    assert [one.checked for one in tunrel.Results(document).analyses] == [False, True]
