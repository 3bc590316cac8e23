import re
import shutil
import subprocess
import sys

import meshio
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

from tests.report.overlap import overlapping_labels
from tunrel.label import Label
from tunrel.report.contents import contents
from tunrel.report.drawing import Drawing
from tunrel.report.estimate import Estimate
from tunrel.report.evidence import Evidence
from tunrel.report.plots.fields import plot_property
from tunrel.report.plots.indices import plot_sweep
from tunrel.report.plots.liner import Ring
from tunrel.report.plots.section import Section

EXPECTED = {
    "shallow": "bolts capacity-concrete capacity-ribs density displacement ground-reaction liner-diagrams "
    "liner-forces mesh section settlement stages strength-factor stress yield-frequency",
    "compared": "convergence cross-validation ground-reaction histogram importance section "
    "sensitivity.*indices sensitivity.*tornado sweep",
}


@pytest.mark.parametrize("study", EXPECTED)
def test_every_figure_is_drawn_at_a_journals_width(study, request):
    pictures = sorted(request.getfixturevalue(study).glob("figures/*.png"))
    for picture, pattern in zip(pictures, EXPECTED[study].split(), strict=True):
        assert re.match(pattern, picture.stem)
        with Image.open(picture) as image:
            assert round(25.4 * image.width / image.info["dpi"][0]) in (85, 175)
        assert b"/Type3" not in picture.with_suffix(".pdf").read_bytes()


@pytest.mark.parametrize("study", EXPECTED)
def test_no_labels_overlap(study, request):
    chapters = contents(Evidence.load(request.getfixturevalue(study)))
    drawings = [item for items in chapters.values() for item in items if isinstance(item, Drawing)]
    assert {d.name: clashes for d in drawings if (clashes := overlapping_labels(d))} == {}


def test_the_overlap_check_can_fail():
    crowded = Drawing("crowded", "", [lambda ax: ax.set_xticks(range(9), ["a long label"] * 9)])
    assert overlapping_labels(crowded)


def test_another_process_redraws_the_same_bytes_from_saved_results_alone(shallow, tmp_path):
    for name in ("results.json", "detail.npz"):
        shutil.copy(shallow / name, tmp_path)
    subprocess.run([sys.executable, "-m", "tunrel", "report", tmp_path], check=True)
    for path in [shallow / "report.html", *shallow.glob("*/*")]:
        assert (tmp_path / path.relative_to(shallow)).read_bytes() == path.read_bytes(), path.name
    assert not (tmp_path / "runs.sqlite").exists()


def test_fields_hold_the_whole_section_and_the_responses(shallow):
    responses = Evidence.load(shallow).results.responses
    ground, liner, bolts = (
        meshio.read(shallow / f"fields/{name}.vtu") for name in ("ground", "liner", "bolts")
    )
    for part in (ground, liner, bolts):
        assert part.points[:, 0].min() == pytest.approx(-part.points[:, 0].max())
    at_surface = np.isclose(ground.points[:, 1], ground.points[:, 1].max())
    assert -ground.point_data["displacement"][at_surface, 1].min() == pytest.approx(
        responses["settlement.max"]
    )
    assert liner.point_data["thrust"].max() == pytest.approx(responses["thrust.max"])
    assert np.abs(bolts.point_data["force"]).max() == pytest.approx(responses["bolts.force.max"])


@pytest.mark.parametrize(("first", "last", "closed"), [(0.5, 359.5, True), (-30, 210, False)])
def test_distance_round_a_ring_runs_from_the_crown_to_the_right(first, last, closed):
    angles = np.radians(np.linspace(first, last, 361 - closed))
    normal = np.column_stack([np.cos(angles), np.sin(angles)])
    ring = Ring.of(2 * normal, normal)
    assert ring.closed == closed
    assert ring.distance == pytest.approx(2 * np.arctan2(*ring.position.T), abs=1e-3)


def test_a_random_field_is_mapped_only_where_it_applies(shallow):
    detail = Evidence.load(shallow).detail
    section = Section(*(detail[f"mesh.{key}"] for key in ("nodes", "triangles", "stage", "wall")))
    x = section.nodes[section.triangles, 0].mean(axis=1)
    elements = plot_property(
        Figure().add_subplot(), section, np.where(x > 0, x, np.nan), Label("x")
    ).collections[0]
    drawn = [path.vertices[:6, 0].mean() for path in elements.get_paths()]
    assert min(drawn) > 0
    assert list(elements.get_array()) == pytest.approx(drawn)


def test_a_curve_joins_only_plain_estimates():
    good = {"beta": 2.0, "pf": 0.023, "converged": True}
    points = [good, {**good, "converged": False}, {**good, "bound": "upper"}, {"converged": False}]
    ax = plot_sweep(Figure().add_subplot(), [1, 2, 3, 4], [*map(Estimate.of, points)], Label("x"))
    assert np.isnan(ax.lines[0].get_ydata()).tolist() == [False, True, True, True]
    assert [line.get_marker() for line in ax.lines[1:] if len(line.get_xdata())] == ["o", "x", "^", "s"]
    assert ax.get_legend_handles_labels()[1] == [
        "Unchecked",
        "Not converged",
        "β is at least this",
        "No estimate",
    ]
