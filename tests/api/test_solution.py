"""`Study.solve`: its arrays against closed forms, and against the responses of the same run."""

import dataclasses
import pickle
import warnings
from functools import cache

import meshio
import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.interpolate import LinearNDInterpolator
from skfem import Functional
from skfem.helpers import div

import tunrel
from tests.mesh.checks import write_msh
from tests.mesh.test_imported import QUARTER
from tests.tunnels import ELASTIC, LINER, calibrated, drive, hole, lognormal, mohr_coulomb

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
COLUMNS = ["x", "y", "thrust", "moment", "shear", "fos"]
SHEAR_MODULUS, POISSON = 10_000 / 2.4, 0.2
UNEVEN = {"vertical": 30, "horizontal": 12, "out_of_plane": 20}
HALFWAY = {"method": "stress-release", "relaxation": 0.5}
COARSE = {"wall_elements": 24}
STUDIES = {
    "bare": hole(stress=UNEVEN),
    "lined": hole(stress=UNEVEN, liner=LINER, excavation=HALFWAY),
    "scikit-fem": hole(liner=LINER, excavation=HALFWAY, mesh=COARSE, solver={"backend": "scikit-fem"}),
    "cores": hole(liner=LINER, excavation={"core_moduli": [5000, 1000]}),
    "calibrated": calibrated(drive(mesh=COARSE)),
    "staged": drive(
        "fem",
        section={"shape": "horseshoe", "width": 8, "height": 8},
        stress={"depth": 30, "ratio": 0.5},
        ground=mohr_coulomb(0.15, 30) | {"unit_weight": 0.022},
        bolts={"length": 3, "spacing": 1, "diameter": 0.025, "capacity": 0.2},
        ribs={"section": "H150", "spacing": 1, "strength": 300},
        excavation={"method": "stress-release"},
        stages=[
            {"name": "heading", "bottom": 0, "liner_relaxation": 0.6, "bolts_relaxation": 0.3},
            {"name": "bench", "relaxation": 0.5},
        ],
    ),
    "shaken": hole(
        liner=LINER, excavation=HALFWAY, mesh=COARSE, seismic={"method": "ovaling", "shear_strain": 1e-3}
    ),
    "axisymmetric": drive(),
    "elastic axisymmetric": drive(ground=ELASTIC),
    "3d": drive("3d", ground=ELASTIC, mesh={"wall_elements": 20}),
}
every_study = pytest.mark.parametrize("name", STUDIES)


@cache
def solved(name):
    return tunrel.Study(STUDIES[name]).solve()


def interpolated(basis, vector, places):
    """A component at a time, as scikit-fem 11 needs."""
    return np.array([part.interpolator(values)(places) for values, part in basis.split(vector)])


def probe(solution, *points):
    basis, vector = solution.to_skfem()
    return interpolated(basis, vector, np.array(points, float).T).T


def kirsch(points, horizontal, vertical, angle=0.0):
    """Round a hole of radius 1 (Jaeger and Cook): the displacement, and the stresses xx, yy and xy."""
    r, bearing = np.hypot(*points.T), np.arctan2(points[:, 1], points[:, 0])
    mean, half = (horizontal + vertical) / 2, (horizontal - vertical) / 2
    cos, sin = (turn(2 * (bearing - np.radians(angle))) for turn in (np.cos, np.sin))
    outward = -(mean + half * (4 * (1 - POISSON) - r**-2) * cos) / (2 * SHEAR_MODULUS * r)
    around = half * (2 * (1 - 2 * POISSON) + r**-2) * sin / (2 * SHEAR_MODULUS * r)
    radial = mean * (1 - r**-2) + half * (1 - 4 * r**-2 + 3 * r**-4) * cos
    hoop = mean * (1 + r**-2) - half * (1 + 3 * r**-4) * cos
    shear = -half * (1 + 2 * r**-2 - 3 * r**-4) * sin
    axes = np.array([[np.cos(bearing), -np.sin(bearing)], [np.sin(bearing), np.cos(bearing)]])
    stress = np.einsum("iap,abp,jbp->pij", axes, np.array([[radial, shear], [shear, hoop]]), axes)
    return np.einsum("iap,ap->pi", axes, [outward, around]), stress[:, [0, 1, 0], [0, 1, 1]]


