"""The figures against closed forms, and against the responses."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import tunrel
from tests.api import hole
from tunrel.report.shear import shear_diagram

_ROCK = {"criterion": "mohr-coulomb", "cohesion": 1, "friction": 30, "modulus": 3000, "poisson": 0.3}
_LINER = {"thickness": 0.3, "modulus": 30000, "compressive_strength": 40, "tensile_strength": 4}
_CIRCLE = {"section": {"shape": "circle", "radius": 3}, "stress": {"vertical": 10, "ratio": 1}}
_LINED = {**_CIRCLE, "liner": _LINER, "excavation": {"method": "stress-release", "relaxation": 0.7}}


def drawn(results, name, **options):
    return results.plot(name, Figure().subplots(), **options)


def radii(contours):
    return np.hypot(*np.vstack([path.vertices for path in contours.get_paths()]).T)


def line(ax, label):
    return next(one.get_xydata() for one in ax.lines if one.get_label() == label)


def plastic_radius(cohesion):
    """Salençon's, at a friction of 30°, where the passive coefficient is 3."""
    attraction = cohesion * np.sqrt(3)
    return 3 * np.sqrt((10 + attraction) / (2 * attraction))


@pytest.fixture(scope="module")
def two_rocks():
    """PEM solves cohesions of 0.7 and 1.3 MPa, with equal weights."""
    ground = {**_ROCK, "cohesion": {"distribution": "normal", "mean": 1, "std": 0.3}}
    return hole.study({"method": "pem"}, **_CIRCLE, ground=ground, model="fem").run(workers=1)


@pytest.fixture(scope="module")
def elastic():
    ground = {"criterion": "elastic", "modulus": 1500, "poisson": 0.3}
    changes = {
        "ground": ground,
        "stress": {"vertical": 10, "ratio": 1.5},
        "excavation": {"support_distance": 1.4},
    }
    return tunrel.Study({**_LINED, **changes}).run(workers=1)


def test_the_yield_front_is_the_circle_of_the_closed_form(two_rocks):
    front = radii(drawn(two_rocks, "displacement").collections[-1])
    assert front == pytest.approx(plastic_radius(1), rel=0.01)
    assert front.max() == pytest.approx(two_rocks.responses["plastic_radius"], rel=0.01)


def test_each_band_of_the_yield_map_ends_on_the_front_of_a_run(two_rocks):
    bands = drawn(two_rocks, "yield-frequency").collections[:6]
    for band, cohesion in zip(bands, [0.7] * 4 + [1.3] * 2, strict=True):
        edge = radii(band)
        assert edge[edge > 3.01] == pytest.approx(plastic_radius(cohesion), rel=0.015)


def test_the_stress_contours_are_those_of_the_closed_form(two_rocks):
    """Where it yields, radial stress is a (r²/R² − 1), and hoop stress three times that plus 2a."""
    attraction = np.sqrt(3)
    for panel, scale, offset, level in (("a", 3, 2 * attraction, 10), ("b", 1, 0, 2)):
        bands = drawn(two_rocks, "stress", panel=panel).collections[0]
        band = bands.get_paths()[np.searchsorted(bands.layers, level)]
        expected = 3 * np.sqrt((level - offset) / scale / attraction + 1)
        assert np.hypot(*band.vertices.T).min() == pytest.approx(expected, rel=0.02)


def test_shear_in_an_elastic_ring_is_the_sine_that_its_moment_implies(elastic):
    """M = M0 + M2 cos 2θ, so the shear dM/ds has the amplitude 2 M2 / R."""
    diagram, readings = (one.get_xydata() for one in drawn(elastic, "liner-forces", panel="c").lines)
    amplitude = (elastic.responses["moment.crown"] - elastic.responses["moment.sidewall"]) / 3
    exact = np.abs(amplitude * np.sin(2 * diagram[:, 0] / 3))
    drawn_error, read_error = (np.abs(np.abs(one[:, 1]) - exact).max() for one in (diagram, readings))
    assert drawn_error < 0.015 * abs(amplitude) < 0.5 * read_error
    assert np.abs(readings[:, 1]).max() == pytest.approx(elastic.responses["shear.max"])


