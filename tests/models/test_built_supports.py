"""What the supports' models refuse, and where they say that an assumption carries the answer."""

import warnings

import numpy as np
import pytest

import tunrel
from tests.report.overlap import overlapping_labels
from tests.tunnels import (
    EINSTEIN_SCHWARTZ,
    ELASTIC,
    LINER,
    SQUEEZED,
    calibrated,
    drive,
    lognormal,
    mohr_coulomb,
    run,
)
from tunrel.report.contents import contents
from tunrel.report.drawing import Drawing
from tunrel.report.evidence import Evidence
from tunrel.study.soundness import spoils

CONFINED = {"model": "convergence-confinement"}
YOUNG = {"liner.hardening": {"advance_rate": "4 m/day"}}
ELEMENTS, JOINTS = {"yielding": SQUEEZED["yielding"]}, {"segments": {"count": 6, "stiffness": 50}}
SHAKEN = {"seismic": {"method": "ovaling", "shear_strain": 0.001}}
STAGED = {"stages": [{"bottom": 0, "relaxation": 0.5}, {"relaxation": 0.5}], "excavation": None}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (YOUNG, r"liner\.hardening: needs a face that advances"),
        (YOUNG | CONFINED, r"liner\.hardening: needs a face that advances"),
        (YOUNG | JOINTS | {"model": "3d"}, "segments: are precast"),
        ({"liner.hardening": {"advance_rate": 4}}, r"advance_rate: .* A plain number is in m/s"),
        (ELEMENTS | {"model": "3d"}, "yielding: the 3d model does not take"),
        (ELEMENTS | SHAKEN, r"yielding: cannot be combined with \[seismic\]"),
        (ELEMENTS | {"liner": None}, "yielding: needs a lining"),
        ({"excavation.internal_pressure": 1}, r"It belongs in \[liner\]"),
        (ELEMENTS | {"yielding.count": 2.5}, "yielding.count: must be a whole number"),
        (JOINTS | {"liner.above": 0}, "segments: make a closed ring"),
        ({"liner.slip": True, "liner.above": 0}, r"liner\.slip: leaves nothing to hold"),
        ({"liner.slip": True} | STAGED, r"liner\.slip: needs a ring that is closed at once"),
        ({"final_liner": LINER} | SHAKEN, r"final_liner: cannot be combined with \[seismic\]"),
        ({"final_liner": LINER, "liner": None}, "final_liner: needs a lining"),
        (
            {"final_liner": LINER | {"above": 0}, "model": "axisymmetric"},
            r"final_liner\.above: has no effect",
        ),
        ({"final_liner": LINER | {"internal_pressure": 1}, "liner.internal_pressure": 1}, "conflicts with"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(changes, said):
    with pytest.raises(tunrel.InputError, match=said):
        tunrel.Study(drive("fem")).changed(changes)


FILLED = drive("fem", excavation={"relaxation": 0.8})
RELINED = FILLED | {"final_liner": LINER | {"thickness": 0.3}}
D_SHAPED = {"section": {"shape": "inverted-d", "width": 8, "height": 8}}


@pytest.mark.parametrize(
    ("code", "tables", "key", "quiet", "warned"),
    [
        ("bent-by-closure", SQUEEZED | CONFINED, "liner.thickness", 0.06, 0.3),
        ("bent-by-closure", SQUEEZED, "yielding.count", 24, 6),
        ("young-shotcrete", drive(), "liner.hardening", {"advance_rate": "0.5 m/day"}, *YOUNG.values()),
        ("open-joint", EINSTEIN_SCHWARTZ | JOINTS, "liner.thickness", 0.125, 0.5),
        ("cracked-liner", FILLED, "liner.internal_pressure", 1, 5),
        ("cracked-liner", FILLED | CONFINED, "liner.internal_pressure", 1, 5),
        ("filling-yield", FILLED | CONFINED, "liner.internal_pressure", 1, 40),
        ("final-filled-early", RELINED, "liner.internal_pressure", 0.1, 0.8),
        (
            "final-overloaded-liner",
            RELINED | CONFINED,
            "final_liner.thickness",
            0.3,
            0.05,
        ),
        ("coarse-mesh", FILLED | D_SHAPED, "mesh.wall_elements", 48, 36),
    ],
)
def test_a_warning_comes_only_where_its_assumption_fails(code, tables, key, quiet, warned):
    assert [code in run(tables, {key: value})["warnings"] for value in (quiet, warned)] == [False, True]


def test_a_slipping_lining_that_pulls_on_the_ground_is_named():
    slipping = {"liner.slip": True, "liner.thickness": 1.2}
    assert "pulling-liner" not in run(EINSTEIN_SCHWARTZ, slipping)["warnings"]
    assert "pulling-liner" in run(EINSTEIN_SCHWARTZ, slipping | {"stress.horizontal": 0.01})["warnings"]


def test_a_warning_about_one_lining_does_not_spoil_the_other():
    responses = ("fos.min", "final.fos.min", "displacement.max", "final.displacement.max")
    assert [spoils("young-shotcrete", "", name) for name in responses] == [True, False, False, False]
    assert [spoils("final-filled-early", "", name) for name in responses] == [False, True, False, False]
    assert [spoils("overloaded-liner", "", name) for name in responses] == [False, False, True, True]
    assert all(spoils("boundary", "", name) for name in responses)


@pytest.mark.filterwarnings("ignore")
def test_a_design_finds_the_stroke_that_sampling_confirms():
    changes = CONFINED | {"yielding.force": lognormal(1.5, 0.1), "ground.cohesion": lognormal(0.8, 0.15)}
    limit = {"limit_states": {"thrust": {"response": "thrust.max", "at_most": 6}}}
    study = tunrel.Study(SQUEEZED | limit).changed(changes)

    def problem_at(stroke):
        return study.changed({"yielding.stroke": stroke}).problem()

    found = tunrel.design(problem_at, between=(0.1, 0.16), target_beta=2, points=3)
    assert tunrel.monte_carlo(problem_at(found.value), samples=20_000).beta == pytest.approx(2, abs=0.06)


@pytest.mark.filterwarnings("ignore")
def test_a_count_that_is_varied_passes_smoothly_through_whole_numbers():
    study = tunrel.Study(EINSTEIN_SCHWARTZ | {"segments": {"count": 6, "stiffness": 5}})
    for whole in (6, 7):
        closing = [
            study.evaluate({"segments.count": whole + d})["convergence.vertical"] for d in (-1e-3, 1e-3)
        ]
        assert closing[0] == pytest.approx(closing[1], rel=1e-4)
    limit = {"limit_states": {"crown": {"response": "fos.crown", "at_least": 3}}}
    design = {"method": "design", "vary": "yielding.count", "between": [2, 6], "target_beta": 2}
    random = {"ground": SQUEEZED["ground"] | {"cohesion": lognormal(0.8, 0.15)}, "analyses": [design]}
    assert 2 < tunrel.Study(SQUEEZED | CONFINED | limit | random).run().analyses[0].evidence["value"] < 6


def test_the_report_and_the_solution_show_every_part(tmp_path):
    tables = drive("fem", **ELEMENTS, final_liner=LINER | {"thickness": 0.3, "internal_pressure": 0.5})
    changes = YOUNG | {"excavation.timing": "advancing-face", "mesh.wall_elements": 24}
    study = tunrel.Study(tables).changed(changes)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        responses, solution = study.run(out=tmp_path, workers=1).responses, study.solve()
    drawn = {
        item.name: item for item in contents(Evidence.load(tmp_path))["Support"] if isinstance(item, Drawing)
    }
    moments = {"capacity-concrete", "capacity-concrete-young", "final-capacity-concrete-empty"}
    assert {"hardening", "yielding", "final-liner-diagrams", *moments} <= set(drawn)
    assert not any(overlapping_labels(drawn[name]) for name in ("hardening", "yielding", "capacity-concrete"))
    lowest = f"{responses['fos.min']:.3g}"
    assert lowest in drawn["capacity-concrete-young"].caption
    assert lowest not in drawn["capacity-concrete"].caption
    assert solution.lining["closure"].max() == responses["yielding.closure"]
    assert np.abs(solution.final_lining["thrust"]).max() == pytest.approx(responses["final.thrust.max"])


@pytest.mark.parametrize(
    ("tables", "response", "said"),
    [
        (RELINED, "fos.min", "final.fos.min"),
        (RELINED, "final.fos.min", None),
        (RELINED, "final.thrust.max", "Check it empty"),
        (FILLED, "thrust.max", "Check it empty"),
        (FILLED, "fos.min", None),
    ],
)
def test_a_limit_state_that_misses_part_of_the_tunnels_life_is_named(tables, response, said):
    limit = {"limit_states": {"one": {"response": response, "at_most": 2}}}
    told = tunrel.Study(tables | limit).changed({"liner.internal_pressure": 1})._plan.warnings
    assert [said in sentence for sentence in told] == ([True] if said else [])


def test_partial_factors_reach_the_final_lining_and_young_shotcrete():
    tables = drive(final_liner=LINER)
    plain, factored = (run(tables, YOUNG | more) for more in ({}, {"partial_factors": {"concrete": 1.5}}))
    for name in ("fos.min", "final.fos.min"):
        assert factored[name] == pytest.approx(plain[name] / 1.5)


def test_calibration_says_that_it_hands_on_too_much_and_counts_its_own_closure_as_strain():
    tables = drive(ground=mohr_coulomb(0.5, 25, modulus=300), final_liner=LINER)
    circle, plane = run(tables), run(calibrated(tables))
    assert plane["final.thrust.crown"] > 1.1 * circle["final.thrust.crown"]
    assert "final-reloaded-ground" in plane["warnings"] - circle["warnings"]
    assert "final-reloaded-ground" in run(calibrated(tables), {"ground.cohesion": 3})["warnings"]
    with pytest.warns(UserWarning) as said:
        tunrel.Study(calibrated(tables)).evaluate()
    assert f"The wall closes by {plane['displacement.max'] / 4:.0%}" in " ".join(
        str(one.message) for one in said
    )


def test_a_corner_that_locks_alone_is_named():
    changes = D_SHAPED | {
        "ground": ELASTIC,
        "stress": {"vertical": 30, "ratio": 0.5},
        "yielding.stroke": 0.02,
    }
    found = run(SQUEEZED, changes | {"excavation.relaxation": 0.7})
    assert found["yielding.closure"] < 0.9 * 0.02
    assert "locked" in found["warnings"]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"limit_states": {"used": {"response": "yielding.closure", "at_most": 0.3}}}, "Set it below"),
        ({"yielding.force": 800}, '"800 kN/m"'),
        ({"yielding.stroke": 2.5}, "that of each"),
    ],
)
def test_a_likely_slip_of_the_pen_is_named(changes, said):
    (told,) = tunrel.Study(SQUEEZED).changed(changes)._plan.warnings
    assert said in told