@pytest.mark.parametrize(
    ("tables", "angle"),
    [({}, 0), ({"layers": [{"bottom": 3}]}, 0), ({"stress": UNEVEN | {"angle": 25}}, 25)],
    ids=["quarter", "half", "whole"],
)
def test_the_whole_section_is_kirschs(tables, angle):
    solution = tunrel.Study(STUDIES["bare"] | tables).solve()
    near = np.hypot(*solution.points.T) < 4
    assert np.hypot(*solution.points.T).min() == approx(1)
    assert len(np.unique(np.sign(solution.points[near & solution.points.all(axis=1)]), axis=0)) == 4
    moved, stress = kirsch(solution.points[near], 12, 30, angle)
    assert solution.displacement[near] == approx(moved, abs=0.005 * np.abs(moved).max())
    assert solution.stress[near][:, [0, 1, 3]] == approx(stress, abs=0.025 * stress.max())
    along = 20 + POISSON * (stress[:, :2].sum(axis=1) - 42)
    assert solution.stress[near, 2] == approx(along, abs=0.4)
    assert not solution.yielded.any()


def test_each_stage_of_a_lined_hole_is_the_elastic_rings():
    in_situ, installed, final = tunrel.Study(hole(liner=LINER, excavation=HALFWAY)).solve().stages
    assert [stage.name for stage in final.stages] == ["in situ", "liner installed", "final"]
    assert in_situ.stress[:, :2] == approx(30)
    assert not in_situ.displacement.any()
    assert np.hypot(*in_situ.points.T).min() < 0.2
    assert in_situ.lining.empty
    assert installed.lining["thrust"].abs().max() < 1e-9
    ring = LINER["modulus"] * LINER["thickness"] / (1 - 0.2**2)
    thrust = 15 * ring / (ring + 2 * SHEAR_MODULUS)
    assert final.lining["thrust"].to_numpy() == approx(thrust, rel=0.005)
    for stage, pressure in ((installed, 15), (final, thrust)):
        inward = (30 - pressure) / (2 * SHEAR_MODULUS)
        assert probe(stage, (0, -1), (2, 0)) == approx(np.array([(0, inward), (-inward / 2, 0)]), abs=1e-5)
        assert stage.responses["displacement.crown"] == approx(inward, rel=0.005)


def test_the_lining_goes_clockwise_and_its_forces_are_in_balance():
    x, y, _, moment, shear, _ = solved("lined").lining.to_numpy().T
    from_crown = np.arctan2(x, y)
    assert (np.diff(from_crown) > 0).all()
    assert np.hypot(x, y) == approx(1, abs=1e-4)
    peak = solved("lined").responses["moment.crown"]
    assert moment == approx(peak * np.cos(2 * from_crown), abs=0.03 * peak)
    by_element = (shear - 2 * peak * np.sin(2 * from_crown)).reshape(-1, 2).mean(axis=1)
    assert by_element == approx(0, abs=0.05 * peak)


@pytest.mark.parametrize("name", [name for name in STUDIES if name != "3d"])
def test_the_responses_are_evaluates(name):
    assert solved(name).responses == tunrel.Study(STUDIES[name]).evaluate()


@every_study
def test_every_stage_has_whole_arrays_and_keeps_the_rows_of_the_last(name):
    solution = solved(name)
    assert solution.stages[0].name == "in situ"
    assert solution.stages[-1] is solution
    assert len(solution.stages[0].points) > len(solution.points)
    for stage in solution.stages:
        count, dimensions = stage.points.shape
        assert stage.displacement.shape == (count, dimensions)
        assert stage.stress.shape == (count, len(stage.stress_columns))
        assert stage.yielded.shape == stage.strength_factor.shape == (count,)
        assert np.isfinite(np.column_stack([stage.displacement, stage.stress, stage.strength_factor])).all()
        assert len(np.unique(stage.cells)) == len(np.unique(stage.points, axis=0)) == count
        assert (stage.points[: len(solution.points)] == solution.points).all()
        assert list(stage.lining)[:6] == COLUMNS
        if "thrust.max" not in stage.responses:
            assert stage.lining.empty
            continue
        for force in ("thrust", "moment", "shear"):
            assert stage.lining[force].abs().max() == approx(stage.responses[f"{force}.max"], 1e-9, 1e-12)
        assert stage.lining["fos"].min() == approx(stage.responses["fos.min"])


