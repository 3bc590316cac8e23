import csv
import json
import shutil
from dataclasses import replace

import pytest

import tunrel
from tests.api import hole
from tests.report.awkward import LIMIT_STATE, METHOD, TITLE
from tunrel.report import contents
from tunrel.report.answers import answers
from tunrel.report.drawing import Drawing
from tunrel.report.evidence import Evidence
from tunrel.report.table import Table
from tunrel.report.write import write_report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


@pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
def test_in_a_browser(shallow, compared):
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM).new_page()
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: requests.append(message.text))  # what the page's policy blocked
        for folder in (shallow, compared):
            address = (folder / "report.html").as_uri()
            page.goto(address)
            assert page.title() == page.inner_text("h1") == TITLE
            assert page.inner_text(".answer h3") == LIMIT_STATE
            assert METHOD in page.inner_text("main")
            assert page.locator("script, b").count() == 0
            assert page.locator("h2").all_inner_texts()[:3] == ["Answer", "Warnings", "Assumptions"]
            assert page.inner_text(".answer dd") == answers(Evidence.load(folder))[0].estimate.beta_text
            widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
            assert len(widths) == len(list(folder.glob("figures/*.png"))) and all(widths)
            for width in (1280, 360):
                page.set_viewport_size({"width": width, "height": 740})
                assert page.evaluate("document.documentElement.scrollWidth") <= width
                assert page.locator(".answer dd").first.bounding_box()["y"] < 700
            assert [url for url in requests if not url.startswith("data:")] == [address]
            requests.clear()


def rows(folder, pattern):
    (path,) = folder.glob(f"tables/{pattern}.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_cross_validation_table(compared):
    form, sampled, nlfs = rows(compared, "cross-validation-*")
    entries = Evidence.load(compared).results.analyses
    assert float(form["β"]) == pytest.approx(entries[0]["beta"], abs=0.005)
    point = [*map(float, form["Design point"].split(", "))]
    assert point == pytest.approx([*entries[0]["design_point"].values()], rel=1e-3)
    assert (sampled["Method"], sampled["Model runs"]) == (METHOD, "300")
    interval = [*map(float, sampled["95% interval of pf"].split(" to "))]
    assert interval == pytest.approx(entries[1]["pf_interval"], rel=5e-3)
    assert (nlfs["β"], nlfs["pf"], nlfs["Status"]) == ("no estimate", "no estimate", "not converged")
    assert rows(compared, "reliability")[0]["Limit state"] == f"'{LIMIT_STATE}"


def test_pems_points_are_the_runs(shallow):
    with (shallow / "runs.csv").open(encoding="utf-8-sig") as file:
        runs = [float(run["fos.crown"]) for run in csv.DictReader(file)]
    assert [float(row["fos.crown"]) for row in rows(shallow, "*points*")] == pytest.approx(runs[1:])


def test_the_answer_names_methods_that_disagree(compared):
    evidence = Evidence.load(compared)
    assert not answers(evidence)[0].alert
    evidence.results.cross_validation[0] |= {"reference": 1, "agrees": [False, True, None]}
    assert answers(evidence)[0].alert.startswith("Do not quote FORM's pf")
    evidence.results.analyses[0]["checked"] = True
    assert answers(evidence)[0].alert == f"Other methods disagree on β: FORM {hole.exact_beta():.2f}."


def test_a_system_that_looks_safer_than_a_member_is_flagged(tmp_path):
    limits = {
        name: {"response": "displacement.max", "at_most": at} for name, at in (("a", 0.009), ("b", 0.01))
    }
    analyses = {"method": "fosm"}, {"method": "form", "limit_state": "a"}
    hole.study(*analyses, limit_states=limits).run(out=tmp_path, workers=1)
    system = answers(Evidence.load(tmp_path))[-1]
    assert system.alert.endswith(f"This β is too high: a alone has {hole.exact_beta(0.009):.2f}, by FORM.")


def test_an_answer_without_an_estimate_says_why(compared):
    results = Evidence.load(compared).results
    (answer,) = answers(Evidence(replace(results, analyses=results.analyses[2:3], cross_validation=[]), {}))
    assert (answer.estimate.beta_text, answer.estimate.level) == ("no estimate", "not rated")
    assert answer.alert.startswith("Not converged.") and "max_iterations" in answer.alert


@pytest.fixture
def redraw(compared, tmp_path, monkeypatch):
    """Writes a report of just the given items, which is quick."""
    shutil.copy(compared / "results.json", tmp_path)

    def write(*items):
        monkeypatch.setattr(contents, "_CHAPTERS", {"Chapter": (lambda _: items,)})
        return write_report(tmp_path).read_text(encoding="utf-8")

    return write


def test_stale_files_go_and_the_users_own_stay(redraw, tmp_path):
    redraw(Table("old", "", ["a"], [[1]]))
    (tmp_path / "tables/mine.csv").touch()
    redraw(Table("new", "", ["a"], [[1]]))
    assert sorted(path.name for path in tmp_path.glob("tables/*")) == ["mine.csv", "new.csv", "new.tex"]


def test_a_figure_that_cannot_be_drawn_is_a_warning(redraw, tmp_path):
    page = redraw(Drawing("broken", "", [lambda ax: ax.set_xlim(0, float("nan"))]))
    assert "The figure broken could not be drawn" in page and "Reliability index β" in page
    assert not list(tmp_path.glob("figures/*"))


@pytest.mark.parametrize("damaged", ["results.json", "detail.npz"])
def test_damaged_results_leave_the_earlier_report(redraw, tmp_path, damaged):
    page = redraw()
    results = json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))
    (tmp_path / damaged).write_text(json.dumps({**results, "analyses": [{"beta": "x"}]}))
    with pytest.raises(tunrel.TunrelError, match="un the study again"):
        redraw()
    assert (tmp_path / "report.html").read_text(encoding="utf-8") == page
