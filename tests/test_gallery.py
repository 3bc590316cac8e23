"""Each script of the gallery draws its figure, and finds what an independent route finds."""

import re
import runpy
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from PIL import Image
from pytest import approx
from scipy.stats import norm

import tunrel

DOCS = Path(__file__).parents[1] / "docs"
SCRIPTS = sorted(DOCS.glob("gallery/*.py"))


def methods(rows, reference, **_):
    betas = {name: row[0] for name, row in rows.items()}
    assert betas["tunrel.estimate"] == approx(reference.beta, abs=0.15)
    assert betas["OpenTURNS, directional"] == approx(reference.beta, abs=0.25)
    assert min(betas["Point estimates"], betas["FOSM"]) > reference.beta + 1  # As the page says.


def own_margin(study, form, sampled, **_):
    # Bolts of 4 m, less 1 m of anchorage, in a tunnel of radius 4 m.
    assert study.evaluate(form.design_point)["plastic_radius"] == approx(7, abs=0.02)
    assert sampled.beta == approx(form.beta, abs=0.1)


def fragility(study, checked, bounds, unchecked, ax, **_):
    assert bounds and unchecked
    joined = next(line for line in ax.lines if line.get_label() == "Estimate")
    assert min(joined.get_xdata()) > max(*bounds, *unchecked)
    assert (np.diff(joined.get_ydata()) > 0).all()
    assert norm.isf(checked[8].pf) == approx(tunrel.form(study.problem(workers=1)).beta, abs=0.1)


def two_panels(solution, results, figure, **_):
    assert 25.4 * figure.get_figwidth() == approx(175)
    reach = np.hypot(*solution.points[solution.yielded].T).max()
    assert results.runs["plastic_radius"].median() == approx(reach, rel=0.1)


def stages(errors, P0, **_):
    assert len(errors) == 2
    assert max(errors.values()) < 0.03 * P0


def runs(results, fails, ranks, **_):
    assert 0 < fails.mean() == approx(results.analysis("latin-hypercube").pf)
    assert ranks.abs().idxmin() == "ground.mi"


CHECKS = {check.__name__: check for check in (methods, own_margin, fragility, two_panels, stages, runs)}


@pytest.mark.filterwarnings("ignore:In one or more runs")
@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_a_script_draws_its_figure_and_is_right(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with matplotlib.rc_context():
        names = runpy.run_path(str(script))
    pyplot.close(names["figure"])
    assert all(ax.has_data() and ax.get_xlabel() for ax in names["figure"].axes)
    with Image.open(f"{script.stem}.png") as image:
        assert (np.asarray(image.convert("L")) < 200).mean() > 0.02
    CHECKS[script.stem](**names)


def test_the_page_shows_every_script_and_each_keeps_to_the_public_interface():
    page = (DOCS / "gallery.md").read_text("utf-8")
    assert {script.stem for script in SCRIPTS} == set(CHECKS)
    for script in SCRIPTS:
        assert f"](gallery/{script.name})" in page
        assert f"](gallery/{script.stem}.png)" in page
        assert script.with_suffix(".png").stat().st_size < 100_000
        assert set(re.findall(r"\btunrel\.(\w+)", script.read_text("utf-8"))) <= set(tunrel.__all__)