@pytest.mark.parametrize("name", ["bare", "calibrated", "staged"])
def test_the_wall_moves_as_the_responses_say(name):
    for stage in solved(name).stages:
        ground = solved(name).points
        crown = ground[(ground[:, 0] == 0) & (ground[:, 1] > 0), 1].min()
        assert -probe(stage, (0, crown))[0, 1] == approx(stage.responses["displacement.crown"], abs=1e-9)


def test_stages_follow_the_digging_and_the_supports():
    assert [stage.name for stage in solved("cores").stages][1:4] == ["core 1", "core 2", "liner installed"]
    stages = {stage.name: stage for stage in solved("staged").stages}
    assert list(stages) == [
        "in situ",
        "heading: bolts installed",
        "heading: liner installed",
        "heading",
        "bench: bolts and liner installed",
        "final",
    ]
    in_situ, heading, final = stages["in situ"], stages["heading"], stages["final"]
    assert in_situ.stress[:, 1] == approx(0.022 * (30 - in_situ.points[:, 1]), abs=0.002)
    assert probe(heading, (0, -1))[0, 1] > 0
    for stage, point in ((heading, (0, 1)), (final, (0, -1)), (final, (0, 31))):
        with pytest.raises(tunrel.InputError, match="in the opening, or outside"):
            probe(stage, point)
    assert heading.lining["y"].min() > 0 > final.lining["y"].min()
    assert "fos.crown" in heading.responses
    assert "fos.invert" not in heading.responses
    assert final.lining["ribs.thrust"].abs().max() == approx(final.responses["ribs.thrust.max"])
    assert final.yielded.any()
    assert final.strength_factor[final.yielded].min() == approx(1)
    assert -final.displacement[final.points[:, 1] > 29.99, 1].min() == final.responses["settlement.max"]
    assert in_situ.bolts.empty
    assert list(in_situ.bolts) == list(final.bolts) == ["bolt", "x", "y", "force"]
    assert heading.bolts["y"].min() > 0
    assert final.bolts["force"].abs().max() == final.responses["bolts.force.max"]
    unfolded = tunrel.Study(STUDIES["staged"] | {"mesh": {"symmetry": False}}).solve()
    assert len(final.bolts) == len(unfolded.bolts)
    assert not final.bolts[["x", "y"]].round(6).duplicated().any()


def test_an_earthquake_widens_the_linings_table_and_leaves_the_static_fields():
    shaken = solved("shaken")
    assert shaken.lining["combined.fos.min"].min() == shaken.responses["combined.fos.min"]
    assert shaken.lining["combined.thrust.max"].max() == shaken.responses["combined.thrust.max"]
    assert probe(shaken, (0, 1))[0] == approx([0, -shaken.responses["displacement.crown"]], abs=1e-6)


def test_a_random_field_is_the_one_that_was_solved():
    ground = ELASTIC | {"modulus": lognormal(10_000, 0.5, correlation_length=1)}
    study = tunrel.Study(hole(ground=ground))
    assert study.solve().random_fields["ground.modulus"] == approx(10_000)
    solution = study.solve({"field_seed": 0.3})
    assert solution.responses == study.evaluate({"field_seed": 0.3})
    basis, vector = solution.to_skfem()
    (xx, _), (_, yy) = basis.interpolate(vector).grad.mean(axis=-1)
    stress = np.diff(solution.stress[solution.cells[:, 3:], :2]).mean(axis=(1, 2))
    clear = np.abs(xx - yy) > 1e-3
    felt = (1 + POISSON) * stress[clear] / (xx - yy)[clear]
    assert np.corrcoef(felt, solution.random_fields["ground.modulus"][clear])[0, 1] > 0.8


