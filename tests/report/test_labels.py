import csv
import json
import tomllib
from typing import get_args

import pytest
from matplotlib.figure import Figure
from pydantic import BaseModel

import tunrel
from tests.api import hole
from tunrel.analytic import confinement, empirical
from tunrel.fem.responses import RESPONSES
from tunrel.inputs.labels import key_label, response_label
from tunrel.inputs.schema.distribution import Distribution
from tunrel.inputs.schema.study import StudyFile
from tunrel.label import Label
from tunrel.report.chapters.inputs import fixed
from tunrel.report.chapters.reliability import remarks
from tunrel.report.evidence import Evidence
from tunrel.report.plots.profile import plot_fragility
from tunrel.report.style import typeset


def table_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation is not Distribution:
        return annotation
    return next(filter(None, map(table_in, get_args(annotation))), None)


def paths(prefix, table):
    for key, field in table.model_fields.items():
        inner = table_in(field.annotation)
        yield from paths(f"{prefix}.{key}", inner) if inner else [f"{prefix}.{key}"]


def test_every_key_has_a_label_that_no_other_of_its_table_has():
    for name, field in StudyFile.model_fields.items():
        if (table := table_in(field.annotation)) and name != "correlations":
            is_listed = name in ("layers", "stages", "points", "limit_states")
            labels = {path: key_label(path) for path in paths(name + ".1" * is_listed, table)}
            assert [path for path, label in labels.items() if label is None] == []
            assert len({label.name for label in labels.values()}) == len(labels)


def test_every_response_has_a_label_of_its_own(shallow):
    for response in RESPONSES:
        assert response.labels.keys() == response.units.keys()
    assert (confinement.LABELS.keys(), empirical.LABELS.keys()) == (
        confinement.UNITS.keys(),
        empirical.UNITS.keys(),
    )
    names = {*tunrel.Results.load(shallow).responses, *confinement.response_names(["concrete"], "distance")}
    names |= {"seismic.thrust.max", "combined.thrust.max", "combined.fos.min", "fos.strain", "face.extrusion"}
    assert len({str(response_label(name)) for name in names} - {"None"}) == len(names)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("ground.ucs", "Intact strength σci (MPa)"),
        ("layers.2.residual.friction", "Friction angle φ, residual, layer 2 (°)"),
        ("excavation.core_moduli.3", "Core modulus, no. 3 (MPa)"),
        ("bolts.above", "Lowest level of the bolts (m)"),
        ("limit_states.a.b.at_most", "Upper limit, a.b"),
        ("ribs.thrust.max", "Greatest thrust N, ribs"),
        ("fos.shoulder", "Factor of safety at point shoulder"),
        ("convergence_after_support.vertical", "Vertical convergence after support"),
    ],
)
def test_labels_read_as_words(name, text):
    assert str(key_label(name) or response_label(name)) == text


def test_a_subscript_is_set_beside_awkward_text():
    figure = Figure()
    text = typeset(key_label("ground.ucs").plus(r", $\no{$ \$"))
    assert text.startswith(r"Intact strength σ$_\mathdefault{ci}$, \$")
    figure.text(0, 0, text)
    figure.draw_without_rendering()
    assert typeset(Label("word " * 60, unit="MPa"), 20).endswith("(MPa)")


def test_a_study_relabels_without_changing_its_runs():
    plain = hole.study({"method": "form"})
    fingerprint = plain.run(workers=1).to_dict()["provenance"]["model_fingerprint"]
    labels = tomllib.loads('"ground.modulus" = "Stiffness"\ndisplacement.max = "Closure u (m)"')
    document = plain.changed({"labels": labels}).run(workers=1).to_dict()
    assert document["labels"] == {"ground.modulus": "Stiffness", "displacement.max": "Closure u (m)"}
    assert document["provenance"]["model_fingerprint"] == fingerprint
    ax = tunrel.Results(document).plot("importance-closure", Figure().subplots())
    assert ax.get_yticklabels()[0].get_text() == "Stiffness"


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({"ground.modulos": "E"}, "labels.ground.modulos: is no number.*Did you mean 'ground.modulus'"),
        ({"fos.crown": "F"}, "labels.fos.crown: is no number or response"),
        ({"ground": {"modulus": 3}}, "labels.ground.modulus: must be text"),
        ({"ground": {"modulus": "E"}, "ground.modulus": "F"}, "given twice"),
        ("E", "labels: must be a table"),
    ],
)
def test_a_wrong_label_is_refused(labels, message):
    with pytest.raises(tunrel.InputError, match=message):
        hole.study(labels=labels)


def test_the_fixed_inputs_are_listed_with_their_units_and_defaults(shallow):
    with (shallow / "tables/inputs.csv").open(encoding="utf-8-sig") as file:
        rows = {row["Key"]: (row["Value"], row["Unit"], row["Source"]) for row in csv.DictReader(file)}
    assert rows["section.width"] == ("6.0", "m", "given")
    assert rows["stress.depth"] == ("25.0", "m", "given")
    assert rows["liner.poisson"] == ("0.2", "", "default")
    assert "ground.cohesion" not in rows


def test_results_saved_without_their_inputs_take_them_from_the_study_text():
    (table,) = fixed(Evidence.load(hole.FORMAT_1))
    assert ["Tunnel radius R", 2.0, "m", "section.radius", "given"] in table.rows
    assert "ground.modulus" not in [row[3] for row in table.rows]


def test_the_steps_of_a_method_are_among_the_remarks(tmp_path):
    document = tunrel.Results.load(hole.FORMAT_1).to_dict()
    document["analyses"][1] |= {"method": "auto", "label": "auto", "details": {"steps": ["One.", "Two."]}}
    (tmp_path / "results.json").write_text(json.dumps(document))
    (table,) = remarks(Evidence.load(tmp_path))
    assert table.rows[-2:] == [["Auto", "closure", "Step 1: One."], ["Auto", "closure", "Step 2: Two."]]


def test_a_profile_tells_checked_points_from_unchecked_ones_and_bounds():
    point = {"beta": 2, "converged": True, "bound": None, "checked": True}
    curve = [point, {**point, "checked": False}, {**point, "bound": "upper"}, {**point, "converged": False}]
    classes = [{"name": "light", "curve": [{**one, "value": x} for x, one in enumerate(curve)]}]
    ax = plot_fragility(Figure().subplots(), {"classes": classes, "target_beta": 3, "index": "GSI"})
    marks = [one for one in ax.lines if one.get_linestyle() == "None" and len(one.get_xdata())]
    assert [(list(one.get_xdata()), one.get_markerfacecolor() == "white") for one in marks] == [
        ([0], False),
        ([1], True),
        ([2], False),
    ]
    assert {"Open: unchecked", "At least this"} <= set(ax.get_legend_handles_labels()[1])
