"""Every realisation of the non-circular studies ends in equilibrium or in a reported collapse."""

from pathlib import Path

import pytest
from scipy.stats import qmc

import tunrel
from tunrel.errors import CollapseError, SolveError
from tunrel.study.definition import Definition

STUDIES = Path(__file__).parents[2] / "studies"
NAMES = ["phukot-karnali/study", "phukot-karnali/intact-modulus", "shimizu/unsupported", "shimizu/supported"]
NAMES += ["nlfs-horseshoe/study"]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", NAMES)
def test_200_realisations(name):
    path = STUDIES / f"{name}.toml"
    study, variables = tunrel.load_study(path), Definition.from_file(path).variables
    unsolved, residuals = [], []
    for shares in qmc.LatinHypercube(len(variables), seed=0).random(200):
        pairs = zip(variables.items(), shares, strict=True)
        inputs = {key: float(variable.quantile(share)) for (key, variable), share in pairs}
        try:
            residuals.append(study.evaluate(inputs)["residual"])
        except CollapseError:
            continue
        except SolveError as error:
            unsolved.append((inputs, str(error)))
    assert not unsolved
    assert len(residuals) > 190
    assert max(residuals) <= 1e-7
