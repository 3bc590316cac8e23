"""Sections given in a study file, against the built-in ones and against Inglis (1913)."""

import ezdxf
import numpy as np
import pytest
from pytest import approx

import tunrel
from tests.mesh.checks import MESHES, write_msh
from tests.references.openings import inglis_wall_displacement, inglis_wall_stress
from tests.tunnels import SUNKOSHI_EVEN
from tunrel.study.definition import Definition

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINED = {
    "ground": SUNKOSHI_EVEN["ground"],
    "stress": {"horizontal": 21.5, "vertical": 14.3, "out_of_plane": 21.5},
    "excavation": {"support_distance": 1.4},
    "liner": {"thickness": 0.3, "modulus": 35000, "compressive_strength": 50, "tensile_strength": 4.1},
}
"""The mean rock and the liner of the Sunkoshi Marin tunnel, which yields to over two radii."""
BOX = {"domain": {"expansion": 5}}
COMPARED = ["unsupported.displacement.max", "displacement.crown", "displacement.sidewall"]
COMPARED += ["thrust.crown", "thrust.sidewall", "fos.crown", "fos.sidewall", "unsupported.plastic_radius"]


def ellipse(half_width, half_height, count):
    angles = np.arange(count) * 2 * np.pi / count
    return np.column_stack([half_width * np.cos(angles), half_height * np.sin(angles)])


def solve(tables, folder="."):
    responses = tunrel.Study(tables, folder=folder).evaluate()
    return {name: responses[name] for name in COMPARED}


@pytest.fixture(scope="module")
def built_in():
    return solve({"section": {"shape": "circle", "radius": 3.2}, **BOX, **LINED})


@pytest.mark.parametrize(
    "points",
    [[[3.2, 0, 1], [-3.2, 0, 1]], (ellipse(3.2, 3.2, 72)[::-1] + 100).tolist()],
    ids=["arcs", "lines"],
)
def test_a_circle_as_an_outline(built_in, points):
    section = {"shape": "outline", "points": points}
    assert solve({"section": section, **BOX, **LINED}) == approx(built_in, rel=0.01)


def test_a_circle_as_a_drawing(built_in, tmp_path):
    drawing = ezdxf.new(units=ezdxf.units.MM)
    drawing.modelspace().add_circle((5e8, 3e9), 3200)
    drawing.saveas(tmp_path / "circle.dxf")
    section = {"shape": "outline", "file": "circle.dxf"}
    assert solve({"section": section, **BOX, **LINED}, tmp_path) == approx(built_in, rel=0.01)


@pytest.mark.parametrize("linear", [False, True])
def test_a_circle_as_a_mesh(tmp_path, linear):
    circle, same_wall = {"shape": "circle", "radius": 3.2}, {"wall_elements": 56}
    built_in = solve({"section": circle, "mesh": same_wall, **BOX, **LINED})
    if linear:
        write_msh(tmp_path / "circle.msh", (MESHES / "circle.geo").read_text(), version=2.2)
    section = {"shape": "mesh", "file": "circle.msh"}
    assert solve({"section": section, **LINED}, tmp_path if linear else MESHES) == approx(built_in, rel=0.01)


def test_a_staged_shallow_tunnel_as_a_mesh():
    tables = {
        "ground": {"criterion": "elastic", "modulus": 500, "poisson": 0.3, "unit_weight": 0.024},
        "layers": [{"thickness": 6, "modulus": 50, "unit_weight": 0.018}],
        "stress": {"depth": 16.373, "ratio": 0.5},
        "stages": [{"bottom": 0.373, "relaxation": 0.4}, {"relaxation": 0.6}],
        "liner": {"thickness": 0.2, "modulus": 20000, "compressive_strength": 25, "tensile_strength": 2},
    }
    section = {"shape": "inverted-d", "width": 8, "height": 8}
    own = tunrel.Study(
        {"section": section, "domain": {"expansion": 5.75, "base": 33.627}, **tables}
    ).evaluate()
    section = {"shape": "mesh", "file": "heading-and-bench.msh"}
    del tables["layers"][0]["thickness"], tables["stages"][0]["bottom"]
    read = tunrel.Study({"section": section, **tables}, folder=MESHES).evaluate()
    for name in ("displacement.crown", "displacement.invert", "settlement.max", "thrust.crown"):
        assert read[name] == approx(own[name], rel=0.02)


@pytest.mark.parametrize(("half_width", "half_height"), [(4, 2), (2, 3)])
def test_an_elastic_ellipse_matches_inglis(half_width, half_height):
    size, stress = {"half_width": half_width, "half_height": half_height}, {"horizontal": 6, "vertical": 10}
    elastic = {"modulus": 10_000, "poisson": 0.25}
    section = {"shape": "outline", "points": ellipse(half_width, half_height, 120).tolist()}
    tables = {"section": section, "ground": {"criterion": "elastic", **elastic}, "stress": stress}
    detail = Definition(tables).model().detail({})
    wall = np.unique(detail["mesh.wall"])
    x, y = detail["mesh.nodes"][wall].T
    angle = np.degrees(np.arctan2(y / half_height, x / half_width))
    exact = np.column_stack(inglis_wall_displacement(angle, **size, **stress, **elastic))
    hoop = inglis_wall_stress(angle, **size, **stress)
    assert detail["displacement"][wall] == approx(exact, abs=0.005 * np.abs(exact).max())
    # The wall is free of traction, so the in-plane stresses sum to the hoop stress.
    assert detail["stress"][wall, :2].sum(axis=1) == approx(hoop, abs=0.03 * hoop.max())


ELASTIC = {"criterion": "elastic"}
YIELDING = {"criterion": "mohr-coulomb", "cohesion": 0.15, "friction": 30}


@pytest.mark.parametrize(("path", "mean"), [("section.width", 8), ("stress.depth", 20)])
@pytest.mark.parametrize(("ground", "spread", "noise"), [(ELASTIC, 0.1, 1e-5), (YIELDING, 0.005, 5e-5)])
def test_responses_are_smooth_in_a_random_dimension(path, mean, ground, spread, noise):
    """Meshing anew scatters them by about 1e-3. Yield spreads point by point, so its range is narrow."""
    tables = {
        "section": {"shape": "inverted-d", "width": 8, "height": 8},
        "ground": {**ground, "modulus": 500, "poisson": 0.3, "unit_weight": 0.024},
        "stress": {"depth": 20, "ratio": 0.7},
    }
    study = tunrel.Study(tables).changed({path: {"distribution": "normal", "mean": mean, "cov": 0.05}})
    values = mean * (1 + np.linspace(-spread, spread, 7))
    found = np.array([study.evaluate({path: value})["displacement.crown"] for value in values.tolist()])
    assert np.polynomial.Polynomial.fit(values, found, 3)(values) == approx(found, rel=noise)
    fresh = study.changed({path: float(values[-1])}).evaluate()["displacement.crown"]
    assert found[-1] - found[3] > 0.5 * spread * found[3]
    assert found[-1] == approx(fresh, rel=0.005)
