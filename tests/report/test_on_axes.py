import re
from itertools import combinations

import matplotlib
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from matplotlib.text import Text

import tunrel
from tests.report.overlap import overlapping_labels
from tunrel.report.evidence import Evidence
from tunrel.report.on_axes import find_drawing
from tunrel.report.widths import COLUMN

TORNADO = "sensitivity.*tornado"


def named(results, pattern):
    return next(name for name in results.figures if re.match(pattern, name))


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


@pytest.mark.parametrize("study", ["shallow", "compared"])
def test_every_figure_of_the_report_draws_in_the_place_of_one_axes(study, request):
    folder = request.getfixturevalue(study)
    results, settings = tunrel.Results.load(folder), dict(matplotlib.rcParams.copy())
    assert sorted(results.figures) == sorted(path.stem for path in folder.glob("figures/*.pdf"))
    figures = pyplot.get_fignums()
    for name in results.figures:
        figure = Figure(figsize=(14, 6))
        ax, other = figure.subplots(1, 2)
        place = ax.get_position()
        assert results.plot(name, ax=ax) is ax
        assert ax.has_data()
        assert not other.has_data()
        assert figure.gca() is other
        panels = [one for one in figure.axes if one is not other]
        for panel in panels:
            assert all(place.padded(1e-9).contains(*corner) for corner in panel.get_position().corners())
        if len(panels) > 1:
            letters = {f"({letter})" for letter, _ in zip("abcdefgh", panels, strict=False)}
            assert letters <= set(texts(figure))
            assert all(letter in results.caption(name) for letter in letters), name
        assert not [
            text for text in texts(figure) if re.search(r"(ground|stress|displacement|fos)\.\w", text)
        ]
    assert pyplot.get_fignums() == figures
    assert dict(matplotlib.rcParams.copy()) == settings


@pytest.mark.parametrize("name", ["liner-forces", "stress"])
def test_panels_in_the_place_of_one_axes_keep_clear_of_each_other(shallow, name):
    figure = tunrel.Results.load(shallow).plot(name, Figure().subplots()).figure
    assert not any(a.overlaps(b) for a, b in combinations((ax.get_tightbbox() for ax in figure.axes), 2))


def test_panels_go_to_several_axes_or_one_by_one(shallow):
    results = tunrel.Results.load(shallow)
    axes = Figure().subplots(2, 2)
    assert results.plot("liner-forces", axes) is axes[0, 0]
    assert [ax.get_ylabel().split()[0] for ax in axes.flat] == ["Thrust", "Moment", "Shear", "Factor"]
    alone = results.plot("liner-forces", Figure().add_axes((0.1, 0.1, 0.8, 0.8)), panel="b")
    assert (alone.get_ylabel(), len(alone.figure.axes)) == ("Moment M (MN·m/m)", 1)
    free = Figure().add_axes((0.5, 0.5, 0.4, 0.4))
    assert min(ax.get_position().x0 for ax in results.plot("liner-forces", free).figure.axes) == 0.5


@pytest.mark.parametrize(("width", "millimetres"), [(None, 175), ("single", 85), (120, 120)])
def test_a_new_figure_has_its_width_and_is_saved_in_the_style(shallow, tmp_path, width, millimetres):
    figure = tunrel.Results.load(shallow).plot("capacity-ribs", width=width).figure
    assert figure.number in pyplot.get_fignums()
    pyplot.close(figure)
    assert 25.4 * figure.get_figwidth() == pytest.approx(millimetres)
    figure.savefig(tmp_path / "figure.pdf")
    assert b"/Type3" not in (tmp_path / "figure.pdf").read_bytes()


def test_panels_are_stacked_in_one_column_without_clashes(compared):
    evidence = Evidence.load(compared)
    drawing = find_drawing(evidence, named(tunrel.Results.load(compared), TORNADO))
    assert (drawing.size()[0], drawing.size(COLUMN)[0]) == (2, 1)
    assert not overlapping_labels(drawing, COLUMN)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("mseh", {}, "no figure 'mseh'. There are: section, .*mesh"),
        ("mesh", {"panel": "c"}, "It has: a, b"),
        ("mesh", {"width": "triple"}, "width must be"),
        ("mesh", {"width": 3.5}, "millimetres"),
        ("mesh", {"ax": Figure().subplots(3)}, "2 panels, and ax holds 3"),
        ("mesh", {"ax": [Figure().subplots()] * 2}, "same axes twice"),
        ("mesh", {"ax": Figure()}, "must be matplotlib's Axes"),
        ("mesh", {"ax": Figure().subplots(), "width": 85}, "Give one of them"),
        ("mesh", {"labels": {"ground.cohesoin": "c"}}, "Did you mean 'ground.cohesion'"),
    ],
)
def test_mistakes_are_refused(shallow, name, options, message):
    with pytest.raises(tunrel.InputError, match=message):
        tunrel.Results.load(shallow).plot(name, **options)


def test_labels_given_to_one_plot_are_text_and_keep_their_unit(compared):
    results, words = tunrel.Results.load(compared), r"$\nonsense{$ u"
    name, labels = named(results, TORNADO), {"displacement.max": words, "ground.modulus": "_E$"}
    ax = results.plot(name, Figure().subplots(), labels=labels)
    ax.figure.draw_without_rendering()
    assert ax.get_xlabel() == r"\$\nonsense{\$ u (m)"
    assert any(text.get_text().endswith(r"_E\$") for text in ax.figure.axes[1].get_legend().texts)
    assert results.plot(name, Figure().subplots()).get_xlabel() == "Greatest wall displacement (m)"
