import copy
import math
import tomllib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tunrel
from tests.tunnels import SUNKOSHI, hole, lognormal, normal
from tunrel.errors import InputError
from tunrel.study.definition import Definition

TEXT = SUNKOSHI.read_text(encoding="utf-8")
TABLES = tomllib.loads(TEXT)


def changed(changes):
    return Definition(TABLES, source="s.toml").changed(changes)


def pair(first, second, **value):
    return {"between": [f"ground.{first}", f"ground.{second}"], **value}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ground.poison": 0.3}, r"ground\.poison: unknown key.*'poisson'"),
        ({"linner.thickness": 0.3}, r"linner: unknown key.*'liner'"),
        ({"ground.ucs.stdev": 3}, r"ground\.ucs\.stdev: unknown key.*'std'"),
        ({"ground.ucs.distribution": "log-normal"}, r"ground\.ucs\.distribution: .*'lognormal'"),
        ({"ground.ucs.distribution": None}, r"ground\.ucs\.distribution: is missing"),
        ({"ground.ucs.std": -1}, r"ground\.ucs: std must be above 0"),
        ({"ground.gsi.mean": 120}, r"ground\.gsi\.mean: must be .* at most 100"),
        ({"ground.gsi": {"distribution": "discrete", "values": [50, 101]}}, r"ground\.gsi\.values: "),
        ({"ground.poisson": 0.5}, r"ground\.poisson: must be .*below 0\.5"),
        ({"ground.poisson": math.nan}, r"ground\.poisson: must be a finite number"),
        ({"ground.ucs.mean": math.inf}, r"ground\.ucs\.mean: must be a finite number"),
        ({"ground.poisson": True}, r"ground\.poisson: must be a number"),
        ({"liner.thickness": 300}, r"liner\.thickness: .*A plain number is in m"),
        ({"liner.thickness": "30 kPa"}, r"liner\.thickness: 'kPa' is the wrong kind of unit"),
        ({"liner.thickness": "3 m**9**9**9"}, r"liner\.thickness: cannot read"),
        ({"ground.ucs.std": "3 m"}, r"ground\.ucs\.std: 'm' is the wrong kind"),
        ({"liner.modulus": None}, r"liner\.modulus: is missing"),
        ({"ground.modulus": 1000}, r"ground\.modulus: conflicts with ground\.modulus_ratio"),
        ({"ground.cohesion": 1}, r"ground\.cohesion: has no effect"),
        ({"ground.residual.gsi": 50}, r"ground\.residual\.\w+: .*above the peak"),
        ({"section.width": 5}, r"section\.width: has no effect"),
        ({"excavation": None}, r"excavation: does not say when"),
        (
            {
                "bolts": {"length": 3, "spacing": 1, "diameter": 0.025, "capacity": 0.2, "relaxation": 0.3},
                "excavation.method": None,
            },
            r"excavation\.support_distance: cannot time one support",
        ),
        ({"limit_states.crown.response": "fos.crwn"}, r"limit_states\.crown\.response: .*'fos\.crown'"),
        ({"liner": None}, r"limit_states\.crown\.response: .*needs a \[liner\]"),
        ({"limit_states.crown.at_most": 2}, r"limit_states\.crown: give either"),
        ({"correlations": [pair("ucs", "poisson", pearson=0.5)]}, r"correlations\.1\.between: .*no distr"),
        ({"correlations": [pair("ucs", "gsi", pearson=1.5)]}, r"correlations\.1\.pearson: "),
        (
            {
                "correlations": [
                    pair(*names, pearson=-0.9) for names in [("ucs", "gsi"), ("ucs", "mi"), ("gsi", "mi")]
                ]
            },
            "correlations: .*contradict",
        ),
        ({"section": {"shape": "mesh", "file": "a.geo"}}, r"section\.file: .*never runs"),
        ({"section": {"shape": "outline", "file": "none.dxf"}}, r"section\.file: .*no such file"),
        ({"ground.ucs": {"log": "none.csv", "column": "UCS"}}, r"ground\.ucs: .*no such file"),
        ({"model": "empirical"}, r'excavation\.\w+: has no effect.*model = "fem"'),
        ({"forecast": {}}, "forecast: .*load_forecast"),
        ({"format": 2, "new": 1}, r"format: .*format 2.*Upgrade"),
        ({"ground.poisson": object()}, r"ground\.poisson: cannot be a value of type object"),
        ({"ground.poisson.std": 0.1}, r"ground\.poisson\.std: ground\.poisson is a single value"),
        ({"analyses.4.method": "form"}, r"analyses\.4\.method: analyses is a list of 2"),
    ],
)
def test_a_mistake_is_refused_with_its_file_path_and_cause(changes, message):
    with pytest.raises(InputError, match=rf"^s\.toml: {message}"):
        changed(changes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "section: is missing"),
        ("a = " + "[" * 100_000, "nested too deeply"),
        ("a" + ".a" * 400_000 + " = 1", "nested too deeply"),
        ("a = " + "[" * 50 + "]" * 50, "nested too deeply"),
        ("a = " + "9" * 10_000, "thousands of digits"),
        ("#" * 2_000_000, "over the limit"),
        (TEXT.replace("3.2", "3,2"), r"line \d+.*decimals with a point"),
        (TEXT.replace("3.2", "3.2 m"), "its unit in quotes"),
        (TEXT.replace('"circle"', "“circle”"), "straight quotes"),
        (TEXT.replace('"circle"', "circle"), "Put text in quotes"),
        (TEXT + "[liner]", "given twice"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_broken_file_is_refused_with_the_cure(tmp_path, text, message):
    (tmp_path / "s.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=rf"s\.toml: .*{message}"):
        tunrel.load_study(tmp_path / "s.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(tmp_path, encoding):
    text = TEXT.replace("dilation = 0", 'dilation = "2°"').replace("\n", "\r\n")
    (tmp_path / "s.toml").write_bytes(text.encode(encoding))
    read = Definition.from_file(tmp_path / "s.toml")
    assert read.numbers == changed({"ground.dilation": 2}).numbers
    assert any("Windows-1252" in text for text in read.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("path", "text", "number"),
    [
        ("liner.thickness", "300 mm", 0.3),
        ("liner.modulus", "35GPa", 35_000),
        ("stress.vertical", "14.3 N/mm²", 14.3),
        ("stress.vertical", "1000 psi", 6.894757),
        ("ground.dilation", "0.1 rad", 5.729578),
        ("ground.disturbance", "50 %", 0.5),
        ("ground.ucs.mean", "40000 kPa", 40),
    ],
)
def test_text_carries_its_unit(path, text, number):
    assert changed({path: text}).numbers[path.removesuffix(".mean")] == pytest.approx(number)


@pytest.mark.parametrize(
    ("table", "mean", "std"),
    [
        (lognormal("40 MPa", "25 %"), 40, 10),
        (normal(40, 10, lower=40), 40 + 10 * math.sqrt(2 / math.pi), 10 * math.sqrt(1 - 2 / math.pi)),
        ({"distribution": "uniform", "lower": 30, "upper": "0.05 GPa"}, 40, 20 / math.sqrt(12)),
        ({"distribution": "triangular", "lower": 10, "mode": 40, "upper": 70}, 40, 30 / math.sqrt(6)),
        ({"distribution": "beta", "mean": 40, "std": 5, "lower": 0, "upper": 60}, 40, 5),
        ({"distribution": "histogram", "edges": [20, 40, 60], "weights": [1, 1]}, 40, 40 / math.sqrt(12)),
        ({"distribution": "discrete", "values": np.array([30, 50])}, 40, 10),
        (tunrel.LogNormal(40, cov=0.25), 40, 10),
    ],
)
def test_every_distribution_has_its_moments(table, mean, std):
    variable = changed({"ground.ucs": table}).variables["ground.ucs"]
    assert (variable.mean, variable.std) == pytest.approx((mean, std))


def test_a_variable_comes_from_a_log_in_the_unit_of_its_header(tmp_path):
    values = np.random.default_rng(1).normal(8, 1, 200)
    (tmp_path / "lab.csv").write_text("E (GPa)\n" + "\n".join(f"{value:.4f}" for value in values))
    modulus = {"log": "lab.csv", "column": "E", "distribution": "normal"}
    tables = hole(ground={"criterion": "elastic", "poisson": 0.2, "modulus": modulus})
    definition = Definition(tables, folder=tmp_path)
    assert definition.means["ground.modulus"] == pytest.approx(1000 * values.mean(), rel=1e-4)
    assert any("lab.csv" in sentence for sentence in definition.assumptions)


def test_only_distributions_that_often_leave_their_range_are_named():
    assert not changed({}).impossible_values()
    thesis = {"ground.ucs.distribution": "normal"}
    (sentence,) = changed(thesis).impossible_values()
    assert sentence.startswith("ground.ucs falls below 0 in 1.2% of draws")
    assert not changed({**thesis, "ground.ucs.lower": 0}).impossible_values()
    (sentence,) = changed({"ground.ucs": 40, "ground.gsi": lognormal(80, 0.2)}).impossible_values()
    assert "upper = 100" in sentence


def test_a_key_that_is_natural_to_leave_in_is_warned_of():
    warnings = changed({"liner": None, "limit_states": None, "ground.unit_weight": 0.027}).warnings
    assert any("no support" in text and "excavation.support_distance" in text for text in warnings)
    assert any("ground.unit_weight" in text for text in warnings)


def test_an_edited_copy_leaves_the_original_alone_and_its_text_reads_back():
    before = copy.deepcopy(TABLES)
    edited = changed({"ground.ucs.cov": 0.1, "analyses.2.samples": 9, "limit_states.crown": None})
    assert before == TABLES
    again = Definition(tomllib.loads(edited.text))
    assert again.variables["ground.ucs"].std == pytest.approx(3.932)
    assert (list(again.limit_states), again.analyses[1]["samples"]) == (["sidewall"], 9)


_ODD = st.sampled_from(
    [0, -1, 1e-300, 0.3, 1, 7, 89.99, 1e300, math.nan, True, "", "3 m", "x", "\0", [], [1], {}]
)
_PATHS = sorted({*Definition(TABLES)._kinds, *TABLES, "ground.ucs.std", "ground.ucs.lower", "section.shape"})


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.dictionaries(st.sampled_from(_PATHS), st.one_of(_ODD, st.builds(normal, _ODD, _ODD)), max_size=2))
def test_any_edit_is_refused_as_bad_input_or_gives_finite_numbers(changes):
    with suppress(InputError):
        assert all(map(math.isfinite, changed(changes).numbers.values()))


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"liner.modulus": 35}, '"35 GPa"'),
        ({"liner.thickness": 3}, "thin beam"),
        ({"liner.tensile_strength": 60}, "swapped"),
        ({"ground.mi": lognormal(17, 20)}, "write 0.2."),
        ({"limit_states.closure": {"response": "convergence.vertical", "at_most": 30}}, '"30 mm"'),
        ({"limit_states.reach": {"response": "plastic_radius", "at_most": 30}}, None),
    ],
)
def test_a_number_that_looks_typed_in_another_unit_gets_a_warning(changes, cure):
    assert [cure in text for text in changed(changes).warnings] == ([True] if cure else [])