def test_the_shear_diagram_keeps_jumps_ends_and_peaks():
    along = (np.arange(40)[:, None] + (0.21, 0.79)).ravel()
    position, teeth = np.column_stack([along, 0 * along]), np.tile([0.03, -0.03], 40)
    step = np.where(along < 20, 1.0, -0.5)
    diagram = shear_diagram(step + teeth, position, closed=False)
    assert diagram[4:34] == pytest.approx(1)
    assert diagram[[0, 39, 40, -1]] == pytest.approx((step + teeth)[[0, 39, 40, -1]])
    assert np.abs(np.diff(shear_diagram(0.01 + teeth, position, closed=False)[4:-4])).max() < 1e-9
    step[10] = 1.15
    assert shear_diagram(step, position, closed=False).max() == 1.15


def test_the_inputs_give_the_mesh_that_was_used():
    rock = {"criterion": "hoek-brown", "ucs": 50, "gsi": 45, "mi": 12, "modulus": 3000, "poisson": 0.25}
    study = tunrel.Study({**_LINED, "ground": rock})
    inputs = {one["name"]: one["value"] for one in study.run(workers=1).to_dict()["inputs"]}
    assert inputs["mesh.wall_elements"] == len(study.solve().lining) / 2


def test_shear_at_a_corner_is_the_response(shallow):
    results = tunrel.Results.load(shallow)
    shear = drawn(results, "liner-forces", panel="c").lines[0].get_ydata()
    assert np.abs(shear).max() == pytest.approx(results.responses["shear.max"])


@pytest.mark.parametrize("staying", [None, 0.5])
def test_the_support_meets_the_ground_where_convergence_confinement_says(staying):
    study = tunrel.Study({**_LINED, "ground": _ROCK}).changed({"excavation.support_pressure": staying})
    closed_form = study.changed({"model": "convergence-confinement"}).run(workers=1)
    results = study.run(workers=1)
    ax, expected = drawn(results, "ground-reaction"), drawn(closed_form, "ground-reaction")
    assert line(ax, "Support") == pytest.approx(line(expected, "Support"), rel=0.02)
    ((moved, pressure),) = line(ax, "Equilibrium")
    assert moved == pytest.approx(1000 * results.responses["displacement.max"])
    assert pressure == pytest.approx(np.interp(moved, *line(ax, "Ground").T), rel=0.02)
    assert "off the curve" not in results.caption("ground-reaction")


def test_the_curve_of_ground_that_cannot_stand_bare_stops_short_and_says_so():
    sand = {**_ROCK, "cohesion": 0.002, "modulus": 50, "unit_weight": 0.022}
    changes = {"stress": {"depth": 5.5, "ratio": 0.6}, "excavation.relaxation": 0.2, "mesh.wall_elements": 24}
    results = tunrel.Study({**_LINED, "ground": _ROCK}).changed({"ground": sand, **changes}).run(workers=1)
    moved, pressure = line(drawn(results, "ground-reaction"), "Ground")[-1]
    assert moved < 6000 * results.responses["displacement.max"]
    assert pressure > 0
    assert "not followed to its end" in results.caption("ground-reaction")


def test_the_caption_says_when_the_point_of_rest_is_off_the_curve(shallow):
    assert "off the curve" in tunrel.Results.load(shallow).caption("ground-reaction")


@pytest.mark.parametrize(
    ("section", "sizes"),
    [
        ({"shape": "circle", "radius": 2.5}, {"5 m", "Cover 7.5 m"}),
        ({"shape": "horseshoe", "width": hole.lognormal(6, 0.01), "height": 7}, {"6 m", "7 m"}),
        ({"shape": "outline", "points": [[0, 0], [8, 0], [8, 3], [0, 3]]}, {"8 m", "3 m", "Cover 8.5 m"}),
    ],
)
def test_the_sketch_gives_the_dimensions(section, sizes):
    ground = {"q": 2, "ucs": 40, "unit_weight": 0.025}
    tables = {"model": "empirical", "section": section, "ground": ground, "stress": {"depth": 10}}
    assert sizes <= {text.get_text() for text in drawn(tunrel.Study(tables).run(workers=1), "section").texts}
