"""Design and updating as analyses of a study, against the elastic hole's exact answers."""

import math

import pytest

from tests.api.hole import exact_beta, study
from tests.report.overlap import overlapping_labels
from tunrel.errors import InputError
from tunrel.report.chapters.design import designs
from tunrel.report.chapters.updating import updates
from tunrel.report.drawing import Drawing
from tunrel.report.evidence import Evidence
from tunrel.study.saved import SavedResults

DESIGN = {"method": "design", "vary": "ground.modulus", "between": [3000, "9 GPa"], "target_beta": 2}
READING = {"response": "displacement.max", "zeroed": "before-excavation", "value": "6 mm", "error": "0.06 mm"}
LINED = {
    "excavation": {"relaxation": 0.6},
    "liner": {"thickness": 0.2, "modulus": 20000, "compressive_strength": 30, "tensile_strength": 3},
}


def update(**changes):
    reading = {key: value for key, value in {**READING, **changes}.items() if value is not None}
    return {"method": "update", "samples": 4000, "measurements": [reading]}


def clean_figures(chapter, results):
    drawings = [
        item
        for item in chapter(Evidence(SavedResults.of(results.to_dict()), {}))
        if isinstance(item, Drawing)
    ]
    assert not any(map(overlapping_labels, drawings))
    return len(drawings)


def test_a_design_its_chart_and_its_confirmation_match_the_exact_index():
    chart = {"against": "ground.poisson", "values": [0.4, 0.1], "points": 3}
    results = study({**DESIGN, **chart, "confirm_samples": 2000}).run(workers=1)
    entry = results.analysis("design").evidence
    assert exact_beta(modulus=entry["value"]) == pytest.approx(2, abs=0.01)
    assert entry["confirmation"]["beta"] == pytest.approx(2, abs=0.15)
    assert "Independent sampling" in repr(results)
    roles = {name: factor["role"] for name, factor in entry["partial_factors"].items()}
    assert roles == {"ground.modulus": "resistance", "stress.vertical": "load"}
    for row in entry["chart"]["rows"]:
        exact = [exact_beta(modulus=modulus, poisson=row["value"]) for modulus in (3000, 6000, 9000)]
        assert [point["beta"] for point in row["points"]] == pytest.approx(exact, abs=0.02)
    assert clean_figures(designs, results) == 2


def test_a_design_that_sampling_contradicts_is_warned_of():
    results = study({**DESIGN, "using": "fosm", "target_beta": 2.6, "confirm_samples": 1000}).run(workers=1)
    assert any("does not confirm 2.6" in warning for warning in results.warnings)
    assert "confirm_samples" in repr(results)


def test_a_range_in_which_nothing_will_do_gives_no_value():
    results = study({**DESIGN, "target_beta": 6, "points": 3}).run()
    assert (results.converged, results.analyses[0].evidence["value"]) == (False, None)
    assert "No value from 3000 to 9000 reaches β = 6" in results.warnings[0]
    assert clean_figures(designs, results) == 1


def test_an_update_matches_the_conjugate_lognormal_case():
    """An error of 1% is very nearly one of 0.01 in ln u, which is linear in ln p and ln E."""
    results = study(update()).run()
    entry = results.analysis("update").evidence
    of_stress, of_modulus = math.log(1.01), math.log(1.04)
    surprise = math.log(0.006 / 0.005) + of_stress / 2 - of_modulus / 2
    shift = -of_modulus * surprise / (of_stress + of_modulus + 0.01**2)
    median = entry["variables"]["ground.modulus"]["posterior"]["median"]
    assert median == pytest.approx(5000 * math.exp(shift - of_modulus / 2), rel=0.01)
    assert entry["prior"]["beta"] == pytest.approx(exact_beta(), abs=0.08)
    assert (entry["converged"], entry["bound"]) == (True, "upper")
    assert clean_figures(updates, results) == 1
    assert "another seed" in repr(results)  # No other method can check a posterior.


def test_instruments_zeroed_at_the_support_see_only_what_came_after():
    true = study(**LINED).evaluate({"ground.modulus": 3500})
    seen = true["displacement_after_support.max"]
    assert seen < 0.4 * true["displacement.max"]
    lined = study(update(zeroed="at-support", value=seen, error=seen / 50), **LINED)
    (found,) = lined.changed({"stress.vertical": 10}).run().analyses
    assert found.evidence["variables"]["ground.modulus"]["posterior"]["median"] == pytest.approx(
        3500, rel=0.02
    )


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({**DESIGN, "vary": "ground.modulos"}, r"vary: .*'ground\.modulus'"),
        ({**DESIGN, "between": [9000, 3000]}, r"between: give the lower end first"),
        ({**DESIGN, "between": [-1, 3000]}, r"between\.1: ground\.modulus"),
        ({**DESIGN, "between": [3000, "9 m"]}, r"between\.2: .*unit"),
        ({**DESIGN, "target_beta": math.nan}, r"target_beta: must be a finite"),
        ({**DESIGN, "against": "ground.poisson"}, r"values: give at least two"),
        ({**DESIGN, "values": [1, 2]}, r"against: is missing"),
        ({"method": "update"}, r"measurements: is missing"),
        (update(zeroed=None), r"measurements\.1\.zeroed: is missing"),
        (update(zeroed="at-support"), r"measurements\.1\.zeroed: .*no support"),
        (update(error=0), r"measurements\.1\.error: must be above 0"),
        (update(value="6 MPa"), r"measurements\.1\.value: .*unit"),
        (update(response="displacement.mx"), r"measurements\.1\.response: .*'displacement\.max'"),
    ],
)
def test_a_bad_table_is_refused_at_load_with_its_path(table, message):
    with pytest.raises(InputError, match=rf"analyses\.1\.{message}"):
        study(table)
