"""One synthetic set of tests, in the forms that laboratories deliver, through the command line."""

import json
from pathlib import Path

import pytest
from pytest import approx

from tunrel.cli.app import run

LOGS = Path(__file__).parent / "logs"


@pytest.mark.parametrize(
    ("name", "options", "expected"),
    [
        ("missing-as-minus-one.csv", ["UCS", "--missing", "-1"], (6, 433 / 6, "MPa")),
        ("two-row-header.csv", ["UCS dry"], (6, 433 / 6, "MPa")),
        ("space-aligned.txt", ["UCS"], (6, 433 / 6, "")),
        ("lab.ags", ["RUCS_UCS"], (6, 433 / 6, "MPa")),
        ("lab.ags", ["CORE_RQD"], (5, 61, "%")),
    ],
)
def test_each_form_gives_the_mean(capsys, name, options, expected):
    assert run(["fit", str(LOGS / name), "--json", "--column", *options]) == 0
    results = json.loads(capsys.readouterr().out)
    assert (results["n"], results["mean"], results["unit"]) == approx(expected)


def test_an_undeclared_mark_is_refused_with_its_rows_and_the_option(capsys):
    assert run(["fit", str(LOGS / "missing-as-minus-one.csv"), "--column", "UCS"]) == 2
    message = " ".join(capsys.readouterr().err.split())
    assert "rows 3, 6" in message
    assert "--missing -1" in message