def test_an_imported_quarter_is_given_back_whole(tmp_path):
    path = write_msh(tmp_path / "quarter.msh", QUARTER, order=2)
    solution = tunrel.Study(hole(section={"shape": "mesh", "file": str(path)})).solve()
    assert np.ptp(solution.points, axis=0) == approx([60, 60])
    inward = solution.responses["displacement.crown"]
    assert probe(solution, (-3.2, 0), (0, -3.2)) == approx(inward * np.eye(2), abs=0.005 * inward)


def test_far_behind_the_face_the_axisymmetric_model_is_lames():
    solution = solved("elastic axisymmetric")
    (r, z), responses = solution.points.T, solution.responses
    assert not ((r < 3.99) & (z > 0)).any()
    far = (z > 60) & (r < 12)
    relief = (12.5 - responses["thrust.max"] / 4) * (4 / r[far]) ** 2
    lame = np.column_stack([12.5 - relief, 12.5 + 0 * relief, 12.5 + relief, 0 * relief])
    assert solution.stress_columns == ("rr", "zz", "hoop", "rz")
    assert solution.stress[far] == approx(lame, abs=0.2)
    assert solution.displacement[far, 0] == approx(-relief * r[far] / (2 * SHEAR_MODULUS), rel=0.01)
    assert solution.displacement[z == 0, 1].max() == approx(responses["face.extrusion"], rel=0.02)
    assert solution.stages[0].stress[:, :3] == approx(12.5)
    last = solution.along_tunnel.iloc[-1]
    assert [last["displacement"], last["thrust"]] == approx(
        [responses["displacement.max"], responses["thrust.max"]], rel=0.02
    )


def test_the_axisymmetric_model_yields_as_far_as_it_says():
    solution = solved("axisymmetric")
    r, z = solution.points.T
    assert r[solution.yielded & (z > 60)].max() == approx(solution.responses["plastic_radius"], rel=0.06)
    assert solution.strength_factor[z < -100].min() > 1.5


def test_three_dimensions_agree_with_the_circle_in_every_quadrant():
    solid, circle = solved("3d"), solved("elastic axisymmetric")
    x, y, z = solid.points.T
    r = np.hypot(x, y)
    near = (r > 6) & (r < 12) & (np.abs(z) < 12)
    cos, sin = x[near] / r[near], y[near] / r[near]
    basis, vector = circle.to_skfem()
    places = np.array([r[near], z[near]])
    outward, along = interpolated(basis, vector, places)
    moved = np.column_stack([outward * cos, outward * sin, along])
    assert solid.displacement[near] == approx(moved, abs=0.06 * np.abs(moved).max())  # The mesh is coarse.
    rr, zz, hoop, rz = LinearNDInterpolator(circle.points, circle.stress)(places.T).T
    turned = [rr * cos**2 + hoop * sin**2, rr * sin**2 + hoop * cos**2, zz, (rr - hoop) * cos * sin]
    assert np.abs(rz).max() > 2
    errors = np.abs(solid.stress[near] - np.column_stack([*turned, rz * sin, rz * cos])).max(axis=0)
    assert (errors < [0.6, 0.6, 1.5, 0.4, 0.4, 0.4]).all()
    assert solid.responses["thrust.max"] == approx(circle.responses["thrust.max"], rel=0.05)


@pytest.mark.parametrize("name", ["staged", "axisymmetric", "3d"])
def test_meshio_writes_it_and_reads_it_back(name, tmp_path):
    solution = solved(name)
    solution.to_meshio().write(tmp_path / "ground.vtu")
    back, dimensions = meshio.read(tmp_path / "ground.vtu"), solution.points.shape[1]
    assert (back.points[:, :dimensions] == solution.points).all()
    assert (back.cells[0].data == solution.cells).all()
    assert (back.point_data["displacement"][:, :dimensions] == solution.displacement).all()
    assert (back.point_data[f"stress_{solution.stress_columns[-1]}"] == solution.stress[:, -1]).all()