def test_a_limit_on_strain_in_per_cent_gets_a_warning():
    limits = {"squeezing": {"response": "strain", "at_most": 2}}
    (warning,) = Definition(
        hole(model="empirical", ground={"q": 1, "ucs": 40}, stress={"vertical": 3}, limit_states=limits)
    ).warnings
    assert '"2 %"' in warning


@pytest.mark.parametrize("rqd", ["75 %", "75 percent", normal("75 %", "5 %")])
def test_rqd_is_itself_in_per_cent(rqd):
    ground = {"rqd": rqd, "jn": 9, "jr": 1, "ja": 1, "jw": 1, "srf": 1, "ucs": 40}
    assert Definition(hole(model="empirical", ground=ground)).numbers["ground.rqd"] == 75


def test_a_logs_per_cent_is_a_fraction_for_a_strain_but_not_for_a_rating(tmp_path):
    rows = "".join(f"{60 + row},{0.5 + row / 100:.2f}\n" for row in range(21))
    (tmp_path / "log.csv").write_text(f"RQD (%),Strain (%)\n{rows}")
    rqd, strain = ({"log": "log.csv", "column": name, "distribution": "normal"} for name in ("RQD", "Strain"))
    ground = {"rqd": rqd, "jn": 9, "jr": 1, "ja": 1, "jw": 1, "srf": 1, "ucs": 40}
    tables = hole(model="empirical", ground=ground, empirical={"critical_strain": strain})
    means = Definition(tables, folder=tmp_path).means
    assert means == pytest.approx({"ground.rqd": 70, "empirical.critical_strain": 0.006})


def test_rqd_as_a_fraction_gets_a_warning():
    ground = {"rqd": 0.75, "jn": 9, "jr": 1, "ja": 1, "jw": 1, "srf": 1, "ucs": 40}
    (warning,) = Definition(hole(model="empirical", ground=ground, stress={"vertical": 3})).warnings
    assert "write 75." in warning


def test_a_soft_layer_does_not_take_the_rocks_dynamic_modulus_in_silence():
    seismic = {"method": "ovaling", "shear_strain": 1e-3, "modulus": 20_000}
    layered = Definition(hole(layers=[{"bottom": 2, "modulus": 300}], seismic=seismic))
    (warning,) = layered.warnings
    assert "Give layers.1.dynamic_modulus" in warning
    assert not layered.changed({"layers.1.dynamic_modulus": 600}).warnings
    assert not layered.changed({"seismic.modulus": None}).warnings
