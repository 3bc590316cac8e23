"""The generated pages are current, and what the manual says of keys is what the code does."""

import re
import runpy
from pathlib import Path

import pytest

from tunrel.site import forecast_schema
from tunrel.study.analyses import analysis, design, profile, sweep, update
from tunrel.study.definition import Definition

ROOT = Path(__file__).parents[1]
REFERENCE = runpy.run_path(str(ROOT / "docs/reference.py"))


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.mark.parametrize("name", REFERENCE["PAGES"])
def test_a_generated_page_is_current(name):
    assert page(name) == REFERENCE["PAGES"][name](), "Run make docs."


def defaults_taken():
    """By the generator's samples and the shipped studies, with each path as in `layers.modulus`."""
    files = [path for path in ROOT.glob("studies/*/*.toml") if "[forecast]" not in path.read_text("utf-8")]
    for study in (*map(Definition, REFERENCE["SAMPLES"]), *map(Definition.from_file, files)):
        yield from ((re.sub(r"\.\d+", "", path), study.fixed[path]) for path in study.defaults)


def test_each_default_that_a_model_takes_is_the_documented_one():
    notes = {
        f"{path}.{key}": note
        for path, table in REFERENCE["tables"]()
        for key, note in REFERENCE["key_notes"](table).items()
    }
    compared = set()
    for path, value in defaults_taken():
        assert "Default" in notes.get(path, ""), path
        if stated := re.search(r'Default "?([\w,.-]*\w)', notes[path]):
            compared.add(path)
            if isinstance(value, bool | str):
                assert stated[1] == str(value).lower(), path
            else:
                assert float(stated[1].replace(",", "")) == pytest.approx(value, rel=0.01), path
    assert len(compared) > 20


@pytest.mark.parametrize(
    ("name", "tables"),
    [
        ("running.md", [analysis.Analysis, sweep.Sweep]),
        ("design.md", [design.Design]),
        ("monitoring.md", [update.Update, update.MeasurementTable]),
        ("profile.md", [profile.Profile, profile.SupportClass]),
        ("forecast.md", [forecast_schema.ForecastTable, forecast_schema.ParameterTable]),
    ],
)
def test_a_page_names_every_key_of_its_analysis(name, tables):
    keys = {key for table in tables for key in table.__annotations__ if key in table.model_fields}
    code = " ".join(re.findall(r"`+([^`]+)`+", page(name)))
    assert keys - {"options"} - set(re.findall(r"\w+", code)) == set()