@pytest.mark.parametrize("name", ["bare", "axisymmetric", "3d"])
def test_scikit_fem_fills_the_ground_and_finds_every_point(name):
    solution = solved(name)
    basis, vector = solution.to_skfem()
    assert vector.size == solution.displacement.size
    box, behind = np.ptp(solution.points, axis=0).prod(), solution.points[:, -1].max()
    opening = {"bare": np.pi, "axisymmetric": 4 * behind, "3d": np.pi * 16 * behind}[name]
    assert box - basis.dx.sum() == approx(opening, rel=1e-3)
    some = slice(None, None, len(solution.points) // 300)
    assert probe(solution, *solution.points[some]) == approx(solution.displacement[some], abs=1e-12)


def test_a_scikit_fem_form_finds_the_area_that_is_lost():
    basis, vector = solved("bare").to_skfem()
    gained = Functional(lambda w: div(w.u)).assemble(basis, u=basis.interpolate(vector))
    assert gained == approx(2 * np.pi * 21 / (2 * SHEAR_MODULUS), rel=0.002)
    wall = basis.boundary(lambda x: np.hypot(*x) < 1.1)
    through_wall = Functional(lambda w: (w.u * w.n).sum(axis=0)).assemble(wall, u=wall.interpolate(vector))
    assert through_wall == approx(gained)


@pytest.mark.parametrize("name", ["staged", "axisymmetric", "3d"])
def test_every_stage_draws_its_displacement_and_stress(name):
    for stage in (*solved(name).stages[:-1:3], solved(name)):
        assert {"displacement", "stress"} <= set(stage.figures)
        for figure in (one for one in stage.figures if one.startswith(("displacement", "stress"))):
            ax = Figure().add_subplot()
            assert stage.plot(figure, ax=ax) is ax
            if figure.startswith("displacement") and stage.name == "final":
                greatest = 1000 * np.linalg.norm(stage.displacement, axis=1).max()
                assert ax.collections[0].zmax == approx(greatest, rel=0.1)
    with pytest.raises(tunrel.InputError, match=r"no figure 'section'.*displacement"):
        solved(name).plot("section")  # It is drawn from the means.


def test_it_takes_labels_for_fixed_inputs_as_results_do_and_has_no_sketch():
    solution = solved("lined")
    assert solution.plot("displacement", Figure().subplots(), labels={"liner.thickness": "t"}).has_data()
    assert "section" not in solution.figures


def test_it_is_frozen_and_can_be_saved():
    solution = solved("lined")
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.points = None
    with pytest.raises(ValueError, match="read-only"):
        solution.displacement[0] = 1
    solution.responses.clear()
    table = solution.lining
    table.iloc[0] = 0.0
    solution.to_meshio().point_data["stress_xx"][:] = 0
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.responses
    assert copy.lining["thrust"].all()
    assert copy.stress[:, 0].any()
    assert repr(copy) == f"<Solution 'Untitled study', final: {len(copy.points):,} nodes>"


def test_it_warns_and_refuses_as_evaluate_does():
    study = tunrel.Study(drive("fem", excavation={"relaxation": 0.1}, liner=LINER))
    said = []
    for call in (study.evaluate, study.solve):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            call({"section.radius": "350 cm"})
        said.append([(str(one.message), one.filename) for one in caught])
        with pytest.raises(tunrel.InputError, match=r"ground\.cohesion"):
            call({"ground.cohesin": 1})
    assert said[0] == said[1] != []
    assert np.hypot(*study.solve({"section.radius": 3.5}).points.T).min() == approx(3.5)
    with pytest.raises(tunrel.CollapseError):
        tunrel.Study(hole(ground=mohr_coulomb(0, 30))).solve()
    with pytest.raises(tunrel.InputError, match=r"no mesh.*evaluate"):
        tunrel.Study(hole(model="convergence-confinement")).solve()
